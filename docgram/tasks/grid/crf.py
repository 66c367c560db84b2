"""The paper's baseline: a conditional random field over the cells and their four neighbours."""

from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from docgram.arrays import Floats, Ints

SWEEPS = 15
STEPS, RATE = 400, 0.05
_LEAST_LOG = -12
_FIRST = (np.s_[..., :-1, :], np.s_[..., :-1])  # of the pairs that are stacked, and side by side
_SECOND = (np.s_[..., 1:, :], np.s_[..., 1:])


@dataclass(frozen=True)
class Crf:
    pairs: Floats  # [stacked or side by side, class of the first cell, class of the second]
    own: Floats  # for each class: the weight of a cell's log probability, and a bias

    @staticmethod
    def fit(log_probabilities: list[Floats], labels: list[Ints], seed: int = 0) -> "Crf":
        """Maximum conditional likelihood, by Adam over single pages.

        The gradient is the features' true counts less their expected ones. No exact method gives those on a
        grid, so belief propagation does, and the same then decodes.
        """
        classes, random = log_probabilities[0].shape[-1], np.random.default_rng(seed)
        weights = np.zeros(2 * classes * (classes + 1))
        weights[:classes] = 1
        mean, square, average = np.zeros((3, len(weights)))

        def unpack(flat: Floats) -> Crf:
            return Crf(
                flat[2 * classes :].reshape(2, classes, classes), flat[: 2 * classes].reshape(2, classes)
            )

        for step, page in enumerate(random.integers(len(labels), size=STEPS).tolist(), 1):
            slope = unpack(weights).slope(log_probabilities[page], labels[page]) - 0.01 * weights
            mean, square = 0.9 * mean + 0.1 * slope, 0.99 * square + 0.01 * slope**2
            weights = weights + RATE * (1 - step / STEPS) * mean / (np.sqrt(square / (1 - 0.99**step)) + 1)
            average += (weights - average) / max(step - STEPS // 2, 1)
        return unpack(average)

    def slope(self, log_probabilities: Floats, labels: Ints) -> Floats:
        """Of the log likelihood, for `own` and then for `pairs`."""
        marginals, expected = self.marginals(log_probabilities)
        true = np.eye(len(self.pairs[0]))[labels].transpose(2, 0, 1)
        errors = true - marginals
        met = [np.einsum("ayx,byx->ab", true[a], true[b]) for a, b in zip(_FIRST, _SECOND, strict=True)]
        own = [(errors * _by_class(log_probabilities)).sum(axis=(1, 2)), errors.sum(axis=(1, 2))]
        return np.append(own, np.array(met) - expected)

    def marginals(self, log_probabilities: Floats) -> tuple[Floats, Floats]:
        """Class x row x column, and how often each pair of classes is expected: loopy belief propagation."""
        scale, bias = self.own[:, :, None, None].astype(np.float32)
        local = softmax(scale * _by_class(log_probabilities) + bias, axis=0) + np.float32(1e-12)
        potentials = np.exp(self.pairs.clip(-15, 15), dtype=np.float32)
        forward, backward = np.ones((2, 2, *local.shape), np.float32)  # the messages that reach each cell

        def senders(axis: int) -> tuple[Floats, Floats]:
            across = local * forward[1 - axis] * backward[1 - axis]
            first, second = (across * forward[axis])[_FIRST[axis]], (across * backward[axis])[_SECOND[axis]]
            return first / (first.sum(axis=0) + 1e-35), second / (second.sum(axis=0) + 1e-35)

        for axis in (0, 1) * SWEEPS:
            first, second = senders(axis)
            forward[axis][_SECOND[axis]] = _message(potentials[axis].T, first)
            backward[axis][_FIRST[axis]] = _message(potentials[axis], second)
        expected = np.zeros(self.pairs.shape)
        for axis in (0, 1):
            first, second = (own.reshape(len(local), -1) for own in senders(axis))
            totals = (first * (potentials[axis] @ second)).sum(axis=0) + 1e-35
            expected[axis] = potentials[axis] * (first / totals @ second.T)
        beliefs = local * forward.prod(axis=0) * backward.prod(axis=0)
        return beliefs / (beliefs.sum(axis=0) + 1e-35), expected

    def decode(self, log_probabilities: Floats) -> Ints:
        labels: Ints = self.marginals(log_probabilities)[0].argmax(axis=0)
        return labels


def _by_class(log_probabilities: Floats) -> Floats:
    return np.ascontiguousarray(np.maximum(log_probabilities, _LEAST_LOG).transpose(2, 0, 1), np.float32)


def _message(potential: Floats, sender: Floats) -> Floats:
    sent = np.tensordot(potential, sender, 1)
    message: Floats = sent / (sent.max(axis=0) + 1e-35) + np.float32(1e-6)
    return message


@dataclass(frozen=True)
class CountedCrf:
    """As model format 1 has it: potentials from counts, and mean-field decoding."""

    pairs: Floats

    def decode(self, log_probabilities: Floats) -> Ints:
        marginals = softmax(log_probabilities, axis=-1)
        stacked, beside = self.pairs
        for _ in range(12):
            field = log_probabilities.astype(np.float64)
            field[1:] += marginals[:-1] @ stacked
            field[:-1] += marginals[1:] @ stacked.T
            field[:, 1:] += marginals[:, :-1] @ beside
            field[:, :-1] += marginals[:, 1:] @ beside.T
            marginals = (marginals + softmax(field, axis=-1)) / 2  # damped, or neighbours would swap for ever
        labels: Ints = marginals.argmax(axis=-1)
        return labels
