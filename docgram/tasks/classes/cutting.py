"""Build a page's MXY tree by cutting from side to side, along ruling lines first and then along space."""

from itertools import pairwise
from statistics import median

import numpy as np

from docgram.model.page import Rect, hull
from docgram.tasks.classes.mxy import Leaf, Mxy, extent
from docgram.tasks.classes.straightening import in_margins, upright

MAX_DEPTH = 4
MAX_CHILDREN = 12  # the widest gaps win; the rest of a table or an index says little about the class

CROWD = 60  # lines
FEW = 0.15  # of the most lines above one another: so many may cross a gutter

# In line heights:
PARAGRAPH_GAP = 0.45  # more than the page's usual gap between lines
CENTRED_INDENT = 1.2
OTHER_TYPE_RATIO = 1.3


def mxy_tree(blocks: list[Leaf], width: float, height: float, is_tolerant: bool = True) -> Mxy:
    """The tree of a page. Each block is a member of exactly one leaf.

    Models of the first release were trained on strict cuts, which a skewed or crowded page hardly has.
    """
    if not blocks:
        return Mxy("T", box=(0.5, 0.5, 0.5, 0.5))
    members = list(range(len(blocks)))
    if not is_tolerant:
        return _Cutter(blocks, width or 1, height or 1).tree(members, 0)
    cutter = _TolerantCutter(upright(blocks), width or 1, height or 1)
    left, right = in_margins(cutter.blocks)
    columns = [side.nonzero()[0].tolist() for side in (left, ~(left | right), right) if side.any()]
    return cutter.tree(members, -1, ("vs", columns)) if len(columns) > 1 else cutter.tree(members, 0)


class _Cutter:
    def __init__(self, blocks: list[Leaf], width: float, height: float) -> None:
        self.blocks, self.width, self.height = blocks, width, height
        self.unit = self.line_height(list(range(len(blocks)))) or height / 60
        self.cores = [self.core(block) for block in blocks]

    def core(self, block: Leaf) -> Rect:
        """Lines on a scan overlap and lean, so cuts are looked for between their middles."""
        left, top, right, bottom = block.box
        dx, dy = min(self.unit / 2, (right - left) / 3), min(self.unit, bottom - top) / 3
        if block.label == "hL":
            dx, dy = min(self.unit, (right - left) / 3), (bottom - top) / 2
        elif block.label == "vL":
            dx, dy = (right - left) / 2, min(self.unit, (bottom - top) / 3)
        return left + dx, top + dy, right - dx, bottom - dy

    def line_height(self, members: list[int]) -> float:
        heights = [extent(self.blocks[i].box, 1) for i in members if self.blocks[i].label == "T"]
        return median(heights) if heights else 0.0

    def bounds(self, members: list[int]) -> Rect:
        return hull([self.blocks[i].box for i in members])

    def tree(self, members: list[int], depth: int, cut: tuple[str, list[list[int]]] | None = None) -> Mxy:
        left, top, right, bottom = self.bounds(members)
        box = (left / self.width, top / self.height, right / self.width, bottom / self.height)
        line_height = self.line_height(members) / self.height
        cut = cut or (self.cut(members) if depth < MAX_DEPTH and len(members) > 1 else None)
        if cut is None:
            return Mxy(self.leaf_label(members), (), box, line_height, tuple(members))
        label, parts = cut
        return Mxy(label, tuple(self.tree(part, depth + 1) for part in parts), box, line_height)

    def leaf_label(self, members: list[int]) -> str:
        areas: dict[str, float] = {}
        for block in (self.blocks[i] for i in members):
            areas[block.label] = areas.get(block.label, 0) + extent(block.box, 0) * extent(block.box, 1)
        return max(areas, key=areas.__getitem__)

    def cut(self, members: list[int]) -> tuple[str, list[list[int]]] | None:
        columns, rows = self.strips(members, 0), self.strips(members, 1)
        for label, strips in ("hl", rows), ("vl", columns):
            is_rule = [all(self.blocks[i].label == label[0] + "L" for i in strip) for strip in strips]
            if any(is_rule) and not all(is_rule):
                return label, _join(strips, [float(a != b) for a, b in pairwise(is_rule)])
        column_gaps, row_gaps = self.gaps(columns, 0), self.gaps(rows, 1)
        if column_gaps and len(rows) > 1:
            return "vs", _join(columns, [1 + max(gap, 0) for gap in column_gaps])
        breaks = self.breaks(rows, row_gaps, self.bounds(members))
        if any(breaks):
            return "hs", _join(rows, breaks)
        if column_gaps and max(column_gaps) > 0:
            return "vs", _join(columns, column_gaps)
        return None

    def strips(self, members: list[int], axis: int) -> list[list[int]]:
        """The groups that straight cuts can part, in order along the axis."""
        strips: list[list[int]] = []
        covered_to = float("-inf")
        for i in sorted(members, key=lambda i: (self.cores[i][axis], self.cores[i])):
            if self.cores[i][axis] > covered_to:
                strips.append([])
            strips[-1].append(i)
            covered_to = max(covered_to, self.cores[i][axis + 2])
        return strips

    def gaps(self, strips: list[list[int]], axis: int) -> list[float]:
        boxes = [self.bounds(strip) for strip in strips]
        return [(after[axis] - before[axis + 2]) / self.unit for before, after in pairwise(boxes)]

    def breaks(self, rows: list[list[int]], gaps: list[float], area: Rect) -> list[float]:
        """How strongly each pair of rows is parted: by space, or by a change in their look."""
        if not gaps:
            return []
        usual = min(median(gaps), 0.5)
        looks = [self.look(row, area) for row in rows]
        return [
            gap - usual + 1 if gap - usual > PARAGRAPH_GAP else 1.0 * (above != below)
            for gap, (above, below) in zip(gaps, pairwise(looks), strict=True)
        ]

    def look(self, row: list[int], area: Rect) -> tuple[str, bool, bool]:
        left, _, right, _ = self.bounds(row)
        before, after = (left - area[0]) / self.unit, (area[2] - right) / self.unit
        centred = min(before, after) > CENTRED_INDENT and abs(before - after) < 0.4 * (before + after)
        return self.leaf_label(row), centred, self.line_height(row) > OTHER_TYPE_RATIO * self.unit


