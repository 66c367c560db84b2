"""The paper's box measurements, and the pool of their pairwise combinations."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from docgram.arrays import Floats, Ints

MEASUREMENTS = ("left", "top", "right", "bottom", "centre_x", "centre_y", "width", "height")
STATISTICS = ("min", "max", "mean", "deviation", "median")
OPERATIONS = ("{} - {}", "{} + {}", "{} * {}", "{} / {}", "min({}, {})", "max({}, {})")
_FROM_CORNERS = np.array(
    [
        [1, 0, 0, 0, 0.5, 0, -1, 0],
        [0, 1, 0, 0, 0, 0.5, 0, -1],
        [0, 0, 1, 0, 0.5, 0, 1, 0],
        [0, 0, 0, 1, 0, 0.5, 0, 1],
    ],
    np.float32,
)


def measure(rects: Floats) -> Floats:
    """A column for each of MEASUREMENTS."""
    return rects.astype(np.float32, copy=False) @ _FROM_CORNERS


def pair_pool(names: Sequence[str], extra: int, seed: int = 0) -> Ints:
    """Rows of (operation, one, two) over the features called `part.measurement`.

    All differences of like measurements, which say how two boxes align, and `extra` of the others at random.
    """
    kinds = {at: name.rpartition(".")[2] for at, name in enumerate(names)}
    measured = [at for at, kind in kinds.items() if kind in MEASUREMENTS]
    pairs = [(operation, a, b) for a, b in combinations(measured, 2) for operation in range(len(OPERATIONS))]
    like = [pair for pair in pairs if pair[0] == 0 and kinds[pair[1]] == kinds[pair[2]]]
    drawn = [pairs[at] for at in np.random.default_rng(seed).permutation(len(pairs))[:extra]]
    return np.array(list(dict.fromkeys(like + drawn)), np.int32).reshape(-1, 3)


def pair_names(names: Sequence[str], pairs: Ints) -> list[str]:
    return [OPERATIONS[operation].format(names[one], names[two]) for operation, one, two in pairs.tolist()]
