"""The tags of a PDF page: the logical structure that its author states, as a tree.

A tag reaches its glyphs through `Glyphs.content_ids`. Glyphs that no tag reaches are artifacts, or untagged.
"""

from __future__ import annotations

import ctypes
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pypdfium2
import pypdfium2.raw as pdfium

DEEPEST = 100
LONGEST_SPAN = 1000
NUMBERS = ("RowSpan", "ColSpan")  # the attributes that are read
ABSENT = ""  # the role of a child of which PDFium tells nothing: it is empty, or lies on another page


@dataclass(slots=True)
class Tag:
    role: str  # as the file's role map gives it: P, H1, L, LI, Table, TD, Figure, ...
    children: list[Tag | int] = field(default_factory=list)  # in reading order; a number is a content id
    numbers: dict[str, int] = field(default_factory=dict)

    def content_ids(self) -> list[int]:
        return [
            own
            for child in self.children
            for own in (child.content_ids() if isinstance(child, Tag) else [child])
        ]

    def outermost(self, *roles: str) -> Iterator[Tag]:
        if self.role in roles:
            yield self
        else:
            for child in self.children:
                yield from child.outermost(*roles) if isinstance(child, Tag) else ()


class TaggedCell(NamedTuple):
    tag: Tag
    row: int
    column: int
    row_span: int
    column_span: int


def read_tags(page: pypdfium2.PdfPage) -> list[Tag]:
    """The tags that have content on this page, under their roots. None, if the page is not tagged."""
    if not (tree := pdfium.FPDF_StructTree_GetForPage(page.raw)):
        return []
    try:
        count = pdfium.FPDF_StructTree_CountChildren(tree)
        roots = [pdfium.FPDF_StructTree_GetChildAtIndex(tree, at) for at in range(count)]
        seen: set[int | None] = set()
        return [tag for root in roots if root and (tag := _read(root, seen, 0)).content_ids()]
    finally:
        pdfium.FPDF_StructTree_Close(tree)


def _read(element: Any, seen: set[int | None], depth: int) -> Tag:
    address = ctypes.cast(element, ctypes.c_void_p).value
    if depth > DEEPEST or address in seen:
        return Tag(ABSENT)
    seen.add(address)
    tag = Tag(_text(pdfium.FPDF_StructElement_GetType, element), numbers=_numbers(element))
    for at in range(pdfium.FPDF_StructElement_CountChildren(element)):
        if child := pdfium.FPDF_StructElement_GetChildAtIndex(element, at):
            tag.children.append(_read(child, seen, depth + 1))
        else:
            content_id = pdfium.FPDF_StructElement_GetChildMarkedContentID(element, at)
            tag.children.append(content_id if content_id >= 0 else Tag(ABSENT))
    return tag


def _text(get: Callable[..., int], element: Any) -> str:
    buffer = ctypes.create_string_buffer(get(element, None, 0))
    get(element, buffer, len(buffer))
    return buffer.raw[:-2].decode("utf-16-le", "replace")


def _numbers(element: Any) -> dict[str, int]:
    found, number = {}, ctypes.c_float()
    for at in range(pdfium.FPDF_StructElement_GetAttributeCount(element)):
        attribute = pdfium.FPDF_StructElement_GetAttributeAtIndex(element, at)
        for name in NUMBERS:
            value = pdfium.FPDF_StructElement_Attr_GetValue(attribute, name.encode())
            if (
                pdfium.FPDF_StructElement_Attr_GetNumberValue(value, number)
                and 1 <= number.value <= LONGEST_SPAN
            ):
                found[name] = int(number.value)
    return found


def table_cells(table: Tag) -> list[TaggedCell]:
    """The cells of the rows on this page, placed as in HTML."""
    cells, taken_until = [], dict[int, int]()
    for number, row in enumerate(table.outermost("TR")):
        column = 0
        for cell in (child for child in row.children if isinstance(child, Tag)):
            while taken_until.get(column, 0) > number:
                column += 1
            down, across = (cell.numbers.get(name, 1) for name in NUMBERS)
            taken_until |= dict.fromkeys(range(column, column + across), number + down)
            cells.append(TaggedCell(cell, number, column, down, across))
            column += across
    return cells
