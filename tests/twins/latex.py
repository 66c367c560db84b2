"""The LaTeX writer in plain Python, over nodes."""

import re
from collections.abc import Callable, Sequence
from functools import cache
from typing import cast

from docgram.model.formula.labels import SCRIPTED, SYMBOL
from docgram.model.formula.phrases import core, parts, rect_of
from docgram.model.formula.symbols import FUNCTIONS, FUNCTIONS_WITH_LIMITS, describe
from docgram.model.page import Box
from docgram.model.tree import Node

WORD_GAP, WIDE_GAP, TALL = 0.17, 0.8, 1.13
_MATRICES = {"( )": "pmatrix", "[ ]": "bmatrix", r"\{ \}": "Bmatrix", "| |": "vmatrix", r"\| \|": "Vmatrix"}
_WIDE_MARKS = {
    r"\hat": r"\widehat",
    r"\tilde": r"\widetilde",
    r"\vec": r"\overrightarrow",
    r"\bar": r"\overline",
}
_LONG_ARROWS = {r"\longrightarrow": r"\xrightarrow", r"\longleftarrow": r"\xleftarrow"}
_DOTS = {".": r"\ldots", r"\cdot": r"\cdots"}
_ALONE = {r"\frac": "-", r"\overline": "-", r"\underline": r"\_", r"\sqrt": r"\surd", r"\not": "/"}
_SIZES = ((1.5, r"\big"), (2.1, r"\Big"), (2.7, r"\bigg"), (float("inf"), r"\Bigg"))
_ALIGNS = frozenset(["=", "<", ">", r"\leq", r"\geq", r"\equiv", r"\approx", r"\sim", r"\simeq", r"\to"])
_DELIMITERS = frozenset(["open", "close", "fence"])
_HAVE_SCRIPTS = ("Under", "Over", "PreSub", "PreSup", "PreSubSup")
_MOST_COLUMNS = 10  # of amsmath's matrices
_ENDS_IN_COMMAND = re.compile(r"\\[a-zA-Z]+$")
_BEFORE_SIGNS = frozenset(["open", "relation", "binary", "punctuation", "operator"])
_TEXT = r"\text{"
_ENDS_IN_TEXT = re.compile(r"\\text\{[^{}]*\}$")


def to_latex(formula: Node) -> str:
    return " ".join(_row(parts(row), True) for row in parts(formula))


def size_of(node: Node) -> float:
    """The font size of a symbol, or of the first one below the node, limits aside; 0 for a rule."""
    child: Node | Box = node
    while isinstance(child, Node):
        child = child.children[-1 if child.label == "Over" else 0]
    return child.size


def height_of(symbol: Node) -> float:
    rect = rect_of(symbol)
    return (rect[3] - rect[1]) / (size_of(symbol) or 1e9)


def width_of(symbol: Node) -> float:
    rect = rect_of(symbol)
    return (rect[2] - rect[0]) / (max(cast(Box, box).size for box in symbol.children) or 1e9)


def gap_between(one: Node, two: Node) -> float:
    return ((two.rect or rect_of(two))[0] - (one.rect or rect_of(one))[2]) / (
        size_of(two) or size_of(one) or 1e9
    )


def word_end(items: Sequence[Node], start: int) -> int:
    """Where the letters of one alphabet that begin at `start` end. Only the last may have scripts."""
    alphabet, end = describe(core(items[start]).type).alphabet, start + 1
    while end < len(items) and items[end - 1].label == SYMBOL:
        following = core(items[end])
        if describe(following.type).alphabet != alphabet or gap_between(items[end - 1], following) > WORD_GAP:
            break
        end += 1
    return end


def tall_pairs(items: Sequence[Node]) -> dict[int, int]:
    """For each tall delimiter its partner's place, or -1. Pairs nest."""
    partners: dict[int, int] = {}
    waiting: list[tuple[int, float]] = []
    for at, item in enumerate(items):
        symbol = item if item.label == SYMBOL else core(item)
        kind = describe(symbol.type).kind
        if kind not in ("open", "close", "fence") or (height := height_of(symbol)) < TALL:
            continue
        partners[at] = -1
        if waiting and kind != "open" and abs(waiting[-1][1] - height) < 0.15 * height:
            other = waiting[-1][0]
            if kind == "close" or items[other].type == symbol.type:
                partners[at], partners[other] = other, at
                waiting.pop()
                continue
        if kind != "close" and item is symbol:
            waiting.append((at, height))
    return partners


