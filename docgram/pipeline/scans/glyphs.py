"""The rows of a scanned page as the glyphs and lines of a PDF page. Their unit is a point of usual print."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from docgram.arrays import Array, Floats, run_hulls
from docgram.model.formula.numbers import EQUATION_NUMBER
from docgram.pipeline.scans.page_ink import PageInk
from docgram.pipeline.scans.rows import Item, Row, baseline_of
from docgram.pipeline.scans.scan import EITHER, MATHS, TEXT, Scan
from docgram.read.pdf.fonts import Font
from docgram.read.pdf.glyph_table import INVISIBLE
from docgram.read.pdf.glyphs import CURVE, STROKE, Glyphs
from docgram.read.pdf.lines import TextLines
from docgram.read.pdf.right_to_left import has_right_to_left, is_mostly_right_to_left
from docgram.tasks.math.ink.components import INKED, Piece
from docgram_ext.read.page_shapes import find_figures

FONTS = [Font(""), Font("", 700, bold=True), Font("", italic=True, maths=True)]
PLAIN, BOLD, FORMULA = range(3)
WORD_SPACE = 0.13  # font sizes, between a formula and its neighbour
SAME_SIZE = 0.09  # of log size: lines that differ less are taken to have one
FEWEST_LETTERS = 8  # that show a small font
HEAVIER = 1.22  # than the usual stroke: bold


def text_lines(
    rows: Sequence[Row], ink: PageInk, rules: Floats, pictures: Floats, size: tuple[int, ...], scan: Scan
) -> TextLines:
    """`size` is the page's, in pixels. The glyphs get `scan`, filled in."""
    sizes, scale = _font_sizes(rows, ink), scan.pixels_a_point
    weights = [_stroke(row, ink) / own**0.7 for row, own in zip(rows, sizes, strict=True)]
    usual = _weighted_median(np.array(weights), [_letters(row) for row in rows])
    table: list[tuple[float, ...]] = []
    texts, starts, pieces = [], [0], dict[int, list[Piece]]()
    for row, em, weight in zip(rows, sizes, weights, strict=True):
        level, before = baseline_of(ink, row.items), None
        for item in _in_reading_order(row.items):
            gap = max(item.rect[0] - before.rect[2], before.rect[0] - item.rect[2]) / em if before else 0
            is_spaced = bool(before and (gap > WORD_SPACE or not (item.is_formula or before.is_formula)))
            is_spaced &= not (before and before.is_formula and item.text in ".,;")
            font = FORMULA if item.is_formula else BOLD if weight > HEAVIER * usual > 0 else PLAIN
            odds = MATHS if item.is_formula else EITHER if EQUATION_NUMBER.fullmatch(item.text) else TEXT
            if item.is_formula:
                pieces |= {len(table) + at: [ink.pieces[piece]] for at, piece in enumerate(item.pieces)}
            elif odds == EITHER:
                pieces[len(table)] = [ink.pieces[piece] for piece in item.pieces]
            table += [
                (
                    *rect,
                    level,
                    em,
                    item.angle,
                    font,
                    odds,
                    item.confidence,
                    gap * (not at),
                    is_spaced and not at,
                )
                for at, rect in enumerate(_glyph_rects(item, ink, level + 0.3 * em))
            ]
            texts.append(" " * is_spaced + item.text)
            before = item
        starts.append(len(table))
    columns = np.array(table, np.float32).reshape(-1, 12)
    lengths, (angles, fonts, odds_, confidences, gaps, spaced) = (
        columns[:, :6] / np.float32(scale),
        columns[:, 6:].T,
    )
    string, order = "".join(texts), np.arange(len(table))
    offsets = order + np.cumsum(spaced, dtype=int)
    codes = np.array([*map(ord, string)], np.int32)[offsets]
    glyphs = _glyphs(lengths, angles, codes, fonts, rules / scale, pictures / scale, np.array(size) / scale)
    glyphs.scan = replace(scan, odds=odds_.copy(), confidences=confidences.copy(), pieces=pieces)
    limits = np.array(starts)
    glyphs.orders = np.repeat(np.arange(len(rows), dtype=np.int32), np.diff(limits))
    figures = find_figures(glyphs, run_hulls(glyphs.boxes, limits[:-1]), np.diff(limits))
    return TextLines(
        glyphs,
        order,
        limits,
        angles[limits[:-1]].astype(int),
        codes,
        gaps.copy(),
        spaced > 0,
        string,
        offsets,
        figures,
    )


