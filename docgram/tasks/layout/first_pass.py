"""The coarse pass: each line's likely type, and whether it shares a region with each neighbour.

The model's own stage starts from pretrained ones, and learns where the collection differs. Those are the
general stage, trees that have learned modern print from generated documents, and the network.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from docgram.arrays import Array
from docgram.engine.learning.named import bind, store
from docgram.engine.learning.scorer import Scorer
from docgram.records import record
from docgram.tasks.layout.guess import MOST_ODDS, FeatureNames, Guess, Inputs
from docgram.tasks.layout.lines import Lines
from docgram.tasks.layout.network import Network
from docgram_ext.tasks.layout_lines import to_chances


@record(frozen=True, slots=True)
class Stage:
    names: FeatureNames
    kinds: Sequence[str]
    types: Scorer
    links: Scorer
    boundaries: Sequence[Scorer] = ()  # for the beginnings of each marked column, then for their ends

    def guess(self, inputs: Inputs) -> Guess:
        to_chances(types := self.types.score(inputs.of_lines))
        odds = self.links.score(inputs.of_typed_links(types))[:, 0]
        guess = Guess(types, np.minimum(np.maximum(odds, -MOST_ODDS), MOST_ODDS))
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


@record(frozen=True, slots=True)
class FirstPass:
    general: Stage | None
    network: Network | None
    own: Stage

    def guess(self, lines: Lines) -> Guess:
        plain = inputs = Inputs.of(lines)
        for source in self.general, self.network:
            inputs = inputs.after(source.guess(plain)) if source else inputs
        return self.own.guess(inputs)

    def as_arrays(self) -> dict[str, Array]:
        arrays = self.own.as_arrays("own") | (self.general.as_arrays("general") if self.general else {})
        return arrays | (self.network.as_arrays(FeatureNames.of()) if self.network else {})

    @staticmethod
    def from_arrays(
        arrays: Mapping[str, Array],
        general_types: Sequence[str],
        types: Sequence[str],
        extras: Sequence[str],
        marked: int,
    ) -> FirstPass:
        plain = names = FeatureNames.of(extras)
        old_names, general, network = FeatureNames.in_format_1(), None, None
        if general_types:
            general = Stage.from_arrays(arrays, "general", general_types, plain, old_names)
            names, old_names = (
                names.after("general", general_types),
                old_names.after("general", general_types),
            )
        if "network/first" in arrays:
            network = Network.from_arrays(arrays, plain)
            names = names.after("network", network.kinds)
        return FirstPass(general, network, Stage.from_arrays(arrays, "own", types, names, old_names, marked))