@cache
def _plain(name: str) -> tuple[str, str, bool]:
    """A symbol's LaTeX where it stands on its own, its kind, and whether it is always spelled so."""
    symbol = describe(name)
    text = _ALONE.get(name) or (name + r"{\,}" if symbol.kind in ("accent", "underaccent") else name)
    return (
        text,
        symbol.kind,
        not (symbol.alphabet or symbol.kind in _DELIMITERS or name in (*_DOTS, r"\backslash")),
    )


def _row(items: Sequence[Node], spaced: bool) -> str:
    """`spaced` is for all but scripts: blanks around operators, and \\quad for wide gaps."""
    text, at, count, before = "", 0, len(items), "open"
    pairs: dict[int, int] | None = None
    is_open = False  # a letter right after the text would be misread, by TeX or by eye
    while at < count:
        item = base = items[at]
        end = at + 1
        if item.label == SYMBOL or (base := core(item)).label == SYMBOL:
            piece, kind, is_plain = _plain(base.type)
            if not is_plain:
                if kind in _DELIMITERS:
                    pairs = tall_pairs(items) if pairs is None else pairs
                    piece, end, kind = _delimiter(items, at, pairs, kind)
                else:
                    piece, end, kind = _phrase(items, at, kind)
        else:
            piece = _WRITERS[base.label](base, spaced)
            kind = _kind_under_limits(base) if base.label in ("Under", "Over") else "ordinary"
            if base is not item and base.label in _HAVE_SCRIPTS:
                piece = "{" + piece + "}"
        if items[end - 1].label in SCRIPTED:
            piece += _scripts(items[end - 1])
        space = _space(items[at - 1], item, before, kind) if spaced and at else ""
        if kind == "upright" and not space and piece.startswith(_TEXT) and _ENDS_IN_TEXT.search(text):
            text = text[:-1].rstrip() + " " + piece.removeprefix(_TEXT).lstrip()
        else:
            text += (space or " " * (is_open and piece[0].isalnum())) + piece
        is_open = len(piece) > 1 and piece[-1].isalnum()
        at, before = end, "open" if kind == "binary" and before in _BEFORE_SIGNS else kind
    return text


def _kind_under_limits(node: Node) -> str:
    while node.label in ("Under", "Over"):
        node = parts(parts(node)[node.label == "Over"])[0]
    kind = describe(node.type).kind
    return {"upright": "operator", "operator": kind, "relation": kind}.get(kind, "ordinary")


def _space(one: Node, two: Node, before: str, kind: str) -> str:
    gap = gap_between(one, two)
    if gap > WIDE_GAP:
        return r" \qquad " if gap > 1.9 else r" \quad "
    if before == "punctuation":
        return " " * (one.type != "." or gap > 0.2)
    if before == "relation" or kind == "relation":
        return " " * (before != kind)
    return " " * (before == "binary" or before == "operator" or (kind == "binary" and before != "open"))


def _phrase(items: Sequence[Node], at: int, kind: str) -> tuple[str, int, str]:
    """A symbol whose spelling depends on its neighbours; where they end; and their kind."""
    name = core(items[at]).type
    if name in _DOTS:
        is_ellipsis = [later.type for later in items[at : at + 3]] == [name] * 3
        return (_DOTS[name], at + 3, "ordinary") if is_ellipsis else (name, at + 1, kind)
    if name == r"\backslash":
        is_between = 0 < at < len(items) - 1 and gap_between(items[at - 1], items[at]) > 0.2
        return (r"\setminus", at + 1, "binary") if is_between else (name, at + 1, kind)
    return *_word(items, at), kind


