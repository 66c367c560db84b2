"""`docgram train classes`."""

import click

from docgram.cli.options import training_options
from docgram.errors import log


@click.command("classes")
@training_options
@click.option("-r", "--rules", default="pages", show_default=True, help="A rule file, or a shipped name.")
@click.option("--expand/--no-expand", default=True, help="Grow the training set with the rules.")
@click.option("--induce/--no-induce", default=True, help="Add rules found by comparing the pages of a class.")
@click.option("--all-rules", is_flag=True, help="Keep every rule, not only those that help a class.")
@click.option("--labels-only", is_flag=True, help="Compare trees without their blocks' sizes and places.")
@click.option(
    "-k", "--neighbours", type=click.IntRange(1, 999), default=9, show_default=True, help="That vote."
)
def command(
    truth: tuple[str, ...],
    output: str,
    seed: int,
    credits: tuple[str, ...],
    rules: str,
    expand: bool,
    induce: bool,
    all_rules: bool,
    labels_only: bool,
    neighbours: int,
) -> None:
    """Learn to classify pages, from a list of path and class or a folder for each class.

    \b
    Example:
      docgram train classes pages.tsv -o kinds.model
    """
    from docgram.engine.learning.model_file import write_model
    from docgram.progress import track
    from docgram.tasks.classes.rules import read_rules
    from docgram.tasks.classes.training import Settings, train
    from docgram.tasks.classes.truth import labelled_pages

    settings = Settings(
        read_rules(rules).text if expand else None, not all_rules, not labels_only, neighbours, induce
    )
    classifier = train([sample for _, _, sample in track(labelled_pages(truth), "reading")], settings, seed)
    pages, trees = len(classifier.origins), len(classifier.trees)
    write_model(
        classifier.as_model({"pages": pages, "trees": trees, "seed": seed, "credits": list(credits)}), output
    )
    log.info("Wrote %s: %d trees from %d pages in %d classes.", output, trees, pages, len(classifier.classes))
