"""PDF glyphs and rules as boxes, the form in which truth stores them and the recogniser reads them."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, repeat
from typing import TYPE_CHECKING

import numpy as np

from docgram.model.formula.labels import GLYPH, RULE
from docgram.model.page import Box
from docgram_ext.tasks.formula_links import claim_rules

if TYPE_CHECKING:
    from docgram.arrays import Bools, Floats, Ints
    from docgram.read.pdf.glyphs import Glyphs

_UNMAPPED, _LIGATURE_TAIL = 1, 16  # as in docgram.pdf.glyphs, whose import would load PDFium
_FARTHEST = 1e6
_MOST_UPRIGHT = 2000
_PRINTABLE = np.array([0x21, 0x7F, 0xA0, 0xD800, 0xF900, 0xFFFD, 0x10000, 0x110000])  # from, up to


def glyph_boxes(glyphs: Glyphs, indexes: Ints, prefix: str = "") -> list[Box]:
    """A box for each index. A glyph without a printable character has its `code` as an attribute."""
    codes, flags = glyphs.codes[indexes], glyphs.flags[indexes]
    rects, origins, sizes = map(
        _bounded, (glyphs.boxes[indexes], glyphs.origins[indexes], glyphs.sizes[indexes])
    )
    for at in np.flatnonzero(flags[1:] & _LIGATURE_TAIL).tolist():  # its letters share one box
        rects[at, 2] = rects[at + 1, 0] = (rects[at, 0] + rects[at + 1, 2]) / 2
    is_raw = (flags & _UNMAPPED > 0) | (_PRINTABLE.searchsorted(codes, "right") % 2 == 0)
    fonts = [glyphs.fonts[at] for at in glyphs.font_indexes[indexes].tolist()]
    lefts, tops, rights, bottoms = rects.T.tolist()
    xs, ys = origins.T.tolist()
    boxes = list(
        map(
            Box,
            [f"{prefix}g{index}" for index in indexes.tolist()],
            zip(lefts, tops, rights, bottoms, strict=True),
            map(chr, np.where(is_raw, 0x20, codes).tolist()),
            repeat(GLYPH),
            repeat(()),
            zip(xs, ys, rights, ys, strict=True),
            [font.name for font in fonts],
            np.maximum(sizes, 0.01).tolist(),
            [font.bold for font in fonts],
            [font.italic for font in fonts],
        )
    )
    for at in np.flatnonzero(is_raw).tolist():
        boxes[at].text, boxes[at].attributes = "", {"code": f"#{codes[at]:x}"}
    return boxes


def _bounded(values: Floats) -> Floats:
    """A damaged PDF may give any number, or none."""
    bounded: Floats = np.fmin(np.fmax(values, -_FARTHEST), _FARTHEST)
    return bounded


def rule_box(glyphs: Glyphs, index: int, prefix: str = "") -> Box:
    return Box(f"{prefix}r{index}", tuple(glyphs.rules[index].tolist()), "", RULE)


def formula_boxes(glyphs: Glyphs, formulas: Sequence[Ints], prefix: str) -> list[list[Box]]:
    """The glyphs of each formula, and the bars, overlines and underlines among them."""
    indexes, counts = np.concatenate(formulas).astype(np.intp), [len(formula) for formula in formulas]
    boxes, ends = glyph_boxes(glyphs, indexes, prefix), list(accumulate(counts))
    found = [boxes[end - count : end] for count, end in zip(counts, ends, strict=True)]
    if len(glyphs.rules):
        owners = np.repeat(np.arange(len(formulas), dtype=np.int32), counts)
        rules = np.ascontiguousarray(glyphs.rules, np.float32)
        claims = claim_rules(rules, glyphs.boxes[indexes], glyphs.sizes[indexes], owners)
        claimed = np.flatnonzero(claims >= 0)
        for index in claimed[~_are_frames(rules[claimed], rules)].tolist():
            found[claims[index]].append(rule_box(glyphs, index, prefix))
    return found


def _are_frames(some: Floats, rules: Floats) -> Bools:
    """A rule that meets an upright one belongs to a frame or a table."""
    upright = rules[rules[:, 3] - rules[:, 1] > rules[:, 2] - rules[:, 0]][:_MOST_UPRIGHT]
    if not len(upright):
        return np.zeros(len(some), bool)
    gaps = np.maximum(upright[None, :, :2] - some[:, None, 2:], some[:, None, :2] - upright[None, :, 2:])
    meets: Bools = (gaps.max(axis=2) < 0.3).any(axis=1)
    return meets
