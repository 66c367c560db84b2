"""A page's glyphs, grouped into words and lines. A line stays whole across scripts and fractions."""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import pairwise, starmap

import numpy as np

from docgram.arrays import Bools, Floats, Ints
from docgram.engine.learning.scorer import Scorer
from docgram.model.lists import BULLETS
from docgram.model.page import Rect
from docgram.read.pdf.characters import (
    MARK,
    UPPER,
    attach_accents,
    composed,
    decoded,
    kinds_of,
    readable_codes,
    trust_identity_maps,
)  # fmt: skip
from docgram.read.pdf.glyph_table import ANNOTATION, LIGATURE_TAIL, PRINTED_SPACE_AFTER, PRINTED_SPACE_BEFORE
from docgram.read.pdf.glyphs import Glyphs
from docgram.read.pdf.graphics import PROSE, find_figures, inside
from docgram.read.pdf.line_breaks import step_features, steps_of
from docgram.read.pdf.right_to_left import has_right_to_left, is_mostly_right_to_left, reading_order
from docgram.read.pdf.spacing import shipped_spacing
from docgram.read.pdf.trail import Trail
from docgram.read.pdf.upright import directions, visible
from docgram.read.pdf.word_spaces import Gaps, printed_spaces
from docgram_ext.read.glyph_lines import join_pieces
from docgram_ext.read.glyph_runs import font_uses, measure_runs

SOFT_HYPHEN = 0xAD
INITIAL, DROPPED = 1.7, 2.5  # times the size of the text: a capital that may be an initial, and one that is
ITEM_LABEL = re.compile(
    rf"\[[^\[\]]+\]|[{BULLETS}·o§Øü–-]|\d{{1,2}}(\.\d\d?)*[.)]|\d\d?(\.\d\d?)+"
    r"|\(?([a-zA-Z]|aa|bb|cc|dd|ee|[ivx]+|[IVX]+)[.)]"
    r"|(?i:chapter|part|appendix|annex)([\dIVX]+|[A-Z][a-z]*)[.:]?"
    r"|(?P<bare>\d{1,3}|\(\d\d?(\.\d)?\))"
)
LONGEST_LABEL = 16  # glyphs
Span = tuple[int, int]  # of places
MOST_PIECES = 8000  # joining compares all pairs; beyond this many the page is a plot, and they stay apart


@dataclass(frozen=True, slots=True)
class TextLines:
    """A `place` is a position in `order`."""

    glyphs: Glyphs
    order: Ints  # the visible glyphs, line by line
    starts: Ints  # line n has the places starts[n] up to starts[n + 1]
    angles: Ints  # of each line
    codes: Ints  # by place
    gaps: Floats  # by place: before the glyph, in ems
    spaced: Bools  # by place: a word begins here
    string: str  # all characters and spaces
    offsets: Ints  # of each place in `string`
    figures: list[Floats]

    def measure(self, starts: Ints, end: int | None = None) -> tuple[Floats, Floats, Floats]:
        """The hull, the font size and the baseline of each run of places."""
        return measure_runs(
            self.glyphs.boxes, self.glyphs.origins, self.glyphs.sizes, self.order[:end], starts
        )

    def font_uses(self) -> Floats:
        """How many glyphs each line has of each font."""
        return font_uses(self.glyphs.font_indexes, self.order, self.starts, len(self.glyphs.fonts))

    def texts(self, starts: Ints) -> list[str]:
        """Of each run of places. `starts` ends with the last one's end."""
        string, firsts, lasts = (
            self.string,
            self.offsets[starts[:-1]].tolist(),
            self.offsets[starts[1:] - 1].tolist(),
        )
        return [composed(string[first : last + 1]) for first, last in zip(firsts, lasts, strict=True)]

    def text(self, start: int, end: int) -> str:
        return composed(self.string[self.offsets[start] : self.offsets[end - 1] + 1])

    def rect(self, start: int, end: int) -> Rect:
        boxes = self.glyphs.boxes[self.order[start:end]]
        return (*boxes[:, :2].min(axis=0).tolist(), *boxes[:, 2:].max(axis=0).tolist())


