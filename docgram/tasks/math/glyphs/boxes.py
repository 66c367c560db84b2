"""The glyphs and rules of formulas: as arrays to read them, and as boxes for their trees."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from docgram.model.formula.labels import GLYPH, RULE
from docgram.model.page import Box
from docgram.tasks.math.glyphs.table import RAW, code_of
from docgram_ext.tasks.formula_boxes import measure_sources
from docgram_ext.tasks.formula_links import claim_rules

if TYPE_CHECKING:
    from docgram.arrays import Bools, Floats, Ints
    from docgram.read.pdf.glyphs import Glyphs

_MOST_UPRIGHT = 2000


class FormulaBoxes(NamedTuple):
    """The boxes of several formulas. A rule has size 0 and font -1."""

    rects: Floats
    origins: Floats
    sizes: Floats
    codes: Ints
    fonts: Ints  # indexes of `looks`
    texts: list[str]
    formulas: Ints  # it never falls
    looks: Sequence[Hashable]  # all that tells what a glyph is, beside its code and its measurements
    box: Callable[[int], Box]  # those of a PDF are made only when they are asked for

    @staticmethod
    def of(formulas: Sequence[Sequence[Box]]) -> FormulaBoxes:
        boxes = [box for formula in formulas for box in formula]
        looks: dict[Hashable, int] = {}
        fonts = [
            -1 if b.label == RULE else looks.setdefault((b.font, b.bold, b.italic, b.text), len(looks))
            for b in boxes
        ]
        return FormulaBoxes(
            np.array([box.rect for box in boxes], np.float32).reshape(-1, 4),
            np.array([box.baseline[:2] or (0, 0) for box in boxes], np.float32).reshape(-1, 2),
            np.array([box.size for box in boxes], np.float32),
            np.array([code_of(box) for box in boxes], np.int32),
            np.array(fonts, np.int32),
            [box.text for box in boxes],
            _owners(formulas),
            [*looks],
            boxes.__getitem__,
        )

    @staticmethod
    def on_page(glyphs: Glyphs, formulas: Sequence[Ints], prefix: str) -> FormulaBoxes:
        """The glyphs of each formula, and after them its bars, overlines and underlines."""
        sources, owners = np.concatenate(formulas, dtype=np.intp), _owners(formulas)
        if len(glyphs.rules):
            rules = np.ascontiguousarray(glyphs.rules, np.float32)
            claims = claim_rules(rules, glyphs.boxes.take(sources, axis=0), glyphs.sizes[sources], owners)
            if len(claimed := (claims >= 0).nonzero()[0]):
                claimed = claimed[~_are_frames(rules[claimed], rules)]
                owners = np.concatenate([owners, claims[claimed]])
                order = owners.argsort(kind="stable")
                sources, owners = np.concatenate([sources, ~claimed])[order], owners[order]
        return _measured(glyphs, sources, owners, prefix)

    def boxes(self) -> list[Box]:
        return [*map(self.box, range(len(self.texts)))]


def _owners(formulas: Sequence[Sequence[Box] | Ints]) -> Ints:
    return np.arange(len(formulas), dtype=np.int32).repeat([*map(len, formulas)])


def _measured(glyphs: Glyphs, sources: Ints, owners: Ints, prefix: str) -> FormulaBoxes:
    rects, origins, sizes, codes, fonts, texts = measure_sources(glyphs, sources)

    def box(at: int) -> Box:
        """A glyph without a printable character has its `code` as an attribute."""
        source, rect, text = sources.item(at), tuple(rects[at].tolist()), texts[at]
        if source < 0:
            return Box(f"{prefix}r{~source}", rect, "", RULE)
        (x, y), font = origins[at].tolist(), glyphs.fonts[fonts.item(at)]
        code = {} if text else {"code": f"#{codes.item(at) - RAW:x}"}
        look = font.name, sizes.item(at), font.bold, font.italic
        return Box(f"{prefix}g{source}", rect, text, GLYPH, (), (x, y, rect[2], y), *look, attributes=code)

    looks = [(font.name, font.bold, font.italic) for font in glyphs.fonts]
    return FormulaBoxes(rects, origins, sizes, codes, fonts, texts, owners, looks, box)


def page_boxes(glyphs: Glyphs, indexes: Ints) -> list[Box]:
    """A box for each of these glyphs, and then for every rule of the page."""
    sources = np.concatenate([indexes, ~np.arange(len(glyphs.rules))], dtype=np.intp)
    return _measured(glyphs, sources, np.zeros(len(sources), np.int32), "").boxes()


def _are_frames(some: Floats, rules: Floats) -> Bools:
    """A rule that meets an upright one belongs to a frame or a table."""
    upright = rules[rules[:, 3] - rules[:, 1] > rules[:, 2] - rules[:, 0]][:_MOST_UPRIGHT]
    if not len(upright):
        return np.zeros(len(some), bool)
    gaps = np.maximum(upright[None, :, :2] - some[:, None, 2:], some[:, None, :2] - upright[None, :, 2:])
    meets: Bools = (gaps.max(axis=2) < 0.3).any(axis=1)
    return meets
