"""The plain NumPy twin of what Cython does for `docgram.tasks.table.words`."""

import numpy as np

from docgram.arrays import Floats
from docgram_ext.tasks.table_geometry import nearest
from tests.twins.table.features import (
    FAR,
    SIDES,
    Features,
    X,
    Y,
    centres,
    cores,
    gathered,
    offsets,
    ruled_between,
)
from tests.twins.table.words import Words

NOWHERE = np.full((1, 4), np.nan, np.float32)


def _twins(rules: Floats) -> Features:
    """For each level rule: how far it is to the next of the same ends. A table's last has none below."""
    keys = np.round(rules[:, 0] * 2) * 4096.0 + np.round(rules[:, 2] * 2)
    order = np.lexsort((rules[:, 1], keys))
    steps = np.where(np.diff(keys[order]) == 0, np.diff(rules[order, 1]), FAR)
    above, below = np.full((2, len(rules)), FAR)
    above[order[1:]], below[order[:-1]] = steps, steps
    return {"twin_above": above, "twin_below": below}


def pictured(words: Words) -> Features:
    """The distance to the nearest curve or image on each axis; negative within one."""
    rects, pictures = words.rects, words.drawing.pictures
    padded, found = np.vstack([pictures, NOWHERE]), {}
    for axis in X, Y:
        near, middle = padded[nearest(rects, pictures, axis)], centres(rects, axis)
        distance = np.fmin(middle - near[0, :, axis + 2], near[1, :, axis] - middle)
        found[f"{'xy'[axis]}_picture"] = np.fmin(distance, FAR)
    return found


def spacing(words, around):
    """How each box lies to its neighbour on each side, in its own height."""
    rects, count = (words.rects, len(words))
    padded, heights = (np.vstack([rects, NOWHERE]), np.maximum(words.features["height"], 0.3))
    found = {}
    for axis in (X, Y):
        before, after = SIDES[2 * axis : 2 * axis + 2]
        one, two = (np.vstack([padded[around[before]], rects]), np.vstack([rects, padded[around[after]]]))
        measured = offsets(one, two, axis)
        table = np.array(list(measured.values())).reshape(len(measured), 2, count) / heights
        table[np.isnan(table)] = FAR
        for name, own in zip(measured, table, strict=True):
            if axis == Y or name in ("gap", "end_shift"):
                found[f"{before}_{name}"], found[f"{after}_{name}"] = own
        ruled = ruled_between(
            np.nan_to_num(one, nan=-10000.0), np.nan_to_num(two, nan=10000.0), words.drawing.rules[axis], axis
        )
        found[f"{before}_ruled"], found[f"{after}_ruled"] = ruled.reshape(2, count)
    found["gap_contrast"] = found["up_gap"] - found["down_gap"]
    return found


def framing(words):
    """The nearest rule and the nearest edge of a shade on each side."""
    rects, found = (words.rects, Features())
    inner = cores(rects)
    for kind, drawn in (("rule", words.drawing.rules), ("shade", words.drawing.shades)):
        for axis in (X, Y):
            near = nearest(inner, drawn[axis], axis)
            lines = np.vstack([drawn[axis], NOWHERE])[near]
            start, end = (lines[:, :, 1 - axis], lines[:, :, 3 - axis])
            distances = (lines[:, :, axis] - rects[:, [axis, axis + 2]].T) * np.array([[-1], [1]], np.float32)
            table = np.array([distances, rects[:, 1 - axis] - start, end - rects[:, 3 - axis], end - start])
            table[np.isnan(table)] = FAR
            for side, own in zip(SIDES[2 * axis :], table.transpose(1, 0, 2), strict=False):
                names = (f"{side}_{kind}{part}" for part in ("", "_before", "_beyond", "_length"))
                found |= zip(names, own, strict=True)
            unlike = np.abs(start[0] - start[1]) + np.abs(end[0] - end[1])
            found[f"{'xy'[axis]}_{kind}s_unlike"] = np.fmin(unlike, FAR)
            if kind == "rule" and axis == Y:
                found |= gathered(_twins(drawn[Y]), up_rule=near[0], down_rule=near[1])
    return found
