"""What stays of a scan once its page has lines: its formulas' ink, and the way back to the input's frame."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from docgram.arrays import Floats, Ints
from docgram.errors import DocgramError
from docgram.formats.words import OCR_CONFIDENCE
from docgram.model.formula.labels import FORMULA, INK, ROLES, ROW, SYMBOL
from docgram.model.formula.symbols import UNREADABLE, describe
from docgram.model.frames import Frame, to_input_frame
from docgram.model.page import Box, Page, hull
from docgram.model.tree import Node
from docgram.read.pdf.lines import TextLines
from docgram.tasks.math.ink.components import MARGIN, Darkness, Piece

if TYPE_CHECKING:
    from docgram.tasks.math.model import MathModel

MATHS, EITHER, TEXT = 8.0, 0.0, -8.0  # the odds of a glyph; an equation number may stand in a display


@dataclass(frozen=True, slots=True)
class Scan:
    """The arrays have a row for each glyph: a character of the OCR, or a piece of a formula."""

    odds: Floats
    confidences: Floats  # of its word; negative where none is stated
    pieces: dict[int, list[Piece]]  # of the glyphs that may be read as a formula
    pixels_a_point: float = 1
    font_size: float = 1  # in pixels
    frame: Frame | None = None  # of the input, in its own units
    unit: float = 1  # of those, in a point

    def read_formulas(self, math: MathModel, formulas: Sequence[Ints], prefix: str) -> list[Node]:
        """A tree for the glyphs of each formula."""
        pieces = (
            [piece for glyph in own.tolist() for piece in self.pieces.get(glyph, ())] for own in formulas
        )
        return [self._read(math, own, f"{prefix}f{at}") for at, own in enumerate(pieces, 1)]

    def _read(self, math: MathModel, pieces: list[Piece], prefix: str) -> Node:
        left, top, right, bottom = rect = hull(piece.rect for piece in pieces)
        left, top, scale = int(left) - MARGIN, int(top) - MARGIN, self.pixels_a_point
        pixels = np.zeros((int(bottom) - top + MARGIN, int(right) - left + MARGIN), np.uint8)
        for piece in pieces:
            window = pixels[piece.top - top :, piece.left - left :][
                : len(piece.patch), : piece.patch.shape[1]
            ]
            np.maximum(window, piece.patch, out=window)
        reader = math.ink.worn or math.ink
        try:
            root = reader.read(Darkness(pixels, left / scale, top / scale, scale), size=self.font_size)[
                0
            ].root
        except (DocgramError, IndexError):  # too many pieces, or none
            left, top, right, bottom = (side / scale for side in rect)
            symbol = Node(SYMBOL, [Box("i1", (left, top, right, bottom), label=INK)], UNREADABLE, 0.0)
            root = Node(FORMULA, [Node(ROW, [symbol])], confidence=0.0, attributes={"latex": UNREADABLE})
        for symbol in (node for node in root.nodes() if node.label in ROLES):
            for at, box in enumerate(symbol.boxes()):
                box.id, box.text = prefix + box.id, "" if at else describe(symbol.type).character
        return root

    def finish(self, page: Page) -> None:
        """Gives the lines their words, and everything the coordinates of the input."""
        if self.frame is None:
            return
        lines: TextLines | None = page.origin
        for box in (box for box in page.boxes if not box.content) if lines else ():
            assert lines
            start, end = lines.starts[box.origin : box.origin + 2].tolist()
            cuts = [start, *(start + 1 + np.flatnonzero(lines.spaced[start + 1 : end])).tolist(), end]
            box.parts = words = [
                Box(f"{box.id}w{at}", lines.rect(*span), lines.text(*span), "Word")
                for at, span in enumerate(pairwise(cuts), 1)
            ]
            for word, confidence in zip(words, self.confidences[cuts[:-1]].tolist(), strict=True):
                word.attributes = {OCR_CONFIDENCE: f"{confidence:.2f}"} if confidence >= 0 else {}
        to_input_frame(page, self.frame, self.unit)
