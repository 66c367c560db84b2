"""The fast routines against slow, obvious twins."""

from itertools import pairwise, product

import numpy as np
import pytest
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from docgram.tasks.table.lattice import choose
from docgram.tasks.table.questions import Choice
from docgram.tasks.table.words import Drawing
from docgram_ext.tasks.table_geometry import components, nearest


def some_rects(random, count):
    corners = random.uniform(0, 60, (count, 2))
    return np.hstack([corners, corners + random.uniform(0.2, 9, (count, 2))]).astype(np.float32)


def shared(one, two, axis):
    return min(one[axis + 2], two[axis + 2]) - max(one[axis], two[axis])


@pytest.mark.parametrize("axis", [0, 1])
def test_the_nearest_box_on_each_side(axis):
    random = np.random.default_rng(axis)
    queries, targets = some_rects(random, 80), some_rects(random, 60)
    for side, found in zip((-1, 1), nearest(queries, targets, axis), strict=True):
        for query, own in zip(queries, found, strict=True):
            distances = side * (targets[:, axis::2].mean(axis=1) - query[axis::2].mean())
            facing = [at for at, t in enumerate(targets) if shared(query, t, 1 - axis) > 0 < distances[at]]
            assert own in (facing or [-1])
            assert not facing or distances[own] <= distances[facing].min() + 0.61  # near ties go by overlap


def test_components():
    one, two = np.random.default_rng(0).integers(0, 50, (2, 35))
    _, expected = connected_components(coo_matrix((one * 0 + 1, (one, two)), (50, 50)), directed=False)
    assert components(50, one, two).tolist() == expected.tolist()


@pytest.mark.parametrize("seed", range(5))
def test_the_chart_finds_the_best_tiling_and_the_chance_of_each_band(seed):
    bands = [(start, end) for start in range(7) for end in range(start + 1, min(start + 3, 7) + 1)]
    costs = dict(zip(bands, np.random.default_rng(seed).normal(size=len(bands)), strict=True))
    cuts = ([0, *(np.flatnonzero(flags) + 1), 7] for flags in product((0, 1), repeat=6))
    tilings = [tiling for own in cuts if set(tiling := list(pairwise(own))) <= set(bands)]
    weights = np.exp([-sum(map(costs.get, tiling)) for tiling in tilings])
    chosen, chances = choose(Choice("rows", *np.array(bands).T, np.array(list(costs.values()))))
    assert [band for band, own in zip(bands, chosen, strict=True) if own] == tilings[weights.argmax()]
    expected = [weights @ [band in tiling for tiling in tilings] / weights.sum() for band in bands]
    assert chances == pytest.approx(expected, abs=1e-4)


def test_a_rule_that_is_drawn_cell_by_cell_is_one():
    pieces = np.array([[5, 1, 9, 1.02], [0, 1, 5, 1.02], [11, 1, 14, 1.02]], np.float32)
    drawing = Drawing.of(pieces, pieces[:0], pieces[:0])
    assert drawing.rules[1][:, ::2].tolist() == [[0, 9], [11, 14]] and not len(drawing.rules[0])
