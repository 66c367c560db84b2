"""From pages of regions to blocks: paragraphs whole across columns and pages, and floats after them."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from itertools import count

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
from docgram.model.page import Rect, hull
from docgram.patterns import lazy_pattern
from docgram.pipeline.assemble.drafts import Draft
from docgram.pipeline.assemble.figures import with_figures
from docgram.pipeline.assemble.furniture import FURNITURE, LineKey
from docgram.pipeline.assemble.items import OpenLists, label_of
from docgram.pipeline.assemble.notes import link_footnotes, mark_of
from docgram.pipeline.assemble.page_text import Line, PageText, Region
from docgram.pipeline.assemble.spans import with_page_mark, without
from docgram.pipeline.assemble.tables import code_of, entry_lines, figure_of, parsed_table, table_of
from docgram.records import record
from docgram_ext.pipeline.running_text import HYPHENS

FLOATING = {"footnote", "caption", "figure", "table", "marginalia"} | FURNITURE
LABELLED = lazy_pattern(r"(\[[\w+]{1,9}\]|\(\w{1,4}\)) ")
FINAL = lazy_pattern(r"[.!?:。□∎■\ufffd][)\]”’\"]*\d{0,3}$")
MOST_SKIPPED = 4  # blocks, such as a box or a pull quote, that a sentence may run on past


@record(slots=True, eq=False)
class _Ending:
    """Where a paragraph's latest region lies."""

    draft: Draft
    page: int
    extent: Rect
    last: Line
    lines: int

    def is_open(self) -> bool:
        return not FINAL.search(self.last.text[-6:])

    def is_full(self, next_extent: Rect) -> bool:
        left, _, right, _ = self.extent
        width = max(right - left, next_extent[2] - next_extent[0], 12 * _height(self.last))
        return self.last.rect[2] - left > (0.95 if self.lines > 1 else 0.88) * width

    def is_like(self, line: Line) -> bool:
        return abs(self.last.size - line.size) <= 0.06 * self.last.size and bool(self.last.text)


