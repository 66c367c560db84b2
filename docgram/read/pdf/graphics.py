"""The figures, rules and shades of a PDF page, from its paths and images and the text among them."""

import numpy as np

from docgram.arrays import Bools, Floats, Ints
from docgram.read.pdf.glyphs import CURVE, FILL, Glyphs
from docgram_ext.read.glyph_lines import clusters

SMALLEST_FIGURE = 24  # points, both ways
LARGEST_BULLET = 12
BACKDROP = 0.85  # of the page, as a slide's decoration is; a figure leaves margins
SHORTEST_RULE = 30
THICKEST_STROKE = 3.1
WHITE = 0xFFFFFF
MOST_SHADED_LINES = 10
PROSE = 35  # glyphs in a row without a wide gap
MOST_SHAPES = 20_000  # of a denser plot, a sample gives the same hull


def inside(rects: Floats, frame: Floats) -> Bools:
    """Whether the centre of each rectangle lies in `frame`."""
    centres = (rects[:, :2] + rects[:, 2:]) / 2
    between = (centres >= frame[:2]) & (centres <= frame[2:])
    within: Bools = between[:, 0] & between[:, 1]
    return within


def inside_any(rects: Floats, frames: Floats) -> Bools:
    x, y = ((rects[:, :2] + rects[:, 2:]) / 2).T
    within = np.zeros(len(rects), bool)
    step = max(1_000_000 // max(len(rects), 1), 1)  # a plot may have very many of both
    for start in range(0, len(frames), step):
        left, top, right, bottom = frames[start : start + step].T[:, :, None]
        within |= ((y >= top) & (y <= bottom) & (x >= left) & (x <= right)).any(axis=0)
    return within


def long_rules(glyphs: Glyphs) -> Floats:
    rules: Floats = glyphs.rules[(glyphs.rules[:, 2:] - glyphs.rules[:, :2]).max(axis=1) >= SHORTEST_RULE]
    return rules


def find_figures(glyphs: Glyphs, pieces: Floats, lengths: Ints) -> list[Floats]:
    """`pieces` are the rectangles of the pieces of lines, `lengths` their numbers of glyphs."""
    if not len(glyphs.drawings) and not len(glyphs.images):
        return []
    shapes = np.vstack([glyphs.drawings[:: 1 + len(glyphs.drawings) // MOST_SHAPES], glyphs.images])
    areas = (shapes[:, 2:] - shapes[:, :2]).prod(axis=1)
    shapes = shapes[areas < 0.7 * glyphs.width * glyphs.height]  # a scan or a background is no figure
    if not len(shapes):
        return []
    figures = []
    for frame in clusters(np.vstack([shapes, glyphs.rules[:MOST_SHAPES]]), 6):
        if (frame[2:] - frame[:2]).min() >= SMALLEST_FIGURE and inside(shapes, frame).any():
            is_held = inside(pieces, frame)
            held = lengths[is_held]
            has_prose = held[held >= PROSE].sum() > held.sum() / 2
            is_backdrop = (
                is_held.any() and (frame[2:] - frame[:2]).prod() > BACKDROP * glyphs.width * glyphs.height
            )
            if not (has_prose or is_backdrop) and not _is_text_box(
                frame, shapes[inside(shapes, frame)], pieces[is_held]
            ):
                figures.append(frame)
    return figures


def _is_text_box(frame: Floats, shapes: Floats, pieces: Floats) -> bool:
    """A shade or a border that text fills from top to bottom, with no drawing in it but bullets."""
    sides, (width, height) = shapes[:, 2:] - shapes[:, :2], frame[2:] - frame[:2]
    is_plain = (sides[:, 0] > 0.85 * width) | (sides.max(axis=1) < LARGEST_BULLET)
    rows = np.unique(pieces[:, 3].round(), return_index=True)[1]
    filled = (pieces[rows, 3] - pieces[rows, 1]).sum()
    return bool(is_plain.all() and len(shapes) <= 2 * len(rows) + 2 and filled > 0.25 * height)


def drawn_parts(glyphs: Glyphs) -> tuple[Floats, Floats, Floats]:
    """The strokes and the fills that may part or shade cells, however they are drawn; then the rest."""
    if not len(glyphs.parts):
        return glyphs.parts, glyphs.parts, glyphs.parts
    parts, (kinds, colours) = glyphs.parts[:MOST_SHAPES], glyphs.part_looks[:MOST_SHAPES].T
    sides = parts[:, 2:] - parts[:, :2]
    is_thin = np.minimum(sides[:, 0], sides[:, 1]) <= THICKEST_STROKE
    is_stroke = is_thin & ((kinds != CURVE) | (np.maximum(sides[:, 0], sides[:, 1]) > 10 * THICKEST_STROKE))
    is_large = sides[:, 0] * sides[:, 1] > 0.7 * glyphs.width * glyphs.height
    is_fill = (kinds == FILL) & ~is_thin & (colours != WHITE) & ~is_large
    fills, colours = parts[is_fill], colours[is_fill]
    # Word shades each line of a shaded cell again, which shows no edge.
    shows = np.ones(len(fills), bool)
    for back in range(1, min(len(fills), MOST_SHADED_LINES)):
        margins = (fills[back:] - fills[:-back]) * np.array([1, 1, -1, -1], np.float32)
        shows[back:] &= (margins.min(axis=1) < -0.3) | (colours[back:] != colours[:-back])
    return parts[is_stroke], fills[shows], parts[(kinds == CURVE) & ~is_stroke & ~is_large]
