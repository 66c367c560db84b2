"""Learning the productions' costs, with the trainer that layout uses."""

from collections.abc import Sequence

import numpy as np

from docgram.engine.learning.boosting import fit_trees
from docgram.engine.learning.costs import CostModel, Site
from docgram.engine.learning.learners import LEARNERS, Examples, Learner, as_cost
from docgram.engine.learning.rounds import Lesson, train
from docgram.engine.learning.scorer import Scorer
from docgram.errors import DocgramError, log
from docgram.model.tree import Node
from docgram.progress import track
from docgram.tasks.math.parsing.candidates import Candidates
from docgram.tasks.math.parsing.scheme import GEOMETRY, Scheme
from docgram.tasks.math.parsing.search import Search
from docgram.tasks.math.truth import true_steps

FORMULAS_A_LESSON = 12
RARE = 0.03  # cells less likely than this are sampled, and weigh more for it
Example = tuple[Candidates, Node]


def deeper_trees(examples: Examples, round: int, seed: int) -> Scorer:
    """As `boosted_trees`, for thousands of formulas: larger trees, fitted where the parse is in doubt."""
    doubt = np.abs(examples.true - np.minimum(examples.chance, 1))
    keep = np.minimum(doubt / RARE + 0.01, 1)
    rows = np.random.default_rng(seed + round).random(len(keep)) < keep
    if rows.sum() < 4:
        return Scorer.zero(examples.features.shape[1])
    chance = np.clip(examples.chance[rows].astype(np.float64), 1e-6, 1 - 1e-6)
    odds = fit_trees(
        examples.features[rows],
        examples.true[rows],
        count=3,
        weights=1 / keep[rows],
        margins=np.log(chance / (1 - chance)),
        learning_rate=0.2,
        max_depth=5,
        num_leaves=24,
        min_data_in_leaf=4,
        min_sum_hessian_in_leaf=0.05,
        lambda_l2=1.5,
        max_delta_step=3,
        min_gain_to_split=0.4,
        feature_fraction=0.5,
        max_bin=127,
        seed=seed + round,
    )
    return as_cost(odds)


MATH_LEARNERS = LEARNERS | {"trees": Learner(deeper_trees, rounds=16, k_best=0)}


def lessons_of(scheme: Scheme, examples: Sequence[Example]) -> tuple[list[Lesson], list[bool]]:
    """Lessons of several formulas each, and for each example whether its true tree is within reach."""
    lessons, reached = [], []
    for start in track(range(0, len(examples), FORMULAS_A_LESSON), "true trees"):
        batch = examples[start : start + FORMULAS_A_LESSON]
        lesson, fits = _lesson(scheme, batch)
        if not any(fits):
            fits = [_lesson(scheme, [example])[1][0] for example in batch]
        reached += fits
        if any(fits) and not lesson:
            lesson, _ = _lesson(scheme, [example for example, fit in zip(batch, fits, strict=True) if fit])
        lessons += [lesson] if lesson else []
    return lessons, reached


def _lesson(scheme: Scheme, batch: Sequence[Example]) -> tuple[Lesson | None, list[bool]]:
    search = Search.of(scheme, Candidates.joined([candidates for candidates, _ in batch]))
    if search is None:
        return None, [False] * len(batch)
    steps, fits = true_steps(search, [root for _, root in batch])
    return Lesson(search.problem(), steps) if steps is not None and all(fits) else None, fits


def learn_costs(
    scheme: Scheme, examples: Sequence[Example], learner: Learner, seed: int, site: Site = GEOMETRY
) -> tuple[CostModel, float]:
    """The costs, and the share of the true trees that the search can reach."""
    lessons, reached = lessons_of(scheme, examples)
    if not lessons:
        raise DocgramError("the grammar cannot derive any formula of the truth; loosen its productions")
    log.info("%d formulas, %.1f%% of them within reach", len(examples), 100 * np.mean(reached))
    return train(scheme.parser, scheme.heads(site), lessons, learner, seed), float(np.mean(reached))
