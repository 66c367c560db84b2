"""What a stage of the first pass sees of a page, and what it makes of that."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import field

import numpy as np

from docgram.arrays import Floats
from docgram.records import record
from docgram.tasks.layout.format_1 import names_in_format_1
from docgram.tasks.layout.lines import ENGINE, Lines, link_feature_names, prefixed, type_feature_names
from docgram_ext.tasks.layout_lines import with_guess, with_types

MOST_ODDS = 9.0
IMPOSSIBLE = -6.0  # log odds under which no group begins or ends at a line


@record(frozen=True, slots=True)
class Guess:
    types: Floats  # the probability of each type for each line
    odds: Floats  # for each link, the log odds that both lines lie in one region
    # The log odds that a node of each marked column begins with each line; then that one ends with it.
    boundaries: Floats = field(default_factory=lambda: np.zeros((2, 0, 0), np.float32))

    def __post_init__(self) -> None:
        for name in "types", "odds":
            object.__setattr__(self, name, np.ascontiguousarray(getattr(self, name), np.float32))

    def strongest_links(self, lines: Lines) -> Floats:
        """Rows of the best odds of a link from each line, and of one to it."""
        strongest = np.full((2, len(self.types)), -2 * MOST_ODDS, np.float32)
        for side, ends in zip(strongest, lines.links, strict=True):
            np.maximum.at(side, ends, self.odds)
        return strongest


@record(frozen=True, slots=True)
class FeatureNames:
    """Of a stage's inputs, in the order of `Inputs`."""

    lines: Sequence[str]
    links: Sequence[str]

    @staticmethod
    def of(extras: Sequence[str] = ENGINE) -> FeatureNames:
        return FeatureNames(type_feature_names(extras), link_feature_names(extras))

    @staticmethod
    def in_format_1() -> FeatureNames:
        return FeatureNames(names_in_format_1("line"), names_in_format_1("link"))

    def after(self, source: str, types: Sequence[str]) -> FeatureNames:
        logs = prefixed([source], types)
        return FeatureNames(
            [*self.lines, *logs, *prefixed(["up", "down"], logs)],
            [*self.links, f"{source}_odds", *prefixed(["one", "two"], logs)],
        )

    def typed_links(self, types: Sequence[str]) -> list[str]:
        return [*self.links, *prefixed(["one.like", "two.like"], types), "same_type"]

    def boundaries(self, types: Sequence[str]) -> list[str]:
        return [*self.lines, *prefixed(["like", "up.like", "down.like"], types), "odds_below", "odds_above"]


@record(frozen=True, slots=True)
class Inputs:
    """What a stage sees: a row for each line, and one for each link."""

    lines: Lines
    of_lines: Floats
    of_links: Floats

    @staticmethod
    def of(lines: Lines) -> Inputs:
        return Inputs(lines, lines.type_features(), lines.link_features())

    def after(self, guess: Guess) -> Inputs:
        """With an earlier guess: log probabilities for a line and its neighbours, log odds for a link."""
        near, links = self.lines.geometry.near, self.lines.links
        return Inputs(
            self.lines, *with_guess(self.of_lines, self.of_links, guess.types, guess.odds, near, links)
        )

    def of_typed_links(self, types: Floats) -> Floats:
        return with_types(self.of_links, types, self.lines.links)

    def of_boundaries(self, guess: Guess) -> Floats:
        types, (up, down, _, _) = np.vstack([guess.types, 0 * guess.types[:1]]), self.lines.geometry.near
        return np.hstack(
            [self.of_lines, guess.types, types[up], types[down], guess.strongest_links(self.lines).T]
        )
