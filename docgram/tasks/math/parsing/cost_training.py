"""Learning the productions' costs, with the trainer that layout uses."""

from collections.abc import Sequence

import numpy as np

from docgram.engine.learning.costs import CostModel, Site
from docgram.engine.learning.learners import LEARNERS, BoostedTrees, Learner
from docgram.engine.learning.rounds import TrainingExample, train
from docgram.errors import DocgramError, log
from docgram.model.tree import Node
from docgram.progress import track
from docgram.tasks.math.parsing.candidates import Candidates
from docgram.tasks.math.parsing.scheme import GEOMETRY, Scheme
from docgram.tasks.math.parsing.search import Search
from docgram.tasks.math.truth import true_steps

FORMULAS_A_CHART = 12
Example = tuple[Candidates, Node]
# Thousands of formulas bear larger trees than a few pages do.
LARGE_TREES = BoostedTrees(
    3,
    {
        "learning_rate": 0.2,
        "max_depth": 5,
        "num_leaves": 24,
        "min_data_in_leaf": 4,
        "min_sum_hessian_in_leaf": 0.05,
        "lambda_l2": 1.5,
        "max_delta_step": 3,
        "min_gain_to_split": 0.4,
        "feature_fraction": 0.5,
        "max_bin": 127,
    },
    settled=0.03,
    least_share=0.01,
    least_chance=1e-6,
)
MATH_LEARNERS = LEARNERS | {"trees": Learner(LARGE_TREES, rounds=16, k_best=0)}


def in_batches(scheme: Scheme, examples: Sequence[Example]) -> tuple[list[TrainingExample], list[bool]]:
    """Batches of several formulas, and for each example whether the search covers its true tree."""
    batches, covered = [], []
    for start in track(range(0, len(examples), FORMULAS_A_CHART), "true trees"):
        batch = examples[start : start + FORMULAS_A_CHART]
        joined, fits = _joined(scheme, batch)
        if not any(fits):
            fits = [_joined(scheme, [example])[1][0] for example in batch]
        covered += fits
        if any(fits) and not joined:
            joined, _ = _joined(scheme, [example for example, fit in zip(batch, fits, strict=True) if fit])
        batches += [joined] if joined else []
    return batches, covered


def _joined(scheme: Scheme, batch: Sequence[Example]) -> tuple[TrainingExample | None, list[bool]]:
    search = Search.of(scheme, Candidates.joined([candidates for candidates, _ in batch]))
    if search is None:
        return None, [False] * len(batch)
    steps, fits = true_steps(search, [root for _, root in batch])
    return TrainingExample(search.problem(), steps) if steps is not None and all(fits) else None, fits


def learn_costs(
    scheme: Scheme, examples: Sequence[Example], learner: Learner, seed: int, site: Site = GEOMETRY
) -> tuple[CostModel, float]:
    """The costs, and the share of the true trees that the search covers."""
    count = len(examples)
    if notation := scheme.notation:
        examples = [(own, tree) for own, root in examples if (tree := notation.true_tree(root))]
    batches, covered = in_batches(scheme, examples)
    covered += [False] * (count - len(examples))
    if not batches:
        raise DocgramError("the grammar cannot derive any formula of the truth; loosen its productions")
    log.info("%d formulas, %.1f%% of them covered", count, 100 * np.mean(covered))
    return train(scheme.parser, scheme.heads(site), batches, learner, seed), float(np.mean(covered))