def _word(items: Sequence[Node], start: int) -> tuple[str, int]:
    end = word_end(items, start)
    symbols = [describe(core(item).type) for item in items[start:end]]
    alphabet, word = symbols[0].alphabet, ""
    for symbol in symbols:
        word += " " * bool(symbol.bare.isalpha() and _ENDS_IN_COMMAND.search(word)) + symbol.bare
    if alphabet != "mathrm" or (len(word) == 1 and word != "a"):
        return f"\\{alphabet}{{{word}}}", end
    if word in FUNCTIONS:
        return "\\" + word, end
    is_bare = items[end - 1].label == SYMBOL
    before = gap_between(items[start - 1], items[start]) if start else 0
    after = gap_between(items[end - 1], items[end]) if end < len(items) and is_bare else 0
    following = describe(core(items[end]).type) if end < len(items) else describe("")
    if word == "mod" and start and after:
        return r"\bmod", end
    lead = (
        start
        and describe(items[start - 1].type).kind in ("letter", "digit", "close")
        and 0.27 < before < WIDE_GAP
    )
    trail = following.kind not in ("relation", "binary") and 0.27 < after < WIDE_GAP
    trail = trail or (following.kind == "upright" and WORD_GAP < after < WIDE_GAP and len(word) > 1)
    if (
        lead
        or trail
        or (start and items[start - 1].type.startswith(r"\mathrm") and before > WORD_GAP and len(word) > 1)
    ):
        return rf"\text{{{' ' * bool(lead)}{word}{' ' * trail}}}", end
    if len(word) > 1 and (following.kind == "open" or (following.kind == "letter" and after > 0.15)):
        return rf"\operatorname{{{word}}}", end
    return rf"\mathrm{{{word}}}", end


def _delimiter(items: Sequence[Node], at: int, pairs: dict[int, int], kind: str) -> tuple[str, int, str]:
    """The delimiter, or the whole matrix or binomial that it opens; where that ends; and its kind."""
    item = items[at]
    name = core(item).type
    inner = items[at + 1] if at + 1 < len(items) and item.label == SYMBOL else None
    if inner and inner.label in ("Table", "Stack") and not 0 <= pairs.get(at, -1) < at:
        closer = core(items[at + 2]).type if at + 2 < len(items) else ""
        fences = f"{name} {closer}" if pairs.get(at) == at + 2 or not {at, at + 2} & pairs.keys() else ""
        rows = _cells(inner)
        columns = max(map(len, rows))
        if fences == "( )" and inner.label == "Stack":
            return rf"\binom{{{rows[0][0]}}}{{{rows[1][0]}}}", at + 3, "ordinary"
        if fences in _MATRICES and columns <= _MOST_COLUMNS:
            return _environment(_MATRICES[fences], rows), at + 3, "ordinary"
        if name == r"\{" and pairs.get(at) == -1 and columns <= 2:
            return _environment("cases", rows), at + 2, "ordinary"
    if at not in pairs:
        if (
            name == "|"
            and inner
            and at
            and min(gap_between(items[at - 1], item), gap_between(item, inner)) > 0.33
        ):
            return r"\mid", at + 1, "relation"
        return name, at + 1, kind
    if pairs[at] < 0:
        height = height_of(core(item))
        return next(size for limit, size in _SIZES if height < limit) + name, at + 1, kind
    return (r"\left" + name, at + 1, "open") if pairs[at] > at else (r"\right" + name, at + 1, "close")


def _group(items: Sequence[Node]) -> str:
    """A script. One plain character or letter needs no braces."""
    text = _row(items, False)
    is_one = len(text) == 1 or (len(items) == 1 and text == items[0].type and _needs_no_braces(text))
    return text if is_one else "{" + text + "}"


@cache
def _needs_no_braces(name: str) -> bool:
    symbol = describe(name)
    return name in (r"\infty", r"\dagger", r"\circ", r"\pm", r"\top") or (
        symbol.kind == "letter" and not symbol.alphabet and symbol.character.isalpha() and name != r"\hbar"
    )


def _pair(lower: Node | None, upper: Node | None) -> str:
    text = "_" + _group(parts(lower)) if lower else ""
    items = parts(upper) if upper else []
    primes = next((at for at, item in enumerate(items) if item.type != r"\prime"), len(items))
    return text + "'" * primes + ("^" + _group(items[primes:]) if items[primes:] else "")


def _sides(label: str, script: Node) -> tuple[Node | None, Node | None]:
    if label.endswith("SubSup"):
        return parts(script)[1], parts(script)[0]
    return (script, None) if label.endswith("Sub") else (None, script)


def _scripts(item: Node) -> str:
    base, script = parts(item)
    return (_scripts(base) + "{}" if base.label in SCRIPTED else "") + _pair(*_sides(item.label, script))


def _prescripts(node: Node, spaced: bool) -> str:
    script, base = parts(node)
    text, rest = "{}" + _pair(*_sides(node.label, script)), _row([base], spaced)
    text += " " * bool(_ENDS_IN_COMMAND.search(text))
    return text + (rest if base.label == SYMBOL else "{" + rest + "}")


