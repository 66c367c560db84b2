"""Binarising: the form that a chart needs, with at most two symbols on the right of each rule."""

from __future__ import annotations

from collections.abc import Iterable
from graphlib import TopologicalSorter
from typing import Any, NamedTuple

from docgram.engine.grammar.model import RELATIONS, Grammar, Item, Production, Symbol
from docgram.records import record

NONE = -1


class Rule(NamedTuple):
    """Symbols are numbers here. `first` is read before `second`, and lies to it as `direction` says."""

    head: int
    first: int
    second: int = NONE  # NONE in a unary rule
    direction: str = ""
    probability: float | None = None  # only on the rule that begins a production


@record(frozen=True)
class BinaryGrammar:
    """Binary rules come first; then the unary ones, each after all that make its child."""

    symbols: tuple[Symbol, ...]
    hidden: frozenset[int]  # helpers, which no tree shows
    terminals: tuple[int, ...]
    start: int
    rules: tuple[Rule, ...]

    def name(self, symbol: int) -> str:
        return self.symbols[symbol].name if symbol in self.hidden else str(self.symbols[symbol])

    def rule_name(self, index: int) -> str:
        rule = self.rules[index]
        body = " ".join(self.name(symbol) for symbol in (rule.first, rule.second) if symbol != NONE)
        return f"{self.name(rule.head)} -> {body}" + (f" [{rule.direction}]" if rule.direction else "")

    def as_json(self) -> dict[str, Any]:
        """For a model file, so that parsing does not read the grammar again."""
        return {
            "symbols": [list(symbol) for symbol in self.symbols],
            "hidden": sorted(self.hidden),
            "terminals": list(self.terminals),
            "start": self.start,
            "rules": [list(rule) for rule in self.rules],
        }

    @staticmethod
    def from_json(stored: dict[str, Any]) -> BinaryGrammar:
        symbols = tuple(Symbol(str(name), str(kind)) for name, kind in stored["symbols"])
        rules = tuple(Rule(*rule) for rule in stored["rules"])
        numbers = [stored["start"], *stored["terminals"], *stored["hidden"]]
        numbers += [symbol for rule in rules for symbol in rule[: 2 if rule.second == NONE else 3]]
        if not all(type(number) is int and 0 <= number < len(symbols) for number in numbers):
            raise ValueError("a rule names a symbol that is not there")
        if not all(rule.direction in ("", *RELATIONS) for rule in rules):
            raise ValueError("a rule has an unknown direction")
        return BinaryGrammar(
            symbols, frozenset(stored["hidden"]), tuple(stored["terminals"]), stored["start"], rules
        )


def binarise(grammar: Grammar, chained: bool = False) -> BinaryGrammar:
    """With `chained`, a list leads on to what follows it, so that no rule's first part is a whole list."""
    builder = _Builder(grammar, chained)
    terminals = tuple(builder.number(symbol) for symbol in grammar.terminals)
    for production in grammar.productions:
        builder.add_production(production)
    for name in grammar.typed:
        builder.add_types(name)
    start = builder.number(grammar.start)
    symbols = tuple(symbol for symbol, _ in builder.numbers)
    hidden = frozenset(number for (_, is_hidden), number in builder.numbers.items() if is_hidden)
    return BinaryGrammar(symbols, hidden, terminals, start, in_chart_order(builder.rules))


def in_chart_order(rules: Iterable[Rule]) -> tuple[Rule, ...]:
    rules = list(dict.fromkeys(rules))
    unary = [rule for rule in rules if rule.second == NONE]
    children: dict[int, list[int]] = {}
    for rule in unary:
        children.setdefault(rule.head, []).append(rule.first)
    rank = {symbol: index for index, symbol in enumerate(TopologicalSorter(children).static_order())}
    return (
        *(rule for rule in rules if rule.second != NONE),
        *sorted(unary, key=lambda rule: rank[rule.head]),
    )


class _Builder:
    """Helpers are named after what they match, so productions that need the same one share it."""

    def __init__(self, grammar: Grammar, chained: bool):
        self.grammar, self.chained = grammar, chained
        self.numbers: dict[tuple[Symbol, bool], int] = {}
        self.rules: list[Rule] = []

    def types(self, name: str) -> list[str]:
        named = [s.type for p in self.grammar.productions for s in (p.head, *p.symbols()) if s.name == name]
        return list(dict.fromkeys(filter(None, [*self.grammar.typed[name], *named]))) or ["paragraph"]

    def number(self, symbol: Symbol) -> int:
        # A typed symbol without its type only chooses among the types.
        hidden = not symbol.type and (symbol.name in self.grammar.typed or symbol.name.startswith("_"))
        hidden &= symbol not in self.grammar.terminals
        return self.numbers.setdefault((symbol, hidden), len(self.numbers))

    def helper(self, name: str) -> tuple[int, bool]:
        """Its number, and whether it is new."""
        key = (Symbol(name), True)
        is_new = key not in self.numbers
        return self.numbers.setdefault(key, len(self.numbers)), is_new

    def add_types(self, name: str) -> None:
        own = {production.head for production in self.grammar.productions}
        for kind in self.types(name):
            typed = self.number(Symbol(name, kind))
            self.rules.append(Rule(self.number(Symbol(name)), typed))
            if Symbol(name, kind) not in own:
                self.rules.append(Rule(typed, self.helper(f"<{name}>")[0]))

    def add_production(self, production: Production) -> None:
        head, body, direction = production.head, production.body, production.direction
        shared = head.name in self.grammar.typed and not head.type
        parent = self.helper(f"<{head.name}>")[0] if shared else self.number(head)
        probability = production.probability
        for place, item in enumerate(body):
            rest = body[place + 1 :]
            chains = self.chained and bool(rest) and item.repeat in ("+", "*")
            first = self.item(Item(item.choices) if chains else item, direction)
            if len(rest) <= 1:
                second, is_new = (self.item(rest[0], direction) if rest else NONE), False
            else:
                second, is_new = self.helper(f"<{' '.join(map(str, rest))}{self.mark(direction)}>")
            may_end, following = all(later.repeat in ("?", "*") for later in rest), second
            if chains:
                names = " ".join(map(str, [Item(item.choices, "*"), *rest]))
                following, _ = self.helper(f"<... {names}{self.mark(direction)}>")
                self.rules += [Rule(following, first, following, direction), Rule(following, second)]
                self.rules += [Rule(following, first)] * may_end
            if rest:
                self.rules.append(Rule(parent, first, following, direction, probability))
            if may_end:
                self.rules.append(Rule(parent, first, probability=probability))
            if rest and item.repeat in ("?", "*"):
                self.rules.append(Rule(parent, second, probability=probability))
            if not is_new:
                return
            parent, probability = second, None

    def item(self, item: Item, direction: str) -> int:
        """The symbol for one or more occurrences of `item`."""
        single, name = self.number(item.choices[0]), str(Item(item.choices))
        if len(item.choices) > 1:
            single, is_new = self.helper(name)
            if is_new:
                self.rules += [Rule(single, self.number(symbol)) for symbol in item.choices]
        if item.repeat not in ("+", "*"):
            return single
        several, is_new = self.helper(f"{name}+{self.mark(direction)}")
        if is_new:
            self.rules += [Rule(several, single, several, direction), Rule(several, single)]
        return several

    @staticmethod
    def mark(direction: str) -> str:
        return f"/{direction}" if direction else ""
