"""Markdown, with formulas between dollar signs. Whatever the page says stays text."""

import re
from collections.abc import Sequence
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

SPECIAL = re.compile(r"[\\`*$#<|~]|(?<![^\W_])_|_(?![^\W_])|&(?=#?\w+;)|\[(?=\^)|\](?=[(\[:])")
OPENS_BLOCK = re.compile(r"^(?:[>=]|[-+](?=[- ]|$)|(\d{1,9})([.)])(?= |$))")
EDGES = re.compile(r"(\W*)(.*?)(\W*)", re.DOTALL)
IN_ADDRESS = "/:?#@!&+,;=%"
BARS = {"|": r"\vert ", r"\|": r"\Vert "}
EMPHASIS = {"bold": "**", "italic": "*", "bold-italic": "***"}


def write_blocks(document: LogicalDocument) -> bytes:
    if document.is_bare_formulas:
        formulas = [block.latex for block in document.blocks if isinstance(block, Formula) and block.latex]
        return "\n".join(f"$${latex}$$\n" for latex in formulas).encode()
    text = _blocks(document.blocks, document.has_title, document.table_form)
    return (text and text + "\n").encode(errors="replace")


def _blocks(blocks: Sequence[Block], has_title: bool = False, table_form: str = "auto") -> str:
    return "\n\n".join(_block(block, has_title, table_form) for block in with_captions(blocks))


def _block(block: Block, has_title: bool, table_form: str) -> str:
    match block:
        case Title() | Heading():
            depth = min(block.level + has_title, 6) if isinstance(block, Heading) else 1
            return "#" * depth + " " + _inline(block.spans, emphasise=False)
        case Formula() if block.latex:
            return f"$$\n{block.latex}" + rf" \tag{{{block.number}}}" * bool(block.number) + "\n$$"
        case Code():
            text = "\n".join(block.lines)
            fence = "`" * max(3, _longest_ticks(text) + 1)
            return f"{fence}\n{text}\n{fence}"
        case Table():
            spans = any(cell.row_span > 1 or cell.column_span > 1 for cell in block.cells)
            is_html = table_form == "html" or (table_form == "auto" and spans)
            return html_table(block) if is_html else _pipe_table(block.grid())
        case Figure():
            return _quoted_lines(block.lines)
        case Quote():
            return re.sub("(?m)^", "> ", _blocks(block.blocks, has_title, table_form))
        case List():
            return "\n\n".join(map(_item, block.items))
        case Authors():
            return "  \n".join(map(_paragraph, block.lines))
        case Note() if block.number:
            return f"[^{block.number}]: {_paragraph(block.spans)}"
    assert isinstance(block, TextBlock)
    return _paragraph(block.spans)


def _item(item: Item) -> str:
    text = (f"{item.number}. " if item.number else "- ") + _paragraph(item.spans)
    return text + "\n\n" + re.sub("(?m)^(?=.)", "    ", _blocks(item.blocks)) if item.blocks else text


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
    parts = []
    for at, (text, style, latex, link) in enumerate(spans):
        if style == "formula":
            parts.append(f"${latex}$")
        elif style == "note":
            parts.append(f"[^{text}]")
        elif style == "code":
            ticks, pad = "`" * (_longest_ticks(text) + 1), " " * ("`" in text)
            parts.append(ticks + pad + text + pad + ticks)
        elif style == "raised":
            parts.append(f"<sup>{_escape(text)}</sup>")
        elif style == "lowered":
            parts.append(f"<sub>{_escape(text)}</sub>")
        elif style in EMPHASIS and emphasise:
            before, after = "".join(parts[-1:])[-1:], plain(spans[at + 1 : at + 2])[:1]
            parts.append(_emphasised(text, EMPHASIS[style], before.strip(), after.strip()))
        else:
            parts.append(_escape(text))
        if link:
            label = re.sub(r"\\.|([\[\]])", lambda found: "\\" * bool(found[1]) + found[0], parts[-1])
            parts[-1] = f"[{parts[-1] if style in ('code', 'formula') else label}]({quote(link, IN_ADDRESS)})"
    return "".join(parts)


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
