"""Tables are found before the layout, which sets their lines aside, and then enter its trees."""

from collections.abc import Sequence
from dataclasses import replace

from docgram.formats.ids import Ids
from docgram.model.page import Graphic, Page, hull
from docgram.model.tables import TABLE_TYPE, tables_of
from docgram.model.tree import Node
from docgram.model.tree_edits import replace_regions
from docgram.tasks import ParseOptions
from docgram.tasks.table.model import TableModel


def set_tables_aside(page: Page, model: TableModel, options: ParseOptions, format: str = "") -> list[Node]:
    """Where the input states its tables, those stand, and no others are looked for."""
    tables = tables_of(page)
    if not tables and all(graphic.kind != TABLE_TYPE for graphic in page.graphics):
        tables = model.tables_of(page, options, format)
    frames = {graphic.id for graphic in page.graphics if graphic.kind == TABLE_TYPE}
    for boxes in (table.boxes() for table in tables):
        if not boxes or boxes[0].attributes.get("within") in frames:
            continue
        name = Ids(item.id for items in (page.graphics, page.boxes) for item in items).unique("table")
        page.graphics.append(Graphic(name, hull(box.rect for box in boxes), TABLE_TYPE))
        for box in boxes:
            box.attributes["within"] = name
    return tables


def put_tables_back(page: Page, tables: Sequence[Node]) -> None:
    """Each takes the place of the region that its lines made."""
    by_line = {box: table for table in tables for box in table.boxes()}
    for tree in page.trees if tables else ():
        regions = [node for node in tree.root.nodes() if node.type == TABLE_TYPE and node.children]
        found = {region: by_line.get(region.boxes()[0]) for region in regions}
        replace_regions(tree.root, {region: [replace(own)] for region, own in found.items() if own})
