"""A two-dimensional stochastic grammar: its rules as the chart takes them, its priors, and its parses."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from graphlib import TopologicalSorter
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from docgram.arrays import Array, Floats, Ints
from docgram.engine.grammar.binary import NONE, BinaryGrammar
from docgram.errors import DocgramError
from docgram_ext.tasks.grid_cyk import Chart

UNARY, HORIZONTAL, VERTICAL = range(3)
MAX_CHART_ENTRIES = 120_000_000  # of four bytes
_UNSEEN_SIZE = 0.005  # the share of a size prior that is spread evenly
_SIZE_MARGIN = 2.0  # sizes this many times larger or smaller than any in training are pruned


class Step(NamedTuple):
    """A node of a derivation, in cells."""

    symbol: int
    rule: int  # -1 for a terminal, which covers its whole rectangle with cells of its class
    parent: int
    left: int
    top: int
    right: int
    bottom: int


class Smoothing(NamedTuple):
    floor: float = 1e-3  # the least probability of a rule
    sigma: float = 2.0  # of the Gaussian filter over sizes, in cells
    weight: float = 1.0  # of the grammar against the cells, whose evidence is far from independent


class Rules:
    """A binary grammar, renumbered so that terminals come first and unary rules point downwards."""

    def __init__(self, grammar: BinaryGrammar) -> None:
        self.grammar = grammar
        below: dict[int, list[int]] = {symbol: [] for symbol in range(len(grammar.symbols))}
        for index, rule in enumerate(grammar.rules):
            if rule.second == NONE:
                below[rule.head].append(rule.first)
            elif not rule.direction:
                raise DocgramError(
                    f"`{grammar.rule_name(index)}` needs a direction, such as [above] or [left-of]"
                )
        self.order = list(dict.fromkeys([*grammar.terminals, *TopologicalSorter(below).static_order()]))
        number = {old: new for new, old in enumerate(self.order)}
        self.sources = sorted(range(len(grammar.rules)), key=lambda index: number[grammar.rules[index].head])
        rows = []
        for rule in (grammar.rules[index] for index in self.sources):
            first, second = number[rule.first], number.get(rule.second, 0)
            kind = (
                UNARY
                if rule.second == NONE
                else VERTICAL
                if rule.direction in ("above", "below")
                else HORIZONTAL
            )
            if kind != UNARY and rule.direction in ("below", "right-of"):
                first, second = second, first
            rows.append((number[rule.head], first, second, kind))
        self.table = np.array(rows, np.int32).reshape(-1, 4)
        self.start = number[grammar.start]
        self.symbols = [grammar.symbols[old] for old in self.order]
        self.is_helper = np.array([old in grammar.hidden for old in self.order])
        self.terminals = [symbol.type or symbol.name for symbol in self.symbols[: len(grammar.terminals)]]
        self.anchors = self._anchors()

    def _anchors(self) -> Array:
        """Which edges of the page each symbol always touches. The chart keeps no other places for it."""
        anchors = np.ones((len(self.order), 4), np.uint8)
        while True:
            before = anchors.copy()
            for head, first, second, kind in self.table:
                anchors[first] &= anchors[head]
                if kind != UNARY:
                    anchors[second] &= anchors[head]
                    anchors[first, kind + 1] = anchors[second, kind - 1] = 0
            if (anchors == before).all():
                return anchors

    def stated_counts(self) -> Floats:
        """The file's probabilities, where it gives any. Rules without one share the rest of their head's."""
        stated = np.array([self.grammar.rules[index].probability for index in self.sources], np.float64)
        heads, is_open = self.table[:, 0], np.isnan(stated)
        rest = np.maximum(1 - np.bincount(heads, np.nan_to_num(stated)), 0.01)
        return np.where(is_open, (rest / np.maximum(np.bincount(heads, is_open), 1))[heads], stated)


@dataclass
class StochasticGrammar:
    rules: Rules
    counts: Floats  # of each rule in the training derivations
    sizes: Floats  # a row for each node of those: symbol, height and width as shares of the page
    smoothing: Smoothing
    _priors: dict[tuple[int, int, bool], Floats] = field(default_factory=dict)

    @staticmethod
    def estimate(rules: Rules, derivations: Iterable[list[Step]], smoothing: Smoothing) -> StochasticGrammar:
        """Relative frequencies in the best derivations: one step of Viterbi estimation."""
        counts, sizes = rules.stated_counts(), []
        for steps in derivations:
            counts += np.bincount([step.rule for step in steps if step.rule >= 0], minlength=len(counts))
            sizes += [
                (s.symbol, (s.bottom - s.top) / steps[0].bottom, (s.right - s.left) / steps[0].right)
                for s in steps
            ]
        return StochasticGrammar(rules, counts, np.array(sizes, np.float32).reshape(-1, 3), smoothing)

    def probabilities(self) -> Floats:
        heads = self.rules.table[:, 0]
        floored = np.maximum(
            self.counts / (np.bincount(heads, self.counts)[heads] + 1e-12), self.smoothing.floor
        )
        return np.asarray(floored / np.bincount(heads, floored)[heads])

    def size_priors(self, rows: int, columns: int, pruned: bool) -> Floats:
        """log P(height, width | symbol). Helpers of binarising have no prior, but are pruned alike."""
        key = (rows, columns, pruned)
        if key in self._priors:
            return self._priors[key]
        priors = np.zeros((len(self.rules.order), rows + 1, columns + 1), np.float32)
        for symbol, prior in enumerate(priors):
            seen = self.sizes[self.sizes[:, 0] == symbol, 1:] * (rows, columns)
            if not self.rules.is_helper[symbol]:
                np.add.at(prior, tuple(np.rint(seen).astype(int).T), 1 / max(len(seen), 1))
                smooth = ndimage.gaussian_filter(prior, self.smoothing.sigma, truncate=3)
                even = (_UNSEEN_SIZE if len(seen) else 1) / (rows * columns)
                prior[:] = self.smoothing.weight * np.log((1 - _UNSEEN_SIZE) * smooth + even)
            if pruned and len(seen) >= 20:
                low = np.maximum(seen.min(axis=0) / _SIZE_MARGIN - 2, 0).astype(int)
                high = (seen.max(axis=0) * _SIZE_MARGIN + 3).astype(int)
                prior[: low[0]] = prior[high[0] :] = prior[:, : low[1]] = prior[:, high[1] :] = -np.inf
        self._priors = {key: priors}  # one shape at a time: memory stays flat over a batch
        return priors

    def parse(
        self, log_probabilities: Floats, xs: Ints, ys: Ints, pruned: bool = True
    ) -> tuple[float, list[Step]]:
        """The best derivation that cuts only at `xs` and `ys`; no steps if there is none.

        `log_probabilities` is rows x columns x terminals. If pruning by size leaves nothing, it is dropped.
        """
        rows, columns, terminals = log_probabilities.shape
        extents = np.where(self.rules.anchors, 1, [len(xs), len(ys)] * 2)
        if extents.prod(axis=1).sum() > MAX_CHART_ENTRIES:
            raise DocgramError(
                f"a chart of {len(xs)} x {len(ys)} lines is too large for this grammar; "
                "use larger cells, a smaller grammar, or leave out --exact"
            )
        sums = np.zeros((terminals, rows + 1, columns + 1))
        sums[:, 1:, 1:] = log_probabilities.transpose(2, 0, 1).cumsum(1, np.float64).cumsum(2)
        chart = Chart(
            np.ascontiguousarray(sums[:, ys][:, :, xs].swapaxes(1, 2)),
            xs.astype(np.int32),
            ys.astype(np.int32),
            self.rules.table,
            (self.smoothing.weight * np.log(self.probabilities())).astype(np.float32),
            self.size_priors(rows, columns, pruned),
            self.rules.anchors,
        )
        score, steps = chart.derivation(self.rules.start)
        del chart
        if pruned and not steps:
            return self.parse(log_probabilities, xs, ys, pruned=False)
        return score, [Step(*step) for step in steps]


def likely_cuts(log_probabilities: Floats, most: tuple[int, int]) -> tuple[Ints, Ints]:
    """The columns and rows where the classes change most, with the page's edges.

    The chart grows with the cube of both counts. Each class is measured against its own area, so that a
    page number's edges count beside those of the body.
    """
    probabilities = np.exp(log_probabilities)
    scale = np.sqrt(probabilities.sum(axis=(0, 1)) + 1)
    lines = []
    for axis, count in zip((1, 0), most, strict=True):
        change = (np.abs(np.diff(probabilities, axis=axis)) ** 1.5).sum(axis=1 - axis) / scale
        strongest = np.argsort(-change.max(axis=1), kind="stable")[:count] + 1
        lines.append(np.union1d(strongest, [0, probabilities.shape[axis]]))
    return lines[0], lines[1]
