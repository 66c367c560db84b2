"""The words and formulas of a scanned page, in lines. Formulas take the place of the OCR's letters."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import median

import numpy as np

from docgram.arrays import Bools, Floats, Ints
from docgram.formats.words import OCR_CONFIDENCE, line_of
from docgram.model.page import Box, Graphic, Page, Rect, hull
from docgram.pipeline.scans.page_ink import PageInk
from docgram.read.ocr.words import UNSTATED, OcrWords
from docgram.read.pdf.graphics import inside
from docgram.tasks.layout.ocr.mending import shipped_mender
from docgram_ext.engine.neighbours import neighbours

# In font sizes:
SPECK = 0.2
NEAR = 0.9  # a formula joins the word beside it; wider gaps are for the mender to judge
X_HEIGHT = 0.45
LEAST_CONFIDENCE = 0.5  # of a word that has no ink of its own


@dataclass(frozen=True, slots=True, eq=False)
class Item:
    """A word, or a formula. Lengths are in pixels."""

    text: str
    rect: Rect
    pieces: list[int]
    is_formula: bool
    ocr_lines: frozenset[int]
    confidence: float = UNSTATED
    angle: int = 0


@dataclass(frozen=True, slots=True)
class Row:
    items: list[Item]  # from left to right
    is_noise: bool = False


def rows_of(ink: PageInk, words: OcrWords, formulas: Sequence[Ints], rules: Floats) -> list[Row]:
    owners = np.full(len(ink.pieces), -1)
    for number, own in enumerate(formulas):
        owners[own] = number
    items = list(_formulas(ink, words, formulas, owners))
    items += _words(ink, words, owners >= 0, np.array([item.rect for item in items]).reshape(-1, 4))
    turned = defaultdict(list)
    for item in (item for item in items if item.angle):
        turned[item.ocr_lines].append(item)
    lines = _chained([item for item in items if not item.angle], ink)
    return _in_the_engines_order(_mended(lines, rules, ink.font_size) + [Row(own) for own in turned.values()])


def _in_the_engines_order(rows: list[Row]) -> list[Row]:
    """That is evidence, as the order of drawing is. What the engine passed over follows the row above it."""
    rects = np.array([hull(item.rect for item in row.items) for row in rows]).reshape(-1, 4)
    ranks = np.array(
        [min((line for item in row.items for line in item.ocr_lines), default=-1) for row in rows], int
    )
    for at in np.flatnonzero(ranks < 0).tolist():
        left, top, right, _ = rects[at]
        above = np.flatnonzero((rects[:, 1] < top) & (rects[:, 0] < right) & (left < rects[:, 2]))
        ranks[at] = ranks[above[rects[above, 1].argmax()]] if len(above) else -1
    return [rows[at] for at in np.argsort(ranks, kind="stable").tolist()]


def _formulas(ink: PageInk, words: OcrWords, formulas: Sequence[Ints], owners: Ints) -> Iterator[Item]:
    """Each takes the small pieces in its rectangle, for the grammar to judge, and marks them in `owners`."""
    is_small = (ink.rects[:, 2:] - ink.rects[:, :2]).max(axis=1) < SPECK * ink.font_size
    small = np.flatnonzero(is_small & (owners < 0))
    for number, own in enumerate(formulas):
        rect = hull(ink.pieces[at].rect for at in own.tolist())
        taken = small[inside(ink.rects[small], np.array(rect)) & (owners[small] < 0)]
        owners[taken] = number
        pieces = sorted([*own.tolist(), *taken.tolist()], key=lambda at: ink.pieces[at].rect)
        lines = frozenset(words.lines[ink.words[own][ink.words[own] >= 0]].tolist())
        yield Item("".join([ink.characters[at] for at in pieces]), rect, pieces, True, lines)


def _words(ink: PageInk, words: OcrWords, is_maths: Bools, formulas: Floats) -> Iterator[Item]:
    held = defaultdict(list)
    for piece, word in enumerate(ink.words.tolist()):
        held[word].append(piece)
    columns = words.texts, *(c.tolist() for c in (words.rects, words.confidences, words.lines, words.angles))
    for word, (text, rect, confidence, line, angle) in enumerate(zip(*columns, strict=True)):
        pieces = held[word]
        if is_maths[pieces].any():
            parts = list(_beside_formula(ink, text, pieces, is_maths))
        elif pieces:
            own = hull([ink.pieces[at].rect for at in pieces])  # less, where its letters touch a rule
            parts = [(text, own if own[2] - own[0] > 0.7 * (rect[2] - rect[0]) else tuple(rect), pieces)]
        else:
            overlaps = (np.minimum(formulas[:, 2:], rect[2:]) > np.maximum(formulas[:, :2], rect[:2])).all(
                axis=1
            )
            parts = [(text, tuple(rect), [])] * (abs(confidence) > LEAST_CONFIDENCE and not overlaps.any())
        yield from (Item(*part, False, frozenset([line]), confidence, angle) for part in parts)


def _beside_formula(
    ink: PageInk, text: str, pieces: list[int], is_maths: Bools
) -> Iterator[tuple[str, Rect, list[int]]]:
    """What is left of a word beside a formula: a comma, say, or the rest of "n-fold"."""
    rects = {at: ink.pieces[at].rect for at in pieces if is_maths[at] or ink.kinds[at, -1] < 0.5}
    whole, maths = hull(rects.values()), hull(rect for at, rect in rects.items() if is_maths[at])
    for is_after in False, True:
        own = [
            at for at, (left, _, right, _) in rects.items()
            if not is_maths[at] and (left + right > 2 * maths[2] if is_after else left + right < 2 * maths[0])
        ]  # fmt: skip
        if own:
            rect = hull(rects[at] for at in own)
            count = max(round(len(text) * (rect[2] - rect[0]) / (whole[2] - whole[0])), 1)
            if len(own) == 1 and not ink.characters[own[0]].isalnum():
                yield ink.characters[own[0]].replace("⋅", ".").replace("−", "-"), rect, own
            else:
                yield text[-count:] if is_after else text[:count], rect, own


def baseline_of(ink: PageInk, items: Sequence[Item]) -> float:
    """Where most letters end; of formulas alone, a quarter of the font size under their main axis."""
    rects = [ink.pieces[at].rect for item in items if not item.is_formula for at in item.pieces]
    if bottoms := sorted(bottom for _, top, _, bottom in rects if bottom - top > 0.3 * ink.font_size):
        return float(bottoms[(len(bottoms) - 1) * 2 // 5])
    if pieces := [at for item in items if item.is_formula for at in item.pieces]:
        sizes = ink.sizes[pieces]
        return float(
            np.median(ink.axes[pieces][sizes >= 0.87 * min(sizes.max(), ink.font_size)]) + ink.font_size / 4
        )
    return float(median(item.rect[3] for item in items))


def _chained(items: list[Item], ink: PageInk) -> list[list[Item]]:
    """Neighbours in one line of the OCR stay together, and a formula joins what stands close beside it."""
    size, cores = ink.font_size, []
    for item in items:
        left, top, right, bottom = item.rect
        level, inset = baseline_of(ink, [item]), min(0.3 * size, 0.4 * (right - left))
        if item.is_formula and bottom - top > 1.3 * size:
            top, bottom = min(top + 0.45 * size, level - X_HEIGHT * size), max(bottom - 0.45 * size, level)
        elif item.is_formula or bottom - top > 0.3 * size:
            top, bottom = level - X_HEIGHT * size, level
        cores.append((left + inset, min(top, bottom - 0.2 * size), right - inset, bottom))
    order = sorted(range(len(items)), key=lambda at: cores[at][1])
    items = [items[at] for at in order]
    _, _, lefts, rights = neighbours(np.array([cores[at] for at in order], float).reshape(-1, 4))
    following = {}
    for at, other in enumerate(rights.tolist()):
        if other < len(items) and lefts[other] == at:
            one, two = items[at], items[other]
            is_near = (
                two.rect[0] - one.rect[2] < (NEAR if one.is_formula or two.is_formula else NEAR / 2) * size
            )
            if is_near or one.ocr_lines & two.ocr_lines:
                following[at] = other
    lines = []
    for at in sorted(set(range(len(items))) - set(following.values())):
        lines.append([items[at]])
        while (at := following.get(at, -1)) >= 0:
            lines[-1].append(items[at])
    return lines


def _mended(lines: list[list[Item]], rules: Floats, size: float) -> list[Row]:
    """As any OCR's lines are: cut at gutters, and joined where they fell apart."""

    def word(item: Item) -> Box:
        left, right, middle = item.rect[0], item.rect[2], (item.rect[1] + item.rect[3]) / 2
        if item.is_formula:  # the mender knows only words
            return Box("", (left, middle - 0.4 * size, right, middle + 0.4 * size), "formula", origin=item)
        sure = {OCR_CONFIDENCE: str(item.confidence)} if item.confidence != UNSTATED else {}
        return Box("", item.rect, item.text, attributes=sure, origin=item)

    boxes = [line_of(str(at), [*map(word, items)]) for at, items in enumerate(lines)]
    page = Page(1, 0, 0, boxes, [Graphic("", tuple(rule), "rule") for rule in rules.tolist()])
    shipped_mender().mend(page, "")
    rows = [([word.origin for word in box.parts], "aside" in box.attributes) for box in page.boxes]
    return [Row(items, is_speck and not any(item.is_formula for item in items)) for items, is_speck in rows]
