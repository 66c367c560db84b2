"""Writing the viewer. The pages go in as JSON, and `viewer.js` draws them."""

from collections.abc import Sequence
from pathlib import Path

from docgram.formats.nesting import is_group, is_nested
from docgram.model.page import Document, Heading, Page
from docgram.model.tables import cells_of, header_rows_of, is_table
from docgram.model.tree import Node
from docgram.read.scans import scan_address
from docgram.records import record
from docgram.write.json_pages import Json, JsonWriter
from docgram.write.svg import colour_of
from docgram.write.viewer.frame import framed

FOLDER = Path(__file__).parent


@record(frozen=True, slots=True)
class ViewedPage:
    """What is shown at one time: a page, or its truth beside its result."""

    name: str
    page: Page
    truth: Page | None = None
    score: float | None = None


def write(document: Document) -> bytes:
    views = [ViewedPage(f"Page {page.number}", page) for page in document.pages]
    return write_pages(Path(document.name).name, views, document.outline)


def write_pages(
    title: str, views: Sequence[ViewedPage], outline: Sequence[Heading] = (), summary: str = ""
) -> bytes:
    content = {
        "views": [_view(view) for view in views],
        "outline": [{"level": entry.level, "text": entry.text, "page": entry.page} for entry in outline],
        "summary": summary,
    }
    return framed(title, content, FOLDER / "viewer.html", [FOLDER / "viewer.js"])


def _view(view: ViewedPage) -> Json:
    fields = {
        "name": view.name,
        "score": view.score,
        "scan": scan_address(view.page),
        "page": _page(view.page),
    }
    return fields | {"truth": view.truth and _page(view.truth)}


def _extras(node: Node) -> Json:
    extras: Json = {"colour": colour_of(node.type)} if node.type else {}
    if is_table(node):
        places = [[c.row, c.column, c.row_span, c.column_span] for c in cells_of(node)]
        return extras | {"places": places, "header": header_rows_of(node)}
    if node.label == "Formula":
        from docgram.write.presentation_mathml import can_write, to_mathml

        extras |= {"mathml": to_mathml(node)} if can_write(node) else {}
    return extras


def _page(page: Page) -> Json:
    nested = [tree.root for tree in page.trees if is_nested(page, tree.root)]
    groups = {node for root in nested for node in root.nodes()[1:] if is_group(node)}
    groups -= {node for table in list(groups) if is_table(table) for node in table.nodes()}
    writer = JsonWriter(
        lambda node: _extras(node) | ({"group": True} if node in groups else {}), has_details=False
    )
    return writer.page(page)
