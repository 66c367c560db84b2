"""How the items of a row read together: words, dots and pairs of tall delimiters. Both writers use it."""

from collections.abc import Sequence
from typing import cast

from docgram.model.formula.labels import SCRIPTED, SYMBOL
from docgram.model.formula.symbols import describe
from docgram.model.page import Box, Rect, hull
from docgram.model.tree import Node

WORD_GAP = 0.17  # all lengths here are in font sizes
WIDE_GAP = 0.8
TALL = 1.13


def parts(node: Node) -> list[Node]:
    return node.children  # type: ignore[return-value]


def core(item: Node) -> Node:
    """The item without its scripts."""
    while item.label in SCRIPTED:
        item = parts(item)[0]
    return item


def rect_of(node: Node) -> Rect:
    return node.rect or hull(box.rect for box in node.boxes())


def size_of(node: Node) -> float:
    """The font size of a symbol, or of the first one below the node, limits aside; 0 for a rule."""
    child: Node | Box = node
    while isinstance(child, Node):
        child = child.children[-1 if child.label == "Over" else 0]
    return child.size


def height_of(symbol: Node) -> float:
    rect = rect_of(symbol)
    return (rect[3] - rect[1]) / (size_of(symbol) or 1e9)


def width_of(symbol: Node) -> float:
    rect = rect_of(symbol)
    return (rect[2] - rect[0]) / (max(cast(Box, box).size for box in symbol.children) or 1e9)


def gap_between(one: Node, two: Node) -> float:
    return ((two.rect or rect_of(two))[0] - (one.rect or rect_of(one))[2]) / (
        size_of(two) or size_of(one) or 1e9
    )


def word_end(items: Sequence[Node], start: int) -> int:
    """Where the letters of one alphabet that begin at `start` end. Only the last may have scripts."""
    alphabet, end = describe(core(items[start]).type).alphabet, start + 1
    while end < len(items) and items[end - 1].label == SYMBOL:
        following = core(items[end])
        if describe(following.type).alphabet != alphabet or gap_between(items[end - 1], following) > WORD_GAP:
            break
        end += 1
    return end


def tall_pairs(items: Sequence[Node]) -> dict[int, int]:
    """For each tall delimiter its partner's place, or -1. Pairs nest."""
    partners: dict[int, int] = {}
    waiting: list[tuple[int, float]] = []
    for at, item in enumerate(items):
        symbol = item if item.label == SYMBOL else core(item)
        kind = describe(symbol.type).kind
        if kind not in ("open", "close", "fence") or (height := height_of(symbol)) < TALL:
            continue
        partners[at] = -1
        if waiting and kind != "open" and abs(waiting[-1][1] - height) < 0.15 * height:
            other = waiting[-1][0]
            if kind == "close" or items[other].type == symbol.type:
                partners[at], partners[other] = other, at
                waiting.pop()
                continue
        if kind != "close" and item is symbol:
            waiting.append((at, height))
    return partners
