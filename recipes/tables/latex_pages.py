"""Generated pages for pdfLaTeX: the tables of papers, among formulas, algorithms and references."""

import re

from content import Cell, Table, Truth, make_table
from wording import Wording

PREAMBLE = r"""\documentclass[%dpt,%s]{article}
\usepackage[T1]{fontenc}\usepackage{%s}\usepackage[margin=%dpt]{geometry}\usepackage[table]{xcolor}
\usepackage{amsmath,amssymb,booktabs,multirow,array,graphicx}
\setlength\columnsep{%dpt}\raggedbottom\newsavebox\held
\newcommand\fitted[1]{\sbox\held{#1}\ifdim\wd\held>\linewidth\resizebox{\linewidth}{!}{\usebox\held}\else\usebox\held\fi}
\begin{document}
"""
SYMBOLS = {
    "±": r"\pm",
    "×": r"\times",
    "✓": r"\checkmark",
    "↑": r"\uparrow",
    "−": "-",
    "•": r"\bullet",
    "†": r"\dagger",
}
SYMBOLS |= dict(
    zip(
        "αβγδλμσθ",
        [rf"\{name}" for name in ("alpha", "beta", "gamma", "delta", "lambda", "mu", "sigma", "theta")],
        strict=True,
    )
)
ESCAPES = {"%": r"\%", "$": r"\$", "&": r"\&", "\xa0": r"\,", "€": "EUR", "[": "{[}", "*": "{*}"}
TO_LATEX = str.maketrans({sign: rf"\ensuremath{{{name}}}" for sign, name in SYMBOLS.items()} | ESCAPES)
IN_FORMULA = str.maketrans({sign: f"{name} " for sign, name in SYMBOLS.items()})


def markup(text: str) -> str:
    def piece(own: str) -> str:
        if own.startswith("⟨"):
            return f"${own[1:-1].translate(IN_FORMULA)}$"
        return re.sub(r"([_^])(\{(?:[^{}]|\{[^{}]*\})*\})", r"$\1{\\text\2}$", own.translate(TO_LATEX))

    return "".join(map(piece, re.split("(⟨.*?⟩)", text)))


def latex_pages(w: Wording, truth: Truth, count: int) -> str:
    w.is_scientific, is_double, size, margin = (
        True,
        w.chance(0.55),
        w.pick(10, 10, 11, 12),
        w.pick(45, 60, 75),
    )
    font = w.pick("lmodern", "lmodern", "mathptmx", "mathptmx", "mathpazo", "charter", "tgheros,lmodern")
    room = (614 - 2 * margin) / (1 + is_double) / (0.45 * size)
    blocks = []
    for _ in range(count * (5 + 3 * is_double)):
        if w.chance(0.42):
            blocks.append(_float(w, truth, room))
        else:
            blocks.append(w.choice(LOOKALIKES)(w) if w.chance(0.5) else markup(w.sentences(1, 4)))
    head = PREAMBLE % (size, "twocolumn" if is_double else "onecolumn", font, margin, w.pick(10, 18, 25))
    return head + "\n\n".join(blocks) + "\n\\end{document}\n"


def _float(w: Wording, truth: Truth, room: float) -> str:
    ruling = w.pick(
        *["booktabs"] * 11, "grid", "grid", "grid", "rows", "columns", "columns", "columns", "columns", "none"
    )
    table = truth.enter(make_table(w, room * w.pick(1, 1.2, 1.6), ruling, 22))
    look = (
        w.pick("", "", r"\small", r"\footnotesize")
        + rf"\renewcommand\arraystretch{{{w.pick(1, 1, 1, 1.1, 1.2, 1.5)}}}"
    )
    body = rf"{{{look}\setlength\tabcolsep{{{w.pick(1.5, 2, 3, 4, 6, 6, 6, 6, 10)}pt}}\fitted{{{_tabular(w, table)}}}}}"
    caption = rf"\parbox{{\linewidth}}{{{w.pick('', chr(92) + 'centering ')}{markup(w.caption())}}}"
    note = rf"\parbox{{\linewidth}}{{\footnotesize {markup(w.note())}}}"
    parts = w.pick([body], [body], [body], [caption, body], [body, caption], [caption, body, note])
    space = rf"\par\vspace{{{w.pick(4, 8, 12, 20)}pt}}"
    inside = rf"\par\vspace{{{w.pick(2, 5, 10)}pt}}".join(parts)
    return rf"{space}\noindent\begin{{minipage}}{{\linewidth}}\centering {inside}\end{{minipage}}{space}"


