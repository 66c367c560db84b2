"""Puts a derivation's visible nodes together, from their order and their sizes alone."""

from collections.abc import Iterable

from docgram.model.page import Box
from docgram.model.tree import Node


def nest(items: Iterable[tuple[Node | Box, int]]) -> tuple[list[Node | Box], int]:
    """The outermost items, and the depth of the deepest.

    Items come parents first, each with the number of terminals that it spans. A node without children
    takes the items that follow, until they span as many.
    """
    outermost: list[Node | Box] = []
    stack: list[tuple[list[Node | Box], int]] = []
    siblings, end, done, depth = outermost, -1, 0, 0
    for item, size in items:
        siblings.append(item)
        if isinstance(item, Node) and not item.children:
            stack.append((siblings, end))
            siblings, end = item.children, done + size
            if len(stack) > depth:
                depth += 1
        else:
            done += size
            while done == end:
                siblings, end = stack.pop()
    return outermost, depth
