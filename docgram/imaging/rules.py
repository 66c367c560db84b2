"""The ruling lines in a large component, and whether the rest of it is a picture."""

import cv2
import numpy as np

from docgram.arrays import Array, Floats

# In font sizes:
SHORTEST_RULE, THICKEST_RULE = 1.6, 0.3
TALL_RULE, SMALLEST_PICTURE = 2.2, 2.5
MOST_OTHER_INK = 0.4  # of a ruled table, whose letters may touch its rules


def rules_and_picture(inked: Array, size: float) -> tuple[Floats, bool]:
    """`inked` is 0 or 1. The rules are rectangles in it; a picture has none."""
    found, rest = [], inked.copy()
    length = 2 * round(SHORTEST_RULE * size / 2) + 1
    for along in 0, 1:
        if inked.shape[1 - along] < length:
            continue
        line, across = (
            np.ones((1, n) if axis == 0 else (n, 1), np.uint8)
            for axis, n in ((along, length), (1 - along, 3))
        )
        # Thickened first, so that a thin rule that wavers by a pixel stays whole.
        runs = cv2.morphologyEx(cv2.dilate(inked, across), cv2.MORPH_OPEN, line, borderValue=0)
        for x, y, width, height, area in cv2.connectedComponentsWithStats(runs)[2][1:].tolist():
            extent = (width, height)[along]
            if area / extent < THICKEST_RULE * size + 2 and extent > 6 * (height, width)[along]:
                rest[y : y + height, x : x + width] = 0
                middle_x, middle_y = x + width / 2, y + height / 2
                found.append(
                    (middle_x - 1, y, middle_x + 1, y + height)
                    if along
                    else (x, middle_y - 1, x + width, middle_y + 1)
                )
    if min(inked.shape) > SMALLEST_PICTURE * size and cv2.countNonZero(
        rest
    ) > MOST_OTHER_INK * cv2.countNonZero(inked):
        return np.zeros((0, 4)), True
    return np.array(found, float).reshape(-1, 4), False


def without_upright_rules(darkness: Array, size: float) -> Array:
    """For an OCR engine, which takes the rule between two cells for a letter."""
    if min(darkness.shape) < TALL_RULE * size:
        return darkness
    inked = cv2.dilate(cv2.resize(darkness, None, fx=0.5, fy=0.5), np.ones((1, 2), np.uint8)) > 50
    tall, wide = (
        np.ones(shape, np.uint8)
        for shape in ((int(TALL_RULE * size / 2) | 1, 1), (1, int(THICKEST_RULE * size / 2) | 1))
    )
    strokes = cv2.morphologyEx(inked.view(np.uint8), cv2.MORPH_OPEN, tall, borderValue=0)
    if not (rules := cv2.morphologyEx(strokes, cv2.MORPH_TOPHAT, wide)).any():
        return darkness
    covered = cv2.resize(
        cv2.dilate(rules, np.ones((3, 3), np.uint8)), darkness.shape[::-1], interpolation=cv2.INTER_NEAREST
    )
    return np.asarray(darkness * (covered == 0))
