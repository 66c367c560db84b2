"""What a set of pieces is: a symbol, a fragment of one, or several; and where its axis and size lie."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from docgram.arrays import Array, Floats
from docgram.model.formula.labels import ROLES, role_of
from docgram.tasks.math.ink.components import Group, Ink
from docgram.tasks.math.ink.features import NAMES, OWN, Views, view
from docgram.tasks.math.ink.network import MultilayerPerceptron, softmax
from docgram.tasks.math.parsing.scheme import FORMAT_1

# The first classes; the symbols follow.
FRAGMENT, TOUCHING, MIXTURE = range(3)
NO_SYMBOLS = 3
NOISE = "(noise)"  # among the names of the symbols, but without a role
MEASUREMENTS = 3  # the axis from the middle, the log font size, and that of the whole formula
ALIKE = 0.9  # from this correlation on, a picture is taken for an example's


class Scores(NamedTuple):
    chances: Floats  # a column for each class; 0 for noise
    noise: Floats
    axes: Floats  # in pixels
    sizes: Floats
    formula_sizes: Floats


@dataclass(frozen=True)
class SymbolScorer:
    """A network, and examples that a user added later, which overrule it where they match."""

    names: list[str]  # the network knows the first `learned` of them
    network: MultilayerPerceptron
    examples: Array  # uint8: a picture each
    facts: Floats  # of each example: class, log aspect, and axis and log size against its longer side

    @property
    def learned(self) -> int:
        return int(self.network.layers[-1].shape[1]) - NO_SYMBOLS - MEASUREMENTS

    @cached_property
    def roles(self) -> Array:
        """For each role, which symbols have it."""
        return np.array([[name != NOISE and role_of(name) == role for name in self.names] for role in ROLES])

    @cached_property
    def noise(self) -> Array:
        """Which symbol stands for a speck; none in a model that never saw one."""
        return np.flatnonzero([name == NOISE for name in self.names])

    @cached_property
    def _templates(self) -> Floats:
        return _unit_rows(self.examples)

    def score(self, ink: Ink, groups: Sequence[Group], size: float, is_rough: bool = False) -> Scores:
        views, hulls = view(ink, groups, size, is_rough), ink.hulls(groups)
        outputs = self.network.activations(views.inputs())[-1]
        logits, measured = outputs[:, :-MEASUREMENTS], np.clip(outputs[:, -MEASUREMENTS:], -3, 3)
        if len(self.examples):
            logits = self._overruled(logits, measured, views, (hulls[:, 2:] - hulls[:, :2]) / size)
        middles = (hulls[:, 1] + hulls[:, 3]) / 2
        chances = softmax(logits)
        noise = chances[:, NO_SYMBOLS + self.noise].sum(axis=1)
        chances[:, NO_SYMBOLS + self.noise] = 0
        return Scores(chances, noise, middles + size * measured[:, 0], *(size * np.exp(measured[:, 1:].T)))

    def _overruled(self, logits: Floats, measured: Floats, views: Views, sides: Floats) -> Floats:
        """Also corrects `measured`, in place."""
        classes, aspects, axes, sizes = self.facts.T
        likeness = _unit_rows(views.pictures[:, :OWN]) @ self._templates.T
        likeness -= 0.3 * np.maximum(np.abs(np.log(sides[:, :1] / sides[:, 1:]) - aspects) - 0.15, 0)
        implied = np.log(sides.max(axis=1, keepdims=True)) + sizes
        likeness -= (implied > 0.3) | (implied < -0.9)
        added = NO_SYMBOLS + len(self.names) - logits.shape[1]
        logits, tops = np.pad(logits, ((0, 0), (0, added)), constant_values=-99), logits.max(axis=1)
        is_whole = classes != FRAGMENT
        is_part = (likeness[:, ~is_whole] > ALIKE).any(axis=1)
        logits[is_part, FRAGMENT] = np.maximum(logits[:, FRAGMENT], tops - 2)[is_part]
        likeness[:, ~is_whole] = 0
        for row in np.flatnonzero(likeness.max(axis=1) > ALIKE - 0.05).tolist():
            best = likeness[row].argmax()
            lead, name = 100 * (likeness[row, best] - ALIKE), int(classes[best])
            logits[row, name] = max(logits[row, name], tops[row] + lead)
            if lead > 0:
                measured[row, :2] = axes[best] * sides[row].max(), implied[row, best]
        return logits

    def as_arrays(self) -> dict[str, Array]:
        return self.network.as_arrays("ink/layer", NAMES) | {
            "ink/examples": self.examples,
            "ink/facts": self.facts,
        }

    @staticmethod
    def from_arrays(arrays: Mapping[str, Array], names: list[str], learned: int) -> SymbolScorer:
        network = MultilayerPerceptron.from_arrays(
            arrays, "ink/layer", NAMES, NO_SYMBOLS + learned + MEASUREMENTS, FORMAT_1["symbols"]
        )
        examples, facts = arrays["ink/examples"].reshape(-1, OWN), arrays["ink/facts"].reshape(-1, 4)
        is_known = (facts[:, 0] >= 0) & (facts[:, 0] < NO_SYMBOLS + len(names))
        if len(examples) != len(facts) or not (
            is_known.all() and np.isfinite(facts).all() and 0 < learned <= len(names)
        ):
            raise ValueError("the examples of symbols do not fit")
        return SymbolScorer(names, network, examples, facts)


def _unit_rows(pictures: Array) -> Floats:
    """Blurred a little and centred, so that a dot product is a correlation that forgives a pixel."""
    side = int(np.sqrt(OWN))
    blur = np.exp(-(np.subtract.outer(np.arange(side), np.arange(side)) ** 2) / 1.5).astype(np.float32)
    rows = (blur @ pictures.reshape(-1, side, side).astype(np.float32) @ blur).reshape(-1, OWN)
    rows -= rows.mean(axis=1, keepdims=True)
    unit: Floats = rows / (np.linalg.norm(rows, axis=1, keepdims=True) + 1e-6)
    return unit