def _glyphs(
    lengths: Array, angles: Array, codes: Array, fonts: Array, rules: Array, pictures: Array, size: Array
) -> Glyphs:
    boxes, zeros = lengths[:, :4].copy(), np.zeros(len(codes), np.int32)
    origins = np.where(angles[:, None] == 0, lengths[:, [0, 4]], (boxes[:, :2] + boxes[:, 2:]) / 2)
    rules, pictures = rules.astype(np.float32), pictures.astype(np.float32)
    kinds = np.repeat(np.array([[STROKE, 0], [CURVE, 0]], np.int32), [len(rules), len(pictures)], axis=0)
    return Glyphs(
        width=float(size[0]), height=float(size[1]), boxes=boxes, loose_boxes=boxes, origins=origins,
        sizes=lengths[:, 5].copy(), angles=angles.copy(), advances=boxes[:, 2] - boxes[:, 0], codes=codes,
        font_indexes=fonts.astype(np.int32), flags=zeros + INVISIBLE, orders=zeros, colours=zeros,
        content_ids=zeros - 1, fonts=FONTS, rules=rules, rule_orders=np.zeros(len(rules), np.int32),
        rule_colours=np.zeros(len(rules), np.int32), drawings=pictures[:0], images=pictures,
        parts=np.vstack([rules, pictures]), part_looks=kinds,
    )  # fmt: skip


def _in_reading_order(items: list[Item]) -> list[Item]:
    text = " ".join([item.text for item in items])
    runs_leftward = has_right_to_left(np.array([*map(ord, text)])) and is_mostly_right_to_left(text)
    return items[::-1] if runs_leftward else items


def _glyph_rects(item: Item, ink: PageInk, lowest: float) -> list[tuple[float, ...]]:
    """The characters of a word share its width evenly."""
    if item.is_formula:
        return [ink.pieces[at].rect for at in item.pieces]
    left, top, right, bottom = item.rect
    if item.angle:
        return [item.rect] * len(item.text)
    step, bottom = (right - left) / len(item.text), max(min(bottom, lowest), top + 1)
    return [(left + at * step, top, left + (at + 1) * step, bottom) for at in range(len(item.text))]


def _text_pieces(row: Row) -> list[int]:
    return [at for item in row.items if not item.is_formula for at in item.pieces]


def _letters(row: Row) -> int:
    return len(_text_pieces(row))


def _weighted_median(values: Floats, weights: Sequence[int]) -> float:
    order = np.argsort(values)
    sums = np.cumsum(np.array(weights)[order])
    return float(values[order[sums.searchsorted(sums[-1] / 2)]]) if len(values) else 0.0


def _stroke(row: Row, ink: PageInk) -> float:
    """The mean width of the strokes of its letters, in pixels; 0 for a row with too few."""
    pieces = _text_pieces(row)
    patches = [ink.pieces[at].patch for at in pieces[:: 1 + len(pieces) // 12]]
    runs = sum(np.count_nonzero((patch[:, 1:] >= INKED) & (patch[:, :-1] < INKED)) for patch in patches)
    return sum(int(patch.sum()) for patch in patches) / 255 / runs if runs and len(pieces) > 3 else 0.0


def _font_sizes(rows: Sequence[Row], ink: PageInk) -> list[float]:
    """From how high the taller letters reach. Sizes that differ only as measurements do become one."""
    letters, reaches = [_letters(row) for row in rows], []
    for row, count in zip(rows, letters, strict=True):
        tops = sorted(ink.pieces[at].rect[1] for at in _text_pieces(row))
        is_known = count and not row.items[0].angle
        reaches.append(max(baseline_of(ink, row.items) - tops[count // 8], 1) if is_known else np.nan)
    known = np.flatnonzero(~np.isnan(reaches))
    usual = _weighted_median(np.array(reaches)[known], [letters[at] for at in known.tolist()]) or 1
    logs = np.nan_to_num(np.log(np.array(reaches) / usual))
    logs[(np.array(letters) < FEWEST_LETTERS) & (logs < 2 * SAME_SIZE)] = 0
    # A line without tall letters seems small; the scorer knows better.
    seen = np.array([np.median(ink.sizes[own]) if (own := _text_pieces(row)) else 1 for row in rows])
    logs = np.where(
        logs < 0, np.minimum(np.maximum(logs, np.log(seen / ink.font_size) - SAME_SIZE / 2), 0), logs
    )
    free, centre = np.ones(len(rows), bool), 0.0
    while True:
        alike = free & (np.abs(logs - centre) <= SAME_SIZE)
        logs[alike], free = centre, free & ~alike
        if not free.any():
            sizes: list[float] = (ink.font_size * np.exp(logs)).tolist()
            return sizes
        centre = _weighted_median(logs[free], [count + 1 for count in np.array(letters)[free].tolist()])
