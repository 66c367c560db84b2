"""Generated line boxes of hand-press books: tight type, initials, and notes beside and amid the text."""

from random import Random

from prose import Prose

from docgram.model.page import Box, Page
from docgram.model.tree import Node, Tree

PITCH = 50.0


class Compositor:
    def __init__(self, seed: int):
        self.random = random = Random(seed)
        self.prose = Prose(random, random.choice(["ngerman", "ngerman", "french"]), (), ())
        self.regions: list[Node] = []
        self.count = 0
        self.tallness, self.letter = random.uniform(0.85, 1.3), random.uniform(0.33, 0.48)
        self.indent, self.spacing = random.choice([0, 0.7, 1, 1, 1.5]), random.choice([0, 0, 0, 0.4, 1])
        self.hyphen, self.comma = random.choice("-⸗¬-"), random.choice([",", ",", "/", " /"])
        self.small = random.uniform(0.68, 0.85)
        self.notes, self.glosses = random.choice([0, 0, 0.15, 0.5]), random.choice([0, 0, 0.6])
        self.is_numbered = random.random() < 0.2

    def text(self, length: int, first: bool = False, last: bool = False) -> str:
        words = ""
        while len(words) <= max(length, 1):
            words += self.prose.word() + self.random.choices(["", self.comma, "."], [85, 10, 5])[0] + " "
        words = words[: max(length, 1)]
        if first or self.random.random() < 0.12:
            words = words[0].upper() + words[1:]
        if last:
            return words.rstrip(" ,/.") + self.random.choice("......:?")
        return words[:-1] + self.hyphen if words[-3:].isalpha() and self.random.random() < 0.5 else words

    def line(self, left: float, right: float, top: float, size: float, text: str) -> Box:
        noise, self.count = self.random.gauss, self.count + 1
        level = top + 0.78 * size * PITCH + noise(0, 1.5)
        height = size * PITCH * self.tallness * (1 if len(text) > 12 else self.random.uniform(0.7, 1))
        left, right = sorted([left + noise(0, 3), right + noise(0, 3)])
        rect = (
            left,
            level - 0.78 * height + noise(0, 2.5),
            right,
            level + abs(0.22 * height + noise(0, 2.5)),
        )
        return Box(f"l{self.count}", rect, text.strip(), baseline=(left, level, right, level))

    def filled(
        self, left: float, right: float, top: float, size: float, first: bool, last: bool, start: str = ""
    ) -> Box:
        letters = (right - left) / (self.letter * size * PITCH) * self.random.gauss(1, 0.035)
        return self.line(left, right, top, size, start + self.text(round(letters) - len(start), first, last))

    def word(self, kind: str, text: str, place: float, anchor: float, top: float, size: float = 1) -> None:
        """`anchor` is 0 for a line that begins at `place`, and 1 for one that ends there."""
        width = (len(text) + 0.5) * self.letter * size * PITCH
        left = place - anchor * width
        self.regions.append(Node("Par", [self.line(left, left + width, top, size, text)], kind))

    def block(
        self,
        kind: str,
        left: float,
        right: float,
        top: float,
        rows: int,
        size: float = 1,
        start: str = "",
        inset: float = 0,
        inset_rows: int = 1,
        is_cut: bool = False,
    ) -> float:
        lines = []
        for row in range(rows):
            is_last, edge = row == rows - 1 and not is_cut, left + inset * (row < inset_rows)
            end = edge + (right - edge) * min(self.random.uniform(0.08, 1.1), 1) if is_last else right
            lines.append(
                self.filled(edge, end, top + row * size * PITCH, size, row == 0, is_last, start * (row == 0))
            )
        self.regions.append(Node("Par", [*lines], kind))
        return top + rows * size * PITCH

    def heading(self, left: float, right: float, top: float) -> float:
        size, lines = self.random.choice([1, 1.1, 1.3, 1.6, 2.2]), []
        rows = self.random.choice([1, 1, 1, 2, 3])
        for row in range(rows):
            margin = (right - left) * self.random.uniform(
                0.05 if row < rows - 1 else 0.15, 0.2 if row < rows - 1 else 0.4
            )
            lines.append(self.filled(left + margin, right - margin, top, size, row == 0, row == rows - 1))
            top += size * PITCH
        self.regions.append(Node("Par", [*lines], "heading"))
        return top + self.random.uniform(0, 0.7) * PITCH

    def column(
        self, left: float, right: float, top: float, bottom: float, margin: tuple[float, float]
    ) -> float:
        random, is_fresh, glossed = self.random, False, top - PITCH
        while (room := int((bottom - top) / PITCH)) > 0:
            if room > 9 and random.random() < 0.15:
                top, is_fresh = self.heading(left, right, top + random.uniform(0, 1.2) * PITCH), True
                continue
            wanted = random.choice([1, 2, 3, 4, 6, 9, 14, 25])
            rows, inset, inset_rows = min(wanted, room), self.indent * PITCH * bool(self.regions[2:]), 1
            if is_fresh and rows > 2 and random.random() < 0.6:
                inset_rows = random.choice([2, 2, 3])
                inset = 0.85 * inset_rows * PITCH
                initial = self.line(left, left + inset - 5, top, inset_rows, self.prose.word()[0].upper())
                self.regions.append(Node("Par", [initial], "drop-capital"))
            start, first = f"{random.randint(1, 30)}. " * self.is_numbered, top
            top = self.block("paragraph", left, right, top, rows, 1, start, inset, inset_rows, wanted > room)
            for row in range(rows):
                level, count = first + row * PITCH, random.choice([1, 1, 2, 3, 4])
                if level > glossed + 0.8 * PITCH and random.random() < self.glosses / (1 + 4 * bool(row)):
                    glossed = self.block("marginalia", *margin, level, count, self.small)
            if bottom - top > 4 * PITCH and random.random() < self.notes:
                mark = random.choice(["(a) ", "(k) ", "*) ", "* ", "1) "])
                top += random.choice([0, 0, 0.5]) * PITCH
                top = self.block(
                    "footnote",
                    left + random.choice([0, 40]),
                    right,
                    top,
                    random.randint(1, 5),
                    self.small,
                    mark,
                )
            top, is_fresh = top + self.spacing * PITCH, False
        return top


