"""Training a table model: all examples take the steps together, and each question is learned in turn."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from docgram.arrays import Array, Bools, Floats, Ints
from docgram.engine.learning.boosting import fit_trees
from docgram.engine.learning.costs import CostModel
from docgram.engine.learning.learners import BoostedTrees, Learner
from docgram.engine.learning.rounds import train
from docgram.engine.learning.scorer import Scorer
from docgram.errors import DocgramError, log
from docgram.evaluation.folds import assign_folds
from docgram.tasks.table.features import chance_of, stacked
from docgram.tasks.table.finder import find_tables
from docgram.tasks.table.lattice import PARSER, choose, example_of, heads_for
from docgram.tasks.table.model import Classifier, TableModel
from docgram.tasks.table.questions import ROW, TABLE, Choice, Question, Steps
from docgram.tasks.table.structure import parse_table
from docgram.tasks.table.truth import Example

TREES: dict[str, Any] = {
    "learning_rate": 0.15, "num_leaves": 40, "max_depth": 8, "min_data_in_leaf": 8, "lambda_l2": 3,
    "min_sum_hessian_in_leaf": 0.05, "feature_fraction": 0.25, "max_delta_step": 3, "min_gain_to_split": 0.2,
    "bin_construct_sample_cnt": 10_000, "boost_from_average": False,
}  # fmt: skip
TREE_COUNT = 110  # for each half of the examples
SETTINGS: dict[str, tuple[int, dict[str, Any]]] = {
    "glance": (25, {"learning_rate": 0.3, "max_depth": 6}),  # every page pays for it
    "phrase": (150, {}),
    "phrase again": (80, {}),
}
MOST_EXAMPLES = 30_000  # beyond these, the easy ones are sampled
BAND_TREES = {
    "learning_rate": 0.15,
    "max_depth": 5,
    "num_leaves": 16,
    "min_data_in_leaf": 10,
    "lambda_l2": 10,
    "max_delta_step": 2,
    "feature_fraction": 0.4,
}
BAND_LEARNER = Learner(BoostedTrees(5, BAND_TREES), rounds=10, k_best=0)


def train_tables(examples: Sequence[Example], seed: int = 0) -> TableModel:
    if not any((example.truth[:, TABLE] >= 0).any() for example in examples):
        raise DocgramError(
            "the truth has no table with cells; give PAGE tables, tagged PDFs or docgram's XML"
        )
    folds = assign_folds([example.document for example in examples], 2, seed)
    model = TableModel({}, {})
    learn(model, finding(examples, folds), seed)
    learn(model, parsing(examples, folds), seed)
    return model


def finding(examples: Sequence[Example], folds: Sequence[int]) -> list[tuple[Steps[Any], int]]:
    return [(find_tables(own.words, own.truth), fold) for own, fold in zip(examples, folds, strict=True)]


def parsing(examples: Sequence[Example], folds: Sequence[int]) -> list[tuple[Steps[Any], int]]:
    runs: list[tuple[Steps[Any], int]] = []
    for example, fold in zip(examples, folds, strict=True):
        tables = example.truth[:, TABLE]
        for table in np.unique(tables[(tables >= 0) & (example.truth[:, ROW] >= 0)]):
            truth = example.truth[members := np.flatnonzero(tables == table)]
            for axis in 0, 1:
                truth[:, axis:4:2] = np.unique(truth[:, axis:4:2], return_inverse=True)[1].reshape(-1, 2)
            runs.append((parse_table(example.words.part(members), truth), fold))
    return runs


def learn(model: TableModel, runs: Sequence[tuple[Steps[Any], int]], seed: int) -> None:
    """Adds to `model` what answers the questions of `runs`, each of which comes with its fold."""
    answers: Sequence[Any] = [None] * len(runs)
    while True:
        going, asked = [], []
        for (steps, fold), answer in zip(runs, answers, strict=True):
            with suppress(StopIteration):
                asked.append(steps.send(answer))
                going.append((steps, fold))
        if not (runs := going):
            return
        if questions := [own for own in asked if isinstance(own, Question)]:
            classifier, answers = _learn_question(questions, [fold for _, fold in runs], seed)
            if any(map(len, questions)):
                model.classifiers[asked[0].name] = classifier
        else:
            choices = [own for own in asked if isinstance(own, Choice)]
            if features := choices[0].features:
                model.bands[asked[0].name] = _learn_choice(choices, features.names, seed)
            answers = [
                np.array([own.truth, own.truth], float) if _is_tiled(own) else choose(own) for own in choices
            ]


def _is_tiled(choice: Choice) -> bool:
    """A true band may be longer than any that was proposed."""
    return choice.truth is not None and (choice.ends - choice.starts)[choice.truth].sum() == choice.ends.max()


def _learn_choice(choices: Sequence[Choice], names: tuple[str, ...], seed: int) -> CostModel:
    heads = heads_for(choices[0].name, names)
    examples = [example_of(own) for own in choices if _is_tiled(own)]
    if not examples:
        return CostModel(PARSER, heads, [Scorer.zero(len(names))])
    return train(PARSER, heads, examples, BAND_LEARNER, seed, report=False)


def _learn_question(
    questions: Sequence[Question], folds: Sequence[int], seed: int
) -> tuple[Classifier, list[Array]]:
    """The mean of two models, one from each fold. An example is answered by the one that has not seen it."""
    name, names = questions[0].name, max(questions, key=len).features.names or ("none",)
    sizes = [len(own) for own in questions]
    bounds = np.cumsum([0, *sizes])
    features = np.empty((bounds[-1], len(names)), np.float32)
    truth, is_known = np.zeros((2, bounds[-1]), bool)
    for question, start, end in zip(questions, bounds, bounds[1:], strict=False):
        if end > start:
            features[start:end] = stacked(question.features, names)
        if question.truth is not None:
            truth[start:end], is_known[start:end] = question.truth, True
    fold_of, odds = np.repeat(folds, sizes), np.zeros(len(truth), np.float32)
    halves = [np.flatnonzero(is_known & (fold_of == fold)) for fold in range(2)]
    if min(map(len, halves)) < 50:
        halves = [np.flatnonzero(is_known)] * 2
    scorers = [_fit(features, truth, own, name, seed + at) for at, own in enumerate(halves)]
    for fold, scorer in enumerate(scorers[::-1]):
        rows = np.flatnonzero(fold_of == fold)
        odds[rows] = _scores(scorer, features, rows)
    wrong = np.count_nonzero(((odds > 0) != truth)[is_known])
    log.info(
        "%s: %d examples, %.2f%% wrong when unseen",
        name,
        is_known.sum(),
        100 * wrong / max(is_known.sum(), 1),
    )
    both = scorers[0] + scorers[1]
    mean = replace(
        both, weights=both.weights / 2, numbers=np.where(both.links[:, 0] < 0, both.numbers / 2, both.numbers)
    )
    return Classifier(mean, names), np.split(odds, bounds[1:-1])


def _scores(scorer: Scorer, features: Floats, rows: Ints) -> Floats:
    parts: Iterable[Ints] = np.array_split(rows, len(rows) // MOST_EXAMPLES + 1)
    return np.concatenate([scorer.score(features[part])[:, 0] for part in parts])


def _fit(features: Floats, truth: Bools, rows: Ints, name: str, seed: int) -> Scorer:
    if truth[rows].all() or not truth[rows].any():
        scorer = Scorer.zero(features.shape[1])
        scorer.weights[-1] = np.log1p(len(rows)) * (1 if truth[rows].all() else -1)
        return scorer
    hasty: dict[str, Any] = TREES | {"learning_rate": 0.4}
    random, shares = np.random.default_rng(seed), np.ones(len(rows))
    if len(rows) > MOST_EXAMPLES:
        some = random.choice(rows, MOST_EXAMPLES // 2, replace=False)
        rough = fit_trees(features[some], truth[some], 15, seed=seed, **hasty)
        errors = np.abs(truth[rows] - chance_of(_scores(rough, features, rows)))
        shares = np.clip(errors / 0.05, MOST_EXAMPLES / 2 / len(rows), 1)
    count, settings = SETTINGS.get(name, (TREE_COUNT, {}))
    kept = random.random(len(rows)) < shares
    return fit_trees(
        features[rows[kept]], truth[rows[kept]], count, 1 / shares[kept], seed=seed, **TREES | settings
    )
