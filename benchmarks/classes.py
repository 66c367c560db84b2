"""The classes task's figures: accuracy, speed against two libraries, and the paper's Figure 5.

python benchmarks/classes.py ../shared [--figure docs/images/expansion.png]
"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

import click
import numpy as np

from docgram.evaluation.folds import assign_folds
from docgram.read import read_document
from docgram.tasks.classes.distance import PLAIN_COSTS, Metric, Trees
from docgram.tasks.classes.expansion import expand_tree_set
from docgram.tasks.classes.rules import read_rules
from docgram.tasks.classes.samples import Sample, sample_of
from docgram.tasks.classes.task import SHARES, score, share_of
from docgram.tasks.classes.training import Settings, train
from docgram.tasks.classes.truth import labelled_pages

RULES = read_rules("pages")
METHODS = {
    "labels alone, as in the paper": Settings(RULES.text, geometry=False),
    "with sizes and places (default)": Settings(RULES.text, induce=True),
}
SEEDS, FOLDS = 10, 5
BOOK = "data/pdf/books/dev/a-bird-that-flies-with-two-win.pdf"
# Model-labelled, from thumbnails. The pages before the ninth are left out, and all others are plain text.
BOOK_CLASSES = {
    "blank": "10 20 80 114 158 268 286",
    "opening": "9 11 15 21 49 81 115 159 195 221 269 287",
    "end": "14 48 79 113 157 194 220 267 318",
    "notes": "42-47 73-78 105-112 148-156 188-193 218-219 260-266 285",
    "text-and-notes": "19 41 72 147 187 259 284",
    "table": "140 145 186 209 217 223 226 228 230 234 237 241 245 246",
    "bibliography": "288-317",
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


def book(shared: Path) -> list[Sample]:
    classes = {}
    for name, pages in BOOK_CLASSES.items():
        for run in pages.split():
            ends = list(map(int, run.split("-")))
            classes |= dict.fromkeys(range(ends[0], ends[-1] + 1), name)
    pages = read_document(str(shared / BOOK)).pages[8:]
    return [sample_of(page, classes.get(page.number, "text"), f"book#{page.number}") for page in pages]


def curves(samples: list[Sample], settings: Settings, seeds: int, folds: int, axis: Any) -> None:
    """Cross-validation by document; the pages of a single book go singly."""
    true = np.array([sample.page_class for sample in samples])
    classes = np.unique(true, return_inverse=True)[1]
    for name, chosen, style in (
        ("natural", replace(settings, rules=None), "k-o"),
        ("expanded", settings, "C0--^"),
    ):
        errors = np.zeros((seeds, len(SHARES)))
        for seed in range(seeds):
            fold_of = np.array(assign_folds([sample.document for sample in samples], folds, seed, list(true)))
            for fold, (place, share) in product(range(folds), enumerate(SHARES)):
                rest, held = np.flatnonzero(fold_of != fold), np.flatnonzero(fold_of == fold)
                pages = rest[share_of(classes[rest], share, np.random.default_rng([seed, fold]))]
                classifier = train([samples[i] for i in pages], chosen, seed)
                wrong = sum(classifier.classify(samples[i]).page_class != true[i] for i in held)
                errors[seed, place] += wrong / len(samples)
        print(
            name, errors.mean(axis=0).round(3), "+-", (errors.std(axis=0) / seeds**0.5).round(3), flush=True
        )
        axis.plot(100 * np.array(SHARES), errors.mean(axis=0), style, label=name)


def figure(shared: Path, samples: list[Sample], path: Path) -> None:
    import matplotlib.pyplot as plt

    plain, default = METHODS.values()
    pages = book(shared)
    runs = {
        "Many documents": (samples, default, SEEDS, FOLDS),
        "One book": (pages, default, 3, 2),
        "One book, the paper's distance": (pages, plain, 3, 2),
    }
    sheet, axes = plt.subplots(1, 3, figsize=(9, 3.2), sharey=True, layout="constrained")
    for axis, (title, run) in zip(axes, runs.items(), strict=True):
        print(title)
        curves(*run, axis)
        axis.set(title=title, ylim=(0, 0.4), xticks=[10, 30, 50, 100])
    axes[0].legend()
    sheet.supxlabel("Share of the training pages (%)")
    sheet.supylabel("Error")
    sheet.savefig(path, dpi=80)


@click.command(help=__doc__)
@click.argument("shared", type=click.Path(exists=True, path_type=Path))
@click.option(
    "--figure", "picture", type=click.Path(path_type=Path), help="Draw Figure 5 instead: 500 trainings."
)
def main(shared: Path, picture: Path | None) -> None:
    with tempfile.TemporaryDirectory() as work:
        training, dev = read(shared / "data/classes/train.tsv"), stripped_dev(shared, Path(work))
    if picture:
        figure(shared, training + dev, picture)
        return
    seconds, classifier = timed(lambda: train(training, Settings(RULES.text, induce=True)))
    found = [classifier.classify(page) for page in dev]
    report = score([page.page_class for page in dev], [own.page_class for own in found])
    print(f"training: {seconds:.0f} s\n{report.as_text()}")
    print(f"median confidence on dev: {np.median([own.confidence for own in found]):.2f}")
    for folder in "math/im2latex/dev", "tables/registers/dev":
        files = sorted(
            path for path in (shared / "data" / folder).rglob("*") if path.suffix in (".png", ".xml")
        )
        others = [classifier.sample_of(read_document(str(file)).pages[0]) for file in files[:30]]
        print(f"on {folder}: {np.median([classifier.classify(own).confidence for own in others]):.2f}")
    against_libraries(dev[::3])
    against_many(training, dev)


if __name__ == "__main__":
    main()
