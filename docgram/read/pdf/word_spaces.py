"""Whether a gap between two glyphs of a line parts two words.

A space in the content stream says so. Without one its width decides, unless letters may be spaced out or
words squeezed: then a scorer weighs it against the other gaps of its line.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from docgram.arrays import Bools, Floats, Ints
from docgram.engine.learning.scorer import Scorer
from docgram.read.pdf.characters import CLOSING, SIGN
from docgram.read.pdf.glyph_table import (
    LIGATURE_TAIL,
    PRINTED_SPACE_AFTER,
    PRINTED_SPACE_BEFORE,
    SPACE_BEFORE,
)  # fmt: skip
from docgram.read.pdf.glyphs import Glyphs
from docgram_ext.read.glyph_runs import settled_spaces

# All in ems.
NARROWEST, WIDEST = 0.05, 1.2
WORD_GAP = 0.15
PUNCTUATION_GAP = 0.24  # less is only the room that a script or a slanted letter takes
# Log odds for PDFium's guess at a narrow gap. It knows the width of the font's space, but is no feature,
# since it would give away the printed spaces that training hides.
HINT = 2.0
FEATURES = (
    "gap", "ink_gap", "gap@-2", "gap@-1", "gap@1", "gap@2", "over_narrower", "over_wider", "over_near",
    "over_line", "under_widest", "line_tracking", "line_wide", "line_length", "line_spaces", "under_spaces",
    "kind_before", "kind_after", "size_ratio", "shift", "same_font",
)  # fmt: skip


def printed_spaces(flags: Ints) -> Bools:
    """For glyphs from left to right."""
    printed: Bools = flags & PRINTED_SPACE_BEFORE > 0
    printed[1:] |= flags[:-1] & PRINTED_SPACE_AFTER > 0
    return printed


@dataclass(frozen=True, slots=True)
class Gaps:
    """Those before each glyph of a page's lines, from left to right."""

    glyphs: Glyphs
    order: Ints
    starts: Ints
    kinds: Ints
    ink_gaps: Floats
    gaps: Floats
    printed: Bools

    def by_width(self) -> Bools:
        """The spaces, if no letters are spaced out and no words squeezed."""
        in_maths_font, flags = self._in_maths_font(), self.glyphs.flags[self.order]
        # The advance of a ligature or a symbol may be unknown. PDFium's guess goes by the font's own widths.
        is_odd = in_maths_font | (np.roll(flags, 1) & LIGATURE_TAIL > 0) | (np.roll(self.kinds, 1) == SIGN)
        is_guessed = is_odd & (flags & SPACE_BEFORE > 0)
        least = np.where(self.kinds == CLOSING, PUNCTUATION_GAP, np.where(is_guessed, NARROWEST, WORD_GAP))
        is_wide: Bools = np.where(in_maths_font, self.ink_gaps, self.gaps) > least
        return is_wide

    def _in_maths_font(self) -> Bools:
        own: Bools = np.array([font.maths for font in self.glyphs.fonts], bool)[
            self.glyphs.font_indexes[self.order]
        ]
        own[1:] |= own[:-1].copy()
        return own

    def settled(self) -> tuple[Bools, Ints]:
        """The spaces that need no scorer, and the places that do."""
        glyphs = self.glyphs
        maths_fonts = np.array([font.maths for font in glyphs.fonts], np.uint8)
        spaced, in_doubt = settled_spaces(
            glyphs.flags, glyphs.font_indexes, maths_fonts, self.order, self.starts, self.kinds,
            self.ink_gaps, self.gaps, self.printed.view(np.uint8),
        )  # fmt: skip
        return spaced, np.flatnonzero(in_doubt)

    def spaces(self, scorer: Scorer) -> Bools:
        spaced, doubtful = self.settled()
        if len(doubtful):
            is_guessed = self.glyphs.flags[self.order[doubtful]] & SPACE_BEFORE > 0
            hint = np.where(is_guessed, HINT, -HINT) * (self.gaps[doubtful] < WORD_GAP)
            spaced[doubtful] = scorer.score(self.features(doubtful))[:, 0] + hint > 0
        return spaced

    def features(self, places: Ints) -> Floats:
        """Only the lines of `places` are measured. A ligature counts as one glyph."""
        lengths, is_needed = np.diff(self.starts), np.zeros(len(self.starts) - 1, bool)
        is_needed[self.starts.searchsorted(places, "right") - 1] = True
        is_head = (self.glyphs.flags[self.order] & LIGATURE_TAIL == 0) & is_needed.repeat(lengths)
        is_head[starts := self.starts[:-1][is_needed]] = True
        heads = np.flatnonzero(is_head)
        columns = self.kinds[heads], self.ink_gaps[heads], self.gaps[heads], self.printed[heads]
        return Gaps(
            self.glyphs, self.order[heads], np.append(heads.searchsorted(starts), len(heads)), *columns
        )._features(heads.searchsorted(places))

    def _features(self, places: Ints) -> Floats:
        glyphs, starts, lengths = self.glyphs, self.starts[:-1], np.diff(self.starts)
        gaps = np.clip(self.gaps, -0.1, 2 * WIDEST)
        gaps[starts] = 0
        line, gap, inner = starts.searchsorted(places, "right") - 1, gaps[places], np.maximum(lengths - 1, 1)
        # At the end of a line, the gaps on the other side stand in.
        near = places + np.array([[-2], [-1], [1], [2]])
        near = np.where((near > starts[line]) & (near < self.starts[line + 1]), near, 2 * places - near)
        around = np.where(
            (near > starts[line]) & (near < self.starts[line + 1]), gaps.take(near, mode="clip"), -1
        )
        is_printed = self.printed & (gaps > NARROWEST)
        counts = np.add.reduceat(is_printed, starts, dtype=int)
        printed_gap = np.add.reduceat(gaps * is_printed, starts) / np.maximum(counts, 1)
        tracking = (
            np.add.reduceat(np.minimum(gaps, np.append(gaps[1:], 0)), starts) / np.maximum(lengths - 2, 1)
        )[line]
        one, two = self.order[places - 1], self.order[places]
        columns = [
            gap, self.ink_gaps[places], *around, gap - around[1:3].min(axis=0), gap - around[1:3].max(axis=0),
            gap - np.sort(around, axis=0)[1:3].mean(axis=0), gap - tracking,
            np.maximum.reduceat(gaps * (gaps < 2 * WIDEST), starts)[line] - gap, tracking,
            (np.add.reduceat(gaps > NARROWEST, starts, dtype=int) / inner)[line], lengths[line],
            (counts / inner)[line], np.where(counts[line], printed_gap[line] - gap, -2),
            self.kinds[places - 1], self.kinds[places], glyphs.sizes[two] / glyphs.sizes[one],
            (np.abs(glyphs.origins[two] - glyphs.origins[one]).min(axis=1) > 0.1 * glyphs.sizes[two]),
            glyphs.font_indexes[one] == glyphs.font_indexes[two],
        ]  # fmt: skip
        return np.array(columns, np.float32).T
