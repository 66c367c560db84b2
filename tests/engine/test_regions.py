"""Each region type against a brute-force check of its definition, over all subsets."""

import itertools
import random

import numpy as np
import pytest
import shapely
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree

from docgram.engine.grammar.region_choice import RegionChoice
from docgram.engine.parsing.admission import admission_test
from docgram.engine.parsing.forest import ABOVE, LEFT_OF
from docgram.engine.parsing.regions import (
    NEAREST_NEIGHBOURS,
    STANDARD_BUDGET,
    OverBudget,
    admissible,
    erode,
    grow,
    promising,
)
from docgram_ext.engine.regions.graph import Graph
from docgram_ext.engine.regions.partial_order import PartialOrder


def random_rects(seed, count=7):
    corners = np.random.default_rng(seed).uniform(0, 10, (count, 2))
    return np.hstack([corners, corners + np.random.default_rng(seed + 1).uniform(0.1, 3, (count, 2))])


def splits_of(forest):
    sets = [frozenset(np.flatnonzero(row).tolist()) for row in forest.membership()]
    return [(sets[a], sets[b]) for a, b in zip(forest.first, forest.second, strict=True)]


def brute_force(count, allows):
    """All splits, as unordered pairs, that can be reached from the whole page."""
    found, seen, waiting = set(), set(), [frozenset(range(count))]
    while waiting:
        region = waiting.pop()
        for size in range(1, len(region)):
            for part in map(frozenset, itertools.combinations(region, size)):
                if allows(part, region - part):
                    found.add(frozenset([part, region - part]))
                    waiting += {part, region - part} - seen
                    seen |= {part, region - part}
    return found


def definition(name, rects):
    shapes = shapely.box(*rects.T)

    def union(part):
        return shapely.GeometryCollection([shapes[at] for at in part])

    distances = shapely.distance(shapes[:, None], shapes) + 1 - np.eye(len(rects))
    graph = minimum_spanning_tree(distances).toarray() > 0
    for box, row in enumerate(distances):
        graph[box, np.argsort(row)[1 : 1 + NEAREST_NEIGHBOURS]] = True

    def connected(part):
        return connected_components(graph[np.ix_(list(part), list(part))], directed=False)[0] == 1

    def overlap(a, b, axis):
        return a[axis] <= b[axis + 2] and b[axis] <= a[axis + 2]

    def before(a, b):
        if overlap(a, b, 0):
            return a[1] + a[3] < b[1] + b[3]
        if name.endswith("weak"):
            return a[2] < b[0] and overlap(a, b, 1)
        low, high = sorted([a[1] + a[3], b[1] + b[3]])
        between = any(low < c[1] + c[3] < high and overlap(a, c, 0) and overlap(b, c, 0) for c in rects)
        return a[2] < b[0] and not between

    def ordered(one, two):
        return not any(before(rects[b], rects[a]) for a in one for b in two)

    def apart(one, two):
        return union(one).envelope.disjoint(union(two).envelope)

    return {
        "sequence": lambda one, two: max(one) < min(two),
        "rectangle": apart,
        "convex": lambda one, two: union(one).convex_hull.disjoint(union(two).convex_hull),
        "graph": lambda one, two: connected(one) and connected(two),
        "rectangle+graph": lambda one, two: apart(one, two) and connected(one) and connected(two),
        "partial-order": ordered,
        "partial-order-weak": ordered,
    }[name]


@pytest.mark.parametrize("seed", range(0, 12, 2))
@pytest.mark.parametrize(
    "name",
    ["sequence", "rectangle", "convex", "graph", "rectangle+graph", "partial-order", "partial-order-weak"],
)
def test_a_region_type_equals_its_definition(name, seed):
    # Eroded for the graph: boxes that touch all lie at distance 0, and the spanning tree is then not unique.
    rects = erode(random_rects(seed), 0.9 if "graph" in name else 0)
    splits = splits_of(admissible(rects, RegionChoice.parse(name), force=False))
    assert len(splits) == len(set(splits))
    assert set(map(frozenset, splits)) == brute_force(len(rects), definition(name, rects))


@pytest.mark.parametrize("seed", range(5))
def test_rectangle_splits_carry_their_relation(seed):
    rects = random_rects(seed)
    forest = admissible(rects, RegionChoice(), force=False)
    for (one, two), relation in zip(splits_of(forest), forest.relation, strict=True):
        ends, starts = rects[list(one), 2:].max(axis=0), rects[list(two), :2].min(axis=0)
        assert relation == LEFT_OF * (ends[0] < starts[0]) + ABOVE * (ends[1] < starts[1])


