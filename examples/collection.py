"""Generate a made-up auction catalogue for the tutorial: truth/ and held-out/ (PAGE), and ocr/ (hOCR).

Its pages have two columns of lots. A lot hangs from its number, may have a note in small type, and ends in
an estimate at the right. The hOCR files are other pages, with lines but no structure, as OCR leaves them.
"""

from dataclasses import replace
from pathlib import Path
from random import Random

import click

import docgram
from docgram import Box, Document, Node, Page, Tree

WIDTH, HEIGHT, COLUMN, TOP, BOTTOM = 1500, 2100, 590, 230, 1930
LETTER = 0.45  # a letter's width, in heights of its line
DEPARTMENTS = ["CLOCKS", "MAPS AND CHARTS", "SILVER", "PRINTED BOOKS", "GLASS", "FURNITURE", "INSTRUMENTS"]
DESCRIPTION = (
    "a pair of large small carved gilt painted oak walnut brass silver table mirror chest bowl with and lid "
    "feet panel engraved signed dated in the manner English French Dutch early late century restored"
)
HISTORY = "from the collection of a lady bought at sale by descent to present owner exhibited at town hall"


class Compositor:
    """Sets one page, a region at a time."""

    def __init__(self, random: Random) -> None:
        self.random, self.size = random, random.uniform(27, 31)
        self.boxes: list[Box] = []
        self.regions: list[Node] = []

    def region(self, kind: str, rows: list[tuple[float, str]], top: float, size: float) -> float:
        """Each row is a left edge and a text. Returns where the next region may begin."""
        lines = []
        for left, text in rows:
            sides = left, top, left + LETTER * size * len(text), top + size
            left, upper, right, lower = (round(side + self.random.gauss(0, 1.2)) for side in sides)
            lines.append(Box(f"l{len(self.boxes) + len(lines) + 1}", (left, upper, right, lower), text))
            top += 1.25 * size
        self.boxes += lines
        self.regions.append(Node("Par", [*lines], kind))
        return top

    def prose(
        self, start: str, words: str, count: int, edges: tuple[float, float, float], size: float
    ) -> list[tuple[float, str]]:
        """`edges` are the first row's left one, that of the others, and the right one."""
        rows = [(edges[0], start)]
        for word in self.random.choices(words.split(), k=count):
            left, text = rows[-1]
            if left + LETTER * size * len(f"{text} {word}") <= edges[2]:
                rows[-1] = left, f"{text} {word}"
            else:
                rows.append((edges[1], word))
        return [*rows[:-1], (rows[-1][0], rows[-1][1] + ".")]

    def centred(self, kind: str, text: str, middle: float, top: float, size: float) -> float:
        return self.region(kind, [(middle - LETTER * size * len(text) / 2, text)], top, size)

    def column(self, left: float, lot: int) -> int:
        random, size, top, right = self.random, self.size, float(TOP), left + COLUMN
        while top < BOTTOM - 9 * size:
            if random.random() < 0.15:
                top = self.centred(
                    "heading", random.choice(DEPARTMENTS), left + COLUMN / 2, top + size, 1.15 * size
                )
            rows = self.prose(f"{lot}.", DESCRIPTION, random.randint(5, 28), (left, left + 45, right), size)
            top = self.region("lot", rows, top + 0.2 * size, size)
            if random.random() < 0.4:
                edges = left + 45, left + 45, right
                top = self.region(
                    "note",
                    self.prose("Provenance:", HISTORY, random.randint(4, 14), edges, 0.8 * size),
                    top,
                    0.8 * size,
                )
            low = random.randrange(20, 900, 10)
            estimate = f"£{low} to {low + low // 20 * 10}"
            top = self.region("estimate", [(right - LETTER * size * len(estimate), estimate)], top, size)
            lot += 1
        return lot


def catalogue_page(number: int) -> Page:
    compositor = Compositor(random := Random(number))
    left, lot = random.uniform(110, 160), 15 * number
    compositor.centred("header", "THE SPRING SALE", left + COLUMN + 30, 130, compositor.size)
    for edge in (left, left + COLUMN + 60):
        lot = compositor.column(edge, lot)
    compositor.centred("page-number", str(number), left + COLUMN + 30, 2010, compositor.size)
    return Page(1, WIDTH, HEIGHT, compositor.boxes, trees=[Tree(Node("Page", [*compositor.regions]))])


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
def main(folder: Path) -> None:
    for number in range(1, 36):
        page, name = catalogue_page(number), f"page-{number:02}"
        if number <= 25:
            path, format = folder / ("truth" if number <= 20 else "held-out") / f"{name}.xml", "page"
        else:
            path, format = folder / "ocr" / f"{name}.hocr", "hocr"
            page = replace(page, trees=[], boxes=sorted(page.boxes, key=lambda box: box.rect[1]))
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(docgram.write(Document(f"{name}.png", [page]), format))


if __name__ == "__main__":
    main()
