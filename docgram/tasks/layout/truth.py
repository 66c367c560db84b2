"""Truth has only regions and an order. The chart itself finds the full tree that comes nearest to them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from docgram.arrays import Array, Bools, Ints
from docgram.engine.learning.costs import Problem
from docgram.engine.parsing.chart import DIRECTIONS, Parser, TreeMaker, best_steps
from docgram.engine.parsing.forest import ABOVE
from docgram.model.floats import set_aside
from docgram.model.page import Page
from docgram.model.tree import Node, Tree
from docgram.tasks.layout.evidence import Evidence
from docgram.tasks.layout.first_pass import MOST_ODDS, Guess
from docgram.tasks.layout.lines import Lines
from docgram.tasks.layout.runs import Runs
from docgram.tasks.layout.scheme import Scheme
from docgram.tasks.layout.search import Search

DEFAULT_TYPE = "paragraph"
# What a tree pays for each departure from the truth. A visible node costs 1, so the simplest tree wins ties.
WRONG_LINK, WRONG_REGION, WRONG_TYPE, WRONG_ORDER, WRONG_LINE_ORDER = 40, 40, 20, 12, 4


def true_regions(page: Page) -> list[Node]:
    return [region for region in page.trees[0].root.regions() if region.boxes()] if page.trees else []


def flow_of(page: Page) -> Page:
    """Truth without the lines that a parse sets aside."""
    flow, aside = set_aside(page)
    if not aside:
        return page
    kept = set(flow.boxes)
    regions = [replace(r, children=[b for b in r.boxes() if b in kept]) for r in true_regions(page)]
    return replace(flow, trees=[Tree(Node("Page", [region for region in regions if region.children]))])


@dataclass(frozen=True, slots=True)
class Truth:
    """An entry for each line."""

    region: Ints
    type: Ints  # a place in the scheme's types
    rank: Ints  # in reading order
    ordered: Bools

    @staticmethod
    def of(page: Page, lines: Lines, types: Sequence[str]) -> Truth:
        usual = types.index(DEFAULT_TYPE) if DEFAULT_TYPE in types else 0
        facts: dict[str, tuple[int, int, int, bool]] = {}
        for place, region in enumerate(true_regions(page)):
            kind = types.index(region.type) if region.type in types else usual
            for box in region.boxes():
                facts[box.id] = (place, kind, len(facts), region.ordered)
        regions, kinds, ranks, ordered = np.array([facts[box.id] for box in lines.geometry.boxes]).T
        return Truth(regions, kinds, ranks, ordered > 0)

    def joined(self, lines: Lines) -> Bools:
        same: Bools = self.region[lines.links[0]] == self.region[lines.links[1]]
        return same

    def as_guess(self, lines: Lines, types: int) -> Guess:
        """What a first pass without faults would say."""
        odds = np.where(self.joined(lines), MOST_ODDS, -MOST_ODDS).astype(np.float32)
        return Guess(np.eye(types, dtype=np.float32)[self.type], odds)


def nearest_derivation(scheme: Scheme, problem: Problem, runs: Runs, truth: Truth) -> Array | None:
    """The derivation nearest to the truth among those that the problem allows."""
    forest, grammar = problem.forest, scheme.grammar
    sizes = np.bincount(truth.region)
    # How many lines of each true region each run has, and each of the forest's regions.
    shares = runs.reduce(np.add, np.eye(len(sizes), dtype=np.float32)[truth.region])
    rows = np.flatnonzero(np.isfinite(problem.priors.regions[:, 0]))
    held = forest.membership(rows) @ shares
    pieces = (held > 0).sum(axis=1)
    is_true = (pieces == 1) & (held == sizes).any(axis=1)
    # A piece that is less than its true region means a wrong cut; each piece after the first, a wrong join.
    shape = (
        WRONG_LINK * (2 * pieces - 1 - (held / np.maximum(sizes, 1)).sum(axis=1)) + WRONG_REGION * ~is_true
    )
    kinds = np.zeros((len(sizes), len(scheme.types)))
    kinds[truth.region, truth.type] = 1
    costs = scheme.parser.zeros(forest)
    costs.regions[:] = np.inf
    costs.regions[rows] = shape[:, None] + WRONG_TYPE * (1 - held @ kinds / held.sum(axis=1, keepdims=True))

    forward, backward = _disorder(problem, runs, truth)
    # Between equally simple trees: go down rather than right, and let columns run as far as they can.
    sideways = (forest.relation & ABOVE == 0) * (1 - forest.sizes[forest.parent] / len(runs) / 2) / 10
    # A page number in the gutter, which narrows it, belongs to neither column.
    assert isinstance(problem.features, Evidence)
    gutters = problem.features.hulls[forest.second, 0] - problem.features.hulls[forest.first, 2]
    sideways += (forest.relation & ABOVE == 0) * np.round(np.clip(1 - gutters, 0, 1), 1) / 10
    for rule, column in scheme.parser.columns[0].items():
        costs.splits[:, column] = sideways + (
            backward if DIRECTIONS[grammar.rules[rule].direction][1] else forward
        )
    nodes = [rule.head not in grammar.hidden for rule in grammar.rules]
    parser = Parser(grammar, *scheme.parser.columns, list(scheme.parser.rule_costs + nodes))
    return best_steps(parser.fill(forest, problem.terminals, costs))


def _disorder(problem: Problem, runs: Runs, truth: Truth) -> tuple[Array, Array]:
    """For each split, the cost of the pairs that it puts in the wrong order: as it stands, and reversed."""
    forest, first_lines = problem.forest, runs.order[runs.starts[:-1]]
    region, rank, ordered = truth.region[first_lines], truth.rank[first_lines], truth.ordered[first_lines]
    weight = ordered / np.bincount(region)[region]
    same = region[:, None] == region
    wrong = (rank[:, None] > rank) * np.where(same, WRONG_LINE_ORDER, WRONG_ORDER * np.outer(weight, weight))
    members = forest.membership().astype(np.float32)
    against = members @ wrong.astype(np.float32)
    sides = (forest.first, forest.second), (forest.second, forest.first)
    blocks = np.array_split(np.arange(len(forest.first)), len(forest.first) // 4096 + 1)
    forward, backward = (
        np.concatenate([np.einsum("ij,ij->i", against[one[at]], members[two[at]]) for at in blocks])
        for one, two in sides
    )
    return forward, backward


def full_tree(scheme: Scheme, search: Search, page: Page, lines: Lines) -> Node | None:
    """The grammar's tree for the page's regions and order; None if it cannot derive the page."""
    truth = Truth.of(page, lines, scheme.types)
    problem, runs = search.problem(scheme, lines, truth.as_guess(lines, len(scheme.types)))
    steps = nearest_derivation(scheme, problem, runs, truth)
    return None if steps is None else TreeMaker(scheme.grammar, problem.forest, runs.boxes(lines)).tree(steps)
