"""The learned cost of each production, l(A -> B C, R0, R1, R2, page), for any task."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from docgram.arrays import Array, Bools, Floats, Ints
from docgram.engine.learning.named import bind, store
from docgram.engine.learning.scorer import Scorer
from docgram.engine.parsing.chart import Parser, Tables
from docgram.engine.parsing.forest import Forest
from docgram_ext.engine.chart import Chart

SPLITS, REGIONS = 0, 1  # places in `Tables`
ROWS_AT_ONCE = 1 << 15


@dataclass(frozen=True, slots=True)
class Site:
    """A kind of evidence: the features that a task can measure on each split, or on each region."""

    name: str
    table: int  # SPLITS or REGIONS
    features: tuple[str, ...]
    in_format_1: tuple[str, ...] = ()  # its features in models that do not name them


@dataclass(frozen=True, slots=True)
class Head:
    """One scorer. It looks at a site, and adds its cost to some columns of that site's table."""

    name: str
    site: Site
    columns: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Problem:
    """One page or formula, ready to parse."""

    forest: Forest
    terminals: Ints  # the symbol of each box
    priors: Tables  # costs that the task knows already; learning adds to them
    features: Callable[[Site, Ints], Floats]  # of some splits or regions, as float32


@dataclass(frozen=True)
class CostModel:
    parser: Parser
    heads: Sequence[Head]
    scorers: Sequence[Scorer]

    @cached_property
    def _by_site(self) -> list[tuple[Site, list[Scorer], Floats]]:
        """Each site's scorers, and a matrix with a row for each that is 1 in the columns that it prices."""
        found = []
        for site in dict.fromkeys(head.site for head in self.heads):
            own = [at for at, head in enumerate(self.heads) if head.site == site]
            prices = np.zeros((len(own), self.parser.widths[site.table]), np.float32)
            for row, at in enumerate(own):
                prices[row, list(self.heads[at].columns)] = 1
            found.append((site, [self.scorers[at] for at in own], prices))
        return found

    def fill(self, problem: Problem) -> Chart:
        """The chart under the learned costs. Only cells that some whole tree can use are scored."""
        costs = Tables(*(table.copy() for table in problem.priors))
        usable = self.parser.fill(problem.forest, problem.terminals, problem.priors).entries()
        for site, scorers, prices in self._by_site:
            rows = np.flatnonzero(usable[site.table].any(axis=1))
            for start in range(0, len(rows), ROWS_AT_ONCE):
                some = rows[start : start + ROWS_AT_ONCE]
                wanted = prices @ usable[site.table][some].T > 0
                costs[site.table][some] += _scores(scorers, problem.features(site, some), wanted).T @ prices
        return self.parser.fill(problem.forest, problem.terminals, costs)

    def as_arrays(self) -> dict[str, Array]:
        return {
            name: array
            for at, (head, scorer) in enumerate(zip(self.heads, self.scorers, strict=True))
            for name, array in store(scorer, f"head{at}/", head.site.features).items()
        }

    @staticmethod
    def from_arrays(parser: Parser, heads: Sequence[Head], arrays: Mapping[str, Array]) -> CostModel:
        scorers = [
            bind(arrays, f"head{at}/", head.site.features, 1, head.site.in_format_1 or head.site.features)
            for at, head in enumerate(heads)
        ]
        return CostModel(parser, heads, scorers)

    def describe(self) -> list[str]:
        return [
            f"{head.name}: {', '.join(scorer.favourites(head.site.features)) or 'a constant'}"
            for head, scorer in zip(self.heads, self.scorers, strict=True)
        ]


def _scores(scorers: Sequence[Scorer], features: Floats, wanted: Bools) -> Floats:
    """Scorers x rows, 0 where not wanted. Little is done per scorer: a formula has many, and few rows."""
    owners, rows = np.divmod(np.flatnonzero(wanted), wanted.shape[1])
    bounds = owners.searchsorted(np.arange(len(scorers) + 1)).tolist()
    parts = [
        scorer.score(features, rows[start:end])
        for scorer, start, end in zip(scorers, bounds, bounds[1:], strict=False)
        if start < end
    ]
    scores = np.zeros(wanted.shape, np.float32)
    if parts:
        scores[owners, rows] = np.concatenate(parts)[:, 0]
    return scores
