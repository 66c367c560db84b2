"""Fits the exact baseline: a linear-chain conditional random field on each page's lines."""

import numpy as np

from docgram.arrays import Floats, Ints
from docgram.learning.scorer import Scorer
from docgram_ext.label_links import chain_marginals

PENALTY = 3.0


def fit_chain(features: Floats, labels: Ints, count: int, starts: Ints) -> tuple[Scorer, Floats]:
    """The scorer of each line, and the score of each label after each other one."""
    from scipy.optimize import minimize

    mean, spread = features.mean(axis=0), features.std(axis=0) + 0.1
    design = np.column_stack([(features - mean) / spread, np.ones(len(features), np.float32)])
    inner = np.setdiff1d(np.arange(1, len(labels)), starts)
    true_pairs = np.bincount(labels[inner - 1] * count + labels[inner], minlength=count * count)
    observed: Floats = np.append(design.T @ np.eye(count, dtype=np.float32)[labels], true_pairs)

    def unpack(parameters: Floats) -> tuple[Floats, Floats]:
        table = parameters.reshape(-1, count)
        return table[:-count].astype(np.float32), table[-count:]

    def loss(parameters: Floats) -> tuple[float, Floats]:
        weights, transitions = unpack(parameters)
        chances, pairs, log_partition = chain_marginals((design @ weights).astype(float), transitions, starts)
        gradient = np.append(design.T @ chances.astype(np.float32), pairs) - observed + PENALTY * parameters
        return float(log_partition - observed @ parameters + PENALTY / 2 * parameters @ parameters), gradient

    fitted = minimize(loss, np.zeros(len(observed)), jac=True, method="L-BFGS-B", options={"maxiter": 120})
    weights, transitions = unpack(fitted.x)
    slopes = weights[:-1] / spread[:, None]
    return Scorer(np.vstack([slopes, weights[-1] - mean @ slopes], dtype=np.float32)), transitions
