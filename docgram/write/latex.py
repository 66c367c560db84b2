"""LaTeX: a formula bare, on one line; anything else as a document that pdfLaTeX compiles."""

import re
from collections.abc import Sequence

from docgram.model.blocks import (
    Authors,
    Block,
    Caption,
    Cell,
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

PREAMBLE = r"""\documentclass{article}
\usepackage[T1]{fontenc}
\usepackage{lmodern,amsmath,amssymb,mathrsfs,longtable,multirow}
\setcounter{MaxMatrixCols}{99}
\setcounter{secnumdepth}{0}
\makeatletter
% A character that pdfLaTeX lacks prints as its symbol or its number. Other engines print it as it is.
\newcommand\fallback[3]{\ifdefined\DeclareUnicodeCharacter
  \@ifundefined{u8:\detokenize{#1}}{\DeclareUnicodeCharacter{#2}{\ifdefined#3\ensuremath{#3}\else[U+#2]\fi}}{}\fi}
\makeatother"""
ESCAPES = {character: "\\" + character for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}", "[": "{[}", "]": "{]}",
    "`": r"\textasciigrave{}", '"': r"\textquotedbl{}",
}  # fmt: skip
SPECIAL = re.compile(r"[#$%&_{}\\^~`\"\[\]]|[\x00-\x1f\x7f-\x9f]")
LIGATURE = re.compile(r"[-–](?=[-–])|([<>,'‘’])(?=\1)|[!?](?=‘)")  # TeX would print these pairs as one sign
COMMANDS = {"bold": r"\textbf{%s}", "italic": r"\emph{%s}", "bold-italic": r"\textbf{\emph{%s}}"}
COMMANDS |= {"code": r"\texttt{%s}", "raised": r"\textsuperscript{%s}", "lowered": r"\textsubscript{%s}"}
LINE_LENGTH, WIDEST_COLUMN = 68, 40  # in characters
DEEPEST_LIST = 4  # LaTeX nests no more
SECTIONS = ("section", "subsection", "subsubsection", "paragraph", "subparagraph")


def write_blocks(document: LogicalDocument) -> bytes:
    blocks = document.blocks
    if document.is_bare_formulas:
        return "".join(block.latex + "\n" for block in blocks if isinstance(block, Formula)).encode()
    notes = {
        note.number: _inline(note.spans, {}) for note in blocks if isinstance(note, Note) and note.number
    }
    body = _blocks(blocks, notes) or r"\null"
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


def _blocks(blocks: Sequence[Block], notes: dict[str, str], depth: int = 0) -> str:
    """A note with a number is written at its mark. `depth` counts the lists around the blocks."""
    shown = (block for block in with_captions(blocks) if not (isinstance(block, Note) and block.number))
    shown = (block for block in shown if not isinstance(block, Figure) or block.lines)
    return "\n\n".join(_block(block, notes, depth) for block in shown)


def _block(block: Block, notes: dict[str, str], depth: int) -> str:
    match block:
        case Title():
            return _environment("center", r"\LARGE " + _inline(block.spans, notes, emphasise=False))
        case Authors() | Figure():
            lines = " \\par\n".join(_inline(line, notes) for line in block.lines)
            return _environment("center" if isinstance(block, Authors) else "quote", lines)
        case Heading():
            command = SECTIONS[min(block.level, len(SECTIONS)) - 1]
            return rf"\{command}*{{{_inline(block.spans, notes, emphasise=False)}}}"
        case Formula() if block.latex:
            tag = rf" \tag{{{_escape(block.number)}}}" * bool(block.number)
            return _environment("equation*", block.latex + tag)
        case Code():
            rows = [r"\mbox{" + _escape(line).replace(" ", "~") + "}" for line in block.lines]
            return _environment("flushleft", "\\ttfamily\n" + " \\\\\n".join(rows))
        case Table():
            return _table(block, notes)
        case Quote():
            return _environment("quote", _blocks(block.blocks, notes, depth + 1))
        case List():
            items = "\n".join(_item(item, notes, depth + 1) for item in block.items)
            return _environment("itemize", items) if depth < DEEPEST_LIST else items
        case Caption() | Note():
            return rf"{{\small {_inline(block.spans, notes)}\par}}"
    assert isinstance(block, TextBlock)
    return _inline(block.spans, notes)


def _table(table: Table, notes: dict[str, str]) -> str:
    """It breaks over pages, under its header. Where its text is too wide for the page, the columns wrap."""
    widths = [1] * table.size()[1]
    for cell in (cell for cell in table.cells if cell.column_span == 1):
        widths[cell.column] = max(widths[cell.column], min(len(plain(cell.spans)), WIDEST_COLUMN))
    is_wide = sum(widths) + 2 * len(widths) > LINE_LENGTH or WIDEST_COLUMN in widths

    def form(start: int, count: int = 1) -> str:
        share = sum(width + 2 for width in widths[start : start + count]) / (sum(widths) + 2 * len(widths))
        return rf"p{{\dimexpr{share:.3f}\linewidth-2\tabcolsep}}" if is_wide else "c" if count > 1 else "l"

    def entry(cell: Cell, row: int) -> str:
        text = _inline(cell.spans, notes) if cell.row == row else ""
        if text and cell.row_span > 1:
            text = rf"\multirow{{{cell.row_span}}}{{{'=' if is_wide else '*'}}}{{{text}}}"
        if cell.column_span > 1:
            return rf"\multicolumn{{{cell.column_span}}}{{{form(cell.column, cell.column_span)}}}{{{text}}}"
        return "{}" * text.startswith("*") + text

    rows = [" & ".join(entry(cell, at) for cell in row) + r" \\" for at, row in enumerate(table.tiling())]
    if 0 < table.header_rows < len(rows):
        rows.insert(table.header_rows, r"\hline\endhead")
    body = "\n".join([r"\hline", *rows, r"\hline"])
    whole = _environment("longtable", body, "{" + "".join(map(form, range(len(widths)))) + "}")
    return "{\\footnotesize\\setlength\\tabcolsep{2pt}\n" + whole + "}" if is_wide else whole


def _item(item: Item, notes: dict[str, str], depth: int) -> str:
    text = r"\item" + f"[{{{_escape(item.label)}}}]" * bool(item.label) + " " + _inline(item.spans, notes)
    return text + "\n" + _blocks(item.blocks, notes, depth) if item.blocks else text


def _inline(spans: Sequence[Span], notes: dict[str, str], emphasise: bool = True) -> str:
    parts = []
    for text, style, latex, _ in spans:
        if style == "formula":
            parts.append(f"${latex}$")
        elif style == "note":
            parts.append(rf"\footnote{{{notes.get(text, '')}}}")
        else:
            is_styled = style in COMMANDS and (emphasise or style in ("code", "raised", "lowered"))
            parts.append(COMMANDS[style] % _escape(text) if is_styled else _escape(text))
    return "".join(parts)


def _escape(text: str) -> str:
    return LIGATURE.sub(r"\g<0>{}", SPECIAL.sub(lambda special: ESCAPES.get(special[0], " "), text))
