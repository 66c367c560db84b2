"""The learned cost of each production, l(A -> B C, R0, R1, R2, page), for any task."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

import numpy as np

from docgram.arrays import Array, Floats, Ints
from docgram.engine.learning.named import bind, store
from docgram.engine.learning.scorer import Scorer
from docgram.engine.parsing.chart import Parser, Tables
from docgram.engine.parsing.forest import Forest
from docgram.records import record
from docgram_ext.engine.chart import Chart, rows_in_use
from docgram_ext.engine.ensemble import Pricer, add_prices

SPLITS, REGIONS = 0, 1  # places in `Tables`
ROWS_AT_ONCE = 1 << 15


@record(frozen=True, slots=True)
class Site:
    """A kind of evidence: the features that a task can measure on each split, or on each region."""

    name: str
    table: int  # SPLITS or REGIONS
    features: tuple[str, ...]
    in_format_1: tuple[str, ...] = ()  # its features in models that do not name them


@record(frozen=True, slots=True)
class Head:
    """One scorer. It looks at a site, and adds its cost to some columns of that site's table."""

    name: str
    site: Site
    columns: tuple[int, ...]


@record(frozen=True, slots=True)
class Problem:
    """One page or formula, ready to parse."""

    forest: Forest
    terminals: Ints  # the symbol of each box
    priors: Tables  # costs that the task knows already; learning adds to them
    features: Callable[[Site, Ints], Floats]  # of some splits or regions, as float32


@record(frozen=True)
class CostModel:
    parser: Parser
    heads: Sequence[Head]
    scorers: Sequence[Scorer]

    @cached_property
    def _by_site(self) -> list[tuple[Site, list[Pricer]]]:
        found: dict[Site, list[Pricer]] = {}
        for head, scorer in zip(self.heads, self.scorers, strict=True):
            found.setdefault(head.site, []).append(scorer.pricer(head.columns))
        return [*found.items()]

    def __getstate__(self) -> dict[str, object]:
        return {"parser": self.parser, "heads": self.heads, "scorers": self.scorers}  # not what is compiled

    def fill(self, problem: Problem) -> Chart:
        """The chart under the learned costs. Only cells that some whole tree can use are scored."""
        costs = Tables(problem.priors.splits.copy(), problem.priors.regions.copy())
        chart = self.parser.fill(problem.forest, problem.terminals, costs, at_once=False)
        usable = chart.entries()
        for site, pricers in self._by_site:
            rows = rows_in_use(usable[site.table])
            for start in range(0, len(rows), ROWS_AT_ONCE):
                some = rows[start : start + ROWS_AT_ONCE]
                features = np.ascontiguousarray(problem.features(site, some), np.float32)
                add_prices(pricers, features, some, usable[site.table], costs[site.table])
        chart.refill()
        return chart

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
