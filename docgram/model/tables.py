"""How a table stands in a tree: `Table` holds `Row`s, and those hold `Cell`s. Empty ones have no node."""

from collections.abc import Iterable
from dataclasses import replace

from docgram.model.page import Box, Graphic, Page
from docgram.model.tree import Node
from docgram.records import record
from docgram_ext.model.tree_walks import place_cells
from docgram_ext.model.tree_walks import whole_number as whole_number

TABLE, ROW, CELL = "Table", "Row", "Cell"
TABLE_TYPE = "table"
MOST_COLUMNS = 2000  # a stated index or span is cut to this


@record(slots=True)
class PlacedCell:
    row: int
    column: int
    row_span: int
    column_span: int
    boxes: list[Box]
    confidence: float | None = None


def is_table(node: Node) -> bool:
    """Whether it has rows and cells. A region of the type `table` may also be only a heap of lines."""
    return (
        (node.label, node.type) == (TABLE, TABLE_TYPE)
        and bool(node.children)
        and all(
            isinstance(row, Node)
            and row.label == ROW
            and all(isinstance(cell, Node) and cell.label == CELL for cell in row.children)
            for row in node.children
        )
    )


def tables_of(page: Page) -> list[Node]:
    return [node for node in page.trees[0].root.nodes() if is_table(node)] if page.trees else []


def other_graphics(page: Page) -> list[Graphic]:
    """All but the frames of the tables in the page's tree."""
    frames = {box.attributes.get("within") for table in tables_of(page) for box in table.boxes()}
    return [graphic for graphic in page.graphics if graphic.id not in frames]


def header_rows_of(table: Node) -> int:
    return min(whole_number(table.attributes, "header-rows", 0), len(table.children))


def cell_places(table: Node) -> list[tuple[int, int, int, int, Node]]:
    """Each cell after its row, its column and its two spans. No two overlap."""
    return place_cells(
        [row.children if isinstance(row, Node) else () for row in table.children], MOST_COLUMNS
    )


def cells_of(table: Node) -> list[PlacedCell]:
    return [
        PlacedCell(row, column, down, across, cell.boxes(), cell.confidence)
        for row, column, down, across, cell in cell_places(table)
    ]


def table_node(cells: Iterable[PlacedCell], header_rows: int = 0, confidence: float | None = None) -> Node:
    """Cells without boxes are left out, and so are the rows in which no other cell begins."""
    kept = sorted((cell for cell in cells if cell.boxes), key=lambda cell: (cell.row, cell.column))
    rows = {cell.row: Node(ROW) for cell in kept}
    starts = list(rows)
    for cell in kept:
        if cell.row_span > 1:
            cell = replace(cell, row_span=sum(cell.row <= at < cell.row + cell.row_span for at in starts))
        fields = {"column": str(cell.column)}
        if cell.row_span > 1:
            fields["row-span"] = str(cell.row_span)
        if cell.column_span > 1:
            fields["column-span"] = str(cell.column_span)
        rows[cell.row].children.append(Node(CELL, [*cell.boxes], "", cell.confidence, attributes=fields))
    for row in rows.values():
        sure = [cell.confidence for cell in row.children if isinstance(cell, Node)]
        row.confidence = min((value for value in sure if value is not None), default=None)
    fields = {"header-rows": str(sum(at < header_rows for at in starts))}
    return Node(TABLE, [*rows.values()], TABLE_TYPE, confidence, attributes=fields)