def find_lines(glyphs: Glyphs) -> TextLines:
    spacing = shipped_spacing()
    gaps, codes, angles, figures = trace_lines(glyphs, spacing.breaks)
    order, spaced = gaps.order, gaps.spaces(spacing.spaces)
    if has_right_to_left(codes):
        _put_in_reading_order(gaps, codes, spaced)
    offsets = np.arange(len(order)) + np.cumsum(spaced)
    characters = np.full(len(order) + spaced.sum(), 0x20)
    characters[offsets] = codes
    return TextLines(
        glyphs,
        order,
        gaps.starts,
        angles,
        codes,
        gaps.ink_gaps,
        spaced,
        decoded(characters),
        offsets,
        figures,
    )


def trace_lines(glyphs: Glyphs, breaks: Scorer) -> tuple[Gaps, Ints, Ints, list[Floats]]:
    """The lines from left to right, not yet in words; their codes and angles; the figures."""
    trust_identity_maps(glyphs)
    drawn, angles = np.flatnonzero(visible(glyphs)), directions(glyphs)
    gaps, codes = np.zeros((len(glyphs), 2), np.float32), readable_codes(glyphs)
    kinds = kinds_of(codes)
    lines: list[Ints] = []
    line_angles: list[int] = []
    figures: list[Floats] = []
    for angle in sorted({0, *np.flatnonzero(np.bincount(angles[drawn])).tolist()}):
        pieces = _Pieces(Trail.of(glyphs, codes, kinds, drawn[angles[drawn] == angle], angle), codes, breaks)
        if angle == 0:
            figures = find_figures(glyphs, pieces.rects, pieces.lengths)
        found = pieces.lines([] if angle else figures, has_initials=not angle)
        gaps.view(np.int64)[pieces.members, 0] = pieces.gaps.view(np.int64)[:, 0]  # both gaps at once
        lines += found
        line_angles += [angle] * len(found)
    order, starts = np.concatenate([np.zeros(0, np.intp), *lines]), np.cumsum([0, *map(len, lines)])
    ends_line = np.zeros(len(order), bool)
    ends_line[starts[1:] - 1] = True
    gaps, printed = gaps.take(order, axis=0), printed_spaces(glyphs.flags[order])
    attach_accents(order, codes, gaps, glyphs, ends_line)
    codes = codes[order]
    codes[(codes == SOFT_HYPHEN) & ~ends_line] = ord("-")  # it has ink, and so is a hyphen
    between = Gaps(glyphs, order, starts, kinds_of(codes), gaps[:, 0].copy(), gaps[:, 1].copy(), printed)
    return between, codes, np.array(line_angles, int), figures


def _put_in_reading_order(gaps: Gaps, codes: Ints, spaced: Bools) -> None:
    is_joined = (gaps.kinds == MARK) | (gaps.glyphs.flags[gaps.order] & LIGATURE_TAIL > 0)
    page_runs_leftward = is_mostly_right_to_left(decoded(codes))
    for line in starmap(slice, pairwise(gaps.starts.tolist())):
        if has_right_to_left(codes[line]):
            runs_leftward = page_runs_leftward or is_mostly_right_to_left(decoded(codes[line]))
            order, codes[line], spaced[line] = reading_order(
                codes[line], spaced[line], is_joined[line], runs_leftward
            )
            gaps.order[line] = gaps.order[line][order]
            between = np.maximum(order[1:], order[:-1])  # each gap is known by the glyph on its right
            gaps.ink_gaps[line][1:] = gaps.ink_gaps[line][between]


