"""The paper's learning algorithm: each level of the stack learns from predictions on folds left out."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from docgram.arrays import Bools, Floats, Ints
from docgram.engine.learning.scorer import Scorer, softmax
from docgram.records import record
from docgram.tasks.labels.learners import Fit
from docgram.tasks.labels.links import Links
from docgram.tasks.labels.network import KINDS, Probabilities, Scorers, StackInputs


@record(frozen=True, slots=True)
class Nodes:
    """The training nodes of one type."""

    features: Floats
    labels: Ints
    count: int  # of labels
    folds: Ints
    weights: Floats  # 0 for a node that a sample of its like stands for

    def fit(self, learner: Fit, features: Floats, seed: int, without: int | None = None) -> Scorer:
        rows = (self.weights > 0) & (self.folds != without)
        return learner(features[rows], self.labels[rows], self.weights[rows], self.count, seed)

    def fairly_predicted(self) -> Bools:
        """False where a node's label lies mostly in its own fold, so that the other folds cannot teach it."""
        table = np.zeros((self.folds.max(initial=0) + 1, self.count))
        np.add.at(table, (self.folds, self.labels), 1)
        fair: Bools = (table < 0.7 * table.sum(axis=0))[self.folds, self.labels]
        return fair

    def cross_predict(self, learner: Fit, features: Floats, seed: int) -> Floats:
        """Each node's probabilities, from a model that saw nothing of its fold."""
        probabilities = np.zeros((len(self.labels), self.count), np.float32)
        for fold in np.unique(self.folds).tolist():
            own = self.folds == fold
            probabilities[own] = softmax(self.fit(learner, features, seed, fold).score(features[own]))
        return probabilities


def first_level(nodes: dict[str, Nodes], learner: Fit, seed: int) -> tuple[Scorers, Probabilities]:
    """The models without links, and their predictions across the folds."""
    return (
        {kind: nodes[kind].fit(learner, nodes[kind].features, seed) for kind in KINDS},
        {kind: nodes[kind].cross_predict(learner, nodes[kind].features, seed) for kind in KINDS},
    )


def further_levels(
    nodes: dict[str, Nodes],
    links: Sequence[Links],
    probabilities: Probabilities,
    learner: Fit,
    depth: int,
    seed: int,
    inputs: StackInputs = StackInputs(),
    local: Probabilities | None = None,
) -> list[Scorers]:
    """`nodes` has the evidence for the linked models; `probabilities` and `local` are the first level's."""
    local = local or {kind: nodes[kind].features for kind in KINDS}
    levels = []
    for level in range(1, depth + 1):
        features = {
            kind: inputs.of(kind, local[kind], nodes[kind].features, links, probabilities) for kind in KINDS
        }
        levels.append({kind: nodes[kind].fit(learner, features[kind], seed) for kind in KINDS})
        if level < depth:
            probabilities = {kind: nodes[kind].cross_predict(learner, features[kind], seed) for kind in KINDS}
    return levels
