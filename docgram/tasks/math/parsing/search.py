"""From candidates to trees: the forest, the chart, and the nodes of its best derivations."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import cast

import numpy as np

from docgram.arrays import Array, Floats, Ints
from docgram.engine.learning.costs import CostModel, Problem, Site
from docgram.engine.parsing.forest import Forest
from docgram.engine.parsing.preorder import nest
from docgram.engine.parsing.regions import Budget, grow
from docgram.model.formula.labels import ROLES
from docgram.model.tree import Node
from docgram.tasks.math.parsing.candidates import KIND, KINDS, Candidates
from docgram.tasks.math.parsing.scheme import APPEARANCE, Scheme
from docgram_ext.engine.formula_shapes import Shapes
from docgram_ext.engine.k_best import Derivations
from docgram_ext.tasks.formula_features import SplitFeatures

# So many letters, and so little else, are prose: however clear its reading, it is hardly a formula.
PROSE_LETTERS, PROSE_SHARE, PROSE_CONFIDENCE = 30, 0.85, 0.1
SCRIPTED_OPENER = 6.0  # the cost of scripts on an opening delimiter: they are rather a small binomial
DEEPEST = 60  # nodes; TeX, KaTeX and the writers all have limits
DEEPEST_OWN = 250  # a grammar with labels of its own may nest its rows item by item


@dataclass(frozen=True, slots=True)
class Parse:
    """One derivation of a batch."""

    cost: float
    formulas: list[Node]
    symbols: list[tuple[Node, int]]  # each with its candidate, where those have rivals


@dataclass(frozen=True, slots=True)
class Search:
    scheme: Scheme
    candidates: Candidates
    forest: Forest
    geometry: SplitFeatures

    @staticmethod
    def of(scheme: Scheme, candidates: Candidates) -> Search | None:
        """None if the pieces are too tangled to be formulas."""
        c = candidates
        shapes = Shapes(c.rects, c.formulas, c.shapes, c.offsets, c.members)
        budget = Budget(20_000 + 20 * len(c.boxes), 30_000_000)
        forest = grow(scheme.region_type(shapes), budget, force=False)
        if forest is None and c.formulas[0] == c.formulas[-1]:  # a batch is rather taken apart
            forest = grow(scheme.region_type(shapes, narrow=True), budget, force=False)
        if forest is None or np.searchsorted(forest.sizes, 2) < len(c.boxes):
            return None
        return Search(scheme, candidates, forest, SplitFeatures(shapes, forest.sets))

    def features(self, site: Site, splits: Ints) -> Floats:
        forest = self.forest
        first, second = forest.first[splits], forest.second[splits]
        geometry = self.geometry.measure(forest.parent[splits], first, second)
        if site.name != APPEARANCE.name:
            return geometry
        rows = np.pad(geometry, ((0, 0), (0, len(site.features) - geometry.shape[1])))
        firsts, seconds, formulas = (
            forest.membership(first),
            forest.membership(second),
            self.candidates.formulas,
        )
        owners = formulas[firsts.argmax(axis=1)]
        for formula in np.unique(owners).tolist():
            own = np.ix_(owners == formula, formulas == formula)
            rows[owners == formula, geometry.shape[1] :] = self.candidates.pictures[formula].features(
                firsts[own], seconds[own]
            )
        return rows

    def problem(self) -> Problem:
        priors = self.scheme.parser.zeros(self.forest)
        own = self.geometry.candidates
        priors.regions[:] = np.where(own[:, None] >= 0, self.candidates.costs[own], np.inf)
        opens = (own >= 0) & (self.candidates.shapes[own, KIND] == KINDS.index("open"))
        priors.splits[np.flatnonzero(opens[self.forest.first])[:, None], self.scheme.script_columns] = (
            SCRIPTED_OPENER
        )
        terminals = np.full(len(self.candidates.boxes), self.scheme.grammar.terminals[0])
        return Problem(self.forest, terminals, priors, self.features)

    def parses(self, costs: CostModel) -> Iterator[Parse]:
        """Cheapest first. None at all if the grammar cannot derive some formula."""
        chart = costs.fill(self.problem())
        if math.isfinite(chart.cost):
            chances = chart.marginals()[2]
            for cost, steps in Derivations(chart):
                if (parse := self._parse(cost, steps, chances)) is None:
                    return
                yield parse

    def _parse(self, cost: float, steps: Array, chances: Floats) -> Parse | None:
        """A formula's confidence is that of its weakest node, times the chance that all names are right."""
        scheme, candidates = self.scheme, self.candidates
        rules, regions, _ = steps[scheme.shows[steps[:, 0]]].T
        roles, own, sizes = scheme.roles[rules], self.geometry.candidates[regions], self.forest.sizes[regions]
        is_symbol = roles >= 0
        grouped = np.minimum(chances[regions, scheme.parser.rules[rules, 0]], 1)
        named = np.where(is_symbol, candidates.chances[own, roles], 1)
        confidences, starts = grouped * named, np.flatnonzero(scheme.starts_formula[rules])
        confidences[starts] = np.minimum.reduceat(grouped, starts) * np.multiply.reduceat(named, starts)
        is_letter = is_symbol & (candidates.shapes[own, KIND] <= KINDS.index("upright"))
        letters, symbols = (np.add.reduceat(counted, starts, dtype=int) for counted in (is_letter, is_symbol))
        confidences[starts[(letters > PROSE_LETTERS) & (letters > PROSE_SHARE * symbols)]] *= PROSE_CONFIDENCE
        names, boxes = candidates.names, candidates.boxes
        firsts = candidates.members[candidates.offsets[:-1][own]]
        items: list[tuple[Node, int]] = []
        with_rivals = []
        for rule, role, size, candidate, first, confidence, rect in zip(
            *(column.tolist() for column in (rules, roles, sizes, own, firsts, confidences)),
            zip(*self.geometry.hulls[regions].T.tolist(), strict=True),
            strict=True,
        ):
            if role < 0:
                items.append((Node(scheme.labels[rule], [], "", confidence, rect), size))
                continue
            ink = boxes[first] if size == 1 else [b for at in candidates.pieces(candidate) for b in boxes[at]]
            items.append((node := Node(ROLES[role], [*ink], names[candidate][role], confidence, rect), size))
            if candidates.rivals:
                with_rivals.append((node, candidate))
        formulas, depth = nest(items)
        return (
            Parse(cost, cast(list[Node], formulas), with_rivals)
            if depth <= (DEEPEST_OWN if scheme.notation else DEEPEST)
            else None
        )
