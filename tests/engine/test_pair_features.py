"""The paper's combinations of two box measurements."""

import numpy as np
import pytest

from docgram.engine.learning.boosting import fit_trees
from docgram.engine.learning.scorer import Scorer
from docgram.engine.parsing.measurements import MEASUREMENTS, OPERATIONS, measure, pair_names, pair_pool
from docgram_ext.engine.ensemble import with_pairs

NAMES = [*(f"{part}.{name}" for part in ("first", "second") for name in MEASUREMENTS), "first.lines"]


def boxes(count, seed):
    corners = np.random.default_rng(seed).uniform(1, 50, (2, 2, count, 2))
    parts = [measure(np.hstack([start, start + sides])) for start, sides in corners]
    return np.hstack([*parts, np.ones((count, 1))], dtype=np.float32)


def test_measurements():
    assert measure(np.array([[1, 2, 5, 10]])).tolist() == [[1, 2, 5, 10, 3, 6, 4, 8]]


def test_each_pair_is_what_its_name_says():
    features, pool = boxes(20, 0), pair_pool(NAMES, 10_000)
    assert len(pool) == len(OPERATIONS) * 16 * 15 // 2
    found = with_pairs(features, pool)
    assert (found[:, : len(NAMES)] == features).all()
    for name, column in zip(pair_names(NAMES, pool), found[:, len(NAMES) :].T, strict=True):
        known = {own.replace(".", "_"): values for own, values in zip(NAMES, features.T, strict=True)}
        wanted = eval(name.replace(".", "_"), {"min": np.minimum, "max": np.maximum}, known)
        assert column == pytest.approx(wanted, rel=2e-3, abs=1e-3), name


def test_the_pool_always_has_the_alignments():
    assert pair_names(NAMES, pair_pool(NAMES, 0)) == [f"first.{own} - second.{own}" for own in MEASUREMENTS]
    assert (
        pair_pool(NAMES, 9, 1).tolist() == pair_pool(NAMES, 9, 1).tolist() != pair_pool(NAMES, 9, 2).tolist()
    )


def test_a_ratio_of_nothing_is_finite_and_a_stray_pair_is_refused():
    assert np.isfinite(with_pairs(np.zeros((1, 2), np.float32), np.array([[3, 0, 1]], np.int32))).all()
    with pytest.raises(ValueError):
        with_pairs(np.zeros((1, 2), np.float32), np.array([[0, 0, 2]], np.int32))


def test_an_alignment_is_learned_only_from_its_pair_which_the_stored_scorer_makes_itself():
    pool, train, new = pair_pool(NAMES, 24), boxes(400, 1), boxes(400, 2)

    def indented(features):
        return features[:, NAMES.index("first.left")] > features[:, NAMES.index("second.left")]

    def stump(features):
        return fit_trees(features, indented(train), 1, num_leaves=2, learning_rate=1)

    kept = stump(with_pairs(train, pool)).keeping(pool)
    stored = Scorer.from_arrays(kept.as_arrays(""), "", len(NAMES))
    assert stored.favourites(NAMES) == ["first.left - second.left"] and len(stored.pairs) == 1
    assert np.mean((stored.score(new)[:, 0] > 0) == indented(new)) > 0.97
    assert np.mean((stump(train).score(new)[:, 0] > 0) == indented(new)) < 0.85
