"""Ways to cut a piece of ink in two, where glyphs may touch."""

from collections.abc import Iterator

import cv2
import numpy as np

from docgram.arrays import Array
from docgram.tasks.math.ink.components import INKED, Piece
from docgram_ext.tasks.ink_images import left_of_seam, seams

SWERVE = 0.03
LEAST_PIXELS = 4


def halves(piece: Piece, size: float, most: int = 6) -> list[tuple[Piece, Piece]]:
    """Along the seams that cross least ink, up to `most` downward and half as many across; and along bars."""
    patch = piece.patch
    across = (side.T for side in _sides(patch.T, size, most // 2))
    found = []
    for mask in (*_sides(patch, size, most), *across, *_on_bars(patch, size)):
        one, two = (Piece.of(patch * side, piece.left, piece.top) for side in (mask, ~mask))
        if one and two:
            found.append((one, two))
    return found


def _sides(patch: Array, size: float, most: int) -> Iterator[Array]:
    """For each seam, the pixels to the left of it. Every seam passes through some inked pixel."""
    costs, steps = seams(patch, SWERVE)
    inked = patch >= INKED
    open_costs = np.where(inked, costs, np.inf)
    radius, counts = max(1, round(0.045 * size)), [0, int(inked.sum())]
    for _ in range(5 * most):
        row, column = divmod(int(open_costs.argmin()), patch.shape[1])
        if not open_costs[row, column] < 0.3 * size:
            return
        open_costs[max(row - radius, 0) : row + radius + 1, max(column - radius, 0) : column + radius + 1] = (
            np.inf
        )
        before = left_of_seam(steps, row, column)
        count = int(np.count_nonzero(inked & before))
        if min(abs(count - other) for other in counts) >= LEAST_PIXELS:
            counts.append(count)
            yield before
            if len(counts) == most + 2:
                return


def _on_bars(patch: Array, size: float) -> Iterator[Array]:
    """Each thing that stands on, or hangs from, a fraction's bar or a radical's."""
    inked = patch >= INKED
    is_bar = inked.sum(axis=1) > max(0.45 * patch.shape[1], 0.3 * size)
    if not 0 < is_bar.sum() < 0.2 * size:
        return
    count, labels = cv2.connectedComponents((inked & ~is_bar[:, None]).astype(np.uint8))
    fringed = cv2.dilate(labels.astype(np.uint16), np.ones((3, 3), np.uint8))
    owners = np.where(labels, labels, fringed) * ~is_bar[:, None]
    for label in range(1, min(count, 7)):
        if np.count_nonzero(labels == label) >= 2 * LEAST_PIXELS:
            yield owners == label
