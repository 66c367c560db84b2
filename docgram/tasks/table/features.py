"""Features as named columns, and the measurements of boxes that several steps share."""

import numpy as np

from docgram.arrays import Array, Floats, Ints
from docgram.errors import DocgramError
from docgram_ext.tasks.table_features import Features as Features

X, Y = 0, 1  # the axes; a rectangle reaches from [axis] to [axis + 2]


def stacked(features: Features, names: tuple[str, ...]) -> Floats:
    """A row for each example."""
    try:
        return features.stacked(names)
    except KeyError as name:
        raise DocgramError(f"the table model uses the feature {name}; upgrade docgram") from None


def chance_of(odds: Floats) -> Floats:
    chances: Floats = 0.5 + 0.5 * np.tanh(odds / 2)
    return chances


def median(values: Array, default: float = 0.0) -> float:
    """The upper one; far quicker than NumPy's on a few values."""
    return float(np.sort(values)[len(values) // 2]) if len(values) else default


def group_means(groups: Ints, values: Array, count: int = 0) -> Floats:
    means: Floats = np.bincount(groups, values, count) / np.maximum(np.bincount(groups, minlength=count), 1)
    return means


def centres(rects: Floats, axis: int) -> Floats:
    middles: Floats = (rects[:, axis] + rects[:, axis + 2]) / 2
    return middles


def cores(rects: Floats) -> Floats:
    """The middle half of each box's height: the boxes of neighbouring lines may overlap."""
    inner, quarter = rects.copy(), (rects[:, 3] - rects[:, 1]) / 4
    inner[:, 1] += quarter
    inner[:, 3] -= quarter
    return inner
