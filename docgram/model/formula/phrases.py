"""Finding one's way in a formula's tree."""

from docgram.model.formula.labels import SCRIPTED
from docgram.model.page import Rect, hull
from docgram.model.tree import Node


def parts(node: Node) -> list[Node]:
    return node.children  # type: ignore[return-value]


def core(item: Node) -> Node:
    """The item without its scripts."""
    while item.label in SCRIPTED:
        item = parts(item)[0]
    return item


def rect_of(node: Node) -> Rect:
    return node.rect or hull(box.rect for box in node.boxes())
