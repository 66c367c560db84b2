"""The paper's baseline: a conditional random field over the cells and their four neighbours."""

from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from docgram.arrays import Floats, Ints

STRENGTHS = (0.0, 0.25, 0.5, 1.0, 2.0)
ITERATIONS = 12


@dataclass(frozen=True)
class Crf:
    pairs: Floats  # [stacked or side by side, class of the first cell, class of the second]

    @staticmethod
    def fit(log_probabilities: list[Floats], labels: list[Ints]) -> "Crf":
        """Potentials from how often classes meet, at the strength that gives the best mean F."""
        classes = log_probabilities[0].shape[-1]
        counts = np.ones((2, classes, classes))
        for page in labels:
            np.add.at(counts[0], (page[:-1], page[1:]), 1)
            np.add.at(counts[1], (page[:, :-1], page[:, 1:]), 1)
        pairs = np.log(
            counts / np.sqrt(counts.sum(axis=1, keepdims=True) * counts.sum(axis=2, keepdims=True))
        )
        true = np.concatenate([page.ravel() for page in labels])

        def quality(crf: Crf) -> float:
            found = np.concatenate([crf.decode(page).ravel() for page in log_probabilities])
            right, both = (
                np.bincount(v, minlength=classes) for v in (true[true == found], np.append(true, found))
            )
            return float(np.mean(2 * right / np.maximum(both, 1)))

        return max((Crf(strength * pairs) for strength in STRENGTHS), key=quality)

    def decode(self, log_probabilities: Floats) -> Ints:
        """The likeliest class of each cell under the mean-field approximation."""
        marginals = softmax(log_probabilities, axis=-1)
        stacked, beside = self.pairs
        for _ in range(ITERATIONS):
            field = log_probabilities.astype(np.float64)
            field[1:] += marginals[:-1] @ stacked
            field[:-1] += marginals[1:] @ stacked.T
            field[:, 1:] += marginals[:, :-1] @ beside
            field[:, :-1] += marginals[:, 1:] @ beside.T
            marginals = (marginals + softmax(field, axis=-1)) / 2  # damped, or neighbours would swap for ever
        labels: Ints = marginals.argmax(axis=-1)
        return labels
