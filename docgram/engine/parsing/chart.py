"""A grammar laid out for the chart, and the trees that a filled chart holds."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from docgram.arrays import Array, Floats, Ints
from docgram.engine.grammar.binary import NONE, BinaryGrammar
from docgram.engine.parsing.forest import ABOVE, LEFT_OF, OTHER, Forest
from docgram.engine.parsing.preorder import nest
from docgram.model.page import Box
from docgram.model.tree import Node, Tree
from docgram.records import record
from docgram_ext.engine.chart import Chart
from docgram_ext.engine.k_best import Derivations

# For each direction: the splits that it takes, and whether it reads their second part first.
DIRECTIONS = {
    "": (ABOVE | LEFT_OF | OTHER, 0),
    "above": (ABOVE, 0),
    "left-of": (LEFT_OF, 0),
    "below": (ABOVE, 1),
    "right-of": (LEFT_OF, 1),
}
MOST_DERIVATIONS_A_TREE = 50  # an ambiguous grammar can derive one visible tree in very many ways


class Tables(NamedTuple):
    """A number for each split and for each region, in the columns of a `Parser`. An infinite cost forbids."""

    splits: Floats
    regions: Floats


class Parser:
    """`split_columns` and `region_columns` say in which column of each table a rule finds its cost."""

    def __init__(
        self,
        grammar: BinaryGrammar,
        split_columns: Mapping[int, int],
        region_columns: Mapping[int, int],
        rule_costs: Sequence[float] | None = None,
        widths: tuple[int, int] = (0, 0),  # the least number of columns of each table
    ):
        self.grammar = grammar
        self.columns = (split_columns, region_columns)
        self.widths = [
            max(max(own.values(), default=-1) + 1, least)
            for own, least in zip(self.columns, widths, strict=True)
        ]
        self.rules = np.array(
            [
                (
                    *rule[:3],
                    *DIRECTIONS[rule.direction],
                    split_columns.get(at, -1),
                    region_columns.get(at, -1),
                )
                for at, rule in enumerate(grammar.rules)
            ],
            np.int32,
        ).reshape(-1, 7)
        self.rule_costs = np.array(stated_costs(grammar) if rule_costs is None else rule_costs, np.float64)

    def zeros(self, forest: Forest) -> Tables:
        splits, regions = self.widths
        return Tables(
            np.zeros((len(forest.first), splits), np.float32),
            np.zeros((len(forest.sizes), regions), np.float32),
        )

    def fill(self, forest: Forest, terminals: Ints, costs: Tables, at_once: bool = True) -> Chart:
        """`terminals` has each box's symbol. Unless `at_once`, the chart waits for `refill`."""
        leaves = terminals[forest.leaf_boxes].astype(np.int32)
        splits = forest.offsets, forest.first, forest.second, forest.relation
        grammar = self.rules, self.rule_costs, len(self.grammar.symbols), self.grammar.start
        return Chart(*splits, leaves, *grammar, costs.splits, costs.regions, at_once)

    def count(self, forest: Forest, steps: Array) -> Tables:
        """How often a derivation uses each cell of the cost tables."""
        tables = self.zeros(forest)
        rules, regions, splits = steps[steps[:, 0] >= 0].T
        for table, rows, columns in zip(tables, (splits, regions), self.rules[rules, 5:].T, strict=True):
            used = (rows >= 0) & (columns >= 0)
            np.add.at(table, (rows[used], columns[used]), 1)
        return tables


def stated_costs(grammar: BinaryGrammar) -> list[float]:
    """What the grammar file's `p=` notes make each rule cost."""
    chances = [1 if rule.probability is None else rule.probability for rule in grammar.rules]
    return [-math.log(chance) if chance else math.inf for chance in chances]


def best_steps(chart: Chart) -> Array | None:
    """Rule, region and split of each node of the best derivation, parents first; None if there is none."""
    return next((steps for _, steps in Derivations(chart)), None)


@record(frozen=True, slots=True)
class TreeMaker:
    """Turns derivations into trees without helper symbols."""

    grammar: BinaryGrammar
    forest: Forest
    runs: Sequence[Sequence[Box]]  # each terminal's box; or several, where the grammar only lists them
    confidence: Callable[[int, int], float] | None = None  # of a region and a symbol

    def distinct(self, chart: Chart, k: int) -> Iterator[Tree]:
        """The `k` cheapest trees that differ visibly."""
        seen = set()
        for _, (cost, steps) in zip(range(MOST_DERIVATIONS_A_TREE * k), Derivations(chart), strict=False):
            root, outline = self._build(steps)
            if outline not in seen:
                seen.add(outline)
                yield Tree(root, cost)
                if len(seen) == k:
                    return

    def tree(self, steps: Array) -> Node:
        return self._build(steps)[0]

    def _build(self, steps: Array) -> tuple[Node, tuple[int, ...]]:
        """The root, and the numbers that tell this visible tree from any other."""
        rules, symbols, hidden = self.grammar.rules, self.grammar.symbols, self.grammar.hidden
        leaf_boxes = self.forest.leaf_boxes.tolist()
        items: list[tuple[Node | Sequence[Box], int]] = []
        outline = []
        shown: tuple[Node, int] | None = None  # what the latest rule made, unless that is a helper
        for (number, region, _), size in zip(
            steps.tolist(), self.forest.sizes[steps[:, 1]].tolist(), strict=True
        ):
            if number < 0:
                run = self.runs[leaf_boxes[region]]
                if shown:  # a visible list, `List -> Line List`, is spelt out over the run
                    for box in run[:-1]:
                        items += [([box], 0), (replace(shown[0], children=[], attributes={}), shown[1])]
                items.append((run[-1:] if shown else run, 1))
                outline += [NONE, region]
            elif (head := rules[number].head) in hidden:
                shown = None
            else:
                label, kind = symbols[head]
                confidence = self.confidence(region, head) if self.confidence else None
                items.append(shown := (Node(label, [], kind, confidence), size))
                outline += [head, region]
        top = nest(items)
        root = (
            top[0]
            if len(top) == 1 and isinstance(top[0], Node)
            else Node(symbols[self.grammar.start].name, top)
        )
        return root, tuple(outline)
