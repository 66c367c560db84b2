"""What a layout grammar's symbols mean to the task, and which scorer prices which rule."""

from functools import cached_property

from docgram.engine.grammar.binary import NONE, BinaryGrammar
from docgram.engine.grammar.model import Symbol
from docgram.engine.learning.costs import REGIONS, SPLITS, Head, Site
from docgram.engine.parsing.chart import Parser
from docgram.errors import DocgramError
from docgram.tasks.layout.evidence import region_feature_names, split_feature_names

PLAIN_REGION = Symbol("Par")  # in a grammar without types
INSIDE = 0  # the split column of the rules inside a region, which only keep its lines in order


class Scheme:
    """Regions are the symbols with a type. A type has a region column, a rule above them a split column."""

    def __init__(self, grammar: BinaryGrammar):
        self.grammar = grammar
        symbols = dict(enumerate(grammar.symbols))
        self.regions = {at for at, symbol in symbols.items() if symbol.type}
        self.regions = self.regions or {at for at, symbol in symbols.items() if symbol == PLAIN_REGION}
        if not self.regions or len(grammar.terminals) != 1:
            raise DocgramError(
                "a layout grammar needs one terminal, and a symbol `Par` or symbols with types"
            )
        self.types = sorted({symbols[at].type for at in self.regions})
        self.inner = set(self.regions)
        while (
            below := {s for r in grammar.rules if r.head in self.inner for s in r[1:3]} - self.inner - {NONE}
        ):
            self.inner |= below
        rules = dict(enumerate(grammar.rules))
        binary = [at for at, rule in rules.items() if rule.second != NONE]
        self.structure = [at for at in binary if rules[at].head not in self.inner]
        split_columns = dict.fromkeys(binary, INSIDE) | {at: 1 + n for n, at in enumerate(self.structure)}
        region_columns = {
            at: self.types.index(symbols[rule.head].type)
            for at, rule in rules.items()
            if rule.head in self.regions
        }
        self.parser = Parser(grammar, split_columns, region_columns)

    @cached_property
    def heads(self) -> list[Head]:
        region = Site("region", REGIONS, region_feature_names(self.types))
        split = Site("split", SPLITS, split_feature_names(self.types))
        columns = tuple(range(len(self.types)))
        return [
            Head("any region", region, columns),
            *(Head(kind, region, (at,)) for at, kind in enumerate(self.types) if len(columns) > 1),
            *(Head(self.grammar.rule_name(at), split, (1 + n,)) for n, at in enumerate(self.structure)),
        ]

    @cached_property
    def only_lists_lines(self) -> bool:
        """Whether a run of lines may stand for one: no production asks for a certain number of them."""
        [line] = self.grammar.terminals
        users = [rule for rule in self.grammar.rules if line in (rule.first, rule.second)]
        lists = {rule.head for rule in users if rule.second == rule.head}
        return all(
            rule.head in lists and rule.first == line and rule.second in (NONE, rule.head) for rule in users
        )
