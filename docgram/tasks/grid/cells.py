"""Cell probabilities P(class | cell): an appearance model, perhaps refined by relative location."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import log_softmax

from docgram.arrays import Floats, Ints
from docgram.engine.learning.boosting import fit_trees
from docgram.engine.learning.scorer import Scorer
from docgram.tasks.grid import context, gabor
from docgram.tasks.grid.location import Locations
from docgram.tasks.grid.mixture import Mixtures
from docgram.tasks.grid.scan import Scan

Appearance = Scorer | Mixtures

CELLS_PER_CLASS = 25_000
LEAST_LOG_PROBABILITY = -12.0  # no single cell may overrule the grammar
_BOOSTING: dict[str, Any] = {
    "objective": "multiclass",
    "num_leaves": 20,
    "feature_fraction": 0.2,
    "extra_trees": True,  # cells of one page are much alike, so exact thresholds would learn the page
    "min_data_in_leaf": 40,
    "lambda_l2": 5,
    "max_delta_step": 3,
}
_STAGES = 120
FEATURES = {"mixture": gabor.NAMES, "boosted": gabor.NAMES + context.NAMES}  # for each learner


def cell_features(scan: Scan, learner: str) -> Floats:
    """Rows x columns x the learner's FEATURES."""
    texture = gabor.gabor_features(scan)
    return (
        texture
        if learner == "mixture"
        else np.concatenate([texture, context.context_features(scan)], axis=-1)
    )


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
    return fit_trees(rows, wanted, _STAGES, num_class=classes, seed=seed, **_BOOSTING)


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
        found = normalised(self.appearance.score(features.reshape(-1, width))).reshape(rows, columns, -1)
        return normalised(self.locations.scores(found)) if self.locations else found
