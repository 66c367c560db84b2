"""Ground truth as brackets: the regions of a page, the groups around and inside them, and their order."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import field, replace
from itertools import groupby

import numpy as np

from docgram.arrays import Bools, Ints
from docgram.engine.grammar.binary import binarise
from docgram.engine.grammar.model import Grammar, Symbol
from docgram.model.floats import in_flow, regions_aside
from docgram.model.page import Box, Page
from docgram.model.tree import Node, Tree
from docgram.records import record
from docgram.tasks.layout.guess import MOST_ODDS, Guess
from docgram.tasks.layout.lines import Lines
from docgram.tasks.layout.scheme import Scheme
from docgram.tasks.layout.symbols import LOOSE, Symbols
from docgram.tasks.layout.tree_copy import with_boxes

DEFAULT_TYPE = "paragraph"


def true_regions(page: Page) -> list[Node]:
    return [region for region in page.trees[0].root.regions() if region.boxes()] if page.trees else []


def flow_of(page: Page) -> Page:
    """Truth without the lines that a parse sets aside."""
    flow, aside = in_flow(page), regions_aside(page)
    if not aside or not page.trees:
        return flow
    return replace(flow, trees=[Tree(with_boxes(page.trees[0].root, {box: [box] for box in flow.boxes}))])


def scheme_for(grammar: Grammar, pages: Sequence[Page]) -> tuple[Grammar, Scheme]:
    """The grammar with the types that these pages have, and its scheme with the groups that they give."""
    declared = Symbols(binarise(grammar))
    # Where types nest, a node's label tells which symbol takes its type.
    outer = {declared.grammar.symbols[at] for at in declared.groups if declared.grammar.symbols[at].type}
    outer_names = {symbol.name for symbol in outer}
    nodes = [node for page in pages if page.trees for node in page.trees[0].root.nodes()[1:] if node.boxes()]
    regions = [region for page in pages for region in true_regions(page)]
    if outer:
        regions = [n for n in nodes if n.type or all(isinstance(child, Box) for child in n.children)]
    by_label: dict[str, set[str]] = {}
    for node in regions:
        by_label.setdefault(node.label if node.label in grammar.typed else "", set()).add(
            node.type or DEFAULT_TYPE
        )
    others = by_label.pop("", set())
    for name, types in grammar.typed.items():
        found = by_label.get(name, set()) | (set() if name in outer_names else others)
        by_label[name] = found or set(types)
    grammar = grammar.with_types((), by_label)
    scheme = Scheme.of(grammar)
    given = {str(Symbol(node.label, node.type)) for node in nodes}
    return grammar, Scheme(scheme.grammar, given & set(map(scheme.grammar.name, scheme.symbols.groups)))


@record(frozen=True, slots=True)
class Brackets:
    """A true tree in a grammar's terms."""

    regions: list[tuple[str, Node]]  # each with its kind
    groups: list[tuple[int, Node]]  # each with its symbol
    unknown: list[Node]  # groups that the grammar has no symbol for

    @staticmethod
    def of(root: Node, scheme: Scheme | None = None) -> Brackets:
        """Without a scheme, the outermost typed nodes are the regions, and there are no groups."""
        if scheme is None:
            return Brackets([(region.type, region) for region in root.regions() if region.boxes()], [], [])
        symbols = scheme.symbols
        known = {scheme.grammar.symbols[at]: at for at in symbols.visible}
        found, stack = Brackets([], [], []), [(root, False)]
        while stack:
            node, is_inside = stack.pop()
            symbol = known.get(Symbol(node.label, node.type))
            if not node.children:
                continue
            if symbol in symbols.groups and node is not root:
                found.groups.append((symbol, node))
            is_flat = all(isinstance(child, Box) for child in node.children)
            is_outer = symbol is not None and symbol not in symbols.inner
            if not is_inside and (symbol in symbols.regions or (not is_outer and (node.type or is_flat))):
                kind = symbols.kind(symbol) if symbol in symbols.regions else node.type
                found.regions.append((kind or (LOOSE if node.label == LOOSE else ""), node))
                is_inside = True
            elif symbol is None and node is not root and not is_inside:
                found.unknown.append(node)
            children: list[Node] = []
            for is_box, own in groupby(node.children, lambda child: isinstance(child, Box)):
                if not is_box:
                    children += [child for child in own if isinstance(child, Node)]
                elif not is_inside:
                    children.append(Node(LOOSE, list(own), ordered=node.ordered))
            stack += [(child, is_inside) for child in reversed(children)]
        return replace(found, regions=[(kind, node) for kind, node in found.regions if node.boxes()])


