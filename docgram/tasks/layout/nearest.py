"""The chart finds the derivation nearest to the truth, and so fills in what that leaves open."""

import numpy as np

from docgram.arrays import Array, Floats
from docgram.engine.learning.costs import Problem
from docgram.engine.parsing.chart import DIRECTIONS, Parser, Tables, TreeMaker, best_steps
from docgram.engine.parsing.forest import ABOVE, Forest
from docgram.model.page import Page
from docgram.model.tree import Node
from docgram.tasks.layout.evidence import Evidence
from docgram.tasks.layout.lines import Lines
from docgram.tasks.layout.runs import Runs
from docgram.tasks.layout.scheme import Scheme
from docgram.tasks.layout.search import Search
from docgram.tasks.layout.truth import Truth

# What a tree pays for each departure from the truth. A visible node costs 1, so the simplest tree wins ties.
WRONG_LINK, WRONG_REGION, WRONG_TYPE, WRONG_ORDER, WRONG_LINE_ORDER, WRONG_GROUP = 40, 40, 20, 12, 4, 30
OPEN_GROUP = 0.3  # the weight of the first pass, for groups that the page's truth leaves open


def nearest_derivation(
    scheme: Scheme, parser: Parser, problem: Problem, runs: Runs, truth: Truth
) -> Array | None:
    """The derivation nearest to the truth among those that the problem allows."""
    forest, grammar, kinds = problem.forest, parser.grammar, len(scheme.types)
    sections = [symbol for symbol in truth.closed if symbol not in scheme.column_of]
    column_of = scheme.column_of | {symbol: len(scheme.columns) + n for n, symbol in enumerate(sections)}
    regions = np.zeros((len(forest.sizes), len(scheme.columns) + len(sections)), np.float32)
    regions[:, :kinds] = _region_losses(scheme, problem, runs, truth)
    regions[:, kinds : len(scheme.columns)] = OPEN_GROUP * problem.priors.regions[:, kinds:]
    for symbol in truth.closed:
        column = regions[:, column_of[symbol]]
        column[np.isfinite(column)] = WRONG_GROUP
    for symbol, members in truth.groups:
        if (row := _row_of(forest, runs, members)) is not None and np.isfinite(
            regions[row, column_of[symbol]]
        ):
            regions[row, column_of[symbol]] = -WRONG_GROUP

    splits = parser.zeros(forest).splits
    forward, backward = _disorder(problem, runs, truth)
    # Between equally simple trees: go down rather than right, and let columns run as far as they can.
    sideways = (forest.relation & ABOVE == 0) * (1 - forest.sizes[forest.parent] / len(runs) / 2) / 10
    # A page number in the gutter, which narrows it, belongs to neither column.
    assert isinstance(problem.features, Evidence)
    hulls = problem.features.measures.outlines()[0]
    gutters = hulls[forest.second, 0] - hulls[forest.first, 2]
    sideways += (forest.relation & ABOVE == 0) * np.round(np.clip(1 - gutters, 0, 1), 1) / 10
    for rule, column_index in parser.columns[0].items():
        is_reversed = DIRECTIONS[grammar.rules[rule].direction][1]
        splits[:, column_index] = sideways + (backward if is_reversed else forward)
    columns = dict(parser.columns[1]) | {
        at: column_of[rule.head] for at, rule in enumerate(grammar.rules) if rule.head in sections
    }
    nodes = [rule.head not in grammar.hidden for rule in grammar.rules]
    judge = Parser(grammar, parser.columns[0], columns, list(parser.rule_costs + nodes))
    return best_steps(judge.fill(forest, problem.terminals, Tables(splits, regions)))


def _row_of(forest: Forest, runs: Runs, members: Array) -> int | None:
    """The forest's region of exactly these lines."""
    held = runs.reduce(np.logical_or, members)
    if (held != runs.reduce(np.logical_and, members)).any():
        return None
    start, end = np.searchsorted(forest.sizes, [held.sum(), held.sum() + 1])
    found = np.flatnonzero((forest.membership(slice(start, end)) == held).all(axis=1))
    return int(start + found[0]) if len(found) else None


def _region_losses(scheme: Scheme, problem: Problem, runs: Runs, truth: Truth) -> Floats:
    allowed = np.isfinite(problem.priors.regions[:, : len(scheme.types)])
    sizes = np.bincount(truth.region)
    # How many lines of each true region each run has, and each of the forest's regions.
    shares = runs.reduce(np.add, np.eye(len(sizes), dtype=np.float32)[truth.region])
    rows = np.flatnonzero(allowed.any(axis=1))
    held = problem.forest.membership(rows) @ shares
    pieces = (held > 0).sum(axis=1)
    is_true = (pieces == 1) & (held == sizes).any(axis=1)
    # A piece that is less than its true region means a wrong cut; each piece after the first, a wrong join.
    shape = (
        WRONG_LINK * (2 * pieces - 1 - (held / np.maximum(sizes, 1)).sum(axis=1)) + WRONG_REGION * ~is_true
    )
    kinds = np.zeros((len(sizes), len(scheme.types)))
    kinds[truth.region, truth.type] = 1
    agreement = held @ kinds / held.sum(axis=1, keepdims=True)
    losses = np.full(allowed.shape, np.inf, np.float32)
    losses[rows] = shape[:, None] + WRONG_TYPE * (1 - agreement)
    if scheme.symbols.has_loose:  # terminals outside all regions pay nothing, so a true region must gain
        losses[rows] -= WRONG_TYPE * is_true[:, None] * agreement
    return np.where(allowed, losses, np.inf)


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


def full_tree(scheme: Scheme, search: Search, page: Page, lines: Lines) -> Node:
    """The grammar's tree nearest to the page's truth, if the first pass made no faults."""
    truth = Truth.of(page, lines, scheme)
    problem, runs = search.problem(scheme, lines, truth.as_guess(lines, scheme))
    for parser in scheme.parser, scheme.partial.parser:
        if (steps := nearest_derivation(scheme, parser, problem, runs, truth)) is not None:
            return TreeMaker(parser.grammar, problem.forest, runs.boxes(lines)).tree(steps)
    raise AssertionError("a partial parse always exists")
