"""Read a formula's LaTeX into its true tree, and write it again with a mark before each symbol.

A mark, `\\M{n}`, makes TeX draw what follows in the colour n. Marks stand in the order in which TeX
ships ink out, which is not always the order of the source: a fraction's bar follows its numerator,
and an upper limit comes before its operator.
"""

import re
from dataclasses import dataclass, field

from docgram.model.formula.symbols import (
    ALIASES,
    FRACTION_BAR,
    FUNCTIONS,
    FUNCTIONS_WITH_LIMITS,
    LIGATURES,
    RADICAL,
    SYMBOLS,
    describe,
    in_alphabet,
)


class UnsupportedFormula(ValueError):
    """The formula is malformed, or uses LaTeX for which no true tree is known."""


@dataclass(slots=True)
class Term:
    """A node of the true tree. `Scripts` is provisional: the ink shows whether they are limits."""

    label: str
    children: list["Term"] = field(default_factory=list)
    symbol: str = ""
    mark: int = 0


_TOKEN = re.compile(r"\\[a-zA-Z]+\*?|\\.|\s+|.", re.DOTALL)
_LENGTH = r"\s*[-+]?\s*[\d. ]+\s*(?:true)?\s*(?:[a-z] ?[a-z])"
_COMMENT = re.compile(r"(?<!\\)%.*")
_NO_INK = re.compile(r"\\(?:label|tag\*?)\s*\{[^{}]*\}|\\(?:nonumber|notag|protect)(?![a-zA-Z])")
_FONT_COMMANDS = {
    "mathrm": "mathrm", "mathbf": "mathbf", "boldsymbol": "boldsymbol", "bm": "boldsymbol",
    "mathsf": "mathsf", "mathtt": "mathtt", "mathcal": "mathcal", "mathscr": "mathscr",
    "mathbb": "mathbb", "Bbb": "mathbb", "mathfrak": "mathfrak", "mathit": "mathit",
    "mathnormal": "",
}  # fmt: skip
_FONT_SWITCHES = {
    "rm": "mathrm", "bf": "mathbf", "cal": "mathcal", "it": "mathit", "sf": "mathsf",
    "tt": "mathtt", "mit": "",
}  # fmt: skip
_TEXT_COMMANDS = {
    "text": "mathrm", "mbox": "mathrm", "hbox": "mathrm", "textrm": "mathrm", "textup": "mathrm",
    "textnormal": "mathrm", "textbf": "mathbf", "textit": "", "textsf": "mathsf",
    "texttt": "mathtt",
}  # fmt: skip
_SPACES = frozenset(
    [",", ";", ":", "!", " ", "\n", "quad", "qquad", "enspace", "thinspace", "enskip", "strut",
     "displaystyle", "textstyle", "scriptstyle", "scriptscriptstyle", "mathstrut"]
)  # fmt: skip
_IGNORED = frozenset(
    ["/", "-", "hfill", "hfil", "relax", "small", "footnotesize", "scriptsize", "tiny", "large", "Large"]
)
_CLASSES = frozenset(["mathrel", "mathbin", "mathord", "mathopen", "mathclose", "mathpunct", "smash"])
_MATRIX_FENCES = {
    "matrix": "", "smallmatrix": "", "array": "", "pmatrix": "( )", "bmatrix": "[ ]",
    "Bmatrix": r"\{ \}", "vmatrix": "| |", "Vmatrix": r"\| \|", "cases": r"\{ .",
}  # fmt: skip
_LINE_ENVIRONMENTS = frozenset(["aligned", "align", "align*", "split", "gathered", "gather", "gather*"])
_ROW_ENDS = frozenset(["}", "&", r"\\", r"\cr", r"\end", r"\right", "$", ""])
_NEGATIONS = {"=": r"\neq", r"\in": r"\notin", r"\equiv": r"\not\equiv", r"\subset": r"\not\subset"}
_SIZED = re.compile(r"[bB]igg?[lrm]?|middle")
_DEEPEST = 40

Piece = tuple[list[Term], str]  # the items of a row, and their marked source


def instrument(latex: str) -> tuple[Term, str]:
    """The formula's tree, a `Row`, and its marked source."""
    reader = _Reader(_NO_INK.sub("", _COMMENT.sub("", latex)))
    items, source = reader.lines()
    if reader.peek():
        raise UnsupportedFormula(f"unexpected {reader.peek()}")
    return _row(items), source


