"""Text lines, figures and ruling lines from a bare image, by the shapes of its connected components."""

import numpy as np
from PIL import Image
from scipy import ndimage

from docgram.arrays import Array, Bools, Ints
from docgram.tasks.classes.mxy import Leaf

WORKING_PIXELS = 2_000_000

# In letter heights:
RULE_LENGTH = 6
FIGURE_SIDE = 7
WORD_SPACE = 1.6


def image_blocks(grey: Array) -> list[Leaf]:
    factor = max(1, round((grey.size / WORKING_PIXELS) ** 0.5))
    small = np.asarray(Image.fromarray(grey).reduce(factor))
    numbers, boxes = _components(small < 0.65 * np.quantile(small[::4, ::4], 0.8))
    width, height = (boxes[:, 2:] - boxes[:, :2]).T
    # What touches the image's edge is the scanner's lid or the book's fold.
    is_ink = (boxes[:, :2] > 0).all(axis=1) & (boxes[:, 2:] < small.shape[::-1]).all(axis=1)
    letters = height[is_ink & (height > 3) & (height < len(small) / 12)]
    letter = float(np.median(letters)) if len(letters) else len(small) / 100
    is_across = is_ink & (width > RULE_LENGTH * letter) & (height < letter) & (width > 15 * height)
    is_upright = is_ink & (height > RULE_LENGTH * letter) & (height > 15 * width)
    is_figure = is_ink & (np.minimum(width, height) > FIGURE_SIDE * letter) & ~is_upright
    figures = np.zeros(small.shape, bool)
    for left, top, right, bottom in boxes[is_figure]:
        figures[top:bottom, left:right] = True
    is_free = is_ink & ~figures[boxes[:, 1], boxes[:, 0]]
    is_letter = is_free & ~(is_across | is_upright) & (height > 0.4 * letter)
    # Only the middles of the letters are smeared, or ascenders would join the lines.
    middles = np.zeros(small.shape, bool)
    radius = round(WORD_SPACE * letter / 2)
    for left, top, right, bottom in boxes[is_letter]:
        third = (bottom - top) // 3
        middles[top + third : bottom - third, max(left - radius, 0) : right + radius] = True
    numbers, smears = _components(middles)
    marks = boxes[is_letter]
    owners = numbers[(marks[:, 1] + marks[:, 3]) // 2, marks[:, 0]] - 1
    lines = np.tile([small.size, small.size, 0, 0], (len(smears), 1))
    np.minimum.at(lines[:, :2], owners, marks[:, :2])
    np.maximum.at(lines[:, 2:], owners, marks[:, 2:])
    found = {
        "T": lines[lines[:, 2] - lines[:, 0] > letter],
        "I": _components(figures)[1],
        "hL": boxes[is_across & is_free],
        "vL": boxes[is_upright & is_free],
    }
    return [Leaf(label, tuple(box)) for label, own in found.items() for box in (own * float(factor)).tolist()]


def _components(mask: Bools) -> tuple[Ints, Ints]:
    numbers, _ = ndimage.label(mask, np.ones((3, 3)))
    boxes = [(x.start, y.start, x.stop, y.stop) for y, x in ndimage.find_objects(numbers)]
    return numbers, np.array(boxes, int).reshape(-1, 4)
