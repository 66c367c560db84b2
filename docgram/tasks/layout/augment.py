"""More pages from few: stretched copies with jittered boxes, some without text or fonts."""

import random
from dataclasses import replace

from docgram.model.page import Box, Page, hull
from docgram.model.tree import Node, Tree
from docgram.tasks.layout.tree_copy import with_boxes
from docgram.tasks.layout.truth import true_regions

JITTER = 0.04  # of a line's height


def varied(page: Page, rng: random.Random, keep_text: bool, may_mirror: bool = True) -> Page:
    stretch = rng.uniform(0.85, 1.18)
    shifts = _margin_shifts(page, swap=rng.random() < 0.7 and may_mirror)
    moved = {
        box: [_moved(box, shift, stretch, rng, keep_text)]
        for region, shift in shifts
        for box in region.boxes()
    }
    root = with_boxes(page.trees[0].root, moved)
    graphics = [
        replace(g, rect=(stretch * g.rect[0], g.rect[1], stretch * g.rect[2], g.rect[3]))
        for g in page.graphics
    ]
    return replace(page, boxes=root.boxes(), graphics=graphics, trees=[Tree(root)])


def _margin_shifts(page: Page, swap: bool) -> list[tuple[Node, float]]:
    """How far to move each region so that notes in the margin change sides, as on the facing page."""
    regions = true_regions(page)
    extents = [hull([box.rect for box in region.boxes()]) for region in regions]
    widest = max(right - left for left, _, right, _ in extents)
    start, _, end, _ = hull([rect for rect in extents if rect[2] - rect[0] >= widest / 3])
    doubled_centres = [left + right for left, _, right, _ in extents]
    shifts = [0 if 2 * start <= centre <= 2 * end else start + end - centre for centre in doubled_centres]
    return [(region, shift * swap) for region, shift in zip(regions, shifts, strict=True)]


def _moved(box: Box, shift: float, stretch: float, rng: random.Random, keep_text: bool) -> Box:
    left, top, right, bottom = box.rect
    noise = [rng.gauss(0, JITTER * min(bottom - top, right - left)) for _ in range(4)]
    left, right = sorted([stretch * (left + shift) + noise[0], stretch * (right + shift) + noise[1]])
    top, bottom = sorted([top + noise[2], bottom + noise[3]])
    baseline = [value if at % 2 else stretch * (value + shift) for at, value in enumerate(box.baseline)]
    if keep_text:
        return replace(box, rect=(left, top, right, bottom), baseline=baseline)
    return Box(box.id, (left, top, right, bottom), label=box.label, baseline=baseline)
