"""A perceptron with hidden layers: class scores and a few measurements from one row of inputs."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from docgram.arrays import Array, Floats, Ints
from docgram.engine.learning.named import indices_of, stored_names, with_names
from docgram.errors import log

BATCH = 256
RATE = 1.5e-3
DECAY = 0.03
SMOOTH_WITHIN = 0.03  # beyond this a measurement's error counts by its size, not its square
MEASUREMENT_WEIGHT = 1.5


@dataclass(frozen=True, slots=True)
class MultilayerPerceptron:
    layers: list[Floats]  # a row for each input and a last one for the bias

    def activations(self, inputs: Floats) -> list[Floats]:
        values = [inputs]
        for layer in self.layers:
            sums = values[-1] @ layer[:-1]
            sums += layer[-1]
            values.append(sums if layer is self.layers[-1] else np.maximum(sums, 0, out=sums))
        return values

    def as_arrays(self, prefix: str, names: Sequence[str]) -> dict[str, Array]:
        layers = {f"{prefix}{at}": layer.astype(np.float16) for at, layer in enumerate(self.layers)}
        return with_names(layers, prefix, names)

    @staticmethod
    def from_arrays(
        arrays: Mapping[str, Array],
        prefix: str,
        names: Sequence[str],
        outputs: int,
        in_format_1: Sequence[str],
    ) -> MultilayerPerceptron:
        """The stored network, taking the inputs `names`. Those that it never saw get no weight."""
        stored = stored_names(arrays, prefix, in_format_1)
        inputs = len(stored)
        layers: list[Floats] = []
        while (layer := arrays.get(f"{prefix}{len(layers)}")) is not None:
            if layer.ndim != 2 or len(layer) != inputs + 1 or not np.isfinite(layer).all():
                raise ValueError("a layer of the symbol scorer does not fit")
            layers.append(layer.astype(np.float32))
            inputs = layer.shape[1]
        if not layers or inputs != outputs:
            raise ValueError("the symbol scorer does not fit its symbols")
        first = np.zeros((len(names) + 1, layers[0].shape[1]), np.float32)
        first[[*indices_of(stored, names), len(names)]] = layers[0]
        return MultilayerPerceptron([first, *layers[1:]])


def softmax(scores: Floats) -> Floats:
    shares: Floats = scores - scores.max(axis=1, keepdims=True)
    np.exp(np.maximum(shares, -40, out=shares), out=shares)
    shares /= shares.sum(axis=1, keepdims=True)
    return shares


def gradients(
    network: MultilayerPerceptron, inputs: Floats, classes: Ints, targets: Floats
) -> tuple[list[Floats], float]:
    """Of the mean loss, and the share of right classes. A target that is NaN does not count."""
    values, count = network.activations(inputs), targets.shape[1]
    errors = values[-1]
    right = float(np.mean(errors[:, :-count].argmax(axis=1) == classes))
    errors[:, :-count] = softmax(errors[:, :-count])
    errors[np.arange(len(classes)), classes] -= 1
    misses = np.nan_to_num(errors[:, -count:] - targets)
    errors[:, -count:] = MEASUREMENT_WEIGHT * np.clip(misses / SMOOTH_WITHIN, -1, 1)
    errors /= len(classes)
    found = []
    for at in range(len(network.layers) - 1, -1, -1):
        gradient = np.empty_like(network.layers[at])
        np.matmul(values[at].T, errors, out=gradient[:-1])
        gradient[-1] = errors.sum(axis=0)
        found.append(gradient)
        if at:
            errors = (errors @ network.layers[at][:-1].T) * (values[at] > 0)
    return found[::-1], right


def fit(
    inputs: Callable[[Ints], Floats], classes: Ints, targets: Floats, sizes: list[int], steps: int, seed: int,
    start: MultilayerPerceptron | None = None,
) -> MultilayerPerceptron:  # fmt: skip
    """Adam, with a rate that rises briefly and then falls to nothing. `sizes` are those of all layers."""
    rng = np.random.default_rng(seed)
    network = MultilayerPerceptron(
        [(rng.standard_normal((a + 1, b)) * np.sqrt(1 / a)).astype(np.float32) for a, b in pairwise(sizes)]
    )
    network.layers[-1][:] *= 0.2
    network = start or network
    means, squares = ([np.zeros_like(layer) for layer in network.layers] for _ in range(2))
    order, accuracy = np.zeros(0, np.intp), 0.0
    for step in range(1, steps + 1):
        if len(order) < BATCH:
            order = rng.permutation(len(classes))
        rows, order = order[:BATCH], order[BATCH:]
        found, right = gradients(network, inputs(rows), classes[rows], targets[rows])
        rate = RATE * min(step / (0.03 * steps), 1.001 - step / steps) * np.sqrt(1 - 0.998**step)
        for layer, gradient, mean, square in zip(network.layers, found, means, squares, strict=True):
            gradient += np.float32(1e-12)  # keeps dead units' sums out of the slow subnormal range
            mean *= np.float32(0.9)
            mean += gradient
            square *= np.float32(0.998)
            square += np.square(gradient, out=gradient)
            np.sqrt(square, out=gradient)
            gradient += np.float32(1e-6)
            np.divide(mean, gradient, out=gradient)
            gradient *= np.float32(rate * 0.1 / np.sqrt(0.002))
            layer -= gradient
            if step % 16 == 0:
                layer *= np.float32(1 - 16 * rate * DECAY)
        accuracy += (right - accuracy) / min(step, 100)
        if step % max(steps // 10, 1) == 0:
            log.info("symbols: step %d of %d, %.1f%% right", step, steps, 100 * accuracy)
    return network
