"""A page's glyphs, grouped into words and lines. A line stays whole across scripts and fractions."""

from __future__ import annotations

from itertools import pairwise, starmap

import numpy as np

from docgram.arrays import Bools, Floats, Ints
from docgram.engine.learning.scorer import Scorer
from docgram.model.lists import BULLETS
from docgram.model.page import Rect
from docgram.patterns import lazy_pattern
from docgram.read.pdf.characters import MARK, composed, decoded, kinds_of, readable_codes, settle_loose_marks
from docgram.read.pdf.glyph_table import LIGATURE_TAIL
from docgram.read.pdf.glyphs import Glyphs
from docgram.read.pdf.right_to_left import has_right_to_left, is_mostly_right_to_left, reading_order
from docgram.read.pdf.spacing import shipped_spacing
from docgram.read.pdf.trail import trail_of
from docgram.read.pdf.upright import by_direction
from docgram.read.pdf.word_spaces import Gaps
from docgram.records import record
from docgram_ext.read.glyph_lines import Pieces
from docgram_ext.read.glyph_runs import measure_runs, printed_spaces, with_spaces
from docgram_ext.read.page_shapes import find_figures

ITEM_LABEL = lazy_pattern(
    rf"\[[^\[\]]+\]|[{BULLETS}·o§Øü–-]|\d{{1,2}}(\.\d\d?)*[.)]|\d\d?(\.\d\d?)+"
    r"|\(?([a-zA-Z]|aa|bb|cc|dd|ee|[ivx]+|[IVX]+)[.)]"
    r"|(?i:chapter|part|appendix|annex)([\dIVX]+|[A-Z][a-z]*)[.:]?"
    r"|(?P<bare>\d{1,3}|\(\d\d?(\.\d)?\))"
)
NO_LABEL, NUMBER, BULLET, OTHER_LABEL = range(4)
Span = tuple[int, int]  # of places


@record(frozen=True, slots=True)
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
    string, offsets = with_spaces(codes, spaced)
    return TextLines(
        glyphs, order, gaps.starts, angles, codes, gaps.ink_gaps, spaced, string, offsets, figures
    )


def trace_lines(glyphs: Glyphs, breaks: Scorer) -> tuple[Gaps, Ints, Ints, list[Floats]]:
    """The lines from left to right, not yet in words; their codes and angles; the figures."""
    codes = readable_codes(glyphs)
    kinds, found, angles = kinds_of(codes), [], []
    figures: list[Floats] = []
    for angle, members in by_direction(glyphs).items():
        trail = trail_of(glyphs, codes, kinds, members, angle)
        trail.trace(breaks.score)
        pieces = Pieces(glyphs, trail)
        if not angle and (len(glyphs.drawings) or len(glyphs.images)):
            figures = find_figures(glyphs, *pieces.outlines())
        found.append(pieces.lines([] if angle else figures, not angle, _label_kind))
        angles += [angle] * (len(found[-1][1]) - 1)
    order, starts, gaps = found[0]
    for more, more_starts, more_gaps in found[1:]:
        starts = np.concatenate([starts, len(order) + more_starts[1:]])
        order, gaps = np.concatenate([order, more]), np.concatenate([gaps, more_gaps], axis=1)
    printed = printed_spaces(glyphs.flags, order)
    settle_loose_marks(glyphs, order, starts, codes, gaps)
    codes = codes[order]
    between = Gaps(glyphs, order, starts, kinds_of(codes), gaps[0].copy(), gaps[1], printed)
    return between, codes, np.array(angles, int), figures


def _label_kind(text: str) -> int:
    if not (found := ITEM_LABEL.fullmatch(text)):
        return NO_LABEL
    return NUMBER if found["bare"] else BULLET if text in BULLETS else OTHER_LABEL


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
