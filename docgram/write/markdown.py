"""Markdown, with formulas between dollar signs. Whatever the page says stays text."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from textwrap import shorten
from urllib.parse import quote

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
    Quote,
    Span,
    Table,
    TextBlock,
    Title,
    plain,
    with_captions,
)
from docgram.write.html_table import html_table

SPECIAL = re.compile(r"[\\`*$#<|~]|(?<![^\W_])_|_(?![^\W_])|&(?=#?\w+;|#?\w*$)|\[(?=\^)|\](?=[(\[:])")
OPENS_BLOCK = re.compile(r"^(?:[>=]|[-+](?=[- ]|$)|(\d{1,9})([.)])(?= |$))")
EDGES = re.compile(r"([\W_]*)(.*?)([\W_]*)", re.DOTALL)
DIGITS = re.compile(r"[0-9]{1,9}[.)]")
INDENT = "    "
APART = "<!-- -->"  # shows as nothing
DEEPEST = 6  # of headings
LONGEST_ALT = 100
SCRIPTS = {"raised": "sup", "lowered": "sub"}
IN_ADDRESS = "/:?#@!&+,;=%"
BARS = {"|": r"\vert ", r"\|": r"\Vert "}
EMPHASIS = {"bold": "**", "italic": "*", "bold-italic": "***"}


def write_blocks(document: LogicalDocument) -> bytes:
    if document.is_bare_formulas:
        formulas = [block.latex for block in document.blocks if isinstance(block, Formula) and block.latex]
        return "\n".join(f"$${latex}$$\n" for latex in formulas).encode()
    text = Markdown(document).blocks(document.blocks)
    return (text and text + "\n").encode(errors="replace")


class Markdown:
    """Spells the blocks of one document, in their order."""

    def __init__(self, document: LogicalDocument):
        self.document, self.page = document, 0  # the last that was marked
        deepest = max((block.level for block in document.blocks if isinstance(block, Heading)), default=0)
        self.title_levels = document.has_title and deepest < DEEPEST  # a deep outline cannot spare one

    def blocks(self, blocks: Iterable[Block]) -> str:
        parts: list[str] = []
        for block in with_captions(blocks):
            mark = self._page_mark(block)
            parts += [*mark, self.block(block)]
        return "\n\n".join(filter(None, parts))

    def _page_mark(self, block: Block) -> list[str]:
        before = self.page
        self.page = max([before, *(place.page for place in block.places[:1])])
        return [_page_mark(self.page)] * (self.document.marks_pages and self.page > before)

    def block(self, block: Block) -> str:
        match block:
            case Title() | Heading():
                depth = min(block.level + self.title_levels, DEEPEST) if isinstance(block, Heading) else 1
                return "#" * depth + " " + _inline(block.spans, emphasise=False)
            case Formula() if block.latex:
                return f"$$\n{block.latex}" + rf" \tag{{{block.number}}}" * bool(block.number) + "\n$$"
            case Code():
                text = "\n".join(block.lines)
                fence = "`" * max(3, _longest_ticks(text) + 1)
                return f"{fence}\n{text}\n{fence}"
            case Table():
                spans, form = (
                    any(c.row_span > 1 or c.column_span > 1 for c in block.cells),
                    self.document.table_form,
                )
                return (
                    html_table(block)
                    if form == "html" or (form == "auto" and spans)
                    else _pipe_table(block.grid())
                )
            case Figure():
                return "\n\n".join(filter(None, [block.image and _image(block), _quoted_lines(block.lines)]))
            case Quote():
                return re.sub("(?m)^(?=.)", "> ", self.blocks(block.blocks)).replace("\n\n", "\n>\n")
            case List():
                return self._list(block)
            case Item():
                return self._item(block)
            case Authors():
                return "  \n".join(map(_paragraph, block.lines))
            case Note() if block.number:
                return f"[^{block.number}]: {_paragraph(block.spans)}"
        assert isinstance(block, TextBlock)
        return self._running(block)

    def _running(self, block: TextBlock) -> str:
        self.page = max([self.page, *(int(span.latex) for span in block.spans if span.style == "page")])
        return _paragraph(block.spans)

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
        inner = re.sub("(?m)^(?=.)", INDENT.ljust(len(marker)), self.blocks(item.blocks))
        return f"{text}\n\n{inner}" if inner else text


def _page_mark(page: int | str) -> str:
    return f"<!-- page {page} -->"


def _image(figure: Figure) -> str:
    words = plain(figure.caption.spans).split() if figure.caption else ["Figure"]
    text = shorten(" ".join(words), LONGEST_ALT, placeholder="…")
    return f"![{_in_brackets(_escape(text))}]({quote(figure.image, errors='surrogateescape')})"


def _in_a_cell(span: Span) -> Span:
    """GFM parts the cells at each bare `|`, even in code, and then takes one backslash off each other one."""
    if span.style == "formula":
        bars = re.sub(r"\\.|\|", lambda found: BARS.get(found[0], found[0]), span.latex)
        return span._replace(latex=bars.strip())
    return span._replace(text=span.text.replace("|", r"\|")) if span.style == "code" else span


def _pipe_table(grid: Sequence[Sequence[list[Span]]]) -> str:
    rows = [[_inline([_in_a_cell(span) for span in cell]) for cell in row] for row in grid]
    return "\n".join(f"| {' | '.join(row)} |" for row in [rows[0], ["---"] * len(rows[0]), *rows[1:]])


def _quoted_lines(lines: Sequence[list[Span]]) -> str:
    return "  \n".join("> " + _paragraph(line) for line in lines)


def _paragraph(spans: Sequence[Span]) -> str:
    return OPENS_BLOCK.sub(lambda m: rf"{m[1]}\{m[2]}" if m[1] else "\\" + m[0], _inline(spans))


def _inline(spans: Sequence[Span], emphasise: bool = True) -> str:
    text = ""
    for link, own in groupby(_linked_across_spaces(spans), lambda span: span.link):
        inner = _styled(list(own), emphasise, bool(link))
        if link and text.endswith("!"):
            text = text[:-1] + r"\!"
        text += f"[{inner}]({quote(link, IN_ADDRESS, errors='replace')})" if link else inner
    return text


def _linked_across_spaces(spans: Sequence[Span]) -> Iterator[Span]:
    for at, span in enumerate(spans):
        is_within = span.text == " " and 0 < at < len(spans) - 1 and spans[at - 1].link == spans[at + 1].link
        yield span._replace(link=spans[at - 1].link) if is_within else span


def _styled(spans: Sequence[Span], emphasise: bool, is_link: bool) -> str:
    parts: list[str] = []
    for at, (text, style, latex, _) in enumerate(spans):
        before, after = "".join(parts[-1:])[-1:], plain(spans[at + 1 : at + 3])[:1]
        if style == "formula":
            # GitHub takes a dollar sign that touches a word for text; pandoc, one before a digit.
            touches = after.isalnum() and not spans[at + 1].style
            parts.append(APART * (before.isalnum() or before == "-") + f"${latex}$" + APART * touches)
        elif style == "note":
            parts.append(f"[^{text}]" + "\\" * (after != "" and after in "(:" and not spans[at + 1].style))
        elif style == "page":
            parts.append(_page_mark(latex))
        elif style == "code":
            ticks, pad = "`" * (_longest_ticks(text) + 1), " " * ("`" in text)
            parts.append(ticks + pad + text + pad + ticks)
        else:
            if style in SCRIPTS:
                text = f"<{SCRIPTS[style]}>{_escape(text)}</{SCRIPTS[style]}>"
            elif style in EMPHASIS and emphasise:
                text = _emphasised(text, EMPHASIS[style], before.strip(), after.strip())
            else:
                text = _escape(text)
            parts.append(_in_brackets(text) if is_link else text)
    return "".join(parts)


def _in_brackets(text: str) -> str:
    return re.sub(r"\\.|([\[\]])", lambda found: "\\" * bool(found[1]) + found[0], text)


def _emphasised(text: str, mark: str, before: str, after: str) -> str:
    """Markdown takes no mark between punctuation on its inside and a letter on its outside."""
    edges = EDGES.fullmatch(text)
    if not edges or not edges[2]:
        return _escape(text)
    head, tail = edges[1] * bool(before), edges[3] * after.isalnum()
    return _escape(head) + mark + _escape(text[len(head) : len(text) - len(tail)]) + mark + _escape(tail)


def _escape(text: str) -> str:
    return SPECIAL.sub(r"\\\g<0>", text)


def _longest_ticks(text: str) -> int:
    return max(map(len, re.findall("`+", text)), default=0)