class Flow:
    """Takes pages in turn."""

    def __init__(self, levels: dict[tuple[int, str], int], marks_pages: bool):
        self.levels, self.marks_pages = levels, marks_pages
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

    def add_page(self, page: PageText, left_out: Collection[LineKey]) -> None:
        """It takes the page's lines over, and changes them."""
        regions = with_figures(page, _kept(page.regions, left_out))
        numbers = link_footnotes(regions, self.note_numbers)
        self.indents = any(_is_indented(region.lines) for region in regions if region.type == "paragraph")
        for region in regions:
            kind, lines = region.type, region.lines
            if kind == "formula" and all(line.display for line in lines):
                for line in lines:
                    self._begin(_display(line, page.number, region.confidence))
                continue
            draft = self._draft(region, page.number, numbers)
            if kind == "drop-capital":
                self._flush_initial()
                draft.lines = [[Span(plain(span for line in draft.lines for span in line))]]
                self.initial = draft if plain(draft.lines[0]) else None
            elif kind == "footnote":
                self._add_note(draft, lines, page.number)
            elif kind in FLOATING:
                self.floats.append(draft)
                self.interrupted = self.interrupted or bool(lines)
            elif isinstance(draft.block, Paragraph):
                self._add_paragraph(draft, lines, page.number, kind)
            elif isinstance(draft.block, Code):
                self._add_code(draft, draft.block, lines, page.number)
            elif (
                isinstance(draft.block, Title)
                and self.latest
                and _is_title_on(self.latest.block, page.number)
            ):
                self.latest.extend(draft)
            else:
                self._begin(draft)
        self._flush_initial()

    def _draft(self, region: Region, page: int, numbers: dict[Line, str]) -> Draft:
        kind, lines = region.type, region.lines
        if region.cells is not None:
            table, cells = parsed_table(region.cells, region.header_rows, page)
            draft = Draft(table, [], cells=cells)
        elif kind == CONTENTS:
            draft = Draft(ContentsEntry([]), entry_lines(lines))
        else:
            spans = [] if kind in ("table", "figure", "code") else [line.spans for line in lines]
            draft = Draft(self._block(kind, lines, page, numbers), spans)
        rect = region.rect if kind == "figure" and region.rect else hull([line.rect for line in lines])
        draft.block.places, draft.block.confidence = [Place(page, rect)], region.confidence
        return draft

    def _block(self, kind: str, lines: list[Line], page: int, numbers: dict[Line, str]) -> Block:
        match kind:
            case "title" if (page, lines[0].id) not in self.levels:
                return Title([])
            case "author":
                return Authors([line.spans for line in lines if line.spans])
            case "heading" | "title":
                return Heading([], self.levels.get((page, lines[0].id), 1))
            case "formula":
                return Formula([])
            case "code":
                return code_of(lines)
            case "table":
                return table_of(lines, page)
            case "figure":
                return figure_of(lines)
            case "caption":
                return Caption([])
            case "footnote" | "marginalia":
                return Note([], numbers.get(lines[0], ""), in_margin=kind == "marginalia")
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
        if isinstance(draft.block, (Formula, Code)):
            self.endings = []
        if not draft.depth and not isinstance(draft.block, Formula):
            self.lists.close()
        self.drafts.append(draft)
        self.latest, self.interrupted = draft, False

    def _add_note(self, draft: Draft, lines: list[Line], page: int) -> None:
        """A page's first footnote, if it has no mark, may go on from the page before."""
        before, self.interrupted = self.last_note, True
        is_marked = mark_of(draft.lines[0])[0] or (isinstance(draft.block, Note) and draft.block.number)
        is_numbered = before and isinstance(before.draft.block, Note) and before.draft.block.number
        if before and is_numbered and not is_marked and before.page + 1 == page and before.is_open():
            before.draft.extend(draft)
            draft = before.draft
        else:
            self.floats.append(draft)
        self.last_note = _Ending(draft, page, draft.block.places[-1].rect, lines[-1], len(lines))

    def _add_code(self, draft: Draft, code: Code, lines: list[Line], page: int) -> None:
        """Blank lines may have cut a listing into regions, whose indentation must stay."""
        place, height = code.places[0], _height(lines[0])
        before = self.drafts[-1].block if self.drafts else None
        if not isinstance(before, Code):
            draft.depth = self.lists.add_block(place.rect, height, page)
            self._begin(draft)
            return
        first, last = before.places[0], before.places[-1]
        is_below = last.page == place.page and last.rect[3] < place.rect[3]
        letter = max((lines[0].rect[2] - lines[0].rect[0]) / max(len(lines[0].text), 1), 1)
        shift = round((place.rect[0] - min(own.rect[0] for own in before.places)) / letter)
        shift *= abs(place.rect[0] - first.rect[0]) < 30 * letter  # else it is another column
        before.lines = [line and " " * -shift + line for line in before.lines]
        before.lines += [""] * (is_below and place.rect[1] - last.rect[3] > 0.8 * height)
        before.lines += [line and " " * shift + line for line in code.lines]
        self.drafts[-1].extend(draft)

    def _add_paragraph(self, draft: Draft, lines: list[Line], page: int, kind: str) -> None:
        first, block = lines[0], draft.block
        extent = block.places[0].rect
        if self.initial:
            draft.lines[0] = [*self.initial.lines[0], *draft.lines[0]]
            block.places[:0], self.initial = self.initial.block.places, None
        if first.run_in:
            level, places = self.levels.get((page, first.id), 2), [Place(page, first.rect)]
            self._begin(
                Draft(Heading([], level, places=places, confidence=block.confidence), [first.run_in[0]])
            )
            draft.lines[0], self.endings = first.run_in[1], []
        if kind in (ITEM, "reference") and _opens_with_lone_label(lines):
            draft.lines[:2] = [[*draft.lines[0], Span(" "), *draft.lines[1]]]
        is_item = kind == ITEM or (kind == "reference" and first.text[:1].isdigit() and _hangs(lines))
        if label := label_of(first, plain(draft.lines[0]), is_item):
            draft.block = Item([], label.counter, places=block.places, confidence=block.confidence)
            draft.lines[0] = without(draft.lines[0], label.length)
            draft.depth = self.lists.add_item(lines, label, page)
            self._begin(draft)
        elif before := self._continued(lines, extent, page):
            if self.marks_pages and before.page != page and draft.lines[0]:
                draft.lines[0] = with_page_mark(draft.lines[0], page, before.last.text[-1] in HYPHENS)
            before.draft.extend(draft)
            self.endings.remove(before)
            draft = self.latest = before.draft
        else:
            draft.depth, draft.is_quoted = (
                self.lists.add_block(extent, _height(first), page),
                kind == QUOTE,
            )
            self._begin(draft)
        ending = _Ending(draft, page, extent, lines[-1], len(lines))
        self.endings, self.interrupted = [*self.endings[-MOST_SKIPPED:], ending], False

    def _continued(self, lines: list[Line], extent: Rect, page: int) -> _Ending | None:
        """The paragraph that these lines go on with: the latest, or one that broke off within a sentence."""
        first = lines[0]
        if LABELLED.match(first.text):
            return None
        for before in reversed(self.endings):
            if not before.is_like(first) or page - before.page > 2:
                continue
            if before.draft is self.latest:
                if self._goes_on(before, lines, extent, page):
                    return before
            elif (
                first.text[:1].islower() and before.is_open() and before.lines > 1 and before.is_full(extent)
            ):
                return before
        return None

    def _goes_on(self, before: _Ending, lines: list[Line], extent: Rect, page: int) -> bool:
        last, first = before.last, lines[0]
        is_broken = self.interrupted or before.page != page or first.rect[3] < last.rect[1]
        is_full = before.is_full(extent)
        if before.is_open() and first.text[:1].islower():
            return is_full or is_broken or last.text[-1] in HYPHENS
        if not (is_broken and is_full) or _is_indented(lines):
            return False
        return (before.is_open() or (self.indents and len(lines) > 1)) and not first.opens_boldly


def _kept(regions: list[Region], left_out: Collection[LineKey]) -> list[Region]:
    for number, at in sorted(left_out, reverse=True):
        regions[number].lines.pop(at).spans = []  # a table's cell keeps its place
    return [region for region in regions if region.lines]


def _display(line: Line, page: int, confidence: float | None) -> Draft:
    assert line.display
    spans, latex, number = line.display
    return Draft(Formula([], latex, number, places=[Place(page, line.rect)], confidence=confidence), [spans])


def _height(line: Line) -> float:
    return max(line.rect[3] - line.rect[1], 1e-3)


def _is_indented(lines: Sequence[Line]) -> bool:
    return len(lines) > 1 and lines[0].rect[0] - lines[1].rect[0] > 0.5 * _height(lines[1])


def _hangs(lines: Sequence[Line]) -> bool:
    return len(lines) > 1 and lines[1].rect[0] - lines[0].rect[0] > 0.5 * _height(lines[1])


def _opens_with_lone_label(lines: Sequence[Line]) -> bool:
    """A wide gap may have made a line of it."""
    return len(lines) > 1 and len(lines[0].text) < 6 and lines[0].rect[2] < lines[1].rect[0]


def _is_title_on(block: Block, page: int) -> bool:
    return isinstance(block, Title) and block.places[-1].page == page
