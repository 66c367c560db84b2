"""Splits lines that run across a gutter or into a margin, joins fragments, and sets specks aside."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from pathlib import Path

import numpy as np

from docgram.arrays import Array
from docgram.engine.learning.model_file import read_model
from docgram.engine.learning.named import bind, store
from docgram.engine.learning.scorer import Scorer
from docgram.formats.ids import Ids
from docgram.formats.relining import replace_lines
from docgram.formats.words import OCR_CONFIDENCE, line_of, words_of
from docgram.model.page import Box, EngineView, Page
from docgram.tasks.layout.ocr.evidence import GAP_FEATURES, SPECK_FEATURES, Surroundings, Words, confidence_of
from docgram_ext.engine.neighbours import neighbours

SHIPPED = Path(__file__).with_name("mending.model")
NOISE = "noise"
JOINS, IS_SPECK = -1.5, 0.8  # log odds; in doubt the engine's line stays
WIDEST_JOIN, MOST_SPECK_WORDS = 3.0, 3


def is_ocr(page: Page) -> bool:
    """Only an engine states how sure it is of a word. Lines that people drew are left alone."""
    return any(OCR_CONFIDENCE in word.attributes for box in page.boxes for word in box.parts)


def open_lines(page: Page) -> dict[Box, Words]:
    """The lines that may change: those whose words spell them, and follow each other to the right."""
    return {
        box: words
        for box in page.boxes
        if (words := words_of(box))
        and not {"aside", "within"} & box.attributes.keys()
        and all(a.rect[0] < b.rect[0] for a, b in pairwise(words))
    }


def inner_gaps(around: Surroundings, words: Words) -> Iterator[int]:
    return (at for at in range(1, len(words)) if around.is_wide(words[at - 1], words[at]))


def side_by_side(around: Surroundings, lines: Sequence[Words]) -> Iterator[tuple[int, int]]:
    """Pairs of lines that are each other's nearest neighbours in a row."""
    rects = np.array([(w[0].rect[0], *_core(w), w[-1].rect[2]) for w in lines], float)[:, [0, 1, 3, 2]]
    order = np.argsort(rects[:, 1], kind="stable")
    _, _, left, right = neighbours(np.ascontiguousarray(rects[order]))
    for one, two in enumerate(right.tolist()):
        if two < len(lines) and left[two] == one:
            first, second = order.item(one), order.item(two)
            if rects[second, 0] - rects[first, 2] < WIDEST_JOIN * around.unit:
                yield first, second


def _core(words: Words) -> tuple[float, float]:
    top, bottom = (sorted(word.rect[side] for word in words)[len(words) // 2] for side in (1, 3))
    return top + (bottom - top) / 3, bottom - (bottom - top) / 3


@dataclass(frozen=True, slots=True)
class Mender:
    gaps: Scorer  # the log odds that a gap parts two lines
    specks: Scorer

    def as_arrays(self) -> dict[str, Array]:
        return store(self.gaps, "gaps/", GAP_FEATURES) | store(self.specks, "specks/", SPECK_FEATURES)

    def mend(self, page: Page, format: str) -> None:
        """In place. The page's tree, which holds the old lines, goes."""
        if not (lines := open_lines(page)):
            return
        around = Surroundings.of(page, list(lines.values()))
        rows = self._joined(around, self._split(around, lines))
        sources = {word: line for line, words in lines.items() for word in words}
        ids, named, made = Ids(box.id for box in page.boxes), set[Box](), dict[Box, list[Box]]()
        for words in rows:
            new = old = sources[words[0]]
            if list(words) != list(lines[old]):
                new = _line(ids.unique(f"{old.id}_part") if old in named else old.id, words, old)
            named.add(old)
            made.setdefault(old, []).append(new)
            is_short = len(words) <= MOST_SPECK_WORDS
            if is_short and self.specks.score(np.array([around.of_speck(words)])).item() > IS_SPECK:
                new.attributes["aside"] = NOISE
        changes = {old: made.get(old, []) for old in lines if made.get(old) != [old]}
        replace_lines(format, changes)
        page.boxes = [new for old in page.boxes for new in changes.get(old, [old])]
        page.trees = []

    def _split(self, around: Surroundings, lines: dict[Box, Words]) -> list[Words]:
        gaps = [(line, at) for line, words in lines.items() for at in inner_gaps(around, words)]
        features = [around.of_gap(lines[line][:at], lines[line][at:], False) for line, at in gaps]
        cuts: dict[Box, list[int]] = {}
        for (line, at), odds in zip(gaps, self._odds(features), strict=True):
            cuts.setdefault(line, []).extend([at] * (odds > 0))
        return [w[a:b] for line, w in lines.items() for a, b in pairwise([0, *cuts.get(line, ()), len(w)])]

    def _joined(self, around: Surroundings, rows: list[Words]) -> list[Words]:
        pairs = list(side_by_side(around, rows))
        odds = self._odds([around.of_gap(rows[one], rows[two], True) for one, two in pairs])
        following = {one: two for (one, two), own in zip(pairs, odds, strict=True) if own < JOINS}
        joined: list[Words] = []
        for at in sorted(set(range(len(rows))) - set(following.values())):
            joined.append(words := list(rows[at]))
            while (at := following.get(at, -1)) >= 0:
                words += rows[at]
        return joined

    def _odds(self, features: list[list[float]]) -> list[float]:
        odds: list[float] = self.gaps.score(np.array(features))[:, 0].tolist() if features else []
        return odds


def _line(name: str, words: Words, old: Box) -> Box:
    line = replace(line_of(name, words), font=old.font, size=old.size, engine=old.engine)
    line.attributes = dict(old.attributes)
    if len(old.baseline) >= 4 and (run := old.baseline[-2] - old.baseline[0]):
        slope = (old.baseline[-1] - old.baseline[1]) / run
        ends = [(x, old.baseline[1] + slope * (x - old.baseline[0])) for x in line.rect[::2]]
        line.baseline = [value for x, y in ends for value in (x, min(max(y, line.rect[1]), line.rect[3]))]
    return line


@cache
def shipped_mender() -> Mender:
    file = read_model(SHIPPED)
    with file.checked():
        return Mender(bind(file.arrays, "gaps/", GAP_FEATURES), bind(file.arrays, "specks/", SPECK_FEATURES))


def take_ocr(page: Page, format: str, mends: bool = True) -> None:
    """If an engine made the page: notes its blocks and order as evidence, and mends its lines."""
    if not is_ocr(page):
        return
    regions = page.trees[0].root.regions() if page.trees else []
    lines = [(block, line) for block, region in enumerate(regions) for line in region.boxes()]
    for rank, (block, line) in enumerate(lines if len(regions) > 1 else ()):
        line.engine = EngineView(block, rank, confidence_of(line.parts or [line]))
    if mends:
        shipped_mender().mend(page, format)
