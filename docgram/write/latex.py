"""LaTeX: a formula bare, on one line; anything else as a document that pdfLaTeX compiles."""

import re
from collections.abc import Sequence
from itertools import groupby

from docgram.model.page import Document
from docgram.write.prose.blocks import Block, blocks_of
from docgram.write.prose.spans import Span, plain

PREAMBLE = r"""\documentclass{article}
\usepackage[T1]{fontenc}
\usepackage{lmodern,amsmath,amssymb,mathrsfs}
\setcounter{MaxMatrixCols}{99}
\setcounter{secnumdepth}{0}
\makeatletter
% A character that pdfLaTeX lacks prints as its symbol or its number. Other engines print it as it is.
\newcommand\fallback[3]{\ifdefined\DeclareUnicodeCharacter
  \@ifundefined{u8:\detokenize{#1}}{\DeclareUnicodeCharacter{#2}{\ifdefined#3\ensuremath{#3}\else[U+#2]\fi}}{}\fi}
\makeatother"""
ESCAPES = {character: "\\" + character for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}", "[": "{[}", "]": "{]}",
    "`": r"\textasciigrave{}",
}  # fmt: skip
SPECIAL = re.compile(r"[#$%&_{}\\^~`\[\]]|[\x00-\x1f\x7f-\x9f]")
COMMANDS = {"bold": r"\textbf{%s}", "italic": r"\emph{%s}", "bold-italic": r"\textbf{\emph{%s}}"}
COMMANDS |= {"code": r"\texttt{%s}", "raised": r"\textsuperscript{%s}"}
SECTIONS = ("section", "subsection", "subsubsection", "paragraph", "subparagraph")


def bare_formulas(document: Document) -> list[str] | None:
    """The LaTeX of each tree, if the document is what a math model gives."""
    latex = []
    for page in document.pages:
        if not page.trees or page.trees[0].root.label != "Formula":
            return None
        latex += [tree.root.attributes.get("latex", "") for tree in page.trees]
    return latex


def write(document: Document) -> bytes:
    if (formulas := bare_formulas(document)) is not None:
        return "".join(latex + "\n" for latex in formulas).encode()
    blocks = blocks_of(document)
    notes = {
        block.label: _inline(block.spans, {}) for block in blocks if block.kind == "footnote" and block.label
    }
    parts = []
    for is_list, run in groupby(blocks, lambda block: block.kind == "item"):
        texts = [_block(block, notes) for block in run if not (block.kind == "footnote" and block.label)]
        parts += [_environment("itemize", "\n".join(texts))] if is_list else texts
    body = "\n\n".join(parts) or r"\null"
    return "\n".join([PREAMBLE, *_fallbacks(body), _environment("document", f"\n{body}\n"), ""]).encode(
        errors="replace"
    )


def _fallbacks(body: str) -> list[str]:
    from pylatexenc.latexencode import get_builtin_uni2latex_dict

    known, lines = get_builtin_uni2latex_dict(), []
    for character in sorted(c for c in set(body) if c > "\x7f" and not "\ud800" <= c <= "\udfff"):
        symbol = re.fullmatch(r"\\ensuremath\{(\\[a-zA-Z]+)\}", known.get(ord(character), ""))
        lines.append(
            rf"\fallback{{{character}}}{{{ord(character):04X}}}" + (symbol[1] if symbol else r"\nosymbol")
        )
    return lines


def _environment(name: str, body: str, arguments: str = "") -> str:
    return f"\\begin{{{name}}}{arguments}\n{body}\n\\end{{{name}}}"


def _block(block: Block, notes: dict[str, str]) -> str:
    if block.kind == "title":
        return _environment("center", r"\LARGE " + _inline(block.spans, notes, emphasise=False))
    if block.kind == "author":
        return _environment("center", " \\par\n".join(_inline(line, notes) for line in block.lines))
    if block.kind == "heading":
        command = SECTIONS[min(block.level, len(SECTIONS)) - 1]
        return rf"\{command}*{{{_inline(block.spans, notes, emphasise=False)}}}"
    if block.kind == "formula" and len(block.spans) == 1 and block.spans[0].latex:
        return _environment(
            "equation*", block.spans[0].latex + rf" \tag{{{_escape(block.label)}}}" * bool(block.label)
        )
    if block.kind == "code":
        rows = [r"\mbox{" + _escape(plain(row[0])).replace(" ", "~") + "}" for row in block.rows]
        return _environment("flushleft", "\\ttfamily\n" + " \\\\\n".join(rows))
    if block.kind == "table":
        rows = ["{}" + " & ".join(_inline(cell, notes) for cell in row) for row in block.rows]
        return _environment("tabular", " \\\\\n".join(rows), "{" + "l" * len(block.rows[0]) + "}")
    if block.rows:
        return _environment("quote", " \\par\n".join(_inline(row[0], notes) for row in block.rows))
    text = _inline(block.spans, notes)
    if block.kind == "item":
        return r"\item" + f"[{block.label}.]" * bool(block.label) + " " + text
    return rf"{{\small {text}\par}}" if block.kind in ("caption", "footnote", "marginalia") else text


def _inline(spans: Sequence[Span], notes: dict[str, str], emphasise: bool = True) -> str:
    parts = []
    for text, style, latex in spans:
        if style == "formula":
            parts.append(f"${latex}$")
        elif style == "note":
            parts.append(rf"\footnote{{{notes.get(text, '')}}}")
        else:
            is_styled = style in COMMANDS and (emphasise or style in ("code", "raised"))
            parts.append(COMMANDS[style] % _escape(text) if is_styled else _escape(text))
    return "".join(parts)


def _escape(text: str) -> str:
    return SPECIAL.sub(lambda special: ESCAPES.get(special[0], " "), text)
