"""A page's lines in a standard frame: upright, unskewed, in line pitches, and in an order of their own.

So the result depends neither on the order of the input, nor on its resolution or its margins.
"""

from dataclasses import dataclass

import numpy as np

from docgram.arrays import Floats, Ints
from docgram.model.direction import direction_of, turn
from docgram.model.page import Box, Page
from docgram_ext.engine.neighbours import neighbours

GRID = 512  # lengths are rounded to this part of a line, so that rounding noise breaks no ties
MOST_SKEW = 0.1
FARTHEST = 1e5  # in lines; keeps a stray box from overflowing the features


@dataclass(frozen=True, slots=True)
class Geometry:
    boxes: list[Box]
    places: Ints  # of each line in the input
    rects: Floats
    bodies: Floats  # the same without what juts out: at most one line high, where the baseline says
    near: Ints  # rows of up, down, left and right; the number of lines stands for none
    rules: Floats
    figures: Floats
    direction: str


def middle(values: Floats, default: float = 0.0) -> float:
    """The median, without the overhead of `np.median`."""
    return float(np.sort(values)[len(values) // 2]) if len(values) else default


def snap(values: Floats) -> Floats:
    # The odd offset keeps round numbers away from the rounding boundaries.
    snapped: Floats = np.floor(np.minimum(np.maximum(values, -FARTHEST), FARTHEST) * GRID + 0.4871) / GRID
    return snapped


def measure_page(page: Page, direction: str | None = None) -> Geometry:
    """The page must have at least one box."""
    count = len(page.boxes)
    raw: Floats = np.array([box.rect for box in page.boxes] + [g.rect for g in page.graphics], np.float64)
    direction = direction or direction_of(page, raw[:count])
    raw = turn(raw, direction)
    origin = raw[:count, :2].min(axis=0)
    x, y = ((raw[:, :2] + raw[:, 2:]) / 2 - origin).T
    width, height = (raw[:, 2:] - raw[:, :2]).T
    slope, level = _baselines(page, direction)
    scale = middle(height[:count][height[:count] > 0]) or float(width[:count].max()) or 1.0
    x, y, width, height, level = (snap(v / scale) for v in (x, y, width, height, level - origin[1]))

    height = np.maximum(height - abs(slope) * width, height / 2 * (np.arange(len(x)) < count))
    offsets = level - y[:count]
    known = np.abs(offsets) < height[:count]  # false where there is no baseline, or a wild one
    centre = np.where(known, level - middle(offsets[known]), y[:count]) - slope * x[:count]
    y = y - slope * x
    texts = [(box.text, box.id) for box in page.boxes]
    keys = zip(
        centre.tolist(), x.tolist(), width.tolist(), height.tolist(), texts, range(count), strict=False
    )
    order = np.array([key[-1] for key in sorted(keys)])

    def frame(at: Ints | slice, y: Floats, height: Floats) -> Floats:
        return np.stack(
            [x[at] - width[at] / 2, y - height / 2, x[at] + width[at] / 2, y + height / 2], axis=1
        )

    usual = middle(height[:count], 1) or 1
    stacked = frame(order, centre[order], np.full(count, usual))
    below = neighbours(_cores(stacked, usual))[1]
    pairs = np.flatnonzero(below < count)
    steps = stacked[below[pairs]] - stacked[pairs]
    # Below the median, since on a page of short paragraphs and formulas most steps are wide ones.
    common = float(np.sort(steps[:, 1])[len(steps) // 3]) if len(steps) else usual
    pitch = min(max(common, 0.6 * usual), 2 * usual)
    x = x - _lean(stacked, pairs, steps, pitch, x) * y
    rects = snap(frame(slice(None), y, height) / pitch)
    bodies = snap(frame(order, centre[order], np.minimum(height[order], pitch)) / pitch)
    is_rule = np.array([graphic.kind == "rule" for graphic in page.graphics], bool)
    level_bodies = snap(frame(order, centre[order], np.full(count, pitch)) / pitch)
    return Geometry(
        [page.boxes[at] for at in order.tolist()],
        order,
        rects[order],
        bodies,
        neighbours(_cores(level_bodies, 1)),
        rects[count:][is_rule],
        rects[count:][~is_rule],
        direction,
    )


def _cores(rects: Floats, unit: float) -> Floats:
    inset = np.minimum(0.5 * unit, 0.3 * (rects[:, 2] - rects[:, 0]))
    return np.stack(
        [rects[:, 0] + inset, rects[:, 1] + unit / 4, rects[:, 2] - inset, rects[:, 3] - unit / 4], 1
    )


def _baselines(page: Page, direction: str) -> tuple[float, Floats]:
    """Their usual slope, and the level of each; minus infinity where a line has none."""
    levels = np.full(len(page.boxes), -np.inf)
    slopes = []
    for at, box in enumerate(page.boxes if direction != "top-to-bottom" else ()):
        points = box.baseline
        if len(points) >= 4 and (run := points[-2] - points[0]):
            levels[at] = (points[1] + points[-1] + 2 * sum(points[1::2]) / (len(points) // 2)) / 4
            if abs(run) > 5 * (box.rect[3] - box.rect[1]):
                slopes.append((points[-1] - points[1]) / run)
    slope = round(middle(np.array(slopes)), 5) * (-1 if direction == "right-to-left" else 1)
    return (slope if abs(slope) < MOST_SKEW else 0.0), levels


def _lean(rects: Floats, pairs: Ints, steps: Floats, pitch: float, x: Floats) -> Floats | float:
    """How far the columns drift sideways for each step down. It may differ across a double page."""
    flush = (
        (np.abs(steps[:, 0]) < 0.4 * pitch) & (np.abs(steps[:, 2]) < 0.4 * pitch) & (steps[:, 1] < 2 * pitch)
    )
    if flush.sum() < 8:
        return 0.0
    drift, drop = (steps[flush, 0] + steps[flush, 2]) / 2, steps[flush, 1]
    where = (rects[pairs[flush], 0] + rects[pairs[flush], 2]) / 2
    away = where - where.mean()
    # Drifts telescope along a column, so their sums are far surer than any one of them.
    total = drop.sum() + 10 * pitch
    change = (drift @ away) / (drop @ away**2 + total * (10 * pitch) ** 2)
    lean: Floats = np.clip(drift.sum() / total + change * (x - where.mean()), -MOST_SKEW, MOST_SKEW)
    return lean
