"""Generate pages of a made-up marriage register, with their truth: NAME.png beside NAME.xml (PAGE).

The writing is scribble. Records crowd and overlap, some lack their tax, the last may be cut by the end
of the page, and each page is stained and a little skewed.
"""

from pathlib import Path

import click
import numpy as np
from PIL import Image, ImageDraw, ImageFilter

from docgram.model.page import Document, Page, Points, bounds
from docgram.model.tree import RECORD, Node, Tree
from docgram.write import write_document

WIDTH, HEIGHT = 1600, 2400


class Scribe:
    """One page's hand. Strokes are turned by the page's skew as they are drawn."""

    def __init__(self, random: np.random.Generator) -> None:
        self.random = random
        self.ink = Image.new("L", (WIDTH, HEIGHT))
        self.pen = ImageDraw.Draw(self.ink)
        self.size, self.slant = random.uniform(12, 17), random.uniform(0.1, 0.6)
        self.pitch = self.size * random.uniform(3.0, 3.7)
        angle = np.radians(random.normal(0, 0.6))
        self.turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])

    def word(self, x: float, y: float, letters: int, size: float) -> list[float]:
        """Loops of uneven height along a baseline; some are ascenders or descenders."""
        random, time = self.random, np.linspace(0, letters, 12 * letters, endpoint=False)
        heights = random.choice([1, 2.2, -1.4], letters, p=[0.72, 0.18, 0.1]) * random.uniform(
            0.7, 1.2, letters
        )
        rise = size * heights[time.astype(int)] * (1 - np.cos(2 * np.pi * time)) / 2
        loops = random.uniform(0, 0.45, letters)[time.astype(int)] * np.sin(2 * np.pi * time)
        points = np.column_stack([x + size * (time + loops) + self.slant * rise, y - rise])
        centre = np.array([WIDTH, HEIGHT]) / 2
        stroke: list[float] = ((points - centre) @ self.turn + centre).ravel().tolist()
        self.pen.line(stroke, int(random.uniform(130, 255)), int(random.integers(2, 4)))
        return stroke

    def line(self, left: float, right: float, y: float, size: float) -> list[float]:
        strokes: list[float] = []
        drift = self.random.normal(0, 0.006)
        while left + 2 * size <= right or not strokes:
            letters = max(2, min(int(self.random.integers(2, 10)), int((right - left) / size)))
            strokes += self.word(left, y + self.random.normal(0, 1.5), letters, size)
            left, y = left + (letters + self.random.uniform(0.6, 1.4)) * size, y + drift * letters * size
        return strokes


def zone(kind: str, strokes: Points) -> Node:
    left, top, right, bottom = bounds(strokes)
    return Node("Zone", type=kind, rect=(max(left, 0), max(top, 0), min(right, WIDTH), min(bottom, HEIGHT)))


def write_records(scribe: Scribe) -> list[Node]:
    random, size, pitch = scribe.random, scribe.size, scribe.pitch
    margin, start, stop = random.uniform(70, 170), random.uniform(370, 450), random.uniform(1250, 1340)
    y = random.uniform(110, 220)
    scribe.line(650, 950, y, 1.3 * size)  # the date, which belongs to no record
    y += random.uniform(1.8, 3) * pitch
    records: list[Node] = []
    while y < HEIGHT - 110:
        if records and random.random() < 0.1 and y < HEIGHT - 400:
            scribe.line(700, 950, y, size)  # another day
            y += 1.7 * pitch
        # A long name runs into the body.
        name = scribe.line(margin + random.normal(0, 12), start + random.uniform(-110, 35), y, 1.15 * size)
        wanted = int(random.integers(3, 8))
        lines = min(wanted, int((HEIGHT - 110 - y) / pitch) + 1)
        body: list[float] = []
        for number in range(lines):
            end = stop + random.normal(0, 22) - (number == wanted - 1) * random.uniform(0, 600)
            body += scribe.line(start + random.normal(0, 9), end, y, size)
            y += pitch * random.uniform(0.9, 1.1)
        parts = [zone("name", name), zone("body", body)]
        if lines == wanted and random.random() > 0.12:
            left = stop + random.uniform(10, 110)
            parts.append(zone("tax", scribe.line(left, left + random.uniform(50, 110), y - pitch, size)))
        records.append(Node(RECORD, [*parts]))
        y += pitch * random.uniform(0.05, 1.1)
    return records


def aged(ink: Image.Image, random: np.random.Generator) -> Image.Image:
    """Ink on uneven paper, with stains, blots, and the other side showing through."""
    stains = Image.new("L", ink.size)
    for _ in range(random.integers(2, 7)):
        x, y, radius = random.uniform(0, WIDTH), random.uniform(0, HEIGHT), random.uniform(30, 220)
        ImageDraw.Draw(stains).ellipse(
            (x - radius, y - radius, x + radius, y + radius / 2), int(random.uniform(20, 80))
        )
    behind = np.roll(np.asarray(ink)[:, ::-1], int(random.integers(10, 60)), axis=0)
    for _ in range(random.integers(0, 6)):
        x, y, radius = random.uniform(0, WIDTH), random.uniform(0, HEIGHT), random.uniform(3, 14)
        ImageDraw.Draw(ink).ellipse((x - radius, y - radius, x + radius, y + radius), 220)
    paper = random.uniform(195, 235) - np.asarray(stains.filter(ImageFilter.BoxBlur(14)), np.float32)
    darkness = (
        np.asarray(ink.filter(ImageFilter.BoxBlur(0.6)), np.float32) * 0.85 + random.uniform(0, 0.2) * behind
    )
    grey = paper * (1 - darkness / 270) + 4 * random.standard_normal(paper.shape, np.float32)
    return Image.fromarray(np.clip(grey, 0, 255).astype(np.uint8))


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option("--pages", default=20, show_default=True)
@click.option("--seed", default=0, show_default=True)
def main(folder: Path, pages: int, seed: int) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for number in range(1, pages + 1):
        random, name = np.random.default_rng([seed, number]), f"generated-{number:03}"
        scribe = Scribe(random)
        page = Page(
            1, WIDTH, HEIGHT, trees=[Tree(Node("Page", [*write_records(scribe)]))], image=f"{name}.png"
        )
        aged(scribe.ink, random).save(folder / page.image, compress_level=1)
        (folder / f"{name}.xml").write_bytes(write_document(Document(name, [page]), "page"))


if __name__ == "__main__":
    main()
