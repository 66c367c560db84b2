"""What tells a gutter from a space, and a speck from a word. Lengths are in the page's usual word height."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from docgram.arrays import Floats
from docgram.engine.lines.geometry import middle
from docgram.formats.words import OCR_CONFIDENCE
from docgram.model.page import Box, Page, hull

Words = Sequence[Box]  # from left to right
NEAR, FAR = 5, 14  # how far up and down a blank strip is followed
OF_WORD = ("width", "height", "confidence", "characters", "digits", "letters")
OF_PART = ("words", "length", "height", "confidence", "covered", *(f"word.{name}" for name in OF_WORD))
OF_STRIP = ("crossing", "flush_before", "flush_after", "before", "after")
GAP_FEATURES = (
    "gap", "gap_over_line", "gap_over_page", "step", "height_ratio", "rule", "covered", "from_top",
    "from_bottom", "were_apart",
    *(f"{side}.{name}" for side in ("left", "right") for name in OF_PART),
    *(f"{side}{reach}.{name}" for side in ("above", "below") for reach in (NEAR, FAR) for name in OF_STRIP),
)  # fmt: skip
SPECK_FEATURES = (*OF_PART, "neighbours", "from_top", "from_bottom", "outside")


def confidence_of(words: Words) -> float:
    return sum(float(word.attributes.get(OCR_CONFIDENCE, 1)) for word in words) / len(words)


@dataclass(frozen=True, slots=True)
class Surroundings:
    """All words of a page, from the top down."""

    rects: Floats
    levels: Floats
    rules: Floats
    unit: float
    space: float
    text: Floats  # the hull of the words that are surely no specks

    @staticmethod
    def of(page: Page, lines: Sequence[Words]) -> "Surroundings":
        words = [word for line in lines for word in line]
        rects = np.array([word.rect for word in words], float)
        unit = middle(rects[:, 3] - rects[:, 1]) or 1
        spaces = [b.rect[0] - a.rect[2] for line in lines for a, b in itertools.pairwise(line)]
        text = hull(
            [word.rect for word in [w for w in words if len(w.text) > 3 and w.text.isalpha()] or words]
        )
        rects = rects[np.argsort(rects[:, 1] + rects[:, 3], kind="stable")] / unit
        rules = np.array([g.rect for g in page.graphics if g.kind == "rule"], float).reshape(-1, 4) / unit
        space = max(middle(np.array(spaces), 0.4 * unit) / unit, 0.05)
        return Surroundings(rects, (rects[:, 1] + rects[:, 3]) / 2, rules, unit, space, np.array(text) / unit)

    def is_wide(self, one: Box, two: Box) -> bool:
        """Whether a gap is worth a look."""
        gap = (two.rect[0] - one.rect[2]) / self.unit
        return gap > min(1.4 * self.space, 0.7) or (gap > 0.2 and min(len(one.text), len(two.text)) < 2)

    def _band(self, top: float, bottom: float) -> Floats:
        start, end = np.searchsorted(self.levels, [top, bottom])
        return self.rects[start:end]

    def _covered(self, x: float, level: float) -> float:
        band = self._band(level - 3 * FAR, level + 3 * FAR)
        return float(((band[:, 0] < x) & (x < band[:, 2])).sum())

    def _part(self, words: Words, word: Box) -> list[float]:
        left, top, right, bottom = np.array(hull(own.rect for own in words)) / self.unit
        height = middle(np.array([own.rect[3] - own.rect[1] for own in words])) / self.unit
        count = max(len(word.text), 1)
        return [
            len(words), right - left, height, confidence_of(words),
            self._covered((left + right) / 2, (top + bottom) / 2),
            (word.rect[2] - word.rect[0]) / self.unit, (word.rect[3] - word.rect[1]) / self.unit,
            confidence_of([word]), len(word.text), sum(map(str.isdigit, word.text)) / count,
            sum(map(str.isalpha, word.text)) / count,
        ]  # fmt: skip

    def of_gap(self, left: Words, right: Words, were_apart: bool) -> list[float]:
        one, two = (np.array(word.rect) / self.unit for word in (left[-1], right[0]))
        start, end, level = one[2], two[0], (one[1] + one[3] + two[1] + two[3]) / 4
        gap, rules = end - start, self.rules
        spaces = [b.rect[0] - a.rect[2] for part in (left, right) for a, b in itertools.pairwise(part)]
        probes = start + gap * np.array([0.25, 0.5, 0.75])
        before, after = self._part(left, left[-1]), self._part(right, right[0])
        in_gap = (
            (start - 0.2 < rules[:, 0])
            & (rules[:, 2] < end + 0.5)
            & (rules[:, 1] < level)
            & (level < rules[:, 3])
        )
        features = [
            gap, gap / max(middle(np.array(spaces), self.space * self.unit) / self.unit, 0.05),
            gap / self.space,
            abs(one[3] - two[3]), before[2] / (after[2] + 0.01), in_gap.any(),
            min(self._covered(x, level) for x in probes), level - self.text[1], self.text[3] - level,
            were_apart, *before, *after,
        ]  # fmt: skip
        for side in -1, 1:
            for reach in NEAR, FAR:
                lefts, _, rights, _ = self._band(*sorted([level + side * 0.7, level + side * reach])).T
                features += [
                    ((lefts < probes[:, None]) & (probes[:, None] < rights)).sum(axis=1).min(),
                    (np.abs(rights - start) < 0.3).sum(),
                    (np.abs(lefts - end) < 0.3).sum(),
                    ((start - 3 < rights) & (lefts < start)).sum(),
                    ((end < rights) & (lefts < end + 3)).sum(),
                ]
        return features

    def of_speck(self, words: Words) -> list[float]:
        left, top, right, bottom = np.array(hull(word.rect for word in words)) / self.unit
        band = self._band(top - 2, bottom + 2)
        return [
            *self._part(words, max(words, key=lambda word: len(word.text))),
            ((band[:, 0] < right + 2) & (left - 2 < band[:, 2])).sum() - len(words),
            top - self.text[1], self.text[3] - bottom, max(self.text[0] - right, left - self.text[2]),
        ]  # fmt: skip
