"""The learners. Each round, each fits one more scorer to a head's examples from the charts."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from docgram.arrays import Bools, Floats
from docgram.engine.learning.boosting import fit_trees
from docgram.engine.learning.scorer import Scorer


@dataclass(frozen=True, slots=True)
class Examples:
    """The cells of all charts that one head prices."""

    features: Floats
    true: Bools  # in the true tree
    chosen: Bools  # in the best tree under the costs so far
    charted: Bools  # among the K best ways to make an entry of the chart
    chance: Floats  # its probability under the costs so far, from inside-outside


@dataclass(frozen=True, slots=True)
class Learner:
    fit: Callable[[Examples, int, int], Scorer]  # examples, round and seed to a cost: low for TRUE
    rounds: int
    k_best: int  # the chart that it draws from, unless the user says; 0 is every edge


def _margins(chance: Floats, least: float = 1e-4) -> Floats:
    clipped = np.clip(chance.astype(np.float64), least, 1 - least)
    return np.log(clipped / (1 - clipped))


def as_cost(odds: Scorer) -> Scorer:
    return replace(odds, numbers=np.where(odds.links[:, 0] < 0, -odds.numbers, odds.numbers))


@dataclass(frozen=True, slots=True)
class BoostedTrees:
    """With a cell's log odds as its margin, the logistic gradient is that of the tree's likelihood."""

    count: int  # of trees in a round
    settings: Mapping[str, float]  # LightGBM's
    settled: float = 0.02  # how near a cell's probability is to its truth
    least_share: float = 0.05  # of the settled cells that is kept
    least_chance: float = 1e-4  # of a false cell that still counts

    def __call__(self, examples: Examples, round: int, seed: int) -> Scorer:
        # Nearly all cells are settled and say little; a weighted sample of them stands for the rest.
        share = np.clip(np.abs(examples.true - examples.chance) / self.settled, self.least_share, 1)
        rows = examples.true | (examples.charted & (examples.chance > self.least_chance))
        rows &= np.random.default_rng(seed + round).random(len(rows)) < share
        if rows.sum() < 4:
            return Scorer.zero(examples.features.shape[1])
        odds = fit_trees(
            examples.features[rows],
            examples.true[rows],
            self.count,
            1 / share[rows],
            _margins(examples.chance[rows], self.least_chance),
            objective="cross_entropy",
            seed=seed + round,
            **self.settings,
        )
        return as_cost(odds)


SMALL_TREES = BoostedTrees(
    4,
    {
        "learning_rate": 0.1,
        "max_depth": 4,
        "num_leaves": 12,
        "min_data_in_leaf": 5,
        "min_sum_hessian_in_leaf": 0.3,
        "lambda_l2": 30,
        "max_delta_step": 2,
        "min_gain_to_split": 1.5,
        "feature_fraction": 0.3,
        "bin_construct_sample_cnt": 4000,
    },
)


def adaboost(examples: Examples, round: int, seed: int) -> Scorer:
    """Decision stumps on the paper's schedule: 2, 4, 8, 8, ..."""
    from sklearn.tree import DecisionTreeClassifier

    rows = examples.true | (examples.charted & (examples.chance > 1e-3))
    features, true = examples.features[rows], examples.true[rows]
    signs = np.where(true, 1, -1)
    # Weights start from the costs so far, so that each round goes on where the last one stopped.
    weights = np.exp(-signs * _margins(examples.chance[rows]) / 2)
    total = Scorer.zero(features.shape[1])
    for step in range(min(2 << round, 8) if 0 < true.sum() < len(true) else 0):
        weights /= weights.sum()
        stump = DecisionTreeClassifier(
            max_depth=1, max_features=0.3, random_state=(seed + 8 * round + step) % 2**32
        )
        tree = stump.fit(features, true, weights).tree_
        if tree.node_count == 1:
            break
        side = (features[:, tree.feature[0]] > np.float32(tree.threshold[0])).astype(int)
        mass = np.bincount(2 * side + true, weights, 4).reshape(2, 2) + 1 / len(true)
        votes = np.log(mass[:, 1] / mass[:, 0]) / 8  # a quarter step: rival heads move at the same time
        weights *= np.exp(-signs * votes[side])
        links = np.array([(tree.feature[0], 1), (-1, 0), (-1, 0)], np.int32)
        numbers = np.array([tree.threshold[0], *(-2 * votes)], np.float32)
        total += Scorer(np.zeros_like(total.weights), links, numbers, np.zeros((1, 2), np.int32))
    return total


def perceptron(examples: Examples, round: int, seed: int) -> Scorer:
    """Collins' update on standardised features: raise the cost of wrong nodes, lower that of missed ones."""
    features = examples.features
    mean, spread = features.mean(axis=0), features.std(axis=0) + 1e-3
    errors = examples.chosen.astype(np.float32) - examples.true
    wrong = np.flatnonzero(errors)
    rate = 0.5 / (1 + round / 10) / (len(wrong) + 5)
    step = (
        rate * errors[wrong] @ np.clip((features[wrong] - mean) / spread, -3, 3) / np.sqrt(len(mean)) / spread
    )
    return Scorer(np.append(step, rate * errors.sum() - step @ mean).astype(np.float32)[:, None])


LEARNERS = {
    "trees": Learner(SMALL_TREES, rounds=12, k_best=0),
    "adaboost": Learner(adaboost, rounds=10, k_best=1),
    "perceptron": Learner(perceptron, rounds=40, k_best=1),
}
DEFAULT_LEARNER = "trees"
