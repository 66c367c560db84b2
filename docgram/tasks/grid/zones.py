"""Zones: typed rectangles on a page, the common form of truth and of results."""

from dataclasses import dataclass

import numpy as np

from docgram.arrays import Bools, Ints
from docgram.model.page import Page, Rect, hull
from docgram.model.tree import RECORD, Node

BACKGROUND = "background"
_CLAIM = 0.3  # a zone takes a cell that it reaches this far into


@dataclass(frozen=True, slots=True)
class Zone:
    type: str
    rect: Rect
    record: int | None = None


def zones_of(page: Page) -> list[Zone]:
    """A record is a node labelled `Record`, or a region of type `record` drawn around its parts."""
    if not page.trees:
        return []
    root = page.trees[0].root
    rects = root.extents()
    nodes = root.nodes()
    records = [node for node in nodes if node.label == RECORD or node.type == RECORD.lower()]
    owner = {part: number for number, record in enumerate(records) for part in record.nodes()}
    frames = {n: rects[record] for n, record in enumerate(records) if len(record.nodes()) == 1}

    def record_of(node: Node) -> int | None:
        if node in owner or not frames:
            return owner.get(node)
        best = max(frames, key=lambda n: overlap(frames[n], rects[node]))
        return best if overlap(frames[best], rects[node]) > area(rects[node]) / 2 else None

    typed = [node for node in nodes if node.type not in ("", BACKGROUND, RECORD.lower())]
    return [Zone(node.type, rects[node], record_of(node)) for node in typed if area(rects[node]) > 0]


def records_of(zones: list[Zone]) -> list[list[Zone]]:
    records: dict[int, list[Zone]] = {}
    for zone in zones:
        if zone.record is not None:
            records.setdefault(zone.record, []).append(zone)
    return list(records.values())


def extent(zones: list[Zone]) -> Rect:
    return hull(zone.rect for zone in zones)


def area(rect: Rect) -> float:
    return max(rect[2] - rect[0], 0) * max(rect[3] - rect[1], 0)


def overlap(a: Rect, b: Rect) -> float:
    return area((max(a[0], b[0]), max(a[1], b[1]), min(a[2], b[2]), min(a[3], b[3])))


def cell_labels(
    zones: list[Zone], classes: list[str], page: Page, shape: tuple[int, int], parted: bool = False
) -> Ints:
    """The class of each cell, 0 for the background. Where zones overlap, the smaller one wins.

    With `parted`, a row of background keeps a record's part from the same part of the record above.
    """
    labels = np.zeros(shape, np.int32)
    owners = np.full(shape, -1)
    for zone in sorted(zones, key=lambda zone: -area(zone.rect)):
        if zone.type in classes:
            left, top, right, bottom = zone.rect
            cells = _span(top, bottom, page.height, shape[0]), _span(left, right, page.width, shape[1])
            labels[cells], owners[cells] = (
                classes.index(zone.type),
                -1 if zone.record is None else zone.record,
            )
    if parted:
        labels[:-1][(labels[1:] == labels[:-1]) & (owners[1:] != owners[:-1])] = 0
    return labels


def admitted_classes(zones: list[Zone], classes: list[str], page: Page, labels: Ints) -> Bools:
    """Rows x columns x classes: those of all the zones that cover a cell.

    Straight cuts must give an overlap to one zone. If only the smaller could have it, the best derivation
    would cut the larger one in two, and the grammar would learn to do the same.
    """
    rows, columns = labels.shape
    own = [[zone for zone in zones if zone.type == name] for name in classes[1:]]
    covered = [(cell_labels(some, classes, page, (rows, columns)) > 0) & (labels > 0) for some in own]
    return np.stack([labels == 0, *covered], axis=-1)


def _span(start: float, stop: float, length: float, count: int) -> slice:
    first, last = start * count / length, stop * count / length
    cells = max(int(np.floor(first + _CLAIM)), 0), max(int(np.ceil(last - _CLAIM)), 0)
    middle = max(int((first + last) / 2), 0)
    return slice(*cells) if cells[0] < cells[1] else slice(middle, middle + 1)
