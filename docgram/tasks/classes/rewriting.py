"""Apply one rule to one tree: find where its pattern fits, and build its result there."""

from dataclasses import dataclass, replace
from itertools import pairwise
from random import Random

from docgram.model.page import Rect, hull
from docgram.tasks.classes.mxy import CUTS, Mxy, extent
from docgram.tasks.classes.rules import Rule, Term

Bindings = dict[int | None, tuple[Mxy, ...]]

_RULE_SHARE = 0.005


def apply_rule(rule: Rule, tree: Mxy, random: Random) -> Mxy | None:
    """The tree with the rule applied at one place, drawn at random; None if it fits nowhere."""
    places = _places(tree, ())
    random.shuffle(places)
    for path, node in places:
        bindings = _Matcher(tree, random).match(rule.pattern, node, len(path))
        if bindings is not None:
            builder = _Builder(bindings, node, tree, random)
            parts = builder.build(rule.result)
            if builder.possible and parts:
                return _in_format(_replace_at(tree, path, parts), rule.result.geometry)
    return None


def _in_format(tree: Mxy, geometry: dict[str, tuple[float, ...]]) -> Mxy:
    if not geometry.keys() & {"print", "type"}:
        return tree
    left, top, right, bottom = geometry.get("print", tree.box)
    (line_height,) = geometry.get("type", (tree.line_height,))
    return tree.reset_in(
        (left, top, right, bottom), line_height / tree.line_height if tree.line_height else 1
    )


def _places(node: Mxy, path: tuple[int, ...]) -> list[tuple[tuple[int, ...], Mxy]]:
    return [(path, node), *(p for i, child in enumerate(node.children) for p in _places(child, (*path, i)))]


class _Matcher:
    def __init__(self, root: Mxy, random: Random) -> None:
        self.root, self.random = root, random
        self.known: dict[tuple[int | None, int, int], Bindings | None] = {}

    def match(self, term: Term, node: Mxy, level: int) -> Bindings | None:
        fits = term.label in ("x", node.label) or (term.label == "" and node.label in CUTS)
        if fits == term.negated:
            return None
        for predicate, value, negated in term.predicates:
            measure = (
                level
                if predicate[0] == "L"
                else node.lines
                if predicate[0] == "H"
                else node.width_in(self.root)
            )
            if (measure <= value if predicate.endswith("dw") else measure > value) == negated:
                return None
        key = (term.slot, id(node), level)
        if key not in self.known:
            inner = {} if term.children is None else self.sequence(term.children, node.children, level + 1)
            self.known[key] = None if inner is None else {**inner, term.slot: (node,)}
        return self.known[key]

    def sequence(self, terms: list[Term], nodes: tuple[Mxy, ...], level: int) -> Bindings | None:
        failed: set[tuple[int, int]] = set()  # keeps runs of wildcards polynomial

        def rest(index: int, start: int) -> Bindings | None:
            if index == len(terms):
                return {} if start == len(nodes) else None
            if (index, start) in failed:
                return None
            term = terms[index]
            matches = []
            for node in nodes[start : None if term.repeat else start + 1]:
                if (found := self.match(term, node, level)) is None:
                    break
                matches.append(found)
            counts = list(range(term.repeat != "*", len(matches) + 1))
            self.random.shuffle(counts)
            for count in counts:
                if (after := rest(index + 1, start + count)) is not None:
                    inner = matches[0] if count else {}
                    return {**inner, **after, term.slot: nodes[start : start + count]}
            failed.add((index, start))
            return None

        return rest(0, 0)


@dataclass(frozen=True)
class _Part:
    """A child in the making. A new one has yet to be given room."""

    node: Mxy
    is_new: bool = False
    share: float | None = None
    has_span: bool = False


