import numpy as np
import pytest
import zss
from hypothesis import given
from hypothesis import strategies as st

from docgram.tasks.classes.distance import PLAIN_COSTS, Costs, Metric, Trees
from docgram.tasks.classes.mxy import CUTS, LEAVES, Mxy
from docgram.tasks.classes.samples import Sample
from docgram.tasks.classes.summary import block_measures

sides = st.integers(0, 4).map(lambda n: n / 8)
boxes = st.tuples(sides, sides, sides, sides).map(lambda b: (b[0], b[1], b[2] + 0.5, b[3] + 0.5))
trees = st.recursive(
    st.builds(Mxy, st.sampled_from(LEAVES), st.just(()), boxes, st.sampled_from([0.01, 0.02])),
    lambda inner: st.builds(
        Mxy, st.sampled_from(CUTS), st.lists(inner, min_size=1, max_size=4).map(tuple), boxes, st.just(0.01)
    ),
    max_leaves=14,
)


def packed(*roots):
    return Trees.of([Sample(root, "", "", (1, 1)) for root in roots])


def edits_only(costs):
    return Metric(costs, np.ones(1), np.zeros(packed(Mxy("T")).summaries.shape[1]))


def children(node):
    return list(node.children)


@given(trees, trees)
def test_unit_costs_equal_zss(a, b):
    expected = zss.simple_distance(a, b, children, lambda node: node.label, lambda x, y: int(x != y))
    assert edits_only(PLAIN_COSTS).table(packed(a), packed(b))[0, 0] == expected


@given(trees, trees)
def test_costs_from_sizes_and_places_equal_zss(a, b):
    c = Costs()

    def weight(node):
        return {"T": c.text, "I": c.image, "hL": c.rule, "vL": c.rule}.get(node.label, c.cut)

    def change(x, y):
        apart = abs(np.subtract(block_measures(x, a), block_measures(y, b)))
        moved = apart @ [c.across, c.down, c.across, c.down, c.type_size, c.lines]
        return c.relabel * (x.label != y.label) + abs(weight(x) - weight(y)) + moved

    expected = zss.distance(a, b, children, weight, weight, change)
    assert edits_only(c).table(packed(a), packed(b))[0, 0] == pytest.approx(expected, abs=0.03)


@given(
    trees,
    st.lists(trees, min_size=1, max_size=20),
    st.integers(1, 4),
    st.sampled_from([Costs(), PLAIN_COSTS]),
    st.integers(0, 99),
)
def test_bounds_leave_the_neighbours_unchanged(tree, others, k, costs, seed):
    random, metric = np.random.default_rng(seed), edits_only(costs)
    groups, penalties = (
        np.int32(random.integers(8, size=len(others))),
        np.float32(random.integers(3, size=len(others))),
    )
    query = metric.query(metric.forest(packed(tree)), 0, metric.forest(packed(*others)))
    best = {}
    for distance, index in sorted(
        zip((query.distances() + penalties).tolist(), range(len(others)), strict=True)
    ):
        best.setdefault(groups[index], (index, distance))
    assert query.nearest(k, groups, penalties) == list(best.values())[:k]


def test_bounds_spare_most_exact_comparisons():
    random, metric = np.random.default_rng(0), edits_only(PLAIN_COSTS)
    roots = [Mxy("hs", tuple(map(Mxy, random.choice(LEAVES, 12)))) for _ in range(500)]
    forest = metric.forest(packed(*roots))
    query = metric.query(forest, 250, forest)
    assert query.nearest(1, np.arange(500, dtype=np.int32), np.zeros(500, np.float32)) == [(250, 0)]
    assert query.exact_runs < 50
