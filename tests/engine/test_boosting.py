"""Exported trees against LightGBM's own predictions."""

import lightgbm
import numpy as np

from docgram.engine.learning.boosting import QUIET_AND_REPEATABLE, fit_trees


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
