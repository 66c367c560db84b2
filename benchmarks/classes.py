"""The classes task's figures: accuracy, speed against two libraries, and the paper's Figure 5.

python benchmarks/classes.py ../shared [--figure docs/images/expansion.png]
"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import click
import numpy as np

from docgram.tasks.classes.distance import PLAIN_COSTS, Metric, Trees
from docgram.tasks.classes.expansion import expand_tree_set
from docgram.tasks.classes.rules import read_rules
from docgram.tasks.classes.samples import Sample
from docgram.tasks.classes.task import SHARES, score, share_of
from docgram.tasks.classes.training import Settings, train
from docgram.tasks.classes.truth import labelled_pages

RARE = ("book-margins", "book-title", "paper-first")
RULES = read_rules("pages")
METHODS = {
    "labels alone, as in the paper": Settings(RULES.text, geometry=False),
    "with sizes and places (default)": Settings(RULES.text),
}


def read(path: Path) -> list[Sample]:
    return [sample for _, _, sample in labelled_pages([str(path)])]


def stripped_dev(shared: Path, work: Path) -> list[Sample]:
    subprocess.run(
        [sys.executable, shared / "judge/layout.py", "strip", shared / "data/layout", work], check=True
    )
    rows = [row.split("\t") for row in (shared / "data/classes/dev.tsv").read_text().splitlines()]
    (work / "dev.tsv").write_text("".join(f"{Path(path).name}\t{name}\n" for path, name in rows))
    return read(work / "dev.tsv")


def timed(action: Callable[[], Any]) -> tuple[float, Any]:
    start = time.process_time()
    result = action()
    return time.process_time() - start, result


def against_libraries(samples: list[Sample]) -> None:
    import apted
    import zss

    class Labels(apted.Config):
        def rename(self, a: Any, b: Any) -> int:
            return int(a.label != b.label)

    pairs = [(a.tree, b.tree) for a in samples for b in samples]
    trees = Trees.of(samples)
    metric = Metric(PLAIN_COSTS, np.ones(1), np.zeros(trees.summaries.shape[1]))
    ours, table = timed(lambda: metric.table(trees, trees))
    peers = {
        "zss": lambda a, b: zss.simple_distance(
            a, b, lambda n: list(n.children), lambda n: n.label, lambda x, y: x != y
        ),
        "apted": lambda a, b: apted.APTED(a, b, Labels()).compute_edit_distance(),
    }
    for name, distance in peers.items():
        theirs, found = timed(lambda distance=distance: [distance(a, b) for a, b in pairs])
        assert found == table.ravel().tolist()
        print(f"{name}: {theirs / ours:.0f} times our time on {len(pairs)} pairs, with the same distances")


def against_many(training: list[Sample], dev: list[Sample]) -> None:
    many = expand_tree_set(training, replace(RULES, thresholds={"*": 35}), 0, max_trees=70)
    many = [many[i] for i in np.linspace(0, len(many) - 1, 10_000).astype(int)]
    for name, settings in METHODS.items():
        classifier = train(many, replace(settings, select_rules=False))
        times = [1000 * timed(lambda page=page, model=classifier: model.classify(page))[0] for page in dev]
        found = f"mean {np.mean(times):.1f} ms, worst {max(times):.1f} ms"
        print(f"{name}: one page against {len(classifier.trees)} trees: {found}")


def figure(training: list[Sample], dev: list[Sample], path: Path) -> None:
    import matplotlib.pyplot as plt

    classes = np.unique([sample.page_class for sample in training], return_inverse=True)[1]
    true = np.array([sample.page_class for sample in dev])
    sheet, axes = plt.subplots(2, 2, figsize=(8, 6), sharex=True, sharey=True, layout="constrained")
    for row, (name, settings) in zip(axes, METHODS.items(), strict=True):
        variants = {
            "natural": replace(settings, rules=None),
            "all rules": replace(settings, select_rules=False),
            "kept rules": settings,
        }
        for (variant, chosen), style in zip(variants.items(), ("k-o", "C1:s", "C0--^"), strict=True):
            errors = np.zeros((len(SHARES), 2))
            for seed in range(10):
                for place, share in enumerate(SHARES):
                    pages = [training[i] for i in share_of(classes, share, np.random.default_rng(seed))]
                    classifier = train(pages, chosen, seed)
                    wrong = np.array([classifier.classify(page).page_class for page in dev]) != true
                    errors[place] += wrong.mean() / 10, wrong[np.isin(true, RARE)].mean() / 10
            print(name, variant, "all:", errors[:, 0].round(3), "rare:", errors[:, 1].round(3), flush=True)
            for axis, column, pages_shown in zip(
                row, errors.T, ("All classes", "The three rare classes"), strict=True
            ):
                axis.plot(100 * np.array(SHARES), column, style, label=variant)
                axis.set(title=f"{pages_shown},\n{name}", ylim=(0, 1), xticks=[10, 30, 50, 100])
    axes[0, 0].legend()
    sheet.supxlabel("Share of the training pages (%)")
    sheet.supylabel("Error, mean of ten seeds")
    sheet.savefig(path, dpi=80)


@click.command(help=__doc__)
@click.argument("shared", type=click.Path(exists=True, path_type=Path))
@click.option(
    "--figure", "picture", type=click.Path(path_type=Path), help="Draw Figure 5 instead: 240 trainings."
)
def main(shared: Path, picture: Path | None) -> None:
    with tempfile.TemporaryDirectory() as work:
        training, dev = read(shared / "data/classes/train.tsv"), stripped_dev(shared, Path(work))
    if picture:
        figure(training, dev, picture)
        return
    seconds, classifier = timed(lambda: train(training, Settings(RULES.text)))
    report = score([page.page_class for page in dev], [classifier.classify(page).page_class for page in dev])
    print(f"training: {seconds:.0f} s\n{report.as_text()}")
    against_libraries(dev[::3])
    against_many(training, dev)


if __name__ == "__main__":
    main()
