"""The learned cost of each production, l(A -> B C, R0, R1, R2, page), for any task."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from docgram.arrays import Array, Floats, Ints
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


@dataclass(frozen=True, slots=True)
class CostModel:
    parser: Parser
    heads: Sequence[Head]
    scorers: Sequence[Scorer]

    def fill(self, problem: Problem) -> Chart:
        """The chart under the learned costs. Only cells that some whole tree can use are scored."""
        costs = Tables(*(table.copy() for table in problem.priors))
        usable = self.parser.fill(problem.forest, problem.terminals, problem.priors).entries()
        for site in dict.fromkeys(head.site for head in self.heads):
            scored = [pair for pair in zip(self.heads, self.scorers, strict=True) if pair[0].site == site]
            rows = np.flatnonzero(usable[site.table].any(axis=1))
            for start in range(0, len(rows), ROWS_AT_ONCE):
                some = rows[start : start + ROWS_AT_ONCE]
                features, wanted = problem.features(site, some), usable[site.table][some] > 0
                added = np.zeros(wanted.shape, np.float32)
                for head, scorer in scored:
                    places = np.flatnonzero(wanted[:, head.columns].any(axis=1))
                    if len(places):
                        added[places[:, None], head.columns] += scorer.score(features[places])
                costs[site.table][some] += added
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
