"""A page's lines in a standard frame: upright, unskewed, in line pitches, and in an order of their own.

So the result depends neither on the order of the input, nor on its resolution or its margins.
"""

import numpy as np

from docgram.arrays import Floats, Ints
from docgram.model.direction import direction_of, turn
from docgram.model.page import Box, Page
from docgram.records import record
from docgram_ext.engine.line_measures import baselines, rects_of, standard_frame

MOST_SKEW = 0.1


@record(frozen=True, slots=True)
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


def measure_page(page: Page, direction: str | None = None) -> Geometry:
    """The page must have at least one box."""
    count = len(page.boxes)
    raw = rects_of([*page.boxes, *page.graphics])
    direction = direction or direction_of(page, raw[:count])
    slope, levels = _baselines(page, raw, direction)
    order, rects, bodies, near, graphics = standard_frame(
        turn(raw, direction), levels, slope, list(page.boxes)
    )
    boxes, rules, figures = [page.boxes[at] for at in order.tolist()], graphics, graphics
    if page.graphics:
        is_rule = np.array([graphic.kind == "rule" for graphic in page.graphics])
        rules, figures = graphics[is_rule], graphics[~is_rule]
    return Geometry(boxes, order, rects, bodies, near, rules, figures, direction)


def _baselines(page: Page, rects: Floats, direction: str) -> tuple[float, Floats]:
    """Their usual slope, and the level of each; minus infinity where a line has none."""
    if direction == "top-to-bottom":
        return 0.0, np.full(len(page.boxes), -np.inf)
    slope, levels = baselines(list(page.boxes), rects)
    slope = round(slope, 5) * (-1 if direction == "right-to-left" else 1)
    return (slope if abs(slope) < MOST_SKEW else 0.0), levels
