"""Plain text: a line for each line, a blank line after each region, a form feed between pages."""

from docgram.page import Document, Page
from docgram.tree import Node


def write(document: Document) -> bytes:
    return "\f".join(map(_page_text, document.pages)).encode(errors="replace")


def _page_text(page: Page) -> str:
    root = page.trees[0].root if page.trees else Node("Page", list(page.boxes))
    return "\n".join("".join(box.text + "\n" for box in region.boxes()) for region in root.regions())
