"""From candidates to trees: the forest, the chart, and the nodes of its best derivations."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from docgram.arrays import Floats, Ints
from docgram.engine.learning.costs import CostModel, Problem, Site
from docgram.engine.parsing.forest import Forest
from docgram.engine.parsing.regions import Budget, grow
from docgram.model.tree import Node
from docgram.records import record
from docgram.tasks.math.parsing.candidates import Candidates
from docgram.tasks.math.parsing.scheme import APPEARANCE, Scheme
from docgram_ext.engine.formula_shapes import Shapes
from docgram_ext.engine.k_best import Derivations
from docgram_ext.formula.items import Item
from docgram_ext.tasks.formula_features import SplitFeatures
from docgram_ext.tasks.formula_trees import items_of, node_of

DEEPEST = 60  # nodes; TeX, KaTeX and the writers all have limits
DEEPEST_OWN = 250  # a grammar with labels of its own may nest its rows item by item


@record(frozen=True, slots=True)
class Parse:
    """One derivation of a batch."""

    cost: float
    formulas: list[Node]
    symbols: list[tuple[Node, int]]  # each with its candidate, where those have rivals


@record(frozen=True, slots=True)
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
        budget = Budget(32_000 + 20 * len(c.boxes), 30_000_000)
        forest = grow(scheme.region_type(shapes, c.is_ink), budget, force=False)
        if forest is None and c.formulas[0] == c.formulas[-1]:  # a batch is rather taken apart
            forest = grow(scheme.region_type(shapes, c.is_ink, narrow=True), budget, force=False)
        if forest is None or len(forest.leaf_boxes) < len(c.boxes):
            return None
        return Search(scheme, candidates, forest, SplitFeatures(shapes, forest.sets))

    def features(self, site: Site, splits: Ints) -> Floats:
        forest = self.forest
        geometry = self.geometry.measure(forest.parent, forest.first, forest.second, splits)
        if site.name != APPEARANCE.name:
            return geometry
        rows = np.pad(geometry, ((0, 0), (0, len(site.features) - geometry.shape[1])))
        firsts, seconds, formulas = (
            forest.membership(forest.first[splits]),
            forest.membership(forest.second[splits]),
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
        self.geometry.fill_priors(
            priors.splits,
            priors.regions,
            self.forest.first,
            self.candidates.costs,
            self.scheme.script_columns,
        )
        terminals = np.full(len(self.candidates.boxes), self.scheme.grammar.terminals[0])
        return Problem(self.forest, terminals, priors, self.features)

    def derivations(
        self, costs: CostModel, with_confidences: bool = True
    ) -> Iterator[tuple[float, list[Item]]]:
        """Cheapest first, each with an item for each formula. None if the grammar cannot derive one."""
        chart = costs.fill(self.problem())
        if math.isfinite(chart.cost):
            scheme, chances = self.scheme, chart.marginals()[2] if with_confidences else None
            deepest = DEEPEST_OWN if scheme.notation else DEEPEST
            for cost, steps in Derivations(chart):
                items = items_of(
                    steps, scheme, self.forest.sizes, self.geometry, chances, self.candidates, deepest
                )
                if items is None:
                    return
                yield cost, items

    def parses(self, costs: CostModel) -> Iterator[Parse]:
        for cost, items in self.derivations(costs):
            symbols: list[tuple[Node, int]] = []
            formulas = [node_of(item, self.candidates.boxes_of, symbols) for item in items]
            yield Parse(cost, formulas, symbols if self.candidates.rivals else [])
