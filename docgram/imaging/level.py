"""The image of a page made ready for reading: on even paper, with level lines, and at a handy scale."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from docgram.arrays import Array
from docgram.imaging.components import labelled
from docgram.imaging.skew import skew_of, turned_upright
from docgram.model.frames import Frame

MOST_SKEW = 10  # degrees
FONT_SIZES = (29.0, 40.0, 58.0)  # in pixels: the least, the usual and the most
MOST_PIXELS, MOST_SIDE = 40_000_000, 30_000  # Tesseract counts a side in 15 bits
SURVEY_PIXELS = 2_500_000
LETTER_HEIGHT = 0.56  # of the font size: the mean over the letters of running text


@dataclass(frozen=True, slots=True)
class LevelPage:
    darkness: Array
    frame: Frame  # of the input's pixels
    scale: float  # pixels here for each of the input

    @staticmethod
    def of(darkness: Array, scale: float, quarter: int = 0) -> LevelPage:
        """`darkness` has that scale already. `quarter` is its text's angle, to the nearest 90 degrees."""
        height, width = darkness.shape
        angle = quarter + skew_of(turned_upright(darkness, Frame(quarter, width, height)), MOST_SKEW)
        level = turned_upright(darkness, Frame(angle, width, height))
        return LevelPage(level, Frame(angle, width / scale, height / scale), scale)


def at_reading_scale(darkness: Array) -> tuple[Array, float]:
    least, usual, most = FONT_SIZES
    size = rough_font_size(darkness)
    scale = 1.0 if least <= size <= most or not size else min(usual / size, 4)
    scale = min(scale, (MOST_PIXELS / darkness.size) ** 0.5, MOST_SIDE / max(darkness.shape))
    return darkness if scale == 1 else _scaled(darkness, scale), scale


def rough_font_size(darkness: Array) -> float:
    """In pixels, whichever way the page lies; 0 if nothing looks like letters."""
    step = max(int((darkness.size / SURVEY_PIXELS) ** 0.5 + 0.2), 1)
    small = darkness if step == 1 else _scaled(darkness, 1 / step)
    stats = labelled(small > 90)[1][1:]
    shorter, longer = np.sort(stats[:, 2:4] - stats[:, :2], axis=1).T
    is_letter = (shorter > 2) & (longer < 2.2 * shorter) & (longer < max(small.shape) / 6)
    if not is_letter.any():
        return 0.0
    # By their size, so that dust and the dots of a halftone have little say.
    sides = np.sort(longer[is_letter])
    weights = np.cumsum(sides)
    return float(step * sides[weights.searchsorted(weights[-1] / 2)] / LETTER_HEIGHT)


def _scaled(darkness: Array, scale: float) -> Array:
    kind = cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC
    if min(darkness.shape) * scale < 1:
        return np.zeros((1, 1), np.uint8)
    return cv2.resize(darkness, None, fx=scale, fy=scale, interpolation=kind)
