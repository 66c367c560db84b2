"""Each learner finds a rule that only the training examples show."""

import numpy as np
import pytest

from docgram.tasks.labels.learners import boosted_trees, correction, maximum_entropy


@pytest.mark.parametrize("fit", [boosted_trees, maximum_entropy, correction])
def test_a_rule_is_learned(fit):
    features = np.random.default_rng(0).normal(size=(900, 6)).astype(np.float32)
    features[:, :3] = np.log(1 / 3)  # for a correction: an earlier model that knows nothing
    labels = features[:, 3:].argmax(axis=1)
    scorer = fit(features[:600], labels[:600], np.ones(600), 3, 0)
    assert (scorer.score(features[600:]).argmax(axis=1) == labels[600:]).mean() > 0.8
