"""Tells ink from paper that is shaded, stained or grainy."""

import cv2
import numpy as np

from docgram.arrays import Array

LEAST_CONTRAST = 40  # of 255, between paper and ink
WIDEST_STROKE = 11  # in cells, of which a page has about 400 to a side
DEEPEST_SHADE = 0.5  # of the lightest paper; a wide area that is darker still is a picture


def sample_of(image: Array, count: int = 40_000) -> Array:
    step = max(1, int(np.sqrt(image.size / count)))
    return image[::step, ::step]


def darkness_of(grey: Array) -> Array:
    """For dark ink on lighter paper. A blank page comes out all 0."""
    evened = grey if _is_white(grey) else cv2.divide(grey, _paper(grey), scale=240)
    counts = np.bincount(sample_of(evened, 400_000).ravel(), minlength=256)
    below = np.cumsum(counts)
    paper, lighter = below.searchsorted(np.array([0.6, 0.93]) * below[-1]).tolist()
    grain = lighter - paper
    if (faintest := paper - max(LEAST_CONTRAST, 5 * grain)) < 0 or not below[faintest]:
        return np.zeros_like(grey)
    ink = int(below.searchsorted(0.04 * below[faintest]))
    table = np.interp(np.arange(256), [ink, paper - grain], [255, 0])
    return cv2.LUT(evened, table.round().astype(np.uint8))


def _is_white(grey: Array) -> bool:
    return bool(np.mean(sample_of(grey) == 255) > 0.7)


def _paper(grey: Array) -> Array:
    """The image with its strokes closed over."""
    height, width = grey.shape
    cell = max(4, round(np.sqrt(grey.size) / 400))
    rows, columns = max(height // cell, 1), max(width // cell, 1)
    # OpenCV averages far faster by a whole factor.
    small = cv2.resize(grey[: rows * cell, : columns * cell], (columns, rows), interpolation=cv2.INTER_AREA)
    small = cv2.blur(
        cv2.morphologyEx(small, cv2.MORPH_CLOSE, np.ones((WIDEST_STROKE,) * 2, np.uint8)), (5, 5)
    )
    return cv2.resize(np.maximum(small, int(DEEPEST_SHADE * np.percentile(small, 90)) + 1), (width, height))
