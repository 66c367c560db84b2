"""Plain NumPy twins of the Cython routines that look for tables."""

from dataclasses import replace

import numpy as np

from docgram.tasks.table.features import FAR, SIDES, X, Y, group_hulls, offsets, ruled_between
from docgram.tasks.table.surroundings import NOWHERE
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
        ruled = ruled_between(
            np.nan_to_num(one, nan=-10000.0), np.nan_to_num(two, nan=10000.0), words.drawing.rules[axis], axis
        )
        found[f"{before}_ruled"], found[f"{after}_ruled"] = ruled.reshape(2, count)
    found["gap_contrast"] = found["up_gap"] - found["down_gap"]
    return found
