"""MXY trees: a page cut along white space and ruling lines, with text, images and lines as leaves."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from docgram.model.page import Rect

CUTS = ("hs", "vs", "hl", "vl")  # along a horizontal or vertical space or line
LEAVES = ("T", "I", "hL", "vL")
LABELS = CUTS + LEAVES
WHOLE_PAGE: Rect = (0.0, 0.0, 1.0, 1.0)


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


def extent(box: Rect, axis: int) -> float:
    return box[axis + 2] - box[axis]
