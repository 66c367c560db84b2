"""Measures what sets a PDF's lines apart: their styles, gaps, colours, frames and bullets."""

import re
from collections.abc import Sequence

import numpy as np

from docgram.arrays import Bools, Floats
from docgram.model.page import DRAWN_BULLET, SYMBOL_BULLET, Box, Typography
from docgram.read.pdf.lines import TextLines

ORNAMENTS = re.compile(r"(?i)dings|dingbat|awesome")
MOST_SHAPES = 400  # each is compared with each line


def add_typography(boxes: Sequence[Box], lines: TextLines) -> None:
    if not boxes:
        return
    glyphs, order, starts, ends = lines.glyphs, lines.order, lines.starts[:-1], lines.starts[1:]
    rects, sizes = np.array([box.rect for box in boxes]), np.array([max(box.size, 0.1) for box in boxes])
    by_font = [(f.bold, f.italic, f.monospace, bool(ORNAMENTS.search(f.name))) for f in glyphs.fonts]
    styles = np.array(by_font, np.float32)
    shares = lines.font_uses() @ styles / (ends - starts)[:, None]
    spaces = np.append(np.flatnonzero(lines.spaced), len(order))
    second = spaces[np.searchsorted(spaces, starts, "right")]
    has_second = second < ends
    second = np.minimum(second, ends - 1)
    indent = (glyphs.boxes[order[second], 0] - rects[:, 0]) / (rects[:, 2] - rects[:, 0] + 0.01)
    spots = starts, np.minimum(starts + 1, ends - 1), ends - 1
    opening, following, closing = (styles[glyphs.font_indexes[order[at]]] for at in spots)
    has_ornament = opening[:, 3] > following[:, 3]
    first, middle = order[starts], order[(starts + ends) // 2]
    is_raised = glyphs.origins[first, 1] < glyphs.origins[middle, 1] - 0.15 * sizes
    columns = [
        np.argsort(np.argsort(glyphs.orders[order[ends - 1]], kind="stable")),
        np.where(has_second, indent, 1), lines.gaps[second] * has_second,
        np.maximum.reduceat(lines.gaps * lines.spaced, starts), shares[:, 0], shares[:, 1],
        (opening[:, :2] > closing[:, :2]).any(axis=1), shares[:, 2],
        _underlined(rects, sizes, glyphs.rules), glyphs.colours[middle],
        _framed(rects, glyphs.drawings, glyphs.width * glyphs.height),
        np.where(has_ornament, SYMBOL_BULLET, DRAWN_BULLET * _have_bullets(rects, sizes, lines)),
        (glyphs.sizes[first] < 0.88 * sizes) & is_raised,
    ]  # fmt: skip
    for box, row in zip(boxes, np.array(columns, float).T.round(3).tolist(), strict=True):
        box.typography = Typography._make(row)


def _underlined(rects: Floats, sizes: Floats, rules: Floats) -> Floats:
    """A rule that reaches far past the line is a border."""
    if not len(rules):
        return np.zeros(len(rects))
    left, _, right, bottom = rects.T[:, :, None]
    em, (start, level, end, _) = sizes[:, None], rules[:MOST_SHAPES].T
    is_under = (np.abs(level - bottom) < 0.3 * em) & (start > left - em) & (end < right + em)
    covered: Floats = (is_under * (end - start)).sum(axis=1) / (rects[:, 2] - rects[:, 0] + 0.01)
    return np.minimum(covered, 1)


def _framed(rects: Floats, drawings: Floats, page_area: float) -> Bools:
    if not len(drawings):
        return np.zeros(len(rects), bool)
    sides = drawings[:, 2:] - drawings[:, :2]
    frames = drawings[(sides[:, 0] > 30) & (sides[:, 0] * sides[:, 1] < 0.6 * page_area)][:MOST_SHAPES].T
    left, top, right, bottom = rects.T[:, :, None]
    level = (top + bottom) / 2
    held: Bools = (frames[0] < left + 1) & (frames[2] > right - 1) & (frames[1] < level) & (level < frames[3])
    return np.asarray(held.any(axis=1))


def _have_bullets(rects: Floats, sizes: Floats, lines: TextLines) -> Bools:
    shapes = np.vstack([lines.glyphs.drawings, lines.glyphs.images])
    width, height = (shapes[:, 2:] - shapes[:, :2]).T
    shapes = shapes[(width < 2 * height) & (height < 2 * width) & (height < sizes.max())][:MOST_SHAPES]
    if not len(shapes):
        return np.zeros(len(rects), bool)
    left, top, right, bottom = rects.T[:, :, None]
    em, level, height = sizes[:, None], (shapes[:, 1] + shapes[:, 3]) / 2, shapes[:, 3] - shapes[:, 1]
    on_row, gap = (top < level) & (level < bottom), left - shapes[:, 2]
    is_free = ~(on_row & (left < shapes[:, 2]) & (shapes[:, 0] < right + em / 2)).any(axis=0)
    fits = on_row & is_free & (gap > 0) & (gap < 3 * em) & (height > 0.12 * em) & (height < 1.05 * em)
    return np.asarray(fits.any(axis=1))
