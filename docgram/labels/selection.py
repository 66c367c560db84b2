"""Chooses the useful link templates from a pool, by validation.

Refitting the stack for each candidate would take too long. A small log-linear correction of the first
level's predictions stands in for it.
"""

from collections.abc import Sequence

import numpy as np

from docgram.arrays import Bools, Floats, Ints
from docgram.labels.links import Links
from docgram.labels.network import KINDS, Beliefs
from docgram.labels.stacking import Nodes
from docgram.learning.scorer import softmax

LEAST_GAIN = 0.001  # of the loss without links
CHANCE_GAIN = 4.0  # in nats: what a useless template may gain by luck
MOST_ROWS = 12_000
PENALTY = 0.5


def choose(nodes: dict[str, Nodes], pool: Sequence[Links], beliefs: Beliefs, seed: int) -> dict[str, float]:
    """The templates that lower the loss on folds left out: each name, and the share that it took away."""
    gains: dict[str, float] = {}
    for kind in KINDS:
        own = nodes[kind]
        # Nodes that are right beyond doubt say little, so they are the first to be left out.
        doubt = 1.001 - beliefs[kind][np.arange(len(own.labels)), own.labels]
        rows = np.sort(np.argsort(np.random.default_rng(seed).random(len(doubt)) / doubt)[:MOST_ROWS])
        candidates = {
            links.template.name: links.features(beliefs[links.template.target])[rows]
            for links in pool
            if links.template.source == kind
        }
        if len(np.unique(own.folds[rows])) < 2:  # nothing to validate on
            gains |= dict.fromkeys(candidates, 0.0)
        else:
            gains |= _greedy(
                np.log(beliefs[kind][rows] + 1e-4), own.labels[rows], own.folds[rows], candidates
            )
    return gains


def _greedy(first: Floats, labels: Ints, folds: Ints, candidates: dict[str, Floats]) -> dict[str, float]:
    """Tries each template alone, then adds them from the best down while each still helps."""

    def loss(*parts: Floats) -> float:
        features = np.hstack([np.ones((len(first), 1), np.float32), *parts])
        return sum(_held_out_loss(first, features, labels, folds == fold) for fold in np.unique(folds))

    best = unlinked = loss()
    gains: dict[str, float] = {}
    for name in sorted(candidates, key=lambda name: loss(candidates[name])):
        with_it = loss(*(candidates[kept] for kept in (*gains, name)))
        if best - with_it > max(LEAST_GAIN * unlinked, CHANCE_GAIN):
            gains[name], best = round(float(best - with_it) / unlinked, 3), with_it
    return gains


def _held_out_loss(first: Floats, features: Floats, labels: Ints, held: Bools) -> float:
    from scipy.optimize import minimize

    def measure(parameters: Floats, first: Floats, features: Floats, labels: Ints) -> tuple[float, Floats]:
        """The first parameter scales the first level's log probabilities."""
        weights, rows = parameters[1:].reshape(-1, first.shape[1]).astype(np.float32), np.arange(len(labels))
        errors = softmax(np.float32(1 + parameters[0] / 10) * first + features @ weights)
        loss = -np.log(errors[rows, labels] + 1e-9).sum(dtype=float)
        errors[rows, labels] -= 1
        return loss, np.append((errors * first).sum() / 10, features.T @ errors)

    kept = first[~held], features[~held], labels[~held]

    def penalised(parameters: Floats) -> tuple[float, Floats]:
        loss, gradient = measure(parameters, *kept)
        return loss + PENALTY * float(parameters @ parameters), gradient + 2 * PENALTY * parameters

    start = np.zeros(1 + features.shape[1] * first.shape[1])
    fitted = minimize(penalised, start, jac=True, method="L-BFGS-B", options={"maxiter": 40}).x
    return measure(fitted, first[held], features[held], labels[held])[0]
