"""Parse trees over boxes. Nothing here recurses: a grammar with explicit lists makes deep trees."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from operator import attrgetter
from typing import Any

from docgram.model.page import Box, Page, Points, Rect
from docgram_ext.model.tree_walks import boxes_below, extents_from, nodes_from, regions_below

RECORD = "Record"  # the label of a node whose regions belong together, such as an entry of a register


@dataclass(slots=True, eq=False)
class Node:
    """A constituent. Its children stand in reading order."""

    label: str
    children: list[Node | Box] = field(default_factory=list)
    type: str = ""  # makes the node a region: heading, footnote, ...
    confidence: float | None = None
    rect: Rect | None = None  # where it is not simply the hull of the children
    outline: Points = ()
    ordered: bool = True  # False for a true region that stands outside the reading order
    attributes: dict[str, str] = field(default_factory=dict)

    def __reduce__(self) -> tuple[Any, ...]:
        """Several times as quick to pickle as the default."""
        return Node, _NODE_FIELDS(self)

    def walk(self) -> Iterator[Node | Box]:
        """This node and all below it, parents first, in reading order."""
        stack: list[Node | Box] = [self]
        while stack:
            item = stack.pop()
            yield item
            if isinstance(item, Node):
                stack.extend(reversed(item.children))

    def nodes(self) -> list[Node]:
        return nodes_from(self, Node)

    def boxes(self) -> list[Box]:
        return boxes_below(self, Box)

    def regions(self) -> list[Node]:
        """The outermost nodes with a type, in reading order. Boxes under none get an untyped region."""
        return regions_below(self, Box, Node)

    def extents(self) -> dict[Node | Box, Rect]:
        """The rectangle of this node and of everything below it."""
        return extents_from(self, Node)


_NODE_FIELDS = attrgetter(*(own.name for own in fields(Node)))


@dataclass(slots=True, eq=False)
class Tree:
    """One reading of a page. It holds each of the page's boxes exactly once."""

    root: Node
    cost: float | None = None


def regions_of(page: Page) -> list[Node]:
    return (page.trees[0].root if page.trees else Node("Page", list(page.boxes))).regions()
