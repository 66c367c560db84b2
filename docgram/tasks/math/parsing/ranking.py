"""The K best readings of one formula: other structures from the chart, other names from the symbols."""

import heapq
import math
from collections.abc import Iterator
from itertools import count, islice

from docgram.arrays import median
from docgram.engine.learning.costs import CostModel
from docgram.model.formula.labels import FORMULA, ROLES, ROW, SYMBOL
from docgram.model.formula.phrases import core, parts, rect_of
from docgram.model.tree import Node, Tree
from docgram.tasks.math.parsing.candidates import Candidates
from docgram.tasks.math.parsing.scheme import Scheme
from docgram.tasks.math.parsing.search import Parse, Search

MOST_TRIES_A_TREE = 20  # several trees can have one LaTeX
_DOTS = (".", r"\cdot")


def best_trees(scheme: Scheme, costs: CostModel, candidates: Candidates, k: int) -> list[Tree]:
    """Up to `k` trees whose LaTeX differs, cheapest first. Always at least one."""
    search = Search.of(scheme, candidates)
    trees: dict[str, Tree] = {}
    for tree in islice(_ranked(search.parses(costs), candidates), MOST_TRIES_A_TREE * k) if search else ():
        trees.setdefault(scheme.latex(tree.root), tree)
        if len(trees) == k:
            break
    if not trees:
        root = flat_formula(candidates)
        trees[scheme.latex(root)] = Tree(root)
    for latex, tree in trees.items():
        tree.root.attributes["latex"] = latex
    return list(trees.values())


def flat_formula(candidates: Candidates) -> Node:
    """Where no parse exists: every piece in one row, from left to right, with no confidence."""
    symbols = [
        Node(
            SYMBOL, [*candidates.boxes[pieces[0]]], names[0], 0.0, tuple(candidates.rects[pieces[0]].tolist())
        )
        for at, names in enumerate(candidates.names)
        if len(pieces := candidates.pieces(at)) == 1
    ]
    symbols.sort(key=lambda symbol: symbol.rect or ())
    return Node(FORMULA, [Node(ROW, [*symbols], confidence=0.0)], confidence=0.0)


def _ranked(parses: Iterator[Parse], candidates: Candidates) -> Iterator[Tree]:
    """Each entry of the queue is a parse with some of its symbols renamed, the last of them at `start`."""
    queue: list[tuple[float, int, Parse, dict[Node, tuple[float, str]], int]] = []
    order = count()
    parses = map(_with_settled_dots, parses)
    if first := next(parses, None):
        queue.append((first.cost, next(order), first, {}, 0))
    while queue:
        cost, _, parse, renamed, start = heapq.heappop(queue)
        yield Tree(_renamed(parse.formulas[0], renamed) if renamed else parse.formulas[0], cost)
        if not renamed and (following := next(parses, None)):
            heapq.heappush(queue, (following.cost, next(order), following, {}, 0))
        for at, (symbol, candidate) in enumerate(
            parse.symbols[start:] if candidates.rivals else (), start + 1
        ):
            assert candidates.rivals
            for rival in candidates.rivals(candidate, ROLES.index(symbol.label)):
                heapq.heappush(queue, (cost + rival[0], next(order), parse, renamed | {symbol: rival}, at))


def _with_settled_dots(parse: Parse) -> Parse:
    """A full stop and a centred dot are the same ink: their row's baseline tells them apart."""
    for row in (node for node in parse.formulas[0].nodes() if node.label == ROW) if parse.symbols else ():
        symbols = [symbol for symbol in map(core, parts(row)) if symbol.label == SYMBOL]
        others = [symbol.boxes()[0] for symbol in symbols if symbol.type not in _DOTS]
        for dot in (symbol for symbol in symbols if symbol.type in _DOTS) if others else ():
            _, top, _, bottom = rect_of(dot)
            height = median((box.baseline[1] - (top + bottom) / 2) / box.size for box in others)
            if -0.05 < height < 0.35:
                dot.type = _DOTS[1] if height > 0.15 else _DOTS[0]
    return parse


def _renamed(node: Node, names: dict[Node, tuple[float, str]]) -> Node:
    """A copy. Each new name lowers the confidence of its symbol and of the formula by its further cost."""
    children = [_renamed(child, names) if isinstance(child, Node) else child for child in node.children]
    cost, name = names.get(node, (0.0, node.type))
    if node.label == FORMULA:
        cost = sum(further for further, _ in names.values())
    return Node(node.label, children, name, (node.confidence or 0) * math.exp(-cost), node.rect)
