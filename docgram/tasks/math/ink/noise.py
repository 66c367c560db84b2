"""Specks. One that is beyond doubt is left out. The chart decides about the others, as it does about dots.

`Symbol -> Ink+` takes a speck in with the nearest symbol, at the cost that the scorer gives it as noise.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from docgram.tasks.math.ink.components import Group, Ink
from docgram.tasks.math.ink.grouping import SymbolHypothesis, gaps_between

SURE, MAY_BE = 0.9, 0.01  # chances of noise
CRUMB = 0.16  # font sizes; a fragment that is no longer may have broken off a glyph that reads without it
CRUMB_SHARE = 0.3


def with_crumbs(guess: SymbolHypothesis, side: float) -> SymbolHypothesis:
    """`side` is the piece's longer one, in font sizes."""
    return replace(guess, noise=guess.noise + CRUMB_SHARE * guess.fragment) if side < CRUMB else guess


def is_surely_noise(guess: SymbolHypothesis) -> bool:
    return guess.noise > SURE * (guess.noise + guess.symbol) and guess.noise > 0.05


def hosts_of(ink: Ink, specks: Sequence[int], symbols: Sequence[Group]) -> dict[int, Group]:
    """The nearest symbol for each speck, rather one above or below it than one beside it."""
    if not specks or not symbols:
        return {}
    gaps = np.maximum(gaps_between(ink.rects(specks), ink.hulls(symbols)), 0) @ (3, 1)
    return {speck: symbols[at] for speck, at in zip(specks, gaps.argmin(axis=1).tolist(), strict=True)}


def with_noise(host: SymbolHypothesis, chance: float, whole: SymbolHypothesis | None) -> SymbolHypothesis:
    """Of a symbol and a speck. `whole` reads them as one glyph, as an l and a dot make an i."""
    guess = replace(host, chances=host.chances * chance, symbol=host.symbol * chance)
    if whole is None:
        return guess
    likelier = guess if guess.symbol > whole.symbol else whole
    return replace(
        likelier, chances=guess.chances + whole.chances, symbol=min(guess.symbol + whole.symbol, 1)
    )
