"""The chart, K-best and inside-outside against a plain list of all trees."""

from functools import cache

import numpy as np
import pytest

from docgram.engine.grammar.binary import NONE, binarise
from docgram.engine.grammar.reader import parse_grammar
from docgram.engine.grammar.region_choice import RegionChoice
from docgram.engine.parsing.chart import DIRECTIONS, Parser, TreeMaker
from docgram.engine.parsing.regions import admissible
from docgram.model.page import Box
from docgram_ext.engine.k_best import Derivations

GRAMMAR = """
%typed Par a b
Page -> (Par | Sec)+ [above] | Sec Par [right-of, p=0.5]
Sec -> Par Par+ [left-of]
Par -> Line+
"""


def random_case(seed, text=GRAMMAR, count=4):
    rng = np.random.default_rng(seed)
    corners = rng.uniform(0, 10, (count, 2))
    forest = admissible(np.hstack([corners, corners + rng.uniform(0, 2, (count, 2))]), RegionChoice())
    grammar = binarise(parse_grammar(text))
    own = {at: at for at in range(len(grammar.rules))}
    parser = Parser(grammar, own, own)
    costs = parser.zeros(forest)
    for table in costs:
        table[:] = np.where(rng.random(table.shape) < 0.02, np.inf, rng.normal(size=table.shape))
    return parser, forest, costs, parser.fill(forest, np.zeros(count, int), costs)


def all_trees(parser, forest, costs):
    """Every derivation, as its cost and its steps."""

    @cache
    def derive(symbol, region):
        if symbol in parser.grammar.terminals:
            return [(0.0, ((-1, region, -1),))] if forest.sizes[region] == 1 else []
        found = []
        for at, rule in enumerate(parser.grammar.rules):
            if rule.head != symbol:
                continue
            own = parser.rule_costs[at] + float(costs.regions[region, at])
            if rule.second == NONE:
                found += [(own + c, ((at, region, -1), *s)) for c, s in derive(rule.first, region)]
                continue
            relations, backwards = DIRECTIONS[rule.direction]
            for split in range(forest.offsets[region], forest.offsets[region + 1]):
                one, two = [int(forest.first[split]), int(forest.second[split])][:: -1 if backwards else 1]
                found += [
                    (own + float(costs.splits[split, at]) + c + d, ((at, region, split), *s, *t))
                    for c, s in derive(rule.first, one)
                    for d, t in derive(rule.second, two)
                    if forest.relation[split] & relations
                ]
        return found

    return sorted(tree for tree in derive(parser.grammar.start, len(forest.sizes) - 1) if tree[0] < np.inf)


@pytest.mark.parametrize("seed", range(12))
def test_best_and_k_best_equal_the_sorted_list_of_all_trees(seed):
    parser, forest, costs, chart = random_case(seed)
    expected = all_trees(parser, forest, costs)
    assert chart.cost == pytest.approx(expected[0][0] if expected else np.inf)
    found = list(Derivations(chart))
    assert [cost for cost, _ in found] == pytest.approx([cost for cost, _ in expected])
    assert [tuple(map(tuple, steps.tolist())) for _, steps in found] == [steps for _, steps in expected]


@pytest.mark.parametrize("seed", range(6))
def test_inside_outside_equals_the_sum_over_all_trees(seed):
    parser, forest, costs, chart = random_case(seed)
    trees = all_trees(parser, forest, costs)
    chances = np.exp([-cost for cost, _ in trees])
    counts = [parser.count(forest, np.array(steps)) for _, steps in trees]
    for table in range(2):
        expected = sum(
            chance * count[table] for chance, count in zip(chances / chances.sum(), counts, strict=True)
        )
        assert chart.marginals()[table] == pytest.approx(expected, abs=1e-4)
        assert ((chart.entries()[table] > 0) == (expected > 0)).all()
    assert chart.entries(1)[0].sum() < chart.entries(3)[0].sum() <= chart.entries()[0].sum()


def test_k_best_trees_differ_visibly_and_hide_the_helpers():
    parser, forest, _, chart = random_case(
        1, "Page -> Line* Line* [above] | Line+ [left-of] | Line+", count=3
    )
    boxes = [[Box(str(at), (0, 0, 0, 0))] for at in range(3)]
    trees = list(TreeMaker(parser.grammar, forest, boxes).distinct(chart, 100))
    orders = [tuple(box.id for box in tree.root.children) for tree in trees]
    assert len(set(orders)) == len(orders) < len(list(Derivations(chart)))
    assert all(sorted(order) == ["0", "1", "2"] for order in orders)


def test_region_features_equal_numpy():
    _, forest, _, _ = random_case(3, count=9)
    rng = np.random.default_rng(0)
    totals = forest.accumulate(values := rng.random((9, 3), np.float32), 1, 1)
    for region, inside in enumerate(forest.membership()):
        own = values[inside]
        assert totals[region] == pytest.approx([own[:, 0].min(), own[:, 1].max(), own[:, 2].sum()], abs=1e-5)
