"""Plain text: a line for each line, a blank line after each region, a form feed between pages."""

from docgram.formats.regrouping import regions_of
from docgram.page import Document, Page


def write(document: Document) -> bytes:
    return "\f".join(map(_page_text, document.pages)).encode(errors="replace")


def _page_text(page: Page) -> str:
    return "\n".join(
        "".join(box.text + "\n" for box in region.boxes()) for region in regions_of(page) if region.boxes()
    )
