"""From pages of regions to blocks: paragraphs whole across columns and pages, and floats after them."""

from __future__ import annotations

import re
from collections.abc import Container, Sequence
from dataclasses import dataclass, field

from docgram.formats.regrouping import regions_of
from docgram.model.blocks import (
    Authors,
    Block,
    Caption,
    Formula,
    Heading,
    Item,
    Note,
    Paragraph,
    Place,
    Reference,
    Span,
    Table,
    TextBlock,
    Title,
    plain,
)
from docgram.model.page import Box, Page, Rect, hull
from docgram.model.tables import is_table
from docgram.pipeline.assemble.furniture import FURNITURE, LineKey
from docgram.pipeline.assemble.nesting import least
from docgram.pipeline.assemble.spans import HYPHENS, Vocabulary, spans_of
from docgram.pipeline.assemble.tables import CellLines, code_of, figure_of, fill_cells, parsed_table, table_of

FLOATING = {"footnote", "caption", "figure", "table", "marginalia"} | FURNITURE
BULLET = re.compile(r"(?:[•∙◦▪■●○‣\uf0b7]|[–∗*·-] (?![–∗*·-])) ?|(\d{1,2})[.)] ")
LABELLED = re.compile(r"(\[[\w+]{1,9}\]|\(\w{1,4}\)) ")
FINAL = re.compile(r"[.!?:。□∎■\ufffd][)\]”’\"]*$")


@dataclass(slots=True)
class Draft:
    """A block whose lines are not yet joined: the hyphens at their ends need the document's words."""

    block: Block
    lines: list[list[Span]] = field(default_factory=list)
    depth: int = 0  # of an item
    cells: CellLines = field(default_factory=list)  # of a table

    def finished(self, vocabulary: Vocabulary) -> Block | None:
        """None if it has no text."""
        if isinstance(self.block, Table):
            fill_cells(self.block, self.cells, vocabulary)
        if isinstance(self.block, TextBlock):
            self.block.spans = vocabulary.join(self.lines)
            return self.block if self.block.spans else None
        return None if isinstance(self.block, Authors) and not self.block.lines else self.block


@dataclass(frozen=True, slots=True)
class _Ending:
    """Where a paragraph's latest region lies."""

    page: int
    extent: Rect
    last: Box
    lines: int


