"""A layout grammar on the chart: which column holds each rule's cost, and which scorer prices it."""

from collections.abc import Collection
from dataclasses import replace
from functools import cached_property

import numpy as np

from docgram.arrays import Bools
from docgram.engine.grammar.binary import NONE, BinaryGrammar, binarise
from docgram.engine.grammar.model import Grammar
from docgram.engine.learning.costs import REGIONS, SPLITS, Head, Site
from docgram.engine.parsing.chart import Parser
from docgram.tasks.layout.evidence import region_feature_names, split_feature_names
from docgram.tasks.layout.format_1 import names_in_format_1
from docgram.tasks.layout.partial import PartialParser
from docgram.tasks.layout.symbols import LOOSE, WORD, Symbols

INSIDE = 0  # the split column of the lists inside a region, which the region's own cost covers


class Scheme:
    """Each type and each group has a region column, and each other production a split column.

    `given` names the groups that the truth had. A `flat` scheme is that of model format 1.
    """

    def __init__(self, grammar: BinaryGrammar, given: Collection[str] = (), flat: bool = False):
        self.grammar, self.given = grammar, sorted(given)
        self.symbols = symbols = Symbols(grammar, types_nest=not flat)
        self.has_words = grammar.symbols[symbols.terminal].name == WORD and not flat
        self.types = sorted(
            {symbols.kind(at) for at in symbols.regions} | ({LOOSE} if symbols.has_loose else set())
        )
        candidates = [] if flat else [at for at in symbols.groups if not symbols.is_section(at)]
        self.groups = [at for at in candidates if grammar.name(at) in given or not symbols.is_free(at)]
        self.column_of = {at: self.types.index(symbols.kind(at)) for at in symbols.regions}
        self.column_of |= {at: len(self.types) + n for n, at in enumerate(self.groups)}
        self.columns = [*self.types, *map(grammar.name, self.groups)]
        # The columns whose nodes the first pass finds the ends of. Loose terminals need that of regions too.
        self.marked = [self.column_of[at] for at in self.groups if grammar.name(at) in given]
        self.marked += [at for at, kind in enumerate(self.types) if symbols.has_loose and kind != LOOSE]
        self.is_free = symbols.is_free(grammar.start) and not self.groups

        rules = dict(enumerate(grammar.rules))
        binary = [at for at, rule in rules.items() if rule.second != NONE]
        self.structure = [at for at in binary if rules[at].head not in symbols.inner]
        self.structure += [
            at for at in binary if not flat and rules[at].head in symbols.inner and not self._only_lists(at)
        ]
        split_columns = dict.fromkeys(binary, INSIDE) | {at: 1 + n for n, at in enumerate(self.structure)}
        region_columns = {at: self.column_of[r.head] for at, r in rules.items() if r.head in self.column_of}
        self.strict = Parser(grammar, split_columns, region_columns, widths=(0, len(self.columns)))

    @staticmethod
    def of(grammar: Grammar, given: Collection[str] = ()) -> "Scheme":
        if [terminal.name for terminal in grammar.terminals] == [WORD]:  # words only follow each other
            grammar = replace(
                grammar, productions=tuple(replace(p, direction="") for p in grammar.productions)
            )
        return Scheme(binarise(grammar, chained=True), given)

    def _only_lists(self, rule: int) -> bool:
        head, first, second, *_ = self.grammar.rules[rule]
        return second == head and not self.symbols.choices(first) & self.symbols.visible

    @cached_property
    def partial(self) -> PartialParser:
        return PartialParser.around(self.strict, self.symbols)

    @property
    def parser(self) -> Parser:
        """A grammar that makes demands may always give way; a free one only where it derives nothing."""
        return self.strict if self.is_free else self.partial.parser

    @cached_property
    def heads(self) -> list[Head]:
        marked = [self.columns[at] for at in self.marked]
        region, split = (
            Site(name, table, names, names_in_format_1(name, self.types))
            for name, table, names in (
                ("region", REGIONS, region_feature_names(self.types, marked)),
                ("split", SPLITS, split_feature_names(self.types, marked)),
            )
        )
        kinds = len(self.types)
        return [
            Head("any region", region, tuple(range(kinds))),
            *(Head(kind, region, (at,)) for at, kind in enumerate(self.types) if kinds > 1),
            *(Head(self.grammar.rule_name(at), split, (1 + n,)) for n, at in enumerate(self.structure)),
            *(Head(self.columns[at], region, (at,)) for at in range(kinds, len(self.columns))),
        ]

    @cached_property
    def counted(self) -> Bools:
        """For each type: whether a production counts its terminals, so that no run may stand for one."""
        symbols = self.symbols
        kinds = {symbols.kind(at) for at in symbols.regions if not symbols.only_lists(at)}
        if symbols.has_loose and not symbols.only_lists(self.grammar.start):
            kinds.add(LOOSE)
        return np.array([kind in kinds for kind in self.types])
