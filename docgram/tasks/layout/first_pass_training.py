"""Fitting a stage of the first pass."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from docgram.arrays import Bools, Floats, Ints
from docgram.engine.learning.boosting import fit_trees
from docgram.engine.learning.scorer import Scorer, softmax
from docgram.progress import track
from docgram.tasks.layout.first_pass import Stage
from docgram.tasks.layout.guess import MOST_ODDS, Guess, Inputs
from docgram.tasks.layout.lines import prefixed
from docgram.tasks.layout.sources import Sources, link_loss
from docgram.tasks.layout.truth import Truth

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
MANY_ROWS = 15_000  # from here on the trees are sound, and a few odd pages must not talk them down
Fold = int | None  # the one that is left out
UNKNOWN_TYPE = -3.0  # the log probability that a type starts from if a pretrained stage lacks it
ROWS_FOR_LARGE_TREES = 60_000
STRENGTHS = (1, 0.7, 0.5, 0.3, 0.15)  # of the trees that correct the pretrained stages


def fit_stage(
    inputs: Sequence[Inputs],
    sources: Sources,
    truths: Sequence[Truth],
    folds: Sequence[int],
    types: Sequence[str],
    seed: int,
) -> tuple[Stage, list[Guess]]:
    """The stage, and for each page the guess of one that never saw its fold.

    What follows thus learns how far the first pass can be trusted on new pages.
    """
    everything, names = [*sorted(set(folds)), None], sources.names
    features = np.vstack([own.of_lines for own in inputs])
    kinds = np.concatenate([truth.type for truth in truths])
    weights = np.concatenate([np.bincount(truth.region)[truth.region] ** -0.5 for truth in truths])
    of_rows = np.repeat(folds, [len(own.of_lines) for own in inputs])
    start = _pretrained_types(names.lines, types, sources.trust)
    trees = {
        fold: _fit_types(features[kept], kinds[kept], weights[kept], start, seed)
        for fold, kept in ((fold, of_rows != fold) for fold in track(everything, "line types"))
    }

    def type_loss(scores: Floats) -> float:
        return float(-weights @ np.log(softmax(scores)[np.arange(len(kinds)), kinds] + 1e-6))

    type_scorers = _corrected(start, trees, features, of_rows, type_loss)

    guessed = [softmax(type_scorers[f].score(own.of_lines)) for own, f in zip(inputs, folds, strict=True)]
    features = np.vstack([own.of_typed_links(guess) for own, guess in zip(inputs, guessed, strict=True)])
    joined = np.concatenate([truth.joined(own.lines) for own, truth in zip(inputs, truths, strict=True)])
    of_rows = np.repeat(folds, [len(own.of_links) for own in inputs])
    link_names = names.typed_links(types)
    start = Scorer.zero(len(link_names))
    for source, trust in sources.trust.items():
        start.weights[link_names.index(f"{source}_odds")] = trust
    trees = {
        fold: _fit_links(features[of_rows != fold], link_names, joined[of_rows != fold], start, seed)
        for fold in track(everything, "links")
    }

    link_scorers = _corrected(start, trees, features, of_rows, lambda scores: link_loss(scores[:, 0], joined))
    stages = {fold: Stage(names, types, type_scorers[fold], link_scorers[fold]) for fold in everything}

    if nested := [at for at, truth in enumerate(truths) if truth.boundaries.size]:
        features = np.vstack([inputs[at].of_boundaries(stages[folds[at]].guess(inputs[at])) for at in nested])
        targets = np.vstack([np.hstack(list(truths[at].boundaries)) for at in nested])
        of_rows = np.concatenate([np.full(len(truths[at].type), folds[at]) for at in nested])
        for fold in track(everything, "groups"):
            kept = (of_rows != fold) | (of_rows == fold).all()
            scorers = [_fit_boundary(features[kept], own, seed) for own in targets[kept].T]
            stages[fold] = replace(stages[fold], boundaries=scorers)
    return stages[None], [stages[fold].guess(own) for own, fold in zip(inputs, folds, strict=True)]


def _corrected(
    start: Scorer,
    trees: Mapping[Fold, Scorer],
    features: Floats,
    folds: Ints,
    loss: Callable[[Floats], float],
) -> dict[Fold, Scorer]:
    """`start` plus each fold's trees, as strong as suits the pages left out. That steadies a small set."""
    strength = 1.0
    if start.weights.any() and len(trees) > 2:
        scores = start.score(features)
        changes = np.zeros_like(scores)
        for fold, own in trees.items():
            changes[folds == fold] = own.score(features[folds == fold])
        strengths = STRENGTHS[:2] if len(features) > MANY_ROWS else STRENGTHS
        strength = min(strengths, key=lambda strength: loss(scores + strength * changes))
    return {fold: start + own.times(strength) for fold, own in trees.items()}


def _pretrained_types(names: Sequence[str], types: Sequence[str], trusts: Mapping[str, float]) -> Scorer:
    start = Scorer.zero(len(names), len(types))
    for source, trust in trusts.items():
        for at, name in enumerate(types):
            if f"{source}.{name}" in names:
                start.weights[names.index(f"{source}.{name}"), at] = trust
            else:
                start.weights[-1, at] += trust * UNKNOWN_TYPE
    return start


def _fit_types(features: Floats, kinds: Ints, weights: Floats, start: Scorer, seed: int) -> Scorer:
    if (types := start.weights.shape[1]) == 1 or len(features) < 2:
        return start.times(0)
    has_start = start.weights.any()
    count, depth, leaves = (
        (80, 8, 32) if len(features) > ROWS_FOR_LARGE_TREES else (40 if has_start else 60, 5, 16)
    )
    return fit_trees(
        features, kinds, count, weights, start.score(features) if has_start else None,
        objective="multiclass", num_class=types, learning_rate=0.15, max_depth=depth, num_leaves=leaves,
        min_data_in_leaf=5, lambda_l2=1, max_delta_step=3, min_gain_to_split=0.02, feature_fraction=0.2,
        extra_trees=True, seed=seed,
    )  # fmt: skip


def _fit_links(features: Floats, names: Sequence[str], joined: Bools, start: Scorer, seed: int) -> Scorer:
    if len(np.unique(joined)) < 2:
        return start.times(0)
    breaks = (
        prefixed(["one"], ENDS_REGION) + prefixed(["two"], BEGINS_REGION) + prefixed(["pair"], PARTS_LINES)
    )
    trends = dict.fromkeys(breaks, -1) | {"same_type": 1}
    margins = start.score(features)[:, 0] if start.weights.any() else None
    count, depth, leaves = (350, 9, 48) if len(features) > ROWS_FOR_LARGE_TREES else (200, 6, 24)
    return fit_trees(
        features, joined, count, None, margins,
        monotone_constraints=[trends.get(name, 0) for name in names], extra_trees=True, learning_rate=0.08,
        max_depth=depth, num_leaves=leaves, min_data_in_leaf=8, lambda_l2=2, feature_fraction=0.25, seed=seed,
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
