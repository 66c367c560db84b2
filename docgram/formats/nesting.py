"""A grammar's own nodes in PAGE, ALTO and hOCR: as regions with groups around them, and back.

Each such element bears marks, in its format's way. A group without a label is another tool's, and no node.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import groupby

from docgram.formats.markup import Element
from docgram.model.formula.labels import FORMULA
from docgram.model.page import Box, Page, Rect, hull
from docgram.model.tables import (
    CELL,
    TABLE,
    TABLE_TYPE,
    PlacedCell,
    cells_of,
    header_rows_of,
    is_table,
    table_node,
)
from docgram.model.tree import Node

DEFAULT_TYPE = "paragraph"
# PLACE is that of a table's cell: its row, its column, both spans, and 1 in the header.
LABEL, TERMINALS, PLACE = MARKS = ("label", "terminals", "cell")
WORD = "Word"
LOOSE = "_Lines"  # the label of a region for the boxes that stand beside nodes in their parent
# What the shipped grammars and the readers make. Where a tree has nothing else, its regions say all.
PLAIN_LABELS = {"Par", "Zone", "Sec", "Col", "SecList", "ColList", "ParList", "LineList"}


@dataclass(slots=True, eq=False)
class Region(Node):
    """A node as these formats hold it: with boxes, and no other nodes."""

    groups: tuple[Node, ...] = ()  # the nodes around it, outermost first, each with its `rect`
    marks: dict[str, str] = field(default_factory=dict)


def is_nested(page: Page, root: Node) -> bool:
    """Whether the tree says more than its outermost regions do. Formulas and classes are no layout."""
    nodes = root.nodes()
    in_tables = {node for table in nodes if is_table(table) for node in table.nodes()}
    nodes = [node for node in nodes[1:] if node not in in_tables]
    if root.label == FORMULA or ("class" in page.attributes and not any(node.type for node in nodes)):
        return False
    return any(
        node.label not in PLAIN_LABELS
        or (node.type and any(isinstance(c, Node) and any(n.type for n in c.nodes()) for c in node.children))
        for node in nodes
    )


def is_group(node: Node) -> bool:
    return any(isinstance(child, Node) for child in node.children)


def exported_regions(page: Page) -> list[Region]:
    """In reading order. Only a region with a label may lack a type."""
    root = page.trees[0].root if page.trees else Node("Page", list(page.boxes))
    if not is_nested(page, root):
        return [
            region
            for node in root.regions()
            for region in (
                _cells(node, (), node.ordered)
                if is_table(node)
                else [_region(node, node.type or DEFAULT_TYPE, node.ordered, (), {})]
            )
        ]
    rects, regions = root.extents(), []
    stack: list[tuple[Node, tuple[Node, ...], bool]] = [(root, (), True)]
    while stack:
        node, groups, ordered = stack.pop()
        ordered &= node.ordered
        if is_table(node):
            regions += _cells(node, groups, ordered)
            continue
        if not is_group(node):
            regions.append(_region(node, node.type, ordered, groups, {LABEL: node.label}))
            continue
        if node is not root:
            groups += (Node(node.label, type=node.type, rect=rects[node]),)
        parts: list[Node] = []
        for is_loose, same in groupby(node.children, lambda child: isinstance(child, Box)):
            run = list(same)
            parts += [Node(LOOSE, run)] if is_loose else [c for c in run if isinstance(c, Node)]
        stack += [(part, groups, ordered) for part in reversed(parts)]
    return regions


def _cells(table: Node, groups: tuple[Node, ...], ordered: bool) -> list[Region]:
    groups += (Node(TABLE, type=TABLE_TYPE, rect=hull(box.rect for box in table.boxes())),)
    header, regions = header_rows_of(table), []
    for cell in (cell for cell in cells_of(table) if cell.boxes):
        place = f"{cell.row} {cell.column} {cell.row_span} {cell.column_span} {cell.row < header:d}"
        regions.append(_region(Node(CELL, [*cell.boxes]), "", ordered, groups, {LABEL: CELL, PLACE: place}))
    return regions


def place_of(marks: Mapping[str, str]) -> list[int]:
    """The numbers of PLACE; none if it is not there, or is garbled."""
    text = marks.get(PLACE, "")
    return [int(part) for part in text.split()] if re.fullmatch(r"(\d{1,8} ){4}[01]", text) else []


def _make_table(group: Node, places: Mapping[Node | Box, list[int]]) -> None:
    cells, header = [], 0
    for child in group.children:
        if not (isinstance(child, Node) and child in places):
            return
        row, column, down, across, is_header = places[child]
        cells.append(PlacedCell(row, column, down, across, child.boxes()))
        header = max(header, (row + 1) * is_header)
    table = table_node(cells, header)
    group.children, group.attributes = table.children, table.attributes


def _region(node: Node, kind: str, ordered: bool, groups: tuple[Node, ...], marks: dict[str, str]) -> Region:
    boxes = node.boxes()
    if boxes and TERMINALS in boxes[0].attributes:
        marks[TERMINALS] = WORD
    return Region(node.label, [*boxes], kind, None, node.rect, node.outline, ordered, {}, groups, marks)


def enclose(placed: Iterable[tuple[Element, Region]], make: Callable[[Element, Node, Rect], Element]) -> None:
    """Move the regions' elements into their groups. `make` adds a group's element to a parent."""
    made: dict[Node, Element] = {}
    for element, region in placed:
        holder = None
        for group in region.groups:
            if group not in made:
                parent = element.getparent() if holder is None else holder
                assert parent is not None and group.rect
                made[group] = make(parent, group, group.rect)
                if holder is None:
                    element.addprevious(made[group])
            holder = made[group]
        if holder is not None:
            holder.append(element)


def read_tree(
    page: Page,
    regions: Iterable[tuple[Element, Node]],
    marks_of: Callable[[Element], Mapping[str, str]],
    type_of: Callable[[Element], str],
) -> Node:
    """The root over regions that come in reading order. Lines that only carry words give way to those."""
    root, regions = Node("Page"), list(regions)
    marks = {e: marks_of(e) for e in {e for own, _ in regions for e in (own, *own.iterancestors())}}
    above = [[e for e in element.iterancestors() if marks[e].get(LABEL)][::-1] for element, _ in regions]
    groups = {e: Node(marks[e][LABEL], type=type_of(e), ordered=False) for path in above for e in path}
    has_words = False
    for (element, region), path in zip(regions, above, strict=True):
        label = marks[element].get(LABEL)
        if element in groups:
            if not region.children:
                continue
            path, label = [*path, element], LOOSE
        if marks[element].get(TERMINALS) == WORD:
            region.children, has_words = [word for line in region.boxes() for word in _words(line)], True
        parent = root
        for group in map(groups.__getitem__, path):
            if not group.children:
                parent.children.append(group)
            group.ordered |= region.ordered
            parent = group
        if label == LOOSE and region.children:
            parent.children += region.children
            continue
        if label:
            region.label, region.type = label, type_of(element)
        parent.children.append(region)
    places: dict[Node | Box, list[int]] = {
        region: own for e, region in regions if (own := place_of(marks[e]))
    }
    for group in groups.values():
        if (group.label, group.type) == (TABLE, TABLE_TYPE):
            _make_table(group, places)
    if has_words:
        page.boxes, page.origin = root.boxes(), None
    return root


def _words(line: Box) -> list[Box]:
    line.label = WORD  # without parts it stands for itself
    return list(line.parts) or [line]
