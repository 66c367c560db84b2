"""Plain text: a line for each line, a blank line after each region, a form feed between pages.

A PDF is written as running text instead: a line for each paragraph.
"""

from docgram.formats.regrouping import regions_of
from docgram.model.page import Document, Page


def write(document: Document) -> bytes:
    if document.format == "pdf" and all(page.trees for page in document.pages[:1]):
        return _running_text(document).encode(errors="replace")
    return "\f".join(map(_page_text, document.pages)).encode(errors="replace")


def _page_text(page: Page) -> str:
    return "\n".join(
        "".join(box.text + "\n" for box in region.boxes()) for region in regions_of(page) if region.boxes()
    )


def _running_text(document: Document) -> str:
    from docgram.write.prose.blocks import blocks_of
    from docgram.write.prose.spans import plain

    texts = []
    for block in blocks_of(document):
        text = "".join(f"[{span.text}]" if span.style == "note" else span.text for span in block.spans)
        frame = {"item": f"{block.label}. %s" if block.label else "• %s"}
        frame |= {"footnote": f"[{block.label}] %s", "formula": f"%s ({block.label})"} if block.label else {}
        rows = ["\t".join(map(plain, row)) for row in block.rows]
        texts.append("\n".join(rows) or frame.get(block.kind, "%s") % text)
    return "\n".join(text + "\n" for text in texts)