def _tabular(w: Wording, table: Table) -> str:
    ruling, count = table.ruling, table.columns
    bars = {0, count} if ruling == "grid" or (ruling == "columns" and w.chance(0.4)) else set()
    if ruling == "grid" or (ruling == "columns" and w.chance(0.5)):
        bars |= set(range(1, count))
    elif ruling == "columns" or w.chance(0.12):
        bars |= {1, *table.groups} - {count}
    is_book = ruling == "booktabs" and w.chance(0.75)
    top, middle, bottom = (
        (r"\toprule ", r"\midrule ", r"\bottomrule ")
        if is_book
        else (w.pick(r"\hline ", r"\hline ", r"\hline\hline "), r"\hline ", r"\hline ")
    )
    if ruling == "none" or (ruling == "columns" and w.chance(0.2)):
        top, bottom = "", ""
    rules_breaks, rules_groups, tints = w.chance(0.8), w.chance(0.8), w.pick(0, 0, 0, 0, 0.15, 0.5)
    place = w.pick("c", "c", "c", "b", "t")

    def content(cell: Cell) -> str:
        red, green, blue = cell.colour.to_bytes(3)
        lines = [
            rf"\textbf{{{markup(line)}}}" if cell.bold else markup(line) for line in cell.text.split("\n")
        ]
        if len(lines) == 1 and not cell.column_span > 1 and w.chance(0.02) and not table.wraps[cell.column]:
            lines = [rf"\underline{{{lines[0]}}}"]
        text = lines[0]
        if len(lines) > 1:
            text = (
                r"\newline ".join(lines)
                if is_wrapped(cell)
                else rf"\begin{{tabular}}[{place if cell.row_span == 1 else 'c'}]{{@{{}}{cell.align[0].replace('j', 'l')}@{{}}}}"
                + r"\\".join(lines)
                + r"\end{tabular}"
            )
        return r"\quad" * cell.indent + rf"\textcolor[RGB]{{{red},{green},{blue}}}{{{text}}}"

    def is_wrapped(cell: Cell) -> bool:
        return (
            table.wraps[cell.column]
            and cell.row >= table.header_rows
            and cell.row_span == cell.column_span == 1
        )

    def entry(cell: Cell, row: int) -> str:
        text = content(cell) if cell.text and row == cell.row else ""
        text = rf"\multirow{{{cell.row_span}}}{{*}}{{{text}}}" if text and cell.row_span > 1 else text
        kind = (
            rf"p{{{0.45 * table.widths[cell.column]:.1f}em}}"
            if is_wrapped(cell)
            else cell.align[0].replace("j", "l")
        )
        form = "|" * (cell.column == 0 and 0 in bars) + kind + "|" * (cell.column + cell.column_span in bars)
        return rf"\multicolumn{{{cell.column_span}}}{{{form}}}{{{text}}}"

    cells, lines = [cell for row in table.filled() for cell in row], [top]
    for row in range(table.rows):
        own = sorted((c for c in cells if c.row <= row < c.row + c.row_span), key=lambda c: c.column)
        ending = [c for c in own if c.row + c.row_span == row + 1]
        is_tinted = all(c.row_span == 1 for c in own) and w.chance(tints * (1 + 3 * (row in table.sections)))
        lines.append(r"\rowcolor{gray!20}" * is_tinted + " & ".join(entry(c, row) for c in own) + r"\\")
        if row + 1 == table.rows:
            lines.append(bottom)
        elif row + 1 == table.header_rows:
            lines.append(middle * (ruling != "none" or rules_groups))
        elif len(ending) == len(own) and (
            table.parts_rows
            or (
                rules_breaks
                and ruling != "none"
                and (row + 1 in table.breaks or (row in table.sections and rules_groups))
            )
        ):
            lines.append(middle)
        elif table.parts_rows or (row < table.header_rows and rules_groups):
            command = r"\cmidrule(lr)" if is_book else r"\cline"
            lines += [
                rf"{command}{{{c.column + 1}-{c.column + c.column_span}}}"
                for c in ending
                if table.parts_rows or c.column_span > 1
            ]
    return rf"\begin{{tabular}}{{{'l' * count}}}" + "\n".join(filter(None, lines)) + r"\end{tabular}"


def _term(w: Wording) -> str:
    a, b = (w.formula()[1:-1].translate(IN_FORMULA).split("=")[0] for _ in range(2))
    return w.pick(
        a,
        a,
        rf"\frac{{{a}}}{{{b}}}",
        rf"\sum_{{i=1}}^{{n}} {a}",
        rf"\int_0^1 {a}\,dx",
        f"{w.randint(2, 99)}{a}",
        rf"\sqrt{{{a}}}",
        rf"\left(\frac{{{a}}}{{2}}\right)",
    )


def _sum(w: Wording, most: int = 3) -> str:
    return w.pick("+", "-").join(_term(w) for _ in range(w.randint(1, most)))


