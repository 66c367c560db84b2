"""Faults of meaning in a grammar: undefined, unreachable, endless and cyclic symbols."""

from collections import defaultdict
from graphlib import CycleError, TopologicalSorter

from docgram.engine.grammar.model import Grammar, Item, Symbol

Fault = tuple[Symbol, str]
Bodies = dict[Symbol, list[tuple[Item, ...]]]


def first_fault(grammar: Grammar) -> Fault | None:
    """The symbol at fault and the cause, or None for a sound grammar."""
    bodies: Bodies = defaultdict(list)
    for production in grammar.productions:
        bodies[production.head].append(production.body)
    used = [
        grammar.start,
        *(s for p in grammar.productions for s in p.symbols()),
        *map(Symbol, grammar.typed),
    ]
    for symbol in used:
        if symbol.type and symbol.name in grammar.typed and symbol not in bodies:
            bodies[symbol] = bodies.get(Symbol(symbol.name), [])
    bodies = dict(bodies)
    terminals = set(grammar.terminals)
    for symbol in used:
        if symbol not in bodies and symbol not in terminals:
            from difflib import get_close_matches

            close = get_close_matches(str(symbol), [str(known) for known in (*bodies, *terminals)], 1)
            advice = f"did you mean {close[0]}?" if close else "give it a production or list it in %terminals"
            return symbol, f"{symbol} is undefined; {advice}"
    for symbol in grammar.terminals:
        if symbol in bodies:
            return symbol, f"{symbol} is a terminal, so it cannot have a production"
    return _unreachable(grammar, bodies) or _cyclic(bodies) or _endless(bodies, terminals)


def _unreachable(grammar: Grammar, bodies: Bodies) -> Fault | None:
    reached, waiting = set(), [grammar.start]
    while waiting:
        if (symbol := waiting.pop()) not in reached:
            reached.add(symbol)
            waiting += [s for body in bodies.get(symbol, ()) for item in body for s in item.choices]
            if symbol.name in grammar.typed:
                waiting += [other for other in bodies if other.name == symbol.name]
    for symbol in bodies:
        if symbol not in reached:
            return symbol, f"{symbol} is unreachable from {grammar.start}; use it or remove it"
    return None


def _cyclic(bodies: Bodies) -> Fault | None:
    """A symbol that can become itself over the same boxes has endlessly many trees."""
    alone: dict[Symbol, list[Symbol]] = defaultdict(list)
    for head, alternatives in bodies.items():
        for body in alternatives:
            required = [item for item in body if item.repeat in ("", "+")]
            if len(required) <= 1:
                alone[head] += [symbol for item in required or body for symbol in item.choices]
    try:
        TopologicalSorter(alone).prepare()
    except CycleError as error:
        cycle: list[Symbol] = error.args[1][::-1]
        return cycle[0], f"{' -> '.join(map(str, cycle))} is cyclic; one step must add a second part"
    return None


def _endless(bodies: Bodies, terminals: set[Symbol]) -> Fault | None:
    ends = set(terminals)

    def can_end(body: tuple[Item, ...]) -> bool:
        ending = [not ends.isdisjoint(item.choices) for item in body]
        return any(ending) and all(
            e or item.repeat in ("?", "*") for e, item in zip(ending, body, strict=True)
        )

    while grown := {head for head in bodies if head not in ends and any(map(can_end, bodies[head]))}:
        ends |= grown
    for symbol in bodies:
        if symbol not in ends:
            return symbol, f"{symbol} is cyclic: it never ends in terminals; give it an alternative that does"
    return None