@record(frozen=True, slots=True)
class Truth:
    """An entry for each line."""

    region: Ints
    type: Ints  # an index of the scheme's types
    rank: Ints  # in reading order
    ordered: Bools
    groups: list[tuple[int, Bools]] = field(default_factory=list)  # a symbol and its lines
    closed: Collection[int] = ()  # the group symbols of which the page has no others
    boundaries: Bools = field(default_factory=lambda: np.zeros((2, 0, 0), bool))  # as in `Guess`, if known

    @staticmethod
    def of(page: Page, lines: Lines, scheme: Scheme) -> Truth:
        brackets = Brackets.of(page.trees[0].root, scheme)
        flat = Truth.flat(brackets, lines, scheme.types)
        index = {box.id: at for at, box in enumerate(lines.geometry.boxes)}
        groups = []
        for symbol, node in brackets.groups:
            groups.append((symbol, members := np.zeros(len(index), bool)))
            members[[index[box.id] for box in node.boxes()]] = True
        groups = [(symbol, members) for symbol, members in groups if members.any()]
        # A page that gives any group gives them all; so does one that gives any section.
        levels = {scheme.symbols.is_section(symbol) for symbol, _ in groups}
        closed = [
            at
            for at in scheme.symbols.groups
            if scheme.grammar.name(at) in scheme.given and scheme.symbols.is_section(at) in levels
        ]
        truth = replace(flat, groups=groups, closed=closed)
        is_known = False in levels or all(column < len(scheme.types) for column in scheme.marked)
        return replace(truth, boundaries=truth._boundaries(lines, scheme)) if is_known else truth

    @staticmethod
    def flat(brackets: Brackets, lines: Lines, types: Sequence[str]) -> Truth:
        usual = types.index(DEFAULT_TYPE) if DEFAULT_TYPE in types else 0
        facts: dict[str, tuple[int, int, int, bool]] = {}
        for index, (kind, region) in enumerate(brackets.regions):
            for box in region.boxes():
                facts[box.id] = (
                    index,
                    types.index(kind) if kind in types else usual,
                    len(facts),
                    region.ordered,
                )
        regions, kinds, ranks, ordered = np.array([facts[box.id] for box in lines.geometry.boxes]).T
        return Truth(regions, kinds, ranks, ordered > 0)

    def _boundaries(self, lines: Lines, scheme: Scheme) -> Bools:
        found = np.zeros((2, len(self.type), len(scheme.marked)), bool)
        for at, column in enumerate(scheme.marked):
            sets = [own for symbol, own in self.groups if scheme.column_of.get(symbol) == column]
            sets += [self.region == region for region in np.unique(self.region[self.type == column])]
            if sets:
                held = np.array(sets)
                top, bottom = held.argmax(axis=1), held.shape[1] - 1 - held[:, ::-1].argmax(axis=1)
                first, last = lines.corners(top, bottom, lambda *pair, held=held: held[pair])
                found[0, first, at] = found[1, last, at] = True
        return found

    def joined(self, lines: Lines) -> Bools:
        same: Bools = self.region[lines.links[0]] == self.region[lines.links[1]]
        return same

    def as_guess(self, lines: Lines, scheme: Scheme) -> Guess:
        """What a first pass without faults would say."""
        odds, boundaries = (
            np.where(known, MOST_ODDS, -MOST_ODDS).astype(np.float32)
            for known in (self.joined(lines), self.boundaries)
        )
        if not boundaries.size:
            boundaries = np.zeros((2, len(self.type), len(scheme.marked)), np.float32)
        return Guess(np.eye(len(scheme.types), dtype=np.float32)[self.type], odds, boundaries)
