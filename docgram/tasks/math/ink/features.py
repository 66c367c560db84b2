"""What the symbol scorer sees of a set of pieces: its ink, the ink around it, and its measurements."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from docgram.arrays import Array, Floats
from docgram.tasks.math.ink.components import Group, Ink, flatten

SIDE, CONTEXT_SIDE = 24, 14
OWN = SIDE * SIDE
_STEPS = np.linspace(-2.6, 1.4, 21)  # of log length
NAMES = (
    *(f"own_{at}" for at in range(OWN)),
    *(f"around_{at}" for at in range(CONTEXT_SIDE**2)),
    *(f"{side}_near_{step:.1f}" for side in ("width", "height") for step in np.round(_STEPS, 1) + 0),
    "log_width", "log_height", "log_aspect", "pieces", "height", "darkness", "font_size", "stroke",
    "is_rough",
)  # fmt: skip


class Views(NamedTuple):
    """A row for each set of pieces."""

    pictures: Array  # uint8: its own grid, then that of its surroundings
    measures: Floats

    def inputs(self, rows: Array | slice = slice(None)) -> Floats:
        pictures = self.pictures[rows]
        inputs = np.empty((len(pictures), len(NAMES)), np.float32)
        np.multiply(pictures, np.float32(1 / 160), out=inputs[:, : pictures.shape[1]])
        inputs[:, pictures.shape[1] :] = self.measures[rows]
        return inputs


def view(ink: Ink, groups: Sequence[Group], size: float, is_rough: bool = False) -> Views:
    """`size` is the formula's font size in pixels, perhaps only a rough guess."""
    hulls = ink.hulls(groups)
    centres, sides = (hulls[:, :2] + hulls[:, 2:]) / 2, hulls[:, 2:] - hulls[:, :2]
    # Stretched most of the way to a square: a tall bracket keeps its corners, a bar stays a bar.
    halves = (sides + 1.5) ** 0.7 * (sides.max(axis=1, keepdims=True) + 1.5) ** 0.3 / 2
    own = ink.images.grids(*flatten(groups), np.hstack([centres - halves, centres + halves]), SIDE)
    halves = sides / 2 + 0.75 * size
    around = ink.around(np.hstack([centres - halves, centres + halves]), CONTEXT_SIDE)
    lengths = np.log(sides / size)
    bumps = np.maximum(1 - np.abs(np.clip(lengths, -2.6, 1.4)[..., None] - _STEPS) / 0.3, 0).reshape(
        len(groups), -1
    )
    counts = np.array([len(group) for group in groups])
    shared = [np.log(size / 36), 3 * np.log(ink.stroke / size / 0.04 + 0.05), is_rough]
    columns = [2 * (lengths + 0.7), 2 * (lengths[:, :1] - lengths[:, 1:]), np.minimum(counts[:, None], 4) - 1]
    columns += [
        np.minimum(sides[:, 1:] / size, 3),
        np.zeros((len(groups), 1)),
        np.tile(shared, (len(groups), 1)),
    ]
    measures = np.hstack([1.5 * bumps, *columns], dtype=np.float32)
    measures[:, -4] = own.mean(axis=1) / 40
    return Views(np.hstack([own, np.minimum(around, 127) * np.uint8(2)]), measures)
