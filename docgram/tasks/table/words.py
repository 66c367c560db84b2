"""What the table task sees of a page: words, or lines where there are none, and what is drawn among them."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from docgram.arrays import Array, Floats, Ints
from docgram.tasks.table.features import Features, X, Y, centres, from_sides, median
from docgram_ext.tasks.table_words import merge, spell

# The kinds of characters. Trees cut this order, so like kinds stand together.
KINDS = LOWER, UPPER, DIGIT, OPENING, CURRENCY, DASH, BULLET, SIGN, MATHS, CLOSING, COLON, STOP, COMMA = (
    range(13)
)
MARKS = {
    OPENING: "([{", DASH: "-‐‑–—−", BULLET: "•◦▪■●○‣∙➢►☐☒□", CLOSING: ")]}%",
    COLON: ":", STOP: ".?!…", COMMA: ",;",
}  # fmt: skip
# By its first three letters: what opens the caption of a table or of a figure, or a note.
CUES = {"tab": 1, "exh": 1, "fig": 2, "abb": 2, "alg": 3, "sou": 4, "not": 4, "que": 4, "tot": 5}
COUNTS = (
    "characters",
    "words",
    "digits",
    "letters",
    "capitals",
    "maths",
    "bold",
    "italic",
    "fixed",
    "leaders",
)
RULE_GAP, SAME_RULE = 0.2, 0.06  # in heights of the text: pieces this near along and across are one rule


@cache
def _kind(code: int) -> int:
    character = chr(code)
    category = unicodedata.category(character)
    if marked := [kind for kind, marks in MARKS.items() if character in marks]:
        return marked[0]
    if category == "Sm" or 0x3B1 <= code <= 0x3C9 or 0x1D400 <= code < 0x1D7CE:
        return MATHS
    named = {"Ll": LOWER, "Lo": LOWER, "Lu": UPPER, "Nd": DIGIT, "Sc": CURRENCY, "Co": BULLET}
    return named.get(category, SIGN)


_ASCII_KINDS = np.array([_kind(code) for code in range(128)], np.int8)
_CUES = np.array([(int.from_bytes(key.encode()), cue) for key, cue in CUES.items()], np.intp)


def spelling(codes: Ints, starts: Ints, styles: Array) -> tuple[Floats, Ints]:
    """`counts` and `ends` of the words that begin at `starts`. `styles`: bold, italic and fixed, by word."""
    kinds = _ASCII_KINDS.take(codes, mode="clip")
    others = np.flatnonzero(codes > 127)
    kinds[others] = [_kind(code) for code in codes[others].tolist()]
    return spell(
        np.asarray(codes, np.int32), kinds, np.asarray(starts, np.intp), np.asarray(styles, np.float32), _CUES
    )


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

    def merged(self, groups: Ints) -> tuple[Words, Ints]:
        """One for each group, and the first word of each."""
        groups = np.asarray(groups, np.intp)
        rects, counts, first, last = merge(self.rects, self.counts, groups, int(groups.max()) + 1)
        ends = np.vstack([self.ends[:2, first], self.ends[2, last]])
        return replace(self, rects=rects, counts=counts, ends=ends, lines=self.lines[first]), first

    @cached_property
    def features(self) -> Features:
        characters, words, *_, leaders = self.counts
        sizes = {"width": self.rects[:, 2] - self.rects[:, 0], "height": self.rects[:, 3] - self.rects[:, 1]}
        shares = dict(zip(COUNTS[2:-1], self.counts[2:-1] / characters, strict=True))
        ends = dict(zip(("first", "cue", "last"), self.ends, strict=True))
        return sizes | {"characters": characters, "words": words, "leaders": leaders} | shares | ends