def _aligned(w: Wording) -> str:
    name, pairs = w.pick("align", "align*", "eqnarray"), w.pick(1, 1, 2, 3)
    sign, pairs = ("&=&", 1) if name == "eqnarray" else ("&=", pairs)
    remark = w.pick("", "", rf"&&\text{{{w.title(1, 2)}}}") * (name != "eqnarray" and pairs == 1)
    rows = (
        " & ".join(f"{_term(w)} {sign} {_sum(w, 4 - pairs)}" for _ in range(pairs)) + remark
        for _ in range(w.randint(1, 6))
    )
    return markup(w.sentence()) + rf"\begin{{{name}}}" + r"\\".join(rows) + rf"\end{{{name}}}"


def _matrix(w: Wording) -> str:
    def one() -> str:
        name, across = w.pick("pmatrix", "bmatrix", "vmatrix"), w.randint(2, 6)
        make = w.pick(
            lambda: str(w.randint(-2, 9)),
            lambda: w.pick("0", _term(w)),
            lambda: f"{w.random():.2f}",
            lambda: w.pick("0", "1", r"\cdots", "a_{ij}"),
        )
        rows = ("&".join(make() for _ in range(across)) for _ in range(w.randint(2, 6)))
        return rf"\begin{{{name}}}" + r"\\".join(rows) + rf"\end{{{name}}}"

    cases = r"\\".join(rf"{_sum(w, 2)} & \text{{if }} {_term(w)} > 0" for _ in range(w.randint(2, 4)))
    body = w.pick(one(), one(), one() + one(), rf"\begin{{cases}}{cases}\end{{cases}}")
    return rf"\[\fitted{{$\displaystyle {_term(w)} = {body}$}}\]"


def _algorithm(w: Wording) -> str:
    steps = (
        rf"\makebox[1.5em][r]{{\footnotesize {at + 1}:}}\hspace{{{w.pick(0.5, 2, 3.5)}em}}"
        + w.pick(
            rf"\textbf{{for}} ${_term(w)}$ \textbf{{do}}",
            rf"${_term(w)} \gets {_term(w)}$",
            r"\textbf{end for}",
            w.title(2, 5),
        )
        + rf"\hfill$\triangleright$ {w.title(1, 2)}" * w.chance(0.25)
        for at in range(w.randint(4, 14))
    )
    head = (
        rf"\hrule\smallskip\textbf{{Algorithm {w.randint(1, 5)}}} {w.title(2, 4)}\smallskip\hrule\smallskip "
    )
    return (
        r"\medskip\noindent\begin{minipage}{\linewidth}"
        + head
        + r"\par ".join(steps)
        + r"\smallskip\hrule\end{minipage}\medskip"
    )


def _list(w: Wording) -> str:
    name, longest = w.pick("itemize", "enumerate", "description"), w.pick(4, 12, 30)
    entries = (
        r"\item" + f"[{w.title(1, 2)}]" * (name == "description") + " " + markup(w.sentence(2, longest))
        for _ in range(w.randint(2, 6))
    )
    return rf"\begin{{{name}}}{' '.join(entries)}\end{{{name}}}"


def _references(w: Wording) -> str:
    entries = (
        rf"\item[{{[{at + 1}]}}] {w.name()}, \emph{{{w.title(2, 9)}}} \textbf{{{w.randint(1, 99)}}} ({w.year()}) {w.randint(1, 900)}."
        for at in range(w.randint(3, 12))
    )
    return rf"{{\small\begin{{itemize}}\itemsep{w.pick(-3, 0, 2)}pt {' '.join(entries)}\end{{itemize}}}}"


def _authors(w: Wording) -> str:
    blocks = (
        rf"\begin{{tabular}}{{c}}{w.name()}\\{w.title(1, 3)}\\\texttt{{{w.coined()}@{w.noun()}.edu}}\end{{tabular}}"
        for _ in range(w.randint(2, 4))
    )
    return r"\begin{center}\fitted{" + r"\qquad".join(blocks) + r"}\end{center}"


def _contents(w: Wording) -> str:
    entries = (
        rf"\contentsline{{{w.pick('section', 'subsection', 'subsection')}}}{{\numberline{{{at // 3 + 1}.{at % 3}}}{w.title(1, 5)}}}{{{3 * at + 1}}}{{}}"
        for at in range(w.randint(4, 14))
    )
    return "\n".join(entries)


def _heading(w: Wording) -> str:
    return rf"\{w.pick('section', 'subsection')}{{{w.title(1, 5)}}}" + markup(w.sentences(1, 3))


LOOKALIKES = (
    *[_aligned] * 4,
    *[_matrix] * 3,
    *[_heading] * 3,
    _algorithm,
    _list,
    _references,
    _authors,
    _contents,
)
