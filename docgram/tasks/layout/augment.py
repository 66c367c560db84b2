"""More pages from few: stretched copies with jittered boxes, some without text or fonts."""

import random
from dataclasses import replace

from docgram.model.page import Box, EngineView, Page, hull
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


def as_from_an_engine(page: Page, rng: random.Random) -> Page:
    """A copy with an OCR engine's faults: ragged boxes, misread letters, fragments, and half-right blocks."""
    missed, invented, noise = rng.uniform(0.1, 0.5), rng.uniform(0, 0.08), rng.uniform(0, 1)
    made: dict[Box, list[Box]] = {}
    block = 0
    for region in true_regions(page):
        for at, box in enumerate(region.boxes()):
            block += rng.random() < (invented if at else 1 - missed)
            left, top, right, bottom = box.rect
            height = min(bottom - top, right - left)
            swell = [height * rng.uniform(0.2, 0.9) * (rng.random() < 0.08 * noise) for _ in range(4)]
            rect = left - swell[0], top - swell[1], right + swell[2], bottom + swell[3]
            text = "".join(rng.choice("il.,;nu|S") if rng.random() < 0.06 * noise else c for c in box.text)
            view = EngineView(block, len(made), rng.uniform(0.95 - 0.6 * noise, 0.95))
            made[box] = [replace(box, rect=rect, text=text, engine=view)]
            if right - left > 8 * height > 0 and rng.random() < 0.02 * noise:
                made[box] = _fragments(made[box][0], rng.uniform(0.2, 0.8), height / 2)
    root = with_boxes(page.trees[0].root, made)
    return replace(page, boxes=root.boxes(), trees=[Tree(root)])


def _fragments(line: Box, share: float, gap: float) -> list[Box]:
    left, top, right, bottom = line.rect
    middle, cut = left + share * (right - left), round(share * len(line.text))
    return [
        replace(line, rect=(left, top, middle - gap / 2, bottom), text=line.text[:cut], baseline=()),
        replace(
            line,
            id=f"{line.id}b",
            rect=(middle + gap / 2, top, right, bottom),
            text=line.text[cut:],
            baseline=(),
        ),
    ]
