"""The direction of the writing, and the turn that makes any page read like a left-to-right one."""

from itertools import filterfalse

import numpy as np

from docgram.arrays import Floats
from docgram.model.page import Page
from docgram.patterns import lazy_pattern

RIGHT_TO_LEFT = lazy_pattern("[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]")
LETTER = lazy_pattern(r"[^\W\d_]")


def direction_of(page: Page, rects: Floats) -> str:
    """As the input states it; else from the shape of the lines and from their script."""
    if page.direction:
        return page.direction
    width, height = rects[:, 2] - rects[:, 0], rects[:, 3] - rects[:, 1]
    if len(upright := height[height > 3 * width]) and upright.sum() > 2 * width[width > height].sum():
        return "top-to-bottom"
    texts = [box.text for box in page.boxes]
    leftward = RIGHT_TO_LEFT.findall("".join(filterfalse(str.isascii, texts)))
    if leftward and 2 * len(leftward) > len(LETTER.findall("".join(texts))):
        return "right-to-left"
    return "left-to-right"


def turn(rects: Floats, direction: str) -> Floats:
    """The rectangles on a page whose lines run rightward and follow each other downward."""
    left, top, right, bottom = rects.T
    if direction == "right-to-left":
        return np.stack([-right, top, -left, bottom], axis=1)
    if direction == "top-to-bottom":
        return np.stack([top, -right, bottom, -left], axis=1)
    return rects
