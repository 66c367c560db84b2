"""Editing the regions of a parsed page in place."""

from collections.abc import Collection, Mapping, Sequence

from docgram.model.page import Box
from docgram.model.tree import Node


def replace_regions(root: Node, changes: Mapping[Node, Sequence[Node]]) -> None:
    """Each region in `changes` gives way to any number of others."""
    if changes:
        for node in reversed(root.nodes()):
            node.children = [
                new
                for child in node.children
                for new in (changes.get(child, [child]) if isinstance(child, Node) else [child])
                if isinstance(new, Box) or new.children
            ]


def drop_boxes(root: Node, boxes: Collection[Box]) -> None:
    for node in reversed(root.nodes()):
        node.children = [c for c in node.children if (c.children if isinstance(c, Node) else c not in boxes)]
