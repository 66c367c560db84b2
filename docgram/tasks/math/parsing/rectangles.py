"""The paper's appearance features: 121 rectangles on each of four rendered images of a split.

The images are those of the region R0, of its parts R1 and R2, and of the whole formula at a smaller scale,
all in a frame that R0 fills to 80%. None is ever drawn: integral images give the sums at any scale.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from docgram.arrays import Bools, Floats
from docgram.records import record

if TYPE_CHECKING:
    from docgram.tasks.math.ink.components import Group, Ink

FILL = 0.8
CONTEXT_SCALE = 3
_SPANS = [
    (step / (2 * count), (step + 2) / (2 * count)) for count in (1, 2, 4) for step in range(2 * count - 1)
]
WINDOWS = np.array([(left, top, right, bottom) for top, bottom in _SPANS for left, right in _SPANS])
RECTANGLE_FEATURES = tuple(
    f"{image}_ink_{at}" for image in ("R0", "R1", "R2", "context") for at in range(len(WINDOWS))
)


def frames(hulls: Floats, scale: float = 1) -> Floats:
    centres = (hulls[:, :2] + hulls[:, 2:]) / 2
    halves = (hulls[:, 2:] - hulls[:, :2]).max(axis=1, keepdims=True) * scale / FILL / 2
    return np.hstack([centres - halves, centres + halves])


def rectangle_features(ink: Ink, firsts: Sequence[Group], seconds: Sequence[Group]) -> Floats:
    """A row of RECTANGLE_FEATURES for each pair of parts. A symbol has an empty second part."""
    from docgram.tasks.math.ink.components import flatten

    hulls = ink.hulls([first + second for first, second in zip(firsts, seconds, strict=True)])
    one, two = (ink.images.rectangles(*flatten(part), frames(hulls), WINDOWS) for part in (firsts, seconds))
    return np.hstack([one + two, one, two, ink.windows_around(frames(hulls, CONTEXT_SCALE), WINDOWS)])


@record(frozen=True, slots=True)
class Picture:
    """The ink of one formula, and the pieces of it behind each terminal."""

    ink: Ink
    terminals: Sequence[Group]

    def features(self, firsts: Bools, seconds: Bools) -> Floats:
        """The parts come as rows with a truth value for each terminal."""
        one, two = (
            [
                tuple(piece for at in np.flatnonzero(row).tolist() for piece in self.terminals[at])
                for row in part
            ]
            for part in (firsts, seconds)
        )
        return rectangle_features(self.ink, one, two)
