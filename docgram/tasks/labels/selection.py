"""Chooses the useful link templates from a pool, by validation."""

from collections.abc import Sequence

import numpy as np

from docgram.arrays import Bools, Floats, Ints
from docgram.engine.learning.scorer import softmax
from docgram.tasks.labels.learners import correction
from docgram.tasks.labels.links import Links
from docgram.tasks.labels.network import KINDS, Probabilities
from docgram.tasks.labels.stacking import Nodes

LEAST_GAIN = 0.001  # of the loss without links
CHANCE_GAIN = 4.0  # in nats: what a useless template may gain by luck
MOST_ROWS = 12_000


def choose(
    nodes: dict[str, Nodes], pool: Sequence[Links], probabilities: Probabilities, seed: int
) -> dict[str, float]:
    """The templates that lower the loss on folds left out: each name, and the share that it took away."""
    gains: dict[str, float] = {}
    for kind in KINDS:
        own = nodes[kind]
        # Nodes that are right beyond doubt say little, so they are the first to be left out.
        doubt = 1.001 - probabilities[kind][np.arange(len(own.labels)), own.labels]
        rows = np.argsort(np.random.default_rng(seed).random(len(doubt)) / doubt)
        rows = np.sort(rows[own.weights[rows] > 0][:MOST_ROWS])
        candidates = {
            links.template.name: links.features(probabilities[links.template.target])[rows]
            for links in pool
            if links.template.source == kind
        }
        if len(np.unique(own.folds[rows])) < 2:  # nothing to validate on
            gains |= dict.fromkeys(candidates, 0.0)
        else:
            gains |= _greedy(
                np.log(probabilities[kind][rows] + 1e-4), own.labels[rows], own.folds[rows], candidates
            )
    return gains


def _greedy(first: Floats, labels: Ints, folds: Ints, candidates: dict[str, Floats]) -> dict[str, float]:
    """Tries each template alone, then adds them from the best down while each still helps."""

    def loss(*parts: Floats) -> float:
        features = np.hstack([first, *parts])
        return sum(
            _held_out_loss(features, labels, first.shape[1], folds == fold) for fold in np.unique(folds)
        )

    best = unlinked = loss()
    gains: dict[str, float] = {}
    for name in sorted(candidates, key=lambda name: loss(candidates[name])):
        with_it = loss(*(candidates[kept] for kept in (*gains, name)))
        if best - with_it > max(LEAST_GAIN * unlinked, CHANCE_GAIN):
            gains[name], best = round(float(best - with_it) / unlinked, 3), with_it
    return gains


def _held_out_loss(features: Floats, labels: Ints, count: int, held: Bools) -> float:
    scorer = correction(features[~held], labels[~held], np.ones((~held).sum()), count, steps=40)
    chances = softmax(scorer.score(features[held]))[np.arange(held.sum()), labels[held]]
    return float(-np.log(chances + 1e-9).sum(dtype=float))
