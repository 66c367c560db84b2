"""Between the frame of an input, in which the text may lean or lie on its side, and the upright one."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property

from docgram.model.page import Box, Page, Points, Rect, bounds
from docgram.model.tree import Node
from docgram.records import record

TEXT_ANGLE = "text-angle"  # an attribute of a page or a line: degrees, anticlockwise


@record(frozen=True)
class Frame:
    """The upright frame is the smallest that holds the whole input."""

    angle: float
    width: float
    height: float

    @cached_property
    def _cos_sin(self) -> tuple[float, float]:
        radians = math.radians(self.angle)
        return round(math.cos(radians), 12), round(math.sin(radians), 12)

    @cached_property
    def upright_size(self) -> tuple[float, float]:
        cos, sin = map(abs, self._cos_sin)
        return self.width * cos + self.height * sin, self.width * sin + self.height * cos

    @cached_property
    def matrix(self) -> tuple[float, ...]:
        """Two rows, from the input to the upright frame."""
        (cos, sin), (width, height) = self._cos_sin, self.upright_size
        x = (width - cos * self.width + sin * self.height) / 2
        return cos, -sin, x, sin, cos, (height - sin * self.width - cos * self.height) / 2

    def to_upright(self, points: Points) -> list[float]:
        a, b, c, d, e, f = self.matrix
        pairs = zip(points[::2], points[1::2], strict=True)
        return [value for x, y in pairs for value in (a * x + b * y + c, d * x + e * y + f)]

    def to_input(self, points: Points) -> list[float]:
        a, b, c, d, e, f = self.matrix
        moved: list[float] = []
        for x, y in zip(points[::2], points[1::2], strict=True):
            across, down = a * (x - c) + d * (y - f), b * (x - c) + e * (y - f)
            moved += round(min(max(across, 0), self.width), 2), round(min(max(down, 0), self.height), 2)
        return moved


def corners(rect: Rect) -> Points:
    left, top, right, bottom = rect
    return left, top, right, top, right, bottom, left, bottom


def move_tree(root: Node, move: Callable[[Points], Points], seen: set[Box | Node], scale: float = 1) -> None:
    """In place, with the words and the content of its boxes, except what has been `seen`."""
    stack: list[Box | Node] = [root]
    while stack:
        if (item := stack.pop()) in seen:
            continue
        seen.add(item)
        if item.outline:
            item.outline = move(item.outline)
        if item.rect:
            item.rect = bounds(item.outline or move(corners(item.rect)))
        if isinstance(item, Node):
            stack += item.children
        else:
            item.baseline, item.size = (
                move(item.baseline) if item.baseline else (),
                round(item.size * scale, 1),
            )
            stack += [*item.parts, *item.content]


def _move_page(page: Page, move: Callable[[Points], Points], scale: float = 1) -> None:
    seen: set[Box | Node] = set()
    for root in Node("", [*page.boxes]), *(tree.root for tree in page.trees):
        move_tree(root, move, seen, scale)
    for graphic in page.graphics:
        graphic.rect = bounds(move(corners(graphic.rect)))


def to_input_frame(page: Page, frame: Frame, unit: float = 1) -> None:
    """In place. The upright page's unit is so many of the input's. A line that leans gets an outline."""
    for box in page.boxes if frame.angle % 90 else ():
        box.outline = box.outline or corners(box.rect)
    _move_page(page, lambda points: frame.to_input([value * unit for value in points]), unit)
    page.width, page.height = frame.width, frame.height
    if frame.angle:
        page.attributes[TEXT_ANGLE] = f"{frame.angle:g}"


def to_upright_frame(page: Page, frame: Frame) -> None:
    _move_page(page, frame.to_upright)
    page.width, page.height = frame.upright_size


def angle_of(item: Page | Box) -> float:
    try:
        angle = float(item.attributes.get(TEXT_ANGLE, 0))
    except ValueError:
        return 0.0
    return angle if abs(angle) <= 720 else 0.0
