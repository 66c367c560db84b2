"""What a collection's own model reaches: against the number of pages, and under each region type at best.

python benchmarks/own_collection.py SHARED [curve] [ceilings] [--network FILE]
"""

import time
from dataclasses import replace
from pathlib import Path
from random import Random

import click

from docgram.engine.grammar.reader import read_grammar
from docgram.engine.grammar.region_choice import RegionChoice
from docgram.engine.parsing.regions import OverBudget
from docgram.evaluation.folds import fingerprint
from docgram.evaluation.truth_files import Labelled
from docgram.model.page import Page
from docgram.tasks import ParseOptions, load_recogniser
from docgram.tasks.layout import network
from docgram.tasks.layout.metrics import LayoutScores
from docgram.tasks.layout.model import LayoutModel, measure_terminals
from docgram.tasks.layout.nearest import full_tree
from docgram.tasks.layout.search import Search
from docgram.tasks.layout.training import Training, train_layout
from docgram.tasks.layout.truth import scheme_for, true_regions
from docgram.tasks.layout.truth_reading import read_layout_truth

SIZES = (5, 10, 20, 40)


def pages_of(shared: Path, name: str) -> list[Labelled]:
    return [
        item for item in read_layout_truth([str(shared / "data/layout" / name)]) if true_regions(item.page)
    ]


def parsed(model: LayoutModel, truth: Page) -> Page:
    page = replace(truth, trees=[], attributes={})
    model.finish(page, model.prepare(page, ParseOptions(), fingerprint(truth)), ParseOptions())
    return page


def scores_of(model: LayoutModel, pages: list[Labelled]) -> LayoutScores:
    scores = LayoutScores()
    for item in pages:
        scores.add(item.page, parsed(model, item.page).trees[0].root)
    return scores


def curve(shared: Path, name: str, picture: Path) -> None:
    """Each step adds the pages that the last model is least sure of, or random ones."""
    import matplotlib.pyplot as plt

    pool, dev, start = (
        pages_of(shared, f"{name}/train"),
        pages_of(shared, f"{name}/dev"),
        load_recogniser("layout"),
    )
    assert isinstance(start, LayoutModel)
    _, axes = plt.subplots(figsize=(5.5, 3.2), layout="constrained")
    for way, seed in ("least sure first", 0), ("at random", 0), ("at random", 1):
        model, rest, chosen, figures = start, Random(seed).sample(pool, len(pool)), [], []
        for size in SIZES:
            if way == "least sure first":
                rest.sort(key=lambda item, model=model: parsed(model, item.page).confidence)
            chosen, rest, began = (
                chosen + rest[: size - len(chosen)],
                rest[size - len(chosen) :],
                time.process_time(),
            )
            model = LayoutModel.from_file(train_layout(chosen, read_grammar("layout"), Training(seed=seed)))
            seconds, scores = time.process_time() - began, scores_of(model, dev)
            figures.append(scores.regions.f1)
            print(f"{way}, {size} pages, {seconds:.0f} s: F1 {figures[-1]:.3f}, typed {scores.typed.f1:.3f}")
        axes.plot(
            SIZES, figures, "o-", color="C1" if way == "at random" else "C0", label=None if seed else way
        )
    axes.set(xscale="log", xlabel=f"training pages of {name}", ylabel="region F1 on dev")
    axes.set_xticks(SIZES, map(str, SIZES))
    axes.minorticks_off()
    axes.legend()
    plt.savefig(picture, dpi=110)


def ceilings(shared: Path) -> None:
    """The best tree that each region type holds, if the first pass makes no fault."""
    for name in "books", "prints", "newspapers":
        pages = [item.page for item in pages_of(shared, f"{name}/train")]
        grammar, scheme = scheme_for(read_grammar("layout"), pages)
        for kind in "rectangle", "graph", "partial-order", "partial-order-weak":
            search, scores = replace(Search.of(grammar), regions=RegionChoice.parse(kind)), LayoutScores()
            usual = LayoutScores()
            for page in pages:
                lines = measure_terminals(scheme, page)
                if kind != "rectangle" and len(true_regions(page)) > 14:
                    continue  # their number of regions is exponential
                try:
                    scores.add(page, full_tree(scheme, search, page, lines))
                except OverBudget:
                    continue
                usual.add(page, full_tree(scheme, Search.of(grammar), page, lines))
            both = (f"regions {s.regions.f1:.3f}, jumps {s.jumps.recall:.3f}" for s in (scores, usual))
            print(
                f"{name}, {kind}, {scores.pages} of {len(pages)} pages: " + "; rectangles there: ".join(both)
            )


@click.command(help=__doc__)
@click.argument("shared", type=click.Path(exists=True, path_type=Path))
@click.argument("parts", nargs=-1, type=click.Choice(["curve", "ceilings"]))
@click.option("--collection", default="prints", show_default=True)
@click.option("--network", "other", type=click.Path(exists=True), help="Pretrained without the collection.")
@click.option("--picture", default="docs/images/learning-curve.png", type=click.Path(path_type=Path))
def main(shared: Path, parts: tuple[str, ...], collection: str, other: str | None, picture: Path) -> None:
    if other:
        network.PRETRAINED = Path(other)
    if "ceilings" in parts:
        ceilings(shared)
    if "curve" in parts:
        curve(shared, collection, picture)


if __name__ == "__main__":
    main()
