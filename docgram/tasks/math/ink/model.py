"""The part of a math model that reads images."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from docgram.arrays import Array
from docgram.engine.learning.costs import CostModel
from docgram.errors import DocgramError
from docgram.imaging.paper import LEAST_CONTRAST, sample_of
from docgram.imaging.skew import skew_of, turned_upright
from docgram.model.formula.symbols import UNREADABLE
from docgram.model.frames import Frame, move_tree
from docgram.model.page import Box, Points
from docgram.model.tree import Node, Tree
from docgram.tasks.math.ink.candidates import InkReading, measured_ink
from docgram.tasks.math.ink.components import SIZES, Darkness, Ink, is_plain
from docgram.tasks.math.ink.symbol_scorer import NO_SYMBOLS, SymbolScorer
from docgram.tasks.math.parsing.ranking import best_trees
from docgram.tasks.math.parsing.scheme import APPEARANCE, GEOMETRY, Scheme

if TYPE_CHECKING:
    from docgram.tasks.math.model import Draw

MOST_HALF_TONES = 0.28  # of an image
MOST_SKEW = 5  # degrees
SURER = 2  # times the confidence, for a second opinion to win
_COSTS, _WORN = "ink/costs/", "worn/"


def levelled_darkness(grey: Array) -> tuple[Darkness, Frame] | None:
    """None for a blank image. The frame is that of the darkness, before it was turned."""
    if min(grey.shape) > 100 and _is_photograph(grey):
        raise DocgramError("it is shaded like a photograph; give an image of one formula on a plain ground")
    if (darkness := Darkness.of(grey)) is None:
        return None
    frame = Frame(skew_of(darkness.pixels, MOST_SKEW), *darkness.pixels.shape[::-1])
    return replace(
        darkness, pixels=turned_upright(darkness.pixels, frame)
    ) if frame.angle else darkness, frame


def _is_rendering(grey: Array, darkness: Darkness) -> bool:
    """Its paper has one shade, and its strokes have smooth edges."""
    return is_plain(sample_of(grey)) and bool(((darkness.pixels > 0) & (darkness.pixels < 200)).any())


def _is_photograph(grey: Array) -> bool:
    """Much of it lies well between its paper and its ink. Shade on paper stays nearer to the paper."""
    sample = sample_of(grey)
    away = np.abs(sample - np.median(sample))
    contrast = max(away.max(), LEAST_CONTRAST)
    return bool(np.mean((away > 0.25 * contrast) & (away < 0.8 * contrast)) > MOST_HALF_TONES)


@dataclass(frozen=True, slots=True)
class InkModel:
    scheme: Scheme
    scorer: SymbolScorer
    costs: CostModel
    worn: InkModel | None = None  # the same, trained further on wear: that costs a little on clean renderings

    def trees(self, grey: Array, k: int = 1) -> list[Tree]:
        """None for a blank image."""
        if (levelled := levelled_darkness(grey)) is None:
            return []
        darkness, frame = levelled
        trees = self._by_the_right_reader(darkness, k, not frame.angle and _is_rendering(grey, darkness))

        def in_image(points: Points) -> Points:
            corner = np.array([darkness.left, darkness.top] * (len(points) // 2))
            turned_back = frame.to_input(((points - corner) * darkness.scale).tolist())
            moved: Points = (np.array(turned_back) / darkness.scale + corner).round(2).tolist()
            return moved

        seen: set[Box | Node] = set()
        for tree in trees if frame.angle else ():
            move_tree(tree.root, in_image, seen)
        return trees

    def _by_the_right_reader(self, darkness: Darkness, k: int, looks_clean: bool) -> list[Tree]:
        """A scan may have been whitened, so a doubtful reading of a clean image gets a second opinion."""
        if not (self.worn and looks_clean):
            return (self.worn or self).read(darkness, k)
        trees = self.read(darkness, k)
        if trees and (confidence := trees[0].root.confidence or 0) < 1 / SURER:
            others = self.worn.read(darkness, k)
            return others if others and (others[0].root.confidence or 0) >= SURER * confidence else trees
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
        settings: dict[str, Any] = {
            "symbols": self.scorer.names,
            "learned": self.scorer.learned,
            "rectangles": self.costs.heads[0].site == APPEARANCE,
        }
        costs = {_COSTS + name: array for name, array in self.costs.as_arrays().items()}
        arrays = self.scorer.as_arrays() | costs
        if self.worn:
            settings["worn"], worn = self.worn.as_stored()
            arrays |= {_WORN + name: array for name, array in worn.items()}
        return settings, arrays

    @staticmethod
    def from_stored(settings: Mapping[str, Any], arrays: Mapping[str, Array], scheme: Scheme) -> InkModel:
        def under(prefix: str) -> dict[str, Array]:
            return {name.removeprefix(prefix): arrays[name] for name in arrays if name.startswith(prefix)}

        scorer = SymbolScorer.from_arrays(arrays, [*map(str, settings["symbols"])], int(settings["learned"]))
        heads = scheme.heads(APPEARANCE if settings["rectangles"] else GEOMETRY)
        worn = InkModel.from_stored(settings["worn"], under(_WORN), scheme) if "worn" in settings else None
        return InkModel(scheme, scorer, CostModel.from_arrays(scheme.parser, heads, under(_COSTS)), worn)
