"""MXY trees: a page cut along white space and ruling lines, with text, images and lines as leaves."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from docgram.model.page import Rect

CUTS = ("hs", "vs", "hl", "vl")  # along a horizontal or vertical space or line
LEAVES = ("T", "I", "hL", "vL")
LABELS = CUTS + LEAVES
LONG = 3.5  # lines
WHOLE_PAGE: Rect = (0.0, 0.0, 1.0, 1.0)


@dataclass(frozen=True, slots=True)
class Leaf:
    """A text line (`T`), a figure (`I`) or a ruling line (`hL`, `vL`), in the page's units."""

    label: str
    box: Rect


@dataclass(frozen=True, slots=True)
class Mxy:
    """A node and all below it. Its box and line height are shares of the page."""

    label: str
    children: tuple["Mxy", ...] = ()
    box: Rect = WHOLE_PAGE
    line_height: float = 0.0
    members: tuple[int, ...] = ()  # the page's blocks that a leaf holds

    def __str__(self) -> str:
        """The paper's prefix notation, such as `hl[I,vs[T,T]]`."""
        return self.label + (f"[{','.join(map(str, self.children))}]" if self.children else "")

    @property
    def axis(self) -> int:
        """0 if the children stand side by side, 1 if one above the other."""
        return int(self.label[0] == "h")

    @property
    def lines(self) -> float:
        """Its height in lines of its own type."""
        return extent(self.box, 1) / self.line_height if self.line_height else 0.0

    def width_in(self, root: "Mxy") -> float:
        return extent(self.box, 0) / max(extent(root.box, 0), 1e-9)

    def postorder(self) -> Iterator["Mxy"]:
        for child in self.children:
            yield from child.postorder()
        yield self

    def moved_to(self, target: Rect) -> "Mxy":
        """The same tree, stretched to fill another rectangle."""
        if target == self.box:
            return self

        def moved(box: Rect) -> Rect:
            left, top, right, bottom = (
                target[i % 2]
                + (value - self.box[i % 2]) * extent(target, i % 2) / max(extent(self.box, i % 2), 1e-9)
                for i, value in enumerate(box)
            )
            return left, top, right, bottom

        return replace(self, box=target, children=tuple(c.moved_to(moved(c.box)) for c in self.children))

    def reset_in(self, target: Rect, type_scale: float) -> "Mxy":
        """As set again in other type: headings and gaps grow with the type, and long blocks fill the rest."""
        boxes = [child.box for child in self.moved_to(target).children]
        if self.children and self.axis:
            edges = [self.box[1], *(edge for child in self.children for edge in child.box[1::2]), self.box[3]]
            steps = np.diff(edges) * type_scale
            is_long = np.zeros(len(steps), bool)
            is_long[1::2] = [child.lines > LONG for child in self.children]
            if steps[is_long].sum() > 0:
                steps[is_long] *= max((extent(target, 1) - steps[~is_long].sum()) / steps[is_long].sum(), 0.2)
            places = (target[1] + steps.cumsum() * extent(target, 1) / max(steps.sum(), 1e-9)).tolist()
            boxes = [(box[0], places[2 * at], box[2], places[2 * at + 1]) for at, box in enumerate(boxes)]
        children = tuple(
            child.reset_in(box, type_scale) for child, box in zip(self.children, boxes, strict=True)
        )
        return Mxy(self.label, children, target, self.line_height * type_scale, self.members)


def extent(box: Rect, axis: int) -> float:
    return box[axis + 2] - box[axis]
