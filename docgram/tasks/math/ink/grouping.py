"""From connected components to candidates: cut those that touch, and grow fragments into symbols."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from docgram.arrays import Floats
from docgram.tasks.math.ink.components import Group, Ink
from docgram.tasks.math.ink.seams import halves
from docgram.tasks.math.ink.symbol_scorer import FRAGMENT, NO_SYMBOLS, TOUCHING, SymbolScorer

ACROSS, DOWN = 0.3, 0.4  # the widest gaps within a symbol, in font sizes
MOST_NEIGHBOURS = 5
MOST_PIECES = 8  # of one symbol
MOST_CUTS = 60  # of one formula
DEEPEST_CUT = 5
MAY_BE = 0.003
LONE_SPECK = 0.05
FRAGMENT_ENOUGH = 20  # a piece whose chance to be a fragment is one in so many casts no doubt


def gaps_between(some: Floats, others: Floats) -> Floats:
    """For each pair of rectangles, across and down; negative where they overlap."""
    return np.maximum(others[None, :, :2] - some[:, None, 2:], some[:, None, :2] - others[None, :, 2:])


def neighbours(rects: Floats, size: float) -> list[list[int]]:
    """For each rectangle the nearest others that may belong to one symbol with it."""
    gaps = gaps_between(rects, rects) / size
    centres = (rects[:, :2] + rects[:, 2:]) / (2 * size)
    distances = np.maximum(gaps, 0).sum(axis=2) + 0.1 * np.abs(centres[None] - centres[:, None]).sum(axis=2)
    distances[(gaps[..., 0] > ACROSS) | (gaps[..., 1] > DOWN) | np.eye(len(rects), dtype=bool)] = np.inf
    nearest = np.argsort(distances, axis=1, kind="stable")[:, :MOST_NEIGHBOURS]
    is_near = np.zeros(distances.shape, bool)
    np.put_along_axis(is_near, nearest, np.isfinite(np.take_along_axis(distances, nearest, 1)), 1)
    return [np.flatnonzero(row).tolist() for row in is_near | is_near.T]


@dataclass(frozen=True, slots=True)
class SymbolHypothesis:
    """What the scorer says of one set of pieces."""

    chances: Floats
    axis: float
    size: float
    symbol: float  # the chance that it is any whole symbol
    fragment: float
    touching: float
    noise: float


class Grouping:
    """`pieces` are the terminals, and `guesses` has every set of them that was scored."""

    def __init__(self, ink: Ink, scorer: SymbolScorer, size: float):
        self.ink, self.scorer, self.size = ink, scorer, size
        self.guesses: dict[Group, SymbolHypothesis] = {}
        self._cuts_left = MOST_CUTS
        components = list(range(len(ink.pieces)))
        self._score([(piece,) for piece in components])
        self._weigh_dust()
        self._strays = [piece for piece in components if self.guesses[piece,].symbol < 0.9]
        self._pairs: dict[int, list[Group]] = {}
        parts = [self._parts(piece, 0)[1] for piece in components]
        self.pieces = [piece for own in parts for piece in own]
        for component, own in zip(components, parts, strict=True):
            self.guesses[tuple(sorted(own))] = self.guesses[component,]
        self._grow()
        terminals = set(self.pieces)
        self.guesses = {group: guess for group, guess in self.guesses.items() if terminals.issuperset(group)}

    def _score(self, groups: Sequence[Group]) -> None:
        if groups:
            chances, noise, axes, sizes, _ = self.scorer.score(self.ink, groups, self.size)
            columns = (
                axes,
                sizes,
                chances[:, NO_SYMBOLS:].sum(axis=1),
                chances[:, FRAGMENT],
                chances[:, TOUCHING],
                noise,
            )
            for group, own, *numbers in zip(groups, chances, *(c.tolist() for c in columns), strict=True):
                self.guesses[group] = SymbolHypothesis(own[NO_SYMBOLS:], *numbers)

    def _weigh_dust(self) -> None:
        """Specks come in company. In an image that shows no others, a dot is far less likely one."""
        total = sum(guess.noise for guess in self.guesses.values())
        for group, guess in self.guesses.items():
            noise = guess.noise * min(LONE_SPECK + (total - guess.noise) ** 2, 1)
            if guess.noise > MAY_BE:
                share = 1 / max(1 - guess.noise + noise, 1e-6)
                self.guesses[group] = replace(
                    guess, chances=guess.chances * share, symbol=guess.symbol * share,
                    fragment=guess.fragment * share, noise=noise * share,
                )  # fmt: skip

    def _worth(self, piece: int, touching: float) -> float:
        """How well it reads: alone, with a fragment nearby such as the dot of an i, or cut further."""
        own = self.guesses[piece,]
        readings = [own, *(self.guesses[pair] for pair in self._pairs.get(piece, ()))]
        best = max(float(guess.chances.max() + guess.symbol) / 2 for guess in readings)
        return max(best, 0.03 * own.fragment, touching * own.touching)

    def _score_halves(self, pieces: list[int], whole: int) -> None:
        self._score([(piece,) for piece in pieces])
        pieces = [piece for piece in pieces if self.guesses[piece,].fragment > 0.02]
        strays = [other for other in self._strays if other != whole]
        if pieces and strays:
            gaps = gaps_between(self.ink.rects(pieces), self.ink.rects(strays)) / self.size
            for piece, row in zip(pieces, (gaps[..., 0] < 0.05) & (gaps[..., 1] < DOWN), strict=True):
                self._pairs[piece] = [(strays[at], piece) for at in np.flatnonzero(row)[:2].tolist()]
            self._score([pair for piece in pieces for pair in self._pairs[piece]])

    def _parts(self, piece: int, depth: int) -> tuple[float, list[int]]:
        """The piece cut into what reads best, and how well that reads."""
        guess, whole = self.guesses[piece,], self._worth(piece, 0.002)
        is_doubtful = guess.touching > 0.03 or guess.symbol + guess.fragment + guess.noise < 0.6
        if not is_doubtful or depth == DEEPEST_CUT or not self._cuts_left:
            return whole, [piece]
        self._cuts_left -= 1
        cuts = [
            (self.ink.add(one), self.ink.add(two)) for one, two in halves(self.ink.pieces[piece], self.size)
        ]
        self._score_halves([half for cut in cuts for half in cut], piece)
        cuts.sort(key=lambda cut: -self._worth(cut[0], 0.6) * self._worth(cut[1], 0.6))
        best, parts = 0.3 * max(whole, 0.3 * guess.fragment * (not depth)), [piece]
        for cut in cuts[: 2 if depth < 2 else 1]:
            if self._worth(cut[0], 1) * self._worth(cut[1], 1) > best:
                (first, before), (second, after) = (self._parts(half, depth + 1) for half in cut)
                if first * second > best:
                    best, parts = first * second, before + after
        return max(best, whole), parts

    def _grow(self) -> None:
        """Each round adds a neighbour to the sets that may still be fragments."""
        indices = neighbours(self.ink.rects(self.pieces), self.size)
        near = {
            piece: [self.pieces[at] for at in others]
            for piece, others in zip(self.pieces, indices, strict=True)
        }
        growing: list[Group] = [(piece,) for piece in self.pieces]
        for _ in range(MOST_PIECES - 1):
            grown: dict[Group, float] = {}
            for group in growing:
                own = self.guesses[group].fragment
                for other in {other for piece in group for other in near[piece]}.difference(group):
                    theirs = self.guesses[other,].fragment
                    may_grow = len(group) == 1 or own > 0.05 or self.guesses[group].symbol > 0.3
                    if may_grow and (min(own, theirs) > MAY_BE or max(own, theirs) > 0.6):
                        larger = tuple(sorted((*group, other)))
                        grown[larger] = max(grown.get(larger, 0), own * theirs)
            growing = sorted(grown, key=lambda group: (-grown[group], group))[: 40 + 3 * len(self.pieces)]
            self._score(new := [group for group in growing if group not in self.guesses])
            for group in new:
                self.guesses[group] = self._doubted(group)

    def _doubted(self, group: Group) -> SymbolHypothesis:
        """The scorer has seen few large mixtures, so each piece must also look like a fragment on its own."""
        guess = self.guesses[group]
        share = math.prod(min(FRAGMENT_ENOUGH * self.guesses[piece,].fragment + 0.01, 1) for piece in group)
        share *= guess.symbol ** max(len(group) / 2 - 1, 0)
        return replace(
            guess, chances=guess.chances * share, symbol=guess.symbol * share, fragment=guess.fragment * share
        )
