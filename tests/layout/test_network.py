"""The pretrained graph network."""

from dataclasses import replace

import numpy as np

from docgram.engine.lines.geometry import measure_page
from docgram.tasks.layout.guess import FeatureNames, Inputs
from docgram.tasks.layout.lines import Lines
from docgram.tasks.layout.network import LAYERS, Network, pretrained
from docgram.tasks.layout.truth import Brackets, Truth
from examples.collection import catalogue_page

PAGE = catalogue_page(1)
INPUTS = Inputs.of(Lines.of(measure_page(PAGE)))


def plain_odds(network, member):
    """Line by line, as the description has it."""

    def apply(name, *parts):
        return np.concatenate([*parts, [1]]) @ network.weights[name][member]

    state = [np.maximum(apply("first", row), 0) for row in network.of_lines(INPUTS.of_lines)]
    for layer in range(LAYERS):
        heard, mean = [*state, 0 * state[0]], np.mean(state, axis=0)
        state = [
            own + np.maximum(apply(f"layer{layer}", own, *(heard[at] for at in near), mean), 0)
            for own, near in zip(state, INPUTS.lines.geometry.near.T, strict=True)
        ]
    pairs = zip(INPUTS.lines.links.T, network.of_links(INPUTS.of_links), strict=True)
    return np.array(
        [apply("links", np.maximum(apply("pair", state[a], state[b], row), 0)) for (a, b), row in pairs]
    )


def test_it_is_the_mean_of_its_members_except_on_a_page_that_one_left_out():
    network = pretrained()
    members = [plain_odds(network, at) for at in range(len(network.weights["first"]))]
    stored = Network.from_arrays(network.with_head(2).as_arrays(FeatureNames.of()), FeatureNames.of())
    assert np.allclose(stored.guess(INPUTS).odds, np.clip(np.mean(members, axis=0)[:, 2], -9, 9), atol=1e-3)
    seen, member = next(iter(network.left_out.items()))
    known = replace(INPUTS, lines=replace(INPUTS.lines, fingerprint=seen))
    assert np.allclose(network.guess(known).odds, np.clip(members[member][:, 0], -9, 9), atol=1e-3)


def test_it_has_learned_where_regions_end():
    joined = Truth.flat(Brackets.of(PAGE.trees[0].root), INPUTS.lines, ["paragraph"]).joined(INPUTS.lines)
    odds = pretrained().guess(INPUTS).odds
    assert (odds[joined][:, None] > odds[~joined]).mean() > 0.8
