"""Which true symbol each piece of ink belongs to, and what that symbol is like."""

from __future__ import annotations

from dataclasses import dataclass
from typing import cast

import numpy as np

from docgram.arrays import Array, Floats, run_hulls
from docgram.model.formula.labels import RULE
from docgram.model.page import Box
from docgram.model.tree import Node
from docgram.tasks.math.ink.components import INKED, Darkness, Piece
from docgram.tasks.math.parsing.candidates import AXIS_HEIGHT, is_centred
from docgram.tasks.math.truth import symbols_of

SLACK = 1.0  # pixels of the image, around a true box
FAINTEST = 40


@dataclass(frozen=True, slots=True)
class InkTruth:
    """All lengths are in the pixels of a `Darkness`."""

    symbols: list[Node]
    axes: Floats
    sizes: Floats
    size: float  # of the formula
    rects: Floats  # of all boxes
    owners: Array  # the symbol of each box
    slack: float
    hulls: list[list[float]]  # of each symbol
    printed: Array  # which pixels were ink before any wear

    @staticmethod
    def of(root: Node, darkness: Darkness) -> InkTruth:
        """`darkness` is without wear."""
        symbols = symbols_of(root)
        size, rows = main_size(root), []
        for symbol in symbols:
            boxes = cast(list[Box], symbol.children)
            own = max(box.size for box in boxes) or size
            top, bottom = min(box.rect[1] for box in boxes), max(box.rect[3] for box in boxes)
            baseline = max((box.baseline[1] for box in boxes if box.baseline), default=-np.inf)
            hangs = is_centred(symbol.type) or bottom - baseline > 0.55 * own
            rows.append(((top + bottom) / 2 if hangs else baseline - AXIS_HEIGHT * own, own))
        axes, sizes = np.array(rows).T
        rects = darkness.from_image(np.array([box.rect for box in root.boxes()]))
        owners = np.repeat(np.arange(len(symbols)), [len(symbol.children) for symbol in symbols])
        scale = darkness.scale
        slack = max(SLACK * scale, 1)
        starts = owners.searchsorted(np.arange(len(symbols)))
        hulls = run_hulls(rects, starts)
        axes = (axes - darkness.top) * scale
        printed = darkness.pixels >= FAINTEST
        return InkTruth(
            symbols, axes, sizes * scale, size * scale, rects, owners, slack, hulls.tolist(), printed
        )

    def shares(self, piece: Piece) -> dict[int, Array]:
        """The symbols whose ink the piece has, each with a mask of the patch; none for a speck."""
        height, width = piece.patch.shape
        inked = (piece.patch >= INKED) & self.printed[piece.top :, piece.left :][:height, :width]
        if not inked.any():
            return {}
        left, top, right, bottom = piece.rect
        rects, slack = self.rects, self.slack
        near = np.flatnonzero(
            (rects[:, 0] < right + slack) & (rects[:, 2] > left - slack)
            & (rects[:, 1] < bottom + slack) & (rects[:, 3] > top - slack)
        )  # fmt: skip
        if len(near) <= 1:
            return {int(self.owners[at]): piece.patch > 0 for at in near}
        xs = piece.left + 0.5 + np.arange(piece.patch.shape[1])
        ys = piece.top + 0.5 + np.arange(piece.patch.shape[0])
        own = rects[near]
        across = np.maximum(own[:, :1] - xs, xs - own[:, 2:3])
        down = np.maximum(own[:, 1:2] - ys, ys - own[:, 3:])
        outside = np.maximum(across[:, None, :], down[:, :, None])  # negative within a box
        owners = self.owners[near]
        areas = (own[:, 2:] - own[:, :2]).prod(axis=1)
        for owner in dict.fromkeys(owners[np.argsort(areas)].tolist()):
            if (outside[owners == owner].min(axis=0)[inked] <= slack).all():
                return {owner: piece.patch > 0}
        # Where boxes overlap, a pixel goes to the one that it lies deepest in, for the box's size.
        depths = np.where(outside < 0, outside / np.sqrt(areas + 1)[:, None, None], outside)
        nearest = owners[depths.argmin(axis=0)]
        counts = np.bincount(nearest[inked])
        return {owner: nearest == owner for owner in np.flatnonzero(counts >= min(4, counts.max())).tolist()}


def main_size(root: Node) -> float:
    """The font size of a formula's main level; its height if its boxes state none."""
    boxes = [box for box in root.boxes() if box.label != RULE]
    stated = [box.size for box in boxes if box.rect[3] - box.rect[1] < 1.15 * box.size]
    return max(stated or [box.size or box.rect[3] - box.rect[1] for box in root.boxes()])
