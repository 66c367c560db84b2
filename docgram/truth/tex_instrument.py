"""Rewrites a LaTeX document so that the colour of each glyph says which region or formula it is in.

Colours move nothing, and they survive every class, page break and float placement.
"""

import re
from dataclasses import dataclass

from docgram.errors import DocgramError

REGION, INLINE, DISPLAY = 0x010000, 0x020000, 0x030000  # plus a number; black is what the class adds itself
# Macros see a number for each type: some classes put titles in capitals.
TYPES = (
    "paragraph", "title", "author", "heading 1", "heading 2", "heading 3", "caption", "footnote",
    "marginalia", "reference", "code", "table", "figure",
)  # fmt: skip
COMMANDS = {
    "title": "title", "author": "author", "affiliation": "author", "institute": "author",
    "chapter": "heading 1", "section": "heading 1", "subsection": "heading 2", "subsubsection": "heading 3",
    "caption": "caption", "footnote": "footnote", "thanks": "footnote", "marginpar": "marginalia",
}  # fmt: skip
ENVIRONMENTS = {
    "thebibliography": "reference", "verbatim": "code", "lstlisting": "code", "table": "table",
    "table*": "table", "figure": "figure", "figure*": "figure",
}  # fmt: skip
MACROS = r"""\makeatletter
\RequirePackage{color}
\newcount\dg@count \def\dg@type{0}
\def\dg@part#1{\strip@pt\dimexpr\numexpr#1\relax pt/255\relax\space}
\def\dg@high#1{\numexpr(#1+128)/256-1\relax}
\def\dg@rgb#1#2{\dg@part{#1}\dg@part{\dg@high{#2}}\dg@part{#2-256*\dg@high{#2}}}
\def\dg@paint#1#2#3{\pdfcolorstack0 #1{\dg@rgb{#2}{#3}rg \dg@rgb{#2}{#3}RG}}
\def\dg@body#1{\ifx\label\@gobble\else#1\fi}% running heads repeat marked text
\def\dg@pop{\pdfcolorstack0 pop}
\protected\def\DGMARK#1{\dg@body{\global\advance\dg@count1
  \immediate\write-1{docgram-region \the\dg@count\space#1}\dg@paint{set}1\dg@count}}
\protected\def\DGTYPE#1{\def\dg@type{#1}\DGMARK{#1}}
\protected\def\DGINLINE#1{\dg@body{\dg@paint{push}2{#1}\aftergroup\dg@pop}}
\protected\def\DGDISPLAY#1{\dg@paint{set}3{#1}}
\AddToHook{para/begin}{\DGMARK\dg@type}
\AddToHook{cmd/@starttoc/before}{\begingroup\let\DGTYPE\@gobble}
\AddToHook{cmd/@starttoc/after}{\endgroup}
\AtBeginDocument{\interfootnotelinepenalty\@M}
"""
DISPLAYS = r"(?:equation|align|alignat|flalign|gather|multline|eqnarray|displaymath)\*?"
TOKEN = re.compile(
    r"(?P<skip>\\[\\$%{}]|%[^\n]*|\\verb\*?(?P<mark>\W).*?(?P=mark)|\\begin\{(?P<raw>verbatim|lstlisting)\}.*?\\end\{(?P=raw)\})"
    rf"|(?P<open>\\\[|\$\$|\\begin\{{(?P<name>{DISPLAYS})\}}(?:(?<=at\}})\{{\d\}})?)"
    r"(?P<display>.*?)(?P<close>(?(name)\\end\{(?P=name)\}|(?:(?<!\\)\\\]|\$\$)))"
    r"|(?:\$|\\\()(?P<inline>(?:\\[^)]|[^$\\])+)(?:\$|\\\))"
    rf"|\\(?P<command>{'|'.join(COMMANDS)})\*?\s*(?:\[[^\]]*\])?\s*\{{|[{{}}]",
    re.DOTALL,
)
LOGGED = re.compile(r"(?m)^docgram-region (\d+) (\d+)")


@dataclass(frozen=True, slots=True)
class Instrumented:
    source: str
    formulas: list[str]  # by the number in their colour


def is_document(source: str) -> bool:
    return bool(re.search(r"(?m)^[^%\n]*\\begin\{document\}", source))


def instrument(source: str) -> Instrumented:
    declaration = re.search(r"(?m)^[^%\n]*?\\documentclass\s*(\[[^\]]*\])?\s*\{[^}]*\}", source)
    start = re.search(r"(?m)^[^%\n]*?\\begin\{document\}", source)
    if not declaration or not start:
        raise DocgramError(r"a whole document needs \documentclass and \begin{document}")
    formulas: list[str] = []
    closers: list[str] = []  # what goes before each open brace's partner

    def mark(token: re.Match[str]) -> str:
        if token[0] == "{":
            closers.append("")
        elif token[0] == "}":
            return (closers.pop() if closers else "") + "}"
        elif token["command"]:
            kind = COMMANDS[token["command"]]
            closers.append(
                r"\DGMARK{0}" if kind.startswith("heading") else ""
            )  # text may run on after a heading
            return token[0] + rf"\DG{'MARK' if kind == 'caption' else 'TYPE'}{{{TYPES.index(kind)}}}"
        elif token["skip"] is None and token.start() + declaration.end() > start.end():
            formulas.append((token["inline"] or token["display"]).strip())
            if token["inline"]:
                return rf"$\DGINLINE{{{len(formulas) - 1}}}{token['inline']}$"
            goes_on = re.match(r"[ \t]*\n?[ \t]*[\w$(]", token.string[token.end() : token.end() + 200])
            painted = rf"{token['open']}\DGDISPLAY{{{len(formulas) - 1}}}{token['display']}{token['close']}"
            return painted + r"\DGMARK{0}\ignorespaces" * bool(goes_on)
        return token[0]

    hooks = "".join(
        rf"\AddToHook{{env/{name}/begin}}{{\def\dg@type{{{TYPES.index(kind)}}}}}"
        for name, kind in ENVIRONMENTS.items()
    )
    # On the declaration's own line, so that TeX's messages keep the user's line numbers.
    macros = re.sub(r"%.*", "", MACROS).replace("\n", " ") + hooks + r"\makeatother"
    return Instrumented(
        source[: declaration.end()] + macros + TOKEN.sub(mark, source[declaration.end() :]), formulas
    )


def logged_types(log: str) -> dict[int, str]:
    """The type of each region colour."""
    return {REGION + int(number): TYPES[int(kind)] for number, kind in LOGGED.findall(log)}
