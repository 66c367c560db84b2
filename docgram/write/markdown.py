"""Markdown, with formulas between dollar signs. Whatever the page says stays text."""

import re
from collections.abc import Iterable, Iterator, Sequence

from docgram.model.blocks import (
    Authors,
    Block,
    Code,
    Figure,
    Formula,
    Heading,
    Item,
    List,
    LogicalDocument,
    Note,
    Paragraph,
    Quote,
    Span,
    Table,
    TextBlock,
    Title,
    plain,
    with_captions,
)
from docgram.patterns import lazy_pattern
from docgram_ext.write.markdown_spans import (
    escaped,
    in_brackets,
    longest_ticks,
    page_mark,
    paragraph,
    within_line,
)

DIGITS = lazy_pattern(r"[0-9]{1,9}[.)]")
INDENT = "    "
DEEPEST = 6  # of headings
LONGEST_ALT = 100
BARS = {"|": r"\vert ", r"\|": r"\Vert "}


def write_blocks(document: LogicalDocument) -> bytes:
    if document.is_bare_formulas:
        formulas = [block.latex for block in document.blocks if isinstance(block, Formula) and block.latex]
        return "\n".join(f"$${latex}$$\n" for latex in formulas).encode()
    # One rare character would widen a string of the whole text to four bytes for each.
    return b"\n".join(
        [f"{text}\n".encode(errors="replace") for text in Markdown(document).each(document.blocks)]
    )


class Markdown:
    """Spells the blocks of one document, in their order."""

    def __init__(self, document: LogicalDocument):
        self.document, self.page = document, 0  # the last that was marked
        deepest = max((block.level for block in document.blocks if isinstance(block, Heading)), default=0)
        self.title_levels = document.has_title and deepest < DEEPEST  # a deep outline cannot spare one

    def blocks(self, blocks: Iterable[Block]) -> str:
        return "\n\n".join(self.each(blocks))

    def each(self, blocks: Iterable[Block]) -> Iterator[str]:
        for block in with_captions(blocks):
            yield from self._page_mark(block)
            if text := self.block(block):
                yield text

    def _page_mark(self, block: Block) -> list[str]:
        if not (self.document.marks_pages and block.places and block.places[0].page > self.page):
            return []
        self.page = block.places[0].page
        return [page_mark(self.page)]

    def block(self, block: Block) -> str:
        match block:
            case Paragraph():
                return self._running(block)
            case Title() | Heading():
                depth = min(block.level + self.title_levels, DEEPEST) if isinstance(block, Heading) else 1
                return "#" * depth + " " + within_line(block.spans, emphasise=False)
            case Formula() if block.latex:
                return f"$$\n{block.latex}" + rf" \tag{{{block.number}}}" * bool(block.number) + "\n$$"
            case Code():
                text = "\n".join(block.lines)
                fence = "`" * max(3, longest_ticks(text) + 1)
                return f"{fence}\n{text}\n{fence}"
            case Table():
                return self._table(block)
            case Figure():
                return "\n\n".join(filter(None, [block.image and _image(block), _quoted_lines(block.lines)]))
            case Quote():
                return re.sub("(?m)^(?=.)", "> ", self.blocks(block.blocks)).replace("\n\n", "\n>\n")
            case List():
                return self._list(block)
            case Item():
                return self._item(block)
            case Authors():
                return "  \n".join(map(paragraph, block.lines))
            case Note() if block.number:
                return f"[^{block.number}]: {paragraph(block.spans)}"
        assert isinstance(block, TextBlock)
        return self._running(block)

    def _table(self, table: Table) -> str:
        form = self.document.table_form
        if form == "html" or (
            form == "auto" and any(c.row_span > 1 or c.column_span > 1 for c in table.cells)
        ):
            from docgram.write.html_table import html_table

            return html_table(table)
        return _pipe_table(table.grid())

    def _running(self, block: TextBlock) -> str:
        if self.document.marks_pages:
            self.page = max([self.page, *(int(span.latex) for span in block.spans if span.style == "page")])
        return paragraph(block.spans)

    def _list(self, block: List) -> str:
        """A page's mark stands within the item before it, since else it would end the list."""
        parts = []
        for item in block.items:
            parts += [INDENT + mark for mark in self._page_mark(item)]
            parts.append(self._item(item))
        return "\n\n".join(parts)

    def _item(self, item: Item) -> str:
        """Markdown counts only in digits. Any other label is text, after a bullet."""
        is_counted = bool(DIGITS.fullmatch(item.label))
        marker, label = (f"{item.label} ", "") if is_counted else ("- ", item.label and f"{item.label} ")
        text = marker + label + self._running(item)
        inner = item.blocks and re.sub("(?m)^(?=.)", INDENT.ljust(len(marker)), self.blocks(item.blocks))
        return f"{text}\n\n{inner}" if inner else text


def _image(figure: Figure) -> str:
    from textwrap import shorten
    from urllib.parse import quote

    words = plain(figure.caption.spans).split() if figure.caption else ["Figure"]
    text = shorten(" ".join(words), LONGEST_ALT, placeholder="…")
    return f"![{in_brackets(escaped(text))}]({quote(figure.image, errors='surrogateescape')})"


def _in_a_cell(span: Span) -> Span:
    """GFM parts the cells at each bare `|`, even in code, and then takes one backslash off each other one."""
    if span.style == "formula":
        bars = re.sub(r"\\.|\|", lambda found: BARS.get(found[0], found[0]), span.latex)
        return span._replace(latex=bars.strip())
    return span._replace(text=span.text.replace("|", r"\|")) if span.style == "code" else span


def _pipe_table(grid: Sequence[Sequence[list[Span]]]) -> str:
    rows = [[within_line([*map(_in_a_cell, cell)]) if cell else "" for cell in row] for row in grid]
    return "\n".join(f"| {' | '.join(row)} |" for row in [rows[0], ["---"] * len(rows[0]), *rows[1:]])


def _quoted_lines(lines: Sequence[list[Span]]) -> str:
    return "  \n".join("> " + paragraph(line) for line in lines)