class _Pieces:
    """Runs of glyphs of one direction that were drawn in a row, with no wide gap."""

    def __init__(self, trail: Trail, codes: Ints, scorer: Scorer):
        self.trail, self.codes, self.members = trail, codes, trail.members
        begins, gaps = trail.trace(breaks := np.zeros(len(trail.members), bool))
        if not begins[steps := steps_of(trail)].all():
            breaks[steps] = scorer.score(step_features(trail, steps))[:, 0] > 0
            is_capital = (trail.kinds[steps - 1] == UPPER) & ~trail.hanging[steps - 1]
            breaks[steps] |= is_capital & (trail.sizes[steps - 1] > DROPPED * trail.sizes[steps])
            begins, gaps = trail.trace(breaks)
        self.gaps, self.starts = gaps / trail.sizes[:, None], np.flatnonzero(begins)
        self.lengths = np.diff(self.starts, append=len(trail.members))
        self.rects = np.zeros((0, 4), np.float32)
        if len(trail.members):
            order, hanging = np.arange(len(trail.members)), trail.hanging.view(np.uint8)
            self.rects, self.sizes, self.baselines = measure_runs(
                trail.boxes, trail.origins, trail.sizes, order, self.starts, hanging
            )
            self.rects[:, 1] = np.minimum(self.rects[:, 1], self.baselines - 0.5 * self.sizes)

    def _drop_capitals(self) -> dict[int, tuple[int, bool]]:
        """For each: the first of the lines beside it, and whether it is a word of its own."""
        rects, found = self.rects, {}
        is_letter = self.trail.kinds[self.starts + self.lengths - 1] <= UPPER
        is_large = self.sizes > INITIAL * self.sizes.min()
        for at in np.flatnonzero((self.lengths <= 2) & is_letter & is_large)[:MOST_PIECES].tolist():
            gaps = (rects[:, 0] - rects[at, 2]) / self.sizes
            beside = (self.sizes * INITIAL < self.sizes[at]) & (gaps > -1) & (gaps < 2) & (self.lengths > 5)
            beside &= (self.baselines > rects[at, 1]) & (
                self.baselines < self.baselines[at] + 0.5 * self.sizes
            )
            rows = np.flatnonzero(beside)
            if len(rows) > 1 and not self.trail.hanging[self.starts[at]]:
                first, second = rows[np.argsort(self.baselines[rows])[:2]].tolist()
                ends = self.trail.glyphs.flags[self.members[self.starts[at] + self.lengths[at] - 1]]
                begins = self.trail.glyphs.flags[self.members[self.starts[first]]]
                is_printed = ends & PRINTED_SPACE_AFTER or begins & PRINTED_SPACE_BEFORE
                found[at] = first, bool(is_printed or gaps[first] > gaps[second] + 0.2)
        return found

    def _shrink_initial(self, glyphs: Ints, piece: int) -> None:
        """In place: the glyphs take the size and the row of the piece, so that their line looks usual."""
        page, size, baseline = (
            self.trail.glyphs,
            self.trail.sizes[self.starts[piece] + self.lengths[piece] - 1],
            self.baselines[piece],
        )
        page.sizes[glyphs], page.origins[glyphs, 1] = size, baseline
        page.boxes[glyphs, 1], page.boxes[glyphs, 3] = baseline - 0.7 * size, baseline

    def _shrink_raised_capitals(self) -> None:
        trail, long = self.trail, np.flatnonzero(self.lengths > 5)
        firsts = self.starts[long]
        is_large = trail.sizes[firsts] > INITIAL * trail.sizes[firsts[:, None] + np.arange(1, 6)].max(axis=1)
        for piece in long[is_large & (trail.kinds[firsts] == UPPER) & ~trail.hanging[firsts]].tolist():
            self._shrink_initial(self.members[self.starts[piece] :][:1], piece)

    def _attach_fields(self, following: Ints, apart: Bools) -> None:
        """A field is drawn last, but its value belongs to the label on its left."""
        is_field = self.trail.glyphs.flags[self.members[self.starts]] & ANNOTATION > 0
        taken = set(following.tolist())
        for at in np.flatnonzero(is_field & ~apart).tolist():
            gaps = (self.rects[at, 0] - self.rects[:, 2]) / self.sizes[at]
            on_row = np.abs(self.baselines - self.baselines[at]) < 0.7 * self.sizes[at]
            if at not in taken and len(
                left := np.flatnonzero(
                    on_row & (gaps > -0.5) & (gaps < 20) & (self.rects[:, 0] < self.rects[at, 0])
                )
            ):
                label = left[gaps[left].argmin()]
                if following[label] < 0 and not apart[label]:
                    following[label] = at

    def _attach_labels(self, following: Ints, apart: Bools) -> None:
        """The labels of a list's items line up like a column, but each belongs to the text beside it."""
        taken, left = set(following.tolist()), self.rects[:, 0]
        characters, starts = decoded(self.codes[self.members]), [*self.starts.tolist(), None]
        for at in np.flatnonzero((following < 0) & (self.lengths < LONGEST_LABEL) & ~apart).tolist():
            label = characters[starts[at] : starts[at + 1]]
            if at in taken or not (found := ITEM_LABEL.fullmatch(label)):
                continue
            gaps = (left - self.rects[at, 2]) / self.sizes
            on_row = np.abs(self.baselines - self.baselines[at]) < 0.3 * self.sizes
            beside = np.flatnonzero(on_row & (gaps > 0) & (gaps < 5) & ~apart)
            if not len(beside) or (text := int(beside[gaps[beside].argmin()])) in taken:
                continue
            # A label starts where the text does. The number of a line or of an equation stands further out.
            is_flush = ((np.abs(left - left[at]) < 0.6 * self.sizes[at]) & (self.lengths >= PROSE)).any()
            if found["bare"] and not (is_flush and gaps[text] < 3 and self.lengths[text] > 3):
                continue
            if not (is_flush or text == at + 1 or label in BULLETS):
                continue
            following[at] = text
            taken.add(text)

    def lines(self, frames: list[Floats], has_initials: bool) -> list[Ints]:
        """The glyphs of each line. In a figure, each piece is a line."""
        if not len(self.members):
            return []
        apart = np.zeros(len(self.rects), bool)
        for frame in frames:
            apart |= inside(self.rects, frame)
        capitals = self._drop_capitals() if has_initials else {}
        apart[list(capitals)] = True
        following = np.full(len(apart), -1)
        if len(apart) <= MOST_PIECES:
            following = join_pieces(self.rects, self.baselines, self.sizes, apart.view(np.uint8))
            self._attach_fields(following, apart)
            self._attach_labels(following, apart)
        joined = np.flatnonzero(following >= 0)
        later, firsts = following[joined], self.starts[following[joined]]
        self.gaps[firsts, 0] = (self.rects[later, 0] - self.rects[joined, 2]) / self.sizes[later]
        ends = np.maximum.reduceat(self.trail.ends, self.starts)[joined]
        self.gaps[firsts, 1] = (self.trail.origins[firsts, 0] - ends) / self.trail.sizes[firsts]
        for at, (first, is_word) in capitals.items():
            if first not in following:
                following[at], self.gaps[self.starts[first]] = first, 0.4 * is_word
                self._shrink_initial(self.members[self.starts[at] :][: self.lengths[at]], first)
        if has_initials:
            self._shrink_raised_capitals()
        pieces = [
            self.members[start:end] for start, end in pairwise([*self.starts.tolist(), len(self.members)])
        ]
        lines, next_of = [], following.tolist()
        for piece in sorted(set(range(len(pieces))) - set(next_of)):
            chain = [piece]
            while next_of[chain[-1]] >= 0:
                chain.append(next_of[chain[-1]])
            lines.append(pieces[piece] if len(chain) == 1 else np.concatenate([pieces[at] for at in chain]))
        return lines
