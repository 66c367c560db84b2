"""Relative location features (Gould et al.), as in Álvaro et al., section 4.2 and equation 3."""

import warnings
from dataclasses import dataclass

import numpy as np
from scipy import fft, ndimage

from docgram.arrays import Floats, Ints

MAP_SHAPE = (48, 32)  # offsets are measured on a grid of this shape, whatever the page's own
_PADDED = (2 * MAP_SHAPE[0], 2 * MAP_SHAPE[1])
_SMALL = 1e-4


@dataclass(frozen=True)
class Locations:
    maps: Floats  # [voter's class, class, dy, dx]: the probability of the class at that offset
    weights: Floats  # (3 x classes + 1) x classes: the logistic regression

    @staticmethod
    def fit(log_probabilities: list[Floats], labels: list[Ints], chosen: list[Ints]) -> "Locations":
        """The probabilities must come from a classifier that has not seen those pages."""
        from sklearn.linear_model import LogisticRegression

        classes = log_probabilities[0].shape[-1]
        maps = _relative_location_maps(labels, classes)
        inputs = np.concatenate([_inputs(maps, p)[c] for p, c in zip(log_probabilities, chosen, strict=True)])
        wanted = np.concatenate([page.ravel()[c] for page, c in zip(labels, chosen, strict=True)])
        centre, spread = inputs.mean(axis=0), inputs.std(axis=0) + 1e-3
        # The sample holds too many rare cells; its weights go part of the way back.
        importance = np.sqrt(sum(np.bincount(page.ravel(), minlength=classes) for page in labels))[wanted]
        importance /= np.sqrt(np.bincount(wanted))[wanted]
        with warnings.catch_warnings(action="ignore"):  # need not converge to the last digit
            fitted = LogisticRegression(max_iter=100).fit(
                (inputs - centre) / spread, wanted, importance / importance.mean()
            )
        weights = np.zeros((3 * classes + 1, classes))
        weights[-1] = -30
        weights[-1, fitted.classes_] = 0
        targets = fitted.classes_[-len(fitted.coef_) :]  # of two classes, only the second has weights
        weights[:-1, targets] = (fitted.coef_ / spread).T
        weights[-1, targets] = fitted.intercept_ - fitted.coef_ @ (centre / spread)
        return Locations(maps, weights)

    def scores(self, log_probabilities: Floats) -> Floats:
        scores: Floats = _inputs(self.maps, log_probabilities) @ self.weights[:-1] + self.weights[-1]
        return scores.reshape(log_probabilities.shape)


def _resampled(planes: Floats, shape: tuple[int, ...]) -> Floats:
    """Planes x rows x columns on another grid, by the areas that the cells share."""

    def shares(new: int, old: int) -> Floats:
        edges = np.arange(new + 1) * old / new
        common = np.minimum(edges[1:, None], np.arange(1, old + 1)) - np.maximum(
            edges[:-1, None], np.arange(old)
        )
        return np.asarray(np.maximum(common, 0) * new / old, np.float32)

    return shares(shape[0], planes.shape[1]) @ planes @ shares(shape[1], planes.shape[2]).T


def _relative_location_maps(labels: list[Ints], classes: int) -> Floats:
    pairs = np.zeros((classes, classes, _PADDED[0], _PADDED[1] // 2 + 1), np.complex128)
    for page in labels:
        present = (page == np.arange(classes)[:, None, None]).astype(np.float32)
        spectra = fft.rfft2(_resampled(present, MAP_SHAPE), _PADDED)
        pairs += spectra.conj()[:, None] * spectra[None]
    counts = ndimage.gaussian_filter(np.maximum(fft.irfft2(pairs, _PADDED), 0), (0, 0, 0.7, 0.7), mode="wrap")
    return np.asarray(counts / (counts.sum(axis=1, keepdims=True) + 0.1), np.float16)


def _inputs(maps: Floats, log_probabilities: Floats) -> Floats:
    """Cells x (log appearance, log votes of the other classes, log votes of the cell's own class)."""
    *shape, classes = log_probabilities.shape
    is_guess = log_probabilities.argmax(axis=-1) == np.arange(classes)[:, None, None]
    # Each cell votes as its likeliest class, weighted by its probability.
    voters = _resampled((is_guess * np.exp(log_probabilities.max(axis=-1))).astype(np.float32), MAP_SHAPE)
    spectra = fft.rfft2(voters, _PADDED)[:, None] * fft.rfft2(maps.astype(np.float32))
    coarse = np.maximum(fft.irfft2(spectra, _PADDED)[..., : MAP_SHAPE[0], : MAP_SHAPE[1]], 0)
    votes = _resampled(coarse.reshape(-1, *MAP_SHAPE), tuple(shape)).reshape(classes, classes, *shape)
    own = (votes * is_guess[:, None]).sum(axis=0)
    other = np.maximum(votes.sum(axis=0) - own, 0)
    logs = [np.log(v / (v.sum(axis=0) + _SMALL) + _SMALL).reshape(classes, -1).T for v in (other, own)]
    return np.concatenate([log_probabilities.reshape(-1, classes), *logs], axis=1)
