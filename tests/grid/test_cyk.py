"""The chart against the paper's equations, written out as a plain recursion."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from docgram.engine.grammar.binary import NONE, binarise
from docgram.engine.grammar.reader import parse_grammar, read_grammar
from docgram.errors import DocgramError
from docgram.tasks.grid.scfg import Rules, Smoothing, StochasticGrammar, likely_cuts
from docgram_ext.tasks.grid_cyk import Chart

FREE = """
%terminals background a b
S -> S S [above] | S T [left-of] | T a [below] | b S [right-of] | T
T -> a | b | background | a b [above]
"""
GRAMMARS = [parse_grammar(FREE), read_grammar("register"), read_grammar("book-page")]


def brute_force(grammar, cells, xs, ys):
    """Every rule at every cut of every rectangle, from the grammar's own rules and not the chart's table."""
    rules, (rows, columns, _) = grammar.rules, cells.shape
    sizes = grammar.size_priors(rows, columns, pruned=False)
    weights = dict(
        zip(rules.sources, grammar.smoothing.weight * np.log(grammar.probabilities()), strict=True)
    )

    @cache
    def best(symbol, left, top, right, bottom):
        scores = [-np.inf]
        if symbol in rules.grammar.terminals:
            scores.append(cells[top:bottom, left:right, rules.grammar.terminals.index(symbol)].sum())
        for index, rule in enumerate(rules.grammar.rules):
            if rule.head != symbol:
                continue
            a, b = (rule.second, rule.first) if rule.direction in ("below", "right-of") else rule[1:3]
            if rule.second == NONE:
                parts = [best(rule.first, left, top, right, bottom)]
            elif rule.direction in ("above", "below"):
                parts = [
                    best(a, left, top, right, y) + best(b, left, y, right, bottom)
                    for y in ys
                    if top < y < bottom
                ]
            else:
                parts = [
                    best(a, left, top, x, bottom) + best(b, x, top, right, bottom)
                    for x in xs
                    if left < x < right
                ]
            scores += [weights[index] + part for part in parts]
        return max(scores) + float(sizes[rules.order.index(symbol), bottom - top, right - left])

    return best(rules.grammar.start, 0, 0, columns, rows)


@given(st.sampled_from(GRAMMARS), st.integers(1, 5), st.integers(1, 5), st.booleans(), st.integers(0, 10**6))
def test_chart_equals_brute_force(text, rows, columns, all_cuts, seed):
    random, rules = np.random.default_rng(seed), Rules(binarise(text))
    seen = np.column_stack([random.integers(len(rules.order), size=40), random.random((40, 2))])
    grammar = StochasticGrammar(rules, random.random(len(rules.table)), seen, Smoothing(weight=0.2))
    cells = np.log(random.dirichlet([0.2] * len(rules.terminals), (rows, columns)) + 1e-9)
    xs, ys = likely_cuts(cells, (5, 5) if all_cuts else (2, 2))
    score, steps = grammar.parse(cells, xs, ys, pruned=False)
    assert score == pytest.approx(brute_force(grammar, cells, xs, ys), abs=1e-3)
    # The derivation tiles the grid, and is worth the score.
    cover, worth, sizes = np.zeros((rows, columns)), 0, grammar.size_priors(rows, columns, False)
    for step in steps:
        area = np.s_[step.top : step.bottom, step.left : step.right]
        cover[area] += step.rule < 0
        worth += (
            cells[area][..., step.symbol].sum()
            if step.rule < 0
            else 0.2 * np.log(grammar.probabilities()[step.rule])
        )
        worth += sizes[step.symbol, step.bottom - step.top, step.right - step.left]
    assert (cover == 1).all()
    assert worth == pytest.approx(score, abs=1e-3)


def two_zones(sizes=()):
    rules = Rules(binarise(parse_grammar("%terminals a b\nS -> a b [above]")))
    return StochasticGrammar(rules, np.ones(1), np.reshape(sizes, (-1, 3)), Smoothing(sigma=0.5))


def test_size_priors_decide_where_the_cells_do_not():
    _, steps = two_zones([(0, 0.3, 1.0)]).parse(np.zeros((10, 1, 2)), np.arange(2), np.arange(11))
    assert [(step.top, step.bottom) for step in steps] == [(0, 10), (0, 3), (3, 10)]


def test_sizes_far_from_any_seen_are_pruned():
    cells = np.zeros((40, 1, 2))
    cells[:30, :, 1] = cells[30:, :, 0] = -10
    grammar, lines = two_zones([(0, 0.1, 1.0)] * 20), (np.arange(2), np.arange(41))
    assert grammar.parse(cells, *lines, pruned=False)[1][1].bottom == 30
    assert grammar.parse(cells, *lines)[1][1].bottom == 10


def test_a_grid_too_small_for_the_grammar_has_no_derivation():
    assert two_zones().parse(np.zeros((1, 3, 2)), np.arange(4), np.arange(2)) == (-np.inf, [])


def test_probabilities_follow_the_file_and_keep_a_floor():
    rules = Rules(binarise(parse_grammar("%terminals a b c\nS -> a [p=0.8] | b [p=0] | c")))
    grammar = StochasticGrammar.estimate(rules, [], Smoothing(floor=0.1))
    assert grammar.probabilities() == pytest.approx(np.array([0.8, 0.1, 0.2]) / 1.1)


def test_a_rule_without_a_direction_is_refused():
    with pytest.raises(DocgramError, match=r"S -> a b.*needs a direction"):
        Rules(binarise(parse_grammar("%terminals a b\nS -> a b")))


@pytest.mark.parametrize("rule", [(1, 0, 9, 1), (1, -1, 0, 1), (1, 1, 0, 0), (0, 0, 0, 1), (1, 0, 0, 3)])
def test_the_chart_refuses_rules_out_of_range(rule):
    lines, sizes = np.arange(3, dtype=np.int32), np.zeros((2, 3, 3), np.float32)
    with pytest.raises(ValueError, match="out of range"):
        Chart(
            np.zeros((1, 3, 3)),
            lines,
            lines,
            np.int32([rule]),
            np.float32([0]),
            sizes,
            np.zeros((2, 4), np.uint8),
        )
