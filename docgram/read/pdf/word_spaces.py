"""Whether a gap between two glyphs of a line parts two words.

A space in the content stream says so. Without one, the gap is weighed against the others of its line:
letters may be spaced out, and words squeezed.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from docgram.arrays import Bools, Floats, Ints
from docgram.engine.learning.scorer import Scorer
from docgram.read.pdf.characters import IDEOGRAPH, MARK, UPPER
from docgram.read.pdf.glyph_table import (
    INVISIBLE,
    LIGATURE_TAIL,
    PRINTED_SPACE_AFTER,
    PRINTED_SPACE_BEFORE,
    STATED_SPACE,
)  # fmt: skip
from docgram.read.pdf.glyphs import Glyphs

NARROWEST, PLAIN, WIDEST = 0.05, 0.2, 1.2  # in ems
BETWEEN_IDEOGRAPHS = 0.55  # less is justification, or the room around a Latin word
FEATURES = (
    "gap", "ink_gap", "gap@-2", "gap@-1", "gap@1", "gap@2", "over_narrower", "over_wider", "over_near",
    "over_line", "under_widest", "line_tracking", "line_wide", "line_length", "line_spaces", "under_spaces",
    "kind_before", "kind_after", "size_ratio", "shift", "same_font", "maths_font",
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

    def settled(self) -> tuple[Bools, Ints]:
        """The spaces that are sure, and the places that are in doubt."""
        flags, gaps, kinds = self.glyphs.flags[self.order], self.gaps, self.kinds
        may_part = (kinds != MARK) & (flags & LIGATURE_TAIL == 0)
        may_part[self.starts[:-1]] = False
        is_ideograph, is_tight = kinds == IDEOGRAPH, (gaps < NARROWEST) & may_part
        is_ideograph[1:] |= kinds[:-1] == IDEOGRAPH
        # Some programs print a space and take it back. An OCR layer's words may overlap, and do not.
        sure = self.printed & ((gaps > NARROWEST) | (flags & INVISIBLE > 0))
        sure |= gaps > np.where(is_ideograph, BETWEEN_IDEOGRAPHS, WIDEST)
        sure[1:-1] |= (
            (gaps[1:-1] > PLAIN) & is_tight[:-2] & is_tight[2:] & (kinds[1:-1] <= UPPER) & ~is_ideograph[1:-1]
        )
        doubtful = np.flatnonzero(may_part & ~sure & ~is_ideograph & (gaps > NARROWEST))
        is_stated = flags & STATED_SPACE > 0
        is_stated[self.starts[:-1]] = False
        return sure & may_part | is_stated, doubtful

    def spaces(self, scorer: Scorer) -> Bools:
        spaced, doubtful = self.settled()
        if len(doubtful):
            spaced[doubtful] |= scorer.score(self.features(doubtful))[:, 0] > 0
        return spaced

    def features(self, places: Ints) -> Floats:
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
        is_maths = np.array([font.maths for font in glyphs.fonts])
        columns = [
            gap, self.ink_gaps[places], *around, gap - around[1:3].min(axis=0), gap - around[1:3].max(axis=0),
            gap - np.sort(around, axis=0)[1:3].mean(axis=0), gap - tracking,
            np.maximum.reduceat(gaps * (gaps < 2 * WIDEST), starts)[line] - gap, tracking,
            (np.add.reduceat(gaps > NARROWEST, starts, dtype=int) / inner)[line], lengths[line],
            (counts / inner)[line], np.where(counts[line], printed_gap[line] - gap, -2),
            self.kinds[places - 1], self.kinds[places], glyphs.sizes[two] / glyphs.sizes[one],
            (np.abs(glyphs.origins[two] - glyphs.origins[one]).min(axis=1) > 0.1 * glyphs.sizes[two]),
            glyphs.font_indexes[one] == glyphs.font_indexes[two],
            is_maths[glyphs.font_indexes[one]] | is_maths[glyphs.font_indexes[two]],
        ]  # fmt: skip
        return np.array(columns, np.float32).T
