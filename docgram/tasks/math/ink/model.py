"""The part of a math model that reads images."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from docgram.arrays import Array
from docgram.engine.learning.costs import CostModel
from docgram.engine.learning.model_file import ModelFile
from docgram.errors import DocgramError
from docgram.model.formula.symbols import UNREADABLE
from docgram.model.page import Box
from docgram.model.tree import Tree
from docgram.tasks.math.ink.candidates import InkReading, measured_ink
from docgram.tasks.math.ink.components import SIZES, Darkness, Ink
from docgram.tasks.math.ink.symbol_scorer import NO_SYMBOLS, SymbolScorer
from docgram.tasks.math.parsing.ranking import best_trees
from docgram.tasks.math.parsing.scheme import APPEARANCE, GEOMETRY, Scheme

if TYPE_CHECKING:
    from docgram.tasks.math.model import Draw

MOST_INK = 0.45  # of a window that is large against its strokes' usual width
_COSTS = "ink/costs/"


def read_ink(grey: Array, scorer: SymbolScorer) -> InkReading | None:
    """None for a blank image."""
    if (darkness := Darkness.of(grey)) is None:
        return None
    pixels = darkness.pixels
    if min(pixels.shape) > 100 and np.mean((pixels > 25) & (pixels < 200)) > MOST_INK / 2:
        raise DocgramError("it is shaded like a photograph; give an image of one formula on a plain ground")
    ink, size = measured_ink(darkness, scorer)
    return InkReading(ink, size, scorer) if ink.pieces else None


@dataclass(frozen=True, slots=True)
class InkModel:
    scheme: Scheme
    scorer: SymbolScorer
    costs: CostModel

    def trees(self, grey: Array, k: int = 1) -> list[Tree]:
        reading = read_ink(grey, self.scorer)
        return best_trees(self.scheme, self.costs, reading.candidates, k) if reading else []

    def name_glyph(self, box: Box, draw: Draw) -> tuple[str, float]:
        """A PDF glyph's name from its ink. Ink that reaches in from its neighbours is left out."""
        left, top, right, bottom = box.rect
        size, margin = SIZES[1], 0.6 * box.size
        if not (0 < right - left < 6 * box.size and 0 < bottom - top < 6 * box.size):
            return UNREADABLE, 0.0
        scale = size / box.size
        ink = Ink(Darkness(255 - draw((left - margin, top - margin, right + margin, bottom + margin), scale)))
        own = np.array([0, 0, right - left, bottom - top]) * scale + margin * scale
        rects = ink.rects()
        group = tuple(
            np.flatnonzero((rects[:, :2] > own[:2] - 3).all(1) & (rects[:, 2:] < own[2:] + 3).all(1)).tolist()
        )
        if not group:
            return UNREADABLE, 0.0
        chances = self.scorer.score(ink, [group], size).chances[0, NO_SYMBOLS:]
        best = int(chances.argmax())
        return (
            (self.scorer.names[best], 0.9 * float(chances[best]))
            if chances[best] > 0.2
            else (UNREADABLE, 0.0)
        )

    def as_stored(self) -> tuple[dict[str, Any], dict[str, Array]]:
        settings = {
            "symbols": self.scorer.names,
            "learned": self.scorer.learned,
            "rectangles": self.costs.heads[0].site == APPEARANCE,
        }
        costs = {_COSTS + name: array for name, array in self.costs.as_arrays().items()}
        return settings, self.scorer.as_arrays() | costs

    @staticmethod
    def from_file(file: ModelFile, scheme: Scheme) -> InkModel:
        settings = file.settings["ink"]
        scorer = SymbolScorer.from_arrays(
            file.arrays, [*map(str, settings["symbols"])], int(settings["learned"])
        )
        own = {
            name.removeprefix(_COSTS): array for name, array in file.arrays.items() if name.startswith(_COSTS)
        }
        heads = scheme.heads(APPEARANCE if settings["rectangles"] else GEOMETRY)
        return InkModel(scheme, scorer, CostModel.from_arrays(scheme.parser, heads, own))
