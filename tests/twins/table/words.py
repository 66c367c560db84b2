"""The plain NumPy twin of what Cython does for `docgram.tasks.table.words`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from docgram.arrays import Floats, Ints
from docgram.tasks.table.words import COUNTS, DIGIT, KINDS, LOWER, MATHS, UPPER, kinds_of
from tests.twins.table.features import Features, X, Y, centres, from_sides, group_hulls, median

CUES = {"tab": 1, "exh": 1, "fig": 2, "abb": 2, "alg": 3, "sou": 4, "not": 4, "que": 4, "tot": 5}
_CUE_KEYS = np.array([int.from_bytes(key.encode()) for key in CUES])
RULE_GAP, SAME_RULE = 0.2, 0.06


def runs_of(marks, fewest, codes, begins_line):
    is_mark = (codes == np.array([[ord(mark)] for mark in marks])).any(axis=0)
    runs = np.cumsum(~is_mark | begins_line)
    found = is_mark & (np.bincount(runs, is_mark) >= fewest)[runs]
    return found


def spelling(codes, starts, styles):
    """`counts` and `ends` of the words that begin at `starts`. `styles`: bold, italic and fixed, by word."""
    kinds = kinds_of(codes)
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


@dataclass(frozen=True)
class Drawing:
    """Rules and the edges of shades, each for the axis that they cut, and the boxes of all other shapes."""

    rules: tuple[Floats, Floats]
    shades: tuple[Floats, Floats]
    pictures: Floats

    @staticmethod
    def of(strokes: Floats, fills: Floats, pictures: Floats) -> Drawing:
        """In heights of the text."""
        if not len(strokes) and not len(fills):
            none = np.zeros((0, 4), np.float32)
            return Drawing((none, none), (none, none), pictures)
        is_level = strokes[:, 2] - strokes[:, 0] > strokes[:, 3] - strokes[:, 1]
        edges = [np.vstack([fills[:, sides] for sides in own]) for own in _EDGES]
        rules = _joined(strokes[~is_level], X), _joined(strokes[is_level], Y)
        return Drawing(rules, (_joined(edges[X], X), _joined(edges[Y], Y)), pictures)

    def changed(self, change: Callable[[Floats], Floats]) -> Drawing:
        rules, shades = ((change(own[X]), change(own[Y])) for own in (self.rules, self.shades))
        return Drawing(rules, shades, change(self.pictures))


_EDGES = ([0, 1, 0, 3], [2, 1, 2, 3]), ([0, 1, 2, 1], [0, 3, 2, 3])


def _joined(pieces: Floats, axis: int) -> Floats:
    """Programs draw a rule cell by cell, or dot by dot."""
    if not len(pieces):
        return np.zeros((0, 4), np.float32)
    pieces = pieces[np.argsort(centres(pieces, axis), kind="stable")]
    places = centres(pieces, axis)
    # Each line of pieces is moved far along, so that one running maximum serves all.
    apart = 1e5 * np.cumsum(np.diff(places, prepend=places[0]) > SAME_RULE)
    order = np.argsort(apart + pieces[:, 1 - axis], kind="stable")
    pieces, places, apart = pieces[order], places[order], apart[order]
    reached = np.maximum.accumulate(apart + pieces[:, 3 - axis])
    starts = np.flatnonzero(np.append(True, (apart + pieces[:, 1 - axis])[1:] > reached[:-1] + RULE_GAP))
    start, end = pieces[starts, 1 - axis], np.maximum.reduceat(pieces[:, 3 - axis], starts)
    joined: Floats = from_sides(axis, places[starts], places[starts], start, end)[end - start > 0.6]
    return joined


@dataclass(frozen=True)
class Words:
    """Words, or runs of them. The unit is the usual height of the text, and the text runs rightward."""

    rects: Floats
    counts: Floats  # a row for each of COUNTS
    ends: Ints  # three rows: the kind of the first character, the cue, and the kind of the last
    lines: Ints  # the input's line that each comes from
    drawing: Drawing
    is_straight: bool  # typeset, and not scanned

    def __len__(self) -> int:
        return len(self.rects)

    def part(self, members: Ints) -> Words:
        """These words in their own unit, with what is drawn near them."""
        rects = self.rects[members]
        unit = np.float32(max(median(rects[:, 3] - rects[:, 1]), 0.05))
        low, high = rects[:, :2].min(axis=0), rects[:, 2:].max(axis=0)
        origin = np.tile(low, 2)

        def near(own: Floats) -> Floats:
            is_near = ((own[:, 2:] > low - 2 * unit) & (own[:, :2] < high + 2 * unit)).all(axis=1)
            moved: Floats = (own[is_near] - origin) / unit
            return moved

        own = self.counts[:, members], self.ends[:, members], self.lines[members]
        return Words((rects - origin) / unit, *own, self.drawing.changed(near), self.is_straight)

    def merged(self, groups):
        """One for each group, and the first word of each."""
        order = np.lexsort((self.rects[:, 0], groups))
        sizes = np.bincount(groups)
        starts = np.cumsum(sizes) - sizes
        first, last = (order[starts], order[starts + sizes - 1])
        rects, counts = (
            group_hulls(self.rects, groups, len(sizes)),
            np.add.reduceat(self.counts[:, order], starts, 1),
        )
        for side in (1, 3):
            rects[:, side] = np.bincount(groups, self.rects[:, side] * self.counts[0]) / counts[0]
        ends = np.vstack([self.ends[:2, first], self.ends[2, last]])
        return (replace(self, rects=rects, counts=counts, ends=ends, lines=self.lines[first]), first)

    @cached_property
    def features(self) -> Features:
        characters, words, *_, leaders = self.counts
        sizes = {"width": self.rects[:, 2] - self.rects[:, 0], "height": self.rects[:, 3] - self.rects[:, 1]}
        shares = dict(zip(COUNTS[2:-1], self.counts[2:-1] / characters, strict=True))
        ends = dict(zip(("first", "cue", "last"), self.ends, strict=True))
        return sizes | {"characters": characters, "words": words, "leaders": leaders} | shares | ends