def _row(items: list[Term]) -> Term:
    """Scripts without a base belong to the item before them, or else to the one after."""
    joined: list[Term] = []
    waiting: Term | None = None
    for item in items:
        if item.label == "Scripts" and not item.children[0].children:
            if joined:
                item.children[0].children.append(joined.pop())
            elif waiting is None:
                waiting = item
                continue
            else:
                raise UnsupportedFormula("scripts without a base")
        elif waiting is not None:
            item, waiting = Term("Prescripts", [Term("Row", [item]), *waiting.children[1:]]), None
        joined.append(item)
    if waiting is not None:
        return _row(waiting.children[1].children + waiting.children[2].children)
    if not joined:
        raise UnsupportedFormula("nothing to print")
    return Term("Row", joined)


def _optional_row(items: list[Term]) -> Term:
    return _row(items) if items else Term("Row")


def _mark(term: Term) -> str:
    return f"\\M{{{term.mark}}}"


class _Reader:
    def __init__(self, latex: str) -> None:
        self.latex = latex
        self.at = 0
        self.marks = 0
        self.depth = 0
        self.font = ""

    def peek(self) -> str:
        while match := _TOKEN.match(self.latex, self.at):
            if not match[0].isspace():
                token = match[0]
                starred = token in (r"\operatorname*", r"\hspace*", r"\*")
                return token if starred or len(token) == 1 else token.removesuffix("*")
            self.at = match.end()
        return ""

    def take(self) -> str:
        token = self.peek()
        if not token:
            raise UnsupportedFormula("the formula ends too early")
        self.at += len(token)
        return token

    def expect(self, token: str) -> None:
        if self.peek() != token:
            raise UnsupportedFormula(f"expected {token}, found {self.peek() or 'the end'}")
        self.take()

    def match(self, pattern: str) -> str:
        found = re.compile(pattern).match(self.latex, self.at)
        self.at = found.end() if found else self.at
        return found[0].replace(" ", "") if found else ""

    def word(self) -> str:
        return self.match(r"\s*\{[^{}\\]*\}").strip()[1:-1]

    def symbol(self, name: str) -> Term:
        self.marks += 1
        return Term("Symbol", symbol=name, mark=self.marks)

    def row(self, also_ends: str = "") -> Piece:
        self.depth += 1
        if self.depth > _DEEPEST:
            raise UnsupportedFormula("nested too deeply")
        outer_font, items, source = self.font, list[Term](), ""
        while (token := self.peek()) not in _ROW_ENDS and token != also_ends:
            if token in (r"\over", r"\atop", r"\choose"):
                self.take()
                command = {r"\over": "frac", r"\atop": "atop", r"\choose": "binom"}[token]
                items, source = self.stack(command, (items, source), self.row())
            else:
                more, more_source = self.scripted()
                items += more
                source += more_source
        self.font = outer_font
        self.depth -= 1
        return items, source

    def argument(self, font: str | None = None) -> Piece:
        outer_font = self.font
        self.font = outer_font if font is None else font
        if self.peek() == "{":
            self.take()
            piece = self.row()
            self.expect("}")
        else:
            piece = self.atom()
        self.font = outer_font
        return piece

    def scripted(self) -> Piece:
        """An atom with its scripts, primes among them."""
        script_tokens = ("^", "_", "'", r"\sp", r"\sb")
        base, source = ([], "{}") if self.peek() in script_tokens else self.atom()
        while self.peek() in (r"\limits", r"\nolimits"):
            source += self.take() + " "
        lower, upper, lower_source, upper_source = list[Term](), list[Term](), "", ""
        while self.peek() in script_tokens:
            token = self.take()
            if token == "'":
                upper.append(self.symbol(r"\prime"))
                upper_source += _mark(upper[-1]) + r"\prime "
                continue
            items, script_source = self.argument()
            if token in ("_", r"\sb"):
                lower, lower_source = lower + items, lower_source + script_source
            else:
                upper, upper_source = upper + items, upper_source + script_source
        if not lower and not upper:
            return base, source
        if base and upper:  # an upper limit is shipped before its operator, whose mark it hides
            upper_source += "".join(re.findall(r"\\M\{\d+\}", source)[:1])
        source += f"_{{{lower_source}}}" * bool(lower) + f"^{{{upper_source}}}" * bool(upper)
        parts = [Term("Row", base), _optional_row(lower), _optional_row(upper)]
        if any(item.label == "Scripts" and not item.children[0].children for item in base):
            parts[0] = _row(base)
        return [Term("Scripts", parts)], source

    def atom(self) -> Piece:
        token = self.take()
        if token == "{":
            items, source = self.row()
            self.expect("}")
            return items, f"{{{source}}}"
        if token == "~":
            return [], token
        if token in _ROW_ENDS or token in "^_#":
            raise UnsupportedFormula(f"unexpected {token}")
        if token.startswith("\\") and (piece := self.command(token[1:])) is not None:
            return piece
        return self.plain_symbol(r"\prime" if token == "'" else token)

    def plain_symbol(self, token: str) -> Piece:
        if token == r"\not" and ALIASES.get(self.peek(), self.peek()) in _NEGATIONS:
            token = _NEGATIONS[ALIASES.get(negated := self.take(), negated)]
        if token == r"\dots":
            kind = describe(ALIASES.get(self.peek(), self.peek())).kind
            token = r"\cdots" if kind in ("binary", "relation") else r"\ldots"
        name = ALIASES.get(token, token)
        if name not in SYMBOLS and not token[1:].isalpha():
            raise UnsupportedFormula(f"{token} is not a symbol")
        font = self.font
        if font == "mathrm" and name + self.peek() in LIGATURES and self.peek():
            name += self.take()
        if font == "mathbf" and name[1:2].isupper():
            font = "boldsymbol"
        elif font == "boldsymbol" and name.isdigit():
            font = "mathbf"
        term = self.symbol(in_alphabet(name, font))
        if term.symbol != name:
            token = term.symbol
        elif font == "mathit" and name.isalpha():
            token = f"\\mathit{{{name}}}"
        return [term], f"{_mark(term)}{token} "

    def command(self, name: str) -> Piece | None:
        """The construct that the command starts, or None if it is a plain symbol."""
        if name in _FONT_SWITCHES:
            self.font = _FONT_SWITCHES[name]
            return [], ""
        if name in _FONT_COMMANDS:
            items, source = self.argument(_FONT_COMMANDS[name])
            return items, f"{{{source}}}"
        if name in _TEXT_COMMANDS:
            return self.text(name)
        if name in FUNCTIONS or name.startswith("operatorname") or name in ("bmod", "pmod", "mod"):
            return self.function(name)
        if name in ("frac", "dfrac", "tfrac", "cfrac", "binom", "tbinom", "dbinom"):
            return self.stack(name, self.argument(), self.argument())
        if name == "sqrt":
            return self.root()
        if name == "left":
            return self.fenced()
        if _SIZED.fullmatch(name):
            return self.delimiter(name)
        if name in ("overset", "stackrel", "underset", "buildrel", "xrightarrow", "xleftarrow"):
            return self.annotated(name)
        if name in ("begin", "substack", "matrix", "pmatrix", "cases"):
            return self.environment(name)
        if name in _CLASSES or name == "mathop":
            items, source = self.argument()
            return items, f"\\{name}{{{source}}}"
        symbol = describe(ALIASES.get(f"\\{name}", f"\\{name}"))
        if symbol.kind in ("accent", "underaccent"):
            return self.accent(name, symbol.name, above=symbol.kind == "accent")
        return self.space(name)

    def space(self, name: str) -> Piece | None:
        if name in _SPACES:
            return [], f"\\{name} "
        if name in _IGNORED:
            return [], ""
        if name in ("phantom", "vphantom", "hphantom"):
            source = re.sub(r"\\M\{\d+\}", "", self.argument()[1])
            return [], f"\\{name}{{{source}}}"
        if name in ("hspace", "hspace*", "vspace"):
            length = self.word()
            return [], "" if name == "vspace" else f"\\hspace{{{length}}}"
        if name in ("kern", "mkern", "hskip", "mskip"):
            return [], f"\\{name}{self.match(_LENGTH) or '0pt'} "
        return None

    def text(self, command: str) -> Piece:
        self.expect("{")
        items, source, depth = list[Term](), "", 1
        while match := _TOKEN.match(self.latex, self.at):
            token, self.at = match[0], match.end()
            depth += (token == "{") - (token == "}")
            if depth == 0:
                command = "text" if command in ("mbox", "hbox") else command
                return items, f"\\{command}{{{source}}}"
            if token == "$":
                inner, inner_source = self.row()
                self.expect("$")
                items, source = items + inner, f"{source}${inner_source}$"
            elif token.isspace() or token in ("~", "\\ ", r"\,", r"\;", r"\quad"):
                source += token + "{}"
            elif token.isascii() and (token.isalnum() or token in ".,:;()[]/=+!?-"):
                if _TEXT_COMMANDS[command] == "mathrm" and self.latex[self.at - 1 : self.at + 1] in LIGATURES:
                    token, self.at = self.latex[self.at - 1 : self.at + 1], self.at + 1
                name = r"\text{-}" if token == "-" else in_alphabet(token, _TEXT_COMMANDS[command])
                items.append(self.symbol(name))
                source += _mark(items[-1]) + token
            elif token not in ("{", "}", r"\rm") and token[1:] not in _IGNORED:
                raise UnsupportedFormula(f"{token} inside text")
        raise UnsupportedFormula("the text is not closed")

    def function(self, name: str) -> Piece:
        if name.startswith("operatorname"):
            items, source = self.argument("mathrm")
            return items, f"\\{name}{{{source}}}"
        items = [self.symbol(in_alphabet(c, "mathrm")) for c in name[-3 * name.endswith("mod") :]]
        source = "".join(_mark(item) + item.symbol for item in items)
        if name == "pmod":
            opening, closing = self.symbol("("), self.symbol(")")
            inner, inner_source = self.argument()
            source = f"\\quad{_mark(opening)}({source}\\;{inner_source}{_mark(closing)})"
            return [opening, *items, *inner, closing], source
        if name.endswith("mod"):
            return items, f"\\;{source}\\;"
        takes_limits = name in FUNCTIONS_WITH_LIMITS
        return items, f"\\operatorname{'*' * takes_limits}{{{source}}}"

    def stack(self, command: str, upper: Piece, lower: Piece) -> Piece:
        top, bottom = _row(upper[0]), _row(lower[0])
        if command.endswith("frac"):
            bar = self.symbol(FRACTION_BAR)
            source = f"\\{command}{{{upper[1]}{_mark(bar)}}}{{{lower[1]}}}"
            return [Term("Fraction", [top, bar, bottom])], source
        stack = Term("Stack", [top, bottom])
        if command == "atop":
            return [stack], f"\\genfrac{{}}{{}}{{0pt}}{{}}{{{upper[1]}}}{{{lower[1]}}}"
        opening, closing = self.symbol("("), self.symbol(")")
        source = f"{_mark(opening)}\\{command}{{{upper[1]}}}{{{lower[1]}{_mark(closing)}}}"
        return [opening, stack, closing], source

    def root(self) -> Piece:
        index: Piece = ([], "")
        if self.peek() == "[":
            self.take()
            index = self.row(also_ends="]")
            self.expect("]")
        radical = self.symbol(RADICAL)
        items, source = self.argument()
        root = Term("Sqrt", [radical, _row(items)])
        if not index[0]:
            return [root], f"{_mark(radical)}\\sqrt{{{source}}}"
        source = f"\\sqrt[{{{index[1]}{_mark(radical)}}}]{{{source}}}"
        return [Term("Root", [_row(index[0]), root])], source

    def delimiter(self, command: str) -> Piece:
        token = self.take()
        if token == "{":
            token = self.take()
            self.expect("}")
        if token == ".":
            return [], f"\\{command}."
        name = {"<": r"\langle", ">": r"\rangle"}.get(token) or ALIASES.get(token, token)
        if name not in SYMBOLS:
            raise UnsupportedFormula(f"{token} is not a delimiter")
        term = self.symbol(name)
        return [term], f"{_mark(term)}\\{command}{name} "

    def fenced(self) -> Piece:
        opening = self.delimiter("left")
        inner = self.row()
        self.expect(r"\right")
        closing = self.delimiter("right")
        return opening[0] + inner[0] + closing[0], f"{opening[1]}{{}}{inner[1]}{closing[1]}"

    def accent(self, command: str, name: str, above: bool) -> Piece:
        mark = self.symbol(name)
        items, source = self.argument()
        if above:
            return [Term("Accent", [mark, _row(items)])], f"{_mark(mark)}\\{command}{{{source}}}"
        return [Term("Underaccent", [_row(items), mark])], f"\\{command}{{{source}{_mark(mark)}}}"

    def annotated(self, command: str) -> Piece:
        if command.startswith("x"):
            arrow = self.symbol(r"\longrightarrow" if "right" in command else r"\longleftarrow")
            items, source = self.argument()
            term = Term("Over", [_row(items), Term("Row", [arrow])])
            return [term], f"\\{command}{{{source}{_mark(arrow)}}}"
        if command == "buildrel":
            note = self.row(also_ends=r"\over")
            self.expect(r"\over")
            command = "stackrel"
        else:
            note = self.argument()
        base = self.argument()
        source = f"\\{command}{{{note[1]}}}{{{base[1]}}}"
        if command == "underset":
            return [Term("Under", [_row(base[0]), _row(note[0])])], source
        return [Term("Over", [_row(note[0]), _row(base[0])])], source

    def environment(self, command: str) -> Piece:
        name, columns = command, ""
        if command == "begin":
            name = self.word()
            if name == "array":
                self.match(r"\s*\[[ tbc]*\]")
                columns = "{" + (re.sub("[^lcr]", "", self.word()) or "c") + "}"
        else:
            self.expect("{")
        if name not in _MATRIX_FENCES and name not in _LINE_ENVIRONMENTS and name != "substack":
            raise UnsupportedFormula(f"the environment {name} is not known")
        items, source = self.table(keep_cells=name in _MATRIX_FENCES)
        self.expect(r"\end" if command == "begin" else "}")
        if command == "begin":
            self.word()
        if name == "substack":
            return items, f"\\substack{{{source}}}"
        fences = _MATRIX_FENCES.get(name, "").split()
        if name == "cases":
            name, columns = "array", r"{@{}l@{\quad}l@{}}"
        elif fences:
            name = "matrix"
        elif name in _LINE_ENVIRONMENTS:
            name = "gathered" if name.startswith("gather") else "aligned"
        source = f"\\begin{{{name}}}{columns}{{}}{source}\\end{{{name}}}"
        if not fences:
            return items, source
        opening = self.symbol(fences[0])
        closing = [self.symbol(fence) for fence in fences[1:] if fence != "."]
        closing_mark = "".join(map(_mark, closing))
        source = f"{_mark(opening)}\\left{fences[0]}{source}{closing_mark}\\right{fences[1]} "
        return [opening, *items, *closing], source

    def lines(self) -> Piece:
        items, source = self.table(keep_cells=False)
        if "&" in source or r"\\" in source:
            source = f"\\begin{{aligned}}{{}}{source}\\end{{aligned}}"
        return items, source

    def table(self, keep_cells: bool) -> Piece:
        rows: list[list[list[Term]]] = [[]]
        source = ""
        while True:
            items, cell_source = self.row()
            source += cell_source
            if items and rows[-1] and _continues(rows[-1][-1], items, keep_cells):
                rows[-1][-1] += items
            elif items:
                rows[-1].append(items)
            if self.peek() not in ("&", r"\\", r"\cr"):
                break
            if self.take() == "&":
                source += "&"
            else:
                source += r"\\" + (self.match(rf"\s*\[{_LENGTH}\s*\]").strip() or "{}")
                rows.append([])
        source = source.removesuffix(r"\\{}")
        rows = [row for row in rows if row]
        if len(rows) <= 1:
            return [item for row in rows for cell in row for item in cell], source
        lines = [Term("TableRow", [_row(cell) for cell in row]) for row in rows]
        return [Term("Table", lines)], source


def _continues(before: list[Term], after: list[Term], keep_cells: bool) -> bool:
    """An alignment point beside a relation leaves no trace on the page."""
    kinds = describe(before[-1].symbol).kind, describe(after[0].symbol).kind
    return "relation" in kinds or (not keep_cells and "binary" in kinds)
