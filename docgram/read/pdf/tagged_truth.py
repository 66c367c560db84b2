"""A tagged PDF as ground truth: typed regions in the tags' order, tables, artifacts and the outline."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from itertools import groupby

from docgram.model.floats import in_flow, regions_aside
from docgram.model.lists import BULLET, ITEM
from docgram.model.page import Box, Document, Heading, Page, hull
from docgram.model.source import Source
from docgram.model.tables import PlacedCell, table_node
from docgram.model.tree import Node, Tree
from docgram.read.pdf.file import PdfFile
from docgram.read.pdf.floats import mark_table
from docgram.read.pdf.tagged_lines import PARAGRAPH, TaggedBlock, TaggedLine, tagged_lines
from docgram.read.pdf.tags import Tag, table_cells

LEAST_TAGGED = 0.6  # of a page's characters
MARGIN = 0.1  # of its height
UNORDERED = {"header", "footer", "footnote", "caption", "marginalia", "table", "figure"}
PAGE_NUMBER = re.compile(r"\W*(\d+|[ivx]+)\W*")


def add_tagged_truth(document: Document, source: Source) -> None:
    """Each page that is mostly tagged gets a tree."""
    outline: list[Heading] = []
    with closing(PdfFile(source)) as file:
        for page in document.pages:
            tagged = tagged_lines(page, tags := file.tags(page.number - 1))
            if sum(len(box.text) for box in tagged) > LEAST_TAGGED * sum(len(box.text) for box in page.boxes):
                page.trees = [Tree(Node("Page", [*_regions(page, tags, tagged, outline)]))]
    if any(page.trees for page in document.pages):
        document.outline = outline


def _regions(
    page: Page, tags: Sequence[Tag], tagged: Mapping[Box, TaggedLine], outline: list[Heading]
) -> Iterator[Node]:
    ordered = sorted(tagged, key=lambda box: tagged[box].rank)
    tables = _tables(page, tags)
    held = {box: table for table in tables for box in table.boxes()}
    flow, aside = in_flow(page), regions_aside(page)
    members: dict[TaggedBlock | Node, list[Box]] = {}
    for box in filter({*flow.boxes, *held}.__contains__, ordered):
        members.setdefault(held.get(box) or tagged[box].block, []).append(box)
    for block, boxes in members.items():
        if isinstance(block, Node):
            yield block
            continue
        if block.type == "heading":
            outline.append(
                Heading(block.level, " ".join(box.text for box in boxes), page.number, boxes[0].id)
            )
        yield from _parts(block, boxes)
    body = hull(box.rect for box in tagged)
    for box in (box for box in flow.boxes if box not in tagged):
        level = (box.rect[1] + box.rect[3]) / 2
        is_high, is_low = (
            level < max(body[1], MARGIN * page.height),
            level > min(body[3], (1 - MARGIN) * page.height),
        )
        kind = "header" if is_high else "footer" if is_low else "marginalia"
        if kind != "marginalia" and PAGE_NUMBER.fullmatch(box.text):
            box.attributes["type"] = "page-number"
        yield Node("Par", [box], kind, ordered=False)
    for region in aside:
        if boxes := [box for box in region.boxes() if box not in held]:
            yield Node("Par", [*boxes], region.type, ordered=False)


def _parts(block: TaggedBlock, boxes: list[Box]) -> Iterator[Node]:
    """A region for each column that the block stands in."""
    kind = ITEM if block.type == PARAGRAPH and BULLET.match(boxes[0].text) else block.type  # a typed bullet
    for box in boxes if kind == "reference" else ():
        box.attributes["type"] = kind
    columns, count = {}, 0
    for before, box in zip([boxes[0], *boxes], boxes, strict=False):
        columns[box] = count = count + (box.rect[3] < before.rect[1] and kind not in ("formula", "figure"))
    for _, own in groupby(boxes, columns.get):
        level = {"level": str(block.level)} if block.level else {}
        yield Node(
            "Par",
            [*own],
            PARAGRAPH if kind == "reference" else kind,
            ordered=kind not in UNORDERED,
            attributes=level,
        )


def _tables(page: Page, tags: Sequence[Tag]) -> list[Node]:
    """A line goes to the cell of its first glyph. `train table` reads the tags word by word."""
    lines, tables = page.origin, []
    by_content: dict[int, list[Box]] = {}
    for box in page.boxes:
        by_content.setdefault(
            lines.glyphs.content_ids.item(lines.order[lines.starts[box.origin]]), []
        ).append(box)
    for table in (table for tag in tags for table in tag.outermost("Table")):
        cells = table_cells(table)
        placed = [
            PlacedCell(*cell[1:], [box for own in cell.tag.content_ids() for box in by_content.pop(own, ())])
            for cell in cells
        ]
        header_rows = min((cell.row for cell in cells if cell.tag.role != "TH"), default=0)
        if (node := table_node(placed, header_rows)).children:
            node.ordered = False
            mark_table(page, node.boxes())
            tables.append(node)
    return tables
