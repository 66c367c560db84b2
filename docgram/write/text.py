"""Plain text: a line for each line, a blank line after each region, a form feed between pages.

A PDF is written as running text instead: a line for each paragraph.
"""

from collections.abc import Iterable, Iterator

from docgram.model.blocks import (
    Authors,
    Block,
    Code,
    Figure,
    Formula,
    Item,
    List,
    LogicalDocument,
    Note,
    Quote,
    Span,
    Table,
    TextBlock,
    with_captions,
)
from docgram.model.page import Document, Page
from docgram.model.tree import regions_of


def write(document: Document) -> bytes:
    return "\f".join(map(_page_text, document.pages)).encode(errors="replace")


def _page_text(page: Page) -> str:
    return "\n".join(
        "".join(box.text + "\n" for box in region.boxes()) for region in regions_of(page) if region.boxes()
    )


def write_blocks(document: LogicalDocument) -> bytes:
    return "\n".join(text + "\n" for text in texts_of(document.blocks)).encode(errors="replace")


def texts_of(blocks: Iterable[Block]) -> Iterator[str]:
    for block in with_captions(blocks):
        match block:
            case List():
                yield from texts_of(block.items)
            case Item():
                yield f"{block.label or '•'} {_inline(block.spans)}"
                yield from texts_of(block.blocks)
            case Quote():
                yield from texts_of(block.blocks)
            case Table():
                yield "\n".join("\t".join(map(_inline, row)) for row in block.grid())
            case Figure() | Authors() if block.lines:
                yield ("\n" if isinstance(block, Figure) else " ").join(map(_inline, block.lines))
            case Code():
                yield "\n".join(block.lines)
            case Note() if block.number:
                yield f"[{block.number}] {_inline(block.spans)}"
            case Formula() if block.number:
                yield f"{_inline(block.spans)} ({block.number})"
            case TextBlock() if block.spans:
                yield _inline(block.spans)


def _inline(spans: Iterable[Span]) -> str:
    return "".join([f"[{span.text}]" if span.style == "note" else span.text for span in spans])
