"""Join the tree that a formula's source gives with the ink that TeX made for each symbol."""

from collections.abc import Mapping

from docgram.model.formula.labels import FORMULA, role_of
from docgram.model.page import Box, Rect, hull
from docgram.model.tree import Node
from docgram.truth.formulas.instrument import Term, UnsupportedFormula

_DOTS = {r"\ldots": ".", r"\cdots": r"\cdot"}


def true_tree(row: Term, ink: Mapping[int, list[Box]]) -> Node:
    """`ink` has the boxes of each mark. Every one of them ends up in the tree."""
    root = Node(FORMULA, [*_nodes(row, ink)])
    if len(root.boxes()) != sum(map(len, ink.values())):
        raise UnsupportedFormula("it prints ink that belongs to no symbol")
    return root


def _nodes(term: Term, ink: Mapping[int, list[Box]]) -> list[Node]:
    if term.label == "Symbol":
        boxes = ink.get(term.mark)
        if not boxes:
            raise UnsupportedFormula(f"{term.symbol} prints nothing, or takes arguments")
        if term.symbol in _DOTS and len(boxes) == 3:  # the same ink as three dots typed one by one
            return [Node("Symbol", [box], _DOTS[term.symbol]) for box in boxes]
        return [Node(role_of(term.symbol), [*boxes], term.symbol)]
    children = [node for child in term.children for node in _nodes(child, ink)]
    if term.label == "Scripts":
        return _scripts(*children)
    if term.label == "Prescripts":
        first, *others = _items(children[0])
        side, scripts = _script_side(*children[1:])
        return [Node(f"Pre{side}", [scripts, first]), *others]
    return [Node(term.label, [*children])]


def _items(row: Node) -> list[Node]:
    return [child for child in row.children if isinstance(child, Node)]


def _script_side(lower: Node, upper: Node) -> tuple[str, Node]:
    if lower.children and upper.children:
        return "SubSup", Node("Scripts", [upper, lower])
    return ("Sub", lower) if lower.children else ("Sup", upper)


def _scripts(base: Node, lower: Node, upper: Node) -> list[Node]:
    if not base.children:
        raise UnsupportedFormula("scripts without a base")
    script = _rect(lower if lower.children else upper)
    left, top, right, bottom = _rect(base)
    is_centred = abs((script[0] + script[2]) - (left + right)) / 2 < 0.35 * (right - left)
    if is_centred and (script[1] > bottom or script[3] < top):  # limits
        if lower.children:
            base = Node("Row", [Node("Under", [base, lower])])
        return [Node("Over", [upper, base])] if upper.children else _items(base)
    *others, last = _items(base)
    side, scripts = _script_side(lower, upper)
    return [*others, Node(side, [last, scripts])]


def _rect(node: Node) -> Rect:
    return hull(box.rect for box in node.boxes())
