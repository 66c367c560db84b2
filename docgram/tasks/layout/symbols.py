"""What a layout grammar's symbols are to the task: regions, groups of regions, lists and sections."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from functools import cached_property

from docgram.engine.grammar.binary import NONE, BinaryGrammar, Rule
from docgram.engine.grammar.model import Symbol
from docgram.errors import DocgramError

PLAIN_REGION = Symbol("Par")  # in a grammar without types
SECTIONS = ("Sec", "Col")  # gutters set these apart, so they need no evidence of their own
LOOSE = "<loose>"  # the kind of a terminal that lies in no region
WORD = "Word"


class Symbols:
    """With `types_nest` off, as in models of format 1, every symbol with a type is a region."""

    def __init__(self, grammar: BinaryGrammar, types_nest: bool = True):
        self.grammar = grammar
        if len(grammar.terminals) != 1:
            raise DocgramError("a layout grammar needs one terminal: `%terminals Line` or `%terminals Word`")
        [self.terminal] = grammar.terminals
        self.rules_of: defaultdict[int, list[Rule]] = defaultdict(list)
        for rule in grammar.rules:
            self.rules_of[rule.head].append(rule)
        self.visible = set(range(len(grammar.symbols))) - grammar.hidden - {self.terminal}
        self.lists = {rule.head for rule in grammar.rules if rule.second == rule.head}
        typed = {at for at in self.visible if grammar.symbols[at].type}
        self.regions = {at for at in typed if not (types_nest and self.below([at]) & typed)}
        if types_nest or not typed:
            plain = {at for at in self._outside() & self.visible if not self.below([at]) & typed}
            self.regions |= {at for at in plain if grammar.symbols[at] == PLAIN_REGION}
            self.regions |= {at for at in plain & self._outside() if not self.below([at]) & self.visible}
        if not self.regions:
            raise DocgramError(
                "a layout grammar needs a symbol that holds only lines, such as `Par -> Line+`"
            )
        self.inner = self.regions | self.below(self.regions)
        self.has_loose = types_nest and self.terminal in self._outside()

    def below(self, symbols: Iterable[int], stop: Collection[int] = ()) -> set[int]:
        """All that these may contain, without looking inside those in `stop`."""
        found: set[int] = set()
        waiting = list(symbols)
        while waiting:
            new = {s for rule in self.rules_of[waiting.pop()] for s in rule[1:3]} - found - {NONE}
            found |= new
            waiting += [symbol for symbol in new if symbol not in stop]
        return found

    def _outside(self) -> set[int]:
        start = self.grammar.start
        return {start} if start in self.regions else {start} | self.below([start], self.regions)

    def kind(self, region: int) -> str:
        """What the first pass calls the terminals of this region symbol."""
        symbol = self.grammar.symbols[region]
        return symbol.type or ("" if symbol == PLAIN_REGION else f"<{symbol.name}>")

    def choices(self, symbol: int) -> set[int]:
        """What a helper that only chooses may stand for; any other symbol stands for itself."""
        rules = self.rules_of[symbol]
        if symbol not in self.grammar.hidden or any(rule.second != NONE for rule in rules):
            return {symbol}
        return {choice for rule in rules for choice in self.choices(rule.first)}

    @cached_property
    def groups(self) -> list[int]:
        """The symbols that show in a tree, beside the page, its regions, and lists that are spelled out."""
        return sorted(self.visible - self.regions - self.lists - {self.grammar.start})

    def is_section(self, symbol: int) -> bool:
        return self.grammar.symbols[symbol].name in SECTIONS

    def is_free(self, symbol: int) -> bool:
        """Whether it takes any number of regions of any type, and so puts no demands on a page."""
        stop = () if symbol in self.inner else self.regions
        own = {symbol, *self.below([symbol], stop)}.difference(stop)
        symbols = self.grammar.symbols
        names_a_type = any(
            part != NONE and part in self.regions and symbols[part].name not in (symbols[head].name, "")
            and symbols[part] != PLAIN_REGION
            for head in own
            for rule in self.rules_of[head]
            for part in rule[1:3]
        )  # fmt: skip
        return not names_a_type and bool(own & self.lists)

    def only_lists(self, symbol: int) -> bool:
        """Whether no production below it asks for a certain number of terminals."""
        heads = {symbol, *self.below([symbol], () if symbol in self.inner else self.regions)}
        heads -= set() if symbol in self.inner else self.regions
        users = [rule for head in heads for rule in self.rules_of[head] if self.terminal in rule[1:3]]
        lists = {rule.head for rule in users if rule.second == rule.head}
        counts = any(
            rule.second not in (NONE, rule.head) and rule.head in self.inner
            for head in heads
            for rule in self.rules_of[head]
        )
        return not counts and all(
            rule.head in lists and rule.first == self.terminal and rule.second in (NONE, rule.head)
            for rule in users
        )

    def edge_regions(self, symbol: int, last: bool) -> set[int]:
        """The regions, or the terminal, that it may begin or end with, from the top or the left."""
        found, waiting = {symbol}, [symbol]
        while waiting:
            if (head := waiting.pop()) not in self.regions:
                new = {in_page_order(rule)[-last] for rule in self.rules_of[head]} - found
                found |= new
                waiting += new
        return found & {*self.regions, self.terminal}


def in_page_order(rule: Rule) -> list[int]:
    parts = [symbol for symbol in rule[1:3] if symbol != NONE]
    return parts[::-1] if rule.direction in ("below", "right-of") else parts
