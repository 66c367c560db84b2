"""The components of a scanned page, each with what the symbol scorer says of it and with its OCR word."""

from __future__ import annotations

import string
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from docgram.arrays import Array, Floats, Ints, run_hulls
from docgram.imaging.level import FONT_SIZES, LETTER_HEIGHT
from docgram.model.formula.symbols import describe
from docgram.read.ocr.words import OcrWords
from docgram.tasks.math.ink.components import Darkness, Ink, Piece, components
from docgram.tasks.math.ink.symbol_scorer import NO_SYMBOLS, SymbolScorer

MOST_PIECES = 20_000
TALLEST = 12  # font sizes; anything taller is a figure, a rule or a frame
SURE_SPECK = 0.97
VOTERS = 100
KINDS = (
    "fragment", "touching", "mixture", "upright", "italic", "greek", "bold", "ornate", "digit", "stop",
    "comma", "open", "close", "sign", "operator", "bar", "other", "noise",
)  # fmt: skip
_BY_SYMBOL_KIND = {
    "digit": "digit", "punctuation": "comma", "open": "open", "close": "close", "binary": "sign",
    "relation": "sign", "operator": "operator", "radical": "operator", "bar": "bar", "accent": "bar",
    "underaccent": "bar",
}  # fmt: skip


@dataclass(frozen=True, slots=True)
class PageInk:
    """The arrays have a row for each piece. Lengths are in pixels."""

    pieces: list[Piece]
    oversized: list[Piece]
    font_size: float  # of most of the text
    rects: Floats
    kinds: Floats  # the chance of each of KINDS
    sureness: Floats  # the chance of its likeliest symbol
    characters: list[str]  # of that symbol
    axes: Floats
    sizes: Floats
    words: Ints  # the OCR word that it lies in, or -1

    @staticmethod
    def of(darkness: Array, words: OcrWords, scorer: SymbolScorer) -> PageInk:
        """Sure specks are left out."""
        found = components(darkness, MOST_PIECES)
        tallest = TALLEST * _rough_size(found)
        pieces = [piece for piece in found if len(piece.patch) <= tallest]
        oversized = [piece for piece in found if len(piece.patch) > tallest]
        if not pieces:
            none = np.zeros(0)
            empty = np.zeros((0, 4)), np.zeros((0, len(KINDS)))
            return PageInk([], oversized, FONT_SIZES[1], *empty, none, [], none, none, none.astype(int))
        ink = Ink(Darkness(darkness), pieces)
        size = _voted_size(ink, scorer, tallest / TALLEST)
        scores = scorer.score(ink, [(at,) for at in range(len(pieces))], size)
        kept = np.flatnonzero(scores.noise < SURE_SPECK)
        chances, rects = scores.chances[kept], ink.rects()[kept]
        kinds = chances @ _kind_table(tuple(scorer.names))
        kinds[:, -1] = scores.noise[kept]
        best = chances[:, NO_SYMBOLS:].argmax(axis=1).tolist()
        return PageInk(
            [pieces[at] for at in kept.tolist()], oversized, size, rects, kinds,
            chances[:, NO_SYMBOLS:].max(axis=1), [_character(scorer.names[at]) for at in best],
            scores.axes[kept], scores.sizes[kept], _words_around(rects, words.rects, size),
        )  # fmt: skip

    def fitted(self, words: OcrWords) -> OcrWords:
        """Each word tight around its ink, as an engine gives it. An OCR layer only tells where it lies."""
        order = np.argsort(self.words)[np.count_nonzero(self.words < 0) :]
        (inked, starts), rects = np.unique(self.words[order], return_index=True), words.rects.copy()
        rects[inked] = run_hulls(self.rects[order], starts)
        return replace(words, rects=rects)

    def kind(self, *names: str) -> Floats:
        chances: Floats = self.kinds[:, [KINDS.index(name) for name in names]].sum(axis=1)
        return chances


def _rough_size(pieces: list[Piece]) -> float:
    heights = np.array([len(piece.patch) - 2 for piece in pieces])
    heights = heights[(heights > FONT_SIZES[0] / 4) & (heights < 2 * FONT_SIZES[2])]
    return float(np.percentile(heights, [30, 70]).mean() / LETTER_HEIGHT) if len(heights) else FONT_SIZES[1]


def _voted_size(ink: Ink, scorer: SymbolScorer, size: float) -> float:
    voters = [(at,) for at in range(0, len(ink.pieces), 1 + len(ink.pieces) // VOTERS)]
    for is_rough in True, False:
        scores = scorer.score(ink, voters, size, is_rough)
        order = np.argsort(scores.sizes)
        weights = np.cumsum(scores.chances[order, NO_SYMBOLS:].max(axis=1) + 1e-3)
        size = float(
            np.clip(scores.sizes[order[weights.searchsorted(0.55 * weights[-1])]], 0.7 * size, 1.4 * size)
        )
    return size


@cache
def _kind_table(names: tuple[str, ...]) -> Floats:
    columns = [*range(NO_SYMBOLS), *(KINDS.index(_kind_of(name)) for name in names)]
    return np.eye(len(KINDS), dtype=np.float32)[columns]


def _kind_of(name: str) -> str:
    symbol = describe(name)
    if symbol.alphabet:
        plain = {
            "mathrm": "upright",
            "mathit": "italic",
            "mathbf": "bold",
            "mathsf": "upright",
            "mathtt": "upright",
        }
        return plain.get(symbol.alphabet, "ornate")
    if symbol.kind == "letter":
        return "italic" if name in string.ascii_letters else "greek"
    return "stop" if name in (".", r"\cdot") else _BY_SYMBOL_KIND.get(symbol.kind, "other")


@cache
def _character(name: str) -> str:
    symbol = describe(name)
    return (symbol.bare if symbol.bare.isalnum() else symbol.character)[0].replace("\ufffd", "?")


def _words_around(rects: Floats, words: Floats, size: float) -> Ints:
    """For each rectangle the smallest of the words that hold its centre."""
    centres = (rects[:, :2] + rects[:, 2:]) / 2
    order = np.argsort(centres[:, 1])
    xs, ys = centres[order].T
    owners, slack = np.full(len(rects), -1), 0.05 * size
    for word in np.argsort(-(words[:, 2:] - words[:, :2]).prod(axis=1)).tolist():
        left, top, right, bottom = words[word].tolist()
        band = slice(*ys.searchsorted([top - slack, bottom + slack]))
        owners[order[band][(xs[band] > left - slack) & (xs[band] < right + slack)]] = word
    return owners