def test_the_four_words_of_the_paper():
    words = np.array([[0, 0, 3, 1], [4, 0, 10, 1], [0, 2, 6, 3], [7, 2, 10, 3]], float)

    def larger(forest):
        names = {"".join(str(box + 1) for box in np.flatnonzero(row)) for row in forest.membership()}
        return {name for name in names if 1 < len(name) < 4}

    def edges(pairs):
        return np.array([[sum(1 << b - 1 for a, b in pairs if a == box)] for box in (1, 2, 3, 4)], np.uint64)

    near = [(1, 2), (1, 3), (2, 3), (2, 4), (3, 4)]
    graph = Graph(words, edges(near + [pair[::-1] for pair in near]))
    order = PartialOrder(words, edges([(1, 2), (1, 3), (2, 4), (3, 4)]))
    assert larger(admissible(words, RegionChoice("sequence"))) == {"12", "23", "34", "123", "234"}
    assert larger(admissible(words, RegionChoice("rectangle"))) == {"12", "34"}
    assert larger(grow(graph, STANDARD_BUDGET)) == {"12", "13", "23", "24", "34", "123", "124", "134", "234"}
    assert larger(grow(order, STANDARD_BUDGET)) == {"12", "13", "23", "24", "34", "123", "234"}
    # The paper's table has convex hulls admit only the two lines, which needs its words set this tightly.
    tight = np.array([[0, 0, 3, 1], [3.1, 0, 10, 1], [0, 1.01, 6, 2], [6.1, 1.01, 10, 2]])
    assert larger(admissible(tight, RegionChoice("convex"))) == {"12", "34"}


def test_more_boxes_than_a_word_has_bits():
    rects = np.array([[0, 2 * row, 9, 2 * row + 1] for row in range(150)], float)
    forest = admissible(rects, RegionChoice())
    assert len(forest.sizes) == 150 * 151 // 2
    assert sorted(forest.leaf_boxes) == list(range(150))


def test_identical_boxes_get_a_forced_split():
    rects = np.ones((5, 4))
    assert len(admissible(rects, RegionChoice(), force=False).first) == 0
    forest = admissible(rects, RegionChoice())
    assert (np.diff(forest.offsets)[forest.sizes > 1] > 0).all()


@pytest.mark.parametrize("seed", range(5))
def test_pruning_keeps_only_admissible_splits(seed):
    rects = erode(random_rects(seed, 14), 1)
    groups = np.array(random.Random(seed).choices(range(3), k=14), np.int32)
    assert set(splits_of(promising(rects, groups))) < set(splits_of(admissible(rects, RegionChoice())))


def test_erosion_runs_from_none_to_the_centroid():
    rects = np.array([[0, 0, 100, 8]], float)
    assert erode(rects, 0, 8).tolist() == [[0, 0, 100, 8]]
    assert erode(rects, 0.5, 8).tolist() == [[4, 2, 96, 6]]
    assert erode(rects, 1, 8).tolist() == [[50, 4, 50, 4]]


def test_an_explosion_names_a_better_choice():
    grid = np.array([[x, y, x + 0.5, y + 0.5] for x in range(9) for y in range(9)], float)
    with pytest.raises(OverBudget, match="use --regions rectangle"):
        admissible(grid, RegionChoice("graph"))


@pytest.mark.parametrize("seed", range(0, 8, 2))
@pytest.mark.parametrize("name", ["sequence", "rectangle", "graph", "partial-order", "partial-order-weak"])
def test_admission_without_the_list_agrees_with_the_list(name, seed):
    rects, ranks = erode(random_rects(seed), 0.6), np.random.default_rng(seed).permutation(7)
    choice = RegionChoice.parse(name)
    listed = {tuple(row) for row in admissible(rects, choice, force=False, ranks=ranks).membership().tolist()}
    test = admission_test(rects, choice, ranks)
    subsets = list(itertools.product([False, True], repeat=7))[1:]
    assert {members for members in subsets if test(np.array(members))} == listed


@pytest.mark.parametrize("overlap", [0, 0.7], ids=["apart", "overlapping"])
def test_the_pruned_forest_of_a_large_table_stays_linear(overlap):
    corners = np.array(list(itertools.product(range(40), range(40))), float)
    forest = promising(np.hstack([corners, corners + 0.5 + overlap]), np.zeros(1600, np.int32))
    assert forest.sizes[-1] == 1600 and len(forest.first) < 45 * 1600
