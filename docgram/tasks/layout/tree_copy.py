"""Copying a tree onto other boxes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from docgram.model.page import Box
from docgram.model.tree import Node


def with_boxes(root: Node, boxes: Mapping[Box, Sequence[Box]]) -> Node:
    """Each box gives way to those that `boxes` has for it. Nodes that are left empty go."""
    made: dict[Node | Box, Sequence[Node | Box]] = {}
    for node in reversed(root.nodes()):
        children = [
            new
            for child in node.children
            for new in (boxes.get(child, ()) if isinstance(child, Box) else made[child])
        ]
        copy = replace(node, children=children, rect=None, outline=())
        made[node] = [copy] if children else []
    return copy
