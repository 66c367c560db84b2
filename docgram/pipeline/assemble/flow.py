"""From pages of regions to blocks: paragraphs whole across columns and pages, and floats after them."""

from __future__ import annotations

import re
from collections.abc import Container, Sequence
from dataclasses import dataclass
from itertools import count

from docgram.formats.regrouping import regions_of
from docgram.model.blocks import (
    Authors,
    Block,
    Caption,
    Code,
    ContentsEntry,
    Formula,
    Heading,
    Item,
    Note,
    Paragraph,
    Place,
    Reference,
    Span,
    Title,
    plain,
)
from docgram.model.lists import CONTENTS, ITEM, QUOTE
from docgram.model.page import Box, Page, Rect, hull
from docgram.model.tables import is_table
from docgram.model.tree import Node
from docgram.pipeline.assemble.drafts import Draft, locate
from docgram.pipeline.assemble.figures import Region, with_figures
from docgram.pipeline.assemble.furniture import FURNITURE, LineKey
from docgram.pipeline.assemble.items import OpenLists, label_of
from docgram.pipeline.assemble.notes import link_footnotes, mark_of
from docgram.pipeline.assemble.spans import HYPHENS, spans_of, with_page_mark, without
from docgram.pipeline.assemble.tables import code_of, entry_lines, figure_of, parsed_table, table_of

FLOATING = {"footnote", "caption", "figure", "table", "marginalia"} | FURNITURE
LABELLED = re.compile(r"(\[[\w+]{1,9}\]|\(\w{1,4}\)) ")
FINAL = re.compile(r"[.!?:。□∎■\ufffd][)\]”’\"]*\d{0,3}$")
MOST_SKIPPED = 4  # blocks, such as a box or a pull quote, that a sentence may run on past


@dataclass(frozen=True, slots=True)
class _Ending:
    """Where a paragraph's latest region lies."""

    draft: Draft
    page: int
    extent: Rect
    last: Box
    lines: int

    def is_open(self) -> bool:
        return not FINAL.search(self.last.text[-6:])

    def is_full(self, next_extent: Rect) -> bool:
        left, _, right, _ = self.extent
        width = max(right - left, next_extent[2] - next_extent[0], 12 * _height(self.last))
        return self.last.rect[2] - left > (0.95 if self.lines > 1 else 0.88) * width

    def is_like(self, line: Box) -> bool:
        return abs(self.last.size - line.size) <= 0.06 * self.last.size and bool(self.last.text)