class _Builder:
    def __init__(self, bindings: Bindings, matched: Mxy, root: Mxy, random: Random) -> None:
        self.bindings, self.matched, self.root, self.random = bindings, matched, root, random
        self.possible = True

    def build(self, term: Term) -> list[_Part]:
        """The term's node with the brothers that its functions add."""
        if term.slot is not None and (term.repeat or not self.bindings.get(term.slot)):
            return [_Part(node) for node in self.bindings.get(term.slot, ())]
        is_new = term.slot is None
        node = self.new_node(term) if is_new else self.bindings[term.slot][0]
        children = (
            [_Part(c) for c in node.children] if term.children is None else self.build_all(term.children)
        )
        left: list[_Part] = []
        right: list[_Part] = []
        for function, arguments in term.functions:
            trees = self.build_all(arguments)
            if function == "b+":
                right += trees
            elif function == "b-":
                left += trees
            elif function == "/" and trees:
                node = _assemble(replace(node, label="hs"), trees).moved_to(node.box)
                children = [_Part(child) for child in node.children]
            elif function == "rcb":
                children = self.reordered(children)
            else:
                at = self.random.randint(0, len(children)) if function == "rnd" else len(children)
                children[at:at] = trees
        if node.label not in CUTS:
            self.possible &= not children  # an `x` that matched a leaf
        elif not children:
            return left + right
        else:
            if is_new and (kept := [part.node.box for part in children if not part.is_new]):
                node, is_new = replace(node, box=hull(kept)), False
            node = _assemble(node, children)
        share = term.share
        if "lines" in term.geometry:
            height = term.geometry["lines"][0] * (node.line_height or self.root.line_height)
            share = min(height / max(extent(self.matched.box, 1), 1e-9), 0.9)
        return [*left, _Part(node, is_new, share, "span" in term.geometry), *right]

    def build_all(self, terms: list[Term]) -> list[_Part]:
        return [part for term in terms for part in self.build(term)]

    def new_node(self, term: Term) -> Mxy:
        left, top, right, bottom = self.matched.box
        if "span" in term.geometry:
            left, right = (left + share * (right - left) for share in term.geometry["span"])
        line_height = self.matched.line_height * term.geometry.get("size", (1,))[0]
        return Mxy(term.label, (), (left, top, right, bottom), line_height * (term.label in (*CUTS, "T")))

    def reordered(self, parts: list[_Part]) -> list[_Part]:
        order = list(range(len(parts)))
        while len(parts) > 1 and order == sorted(order):
            self.random.shuffle(order)
        return [parts[i] for i in order]


def _replace_at(tree: Mxy, path: tuple[int, ...], parts: list[_Part]) -> Mxy:
    if not path:
        return _assemble(replace(tree, label="hs"), parts)
    children = [_Part(child) for child in tree.children]
    old = tree.children[path[0]]
    if len(path) > 1:
        parts = [_Part(_replace_at(old, path[1:], parts))]
    else:
        parts = [_Part(node) for node in _lay_out(parts, old.box, tree.axis)]
    children[path[0] : path[0] + 1] = parts
    return _assemble(tree, children)


def _assemble(parent: Mxy, parts: list[_Part]) -> Mxy:
    """As in a real page's tree, no cut has one child, and no cut along space lies right in its like."""
    nodes = _lay_out(parts, parent.box, parent.axis)
    if len(nodes) == 1:
        return nodes[0]
    merges = parent.label if parent.label in ("hs", "vs") else None
    flat = tuple(n for node in nodes for n in (node.children if node.label == merges else (node,)))
    return replace(parent, children=flat)


def _lay_out(parts: list[_Part], box: Rect, axis: int) -> list[Mxy]:
    """Old nodes that are still in order stay where they are. Otherwise all share the room."""
    starts = [part.node.box[axis] for part in parts]
    if not any(part.is_new for part in parts) and starts == sorted(starts):
        return [part.node for part in parts]
    room = extent(box, axis)
    old = [extent(part.node.box, axis) for part in parts if not part.is_new]
    usual = sum(old) / len(old) if old else room

    def share(part: _Part) -> float | None:
        return part.share or (_RULE_SHARE if part.is_new and part.node.label in ("hL", "vL") else None)

    fixed = [share(part) or 0.0 for part in parts]
    wishes = [0.0 if share(part) else usual if part.is_new else extent(part.node.box, axis) for part in parts]
    gaps = [0.0] * len(parts)
    if any(part.has_span for part in parts):  # a rule that gives measures keeps the white space too
        olds = [at for at, part in enumerate(parts) if not part.is_new]
        for before, at in pairwise(olds):
            gaps[at] = max(starts[at] - parts[before].node.box[axis + 2], 0)
    left_over = max(1 - sum(fixed), 0.05) / (sum(wishes) + sum(gaps) or 1)
    shares = [own + wish * left_over for own, wish in zip(fixed, wishes, strict=True)]
    scale = room / (sum(shares) + sum(gaps) * left_over or 1)
    nodes, position = [], box[axis]
    for part, own, gap in zip(parts, shares, gaps, strict=True):
        place = list(box if part.is_new and not part.has_span else part.node.box)
        position += gap * left_over * scale
        place[axis], place[axis + 2] = position, position + own * scale
        position = place[axis + 2]
        nodes.append(part.node.moved_to((place[0], place[1], place[2], place[3])))
    return nodes
