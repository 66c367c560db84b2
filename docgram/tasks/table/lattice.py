"""`Table -> Row+` and `Row -> Cell+` on the shared chart: the cheapest bands that tile a sequence."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from docgram.arrays import Array, Floats, Ints
from docgram.engine.grammar.binary import BinaryGrammar, Rule
from docgram.engine.grammar.model import Symbol
from docgram.engine.learning.costs import SPLITS, CostModel, Head, Problem, Site
from docgram.engine.parsing.chart import Parser, Tables, best_steps
from docgram.engine.parsing.forest import Forest
from docgram.tasks.table.features import stacked
from docgram.tasks.table.questions import Choice
from docgram_ext.tasks.table_bands import lattice_arrays

if TYPE_CHECKING:
    from docgram.engine.learning.rounds import TrainingExample

BAND, END, BANDS = range(3)
# Bands -> Band Bands | Band End. Both rules take their cost from the split that parts the first band off.
GRAMMAR = BinaryGrammar(
    (Symbol("Band"), Symbol("End"), Symbol("Bands")),
    frozenset(),
    (BAND, END),
    BANDS,
    (Rule(BANDS, BAND, BANDS), Rule(BANDS, BAND, END)),
)
PARSER = Parser(GRAMMAR, {0: 0, 1: 0}, {})
LEAVES = np.array([BAND, END], np.int32)
UNLEARNED = CostModel(PARSER, [], [])


class Lattice(Forest):
    """Two leaves, for any band and for the end; then a region for each tail of the sequence, shortest first.

    A split is a band, in reverse order. So the forest grows with the bands, and not with the strips squared.
    """

    @cached_property
    def leaf_boxes(self) -> Ints:
        return LEAVES


def heads_for(name: str, features: tuple[str, ...]) -> list[Head]:
    return [Head(name, Site(name, SPLITS, features), (0,))]


def problem_of(choice: Choice) -> Problem:
    forest = Lattice(np.zeros((0, 1)), *lattice_arrays(choice.starts, choice.ends))
    costs = Tables(choice.costs[::-1, None].astype(np.float32), np.zeros((len(forest.sizes), 0), np.float32))

    def features(site: Site, splits: Ints) -> Floats:
        assert choice.features
        return stacked(choice.features, site.features)[len(choice.starts) - 1 - splits]

    return Problem(forest, LEAVES, costs, features)


def example_of(choice: Choice) -> TrainingExample:
    assert choice.truth is not None
    problem, splits = problem_of(choice), np.flatnonzero(choice.truth[::-1])
    rules = problem.forest.second[splits] == END
    from docgram.engine.learning.rounds import TrainingExample

    return TrainingExample(problem, np.column_stack([rules, problem.forest.parent[splits], splits]))


def choose(choice: Choice, costs: CostModel = UNLEARNED) -> Array:
    """For each band: whether the best tiling has it, and its probability over all tilings."""
    answer = np.zeros((2, len(choice.starts)), np.float32)
    if len(choice.starts):
        problem = problem_of(choice)
        for head, scorer in zip(costs.heads, costs.scorers, strict=True):  # some tiling has each band
            assert choice.features
            problem.priors.splits[::-1] += scorer.score(stacked(choice.features, head.site.features))
        chart = PARSER.fill(problem.forest, problem.terminals, problem.priors)
        steps = best_steps(chart)
        assert steps is not None  # each strip is a band
        answer[0, steps[steps[:, 2] >= 0, 2]] = 1
        answer[1] = chart.marginals()[0][:, 0]
    return answer[:, ::-1]