def old_page(seed: int) -> Page:
    compositor = Compositor(seed)
    random, left = compositor.random, 300.0
    columns = random.choice([1, 1, 1, 2])
    width, gutter = random.uniform(14, 26 if columns == 1 else 17) * PITCH, random.uniform(0.3, 1) * PITCH
    right, bottom = (
        left + columns * width + (columns - 1) * gutter,
        random.uniform(28, 36 + 20 * (columns - 1)) * PITCH,
    )
    if random.random() < 0.7:
        compositor.word(
            "header",
            compositor.text(random.randint(8, 28), True, True),
            (left + right) / 2,
            0.5,
            100,
            random.uniform(0.9, 1.2),
        )
    if random.random() < 0.75:
        side = random.choice([0, 1] if compositor.regions else [0, 0.5, 1])
        compositor.word("page-number", str(random.randint(1, 400)), left + side * (right - left), side, 100)
    top, ends = 100 + random.uniform(1.1, 2) * PITCH, []
    gap, reach = random.uniform(0.2, 0.6) * PITCH, random.uniform(2.5, 4.5) * PITCH
    for column in range(columns):
        on_left = column == 0 if columns == 2 else random.random() < 0.5
        margin = (left - gap - reach, left - gap) if on_left else (right + gap, right + gap + reach)
        edge = left + column * (width + gutter)
        ends.append(compositor.column(edge, edge + width, top, bottom, margin))
    if random.random() < 0.4:
        mark = random.choice("ABCDEFGHMS") + random.choice(["", " 2", " 3", " ij", " iij"])
        compositor.word("signature-mark", mark, random.uniform(0.45, 0.7) * (left + right), 0.5, max(ends))
    if random.random() < 0.6:
        compositor.word("catch-word", compositor.text(random.randint(2, 7)), right, 1, max(ends))
    root = Node("Page", [*compositor.regions])
    return Page(1, right + 300, bottom + 300, root.boxes(), trees=[Tree(root)])
