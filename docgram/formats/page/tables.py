"""The tables that a PAGE file states: cells with a `TableCellRole`, or Transkribus's `TableCell`s."""

from collections.abc import Mapping

from lxml import etree

from docgram.formats.markup import Element
from docgram.model.page import Box, Page
from docgram.model.tables import PlacedCell, table_node, whole_number
from docgram.model.tree import Node

ROLE = ("rowIndex", "columnIndex", "rowSpan", "colSpan")
TRANSKRIBUS = ("row", "col", "rowSpan", "colSpan")


def place_of(cell: Element) -> tuple[int, ...]:
    """Row, column, both spans, and 1 in a header. Nothing, if the element is no cell."""
    role = cell.find("{*}Roles/{*}TableCellRole")
    names, fields = (TRANSKRIBUS, _fields(cell)) if role is None else (ROLE, _fields(role))
    if names[0] not in fields:
        return ()
    row, column, down, across = (whole_number(fields, name, 0) for name in names)
    return row, column, max(down, 1), max(across, 1), int(fields.get("header") in ("true", "1"))


def _fields(element: Element) -> Mapping[str, str]:
    return {str(name): str(value) for name, value in element.items()}


def stated_tables(page: Page) -> list[Node]:
    """None for a page of another format. A table within a cell counts as that cell's text."""
    tables: dict[Element, dict[tuple[int, ...], list[Box]]] = {}
    for box in page.boxes:
        if etree.iselement(box.origin) and (above := list(box.origin.iterancestors("{*}TableRegion"))):
            holders = (e for e in (box.origin, *box.origin.iterancestors()) if e.getparent() is above[-1])
            if place := place_of(next(holders)):
                tables.setdefault(above[-1], {}).setdefault(place, []).append(box)
    return [
        table_node(
            [
                PlacedCell(row, column, down, across, own)
                for (row, column, down, across, _), own in cells.items()
            ],
            min((place[0] for place in cells if not place[4]), default=0) * any(place[4] for place in cells),
        )
        for cells in tables.values()
    ]
