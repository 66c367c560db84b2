"""The coarse pass: each line's likely type, and whether it shares a region with each neighbour.

It has two stages. The general one has learned print from generated documents, and is the same in every
model. The model's own stage starts from its guess, and learns where the collection differs.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from docgram.arrays import Array, Floats
from docgram.engine.learning.named import bind, store
from docgram.engine.learning.scorer import Scorer, softmax
from docgram.tasks.layout.format_1 import names_in_format_1
from docgram.tasks.layout.lines import Lines, link_feature_names, prefixed, type_feature_names

MOST_ODDS = 9.0
IMPOSSIBLE = -6.0  # log odds under which no group begins or ends at a line


@dataclass(frozen=True, slots=True)
class Guess:
    types: Floats  # the probability of each type for each line
    odds: Floats  # for each link, the log odds that both lines lie in one region
    # The log odds that a node of each marked column begins with each line; then that one ends with it.
    boundaries: Floats = field(default_factory=lambda: np.zeros((2, 0, 0), np.float32))

    def strongest_links(self, lines: Lines) -> Floats:
        """Rows of the best odds of a link from each line, and of one to it."""
        strongest = np.full((2, len(self.types)), -2 * MOST_ODDS, np.float32)
        for side, ends in zip(strongest, lines.links, strict=True):
            np.maximum.at(side, ends, self.odds)
        return strongest


@dataclass(frozen=True, slots=True)
class FeatureNames:
    """Of a stage's inputs, in the order of `Inputs`."""

    lines: Sequence[str]
    links: Sequence[str]

    @staticmethod
    def of(extras: Sequence[str] = ()) -> FeatureNames:
        return FeatureNames(type_feature_names(extras), link_feature_names(extras))

    @staticmethod
    def in_format_1() -> FeatureNames:
        return FeatureNames(names_in_format_1("line"), names_in_format_1("link"))

    def after(self, general_types: Sequence[str]) -> FeatureNames:
        logs = prefixed(["general"], general_types)
        return FeatureNames(
            [*self.lines, *logs, *prefixed(["up", "down"], logs)],
            [*self.links, "general_odds", *prefixed(["one", "two"], logs)],
        )

    def typed_links(self, types: Sequence[str]) -> list[str]:
        return [*self.links, *prefixed(["one.like", "two.like"], types), "same_type"]

    def boundaries(self, types: Sequence[str]) -> list[str]:
        return [*self.lines, *prefixed(["like", "up.like", "down.like"], types), "odds_below", "odds_above"]


@dataclass(frozen=True, slots=True)
class Inputs:
    """What a stage sees: a row for each line, and one for each link."""

    lines: Lines
    of_lines: Floats
    of_links: Floats

    @staticmethod
    def of(lines: Lines) -> Inputs:
        return Inputs(lines, lines.type_features(), lines.link_features())

    def after(self, general: Stage | None) -> Inputs:
        """With the general guess: log probabilities for a line and its neighbours, log odds for a link."""
        if general is None:
            return self
        guess, (up, down, _, _), (one, two) = general.guess(self), self.lines.geometry.near, self.lines.links
        logs = np.log(np.vstack([guess.types, 0 * guess.types[:1]]) + np.float32(1e-3))
        return Inputs(
            self.lines,
            np.hstack([self.of_lines, logs[:-1], logs[up], logs[down]]),
            np.hstack([self.of_links, guess.odds[:, None], logs[one], logs[two]]),
        )

    def of_typed_links(self, types: Floats) -> Floats:
        one, two = types[self.lines.links]
        return np.hstack([self.of_links, one, two, (one * two).sum(axis=1, keepdims=True)])

    def of_boundaries(self, guess: Guess) -> Floats:
        types, (up, down, _, _) = np.vstack([guess.types, 0 * guess.types[:1]]), self.lines.geometry.near
        return np.hstack(
            [self.of_lines, guess.types, types[up], types[down], guess.strongest_links(self.lines).T]
        )


@dataclass(frozen=True, slots=True)
class Stage:
    names: FeatureNames
    kinds: Sequence[str]
    types: Scorer
    links: Scorer
    boundaries: Sequence[Scorer] = ()  # for the beginnings of each marked column, then for their ends

    def guess(self, inputs: Inputs) -> Guess:
        types = softmax(self.types.score(inputs.of_lines))
        odds = np.clip(self.links.score(inputs.of_typed_links(types))[:, 0], -MOST_ODDS, MOST_ODDS)
        guess = Guess(types, odds)
        if not self.boundaries:
            return guess
        features = inputs.of_boundaries(guess)
        scores = np.clip([scorer.score(features)[:, 0] for scorer in self.boundaries], -MOST_ODDS, MOST_ODDS)
        return replace(guess, boundaries=scores.reshape(2, -1, len(types)).transpose(0, 2, 1))

    def as_arrays(self, prefix: str) -> dict[str, Array]:
        arrays = store(self.types, f"{prefix}/types/", self.names.lines)
        arrays |= store(self.links, f"{prefix}/links/", self.names.typed_links(self.kinds))
        for at, scorer in enumerate(self.boundaries):
            arrays |= store(scorer, f"{prefix}/boundary{at}/", self.names.boundaries(self.kinds))
        return arrays

    @staticmethod
    def from_arrays(
        arrays: Mapping[str, Array],
        prefix: str,
        kinds: Sequence[str],
        names: FeatureNames,
        old_names: FeatureNames,
        marked: int = 0,
    ) -> Stage:
        return Stage(
            names,
            kinds,
            bind(arrays, f"{prefix}/types/", names.lines, len(kinds), old_names.lines),
            bind(arrays, f"{prefix}/links/", names.typed_links(kinds), 1, old_names.typed_links(kinds)),
            [bind(arrays, f"{prefix}/boundary{at}/", names.boundaries(kinds)) for at in range(2 * marked)],
        )


@dataclass(frozen=True, slots=True)
class FirstPass:
    general: Stage | None  # it knows nothing of words
    own: Stage

    def guess(self, lines: Lines) -> Guess:
        return self.own.guess(Inputs.of(lines).after(self.general))

    def as_arrays(self) -> dict[str, Array]:
        return (self.general.as_arrays("general") if self.general else {}) | self.own.as_arrays("own")

    @staticmethod
    def from_arrays(
        arrays: Mapping[str, Array],
        general_types: Sequence[str],
        types: Sequence[str],
        extras: Sequence[str],
        marked: int,
    ) -> FirstPass:
        names, old_names, general = FeatureNames.of(extras), FeatureNames.in_format_1(), None
        if general_types:
            general = Stage.from_arrays(arrays, "general", general_types, names, old_names)
            names, old_names = names.after(general_types), old_names.after(general_types)
        return FirstPass(general, Stage.from_arrays(arrays, "own", types, names, old_names, marked))
