"""Partial parses: where a page does not fit the grammar, some regions stay outside its productions."""

import math
from collections.abc import Sequence

from docgram.arrays import Array
from docgram.engine.grammar.binary import NONE, BinaryGrammar, Rule, in_chart_order
from docgram.engine.grammar.model import Symbol
from docgram.engine.parsing.chart import Parser
from docgram.records import record
from docgram.tasks.layout.symbols import Symbols

# Chances, whose costs lie just under what the first pass charges for overruling it.
FIRST_STRAY, NEXT_STRAY, BARE_TERMINAL, IN_PIECES = (math.exp(-cost) for cost in (5, 0.5, 6, 12))


@record(frozen=True, slots=True)
class PartialParser:
    parser: Parser
    stray: int  # the helper over a region that no production takes
    piece: int  # the helper over a part of a page that is no whole

    @staticmethod
    def around(strict: Parser, symbols: Symbols) -> "PartialParser":
        """With the same columns as `strict`, so that the same costs serve both."""
        grammar = strict.grammar
        names = [
            *grammar.symbols,
            grammar.symbols[grammar.start],
            *map(Symbol, ("<stray>", "<piece>", "<pieces>")),
        ]
        top, stray, piece, pieces = range(len(grammar.symbols), len(names))
        sources = {rule: at for at, rule in enumerate(grammar.rules)}
        sources |= {r._replace(head=top): at for r, at in sources.items() if r.head == grammar.start}
        added = [
            *(Rule(stray, region) for region in sorted(symbols.regions)),
            Rule(stray, symbols.terminal, probability=BARE_TERMINAL),
            *(Rule(piece, group) for group in symbols.groups if group not in symbols.inner),
            Rule(piece, stray, probability=NEXT_STRAY),
            Rule(pieces, piece, pieces),
            Rule(pieces, piece),
            Rule(top, pieces, probability=IN_PIECES),
        ]
        for head in _open_lists(symbols):
            rest = len(names)
            names.append(Symbol(f"<stray in {grammar.name(head)}>"))
            added += [Rule(head, stray, rest, "", FIRST_STRAY), Rule(rest, stray, rest, "", NEXT_STRAY)]
            added.append(Rule(rest, head))
            if any(Rule(head, r.first) in sources for r in symbols.rules_of[head] if r.second == head):
                added += [Rule(head, stray, NONE, "", FIRST_STRAY), Rule(rest, stray, NONE, "", NEXT_STRAY)]
        rules = in_chart_order([*sources, *added])
        hidden = grammar.hidden | set(range(stray, len(names)))
        columns = (
            {at: own[sources[rule]] for at, rule in enumerate(rules) if sources.get(rule) in own}
            for own in strict.columns
        )
        splits, regions = columns
        wider = BinaryGrammar(tuple(names), hidden, grammar.terminals, top, rules)
        return PartialParser(Parser(wider, splits, regions, widths=(0, strict.widths[1])), stray, piece)

    def misfits(self, steps: Array) -> list[tuple[Symbol, int]]:
        """The symbol and the region of each stray in a derivation; of its pieces, if it has no stray."""
        grammar = self.parser.grammar
        used = [(grammar.rules[rule], region) for rule, region, _ in steps.tolist() if rule >= 0]
        strays, pieces = (
            [(grammar.symbols[rule.first], region) for rule, region in used if rule.head == head]
            for head in (self.stray, self.piece)
        )
        return strays or pieces


def _open_lists(symbols: Symbols) -> list[int]:
    """A stray goes among the page's own parts or among groups, and so leaves each group well formed."""
    start, groups = symbols.grammar.start, set(symbols.groups)
    outermost = symbols.below([start], symbols.visible)
    return [
        head
        for head in sorted(symbols.lists - symbols.inner)
        if head in outermost or any(symbols.choices(rule.first) & groups for rule in symbols.rules_of[head])
    ]


def broken_production(productions: Sequence[str], symbol: Symbol) -> str:
    """Of the lines of a grammar file, the production that should have taken `symbol`."""
    bodies = {
        line: line.partition("->")[2].translate(_SEPARATORS).split() for line in productions if "->" in line
    }
    for name in str(symbol), str(Symbol(symbol.name)):
        if found := [line for line, body in bodies.items() if name in body]:
            return found[-1]
    return next(iter(bodies), "")


_SEPARATORS = str.maketrans("()|?*+", " " * 6)
