"""A math grammar on the chart: which splits each rule takes, and which scorer prices it."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from docgram.engine.grammar.binary import NONE, BinaryGrammar, Rule, binarise
from docgram.engine.grammar.model import Grammar, Symbol
from docgram.engine.learning.costs import SPLITS, Head, Site
from docgram.engine.learning.named import format_1_names
from docgram.engine.parsing.chart import Parser
from docgram.engine.parsing.forest import ABOVE, LEFT_OF, OTHER
from docgram.errors import DocgramError
from docgram.model.formula.labels import FORMULA, LISTS, PARTS, ROLES, ROW, SCRIPTED
from docgram.model.formula.latex import to_latex
from docgram.model.tree import Node
from docgram.tasks.math.parsing.notation import Notation, has_own_labels, over_ink
from docgram.tasks.math.parsing.rectangles import RECTANGLE_FEATURES
from docgram_ext.engine.formula_shapes import Shapes
from docgram_ext.engine.regions.formula import Formula, OpenFormula
from docgram_ext.tasks.formula_features import FEATURES

# The further relations of docgram_ext.regions.formula.
NEXT, PLAINLY_NEXT, CELL, PIECE, NEXT_FORMULA = 8, 16, 32, 64, 128
FORMAT_1 = format_1_names(Path(__file__).parents[1] / "format_1.json")
GEOMETRY = Site("geometry", SPLITS, FEATURES, tuple(FORMAT_1["geometry"]))
APPEARANCE = Site(
    "geometry and appearance",
    SPLITS,
    FEATURES + RECTANGLE_FEATURES,
    (*FORMAT_1["geometry"], *FORMAT_1["rectangles"]),
)
_RELATIONS = 3  # a column of `Parser.rules`


class Scheme:
    """The chart's start symbol is a batch of formulas, so that one parse serves a whole page.

    A symbol's cost stands in the region table, in the column of its role.
    """

    def __init__(self, grammar: BinaryGrammar, notation: Notation | None = None):
        self.stated, self.notation = grammar, notation
        names = [symbol.name for symbol in grammar.symbols]
        visible = {name for at, name in enumerate(names) if at not in (*grammar.hidden, *grammar.terminals)}
        if not notation and (unknown := sorted(visible - {FORMULA, *LISTS, *PARTS})):
            raise DocgramError(f"a math grammar cannot have {unknown[0]}; see math.grammar for its symbols")
        if names[grammar.start] != FORMULA or len(grammar.terminals) != 1:
            raise DocgramError(f"a math grammar starts at {FORMULA} and has one terminal; see math.grammar")
        binary = [(rule, self._relations(rule)) for rule in grammar.rules if rule.second != NONE]
        scored = [at for at, (_, relations) in enumerate(binary) if relations != PIECE]
        batch = len(names)
        binary += [(rule, PLAINLY_NEXT) for rule, relations in binary if relations == NEXT]
        binary.append((Rule(batch, grammar.start, batch), NEXT_FORMULA))
        unary = [rule for rule in grammar.rules if rule.second == NONE]
        rules = (*(rule for rule, _ in binary), *unary, Rule(batch, grammar.start))
        self.grammar = replace(
            grammar,
            symbols=(*grammar.symbols, Symbol("<batch>")),
            hidden=grammar.hidden | {batch},
            start=batch,
            rules=rules,
        )
        self._masks = [relations for _, relations in binary]
        # For each rule the label of the node that it makes; empty for a helper.
        self.labels = ["" if rule.head in self.grammar.hidden else names[rule.head] for rule in rules]
        self.shows = np.array([*map(bool, self.labels), False])  # the last is for a terminal's -1
        roles = {at: ROLES.index(label) for at, label in enumerate(self.labels) if label in ROLES}
        self.roles = np.array([roles.get(at, -1) for at in range(len(rules))])
        self.parser = self.parser_with({at: column for column, at in enumerate(scored)}, roles)
        self.parser.widths[1] = len(ROLES)
        self.script_columns = np.flatnonzero([self.labels[at] in SCRIPTED for at in scored])
        self.scored = [self.grammar.rule_name(at) for at in scored]

    @staticmethod
    def of(grammar: Grammar) -> "Scheme":
        if not has_own_labels(grammar):
            return Scheme(binarise(grammar))
        return Scheme(binarise(grammar := over_ink(grammar)), Notation(grammar))

    def latex(self, root: Node) -> str:
        return self.notation.latex(root) if self.notation else to_latex(root)

    def region_type(self, shapes: Shapes, is_ink: bool, narrow: bool = False) -> Formula:
        """For labels of its own, nothing is known of a grammar but from which end it builds its rows."""
        if not self.notation:
            return Formula(shapes, narrow, trusts_lines=not is_ink)
        across = [rule for rule in self.stated.rules if rule.second != NONE and rule.direction != "above"]
        across = [rule for rule in across if rule.first not in self.stated.terminals]
        leftward, rightward = (any(rule.head == rule[part] for rule in across) for part in (1, 2))
        return OpenFormula(shapes, rightward or not leftward, leftward or not rightward)

    def heads(self, site: Site) -> list[Head]:
        return [Head(name, site, (column,)) for column, name in enumerate(self.scored)]

    def parser_with(self, split_columns: dict[int, int], region_columns: dict[int, int]) -> Parser:
        parser = Parser(self.grammar, split_columns, region_columns)
        parser.rules[: len(self._masks), _RELATIONS] = self._masks
        return parser

    def _relations(self, rule: Rule) -> int:
        if rule.first in self.stated.terminals:
            return PIECE
        if rule.direction == "left-of" and rule.head == rule.second and not self.notation:
            return CELL if self.stated.symbols[rule.first].name == ROW else NEXT
        if rule.direction not in ("above", "left-of", ""):
            raise DocgramError("a math grammar reads down and to the right: use [above] or [left-of]")
        return {"above": ABOVE, "left-of": LEFT_OF, "": OTHER | (ABOVE | LEFT_OF) * bool(self.notation)}[
            rule.direction
        ]
