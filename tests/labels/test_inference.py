"""Chains and Gibbs sampling against enumeration, and the honesty of the stack's training."""

import itertools

import numpy as np
import pytest

from docgram.engine.learning.scorer import Scorer
from docgram.tasks.labels.chain import fit_chain
from docgram.tasks.labels.graph import FEATURES, Graph
from docgram.tasks.labels.learners import boosted_trees, maximum_entropy
from docgram.tasks.labels.links import link
from docgram.tasks.labels.network import StackInputs
from docgram.tasks.labels.selection import choose
from docgram.tasks.labels.stacking import Nodes, first_level, further_levels
from docgram.tasks.labels.templates import LINE, PAGE, parse_templates
from docgram_ext.tasks.label_links import Gibbs, chain_marginals


def enumerated(scores, pairs):
    """`pairs` maps two nodes to their table of scores. Returns the marginals and the log partition."""
    nodes, labels = scores.shape
    marginals = np.zeros((nodes, labels))
    for state in itertools.product(range(labels), repeat=nodes):
        total = scores[range(nodes), state].sum() + sum(t[state[a], state[b]] for (a, b), t in pairs.items())
        marginals[range(nodes), state] += np.exp(total)
    return marginals / marginals[0].sum(), np.log(marginals[0].sum())


@pytest.mark.parametrize("seed", range(5))
def test_chain_inference_equals_enumeration(seed):
    rng = np.random.default_rng(seed)
    scores, steps = 2 * rng.normal(size=(6, 3)), rng.normal(size=(3, 3))
    chances, pairs, log_partition = chain_marginals(scores, steps, np.array([0, 4, 4, 6], np.int32))
    wanted, total = enumerated(scores, dict.fromkeys([(0, 1), (1, 2), (2, 3), (4, 5)], steps))
    assert chances == pytest.approx(wanted) and log_partition == pytest.approx(total)
    nudged = steps + 1e-6 * (np.arange(9).reshape(3, 3) == 5)
    slope = (chain_marginals(scores, nudged, np.array([0, 4, 6], np.int32))[2] - total) / 1e-6
    assert pairs[1, 2] == pytest.approx(slope, abs=1e-4)


@pytest.mark.parametrize("way", range(3), ids=["random", "ordered", "blocked"])
def test_gibbs_approaches_enumeration(way):
    """A chain of five in two blocks, whose ends are also linked by a group."""
    rng = np.random.default_rng(way)
    scores, steps, far = rng.normal(size=(5, 3)), rng.normal(size=(3, 3)), 1.5 * np.eye(3)
    wanted, _ = enumerated(scores, {(at, at + 1): steps for at in range(4)} | {(0, 4): far})
    ends = [10, -1, -1, -1, 10]
    groups = np.array([[-1, 0, 1, 2, 3], [6, 7, 8, 9, -1], ends], np.int32)
    members = np.array([range(5), range(5, 10), ends], np.int32)
    blocks = np.array([0, 3, 5], np.int32)
    sampler = Gibbs(
        scores, groups, members, np.array([steps, steps.T, far]), np.zeros(3, np.int32), blocks, 0, 1
    )
    errors = [np.abs(sampler.sample(np.zeros(5), sweeps, way, 1) - wanted).max() for sweeps in (5, 40_000)]
    assert errors[1] < 0.015 < errors[0]


def test_the_chain_learns_what_only_the_order_shows():
    labels = np.arange(200) % 2
    features = np.where(np.arange(200) % 10 == 0, 1, 0).astype(np.float32)[:, None]
    starts = np.arange(0, 201, 10, dtype=np.int32)
    scorer, steps = fit_chain(features, labels, 2, starts)
    assert (
        chain_marginals(scorer.score(features).astype(float, order="C"), steps, starts)[0].argmax(1) == labels
    ).all()


def chain_of(labels, features):
    count = len(labels)
    graph = Graph(list, {}, np.arange(count, dtype=np.int32) * 3 // count, np.zeros(3, np.int32))
    nodes = {
        LINE: Nodes(features, labels, 2, graph.page_of, np.ones(count)),
        PAGE: Nodes(np.zeros((3, 1), np.float32), np.zeros(3, int), 1, np.arange(3), np.ones(3)),
    }
    pool = parse_templates("next: LINE, following::LINE[1]\nfar: LINE, following::LINE[77]")
    return nodes, [link(graph, template) for template in pool]


def test_stacking_never_trains_on_predictions_for_its_own_training_folds():
    """The learner knows its training rows by heart and nothing else, so any leak shows as a certain link."""
    nodes, links = chain_of(np.random.default_rng(0).integers(0, 2, 90), np.eye(90, dtype=np.float32))
    linked = []

    def by_heart(features, labels, weights, count, seed):
        scorer = Scorer.zero(features.shape[1], count)
        if features.shape[1] >= 90:
            scorer.weights[features[:, :90].argmax(axis=1), labels] = 20
            linked.append(features[:, 90:92])
        return scorer

    first, probabilities = first_level(nodes, by_heart, 0)
    assert (first[LINE].score(nodes[LINE].features).argmax(axis=1) == nodes[LINE].labels).all()
    levels = further_levels(nodes, links[:1], probabilities, by_heart, 3, 0)
    seen = np.concatenate([rows.ravel() for rows in linked])
    assert len(levels) == 3 and len(seen) > 500 and seen.max() == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("inputs", "learner", "is_learned"),
    [
        (StackInputs(), maximum_entropy, False),
        (StackInputs(conjoined=["bold"]), maximum_entropy, True),
        (StackInputs(on_features=True), boosted_trees, True),
    ],
)
def test_a_link_whose_meaning_depends_on_the_line_needs_a_conjunction_or_trees(inputs, learner, is_learned):
    """A line has the label of the next one, or the other label if it is bold."""
    bold = np.random.default_rng(0).integers(0, 2, 600)
    labels = np.cumsum(bold[::-1])[::-1] % 2
    local = {LINE: np.zeros((600, len(FEATURES[LINE])), np.float32), PAGE: np.zeros((3, 1), np.float32)}
    local[LINE][:] = bold[:, None]
    nodes, links = chain_of(labels, local[LINE])
    given = {LINE: np.eye(2, dtype=np.float32)[labels], PAGE: np.ones((3, 1), np.float32)}
    [level] = further_levels(nodes, links[:1] * 9, given, learner, 1, 0, inputs, local)
    found = level[LINE].score(inputs.of(LINE, local[LINE], local[LINE], links[:1] * 9, given)).argmax(axis=1)
    assert ((found == labels).mean() > 0.9) == is_learned


def test_validation_keeps_the_link_that_helps_and_drops_the_other():
    rng = np.random.default_rng(0)
    labels = np.repeat(rng.integers(0, 2, 400), 8)
    nodes, links = chain_of(labels, (labels + rng.normal(0, 0.7, len(labels))).astype(np.float32)[:, None])
    gains = choose(nodes, links, first_level(nodes, maximum_entropy, 0)[1], 0)
    assert list(gains) == ["next"] and gains["next"] > 0.1
