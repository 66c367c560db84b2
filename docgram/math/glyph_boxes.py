"""PDF glyphs and rules as boxes, the form in which truth stores them and the recogniser reads them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from docgram.math.labels import GLYPH, RULE
from docgram.page import Box

if TYPE_CHECKING:
    from docgram.arrays import Ints
    from docgram.pdf.glyphs import Glyphs

_UNMAPPED = 1  # as in docgram.pdf.glyphs, whose import would load PDFium


def glyph_boxes(glyphs: Glyphs, indexes: Sequence[int] | Ints, prefix: str = "") -> list[Box]:
    """A box for each index. A glyph without a printable character has its `code` as an attribute."""
    boxes = []
    fonts = glyphs.fonts
    for index, rect, (x, y), size, code, font_index, flags in zip(
        indexes,
        glyphs.boxes[indexes].tolist(),
        glyphs.origins[indexes].tolist(),
        glyphs.sizes[indexes].tolist(),
        glyphs.codes[indexes].tolist(),
        glyphs.font_indexes[indexes].tolist(),
        glyphs.flags[indexes].tolist(),
        strict=True,
    ):
        font = fonts[font_index]
        is_raw = flags & _UNMAPPED or code <= 0x20 or 0x7F <= code < 0xA0 or 0xD800 <= code < 0xF900
        is_raw = is_raw or 0xFFFD <= code <= 0xFFFF or code > 0x10FFFF
        text, attributes = ("", {"code": f"#{code:x}"}) if is_raw else (chr(code), {})
        baseline = (x, y, rect[2], y)
        boxes.append(
            Box(f"{prefix}g{index}", tuple(rect), text, GLYPH, (), baseline, font.name, size,
                font.bold, font.italic, (), attributes)
        )  # fmt: skip
    return boxes


def rule_boxes(glyphs: Glyphs, indexes: Sequence[int] | Ints, prefix: str = "") -> list[Box]:
    return [Box(f"{prefix}r{index}", tuple(glyphs.rules[index].tolist()), "", RULE) for index in indexes]
