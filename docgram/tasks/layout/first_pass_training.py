"""Fitting a stage of the first pass."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from docgram.arrays import Bools, Floats, Ints
from docgram.engine.learning.boosting import fit_trees
from docgram.engine.learning.model_file import read_model
from docgram.engine.learning.scorer import Scorer, softmax
from docgram.progress import track
from docgram.tasks.layout.first_pass import MOST_ODDS, FeatureNames, Guess, Inputs, Stage
from docgram.tasks.layout.format_1 import GENERAL_TYPES
from docgram.tasks.layout.lines import prefixed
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
        types = file.settings.get("types", GENERAL_TYPES)
        return Stage.from_arrays(file.arrays, "general", types, FeatureNames.of(), FeatureNames.in_format_1())


def fit_stage(
    inputs: Sequence[Inputs],
    names: FeatureNames,
    truths: Sequence[Truth],
    folds: Sequence[int],
    types: Sequence[str],
    seed: int,
) -> tuple[Stage, list[Guess]]:
    """The stage, and for each page the guess of one that never saw its fold.

    What follows thus learns how far the first pass can be trusted on new pages.
    """
    everything = [*sorted(set(folds)), None]
    joined = np.concatenate([truth.joined(own.lines) for own, truth in zip(inputs, truths, strict=True)])
    trust = _trust(np.vstack([own.of_links for own in inputs]), names.links, joined)

    features = np.vstack([own.of_lines for own in inputs])
    kinds = np.concatenate([truth.type for truth in truths])
    weights = np.concatenate([np.bincount(truth.region)[truth.region] ** -0.5 for truth in truths])
    of_rows = np.repeat(folds, [len(own.of_lines) for own in inputs])
    start, type_scorers = _general_types(names.lines, types, trust), {}
    for fold in track(everything, "line types"):
        kept = of_rows != fold
        type_scorers[fold] = _fit_types(features[kept], kinds[kept], weights[kept], start, seed)

    guessed = [softmax(type_scorers[f].score(own.of_lines)) for own, f in zip(inputs, folds, strict=True)]
    features = np.vstack([own.of_typed_links(guess) for own, guess in zip(inputs, guessed, strict=True)])
    of_rows = np.repeat(folds, [len(own.of_links) for own in inputs])
    stages = {}
    for fold in track(everything, "links"):
        kept = of_rows != fold
        links = _fit_links(features[kept], names.typed_links(types), joined[kept], trust, seed)
        stages[fold] = Stage(names, types, type_scorers[fold], links)

    if nested := [at for at, truth in enumerate(truths) if truth.boundaries.size]:
        features = np.vstack([inputs[at].of_boundaries(stages[folds[at]].guess(inputs[at])) for at in nested])
        targets = np.vstack([np.hstack(list(truths[at].boundaries)) for at in nested])
        of_rows = np.concatenate([np.full(len(truths[at].type), folds[at]) for at in nested])
        for fold in track(everything, "groups"):
            kept = (of_rows != fold) | (of_rows == fold).all()
            scorers = [_fit_boundary(features[kept], own, seed) for own in targets[kept].T]
            stages[fold] = replace(stages[fold], boundaries=scorers)
    return stages[None], [stages[fold].guess(own) for own, fold in zip(inputs, folds, strict=True)]


def _trust(features: Floats, names: Sequence[str], joined: Bools) -> float:
    """The share of the general stage's log odds that suits this collection best; 0 without such a stage."""
    if "general_odds" not in names:
        return 0.0
    signed = features[:, names.index("general_odds")] * np.where(joined, 1, -1)
    return float(min(TRUSTS[::-1], key=lambda trust: np.logaddexp(0, -trust * signed).sum()))


def _general_types(names: Sequence[str], types: Sequence[str], trust: float) -> Scorer:
    start = Scorer.zero(len(names), len(types))
    for at, name in enumerate(types if trust else ()):
        if f"general.{name}" in names:
            start.weights[names.index(f"general.{name}"), at] = trust
        else:
            start.weights[-1, at] = trust * UNKNOWN_TYPE
    return start


def _fit_types(features: Floats, kinds: Ints, weights: Floats, start: Scorer, seed: int) -> Scorer:
    if (types := start.weights.shape[1]) == 1 or len(features) < 2:
        return start
    return start + fit_trees(
        features, kinds, 60, weights, start.score(features) if start.weights.any() else None,
        objective="multiclass", num_class=types, learning_rate=0.15, max_depth=5, num_leaves=16,
        min_data_in_leaf=5, lambda_l2=1, max_delta_step=3, min_gain_to_split=0.02, feature_fraction=0.2,
        extra_trees=True, seed=seed,
    )  # fmt: skip


def _fit_links(features: Floats, names: Sequence[str], joined: Bools, trust: float, seed: int) -> Scorer:
    start = Scorer.zero(len(names))
    if trust:
        start.weights[names.index("general_odds")] = trust
    if len(np.unique(joined)) < 2:
        return start
    breaks = [
        *prefixed(["one"], ENDS_REGION),
        *prefixed(["two"], BEGINS_REGION),
        *prefixed(["pair"], PARTS_LINES),
    ]
    trends = dict.fromkeys(breaks, -1) | {"same_type": 1, "general_odds": int(trust > 0)}
    return start + fit_trees(
        features, joined, 250, None, start.score(features)[:, 0] if trust else None,
        monotone_constraints=[trends.get(name, 0) for name in names], extra_trees=True, learning_rate=0.08,
        max_depth=6, num_leaves=24, min_data_in_leaf=8, lambda_l2=2, feature_fraction=0.25, seed=seed,
    )  # fmt: skip


def _fit_boundary(features: Floats, is_boundary: Bools, seed: int) -> Scorer:
    if is_boundary.all() or not is_boundary.any():
        constant = Scorer.zero(features.shape[1])
        constant.weights[-1] = MOST_ODDS / 2 if is_boundary.any() else -MOST_ODDS / 2
        return constant
    # With a bin for each rounded value, a threshold lies in the middle of a gap, not at one of its edges.
    rounded = np.sign(features) * np.expm1(np.round(np.log1p(np.abs(features)) * 24) / 24)
    return fit_trees(
        rounded, is_boundary, 60, learning_rate=0.2, max_depth=4, num_leaves=10, min_data_in_leaf=5,
        max_bin=255,
        lambda_l2=1, max_delta_step=3, min_sum_hessian_in_leaf=0.01, feature_fraction=0.4, seed=seed,
    )  # fmt: skip
