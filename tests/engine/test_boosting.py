"""Exported trees against LightGBM's own predictions."""

import lightgbm
import numpy as np
import pytest

from docgram.engine.learning.boosting import QUIET_AND_REPEATABLE, fit_trees
from docgram.engine.learning.scorer import Scorer


def test_trees_agree_between_adjacent_floats_and_at_nan():
    random = np.random.default_rng(0)
    steps = random.integers(0, 8, (2000, 2))
    features = (np.float32([1, -3]).view(np.int32) + steps).astype(np.int32).view(np.float32)
    targets = steps.sum(axis=1) % 2 * (random.random(2000) < 0.9)
    settings = QUIET_AND_REPEATABLE | {"objective": "binary"}
    theirs = lightgbm.train(settings, lightgbm.Dataset(features, targets, params=settings), 20)
    ours = fit_trees(features, targets, 20)
    features[::7, 0] = features[::5, 1] = np.nan
    expected = theirs.predict(features, raw_score=True)
    assert expected.std() > 0.3
    np.testing.assert_allclose(ours.score(features)[:, 0], expected, atol=1e-4)


@pytest.mark.parametrize(
    ("leaves", "count"), [(7, 3), (16, 37), (17, 64), (31, 2), (200, 70), (255, 150), (300, 40)]
)
def test_vector_lanes_and_the_plain_walk_give_what_lightgbm_does(leaves, count):
    random = np.random.default_rng(leaves)
    features = random.normal(size=(1500, 11)).astype(np.float32)
    targets = random.integers(3, size=1500)
    settings = {"objective": "multiclass", "num_class": 3, "num_leaves": leaves, "min_data_in_leaf": 1}
    data = lightgbm.Dataset(features, targets, params=QUIET_AND_REPEATABLE | settings)
    theirs = lightgbm.train(QUIET_AND_REPEATABLE | settings, data, 2).predict(features, raw_score=True)
    ours, rows = fit_trees(features, targets, 2, **settings), random.integers(1500, size=count)
    ours._ensemble.rows_before_lanes = 0
    found = ours.score(features, rows)
    np.testing.assert_allclose(found, theirs[rows], atol=1e-5)
    assert (ours.score(np.asfortranarray(features[rows])) == found).all()
    ours._ensemble.uses_lanes = False
    assert (ours.score(features[rows]) == found).all()


def test_lanes_take_a_feature_with_more_thresholds_than_a_byte_counts():
    thresholds = np.linspace(-3, 3, 700, dtype=np.float32)
    links = np.array([node for at in range(700) for node in ((0, 3 * at + 1), (-1, 0), (-1, 0))], np.int32)
    numbers = np.column_stack([thresholds, np.zeros(700), np.ones(700)]).astype(np.float32).ravel()
    trees = np.array([(3 * at, 0) for at in range(700)], np.int32)
    values = np.array([*thresholds, *(thresholds + 1e-3), np.nan, np.inf, -np.inf], np.float32)
    found = Scorer(np.zeros((2, 1), np.float32), links, numbers, trees).score(values[:, None])
    assert found[:, 0].tolist() == (np.nan_to_num(values)[:, None] > thresholds).sum(axis=1).tolist()
