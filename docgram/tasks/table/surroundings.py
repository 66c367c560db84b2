"""The features of a box among its neighbours, rules and shades."""

from functools import cache

import numpy as np

from docgram.arrays import Floats, Ints
from docgram.tasks.table.features import (
    FAR,
    SIDES,
    Features,
    X,
    Y,
    centres,
    cores,
    gathered,
    ruled_between,
)
from docgram.tasks.table.words import Words
from docgram_ext.tasks.table_geometry import frames, nearest
from docgram_ext.tasks.table_words import spacings

NOWHERE = np.full((1, 4), np.nan, np.float32)


def spacing(words: Words, around: dict[str, Ints]) -> Features:
    """How each box lies to its neighbour on each side, in its own height."""
    count, found = len(words), Features()
    for axis in X, Y:
        before, after = SIDES[2 * axis : 2 * axis + 2]
        table, (one, two) = spacings(words.rects, around[before], around[after], axis)
        for at, name in enumerate(("gap", "start_shift", "end_shift", "centre_shift", "misalignment")):
            if axis == Y or name in ("gap", "end_shift"):
                found[f"{before}_{name}"], found[f"{after}_{name}"] = table[at, 0], table[at, 1]
        ruled = ruled_between(one, two, words.drawing.rules[axis], axis)
        found[f"{before}_ruled"], found[f"{after}_ruled"] = ruled.reshape(2, count)
    found["gap_contrast"] = found["up_gap"] - found["down_gap"]
    return found


def framing(words: Words) -> Features:
    """The nearest rule and the nearest edge of a shade on each side."""
    rects, found = words.rects, Features()
    inner = cores(rects)
    for kind, drawn in ("rule", words.drawing.rules), ("shade", words.drawing.shades):
        for axis in X, Y:
            near = nearest(inner, drawn[axis], axis)
            found.update(
                zip(_frame_names(kind, axis), frames(rects, drawn[axis], near, axis, FAR), strict=True)
            )
            if kind == "rule" and axis == Y:
                found |= gathered(_twins(drawn[Y]), up_rule=near[0], down_rule=near[1])
    return found


@cache
def _frame_names(kind: str, axis: int) -> list[str]:
    parts, sides = ("", "_before", "_beyond", "_length"), SIDES[2 * axis : 2 * axis + 2]
    return [*(f"{side}_{kind}{part}" for side in sides for part in parts), f"{'xy'[axis]}_{kind}s_unlike"]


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
