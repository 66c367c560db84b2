"""Fits the exact baseline: a linear-chain conditional random field on each page's lines."""

import numpy as np

from docgram.arrays import Floats, Ints
from docgram.engine.learning.scorer import Scorer
from docgram_ext.tasks.label_links import chain_marginals

PENALTY = 3.0


def fit_chain(
    features: Floats, labels: Ints, count: int, starts: Ints, corrects: bool = False
) -> tuple[Scorer, Floats]:
    """The scorer of each line, and the score of each label after each other one.

    If it `corrects`, the features are an earlier model's log probabilities, and it stays near that model.
    """
    from scipy.optimize import minimize

    mean, spread = features.mean(axis=0), features.std(axis=0) + 0.1
    design = np.column_stack([(features - mean) / spread, np.ones(len(features), np.float32)])
    inner = np.setdiff1d(np.arange(1, len(labels)), starts)
    true_pairs = np.bincount(labels[inner - 1] * count + labels[inner], minlength=count * count)
    prior = np.zeros((design.shape[1] + count, count))
    if corrects:
        prior[:count], prior[count] = np.diag(spread), mean
    strength = np.full(prior.shape, PENALTY)
    strength[: count * corrects] *= 300
    observed: Floats = np.append(design.T @ np.eye(count, dtype=np.float32)[labels], true_pairs)

    def unpack(parameters: Floats) -> tuple[Floats, Floats]:
        table = parameters.reshape(-1, count)
        return table[:-count].astype(np.float32), table[-count:]

    def loss(parameters: Floats) -> tuple[float, Floats]:
        weights, transitions = unpack(parameters)
        chances, pairs, log_partition = chain_marginals((design @ weights).astype(float), transitions, starts)
        away = parameters - prior.ravel()
        gradient = (
            np.append(design.T @ chances.astype(np.float32), pairs) - observed + strength.ravel() * away
        )
        return float(log_partition - observed @ parameters + strength.ravel() @ away**2 / 2), gradient

    fitted = minimize(loss, prior.ravel(), jac=True, method="L-BFGS-B", options={"maxiter": 120})
    weights, transitions = unpack(fitted.x)
    slopes = weights[:-1] / spread[:, None]
    return Scorer(np.vstack([slopes, weights[-1] - mean @ slopes], dtype=np.float32)), transitions
