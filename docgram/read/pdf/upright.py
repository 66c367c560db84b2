"""Turning glyphs so that their text runs rightward, and leaving out those that nobody sees."""

import math
from dataclasses import replace

import numpy as np

from docgram.arrays import Array, Floats, Ints
from docgram.read.pdf.glyph_table import MIRRORED
from docgram.read.pdf.glyphs import Glyphs
from docgram_ext.read.glyph_runs import visible

VERTICAL = 1000  # stands for the angle of upright CJK glyphs that follow each other downward
FIRST_WIDE = 0x2E80  # of the characters that may be written downward
QUARTER_TURNS = (  # which side becomes each side, and its sign
    ((0, 1, 2, 3), (1, 1, 1, 1)),
    ((3, 0, 1, 2), (-1, 1, -1, 1)),
    ((2, 3, 0, 1), (-1, -1, -1, -1)),
    ((1, 2, 3, 0), (1, -1, 1, -1)),
)
RECTANGLES = ("boxes", "loose_boxes", "rules", "drawings", "images", "parts", "links")


def turn_points(points: Floats, degrees: float) -> Floats:
    """Text at that anticlockwise angle comes to run rightward."""
    cos, sin = (round(f(math.radians(degrees)), 9) for f in (math.cos, math.sin))
    return points @ np.array([[cos, sin], [-sin, cos]], np.float32)


def turn_rects(rects: Floats, degrees: float) -> Floats:
    """By a multiple of 90 degrees."""
    sides, signs = QUARTER_TURNS[round(degrees / 90) % 4]
    turned: Floats = rects.take(sides, axis=1) * np.array(signs, np.float32) + 0  # the sum makes -0 into 0
    return turned


def by_direction(glyphs: Glyphs) -> dict[int, Ints]:
    """The glyphs that show, by their angle. The first is 0, even if no glyph has it."""
    drawn = visible(glyphs).nonzero()[0]
    if not np.count_nonzero(glyphs.angles) and glyphs.codes.max(initial=0) < FIRST_WIDE:
        return {0: drawn}
    angles = _directions(glyphs)[drawn]
    return {
        angle: drawn[angles == angle] for angle in sorted({0, *np.bincount(angles).nonzero()[0].tolist()})
    }


def _directions(glyphs: Glyphs) -> Ints:
    """Each glyph's angle to the nearest 15 degrees, or VERTICAL."""
    angles: Ints = np.zeros(len(glyphs), int)
    if glyphs.angles.any():
        angles = np.round(glyphs.angles / 15).astype(int) % 24 * 15
    wide = (
        (glyphs.codes >= FIRST_WIDE)
        & (glyphs.codes < 0xFFF0)
        & ~((glyphs.codes >= 0xD800) & (glyphs.codes < 0xF900))
    )
    if wide.sum() > 1:
        step = np.diff(glyphs.loose_boxes[:, :2], axis=0) / np.maximum(glyphs.sizes[1:, None], 1e-3)
        downward = (np.abs(step[:, 0]) < 0.5) & (step[:, 1] > 0.4) & (step[:, 1] < 1.6)
        for font in np.unique(glyphs.font_indexes[wide]):
            own = (glyphs.font_indexes == font) & (angles == 0)
            if downward[own[1:]].sum() > own.sum() / 2:
                angles[own] = VERTICAL
    return angles


def upright(glyphs: Glyphs) -> tuple[Glyphs, int]:
    """The page turned so that most of its text stands upright, and the angle that this took away."""
    if 2 * np.count_nonzero(glyphs.angles) <= len(glyphs):
        return glyphs, 0
    quarters = np.bincount(np.round(glyphs.angles / 90).astype(int) % 4, minlength=4)
    degrees = 90 * int(quarters.argmax())
    if not degrees:
        return glyphs, 0
    page = turn_rects(np.array([[0, 0, glyphs.width, glyphs.height]], np.float32), degrees)[0]
    turned: dict[str, Array] = {
        name: turn_rects(getattr(glyphs, name), degrees) - page[[0, 1, 0, 1]] for name in RECTANGLES
    }
    turned |= {"origins": turn_points(glyphs.origins, degrees) - page[:2], "angles": glyphs.angles - degrees}
    width, height = (page[2:] - page[:2]).tolist()
    return replace(glyphs, width=width, height=height, **turned), degrees  # type: ignore[arg-type]


def unmirrored(glyphs: Glyphs) -> Glyphs | None:
    """For a page whose text runs rightward but hangs from its baselines: the page turned over. Else None."""
    if 2 * np.count_nonzero(glyphs.flags & MIRRORED) <= len(glyphs):
        return None
    if np.mean(glyphs.boxes[:, 1::2].mean(axis=1) > glyphs.origins[:, 1]) < 0.7:
        return None
    flip, height = np.array([1, -1, 1, -1], np.float32), np.array([0, glyphs.height] * 2, np.float32)
    turned: dict[str, Array] = {
        name: np.ascontiguousarray(getattr(glyphs, name)[:, [0, 3, 2, 1]] * flip + height)
        for name in RECTANGLES
    }
    turned |= {"origins": glyphs.origins * flip[:2] + height[:2], "angles": -glyphs.angles}
    return replace(glyphs, **turned)  # type: ignore[arg-type]
