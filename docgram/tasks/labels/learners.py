"""The base learners: each fits the probabilities of a node's labels to its features."""

from __future__ import annotations

import warnings
from collections.abc import Callable

import numpy as np

from docgram.arrays import Floats, Ints
from docgram.engine.learning.boosting import fit_trees
from docgram.engine.learning.scorer import Scorer, softmax
from docgram_ext.tasks.label_cues import squashed

UNSEEN = -12.0  # the score of a label that the training rows lack
MANY_NODES = 30_000  # so many can fill larger trees
PENALTY = 2.0  # on the squared weights of a correction
Fit = Callable[[Floats, Ints, Floats, int, int], Scorer]  # features, labels, weights, label count, seed


def squash(features: Floats) -> Floats:
    """Lengths and counts on a log scale, which a linear model needs and trees do not mind."""
    return squashed(np.ascontiguousarray(features, np.float32))


def maximum_entropy(
    features: Floats, labels: Ints, weights: Floats, count: int, seed: int = 0, steps: int = 150
) -> Scorer:
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.linear_model import LogisticRegression

    scorer, seen = Scorer.zero(features.shape[1], count), np.unique(labels)
    scorer.weights[-1] = UNSEEN
    scorer.weights[-1, seen] = 0
    if len(seen) > 1:
        mean, spread = features.mean(axis=0), features.std(axis=0) + 0.1
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)
            warnings.simplefilter("ignore", UserWarning)  # about nearly as many labels as rows
            fitted = LogisticRegression(C=0.3, max_iter=steps).fit(
                (features - mean) / spread, labels, weights
            )
        slopes, columns = fitted.coef_.T / spread[:, None], seen[len(seen) == 2 :]
        scorer.weights[:, columns] = np.vstack([slopes, fitted.intercept_ - mean @ slopes])
    return scorer


def boosted_trees(features: Floats, labels: Ints, weights: Floats, count: int, seed: int = 0) -> Scorer:
    if len(labels) < 50 or len(np.unique(labels)) < 2:
        return maximum_entropy(features, labels, weights, count)
    rounds, depth, leaves = (80, 8, 32) if len(labels) > MANY_NODES else (50, 6, 20)
    return fit_trees(
        features, labels, rounds, weights,
        objective="multiclass", num_class=count, learning_rate=0.18, max_depth=depth, num_leaves=leaves,
        min_data_in_leaf=5, lambda_l2=2, max_delta_step=2.5, min_gain_to_split=0.05, feature_fraction=0.25,
        extra_trees=True, seed=seed,
    )  # fmt: skip


def correction(
    features: Floats, labels: Ints, weights: Floats, count: int, seed: int = 0, steps: int = 100
) -> Scorer:
    """Maximum entropy around an earlier model, whose log probabilities are the first `count` features.

    Where few examples speak against that model, it stands.
    """
    from scipy.optimize import minimize

    first, rows = features[:, :count], np.arange(len(labels))
    others = np.column_stack([features[:, count:], np.ones(len(labels), np.float32)])

    def unpack(parameters: Floats) -> tuple[np.float32, Floats]:
        return np.float32(1 + parameters[0] / 10), parameters[1:].reshape(-1, count).astype(np.float32)

    def loss(parameters: Floats) -> tuple[float, Floats]:
        scale, table = unpack(parameters)
        errors = softmax(scale * first + others @ table)
        misfit = float(weights @ -np.log(errors[rows, labels] + 1e-20))
        errors[rows, labels] -= 1
        errors *= weights[:, None].astype(np.float32)
        gradient = np.append((errors * first).sum() / 10, others.T @ errors)
        return misfit + PENALTY * float(parameters @ parameters), gradient + 2 * PENALTY * parameters

    start = np.zeros(1 + others.shape[1] * count)
    scale, table = unpack(minimize(loss, start, jac=True, method="L-BFGS-B", options={"maxiter": steps}).x)
    return Scorer(np.vstack([scale * np.eye(count, dtype=np.float32), table]))


LEARNERS: dict[str, Fit] = {"trees": boosted_trees, "maxent": maximum_entropy}
WITH_LINKS: dict[str, Fit] = {"trees": correction, "maxent": maximum_entropy}  # for each of them
DEFAULT_LEARNER = "trees"
