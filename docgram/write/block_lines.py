"""JSON Lines for search and retrieval: an object for each block, with its section and its places."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, replace

from docgram.model import blocks
from docgram.model.blocks import Figure, Heading, Item, List, LogicalDocument, Quote, Table, Title, plain
from docgram.model.page import Rect
from docgram.write.markdown import Markdown
from docgram.write.text import texts_of

KINDS: dict[type[blocks.Block], str] = {
    blocks.Title: "title", blocks.Authors: "author", blocks.Heading: "heading", blocks.Paragraph: "paragraph",
    blocks.Item: "list-item", blocks.Quote: "quote", blocks.Code: "code", blocks.Formula: "formula",
    blocks.Table: "table", blocks.Figure: "figure", blocks.Caption: "caption", blocks.Note: "note",
    blocks.Reference: "reference", blocks.ContentsEntry: "contents",
}  # fmt: skip


@dataclass(frozen=True, slots=True)
class Place:
    """Where a block, or a part of it, stands."""

    page: int
    box: Rect


@dataclass(frozen=True, slots=True)
class Block:
    """A paragraph, heading, list item, table, figure, formula or note."""

    kind: str
    text: str
    markdown: str
    section: list[str]  # the title and the headings above it, outermost first
    places: list[Place]
    confidence: float | None


def write_blocks(document: LogicalDocument) -> bytes:
    rows = (json.dumps(asdict(block), ensure_ascii=False) + "\n" for block in blocks_of(document))
    return b"".join([row.encode(errors="replace") for row in rows])


def blocks_of(document: LogicalDocument) -> Iterator[Block]:
    markdown, above = Markdown(replace(document, marks_pages=False)), list[tuple[int, str]]()
    for block in _flat(document.blocks):
        level = block.level if isinstance(block, Heading) else 0
        if isinstance(block, Heading | Title):
            above = [entry for entry in above if entry[0] < level]
        parts = blocks.with_captions([block]) if isinstance(block, Table | Figure) else [block]
        places = [Place(page, _rounded(rect)) for part in parts for page, rect in part.places]
        text = plain(block.spans) if isinstance(block, Item) else "\n".join(texts_of([block]))
        yield Block(
            KINDS[type(block)],
            f"{block.label} {text}".lstrip() if isinstance(block, Item) else text,
            markdown.blocks([block]),
            [heading for _, heading in above],
            places,
            None if block.confidence is None else round(block.confidence, 3),
        )
        if isinstance(block, Heading | Title):
            above.append((level, plain(span for span in block.spans if span.style != "note")))


def _flat(nested: Iterable[blocks.Block]) -> Iterator[blocks.Block]:
    """Each item and each quoted paragraph stands alone."""
    for block in nested:
        if isinstance(block, List):
            for item in block.items:
                yield replace(item, blocks=[])
                yield from _flat(item.blocks)
        elif isinstance(block, Quote):
            yield from (Quote([own], places=own.places, confidence=own.confidence) for own in block.blocks)
        else:
            yield block


def _rounded(rect: Rect) -> Rect:
    return round(rect[0], 2), round(rect[1], 2), round(rect[2], 2), round(rect[3], 2)
