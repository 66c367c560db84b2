"""Markdown, with formulas between dollar signs. Whatever the page says stays text."""

import re
from collections.abc import Sequence

from docgram.model.page import Document
from docgram.write.latex import bare_formulas
from docgram.write.prose.blocks import Block, blocks_of
from docgram.write.prose.spans import Span, plain

SPECIAL = re.compile(r"[\\`*$#<|~]|(?<![^\W_])_|_(?![^\W_])|&(?=#?\w+;)|\[(?=\^)|\](?=[(\[:])")
OPENS_BLOCK = re.compile(r"^(?:[>=]|[-+](?=[- ]|$)|(\d{1,9})([.)])(?= |$))")
EDGES = re.compile(r"(\W*)(.*?)(\W*)", re.DOTALL)
EMPHASIS = {"bold": "**", "italic": "*", "bold-italic": "***"}


def write(document: Document) -> bytes:
    if (formulas := bare_formulas(document)) is not None:
        return "\n".join(f"$${latex}$$\n" for latex in formulas if latex).encode()
    blocks = blocks_of(document)
    has_title = any(block.kind == "title" for block in blocks)
    return "\n".join(_block(block, has_title) + "\n" for block in blocks).encode(errors="replace")


def _block(block: Block, has_title: bool) -> str:
    if block.kind in ("title", "heading"):
        depth = 1 if block.kind == "title" else min(block.level + has_title, 6)
        return "#" * depth + " " + _inline(block.spans, emphasise=False)
    if block.kind == "formula" and len(block.spans) == 1 and block.spans[0].latex:
        return f"$$\n{block.spans[0].latex}" + rf" \tag{{{block.label}}}" * bool(block.label) + "\n$$"
    if block.kind == "code":
        text = "\n".join(plain(row[0]) for row in block.rows)
        fence = "`" * max(3, _longest_ticks(text) + 1)
        return f"{fence}\n{text}\n{fence}"
    if block.kind == "table" and len(block.rows[0]) > 1:
        rows = [[re.sub(r"(?<!\\)\|", r"\\vert ", _inline(cell)) for cell in row] for row in block.rows]
        return "\n".join(f"| {' | '.join(row)} |" for row in [rows[0], ["---"] * len(rows[0]), *rows[1:]])
    if block.rows:
        return "  \n".join("> " + _paragraph(row[0]) for row in block.rows)
    if block.kind == "item":
        return "    " * block.level + (f"{block.label}. " if block.label else "- ") + _paragraph(block.spans)
    if block.kind == "author":
        return "  \n".join(map(_paragraph, filter(None, block.lines)))
    return f"[^{block.label}]: " * (block.kind == "footnote" and bool(block.label)) + _paragraph(block.spans)


def _paragraph(spans: Sequence[Span]) -> str:
    return OPENS_BLOCK.sub(lambda m: rf"{m[1]}\{m[2]}" if m[1] else "\\" + m[0], _inline(spans))


def _inline(spans: Sequence[Span], emphasise: bool = True) -> str:
    parts = []
    for at, (text, style, latex) in enumerate(spans):
        if style == "formula":
            parts.append(f"${latex}$")
        elif style == "note":
            parts.append(f"[^{text}]")
        elif style == "code":
            ticks, pad = "`" * (_longest_ticks(text) + 1), " " * ("`" in text)
            parts.append(ticks + pad + text + pad + ticks)
        elif style == "raised":
            parts.append(f"<sup>{_escape(text)}</sup>")
        elif style in EMPHASIS and emphasise:
            before, after = "".join(parts[-1:])[-1:], plain(spans[at + 1 : at + 2])[:1]
            parts.append(_emphasised(text, EMPHASIS[style], before.strip(), after.strip()))
        else:
            parts.append(_escape(text))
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