def _limits(node: Node, spaced: bool) -> str:
    upper, base = parts(node) if node.label == "Over" else (None, Node("Row", [node]))
    lower = None
    if len(base.children) == 1 and parts(base)[0].label == "Under":
        base, lower = parts(parts(base)[0])
    text, first = _row(parts(base), spaced), parts(base)[0]
    limits = "".join(mark + _group(parts(row)) for mark, row in (("_", lower), ("^", upper)) if row)
    word = "".join(
        describe(item.type).bare if describe(item.type).kind == "upright" else "?" for item in parts(base)
    )
    if word in FUNCTIONS_WITH_LIMITS:
        return "\\" + word + limits
    if word.isalpha() and len(word) > 1:
        return rf"\operatorname*{{{word}}}{limits}"
    if len(base.children) == 1:
        if describe(first.type).kind == "operator":
            return text + r"\limits" * text.endswith("int") + limits
        if first.label in ("Accent", "Underaccent") and text.startswith((r"\overbrace", r"\underbrace")):
            return text + limits
        if first.type in _LONG_ARROWS and upper and not 1.4 < width_of(first) < 1.6:
            below = f"[{{{_row(parts(lower), False)}}}]" if lower else ""
            return f"{_LONG_ARROWS[first.type]}{below}{{{_row(parts(upper), False)}}}"
    for command, row in (r"\underset", lower), (r"\overset", upper):
        text = f"{command}{{{_row(parts(row), False)}}}{{{text}}}" if row else text
    return text


def _fraction(node: Node, spaced: bool) -> str:
    upper, _, lower = parts(node)
    return rf"\frac{{{_row(parts(upper), spaced)}}}{{{_row(parts(lower), spaced)}}}"


def _radical(node: Node, spaced: bool) -> str:
    if node.label == "Sqrt":
        return rf"\sqrt{{{_row(parts(parts(node)[1]), spaced)}}}"
    index, root = _row(parts(parts(node)[0]), False), parts(node)[1]
    inner = _row(parts(parts(root)[1]) if root.label == "Sqrt" else [root], spaced)
    return rf"\sqrt[{index if index.isalnum() else '{' + index + '}'}]{{{inner}}}"


def _accent(node: Node, spaced: bool) -> str:
    mark, base = parts(node)[:: 1 if node.label == "Accent" else -1]
    is_wide = len(base.children) > 1 or width_of(mark) > 0.75
    return f"{_WIDE_MARKS.get(mark.type, mark.type) if is_wide else mark.type}{{{_row(parts(base), spaced)}}}"


def _lines(node: Node) -> list[list[Node]]:
    return [parts(line) if node.label == "Table" else [line] for line in parts(node)]


def _cells(node: Node, spaced: bool = True) -> list[list[str]]:
    return [[_row(parts(cell), spaced) for cell in line] for line in _lines(node)]


def _join_lines(rows: list[list[str]]) -> str:
    """A line must not begin with what `\\\\` would take as its own option."""
    return r" \\ ".join("{}" * line.startswith(("[", "*")) + line for line in map(" & ".join, rows)).strip()


def _environment(name: str, rows: list[list[str]], columns: str = "") -> str:
    return rf"\begin{{{name}}}{columns} {_join_lines(rows)} \end{{{name}}}"


def _table(node: Node, spaced: bool) -> str:
    lines = _lines(node)
    columns = max(map(len, lines))
    if columns > 1:
        return _environment("array", _cells(node, spaced), "{" + "c" * columns + "}")
    if not spaced:
        return rf"\substack{{{_join_lines(_cells(node, False))}}}"
    rows = [parts(line[0]) for line in lines]
    places = [next((at for at, item in enumerate(row) if item.type in _ALIGNS), 0) for row in rows]
    if not any(places):
        return _environment("gathered", _cells(node))
    return _environment(
        "aligned", [[_row(r[:at], True), _row(r[at:], True)] for r, at in zip(rows, places, strict=True)]
    )


_WRITERS: dict[str, Callable[[Node, bool], str]] = {
    "PreSub": _prescripts, "PreSup": _prescripts, "PreSubSup": _prescripts, "Under": _limits, "Over": _limits,
    "Fraction": _fraction, "Sqrt": _radical, "Root": _radical, "Accent": _accent, "Underaccent": _accent,
    "Table": _table, "Stack": _table,
}  # fmt: skip
