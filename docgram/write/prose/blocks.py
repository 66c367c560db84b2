"""From pages of regions to blocks: paragraphs whole across columns and pages, and floats after them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from docgram.formats.regrouping import regions_of
from docgram.model.floats import in_rows
from docgram.model.page import Box, Document, Page, Rect, hull
from docgram.write.prose.spans import HYPHENS, Span, Vocabulary, plain, spans_of
from docgram.write.prose.tables import cells_of

FURNITURE = {"header", "footer", "page-number", "line-number", "catch-word", "signature-mark"}
FLOATING = {"footnote", "caption", "figure", "table", "marginalia"}
KINDS = {"title", "author", "heading", "formula", "code", "reference", *FLOATING}  # all else is a paragraph
BULLET = re.compile(r"(?:[•∙◦▪■●○‣\uf0b7]|[–∗*·-] (?![–∗*·-])) ?|(\d{1,2})[.)] ")
LABELLED = re.compile(r"(\[[\w+]{1,9}\]|\(\w{1,4}\)) ")
FINAL = re.compile(r"[.!?:。□∎■\ufffd][)\]”’\"]*$")


@dataclass(slots=True)
class Block:
    kind: str  # one of KINDS, or paragraph, or item
    lines: list[list[Span]] = field(default_factory=list)
    spans: list[Span] = field(default_factory=list)  # the lines, joined
    level: int = 0  # of a heading, from 1; of an item, from 0
    label: str = ""  # an item's number, a footnote's number in the document, a formula's tag
    rows: list[list[list[Span]]] = field(default_factory=list)  # of a table, a figure or code: the cells


@dataclass(frozen=True, slots=True)
class _Place:
    """Where a paragraph's latest region lies."""

    page: int
    extent: Rect
    last: Box
    lines: int


def blocks_of(document: Document) -> list[Block]:
    flow = _Flow({(heading.page, heading.box): heading.level for heading in document.outline})
    for page in document.pages:
        flow.add_page(page)
    blocks = flow.blocks + flow.floats
    vocabulary = Vocabulary(line for block in blocks for line in block.lines)
    for block in blocks:
        block.spans = vocabulary.join(block.lines)
    return [block for block in blocks if block.spans or block.rows]


