"""A small graph network over a page's lines, pretrained on real collections and on generated pages.

Each layer lets a line hear its four neighbours and the page as a whole. Several networks are averaged.
Each has left some pages out, so that training on those pages still sees guesses of an honest quality.
"""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from docgram.arrays import Array, Floats, Ints
from docgram.engine.learning.model_file import read_model
from docgram.engine.learning.named import indices_of, stored_names, with_names
from docgram.engine.learning.scorer import softmax
from docgram.records import record
from docgram.tasks.layout.guess import MOST_ODDS, FeatureNames, Guess, Inputs

PRETRAINED = Path(__file__).with_name("network.model")
LAYERS = 3
WEIGHTS = ("first", *(f"layer{at}" for at in range(LAYERS)), "pair", "types", "links")


@record(frozen=True, slots=True)
class Ramps:
    """Each input rises from 0 to 1 between two values of one feature, so that no outlier swamps the rest."""

    features: Ints
    limits: Floats  # rows of the low and the high values

    @staticmethod
    def fit(values: Floats, features: Sequence[int]) -> Ramps:
        rows = []
        for at in features:
            own = np.unique(values[:, at])
            knots = (
                own
                if len(own) <= 16
                else np.unique(np.quantile(values[:, at], [0, 0.02, 0.1, 0.5, 0.9, 0.98, 1]))
            )
            rows += [(at, low, high) for low, high in itertools.pairwise(knots)]
        table = np.array(rows, np.float32).T
        return Ramps(table[0].astype(np.int32), table[1:])

    def __call__(self, values: Floats) -> Floats:
        low, high = self.limits
        inputs: Floats = np.clip((values[:, self.features] - low) / (high - low), 0, 1)
        return inputs

    def as_arrays(self, prefix: str, names: Sequence[str]) -> dict[str, Array]:
        return with_names({f"{prefix}limits": self.limits}, prefix, [names[at] for at in self.features])

    @staticmethod
    def from_arrays(arrays: Mapping[str, Array], prefix: str, names: Sequence[str]) -> Ramps:
        low, high = limits = arrays[f"{prefix}limits"]
        if not (np.isfinite(limits).all() and (low < high).all()):
            raise ValueError("a ramp of the network does not rise")
        return Ramps(np.array(indices_of(stored_names(arrays, prefix, ()), names)), limits)


@record(frozen=True, slots=True)
class Network:
    """Each matrix of `weights` has a last row of biases, and stands once for each of the networks.

    There is a head of outputs for each collection, after one for all of them.
    """

    kinds: Sequence[str]
    of_lines: Ramps
    of_links: Ramps
    weights: Mapping[str, Floats]
    left_out: Mapping[int, int]  # the network that never saw the page of this fingerprint

    def guesses(self, inputs: Inputs) -> list[Guess]:
        """One for each head."""
        member = self.left_out.get(inputs.lines.fingerprint)
        members = slice(None) if member is None else slice(member, member + 1)

        def apply(name: str, *parts: Floats) -> Floats:
            weights, start = self.weights[name][members], 0
            total: Floats = weights[:, -1:]
            for part in parts:
                total, start = (
                    total + part @ weights[:, start : start + part.shape[-1]],
                    start + part.shape[-1],
                )
            return total

        state = np.maximum(apply("first", self.of_lines(inputs.of_lines)), 0)
        for layer in range(LAYERS):
            padded = np.concatenate([state, 0 * state[:, :1]], axis=1)
            heard = [padded[:, side] for side in inputs.lines.geometry.near]
            state = state + np.maximum(
                apply(f"layer{layer}", state, *heard, state.mean(axis=1, keepdims=True)), 0
            )
        one, two = inputs.lines.links
        pairs = np.maximum(apply("pair", state[:, one], state[:, two], self.of_links(inputs.of_links)), 0)
        odds = np.clip(apply("links", pairs).mean(axis=0), -MOST_ODDS, MOST_ODDS)
        types = apply("types", state).mean(axis=0).reshape(len(inputs.of_lines), -1, len(self.kinds))
        return [Guess(softmax(types[:, head]), odds[:, head]) for head in range(odds.shape[1])]

    def guess(self, inputs: Inputs) -> Guess:
        return self.guesses(inputs)[0]

    def with_head(self, head: int) -> Network:
        width = len(self.kinds)
        types, links = (
            self.weights["types"][..., head * width : (head + 1) * width],
            self.weights["links"][..., [head]],
        )
        return replace(self, weights={**self.weights, "types": types, "links": links})

    def as_arrays(self, names: FeatureNames) -> dict[str, Array]:
        arrays: dict[str, Array] = {
            f"network/{name}": self.weights[name].astype(np.float16) for name in WEIGHTS
        }
        arrays["network/left_out"] = np.array(list(self.left_out.items()), np.int64).reshape(-1, 2)
        arrays |= self.of_lines.as_arrays("network/lines/", names.lines)
        return with_names(
            arrays | self.of_links.as_arrays("network/links/", names.links), "network/", self.kinds
        )

    @staticmethod
    def from_arrays(arrays: Mapping[str, Array], names: FeatureNames) -> Network:
        network = Network(
            stored_names(arrays, "network/", ()),
            Ramps.from_arrays(arrays, "network/lines/", names.lines),
            Ramps.from_arrays(arrays, "network/links/", names.links),
            {name: arrays[f"network/{name}"].astype(np.float32) for name in WEIGHTS},
            dict(arrays["network/left_out"].tolist()),
        )
        network._check()
        return network

    def _check(self) -> None:
        (count, _, width), heads = self.weights["first"].shape, self.weights["links"].shape[2]
        shapes = dict.fromkeys(WEIGHTS, (6 * width, width)) | {
            "first": (len(self.of_lines.features), width),
            "pair": (2 * width + len(self.of_links.features), width),
            "types": (width, heads * len(self.kinds)),
            "links": (width, heads),
        }
        for name, (rows, columns) in shapes.items():
            if (
                self.weights[name].shape != (count, rows + 1, columns)
                or not np.isfinite(self.weights[name]).all()
            ):
                raise ValueError("the network's weights do not fit each other")


@cache
def pretrained() -> Network:
    file = read_model(PRETRAINED)
    with file.checked():
        return Network.from_arrays(file.arrays, FeatureNames.of())
