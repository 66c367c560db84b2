"""Names for the array types that pass between the stages, and two small reductions."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]


def run_hulls(rects: Array, starts: Ints) -> Array:
    """The hull of each run of rectangles."""
    return np.hstack([np.minimum.reduceat(rects[:, :2], starts), np.maximum.reduceat(rects[:, 2:], starts)])


def median(values: Iterable[float]) -> float:
    """Of at least one value. NumPy's is slow to call, and that of `statistics` slow to import."""
    ordered = sorted(values)
    return (ordered[len(ordered) // 2] + ordered[(len(ordered) - 1) // 2]) / 2
