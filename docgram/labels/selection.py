"""Chooses the useful link templates from a pool, by validation."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from docgram.arrays import Floats
from docgram.labels.learners import maximum_entropy
from docgram.labels.links import Links
from docgram.labels.network import KINDS, Beliefs, evidence
from docgram.labels.stacking import Nodes

LEAST_GAIN = 0.004  # of the loss without links
MOST_ROWS = 8000


def choose(nodes: dict[str, Nodes], pool: Sequence[Links], beliefs: Beliefs, seed: int) -> dict[str, float]:
    """The names of the templates that lower the loss on folds left out, each with the share that it took away."""
    gains: dict[str, float] = {}
    for kind in KINDS:
        rows = np.flatnonzero(nodes[kind].weights)
        rows = np.sort(np.random.default_rng(seed).permutation(rows)[:MOST_ROWS])
        own = nodes[kind]
        sample = replace(own, labels=own.labels[rows], folds=own.folds[rows], weights=np.ones(len(rows)))
        candidates = {
            links.template.name: links.features(beliefs[links.template.target])[rows]
            for links in pool
            if links.template.source == kind
        }
        if len(np.unique(sample.folds)) < 2:  # nothing to validate on
            gains |= dict.fromkeys(candidates, 0.0)
        else:
            gains |= _greedy(sample, evidence(own.features, beliefs[kind], "trees")[rows], candidates)
    return gains


def _greedy(nodes: Nodes, features: Floats, candidates: dict[str, Floats]) -> dict[str, float]:
    """Tries each template alone, then adds them from the best down while each still helps."""

    def loss(*parts: Floats) -> float:
        beliefs = nodes.cross_predict(partial(maximum_entropy, steps=60), np.hstack(parts), 0)
        return float(
            -np.log(beliefs[np.arange(len(beliefs)), nodes.labels] + 1e-3).sum() + 2e-3 * len(beliefs)
        )

    best = unlinked = loss(features)
    gains = {}
    for name in sorted(candidates, key=lambda name: loss(features, candidates[name])):
        if (gain := (best - loss(features, candidates[name])) / unlinked) > LEAST_GAIN:
            gains[name], features = round(gain, 3), np.hstack([features, candidates[name]])
            best -= gain * unlinked
    return gains
