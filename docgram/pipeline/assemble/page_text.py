"""What running text needs of a page. It is made from that page alone, which can then be let go."""

from typing import NamedTuple

from docgram.model.frames import Frame
from docgram.model.page import Box, Page, Rect
from docgram.model.tables import cell_places, header_rows_of, is_table
from docgram.model.tree import Node, regions_of
from docgram.pipeline.upright import upright_copy
from docgram.records import record
from docgram_ext.pipeline.running_text import Line as Line
from docgram_ext.pipeline.running_text import lines_of, spans_of

CellText = tuple[int, int, int, int, float | None, list[Line]]  # row, column, their spans, confidence, lines


@record(slots=True, eq=False)
class Region:
    type: str
    confidence: float | None
    lines: list[Line]
    rect: Rect | None = None  # of a figure
    cells: list[CellText] | None = None  # of a table that has them
    header_rows: int = 0


class PageText(NamedTuple):
    """In the page's upright frame."""

    number: int
    width: float
    height: float
    regions: list[Region]
    figures: list[Rect]
    frame: Frame | None  # where the input has another

    @staticmethod
    def of(page: Page) -> "PageText":
        page, frame = upright_copy(page)
        figures = [graphic.rect for graphic in page.graphics if graphic.kind == "figure"]
        return PageText(
            page.number, page.width, page.height, list(map(_region, regions_of(page))), figures, frame
        )


def _region(node: Node) -> Region:
    if is_table(node):
        cells = [
            (row, column, down, across, cell.confidence, lines_of(cell.boxes()))
            for row, column, down, across, cell in cell_places(node)
        ]
        lines = [line for cell in cells for line in cell[-1]]
        return Region(node.type, node.confidence, lines, None, cells, header_rows_of(node))
    lines = lines_of(boxes := node.boxes())
    if node.type == "formula":
        for line, box in zip(lines, boxes, strict=True):
            if box.content:
                _add_display(line, box)
    return Region(node.type, node.confidence, lines, node.rect)


def _add_display(line: Line, box: Box) -> None:
    tags = [p for p in box.content if isinstance(p, Box) and p.attributes.get("style") == "tag"]
    spans = spans_of([piece for piece in box.content if piece not in tags])
    is_read = all(span.latex or span.text == " " for span in spans)
    latex = " ".join([span.latex for span in spans if span.latex]) if is_read else ""
    line.display = spans, latex, "".join([tag.text.strip("()") for tag in tags])