class Flow:
    """Takes pages in turn. Of its drafts, only the last can still grow."""

    def __init__(self, levels: dict[tuple[int, str], int], left_out: Container[LineKey]):
        self.levels, self.left_out = levels, left_out
        self.drafts: list[Draft] = []
        self.floats: list[Draft] = []  # wait for the end of the paragraph
        self.open: _Ending | None = None
        self.interrupted = False
        self.initial: Draft | None = None  # a drop capital, for the next paragraph
        self.item_edges: list[float] = []
        self.notes = 0
        self.indents = False  # whether paragraphs on this page do

    def add_page(self, page: Page, index: int) -> None:
        kept = [
            (region, boxes)
            for number, region in enumerate(regions_of(page))
            if (
                boxes := [
                    box for at, box in enumerate(region.boxes()) if (index, number, at) not in self.left_out
                ]
            )
        ]
        regions = [(region.type, boxes) for region, boxes in kept]
        lines = {box: spans_of(box) for _, boxes in regions for box in boxes}
        numbers = self._link_footnotes(regions, lines)
        self.indents = any(_is_indented(boxes) for kind, boxes in regions if kind == "paragraph")
        for region, boxes in kept:
            kind = region.type
            if kind == "formula" and all(box.content for box in boxes):
                for box in boxes:
                    self._begin(display := _display(box))
                    _locate(display.block, page, [box], region.confidence)
                continue
            if is_table(region):
                table, cells = parsed_table(region, lines, page.number)
                _locate(table, page, boxes, region.confidence)
                self.floats.append(Draft(table, cells=cells))
                self.interrupted = True
                continue
            block = self._block(kind, boxes, lines, page.number, numbers.get(boxes[0], ""))
            _locate(block, page, boxes, region.confidence)
            draft = Draft(block, [] if kind in ("table", "figure", "code") else [lines[box] for box in boxes])
            if kind == "drop-capital":
                self._flush_initial()
                draft.lines = [[Span(plain(span for line in draft.lines for span in line))]]
                self.initial = draft if plain(draft.lines[0]) else None
            elif kind in FLOATING:
                self.floats.append(draft)
                self.interrupted = True
            elif isinstance(block, Paragraph):
                self._add_paragraph(draft, boxes, page)
            else:
                self._begin(draft)
        self._flush_initial()

    def _block(
        self, kind: str, boxes: list[Box], lines: dict[Box, list[Span]], page: int, number: str
    ) -> Block:
        match kind:
            case "title":
                return Title([])
            case "author":
                return Authors([lines[box] for box in boxes if lines[box]])
            case "heading":
                return Heading([], self.levels.get((page, boxes[0].id), 1))
            case "formula":
                return Formula([])
            case "code":
                return code_of(boxes)
            case "table":
                return table_of(boxes, lines, page)
            case "figure":
                return figure_of(boxes, lines)
            case "caption":
                return Caption([])
            case "footnote" | "marginalia":
                return Note([], number, in_margin=kind == "marginalia")
            case "reference":
                return Reference([])
        return Paragraph([])

    def _flush_initial(self) -> None:
        if self.initial:
            self._begin(self.initial)
            self.initial = None

    def _begin(self, draft: Draft) -> None:
        if not isinstance(draft.block, Formula):
            self.drafts += self.floats
            self.floats = []
        if not isinstance(draft.block, Item | Formula):
            self.item_edges = []
        self.drafts.append(draft)
        self.open, self.interrupted = None, False

    def _add_paragraph(self, draft: Draft, boxes: list[Box], page: Page) -> None:
        first, block = boxes[0], draft.block
        extent = block.places[0].rect
        if self.initial:
            draft.lines[0] = [*self.initial.lines[0], *draft.lines[0]]
            block.places[:0], self.initial = self.initial.block.places, None
        if title := [piece for piece in first.content if piece.attributes.get("style") == "heading"]:
            heading = Heading([], self.levels.get((page.number, first.id), 2))
            _locate(heading, page, [first], block.confidence)
            self._begin(Draft(heading, [spans_of(first, title)]))
            draft.lines[0] = spans_of(first, first.content[len(title) :])
        bullet = None if isinstance(block, Reference) else BULLET.match(plain(draft.lines[0]))
        if bullet:
            draft.block = Item([], bullet[1] or "", places=block.places, confidence=block.confidence)
            draft.lines[0], draft.depth = _without(draft.lines[0], bullet.end()), self._depth(first)
        if self.open and not bullet and self._goes_on(self.open, boxes, page):
            begun = self.drafts[-1]
            begun.lines += draft.lines
            begun.block.places += block.places
            begun.block.confidence = least(begun.block.confidence, block.confidence)
        else:
            self._begin(draft)
        self.open, self.interrupted = _Ending(page.number, extent, boxes[-1], len(boxes)), False

    def _depth(self, line: Box) -> int:
        left, height = line.rect[0], line.rect[3] - line.rect[1]
        if (
            self.item_edges and abs(left - self.item_edges[0]) > 12 * height
        ):  # the list is in another column now
            self.item_edges = []
        self.item_edges = [edge for edge in self.item_edges if edge < left - height] + [left]
        return len(self.item_edges) - 1

    def _goes_on(self, before: _Ending, boxes: list[Box], page: Page) -> bool:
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


def _locate(block: Block, page: Page, boxes: Sequence[Box], confidence: float | None) -> None:
    block.places, block.confidence = [Place(page.number, hull([box.rect for box in boxes]))], confidence


def _display(line: Box) -> Draft:
    tags = [p for p in line.content if isinstance(p, Box) and p.attributes.get("style") == "tag"]
    spans = spans_of(line, [piece for piece in line.content if piece not in tags])
    is_read = all(span.latex or span.text == " " for span in spans)
    latex = " ".join(span.latex for span in spans if span.latex) if is_read else ""
    return Draft(Formula([], latex, "".join(tag.text.strip("()") for tag in tags)), [spans])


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
