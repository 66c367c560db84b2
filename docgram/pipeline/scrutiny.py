"""Which of the formulas that the finder marked are written as such. The whole document has a say."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from docgram.arrays import Floats, Ints
from docgram.patterns import lazy_pattern
from docgram.records import record

# Log odds. A formula must reach them somewhere: in a document that has many, and in any other.
LIKELY, SURE = 0.5, 4.0
MATHEMATICAL = 0.002  # the least share of a document's glyphs that are surely in formulas
QUANTITY = lazy_pattern(r"[∼~≈±+<>≤≥]?\d[\d.,]*%|[∼~≈±]\d[\d.,]*|[•∙■□√%]")
VARIABLE = lazy_pattern(r"[^\W\d_]|\ufffd")


@record(frozen=True, slots=True)
class Scrutiny:
    is_mathematical: bool

    @staticmethod
    def tally(odds: Floats) -> Ints:
        """Of one page: its glyphs, and those that are surely in formulas."""
        return np.array([len(odds), np.count_nonzero(odds > SURE)])

    @staticmethod
    def of(tallies: Sequence[Ints]) -> Scrutiny:
        glyphs, sure = np.sum(tallies, axis=0).tolist()
        return Scrutiny(sure >= MATHEMATICAL * glyphs)

    def passes_inline(self, characters: str, best_odds: float, is_level: bool) -> bool:
        """Text says as much as a formula that is only a bullet, or a sign and a number."""
        if is_level and QUANTITY.fullmatch(characters):
            return False
        if self.is_mathematical:
            return bool(best_odds > LIKELY)
        return bool(best_odds > SURE and VARIABLE.search(characters))

    def passes_display(self, odds: Floats) -> bool:
        """The layout model, too, has taken it for a formula."""
        if self.is_mathematical:
            return bool(odds.max() > -SURE)
        return bool(odds.max() > SURE and np.mean(odds > 0) > 0.5)