class _TolerantCutter(_Cutter):
    """Also cuts where a few lines cross a gutter, and above a large initial."""

    def strips(self, members: list[int], axis: int) -> list[list[int]]:
        strips = super().strips(members, axis)
        if axis or len(strips) > 1 or len(members) < CROWD:
            return strips
        cores = np.array([self.cores[i] for i in members])
        is_across = cores[:, 2] - cores[:, 0] > 0.6 * np.ptp(cores[:, ::2])
        if is_across.any() and len(super().strips(members, 1)) > 0.3 * len(members):
            return strips  # a title over columns is cut off first
        places = np.linspace(cores[:, 0].min(), cores[:, 2].max(), 400)
        crossings = ((cores[:, 0, None] < places) & (places < cores[:, 2, None])).sum(axis=0)
        # A gutter has few crossings, and a column on either side.
        most, filled = crossings.max(), np.flatnonzero(crossings > crossings.max() / 2)
        lowest = [start + crossings[start:end].argmin() for start, end in pairwise(filled) if end > start + 1]
        gutters = places[[at for at in lowest if crossings[at] <= FEW * most]]
        sides = np.searchsorted(gutters, (cores[:, 0] + cores[:, 2]) / 2)
        return [
            [i for i, own in zip(members, sides, strict=True) if own == side] for side in np.unique(sides)
        ]

    def is_initial(self, block: Leaf) -> bool:
        width, height = extent(block.box, 0), extent(block.box, 1)
        return (
            block.label in ("T", "I")
            and 1.7 * self.unit < height < 9 * self.unit
            and 0.4 * height < width < 1.4 * height
        )

    def cut(self, members: list[int]) -> tuple[str, list[list[int]]] | None:
        first = min(members, key=lambda i: self.cores[i][0] + self.cores[i][1])
        block, area = self.blocks[first], self.bounds(members)
        if (
            self.is_initial(block)
            and block.box[0] < area[0] + self.unit
            and extent(area, 1) < extent(block.box, 1) + 2 * self.unit
        ):
            return "vs", [[first], [i for i in members if i != first]]
        return super().cut(members)

    def look(self, row: list[int], area: Rect) -> tuple[str, bool, bool]:
        if len(row) > 1 and any(self.is_initial(self.blocks[i]) for i in row):
            return "initial", False, False
        label, is_centred, is_large = super().look(row, area)
        # The box of a full line grows with its slant, and with one long letter.
        is_full = extent(self.bounds(row), 0) > 0.9 * extent(area, 0)
        return label, is_centred, self.line_height(row) > 1.5 * self.unit if is_full else is_large


def _join(strips: list[list[int]], strengths: list[float]) -> list[list[int]]:
    """Join neighbouring strips, except across the strongest breaks."""
    ranked = sorted(range(len(strengths)), key=lambda i: -strengths[i])[: MAX_CHILDREN - 1]
    cuts = {i + 1 for i in ranked if strengths[i] > 0}
    parts: list[list[int]] = []
    for i, strip in enumerate(strips):
        if i == 0 or i in cuts:
            parts.append([])
        parts[-1].extend(strip)
    return parts
