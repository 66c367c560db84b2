"""Fitting a stage of the first pass."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from docgram.arrays import Bools, Floats, Ints
from docgram.engine.learning.boosting import fit_trees
from docgram.engine.learning.model_file import read_model
from docgram.engine.learning.scorer import Scorer, softmax
from docgram.engine.lines import features as line
from docgram.progress import track
from docgram.tasks.layout.first_pass import GENERAL_TYPES, Clues, Guess, Stage
from docgram.tasks.layout.lines import LINK_WIDTH, PAIR, TYPE_WIDTH
from docgram.tasks.layout.truth import Truth

GENERAL = Path(__file__).with_name("general.model")
# What can only speak for a break. Saying so lets twenty pages teach what would otherwise take hundreds.
ENDS_REGION = ("pitch_down", "gap_down", "shortfall", "equation_number", "rule_between_down", "share_maths")
BEGINS_REGION = (
    "pitch_up",
    "gap_up",
    "equation_number",
    "rule_between_up",
    "opens_anything",
    "opens_statement",
)
PARTS_LINES = ("step", "gap_y", "step_over_last", "step_over_next", "room_for_word")
TRUSTS = np.linspace(0, 1, 11)
UNKNOWN_TYPE = -3.0  # the log probability that a type starts from if the general stage lacks it


def shipped_general_stage() -> Stage:
    file = read_model(GENERAL)
    with file.checked():
        return Stage.from_arrays(file.arrays, "general", len(GENERAL_TYPES))


def fit_stage(
    clues: Sequence[Clues], truths: Sequence[Truth], folds: Sequence[int], types: Sequence[str], seed: int
) -> tuple[Stage, list[Guess]]:
    """The stage, and for each page the guess of one that never saw its fold.

    What follows thus learns how far the first pass can be trusted on new pages.
    """
    everything = [*sorted(set(folds)), None]
    joined = np.concatenate([truth.joined(own.lines) for own, truth in zip(clues, truths, strict=True)])
    trust = _trust(np.vstack([own.of_links for own in clues]), joined)

    features, kinds = (
        np.vstack([own.of_lines for own in clues]),
        np.concatenate([truth.type for truth in truths]),
    )
    weights = np.concatenate([np.bincount(truth.region)[truth.region] ** -0.5 for truth in truths])
    of_rows = np.repeat(folds, [len(own.of_lines) for own in clues])
    type_scorers = {}
    for fold in track(everything, "line types"):
        kept = of_rows != fold
        type_scorers[fold] = _fit_types(features[kept], kinds[kept], weights[kept], types, trust, seed)

    guessed = [
        softmax(type_scorers[fold].score(own.of_lines)) for own, fold in zip(clues, folds, strict=True)
    ]
    features = np.vstack([own.of_typed_links(guess) for own, guess in zip(clues, guessed, strict=True)])
    of_rows = np.repeat(folds, [len(own.of_links) for own in clues])
    stages = {
        fold: Stage(
            type_scorers[fold], _fit_links(features[of_rows != fold], joined[of_rows != fold], trust, seed)
        )
        for fold in track(everything, "links")
    }
    return stages[None], [stages[fold].guess(own) for own, fold in zip(clues, folds, strict=True)]


def _trust(features: Floats, joined: Bools) -> float:
    """The share of the general stage's log odds that suits this collection best; 0 without such a stage."""
    if features.shape[1] == LINK_WIDTH:
        return 0.0
    signed = features[:, LINK_WIDTH] * np.where(joined, 1, -1)
    return float(min(TRUSTS[::-1], key=lambda trust: np.logaddexp(0, -trust * signed).sum()))


def _fit_types(
    features: Floats, kinds: Ints, weights: Floats, types: Sequence[str], trust: float, seed: int
) -> Scorer:
    start = Scorer.zero(features.shape[1], len(types))
    for at, name in enumerate(types if trust else ()):
        if name in GENERAL_TYPES:
            start.weights[TYPE_WIDTH + GENERAL_TYPES.index(name), at] = trust
        else:
            start.weights[-1, at] = trust * UNKNOWN_TYPE
    if len(types) == 1 or len(features) < 2:
        return start
    return start + fit_trees(
        features, kinds, 60, weights, start.score(features) if trust else None,
        objective="multiclass", num_class=len(types), learning_rate=0.15, max_depth=5, num_leaves=16,
        min_data_in_leaf=5, lambda_l2=1, max_delta_step=3, min_gain_to_split=0.02, feature_fraction=0.2,
        extra_trees=True, seed=seed,
    )  # fmt: skip


def _fit_links(features: Floats, joined: Bools, trust: float, seed: int) -> Scorer:
    start, trends = Scorer.zero(features.shape[1]), np.zeros(features.shape[1], int)
    if trust:
        start.weights[LINK_WIDTH], trends[LINK_WIDTH] = trust, 1
    if len(np.unique(joined)) < 2:
        return start
    trends[line.columns(*ENDS_REGION)] = trends[len(line.NAMES) + line.columns(*BEGINS_REGION)] = -1
    trends[[LINK_WIDTH - len(PAIR) + PAIR.index(name) for name in PARTS_LINES]] = -1
    trends[-1] = 1  # how likely both lines have one type
    return start + fit_trees(
        features, joined, 250, None, start.score(features)[:, 0] if trust else None,
        monotone_constraints=trends.tolist(), extra_trees=True, learning_rate=0.08, max_depth=6,
        num_leaves=24, min_data_in_leaf=8, lambda_l2=2, feature_fraction=0.25, seed=seed,
    )  # fmt: skip