class Flow:
    """Takes pages in turn."""

    def __init__(self, levels: dict[tuple[int, str], int], left_out: Container[LineKey], marks_pages: bool):
        self.levels, self.left_out, self.marks_pages = levels, left_out, marks_pages
        self.drafts: list[Draft] = []
        self.floats: list[Draft] = []  # wait for the end of the paragraph
        self.endings: list[_Ending] = []  # of the latest paragraphs, which may still grow
        self.latest: Draft | None = None  # that got lines
        self.last_note: _Ending | None = None
        self.interrupted = False
        self.initial: Draft | None = None  # a drop capital, for the next paragraph
        self.lists = OpenLists()
        self.note_numbers = count(1)
        self.indents = False  # whether paragraphs on this page do

    def add_page(self, page: Page, index: int) -> None:
        kept = with_figures(page, self._kept(page, index))
        regions = [(region.type, boxes) for region, boxes in kept]
        lines = {box: spans_of(box) for _, boxes in regions for box in boxes}
        numbers = link_footnotes(regions, lines, self.note_numbers)
        self.indents = any(_is_indented(boxes) for kind, boxes in regions if kind == "paragraph")
        for region, boxes in kept:
            kind = region.type
            if kind == "formula" and all(box.content for box in boxes):
                for box in boxes:
                    self._begin(display := _display(box))
                    locate(display.block, page, [box], region.confidence)
                continue
            draft = self._draft(region, boxes, lines, page, numbers)
            if kind == "drop-capital":
                self._flush_initial()
                draft.lines = [[Span(plain(span for line in draft.lines for span in line))]]
                self.initial = draft if plain(draft.lines[0]) else None
            elif kind == "footnote":
                self._add_note(draft, boxes, page)
            elif kind in FLOATING or is_table(region):
                self.floats.append(draft)
                self.interrupted = self.interrupted or bool(boxes)
            elif isinstance(draft.block, Paragraph):
                self._add_paragraph(draft, boxes, page, kind)
            elif isinstance(draft.block, Code):
                self._add_code(draft, draft.block, boxes, page)
            elif isinstance(draft.block, Title) and self.latest and _is_title_on(self.latest.block, page):
                self.latest.extend(draft)
            else:
                self._begin(draft)
        self._flush_initial()

    def _kept(self, page: Page, index: int) -> list[Region]:
        regions = (
            (
                region,
                [box for at, box in enumerate(region.boxes()) if (index, number, at) not in self.left_out],
            )
            for number, region in enumerate(regions_of(page))
        )
        return [(region, boxes) for region, boxes in regions if boxes]

    def _draft(
        self,
        region: Node,
        boxes: list[Box],
        lines: dict[Box, list[Span]],
        page: Page,
        numbers: dict[Box, str],
    ) -> Draft:
        if is_table(region):
            table, cells = parsed_table(region, lines, page.number)
            draft = Draft(table, cells=cells)
        elif region.type == CONTENTS:
            draft = Draft(ContentsEntry([]), entry_lines(boxes, lines))
        else:
            draft = Draft(self._block(region.type, boxes, lines, page.number, numbers))
            draft.lines = [lines[box] for box in boxes if region.type not in ("table", "figure", "code")]
        locate(draft.block, page, boxes, region.confidence)
        if region.type == "figure" and region.rect:
            draft.block.places = [Place(page.number, region.rect)]
        return draft

    def _block(
        self, kind: str, boxes: list[Box], lines: dict[Box, list[Span]], page: int, numbers: dict[Box, str]
    ) -> Block:
        match kind:
            case "title" if (page, boxes[0].id) not in self.levels:
                return Title([])
            case "author":
                return Authors([lines[box] for box in boxes if lines[box]])
            case "heading" | "title":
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
                return Note([], numbers.get(boxes[0], ""), in_margin=kind == "marginalia")
            case "reference":
                return Reference([])
        return Paragraph([])

    def _flush_initial(self) -> None:
        if self.initial:
            self._begin(self.initial)
            self.initial = None

    def _begin(self, draft: Draft) -> None:
        """Floats wait for the end of a list, and never part a formula from its sentence."""
        if not isinstance(draft.block, Formula) and not (
            draft.depth and self.drafts and self.drafts[-1].depth
        ):
            self.drafts += self.floats
            self.floats = []
        if isinstance(draft.block, Formula | Code):
            self.endings = []
        if not draft.depth and not isinstance(draft.block, Formula):
            self.lists.close()
        self.drafts.append(draft)
        self.latest, self.interrupted = draft, False

    def _add_note(self, draft: Draft, boxes: list[Box], page: Page) -> None:
        """A page's first footnote, if it has no mark, may go on from the page before."""
        before, self.interrupted = self.last_note, True
        is_marked = mark_of(draft.lines[0])[0] or (isinstance(draft.block, Note) and draft.block.number)
        is_numbered = before and isinstance(before.draft.block, Note) and before.draft.block.number
        if before and is_numbered and not is_marked and before.page + 1 == page.number and before.is_open():
            before.draft.extend(draft)
            draft = before.draft
        else:
            self.floats.append(draft)
        self.last_note = _Ending(draft, page.number, draft.block.places[-1].rect, boxes[-1], len(boxes))

    def _add_code(self, draft: Draft, code: Code, boxes: list[Box], page: Page) -> None:
        """Blank lines may have cut a listing into regions, whose indentation must stay."""
        place, height = code.places[0], _height(boxes[0])
        before = self.drafts[-1].block if self.drafts else None
        if not isinstance(before, Code):
            draft.depth = self.lists.add_block(place.rect, height, page.number)
            self._begin(draft)
            return
        first, last = before.places[0], before.places[-1]
        is_below = last.page == place.page and last.rect[3] < place.rect[3]
        letter = max((boxes[0].rect[2] - boxes[0].rect[0]) / max(len(boxes[0].text), 1), 1)
        shift = round((place.rect[0] - min(own.rect[0] for own in before.places)) / letter)
        shift *= abs(place.rect[0] - first.rect[0]) < 30 * letter  # else it is another column
        before.lines = [line and " " * -shift + line for line in before.lines]
        before.lines += [""] * (is_below and place.rect[1] - last.rect[3] > 0.8 * height)
        before.lines += [line and " " * shift + line for line in code.lines]
        self.drafts[-1].extend(draft)

    def _add_paragraph(self, draft: Draft, boxes: list[Box], page: Page, kind: str) -> None:
        first, block = boxes[0], draft.block
        extent = block.places[0].rect
        if self.initial:
            draft.lines[0] = [*self.initial.lines[0], *draft.lines[0]]
            block.places[:0], self.initial = self.initial.block.places, None
        if title := [piece for piece in first.content if piece.attributes.get("style") == "heading"]:
            heading = Heading([], self.levels.get((page.number, first.id), 2))
            locate(heading, page, [first], block.confidence)
            self._begin(Draft(heading, [spans_of(first, title)]))
            draft.lines[0], self.endings = spans_of(first, first.content[len(title) :]), []
        if kind in (ITEM, "reference") and _opens_with_lone_label(boxes):
            draft.lines[:2] = [[*draft.lines[0], Span(" "), *draft.lines[1]]]
        is_item = kind == ITEM or (kind == "reference" and first.text[:1].isdigit() and _hangs(boxes))
        if label := label_of(first, plain(draft.lines[0]), is_item):
            draft.block = Item([], label.counter, places=block.places, confidence=block.confidence)
            draft.lines[0] = without(draft.lines[0], label.length)
            draft.depth = self.lists.add_item(boxes, label, page.number)
            self._begin(draft)
        elif before := self._continued(boxes, page):
            if self.marks_pages and before.page != page.number and draft.lines[0]:
                draft.lines[0] = with_page_mark(draft.lines[0], page.number, before.last.text[-1] in HYPHENS)
            before.draft.extend(draft)
            self.endings.remove(before)
            draft = self.latest = before.draft
        else:
            draft.depth, draft.is_quoted = (
                self.lists.add_block(extent, _height(first), page.number),
                kind == QUOTE,
            )
            self._begin(draft)
        ending = _Ending(draft, page.number, extent, boxes[-1], len(boxes))
        self.endings, self.interrupted = [*self.endings[-MOST_SKIPPED:], ending], False

    def _continued(self, boxes: list[Box], page: Page) -> _Ending | None:
        """The paragraph that these lines go on with: the latest, or one that broke off within a sentence."""
        first, extent = boxes[0], hull(box.rect for box in boxes)
        if LABELLED.match(first.text):
            return None
        for before in reversed(self.endings):
            if not before.is_like(first) or page.number - before.page > 2:
                continue
            if before.draft is self.latest:
                if self._goes_on(before, boxes, page):
                    return before
            elif (
                first.text[:1].islower() and before.is_open() and before.lines > 1 and before.is_full(extent)
            ):
                return before
        return None

    def _goes_on(self, before: _Ending, boxes: list[Box], page: Page) -> bool:
        last, first = before.last, boxes[0]
        is_broken = self.interrupted or before.page != page.number or first.rect[3] < last.rect[1]
        is_full = before.is_full(hull(box.rect for box in boxes))
        if before.is_open() and first.text[:1].islower():
            return is_full or is_broken or last.text[-1] in HYPHENS
        if not (is_broken and is_full) or _is_indented(boxes):
            return False
        opens_boldly = any(isinstance(piece, Box) and piece.bold for piece in (first.content or [first])[:1])
        return (before.is_open() or (self.indents and len(boxes) > 1)) and not opens_boldly