class _Flow:
    def __init__(self, levels: dict[tuple[int, str], int]):
        self.levels = levels
        self.blocks: list[Block] = []
        self.floats: list[Block] = []  # wait for the end of the paragraph
        self.open: _Place | None = None
        self.interrupted = False
        self.initial = ""  # a drop capital, for the next paragraph
        self.item_edges: list[float] = []
        self.notes = 0
        self.indents = False  # whether paragraphs on this page do

    def add_page(self, page: Page) -> None:
        regions = [
            (region.type, region.boxes()) for region in regions_of(page) if region.type not in FURNITURE
        ]
        regions = [(kind, boxes) for kind, boxes in regions if boxes]
        lines = {box: spans_of(box) for _, boxes in regions for box in boxes}
        labels = self._link_footnotes(regions, lines)
        self.indents = any(_is_indented(boxes) for kind, boxes in regions if kind == "paragraph")
        for kind, boxes in regions:
            block = Block(kind if kind in KINDS else "paragraph", [lines[box] for box in boxes])
            if kind == "drop-capital":
                self._flush_initial()
                self.initial = plain(span for line in block.lines for span in line)
            elif kind in FLOATING:
                block.label = labels.get(boxes[0], "")
                if kind in ("table", "figure"):
                    rows = cells_of(boxes) if kind == "table" else [[row] for row in in_rows(boxes)]
                    block.lines, block.rows = [], [[_in_a_row(cell, lines) for cell in row] for row in rows]
                self.floats.append(block)
                self.interrupted = True
            elif kind == "formula" and all(box.content for box in boxes):
                for box in boxes:
                    tags = [
                        p for p in box.content if isinstance(p, Box) and p.attributes.get("style") == "tag"
                    ]
                    spans = spans_of(box, [piece for piece in box.content if piece not in tags])
                    self._begin(Block(kind, [spans], label="".join(tag.text.strip("()") for tag in tags)))
            elif kind == "code":
                self._begin(Block(kind, rows=_code_rows(boxes)))
            elif kind in ("title", "heading", "author", "formula"):
                block.level = self.levels.get((page.number, boxes[0].id), 1)
                self._begin(block)
            else:
                self._add_paragraph(block, boxes, page)
        self._flush_initial()

    def _flush_initial(self) -> None:
        if self.initial:
            self._begin(Block("paragraph", [[Span(self.initial)]]))
            self.initial = ""

    def _begin(self, block: Block) -> None:
        if block.kind != "formula":
            self.blocks += self.floats
            self.floats = []
        if block.kind not in ("item", "formula"):
            self.item_edges = []
        self.blocks.append(block)
        self.open, self.interrupted = None, False

    def _add_paragraph(self, block: Block, boxes: list[Box], page: Page) -> None:
        first = boxes[0]
        if self.initial:
            block.lines[0], self.initial = [Span(self.initial), *block.lines[0]], ""
        if title := [piece for piece in first.content if piece.attributes.get("style") == "heading"]:
            self._begin(
                Block("heading", [spans_of(first, title)], level=self.levels.get((page.number, first.id), 2))
            )
            block.lines[0] = spans_of(first, first.content[len(title) :])
        bullet = BULLET.match(plain(block.lines[0])) if block.kind == "paragraph" else None
        if bullet:
            block.kind, block.label, block.level = "item", bullet[1] or "", self._depth(first)
            block.lines[0] = _without(block.lines[0], bullet.end())
        if self.open and not bullet and self._goes_on(self.open, boxes, page):
            self.blocks[-1].lines += block.lines
        else:
            self._begin(block)
        self.open, self.interrupted = (
            _Place(page.number, hull(box.rect for box in boxes), boxes[-1], len(boxes)),
            False,
        )

    def _depth(self, line: Box) -> int:
        left, height = line.rect[0], line.rect[3] - line.rect[1]
        if (
            self.item_edges and abs(left - self.item_edges[0]) > 12 * height
        ):  # the list is in another column now
            self.item_edges = []
        self.item_edges = [edge for edge in self.item_edges if edge < left - height] + [left]
        return len(self.item_edges) - 1

    def _goes_on(self, before: _Place, boxes: list[Box], page: Page) -> bool:
        last, first = before.last, boxes[0]
        if abs(last.size - first.size) > 0.06 * last.size or LABELLED.match(first.text) or not last.text:
            return False
        height, extent = last.rect[3] - last.rect[1], hull(box.rect for box in boxes)
        is_broken = self.interrupted or before.page != page.number or first.rect[3] < last.rect[1]
        width = max(before.extent[2] - before.extent[0], extent[2] - extent[0], 12 * height)
        is_full = last.rect[2] - before.extent[0] > (0.95 if before.lines > 1 else 0.88) * width
        is_open = not FINAL.search(last.text[-4:])
        if is_open and first.text[:1].islower():
            return is_full or is_broken or last.text[-1] in HYPHENS
        if not (is_broken and is_full) or _is_indented(boxes):
            return False
        opens_boldly = any(isinstance(piece, Box) and piece.bold for piece in (first.content or [first])[:1])
        return (is_open or (self.indents and len(boxes) > 1)) and not opens_boldly

    def _link_footnotes(
        self, regions: Sequence[tuple[str, list[Box]]], lines: dict[Box, list[Span]]
    ) -> dict[Box, str]:
        """A raised mark that opens a footnote and stands in the text too becomes the note's number."""
        labels = {}
        for opening in (boxes[0] for kind, boxes in regions if kind == "footnote"):
            if len(lines[opening]) < 2 or lines[opening][0].style != "raised":
                continue
            mark = lines[opening][0]
            for line in (lines[box] for kind, boxes in regions if kind != "footnote" for box in boxes):
                if mark in line:
                    self.notes += 1
                    line[line.index(mark)] = Span(str(self.notes), "note")
                    labels[opening], lines[opening] = (
                        str(self.notes),
                        _without(lines[opening], len(mark.text)),
                    )
                    break
        return labels


def _is_indented(boxes: Sequence[Box]) -> bool:
    return len(boxes) > 1 and boxes[0].rect[0] - boxes[1].rect[0] > 0.5 * (
        boxes[1].rect[3] - boxes[1].rect[1]
    )


def _without(line: list[Span], count: int) -> list[Span]:
    """Less its first characters, and the space after them."""
    line = list(line)
    while line and (len(line[0].text) <= count or line[0].text == " "):
        count -= len(line.pop(0).text)
    if line and line[0].style != "formula":
        line[0] = line[0]._replace(text=line[0].text[max(count, 0) :].lstrip())
    return line


def _in_a_row(boxes: Sequence[Box], lines: dict[Box, list[Span]]) -> list[Span]:
    return [span for box in boxes for span in (Span(" "), *lines[box])][1:]


def _code_rows(boxes: list[Box]) -> list[list[list[Span]]]:
    longest = max(boxes, key=lambda box: len(box.text))
    letter, left = (
        (longest.rect[2] - longest.rect[0]) / max(len(longest.text), 1) or 1,
        min(b.rect[0] for b in boxes),
    )
    rows = []
    for row in in_rows(boxes):
        text = ""
        for box in row:
            text = (
                text.ljust(max(min(round((box.rect[0] - left) / letter), 200), len(text) + bool(text)))
                + box.text
            )
        rows.append([[Span(text)]])
    return rows
