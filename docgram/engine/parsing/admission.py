"""Whether a region type admits a given set of boxes, decided without listing all that it admits."""

from collections.abc import Callable

import numpy as np

from docgram.arrays import Array, Bools, Floats, Ints
from docgram.engine.grammar.region_choice import RegionChoice
from docgram.engine.parsing.regions import MAX_ORDERED_BOXES, NEAREST_NEIGHBOURS
from docgram_ext.engine.regions.graph import neighbour_graph
from docgram_ext.engine.regions.partial_order import reading_order

Test = Callable[[Bools], bool]  # of a set of boxes, which is not empty


def admission_test(rects: Floats, choice: RegionChoice, ranks: Ints) -> Test | None:
    """None where only the list can tell: for convex regions, and under the graph's filter."""
    if choice.connected or choice.kind == "convex" or len(rects) > MAX_ORDERED_BOXES:
        return None
    if choice.kind == "sequence":
        places = np.argsort(np.argsort(ranks, kind="stable"))
        return lambda members: bool(np.ptp(places[members]) + 1 == members.sum())
    if choice.kind == "rectangle":
        return lambda members: _cuts_isolate(rects, members)
    if choice.kind == "graph":
        edges = _matrix(neighbour_graph(rects, NEAREST_NEIGHBOURS))
        return lambda members: bool(_reached(edges[members][:, members], np.arange(members.sum()) == 0).all())
    before = _matrix(reading_order(rects, choice.kind.endswith("-weak")))
    return lambda members: bool(((_reached(before, members) & _reached(before.T, members)) == members).all())


def _matrix(sets: Array) -> Bools:
    return np.unpackbits(sets.astype("<u8").view(np.uint8), axis=1, count=len(sets), bitorder="little") > 0


def _reached(edges: Bools, start: Bools) -> Bools:
    reached, latest = start.copy(), start
    while latest.any():
        latest = edges[latest].any(axis=0) & ~reached
        reached |= latest
    return reached


def _cuts_isolate(rects: Floats, members: Bools) -> bool:
    """Taking boxes away never spoils a cut, so any cut that leaves the set whole may be made at once."""
    count = 0
    while len(rects) != count:
        count = len(rects)
        for axis in range(2):
            order = np.argsort(rects[:, axis], kind="stable")
            rects, members = rects[order], members[order]
            bands = np.cumsum(np.append(0, rects[1:, axis] > np.maximum.accumulate(rects[:-1, axis + 2])))
            kept = (bands[members].min() <= bands) & (bands <= bands[members].max())
            rects, members = rects[kept], members[kept]
    return bool(members.all())
