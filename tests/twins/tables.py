"""Plain NumPy twins of the Cython routines that look for tables."""

from dataclasses import replace

import numpy as np

from docgram.tasks.table.features import (
    FAR,
    SIDES,
    Features,
    X,
    Y,
    centres,
    cores,
    from_sides,
    gathered,
    group_hulls,
    offsets,
)
from docgram.tasks.table.surroundings import NOWHERE, _twins
from docgram.tasks.table.words import (
    _ASCII_KINDS,
    COUNTS,
    CUES,
    DIGIT,
    KINDS,
    LOWER,
    MATHS,
    UPPER,
    _kind,
)
from docgram_ext.tasks.table_geometry import crossing, nearest

_CUE_KEYS = np.array([int.from_bytes(key.encode()) for key in CUES])


def _runs_of(marks, fewest, codes, begins_line):
    is_mark = (codes == np.array([[ord(mark)] for mark in marks])).any(axis=0)
    runs = np.cumsum(~is_mark | begins_line)
    found = is_mark & (np.bincount(runs, is_mark) >= fewest)[runs]
    return found


def spelling(codes, starts, styles):
    """`counts` and `ends` of the words that begin at `starts`. `styles`: bold, italic and fixed, by word."""
    kinds = _ASCII_KINDS[np.minimum(codes, 127)]
    others = np.flatnonzero(codes > 127)
    kinds[others] = [_kind(code) for code in codes[others].tolist()]
    lengths = np.diff(starts, append=len(codes))
    owners = np.repeat(np.arange(len(starts)) * len(KINDS), lengths)
    tally = np.bincount(owners + kinds, minlength=len(starts) * len(KINDS)).reshape(-1, len(KINDS)).T
    counts = np.zeros((len(COUNTS), len(starts)), np.float32)
    counts[:6] = (lengths, lengths > 0, tally[DIGIT], tally[LOWER] + tally[UPPER], tally[UPPER], tally[MATHS])
    counts[6:9] = styles.T * lengths
    lower = np.append(np.minimum(codes | 32, 255), [0, 0])
    keys = lower[starts] << 16 | lower[starts + 1] << 8 | lower[starts + 2]
    cues = (keys[:, None] == _CUE_KEYS) @ np.array(list(CUES.values())) * (kinds[starts] == UPPER)
    return (counts, np.array([kinds[starts], cues, kinds[starts + lengths - 1]]))


def merged(words, groups):
    """One for each group, and the first word of each."""
    order = np.lexsort((words.rects[:, 0], groups))
    sizes = np.bincount(groups)
    starts = np.cumsum(sizes) - sizes
    first, last = (order[starts], order[starts + sizes - 1])
    rects, counts = (
        group_hulls(words.rects, groups, len(sizes)),
        np.add.reduceat(words.counts[:, order], starts, 1),
    )
    for side in (1, 3):
        rects[:, side] = np.bincount(groups, words.rects[:, side] * words.counts[0]) / counts[0]
    ends = np.vstack([words.ends[:2, first], words.ends[2, last]])
    return (replace(words, rects=rects, counts=counts, ends=ends, lines=words.lines[first]), first)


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
        ruled = plain_ruled_between(
            np.nan_to_num(one, nan=-10000.0), np.nan_to_num(two, nan=10000.0), words.drawing.rules[axis], axis
        )
        found[f"{before}_ruled"], found[f"{after}_ruled"] = ruled.reshape(2, count)
    found["gap_contrast"] = found["up_gap"] - found["down_gap"]
    return found


def group_quantiles(groups, values, count, share=0.5):
    """0 for an empty group."""
    sizes = np.bincount(groups, minlength=count)
    ranks = np.cumsum(sizes) - sizes + (share * (sizes - 1) + 0.5).astype(int)
    return np.where(sizes > 0, np.append(values[np.lexsort((values, groups))], 0)[ranks], 0)


def plain_ruled_between(one, two, rules, axis):
    """How many rules part each box of `one` from the one after it in `two`."""
    if not len(rules):
        return np.zeros(len(one), np.float32)
    if axis == X:
        level = centres(one, Y)
        return crossing(from_sides(X, one[:, 2] - 0.2, two[:, 0] + 0.2, level - 0.2, level + 0.2), rules, X)
    start, end = (np.maximum(one[:, 0], two[:, 0]), np.minimum(one[:, 2], two[:, 2]))
    start, end = (np.where(start < end, start, two[:, 0]), np.where(start < end, end, two[:, 2]))
    return crossing(from_sides(Y, centres(one, Y) + 0.1, centres(two, Y) - 0.1, start, end), rules, Y)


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
