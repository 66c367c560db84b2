"""Finds formulas in a page's ink: each piece alone, again with its neighbours' odds, then their links."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from docgram.arrays import Array, Floats, Ints
from docgram.engine.learning.boosting import fit_trees
from docgram.engine.learning.model_file import ModelFile, read_model
from docgram.engine.learning.named import store, stored_names
from docgram.engine.learning.scorer import Scorer
from docgram.pipeline.scans.evidence import Columns, Evidence
from docgram.pipeline.scans.links import clusters_of, link_features, pairs_among

SHIPPED = Path(__file__).with_name("finder.model")
STAGES = ("alone", "in_context", "again", "links")
PLAIN = -6.0  # log odds; under these a piece is text, and later stages leave it alone
LIKELY, SURE = 1.0, 5.0  # a formula must reach them somewhere: on a page that has many, and on any other
MATHEMATICAL = 0.005  # the least share of a page's pieces that are surely in formulas
TEXT_SHARE = 0.2  # of the plain text, that the first stage learns from


@dataclass(frozen=True, slots=True)
class Stage:
    scorer: Scorer
    names: tuple[str, ...]

    def odds(self, columns: Columns, rows: Array | slice = slice(None)) -> Floats:
        return self.scorer.score(_table(columns, self.names, rows))[:, 0]


@dataclass(frozen=True, slots=True)
class InkFinder:
    stages: list[Stage]  # as in STAGES

    def formulas(self, evidence: Evidence) -> list[Ints]:
        """The pieces of each formula, or of each of its lines."""
        odds = _odds(self.stages[:-1], evidence, evidence.alone())
        if not (is_maths := odds > 0).any():
            return []
        pairs = pairs_among(evidence, is_maths)
        linked = self.stages[-1].odds(link_features(evidence, is_maths, pairs)) if len(pairs) else np.zeros(0)
        least = LIKELY if np.mean(odds > SURE) > MATHEMATICAL else SURE
        return [
            own for own in clusters_of(np.flatnonzero(is_maths), pairs, linked) if odds[own].max() > least
        ]

    def as_file(self, provenance: dict[str, object]) -> ModelFile:
        arrays: dict[str, Array] = {}
        for name, stage in zip(STAGES, self.stages, strict=True):
            arrays |= store(stage.scorer, f"{name}/", stage.names)
        return ModelFile("ink finder", {}, arrays, provenance)


@cache
def shipped_ink_finder() -> InkFinder:
    arrays = read_model(SHIPPED).arrays
    names = {stage: tuple(stored_names(arrays, f"{stage}/", ())) for stage in STAGES}
    return InkFinder(
        [Stage(Scorer.from_arrays(arrays, f"{stage}/", len(own)), own) for stage, own in names.items()]
    )


def _table(columns: Columns, names: Sequence[str], rows: Array | slice) -> Floats:
    return np.ascontiguousarray(np.array([columns[name][rows] for name in names], np.float32).T)


def _odds(stages: Sequence[Stage], evidence: Evidence, columns: Columns) -> Floats:
    odds = stages[0].odds(columns)
    for stage in stages[1:]:
        if len(rows := _doubtful(context := evidence.context(odds))):
            odds[rows] = stage.odds(columns | context, rows)
    return odds


def _doubtful(context: Columns) -> Ints:
    return np.flatnonzero(
        (context["odds"] > PLAIN) | (np.maximum(context["left.odds"], context["right.odds"]) > 0)
    )


def train_ink_finder(pages: Sequence[tuple[Evidence, Ints]], seed: int = 0) -> InkFinder:
    """Each piece comes with the number of its formula, or 0. Later stages learn across two folds."""
    rng, alone = np.random.default_rng(seed), [evidence.alone() for evidence, _ in pages]
    odds: list[Floats] = []
    stages = []

    def fit(examples: Sequence[tuple[Columns, Array, Array]], count: int) -> Stage:
        names = tuple(examples[0][0])
        features = np.vstack([_table(columns, names, rows) for columns, rows, _ in examples])
        scorer = fit_trees(
            features, np.concatenate([truth[rows] for _, rows, truth in examples]), count, learning_rate=0.15,
            max_depth=8, num_leaves=64, min_data_in_leaf=20, lambda_l2=5, feature_fraction=0.3, seed=seed,
        )  # fmt: skip
        return Stage(scorer, names)

    for name in STAGES[:-1]:
        examples = []
        for at, (evidence, truth) in enumerate(pages):
            columns = alone[at] | evidence.context(odds[at]) if odds else alone[at]
            is_plain = (columns["word.plain"] > 0.6) & (columns["word_pieces"] > 3) & (truth == 0)
            rows = (
                _doubtful(columns)
                if odds
                else np.flatnonzero(~is_plain | (rng.random(len(truth)) < TEXT_SHARE))
            )
            examples.append((columns, rows, truth > 0))
        stages.append(fit(examples, 120))
        if name == STAGES[-2]:
            break
        parts = examples[: len(pages) // 2], examples[len(pages) // 2 :]
        others = [fit(part, 80) for part in parts[::-1]]
        is_first, odds = not odds, odds or [np.zeros(0)] * len(pages)
        for at, (columns, rows, _) in enumerate(examples):
            other = others[at >= len(parts[0])]
            if is_first:
                odds[at] = other.odds(columns)
            elif len(rows):
                odds[at][rows] = other.odds(columns, rows)
    links = []
    for evidence, truth in pages:
        if truth.any() and len(pairs := pairs_among(evidence, truth > 0)):
            is_one = truth[pairs[:, 0]] == truth[pairs[:, 1]]
            links.append((link_features(evidence, truth > 0, pairs), np.arange(len(pairs)), is_one))
    return InkFinder([*stages, fit(links, 100)])
