"""Choosing a region type, eroding the boxes for it, and growing its forest within a budget."""

import numpy as np

from docgram.arrays import Array, Floats, Ints
from docgram.engine.grammar.region_choice import RegionChoice
from docgram.engine.parsing.forest import Forest
from docgram.errors import DocgramError
from docgram.records import record
from docgram_ext.engine.forest import RegionType, build_forest, eroded
from docgram_ext.engine.regions.convex import Convex
from docgram_ext.engine.regions.graph import Graph, neighbour_graph
from docgram_ext.engine.regions.partial_order import PartialOrder, reading_order
from docgram_ext.engine.regions.rectangle import Rectangle
from docgram_ext.engine.regions.sequence import Sequence

NEAREST_NEIGHBOURS = 2  # beside the spanning tree
# Ever narrower settings of `Rectangle`: nearest, widest and large.
BEAMS = ((48, 2, 1 << 30), (12, 1, 24), (4, 0, 8), (1, 0, 0))
FULL_BEAM_BOXES = 250
MAX_ORDERED_BOXES = 3000  # Breuel's condition 2 takes cubic time before any budget applies


class OverBudget(DocgramError):
    """The region type admits too many regions on this page."""


@record(frozen=True, slots=True)
class Budget:
    splits: int = 2_000_000
    steps: int = 300_000_000  # a step is about one look at a box: a few seconds in all


STANDARD_BUDGET = Budget()
EXACT_BUDGET = Budget(30_000_000, 2_000_000_000)  # for rectangles and sequences, which stay polynomial


def budget_of(choice: RegionChoice) -> Budget:
    return EXACT_BUDGET if choice.kind in ("rectangle", "sequence") else STANDARD_BUDGET


def erode(rects: Floats, amount: float, unit: float = np.inf) -> Floats:
    """Shrink boxes toward their centres: 0 not at all, 1 to a point.

    At 0.5 a box loses a quarter of its height at top and bottom, and at most `unit` / 2 at each end.
    """
    return eroded(np.asarray(rects, np.float64), amount, unit)


def region_type(rects: Floats, name: str, ranks: Ints | None = None) -> RegionType:
    """`ranks` is the order of a sequence; by default, that of `rects`."""
    if name == "sequence":
        return Sequence(rects, np.asarray(np.arange(len(rects)) if ranks is None else ranks, np.int32))
    if name == "graph":
        return Graph(rects, neighbour_graph(rects, NEAREST_NEIGHBOURS))
    if name.startswith("partial-order"):
        if len(rects) > MAX_ORDERED_BOXES:
            raise OverBudget(
                f"{name} regions take at most {MAX_ORDERED_BOXES} boxes; use --regions rectangle"
            )
        return PartialOrder(rects, reading_order(rects, weak=name.endswith("-weak")))
    return Convex(rects) if name == "convex" else Rectangle(rects)


def grow(kind: RegionType, budget: Budget, force: bool = True, graph: Array | None = None) -> Forest | None:
    """None if over the budget. With `force`, boxes that overlap too much for any split still get one."""
    arrays = build_forest(kind, budget.splits, budget.steps, force, graph)
    return arrays and Forest(*arrays)


def admissible(
    rects: Floats,
    choice: RegionChoice,
    budget: Budget = STANDARD_BUDGET,
    force: bool = True,
    ranks: Ints | None = None,
) -> Forest:
    """All that the region type admits."""
    graph = neighbour_graph(rects, NEAREST_NEIGHBOURS) if choice.connected else None
    forest = grow(region_type(rects, choice.kind, ranks), budget, force, graph)
    if forest is None:
        advice = "parse without --exact" if choice.kind == "rectangle" else "use --regions rectangle"
        limits = f"{budget.splits:,} splits or {budget.steps:,} steps"
        raise OverBudget(f"{choice} regions over {len(rects)} boxes pass the budget of {limits}; {advice}")
    return forest


def promising(rects: Floats, groups: Ints, connected: bool = False, marks: Array | None = None) -> Forest:
    """Rectangle regions by the promising cuts alone; the beam narrows until the forest is near linear."""
    graph = neighbour_graph(rects, NEAREST_NEIGHBOURS) if connected else None
    count = len(rects)
    budget = Budget(40_000 + 20 * count, 4_000_000 + count**2 // 5)
    if marks is not None:
        budget = Budget(10 * budget.splits, 10 * budget.steps)
    for beam in BEAMS[count > FULL_BEAM_BOXES :]:
        if forest := grow(
            Rectangle(rects, groups, *beam, marks), EXACT_BUDGET if beam == BEAMS[-1] else budget, graph=graph
        ):
            return forest
    raise OverBudget(f"{len(rects)} boxes are too many for one page; split it")
