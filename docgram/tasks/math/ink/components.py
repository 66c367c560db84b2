"""The ink of an image: found whatever the colours and margins, at a handy scale, in connected pieces."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

import cv2
import numpy as np
from PIL import Image

from docgram.arrays import Array, Floats, Ints, run_hulls
from docgram.errors import DocgramError
from docgram.imaging.components import labelled
from docgram.imaging.paper import LEAST_CONTRAST, darkness_of, sample_of
from docgram.model.page import Rect
from docgram_ext.tasks.ink_images import InkImages

INKED = 60  # of 255: from here on a pixel belongs to a component
SURELY_INKED = 110  # a component has such a pixel
MOST_PIXELS = 3_000_000  # a larger formula is scaled down first
MOST_COMPONENTS = 800
SIZES = (27.0, 36.0, 60.0)  # font sizes in pixels: the least, the usual and the most that pieces are cut at
MARGIN = 3
PLAIN_PAPER = 0.45  # where less of an image has one shade, its paper needs evening out
Group = tuple[int, ...]  # of pieces


def is_plain(sample: Array) -> bool:
    return bool(np.bincount(sample.ravel()).max() >= PLAIN_PAPER * sample.size)


@dataclass(frozen=True, slots=True)
class Darkness:
    """How much ink each pixel has, from 0 to 255, in a window of an image."""

    pixels: Array
    left: float = 0
    top: float = 0
    scale: float = 1  # pixels here for each of the image

    @staticmethod
    def of(grey: Array) -> Darkness | None:
        """None for a blank image. The paper is whatever most of the image is."""
        sample = sample_of(grey)
        paper = int(np.median(sample))
        lows, highs = grey.min(axis=1), grey.max(axis=1)
        darkest, lightest = int(lows.min()), int(highs.max())
        is_dark = paper - darkest >= lightest - paper
        contrast = paper - darkest if is_dark else lightest - paper
        if contrast < LEAST_CONTRAST:
            return None
        if not is_plain(sample):
            grey = darkness_of(grey if is_dark else 255 - grey)
            paper, highs, is_dark, contrast = 0, grey.max(axis=1), False, 255
            if highs.max() < INKED:
                return None
        table = np.clip((paper - np.arange(256)) * (255 if is_dark else -255) / contrast, 0, 255).astype(
            np.uint8
        )
        rows = np.flatnonzero(table[lows if is_dark else highs] >= INKED)
        band = grey[max(rows[0] - 1, 0) : rows[-1] + 2]
        columns = np.flatnonzero(table[band.min(axis=0) if is_dark else band.max(axis=0)] >= INKED)
        window = np.pad(table[band[:, max(columns[0] - 1, 0) : columns[-1] + 2]], MARGIN)
        found = Darkness(window, max(columns[0] - 1, 0) - MARGIN, max(rows[0] - 1, 0) - MARGIN)
        return found.scaled(np.sqrt(MOST_PIXELS / window.size)) if window.size > MOST_PIXELS else found

    def scaled(self, factor: float) -> Darkness:
        height, width = self.pixels.shape
        size = max(round(width * factor), 1), max(round(height * factor), 1)
        padded = Image.fromarray(np.pad(self.pixels, (0, int(1 / factor) + 1)))
        kind = Image.Resampling.LANCZOS if factor > 1 else Image.Resampling.BOX
        pixels = np.asarray(padded.resize(size, kind, (0, 0, size[0] / factor, size[1] / factor)))
        return Darkness(pixels, self.left, self.top, float(self.scale * factor))

    def suited_to(self, size: float) -> Darkness:
        """Scaled so that a font of `size` pixels comes within SIZES; itself if it does already."""
        least, usual, most = SIZES
        factor = min(usual / size, 4, np.sqrt(MOST_PIXELS / self.pixels.size) if size < least else 1)
        return self if least <= size <= most else self.scaled(max(factor, 0.02))

    def in_image(self, rect: Sequence[float]) -> Rect:
        left, top, right, bottom = (round(float(side) / self.scale, 2) for side in rect)
        return (
            float(left + self.left),
            float(top + self.top),
            float(right + self.left),
            float(bottom + self.top),
        )

    def from_image(self, rects: Floats) -> Floats:
        moved: Floats = (rects - np.array([self.left, self.top] * 2)) * self.scale
        return moved


@dataclass(frozen=True, slots=True)
class Piece:
    """A connected component, or a part of one, with the faint fringe around it."""

    patch: Array
    left: int
    top: int
    rect: Rect  # of its inked pixels

    @staticmethod
    def of(patch: Array, left: int, top: int) -> Piece | None:
        """None if the patch has no inked pixel."""
        inked = patch >= INKED
        rows, columns = np.flatnonzero(inked.any(axis=1)).tolist(), np.flatnonzero(inked.any(axis=0)).tolist()
        if not rows:
            return None
        x, y = max(columns[0] - 1, 0), max(rows[0] - 1, 0)
        rect = left + columns[0], top + rows[0], left + columns[-1] + 1, top + rows[-1] + 1
        return Piece(patch[y : rows[-1] + 2, x : columns[-1] + 2], left + x, top + y, rect)


class Ink:
    """The pieces of one formula. More may be added, as parts or as unions of those there are."""

    def __init__(self, darkness: Darkness, pieces: Sequence[Piece] | None = None):
        """Its components, unless `pieces` are given."""
        self.darkness = darkness
        self.pieces: list[Piece] = []
        self.images = InkImages()
        pixels = darkness.pixels
        self._whole, self._step = InkImages(), 2 if pixels.size > MOST_PIXELS else 1  # a page needs no more
        coarse = cv2.resize(pixels, None, fx=0.5, fy=0.5) if self._step > 1 else pixels
        self._whole.add(coarse, 0, 0)
        found = components(pixels, 4 * MOST_COMPONENTS) if pieces is None else pieces
        if pieces is None and len(found) > MOST_COMPONENTS:
            raise DocgramError(
                f"it has over {MOST_COMPONENTS} pieces of ink, as a page or a photograph does; "
                "crop the image to one formula"
            )
        for piece in found:
            self.add(piece)
        inked = pixels >= INKED
        edges = np.count_nonzero(inked[1:] != inked[:-1]) + np.count_nonzero(inked[:, 1:] != inked[:, :-1])
        self.stroke = float(2 * cv2.sumElems(pixels)[0] / 255 / max(int(edges), 1))  # its mean width

    def add(self, piece: Piece) -> int:
        self.pieces.append(piece)
        return self.images.add(piece.patch, piece.left, piece.top)

    def around(self, frames: Floats, side: int) -> Array:
        """A grid of all the ink in each frame."""
        each = np.arange(len(frames) + 1, dtype=np.int32)
        return self._whole.grids(each, 0 * each, frames / self._step, side)

    def windows_around(self, frames: Floats, windows: Floats) -> Floats:
        each = np.arange(len(frames) + 1, dtype=np.int32)
        return self._whole.rectangles(each, 0 * each, frames / self._step, windows)

    def rects(self, pieces: Sequence[int] | None = None) -> Floats:
        chosen = self.pieces if pieces is None else [self.pieces[at] for at in pieces]
        return np.array([piece.rect for piece in chosen], np.float64).reshape(-1, 4)

    def hulls(self, groups: Sequence[Group]) -> Floats:
        offsets, members = flatten(groups)
        rects = self.rects(members.tolist())
        return run_hulls(rects, offsets[:-1])

    def rough_size(self) -> float:
        """The font size in pixels, within about a third."""
        rects = self.rects()
        sides = np.sort(rects[:, 2:] - rects[:, :2], axis=1)
        stout = sides[(sides[:, 1] < 3 * sides[:, 0]) & (sides[:, 0] > 2.5 * self.stroke), 1]
        return max(float(1.7 * np.percentile(stout, 60) if len(stout) else np.median(sides[:, 1]) * 1.2), 4)


def components(pixels: Array, most: int) -> list[Piece]:
    """From the top down. Of more than `most`, the largest."""
    labels, stats = labelled(pixels >= INKED)
    chosen = 1 + np.argsort(-stats[1:, 4], kind="stable")[:most]
    chosen = chosen[np.lexsort(stats[chosen, :2].T)]
    pieces, fringe = [], np.ones((3, 3), np.uint8)
    for label, (x, y, right, bottom, _) in zip(chosen.tolist(), stats[chosen].tolist(), strict=True):
        left, top = max(x - 1, 0), max(y - 1, 0)
        window = slice(top, bottom + 1), slice(left, right + 1)
        patch = pixels[window] * cv2.dilate((labels[window] == label).view(np.uint8), fringe)
        if max(patch.shape) > 6 or patch.max() >= SURELY_INKED:
            pieces.append(Piece(patch, left, top, (x, y, right, bottom)))
    return pieces


def flatten(groups: Sequence[Group]) -> tuple[Ints, Ints]:
    """Where each group begins, and all their members."""
    offsets = np.array([0, *accumulate(map(len, groups))], np.int32)
    return offsets, np.array([piece for group in groups for piece in group], np.int32)
