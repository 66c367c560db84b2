"""`docgram expand`."""

import re
from collections import defaultdict
from pathlib import Path

import click

from docgram.cli.options import claim_outputs, seed_option, truth_argument
from docgram.errors import DocgramError, log
from docgram.files import write_whole
from docgram.model.page import Document
from docgram.outputs import Outputs
from docgram.tasks.classes.expansion import MAX_TREES, expand_tree_set
from docgram.tasks.classes.rules import parse_rules, read_rules
from docgram.tasks.classes.samples import Sample
from docgram.tasks.classes.training import Settings, train
from docgram.tasks.classes.truth import labelled_pages
from docgram.write import write_document


@click.command("expand")
@truth_argument
@click.option("-r", "--rules", default="pages", show_default=True, help="A rule file, or a shipped name.")
@click.option(
    "-o", "--output", required=True, metavar="DIR", type=click.Path(file_okay=False, path_type=Path)
)
@click.option(
    "--max-trees", type=click.IntRange(1), default=MAX_TREES, show_default=True, help="From one page."
)
@click.option(
    "--induce", metavar="FILE", help="Also find rules in the pages, and write those that help to FILE."
)
@seed_option
def command(
    truth: tuple[str, ...], rules: str, output: Path, max_trees: int, induce: str | None, seed: int
) -> None:
    """Grow a training set of page classes with a tree grammar.

    TRUTH is a list of path and class, or a folder for each class. Each page's trees go to
    DIR/CLASS/NAME.xml, and `train classes DIR` reads them.

    \b
    Example:
      docgram expand pages.tsv -r pages -o expanded/
    """
    claim_outputs({"--induce": induce}, [*truth, rules])
    Outputs().check_folder(output)
    rule_set = read_rules(rules)
    labelled = [(Path(file.path).resolve(), sample) for file, _, sample in labelled_pages(truth)]
    natural = [sample for _, sample in labelled if not sample.rules]
    if induce:
        own = re.sub(r"(?m)^\s*induced-.*\n", "", rule_set.text.rstrip() + "\n")
        found = train(natural, Settings(own, induce=True), seed).training["induced"]
        rule_set = parse_rules(f"{own}\n# Found by comparing the pages of each class.{found}", induce)
        write_whole(Path(induce), rule_set.text.encode())
    dictionaries: defaultdict[tuple[str, str], list[Sample]] = defaultdict(list)
    for sample in expand_tree_set(natural, rule_set, seed, max_trees):
        dictionaries[sample.page_class, sample.origin].append(sample)
    targets = _targets(output, list(dictionaries))
    if clashes := {path for path, _ in labelled} & {target.resolve() for target in targets}:
        raise DocgramError("the output would replace it; choose another -o", str(min(clashes)))
    for target, samples in zip(targets, dictionaries.values(), strict=True):
        pages = [sample.as_page(number) for number, sample in enumerate(samples, 1)]
        write_whole(target, write_document(Document(str(target), pages), "xml"))
    log.info(
        "Wrote %d trees from %d pages to %s.", sum(map(len, dictionaries.values())), len(natural), output
    )


def _targets(folder: Path, keys: list[tuple[str, str]]) -> list[Path]:
    """A file for each class and origin. Pages of the same name get a number."""
    targets: dict[Path, None] = {}
    for page_class, origin in keys:
        file, _, page = origin.partition("#")
        names = (
            re.sub(r"[^\w-]+", "_", name) for name in (page_class, Path(file).stem + f"-{page}" * bool(page))
        )
        stem = folder.joinpath(*names)
        target, count = stem.with_suffix(".xml"), 1
        while target in targets:
            count += 1
            target = stem.with_name(f"{stem.name}.{count}.xml")
        targets[target] = None
    return list(targets)
