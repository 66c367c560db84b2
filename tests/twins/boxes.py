"""The plain NumPy twins of `LineBoxes` and of `page_shapes`."""

import re

import numpy as np

from docgram.model.page import DRAWN_BULLET, SYMBOL_BULLET
from docgram.read.pdf.glyphs import CURVE, FILL
from docgram.read.pdf.graphics import inside

ORNAMENTS = re.compile(r"(?i)dings|dingbat|awesome")
MOST_SHAPES, MOST_PARTS, MOST_SHADED_LINES = 400, 20_000, 10
SMALLEST_FIGURE, LARGEST_BULLET, BACKDROP, THICKEST_STROKE, LABEL_REACH = 24, 12, 0.85, 3.1, 14
PROSE, WHITE = 35, 0xFFFFFF


def _font_uses(lines):
    fonts = np.eye(len(lines.glyphs.fonts))[lines.glyphs.font_indexes[lines.order]]
    return np.add.reduceat(fonts, lines.starts[:-1])


def main_fonts(lines):
    return [lines.glyphs.fonts[at].name for at in _font_uses(lines).argmax(axis=1)]


def holders(boxes, lines, turned):
    rects, sizes = np.array([box.rect for box in boxes]), np.array([box.size for box in boxes])
    is_label = (np.diff(lines.starts) < PROSE) & (turned | (sizes < 0.85 * np.median(lines.glyphs.sizes)))
    found = np.full(len(boxes), -1)
    for number, frame in enumerate(lines.figures):
        held = inside(rects, frame)
        for _ in range(2):
            held |= is_label & inside(rects, frame + LABEL_REACH * np.array([-1, -1, 1, 1]))
            frame = _hull([frame, *rects[held]])
        found[held & (found < 0)] = number
    return found


def _hull(rects):
    return np.hstack([np.min(rects, axis=0)[:2], np.max(rects, axis=0)[2:]])


def _clusters(rects):
    found = []
    for grown in rects:
        while near := [
            at for at, own in enumerate(found) if max(*grown[:2] - own[2:], *own[:2] - grown[2:]) <= 6
        ]:
            grown = _hull([grown, found.pop(near[0])])
        found.append(grown)
    return found


def typography(boxes, lines):
    glyphs, order, starts, ends = lines.glyphs, lines.order, lines.starts[:-1], lines.starts[1:]
    rects, sizes = np.array([box.rect for box in boxes]), np.array([max(box.size, 0.1) for box in boxes])
    by_font = [(f.bold, f.italic, f.monospace, bool(ORNAMENTS.search(f.name))) for f in glyphs.fonts]
    styles = np.array(by_font, np.float32)
    shares = _font_uses(lines) @ styles / (ends - starts)[:, None]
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
    return np.array(columns, float).T.round(3)


def _underlined(rects, sizes, rules):
    """A rule that reaches far past the line is a border."""
    if not len(rules):
        return np.zeros(len(rects))
    left, _, right, bottom = rects.T[:, :, None]
    em, (start, level, end, _) = sizes[:, None], rules[:MOST_SHAPES].T
    is_under = (np.abs(level - bottom) < 0.3 * em) & (start > left - em) & (end < right + em)
    covered = (is_under * (end - start)).sum(axis=1) / (rects[:, 2] - rects[:, 0] + 0.01)
    return np.minimum(covered, 1)


def _framed(rects, drawings, page_area):
    if not len(drawings):
        return np.zeros(len(rects), bool)
    sides = drawings[:, 2:] - drawings[:, :2]
    frames = drawings[(sides[:, 0] > 30) & (sides[:, 0] * sides[:, 1] < 0.6 * page_area)][:MOST_SHAPES].T
    left, top, right, bottom = rects.T[:, :, None]
    level = (top + bottom) / 2
    held = (frames[0] < left + 1) & (frames[2] > right - 1) & (frames[1] < level) & (level < frames[3])
    return np.asarray(held.any(axis=1))


def _have_bullets(rects, sizes, lines):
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


def find_figures(glyphs, pieces, lengths):
    """`pieces` are the rectangles of the pieces of lines, `lengths` their numbers of glyphs."""
    if not len(glyphs.drawings) and not len(glyphs.images):
        return []
    shapes = np.vstack([glyphs.drawings[:: 1 + len(glyphs.drawings) // MOST_PARTS], glyphs.images])
    areas = (shapes[:, 2:] - shapes[:, :2]).prod(axis=1)
    shapes = shapes[areas < 0.7 * glyphs.width * glyphs.height]  # a scan or a background is no figure
    if not len(shapes):
        return []
    figures = []
    for frame in _clusters([*shapes, *glyphs.rules]):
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


def _is_text_box(frame, shapes, pieces):
    """A shade or a border that text fills from top to bottom, with no drawing in it but bullets."""
    sides, (width, height) = shapes[:, 2:] - shapes[:, :2], frame[2:] - frame[:2]
    is_plain = (sides[:, 0] > 0.85 * width) | (sides.max(axis=1) < LARGEST_BULLET)
    rows = np.unique(pieces[:, 3].round(), return_index=True)[1]
    filled = (pieces[rows, 3] - pieces[rows, 1]).sum()
    return bool(is_plain.all() and len(shapes) <= 2 * len(rows) + 2 and filled > 0.25 * height)


def drawn_parts(glyphs):
    """The strokes and the fills that may part or shade cells, however they are drawn; then the rest."""
    if not len(glyphs.parts):
        return glyphs.parts, glyphs.parts, glyphs.parts
    parts, (kinds, colours) = glyphs.parts[:MOST_PARTS], glyphs.part_looks[:MOST_PARTS].T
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
