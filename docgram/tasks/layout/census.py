"""Counts the regions that each region type admits on a page, and the true ones among them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from docgram.engine.grammar.region_choice import RegionChoice
from docgram.engine.lines.geometry import measure_page
from docgram.engine.parsing.admission import admission_test
from docgram.engine.parsing.regions import OverBudget, admissible, budget_of
from docgram.model.page import Page
from docgram.tasks.layout.lines import Lines
from docgram.tasks.layout.runs import cut_shapes
from docgram.tasks.layout.truth import flow_of, true_regions


@dataclass(frozen=True, slots=True)
class Census:
    type: str
    regions: int | None  # None: over the budget
    splits: int | None
    admitted: int | None  # of the true regions
    over_budget: str = ""
    listed: list[list[str]] | None = None  # the box ids of each region


@dataclass(frozen=True, slots=True)
class PageCensus:
    boxes: int
    true: int  # regions of two boxes or more; any type admits a single box
    types: list[Census]


def take_census(
    page: Page, choices: Sequence[RegionChoice], erosion: float, direction: str | None, listing: bool
) -> PageCensus:
    page = flow_of(page)
    if not page.boxes:
        return PageCensus(
            0, 0, [Census(str(choice), 0, 0, 0, listed=[] if listing else None) for choice in choices]
        )
    lines = Lines.of(measure_page(page, direction))
    shapes, ranks = cut_shapes(lines, erosion), lines.geometry.places
    ids = np.array([box.id for box in lines.geometry.boxes], object)
    true = [
        np.isin(ids, [b.id for b in region.boxes()])
        for region in true_regions(page)
        if len(region.boxes()) > 1
    ]
    counts = []
    for choice in choices:
        try:
            forest = admissible(shapes, choice, budget_of(choice), force=False, ranks=ranks)
        except OverBudget as error:
            test = admission_test(shapes, choice, ranks)
            counts.append(
                Census(str(choice), None, None, sum(map(test, true)) if test else None, error.cause)
            )
            continue
        admitted = sum(
            bool((forest.membership(forest.sizes == own.sum()) == own).all(axis=1).any()) for own in true
        )
        listed = [ids[row].tolist() for row in forest.membership()] if listing else None
        counts.append(Census(str(choice), len(forest.sizes), len(forest.first), admitted, listed=listed))
    return PageCensus(len(ids), len(true), counts)
