"""A Gaussian mixture for each class, over the Gabor features (Álvaro et al., section 4.1)."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp

from docgram.arrays import Floats, Ints

COMPONENTS = 8


@dataclass(frozen=True)
class Mixtures:
    means: Floats  # classes x components x features
    whiteners: Floats  # classes x components x features x features: Cholesky factors of the precisions
    offsets: Floats  # classes x components: log of prior, component weight and normaliser

    @staticmethod
    def fit(features: Floats, labels: Ints, priors: Floats, seed: int) -> "Mixtures":
        from sklearn.mixture import GaussianMixture

        shape, width = (len(priors), COMPONENTS), features.shape[1]
        means, whiteners, offsets = (
            np.zeros((*shape, width)),
            np.zeros((*shape, width, width)),
            np.full(shape, -1e4),
        )
        for label in np.flatnonzero(np.bincount(labels) > 1):
            cells = features[labels == label].astype(np.float64)
            count = int(np.clip(len(cells) // (10 * width), 1, COMPONENTS))
            with warnings.catch_warnings(action="ignore"):  # blank cells are all alike
                mixture = GaussianMixture(count, reg_covar=1e-4, max_iter=30, random_state=seed).fit(cells)
            means[label, :count], whiteners[label, :count] = mixture.means_, mixture.precisions_cholesky_
            determinants = np.log(np.einsum("kii->ki", mixture.precisions_cholesky_)).sum(axis=1)
            offsets[label, :count] = np.log(priors[label] * mixture.weights_) + determinants
        return Mixtures(means, whiteners, offsets)

    def renumbered(self, indices: Sequence[int], width: int) -> "Mixtures":
        """The same densities for `width` features, of which `indices` says where their own are."""
        if self.means.shape[2:] != (len(indices),):
            raise ValueError("the mixtures do not fit their features")
        shape = (*self.means.shape[:2], width)
        means, whiteners = np.zeros(shape), np.zeros((*shape, self.whiteners.shape[-1]))
        means[:, :, indices], whiteners[:, :, indices] = self.means, self.whiteners
        return Mixtures(means, whiteners, self.offsets)

    def score(self, features: Floats) -> Floats:
        """Cells x classes: log P(class) p(features | class), up to a constant."""
        white = (features[:, : self.means.shape[2]] - self.means[:, :, None]) @ self.whiteners
        return np.asarray(logsumexp(self.offsets[..., None] - 0.5 * (white**2).sum(axis=-1), axis=1)).T
