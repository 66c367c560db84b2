"""What the tests of the formats share."""

from pathlib import Path

from docgram.model.page import Box, Document, Graphic, Heading, Page
from docgram.model.source import Source
from docgram.model.tree import Node, Tree
from docgram.pipeline.dispatch import render
from docgram.read import read_source

SAMPLES = Path(__file__).parent / "samples"


def read(content, name="input"):
    return read_source(Source(name, content.encode() if isinstance(content, str) else content))


def sample(name):
    return read((SAMPLES / name).read_bytes(), name)


def through(document, format):
    return read(render(document, format))


def regions(page):
    return [(region.type, [box.id for box in region.boxes()]) for region in page.trees[0].root.regions()]


def texts(page):
    return {box.id: box.text for box in page.boxes}


def restructure(page, *wanted):
    """Give the page a result: for each region its type, then the ids of its lines."""
    boxes = {box.id: box for box in page.boxes}
    nodes = [Node("Par", [boxes[name] for name in names], kind) for kind, *names in map(str.split, wanted)]
    page.trees = [Tree(Node("Page", nodes), 1.0)]


def rich_document():
    """A result with all that a PDF's may have: styles, a formula in a line, an outline and two readings."""
    x = Node("Row", [Node("Symbol", [Box("g1", (60, 102, 68, 112), "x", "Glyph")], "x")])
    formula = Node("Formula", [x], attributes={"latex": "x", "space": "true"})
    pieces = [Box("t1", (20, 100, 55, 114), "Let", "Text", italic=True), formula]
    words = [Box("w1", (20, 40, 40, 60), "1", "Word"), Box("w2", (50, 40, 180, 60), "<Sums>", "Word")]
    title = Box("l1", (20, 40, 180, 60), "1 <Sums>", font="Serif", size=14, bold=True, parts=words)
    title.attributes = {"type": "heading", "confidence": "0.9"}
    body = Box("l2", (20, 100, 180, 114), "Let x", baseline=(20, 111, 180, 111), content=pieces)
    best = Node("Page", [Node("Par", [title], "heading", 0.98), Node("Par", [body], "paragraph", 0.4)])
    second = Node("Page", [Node("Par", [title, body], "paragraph", 0.1)])
    page = Page(
        1, 200, 300, [title, body], [Graphic("f1", (20, 150, 180, 250))], [Tree(best, -4), Tree(second, -1.5)]
    )
    return Document("paper.pdf", [page], "pdf", [Heading(1, "1 <Sums>", 1, "l1")])
