"""Specks. One that is beyond doubt is left out. The chart decides about the others, as it does about dots.

`Symbol -> Ink+` takes a speck in with the nearest symbol, at the cost that the scorer gives it as noise.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from docgram.tasks.math.ink.components import Group, Ink
from docgram.tasks.math.ink.grouping import SymbolHypothesis, gaps_between

SURE = 0.9  # of its chances as noise or as a symbol
LEAST_SURE, MAY_BE = 0.2, 0.01  # chances of noise
# In font sizes: a fragment so small and so near other ink may be from a glyph that reads without it.
CRUMB, CRACK = 0.16, 0.04
CRUMB_SHARE = 0.3


def crumbs_among(ink: Ink, pieces: Sequence[int], size: float) -> list[int]:
    rects = ink.rects(pieces) / size
    small = np.flatnonzero((rects[:, 2:] - rects[:, :2]).max(axis=1) < CRUMB)
    near = (gaps_between(rects[small], rects).max(axis=2) < CRACK).sum(axis=1)
    return [pieces[at] for at in small[near > 1].tolist()]


def as_crumb(guess: SymbolHypothesis) -> SymbolHypothesis:
    return replace(guess, noise=guess.noise + CRUMB_SHARE * guess.fragment)


def is_surely_noise(guess: SymbolHypothesis) -> bool:
    return guess.noise > SURE * (guess.noise + guess.symbol) and guess.noise > LEAST_SURE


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
