"""Cell precision, recall and F for each class, and the F of whole zones and records."""

from collections import defaultdict
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from docgram.evaluation.counts import Tally
from docgram.evaluation.report import Comparison, Report, Table
from docgram.model.page import Page
from docgram.tasks.grid.scan import grid_shape
from docgram.tasks.grid.zones import BACKGROUND, Zone, area, cell_labels, overlap, records_of, zones_of

T = TypeVar("T")

LEAST_OVERLAP = 0.5  # intersection over union


def score(pairs: list[tuple[str, Page, Page]], cell_size: int | None) -> Report:
    """Each pair is a name, the truth and the result. As in the paper, cell scores are means over pages."""
    by_class: defaultdict[str, list[Tally]] = defaultdict(list)
    zones, records, pages = Tally(), Tally(), []
    for name, truth, result in pairs:
        true, found = zones_of(truth), zones_of(result)
        classes = [BACKGROUND, *sorted({zone.type for zone in true + found})]
        shape = grid_shape(truth.width, truth.height, cell_size)
        wanted, got = cell_labels(true, classes, truth, shape), cell_labels(found, classes, result, shape)
        tallies = [
            Tally(*(int(np.sum(cells)) for cells in ((wanted == n) & (got == n), wanted == n, got == n)))
            for n in range(1, len(classes))
        ]
        for kind, tally in zip(classes[1:], tallies, strict=True):
            by_class[kind].append(tally)
        _count(zones, true, found, _same_zone)
        _count(records, records_of(true), records_of(found), _same_record)
        pages.append(
            Comparison(name, truth, result, _mean([tally.f1 for tally in tallies]) if tallies else 1)
        )
    rows = [
        (
            kind,
            _mean([tally.precision for tally in tallies if tally.found]),
            _mean([tally.recall for tally in tallies if tally.true]),
            _mean([tally.f1 for tally in tallies]),
        )
        for kind, tallies in sorted(by_class.items())
    ]
    scores = {"pages": len(pairs), **{f"{row[0]}_f1": row[3] for row in rows}, "zone_f1": zones.f1}
    if records.true:
        scores["record_f1"] = records.f1
    return Report(scores, [Table("Cells", ("class", "precision", "recall", "f1"), rows)], pages)


def _mean(values: list[float]) -> float:
    return sum(values) / max(len(values), 1)


def _same_zone(a: Zone, b: Zone) -> bool:
    common = overlap(a.rect, b.rect)
    return a.type == b.type and common >= LEAST_OVERLAP * (area(a.rect) + area(b.rect) - common)


def _same_record(a: list[Zone], b: list[Zone]) -> bool:
    return len(a) == len(b) == _matches(a, b, _same_zone)


def _matches(true: list[T], found: list[T], same: Callable[[T, T], bool]) -> int:
    free = list(found)
    for item in true:
        if (match := next((other for other in free if same(item, other)), None)) is not None:
            free.remove(match)
    return len(found) - len(free)


def _count(tally: Tally, true: list[T], found: list[T], same: Callable[[T, T], bool]) -> None:
    tally.right += _matches(true, found, same)
    tally.true += len(true)
    tally.found += len(found)
