"""The ink of an image: found whatever the colours and margins, at a handy scale, in connected pieces."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np
from PIL import Image
from scipy import ndimage

from docgram.arrays import Array, Floats, Ints, run_hulls
from docgram.errors import DocgramError
from docgram.model.page import Rect
from docgram_ext.tasks.ink_images import InkImages

INKED = 60  # of 255: from here on a pixel belongs to a component
SURELY_INKED = 110  # a component has such a pixel
LEAST_CONTRAST = 40
MOST_PIXELS = 3_000_000  # a larger formula is scaled down first
MOST_COMPONENTS = 800
SIZES = (27.0, 36.0, 60.0)  # font sizes in pixels: the least, the usual and the most that pieces are cut at
MARGIN = 3
Group = tuple[int, ...]  # of pieces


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
        step = max(1, int(np.sqrt(grey.size / 40_000)))
        paper = int(np.median(grey[::step, ::step]))
        lows, highs = grey.min(axis=1), grey.max(axis=1)
        darkest, lightest = int(lows.min()), int(highs.max())
        is_dark = paper - darkest >= lightest - paper
        contrast = paper - darkest if is_dark else lightest - paper
        if contrast < LEAST_CONTRAST:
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

    def __init__(self, darkness: Darkness):
        self.darkness = darkness
        self.pieces: list[Piece] = []
        self.images = InkImages()
        pixels = darkness.pixels
        self.whole = InkImages()
        self.whole.add(pixels, 0, 0)
        labels, count = ndimage.label(pixels >= INKED, np.ones((3, 3)))
        if count > 4 * MOST_COMPONENTS:
            raise _too_many(count)
        owners = np.where(labels, labels, ndimage.maximum_filter(labels, 3))
        for label, (down, across) in enumerate(ndimage.find_objects(labels), 1):
            left, top = max(across.start - 1, 0), max(down.start - 1, 0)
            window = slice(top, down.stop + 1), slice(left, across.stop + 1)
            patch = pixels[window] * (owners[window] == label)
            if patch.max() >= SURELY_INKED or max(patch.shape) > 6:
                self.add(Piece(patch, left, top, (across.start, down.start, across.stop, down.stop)))
            if len(self.pieces) > MOST_COMPONENTS:
                raise _too_many(count)
        inked = pixels >= INKED
        edges = np.count_nonzero(inked[1:] != inked[:-1]) + np.count_nonzero(inked[:, 1:] != inked[:, :-1])
        self.stroke = float(2 * pixels.sum(dtype=np.int64) / 255 / max(edges, 1))  # its mean width

    def add(self, piece: Piece) -> int:
        self.pieces.append(piece)
        return self.images.add(piece.patch, piece.left, piece.top)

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


def _too_many(count: int) -> DocgramError:
    return DocgramError(
        f"it has {count} pieces of ink, as a page or a photograph does; crop the image to one formula"
    )


def flatten(groups: Sequence[Group]) -> tuple[Ints, Ints]:
    """Where each group begins, and all their members."""
    offsets = np.array([0, *accumulate(map(len, groups))], np.int32)
    return offsets, np.array([piece for group in groups for piece in group], np.int32)
