"""The part of a math model that reads images."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from docgram.arrays import Array
from docgram.engine.learning.costs import CostModel
from docgram.engine.learning.model_file import ModelFile
from docgram.errors import DocgramError
from docgram.imaging.paper import sample_of
from docgram.imaging.skew import skew_of, turned_upright
from docgram.model.formula.symbols import UNREADABLE
from docgram.model.frames import Frame, move_tree
from docgram.model.page import Box, Points
from docgram.model.tree import Node, Tree
from docgram.tasks.math.ink.candidates import InkReading, measured_ink
from docgram.tasks.math.ink.components import SIZES, Darkness, Ink
from docgram.tasks.math.ink.symbol_scorer import NO_SYMBOLS, SymbolScorer
from docgram.tasks.math.parsing.ranking import best_trees
from docgram.tasks.math.parsing.scheme import APPEARANCE, GEOMETRY, Scheme

if TYPE_CHECKING:
    from docgram.tasks.math.model import Draw

MOST_INK = 0.45  # of a window that is large against its strokes' usual width
MOST_SHADING = 110  # of 255, across a sheet of paper
MOST_SKEW = 5  # degrees
_COSTS = "ink/costs/"


def levelled_darkness(grey: Array) -> tuple[Darkness, Frame] | None:
    """None for a blank image. The frame is that of the darkness, before it was turned."""
    darkness = Darkness.of(grey)
    if min(grey.shape) > 100 and _is_photograph(grey, darkness):
        raise DocgramError("it is shaded like a photograph; give an image of one formula on a plain ground")
    if darkness is None:
        return None
    frame = Frame(skew_of(darkness.pixels, MOST_SKEW), *darkness.pixels.shape[::-1])
    return replace(
        darkness, pixels=turned_upright(darkness.pixels, frame)
    ) if frame.angle else darkness, frame


def _is_photograph(grey: Array, darkness: Darkness | None) -> bool:
    if darkness is None:  # evening out has left nothing
        return bool(np.ptp(np.percentile(sample_of(grey), [2, 98])) > MOST_SHADING)
    pixels = darkness.pixels
    return min(pixels.shape) > 100 and bool(np.mean((pixels > 25) & (pixels < 200)) > MOST_INK / 2)


@dataclass(frozen=True, slots=True)
class InkModel:
    scheme: Scheme
    scorer: SymbolScorer
    costs: CostModel

    def trees(self, grey: Array, k: int = 1) -> list[Tree]:
        """None for a blank image."""
        if (levelled := levelled_darkness(grey)) is None:
            return []
        darkness, frame = levelled
        trees = self.read(darkness, k)

        def in_image(points: Points) -> Points:
            corner = np.array([darkness.left, darkness.top] * (len(points) // 2))
            turned_back = frame.to_input(((points - corner) * darkness.scale).tolist())
            moved: Points = (np.array(turned_back) / darkness.scale + corner).round(2).tolist()
            return moved

        seen: set[Box | Node] = set()
        for tree in trees if frame.angle else ():
            move_tree(tree.root, in_image, seen)
        return trees

    def read(self, darkness: Darkness, k: int = 1, size: float = 0) -> list[Tree]:
        """Level ink. `size` is its font's in pixels, where the text around it tells."""
        ink, size = measured_ink(darkness, self.scorer, size)
        if not ink.pieces:
            return []
        reading = InkReading(ink, size, self.scorer)
        trees = best_trees(self.scheme, self.costs, reading.candidates, k)
        for root in {tree.root for tree in trees}:
            root.confidence = (root.confidence or 0) * reading.doubt
        return trees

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
