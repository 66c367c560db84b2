"""A formula's tree as presentation MathML."""

import contextlib
import re
import unicodedata
from html import escape

from docgram.errors import DocgramError
from docgram.model.formula.labels import LISTS, PARTS, ROLES, SCRIPTED
from docgram.model.formula.symbols import ALPHABETS, UNREADABLE, describe
from docgram.model.tree import Node
from docgram_ext.formula.items import WIDE_GAP, Item, core, gap_between, item_of, tall_pairs, word_end

NAMESPACE = "http://www.w3.org/1998/Math/MathML"
_SCRIPT_TAGS = {"Sub": "msub", "Sup": "msup", "SubSup": "msubsup"}
_MARKS = {
    r"\vec": "→",
    r"\overleftarrow": "←",
    r"\overleftrightarrow": "↔",
    r"\underline": "_",
    r"\frac": "−",
}
_NONE = "<none/>"


def can_write(formula: Node) -> bool:
    return all(node.label in LISTS or node.label in PARTS for node in formula.nodes()[1:])


def to_mathml(formula: Node, is_inline: bool = False) -> str:
    """One `math` element, on one line. Its `alttext` is the LaTeX."""
    if not can_write(formula):
        raise DocgramError(
            "MathML needs the labels of math.grammar, and this model has its own; use -f latex"
        )
    latex = escape(formula.attributes.get("latex", ""))
    body = "".join(_row(row.children) for row in item_of(formula).children)
    display = "inline" if is_inline else "block"
    return f'<math xmlns="{NAMESPACE}" display="{display}" alttext="{latex}">{body}</math>'


def _tag(name: str, *inner: str, **attributes: str) -> str:
    fields = "".join(f' {key}="{value}"' for key, value in attributes.items())
    return f"<{name}{fields}>{''.join(inner)}</{name}>"


def _row(items: list[Item]) -> str:
    elements, at, tall = [], 0, tall_pairs(items)
    while at < len(items):
        base, end = core(items[at]), at + 1
        if at and (gap := gap_between(items[at - 1], items[at])) > WIDE_GAP:
            elements.append(_tag("mspace", width=f"{round(gap)}em"))
        if base.label in ROLES:
            end = _token_end(items, at)
            element = _token([core(item).type for item in items[at:end]], at in tall)
        else:
            element = _construct(base)
        elements.append(_scripted(element, items[end - 1]))
        at = end
    return elements[0] if len(elements) == 1 else _tag("mrow", *elements)


def _token_end(items: list[Item], start: int) -> int:
    """A number and an upright word are one token each."""
    if describe(core(items[start]).type).kind == "upright":
        return word_end(items, start)
    text = ""
    for item in items[start:]:
        text += core(item).type if len(core(item).type) == 1 else "?"
        if item.label in SCRIPTED or text[-1] not in "0123456789.":
            break
    return start + (number.end() if (number := re.match(r"\d+(\.\d+)?", text)) else 1)


def _character(name: str) -> str:
    if name in _MARKS or describe(name).character != name or len(name) == 1:
        return _MARKS.get(name) or describe(name).character
    from pylatexenc.latex2text import LatexNodes2Text  # for a symbol that a user added

    return str(LatexNodes2Text().latex_to_text(name)) or name


def _token(names: list[str], is_tall: bool) -> str:
    symbol = describe(names[0])
    text = escape("".join(map(_character, names)))
    if symbol.name == UNREADABLE:
        return _tag("merror", _tag("mtext", "?"))
    if symbol.alphabet:
        if (variant := ALPHABETS[symbol.alphabet][1]) == "normal":
            return _tag("mi", text, mathvariant=variant)
        return _tag("mn" if text.isdigit() else "mi", "".join(_styled(letter, variant) for letter in text))
    if symbol.kind in ("open", "close", "fence"):
        return _tag("mo", text, stretchy=str(is_tall).lower())
    if symbol.kind == "letter":
        return _tag("mi", text, mathvariant="normal") if symbol.name[1:2].isupper() else _tag("mi", text)
    return _tag("mn" if symbol.kind == "digit" else "mo", text)


def _styled(letter: str, variant: str) -> str:
    """Unicode's own letter, since MathML Core knows no `mathvariant` but `normal`."""
    name = re.sub(r"^(LATIN|GREEK) |LETTER |LUNATE ", "", unicodedata.name(letter, ""))
    style = variant.upper().replace("BOLD-", "BOLD ")
    older = f"{style.replace('FRAKTUR', 'BLACK-LETTER')} {name}"  # such as ℝ, which was there before the rest
    for candidate in (f"MATHEMATICAL {style} {name}", older):
        with contextlib.suppress(KeyError):
            return unicodedata.lookup(candidate)
    return letter


def _sides(label: str, script: Item) -> list[str]:
    """The lower script, then the upper one."""
    if label.endswith("SubSup"):
        return [_row(row.children) for row in script.children[::-1]]
    return [_row(script.children), _NONE][:: 1 if label.endswith("Sub") else -1]


def _scripted(element: str, item: Item) -> str:
    if item.label not in SCRIPTED:
        return element
    base, script = item.children
    sides = [side for side in _sides(item.label, script) if side != _NONE]
    return _tag(_SCRIPT_TAGS[item.label], _scripted(element, base), *sides)


def _construct(node: Item) -> str:
    label, inner = node.label, node.children
    if label.startswith("Pre"):
        return _tag("mmultiscripts", _row(inner[1:]), "<mprescripts/>", *_sides(label, inner[0]))
    if label == "Table":
        lines = (_tag("mtr", *(_tag("mtd", _row(cell.children)) for cell in line.children)) for line in inner)
        return _tag("mtable", *lines)
    if label == "Root":
        radicand = inner[1].children[1].children if inner[1].label == "Sqrt" else inner[1:]
        return _tag("mroot", _row(radicand), _row(inner[0].children))
    if label == "Over" and [child.label for child in inner[1].children] == ["Under"]:
        return _tag("munderover", *(_row(row.children) for row in (*inner[1].children[0].children, inner[0])))
    first, last = (_row([part] if part.label in ROLES else part.children) for part in (inner[0], inner[-1]))
    return {
        "Fraction": _tag("mfrac", first, last),
        "Stack": _tag("mfrac", first, last, linethickness="0"),
        "Sqrt": _tag("msqrt", last),
        "Over": _tag("mover", last, first),
        "Under": _tag("munder", first, last),
        "Accent": _tag("mover", last, first, accent="true"),
        "Underaccent": _tag("munder", first, last, accentunder="true"),
    }[label]
