"""Cell probabilities P(class | cell): an appearance model, perhaps refined by relative location."""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_softmax

from docgram.arrays import Floats, Ints
from docgram.grid.context import context_features
from docgram.grid.gabor import gabor_features
from docgram.grid.location import Locations
from docgram.grid.mixture import Mixtures
from docgram.grid.scan import Scan
from docgram.learning.boosted_classifier import BoostedClassifier

Appearance = BoostedClassifier | Mixtures

CELLS_PER_CLASS = 25_000
LEAST_LOG_PROBABILITY = -12.0  # no single cell may overrule the grammar
_BOOSTING = {"learning_rate": 0.1, "num_leaves": 20, "feature_fraction": 0.2, "max_bin": 63}
_CAUTION = {"min_data_in_leaf": 40, "lambda_l2": 5, "max_delta_step": 3, "extra_trees": True}
_STAGES = 120


def cell_features(scan: Scan, learner: str) -> Floats:
    """Rows x columns x features."""
    gabor = gabor_features(scan)
    return gabor if learner == "mixture" else np.concatenate([gabor, context_features(scan)], axis=-1)


def sample_cells(labels: list[Ints], seed: int) -> list[Ints]:
    """The cells of each page to learn from: all of the rare classes, and a share of the common ones."""
    shares = CELLS_PER_CLASS / np.maximum(np.bincount(np.concatenate([page.ravel() for page in labels])), 1)
    random = np.random.default_rng(seed)
    return [np.flatnonzero(random.random(page.size) < shares[page.ravel()]) for page in labels]


def fit_appearance(
    learner: str, features: list[Floats], labels: list[Ints], classes: int, seed: int
) -> Appearance:
    chosen = sample_cells(labels, seed)
    rows = np.concatenate(
        [page.reshape(-1, page.shape[-1])[c] for page, c in zip(features, chosen, strict=True)]
    )
    wanted = np.concatenate([page.ravel()[c] for page, c in zip(labels, chosen, strict=True)])
    if learner == "mixture":
        counts = np.sum([np.bincount(page.ravel(), minlength=classes) for page in labels], axis=0)
        return Mixtures.fit(rows, wanted, counts / np.sum(counts), seed)
    return BoostedClassifier.fit(rows, wanted, classes, _STAGES, seed, **_BOOSTING, **_CAUTION)


def normalised(scores: Floats) -> Floats:
    return np.asarray(np.maximum(log_softmax(scores, axis=-1), LEAST_LOG_PROBABILITY), np.float32)


@dataclass(frozen=True)
class CellModel:
    appearance: Appearance
    locations: Locations | None = None

    @property
    def learner(self) -> str:
        return "mixture" if isinstance(self.appearance, Mixtures) else "boosted"

    def log_probabilities(self, features: Floats) -> Floats:
        """Rows x columns x classes."""
        rows, columns, width = features.shape
        found = normalised(self.appearance.scores(features.reshape(-1, width))).reshape(rows, columns, -1)
        return normalised(self.locations.scores(found)) if self.locations else found
