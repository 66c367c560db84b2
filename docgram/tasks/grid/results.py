"""From a derivation, or from the classes of the cells, to a tree of zones on the page."""

import numpy as np
from scipy import ndimage

from docgram.arrays import Floats, Ints
from docgram.model.page import Page
from docgram.model.tree import Node
from docgram.tasks.grid.scan import CELL_PIXELS, Scan
from docgram.tasks.grid.scfg import Rules, Step
from docgram.tasks.grid.zones import BACKGROUND

ZONE = "Zone"
_SOLID_INK = 0.08  # less is only the tails of a neighbour's letters


class ZoneMaker:
    def __init__(self, page: Page, scan: Scan, classes: list[str], log_probabilities: Floats) -> None:
        self.page, self.scan, self.classes, self.log_probabilities = page, scan, classes, log_probabilities

    def root(self, label: str = "Page") -> Node:
        return Node(label, rect=(0, 0, self.page.width, self.page.height))

    def from_derivation(self, rules: Rules, steps: list[Step]) -> Node:
        """Helpers, background and symbols whose names begin with `_` do not show."""
        parts: list[list[Node]] = [[] for _ in steps]
        for step, below in zip(reversed(steps), reversed(parts), strict=True):
            symbol = rules.symbols[step.symbol]
            if step.rule < 0:
                below = self.zone(rules.terminals[step.symbol], step.left, step.top, step.right, step.bottom)
            if step.parent < 0:
                root = self.root(symbol.name)
                root.children += below
                return root
            if below and step.rule >= 0 and not (rules.is_helper[step.symbol] or symbol.name.startswith("_")):
                below = [Node(symbol.name, [*below], attributes={"role": symbol.type} if symbol.type else {})]
            # Children arrive last first, which is the reading order of `below` and `right-of`.
            direction = rules.grammar.rules[rules.sources[steps[step.parent].rule]].direction
            at = len(parts[step.parent]) if direction in ("below", "right-of") else 0
            parts[step.parent][at:at] = below
        return self.root()

    def from_labels(self, labels: Ints) -> Node:
        """A zone for each connected patch of one class."""
        patches = [
            (ys.start, xs.start, ys.stop, xs.stop, name)
            for number, name in enumerate(self.classes)
            for ys, xs in ndimage.find_objects(ndimage.label(labels == number)[0])
        ]
        root = self.root()
        for top, left, bottom, right, name in sorted(patches):
            root.children += self.zone(name, left, top, right, bottom)
        return root

    def zone(self, name: str, left: int, top: int, right: int, bottom: int) -> list[Node]:
        """The zone drawn around the marks whose centres lie in these cells; none if there is no ink."""
        if name == BACKGROUND:
            return []
        cells = np.array([left, top, right, bottom]) * CELL_PIXELS
        marks = self.scan.marks.boxes
        centres = (marks[:, :2] + marks[:, 2:]) / 2
        inside = marks[((centres >= cells[:2]) & (centres < cells[2:])).all(axis=1)]
        if len(inside):
            start = np.maximum(inside[:, :2].min(axis=0) - 1, cells[:2] - CELL_PIXELS)
            stop = np.minimum(inside[:, 2:].max(axis=0) + 1, cells[2:] + CELL_PIXELS)
        elif self.scan.ink[cells[1] : cells[3], cells[0] : cells[2]].mean() > _SOLID_INK:
            start, stop = cells[:2], cells[2:]
        else:
            return []
        size, own = np.array([self.page.width, self.page.height]), self.scan.ink.shape[::-1]
        (x0, y0), (x1, y1) = np.clip(
            [np.floor(start * size / own), np.ceil(stop * size / own)], 0, size
        ).tolist()
        confidence = np.exp(self.log_probabilities[top:bottom, left:right, self.classes.index(name)]).mean()
        return [Node(ZONE, type=name, rect=(x0, y0, x1, y1), confidence=min(float(confidence), 1))]
