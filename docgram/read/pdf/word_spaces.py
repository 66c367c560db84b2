"""Whether a gap between two glyphs of a line parts two words.

A space in the content stream says so. Without one its width decides, unless letters may be spaced out or
words squeezed: then a scorer weighs it against the other gaps of its line.
"""

from __future__ import annotations

import numpy as np

from docgram.arrays import Bools, Floats, Ints
from docgram.engine.learning.scorer import Scorer
from docgram.read.pdf.glyph_table import SPACE_BEFORE
from docgram.read.pdf.glyphs import Glyphs
from docgram.records import record
from docgram_ext.read.glyph_runs import GapMeasures

WORD_GAP = 0.15  # ems
# Log odds for PDFium's guess at a narrow gap. It knows the width of the font's space, but is no feature,
# since it would give away the printed spaces that training hides.
HINT = 2.0
FEATURES = (
    "gap", "ink_gap", "gap@-2", "gap@-1", "gap@1", "gap@2", "over_narrower", "over_wider", "over_near",
    "over_line", "under_widest", "line_tracking", "line_wide", "line_length", "line_spaces", "under_spaces",
    "kind_before", "kind_after", "size_ratio", "shift", "same_font",
)  # fmt: skip


@record(frozen=True, slots=True)
class Gaps:
    """Those before each glyph of a page's lines, from left to right."""

    glyphs: Glyphs
    order: Ints
    starts: Ints
    kinds: Ints
    ink_gaps: Floats
    gaps: Floats
    printed: Bools

    def spaces(self, scorer: Scorer) -> Bools:
        measures = GapMeasures(self)
        spaced, doubtful = measures.settled()
        if len(doubtful):
            is_guessed = self.glyphs.flags[self.order[doubtful]] & SPACE_BEFORE > 0
            hint = np.where(is_guessed, HINT, -HINT) * (self.gaps[doubtful] < WORD_GAP)
            spaced[doubtful] = scorer.score(measures.features(doubtful))[:, 0] + hint > 0
        return spaced
