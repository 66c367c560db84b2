"""From candidates to trees: the forest, the chart, and the nodes of its best derivations."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from docgram.arrays import Array, Floats, Ints
from docgram.learning.costs import CostModel, Problem, Site
from docgram.math.candidates import Candidates
from docgram.math.labels import FORMULA, ROLES
from docgram.math.scheme import APPEARANCE, Scheme
from docgram.parsing.forest import Forest
from docgram.parsing.regions import Budget, grow
from docgram.tree import Node
from docgram_ext.formula_features import SplitFeatures
from docgram_ext.formula_shapes import Shapes
from docgram_ext.k_best import Derivations
from docgram_ext.regions.formula import Formula

DEEPEST = 60  # nodes; TeX, KaTeX and the writers all have limits
_ROLE_COLUMNS = {label: column for column, label in enumerate(ROLES)}


@dataclass(frozen=True, slots=True)
class Parse:
    """One derivation of a batch."""

    cost: float
    formulas: list[Node]
    symbols: list[tuple[Node, int]]  # each with its candidate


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
        forest = grow(Formula(shapes), Budget(30_000 + 20 * len(c.boxes), 60_000_000), force=False)
        if forest is None or np.searchsorted(forest.sizes, 2) < len(c.boxes):
            return None
        return Search(scheme, candidates, forest, SplitFeatures(shapes, forest.sets))

    def features(self, site: Site, splits: Ints) -> Floats:
        forest = self.forest
        first, second = forest.first[splits], forest.second[splits]
        geometry = self.geometry.measure(forest.parent[splits], first, second)
        if site is not APPEARANCE:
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
        labels, names, boxes = scheme.labels, candidates.names, candidates.boxes
        offsets, members = candidates.offsets.tolist(), candidates.members.tolist()
        named = candidates.chances.item
        parse = Parse(cost, [], [])
        stack: list[tuple[Node, int]] = []  # the open nodes, each with the piece before which it ends
        done, weakest, product = 0, 1.0, 1.0
        for rule, size, rect, candidate, chance in zip(
            rules.tolist(),
            self.forest.sizes[regions].tolist(),
            map(tuple, self.geometry.hulls[regions].tolist()),
            self.geometry.candidates[regions].tolist(),
            np.minimum(chances[regions, scheme.parser.rules[rules, 0]], 1).tolist(),
            strict=True,
        ):
            node = Node(label := labels[rule], [], "", chance, rect)
            if label == FORMULA:
                parse.formulas.append(node)
                weakest = product = 1.0
            else:
                stack[-1][0].children.append(node)
            if chance < weakest:
                weakest = chance
            role = _ROLE_COLUMNS.get(label)
            if role is None:
                stack.append((node, done + size))
                if len(stack) > DEEPEST:
                    return None
                continue
            for at in range(offsets[candidate], offsets[candidate + 1]):
                node.children += boxes[members[at]]
            node.type = names[candidate][role]
            sure = named(candidate, role)
            node.confidence = chance * sure
            product *= sure
            parse.symbols.append((node, candidate))
            done += size
            while stack and stack[-1][1] == done:
                stack.pop()
            if not stack:
                parse.formulas[-1].confidence = weakest * product
        return parse