def _display(line: Box) -> Draft:
    tags = [p for p in line.content if isinstance(p, Box) and p.attributes.get("style") == "tag"]
    spans = spans_of(line, [piece for piece in line.content if piece not in tags])
    is_read = all(span.latex or span.text == " " for span in spans)
    latex = " ".join(span.latex for span in spans if span.latex) if is_read else ""
    return Draft(Formula([], latex, "".join(tag.text.strip("()") for tag in tags)), [spans])


def _height(line: Box) -> float:
    return max(line.rect[3] - line.rect[1], 1e-3)


def _is_indented(boxes: Sequence[Box]) -> bool:
    return len(boxes) > 1 and boxes[0].rect[0] - boxes[1].rect[0] > 0.5 * _height(boxes[1])


def _hangs(boxes: Sequence[Box]) -> bool:
    return len(boxes) > 1 and boxes[1].rect[0] - boxes[0].rect[0] > 0.5 * _height(boxes[1])


def _opens_with_lone_label(boxes: Sequence[Box]) -> bool:
    """A wide gap may have made a line of it."""
    return len(boxes) > 1 and len(boxes[0].text) < 6 and boxes[0].rect[2] < boxes[1].rect[0]


def _is_title_on(block: Block, page: Page) -> bool:
    return isinstance(block, Title) and block.places[-1].page == page.number
