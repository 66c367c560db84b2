"""Straightens a scanned table, whose columns lean and whose rows bend, so that separators can be straight."""

from dataclasses import replace

import numpy as np

from docgram.arrays import Floats, Ints
from docgram.tasks.table.features import X, Y, centres, cores, group_means
from docgram.tasks.table.words import Words

SLOPES = np.array(sorted(np.linspace(-0.05, 0.05, 41), key=abs))
STEP = 0.1  # of a profile, in heights of the text
MOST_STEPS = 20_000
SHIFTS = np.linspace(-0.8, 0.8, 17)  # of a column against its neighbours
STIFFNESS = 0.25  # the share of a column's agreement that a shift of one height must win
REACH = 15.0  # in heights: a column this far off counts 1/e


def profile(low: Floats, high: Floats, weights: Floats, step: float, length: int) -> Floats:
    """The summed weight of the intervals over each step."""
    starts, ends = (np.clip(np.rint(own / step).astype(int), 0, length - 1) for own in (low, high))
    return np.cumsum(np.bincount(starts, weights, length) - np.bincount(ends, weights, length))


def sheared(words: Words, axis: int) -> Words:
    """With the slope taken out under which the profile on `axis` is sharpest."""
    rects = cores(words.rects)
    along = centres(rects, 1 - axis)
    middle = (along.min() + along.max()) / 2
    margin = SLOPES.max() * (along.max() - middle) + 1 - rects[:, axis].min()
    extent = rects[:, axis + 2].max() + 2 * margin + 2
    step, weights = max(STEP, extent / MOST_STEPS), np.ones(len(rects))

    def sharpness(slope: float) -> float:
        shift = margin - slope * (along - middle)
        own = profile(rects[:, axis] + shift, rects[:, axis + 2] + shift, weights, step, int(extent / step))
        return float(own @ own) * (1 - 0.3 * abs(slope))

    slope = max(SLOPES, key=sharpness)

    def shear(own: Floats) -> Floats:
        moved = own.copy()
        moved[:, axis::2] -= (slope * (centres(own, 1 - axis) - middle))[:, None]
        return moved

    return replace(words, rects=shear(words.rects), drawing=words.drawing.changed(shear))


def levelled(words: Words, columns: Ints) -> Words:
    """Each column is shifted and stretched until its text lies beside that of the others."""
    rects, count = words.rects, int(columns.max()) + 1
    low, high = rects[:, 1] - rects[:, 1].min() + 8, rects[:, 3] - rects[:, 1].min() + 8
    step = max(STEP, float(high.max()) / MOST_STEPS)
    length, depth = int((high.max() + 8) / step), (low - 8) / max(float(low.max()) - 8, 1)
    places, sizes = group_means(columns, centres(rects, X)), np.bincount(columns)
    tried = np.array(np.meshgrid(SHIFTS, SHIFTS)).reshape(2, -1).T
    stiffness = 1 - STIFFNESS * (tried**2).mean(axis=1) - STIFFNESS * (tried[:, 0] - tried[:, 1]) ** 2 / 2
    shifts, is_placed = np.zeros((count, 2)), np.arange(count) == sizes.argmax()
    blend = np.column_stack([1 - depth, depth])
    outward = sorted(np.flatnonzero(sizes).tolist(), key=lambda column: abs(column - int(sizes.argmax())))
    for column in [*outward[1:], *outward] if len(outward) > 1 else ():
        weights = (
            np.exp(-np.minimum(np.abs(places - places[column]) / REACH, 30))
            * is_placed
            * (np.arange(count) != column)
        )
        moved = (blend * shifts[columns]).sum(axis=1)
        seen = np.cumsum(profile(low + moved, high + moved, weights[columns], step, length))
        near = weights**3 * sizes
        options, own = near @ shifts / near.sum() + tried, columns == column
        ends = np.array([low[own], high[own]])[:, None] + options @ blend[own].T
        covered = seen[np.clip(np.rint(ends / step).astype(int), 0, length - 1)]
        shifts[column] = options[(((covered[1] - covered[0]).sum(axis=1) + 1e-6) * stiffness).argmax()]
        is_placed[column] = True
    result = rects.copy()
    result[:, Y::2] += (blend * (shifts - shifts[sizes > 0].mean(axis=0))[columns]).sum(axis=1)[:, None]
    return replace(words, rects=result)
