"""The coarse pass: each line's likely type, and whether it shares a region with each neighbour.

It has two stages. The general one has learned print from generated documents, and is the same in every
model. The model's own stage starts from its guess, and learns where the collection differs.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from docgram.arrays import Array, Floats
from docgram.engine.learning.scorer import Scorer, softmax
from docgram.tasks.layout.lines import LINK_WIDTH, TYPE_WIDTH, Lines

MOST_ODDS = 9.0
GENERAL_TYPES = (
    "paragraph", "heading", "formula", "caption", "footnote", "header", "footer", "title", "author",
    "marginalia", "page-number", "catch-word", "signature-mark", "drop-capital",
)  # fmt: skip


@dataclass(frozen=True, slots=True)
class Guess:
    types: Floats  # the probability of each type for each line
    odds: Floats  # for each link, the log odds that both lines lie in one region


@dataclass(frozen=True, slots=True)
class Clues:
    """What a stage sees: a row for each line, and one for each link."""

    lines: Lines
    of_lines: Floats
    of_links: Floats

    @staticmethod
    def of(lines: Lines) -> Clues:
        return Clues(lines, lines.type_features(), lines.link_features())

    def after(self, general: Stage) -> Clues:
        """With the general guess: log probabilities for a line and its neighbours, log odds for a link."""
        guess, (up, down, _, _), (one, two) = general.guess(self), self.lines.geometry.near, self.lines.links
        logs = np.log(np.vstack([guess.types, 0 * guess.types[:1]]) + np.float32(1e-3))
        return Clues(
            self.lines,
            np.hstack([self.of_lines, logs[:-1], logs[up], logs[down]]),
            np.hstack([self.of_links, guess.odds[:, None], logs[one], logs[two]]),
        )

    def of_typed_links(self, types: Floats) -> Floats:
        one, two = types[self.lines.links]
        return np.hstack([self.of_links, one, two, (one * two).sum(axis=1, keepdims=True)])


@dataclass(frozen=True, slots=True)
class Stage:
    types: Scorer
    links: Scorer

    def guess(self, clues: Clues) -> Guess:
        types = softmax(self.types.score(clues.of_lines))
        return Guess(
            types, np.clip(self.links.score(clues.of_typed_links(types))[:, 0], -MOST_ODDS, MOST_ODDS)
        )

    def as_arrays(self, prefix: str) -> dict[str, Array]:
        return self.types.as_arrays(f"{prefix}/types/") | self.links.as_arrays(f"{prefix}/links/")

    @staticmethod
    def from_arrays(
        arrays: Mapping[str, Array], prefix: str, types: int, hints: Sequence[int] = (0, 0)
    ) -> Stage:
        return Stage(
            Scorer.from_arrays(arrays, f"{prefix}/types/", TYPE_WIDTH + hints[0], types),
            Scorer.from_arrays(arrays, f"{prefix}/links/", LINK_WIDTH + hints[1] + 2 * types + 1),
        )


@dataclass(frozen=True, slots=True)
class FirstPass:
    general: Stage
    own: Stage

    def guess(self, lines: Lines) -> Guess:
        return self.own.guess(Clues.of(lines).after(self.general))

    def as_arrays(self) -> dict[str, Array]:
        return self.general.as_arrays("general") | self.own.as_arrays("own")

    @staticmethod
    def from_arrays(arrays: Mapping[str, Array], types: int) -> FirstPass:
        general = arrays["general/types/weights"].shape[1]  # a later general stage may know more types
        hints = 3 * general, 1 + 2 * general
        return FirstPass(
            Stage.from_arrays(arrays, "general", general), Stage.from_arrays(arrays, "own", types, hints)
        )
