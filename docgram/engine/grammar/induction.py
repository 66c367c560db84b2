"""A tree-bank grammar: the productions that some trees show, with their directions and frequencies."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Mapping
from itertools import pairwise

from docgram.engine.grammar.model import Grammar, Item, Production, Symbol
from docgram.errors import DocgramError
from docgram.model.page import Box, Rect
from docgram.model.tree import Node

CLEAR_MAJORITY = 0.8
ENOUGH = 10  # sightings, to believe that a place takes only the one label seen there


def induce(
    roots: Iterable[Node], terminal: str, lists: Container[str] = (), classes: Mapping[str, str] = {}
) -> Grammar:
    """Every box counts as `terminal`. Two ways to generalise beyond the trees seen:

    A node whose label is in `lists` takes any number of children; two or more, if it never had just one node.
    A label in `classes` may stand wherever another of its class does; the class is a symbol.
    Only a place that always had the same uncommon label keeps it.
    """
    counts: Counter[tuple[str, tuple[str, ...]]] = Counter()
    directions: defaultdict[tuple[str, tuple[str, ...]], Counter[str]] = defaultdict(Counter)
    fewest: dict[tuple[str, tuple[str, ...]], int] = {}
    fillers: defaultdict[tuple[tuple[str, tuple[str, ...]], int], set[str]] = defaultdict(set)
    start = ""
    for root in roots:
        start, rects = root.label, root.extents()
        for node in root.nodes():
            body = [terminal if isinstance(c, Box) else classes.get(c.label, c.label) for c in node.children]
            if not body:
                raise DocgramError(f"a {node.label} node has no children; remove it")
            key = node.label, tuple(sorted(set(body)) if node.label in lists else body)
            counts[key] += 1
            fewest[key] = min(fewest.get(key, len(body)), len(body))
            directions[key].update(_direction(rects[a], rects[b]) for a, b in pairwise(node.children))
            for place, child in enumerate(node.children if node.label not in lists else ()):
                fillers[key, place].add(child.label if child.label in classes else body[place])
            if node.label in classes:
                counts[classes[node.label], (node.label,)] += 1
    if not counts:
        raise DocgramError("there are no trees to induce a grammar from")
    totals: Counter[str] = Counter()
    for (head, _), count in counts.items():
        totals[head] += count
    productions = []
    commonest = max(classes, key=totals.__getitem__, default="")
    for key in sorted(counts, key=lambda key: (key[0] != start, -totals[key[0]], key[0], -counts[key], key)):
        head, symbols = key[0], tuple(map(Symbol, key[1]))
        if head in lists:
            is_plural = fewest[key] > 1 and key[1] != (terminal,)
            items = (*[Item(symbols)] * is_plural, Item(symbols, "+"))
        else:
            labels = [
                fillers[key, place] if counts[key] >= ENOUGH else set() for place in range(len(symbols))
            ]
            items = tuple(
                Item((Symbol(*own) if len(own) == 1 and own != {commonest} else symbol,))
                for own, symbol in zip(labels, symbols, strict=True)
            )
        seen = directions[key]
        direction = next((name for name in seen if seen[name] >= CLEAR_MAJORITY * seen.total()), "")
        share = float(f"{counts[key] / totals[head]:.3g}") if counts[key] < totals[head] else None
        productions.append(Production(Symbol(head), items, "" if key[1] == (terminal,) else direction, share))
    return Grammar(tuple(productions), Symbol(start), (Symbol(terminal),))


def _direction(one: Rect, two: Rect) -> str:
    """Empty where one holds the other's centre."""
    across, down = two[0] - one[2], two[1] - one[3]
    if one[0] < (two[0] + two[2]) / 2 < one[2] and one[1] < (two[1] + two[3]) / 2 < one[3]:
        return ""
    is_beside = two[0] > (one[0] + one[2]) / 2 and (across > -0.3 * (one[2] - one[0]) or down < 0)
    return "above" if down > 0 and not is_beside else "left-of"
