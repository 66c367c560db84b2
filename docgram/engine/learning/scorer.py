"""What a learner leaves behind: decision trees and linear weights over features, as plain arrays."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import field, fields, replace
from functools import cached_property

import numpy as np

from docgram.arrays import Array, Bools, Floats, Ints
from docgram.engine.parsing.measurements import pair_names
from docgram.records import record
from docgram_ext.engine.ensemble import Ensemble, Pricer, with_pairs


def _none(*shape: int, kind: type = np.int32) -> Array:
    return np.zeros(shape, kind)


def softmax(scores: Floats) -> Floats:
    shares: Floats = np.exp(scores - scores.max(axis=1, keepdims=True))
    shares /= shares.sum(axis=1, keepdims=True)
    return shares


@record(frozen=True)
class Scorer:
    """A sum of trees and a linear part, with one or several outputs. See `Ensemble` for the trees' arrays."""

    weights: Floats  # a row for each feature and a last one for the bias; a column for each output
    links: Ints = field(default_factory=lambda: _none(0, 2))
    numbers: Floats = field(default_factory=lambda: _none(0, kind=np.float32))
    trees: Ints = field(default_factory=lambda: _none(0, 2))
    pairs: Ints = field(default_factory=lambda: _none(0, 3))  # the last features: made here from the others

    @staticmethod
    def zero(width: int, outputs: int = 1) -> Scorer:
        return Scorer(np.zeros((width + 1, outputs), np.float32))

    @property
    def width(self) -> int:
        """How many features `score` takes."""
        return len(self.weights) - 1 - len(self.pairs)

    @cached_property
    def _ensemble(self) -> Ensemble:
        return Ensemble(self.links, self.numbers, self.trees, self.pairs, self.width, self.weights.shape[1])

    @cached_property
    def _is_linear(self) -> bool:
        return bool(self.weights[:-1].any())

    def score(self, features: Floats, rows: Ints | None = None) -> Floats:
        """A row for each row of `features`, or for each of `rows`; a column for each output."""
        features = np.asarray(features, np.float32)
        scores: Floats = self._ensemble.score(features, rows)
        scores += self.weights[-1]
        if self._is_linear:
            features = features if rows is None else features.take(rows, axis=0)
            if len(self.pairs):
                features = with_pairs(np.ascontiguousarray(features), self.pairs)
            scores += features @ self.weights[:-1]
        return scores

    def pricer(self, columns: tuple[int, ...]) -> Pricer:
        return Pricer(self._ensemble, self.weights[:, 0], columns)

    def __add__(self, other: Scorer) -> Scorer:
        shift = len(self.links)
        return Scorer(
            self.weights + other.weights,
            np.vstack([self.links, other.links + np.array([0, shift], np.int32)]),
            np.concatenate([self.numbers, other.numbers]),
            np.vstack([self.trees, other.trees + np.array([shift, 0], np.int32)]),
        )

    def times(self, factor: float) -> Scorer:
        numbers = np.where(self.links[:, 0] < 0, np.float32(factor) * self.numbers, self.numbers)
        return replace(self, weights=np.float32(factor) * self.weights, numbers=numbers)

    def __getstate__(self) -> dict[str, Array]:
        return self.as_arrays("")  # the compiled trees stay behind

    def uses(self) -> Floats:
        """For each feature: how many tree nodes ask for it, plus the size of its weights."""
        asked = np.bincount(self.links[self.links[:, 0] >= 0, 0], minlength=len(self.weights) - 1)
        uses: Floats = asked + np.abs(self.weights[:-1]).sum(axis=1)
        return uses

    def inputs_in_use(self) -> Bools:
        """For each feature that `score` takes: whether it matters, alone or in a pair."""
        used = self.uses()[: self.width] > 0
        used[self.pairs[:, 1:].ravel()] = True
        return used

    def renumbered(self, indices: Ints, width: int) -> Scorer:
        """The same scorer for `width` features, of which `indices` says where its own are; -1 for unused."""
        moved = np.concatenate([indices, width + np.arange(len(self.pairs) + 1)]).astype(np.int32)
        weights = np.zeros((width + len(self.pairs) + 1, self.weights.shape[1]), np.float32)
        weights[moved[moved >= 0]] = self.weights[moved >= 0]
        links, pairs = self.links.copy(), self.pairs.copy()
        moved[-1] = -1  # for the leaves
        links[:, 0], pairs[:, 1:] = moved.take(np.maximum(links[:, 0], -1)), moved[pairs[:, 1:]]
        return replace(self, weights=weights, links=links, pairs=pairs)

    def keeping(self, pool: Ints) -> Scorer:
        """This scorer, fitted on features that end in the pairs `pool`, making only those that it uses."""
        kept = np.append(self.uses() > 0, True)
        base = len(kept) - 1 - len(pool)
        kept[:base] = True
        links = self.links.copy()
        links[:, 0] = np.where(links[:, 0] < 0, -1, (np.cumsum(kept) - 1)[links[:, 0]])
        return replace(self, weights=self.weights[kept], links=links, pairs=pool[kept[base:-1]])

    def favourites(self, names: Sequence[str], count: int = 4) -> list[str]:
        """The names of the features that it relies on most."""
        names, uses = [*names, *pair_names(names, self.pairs)], self.uses()
        return [names[at] for at in np.argsort(-uses, kind="stable")[:count] if uses[at]]

    def as_arrays(self, prefix: str) -> dict[str, Array]:
        return {prefix + part.name: getattr(self, part.name) for part in fields(self)}

    @staticmethod
    def from_arrays(
        arrays: Mapping[str, Array], prefix: str, width: int, outputs: int = 1, checks_trees: bool = True
    ) -> Scorer:
        """Raises ValueError unless the arrays are sound and fit `width` features and `outputs` outputs."""
        scorer = Scorer(**{part.name: arrays[prefix + part.name] for part in fields(Scorer)})
        weights = scorer.weights
        if scorer.width != width or weights.shape[1:] != (outputs,) or not np.isfinite(weights).all():
            raise ValueError(f"the weights of {prefix} do not fit the features")
        return scorer.checked() if checks_trees else scorer

    def checked(self) -> Scorer:
        """Itself, with its trees compiled. Raises ValueError unless they are sound."""
        _ = self._ensemble
        return self
