"""Puts a derivation's visible nodes together, from their order and their sizes alone."""

from collections.abc import Iterable, Sequence

from docgram.model.page import Box
from docgram.model.tree import Node


def nest(items: Iterable[tuple[Node | Sequence[Box], int]]) -> list[Node | Box]:
    """The outermost nodes and boxes.

    Items come parents first, each with the number of terminals that it spans. A node takes the items that
    follow, until they span as many.
    """
    outermost: list[Node | Box] = []
    stack: list[tuple[list[Node | Box], int]] = []
    siblings, end, done = outermost, -1, 0
    for item, size in items:
        if isinstance(item, Node):
            siblings.append(item)
            stack.append((siblings, end))
            siblings, end = item.children, done + size
        else:
            siblings += item
            done += size
            while done == end:
                siblings, end = stack.pop()
    return outermost
