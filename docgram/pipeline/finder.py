"""Finds the glyphs of a PDF page's formulas: each token alone, then again with its neighbours' odds."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

import numpy as np

from docgram.arrays import Bools, Floats
from docgram.engine.learning.boosting import fit_trees
from docgram.engine.learning.model_file import ModelFile, read_model
from docgram.engine.learning.named import bind, format_1_names, store
from docgram.engine.learning.scorer import Scorer
from docgram.model.page import Page
from docgram.pipeline.tokens import FEATURES, MARGIN, features_of, tokenise
from docgram.read.pdf.lines import TextLines
from docgram.records import record
from docgram_ext.pipeline.token_table import Tokens, positive_shares

SHIPPED = Path(__file__).with_name("finder.model")
FIRST_RELEASE = Path(__file__).with_name("finder_format_1.model")  # layout models of format 1 learned from it
FORMAT_1 = Path(__file__).with_name("finder_format_1.json")
SURE = 8.0  # the log odds against a plain word amid plain words
CONTEXT = (
    *(f"odds@{step}" for step in range(-MARGIN, MARGIN + 1)),
    "word_chance",
    "line_chance",
    "sure_before",
    "sure_after",
    "page_chance",
    "page_sure",
)


@record(frozen=True, slots=True)
class Finder:
    alone: Scorer
    in_context: Scorer

    def odds(self, lines: TextLines) -> Floats:
        """For each place: the log odds that it lies in a formula."""
        if not len(lines.order):
            return np.zeros(0, np.float32)
        if lines.glyphs.scan:  # its formulas were found in its ink
            return np.asarray(lines.glyphs.scan.odds[lines.order])
        tokens = tokenise(lines)
        return tokens.by_place(self.in_context.score(_with_context(tokens, self.alone)), SURE)

    def mark(self, page: Page) -> Floats:
        """The odds for the page's `TextLines`. Each line gets its share of formulas as `maths`."""
        lines: TextLines = page.origin
        if len(odds := self.odds(lines)):
            for box, share in zip(page.boxes, positive_shares(odds, lines.starts), strict=True):
                box.set_maths(share)
        return odds

    def as_file(self, provenance: dict[str, object]) -> ModelFile:
        arrays = store(self.alone, "alone/", FEATURES) | store(
            self.in_context, "in_context/", FEATURES + CONTEXT
        )
        return ModelFile("finder", {}, arrays, provenance)

    @staticmethod
    def from_file(file: ModelFile) -> Finder:
        old = format_1_names(FORMAT_1)
        with file.checked():
            return Finder(
                bind(file.arrays, "alone/", FEATURES, 1, old["tokens"]),
                bind(file.arrays, "in_context/", FEATURES + CONTEXT, 1, old["tokens"] + old["context"]),
            )


@cache
def shipped_finder(path: Path = SHIPPED) -> Finder:
    return Finder.from_file(read_model(path))


def _with_context(tokens: Tokens, alone: Scorer) -> Floats:
    rows = features_of(tokens, has_room_for_context=True)
    tokens.fill_context(rows, alone.score(rows[:, : len(FEATURES)]), SURE)
    return rows


def train_finder(documents: Iterable[Sequence[tuple[TextLines, Bools]]], seed: int = 0) -> Finder:
    """Each page comes with the truth for each of its places. The second stage learns across two folds."""
    pages = [
        (tokens := tokenise(lines), maths[tokens.starts[tokens.doubtful]], at % 2)
        for at, document in enumerate(documents)
        for lines, maths in document
        if len(lines.order)
    ]

    def fit(features: Sequence[Floats], count: int, without: int | None = None) -> Scorer:
        kept = [at for at, (_, _, fold) in enumerate(pages) if fold != without]
        return fit_trees(
            np.vstack([features[at] for at in kept]), np.concatenate([pages[at][1] for at in kept]), count,
            learning_rate=0.2, max_depth=7, num_leaves=64, min_data_in_leaf=20, lambda_l2=5,
            feature_fraction=0.4, bagging_fraction=0.5, bagging_freq=1, seed=seed,
        )  # fmt: skip

    features = [features_of(tokens) for tokens, _, _ in pages]
    halves = [fit(features, 50, without) for without in range(2)]
    extended = [_with_context(tokens, halves[fold]) for tokens, _, fold in pages]
    return Finder(fit(features, 60), fit(extended, 90))
