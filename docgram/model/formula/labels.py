"""The labels of a formula's tree.

A node with one of ROLES is a symbol: its `type` is the symbol's name, and its children are the
glyphs, rules or pieces of ink that print it.
"""

from functools import cache

from docgram.model.formula.symbols import describe

FORMULA, ROW, SYMBOL = "Formula", "Row", "Symbol"
ROLES = (SYMBOL, "Bar", "Mark", "Undermark", "Radical")
GLYPH, RULE, INK = "Glyph", "Rule", "Ink"
SCRIPTED = ("Sub", "Sup", "SubSup")
LISTS = frozenset([ROW, "Table", "TableRow", *ROLES])
# Every other label, with the number of its children.
PARTS = {
    "Sub": 2, "Sup": 2, "SubSup": 2, "Scripts": 2, "PreSub": 2, "PreSup": 2, "PreSubSup": 2, "Under": 2,
    "Over": 2, "Fraction": 3, "Stack": 2, "Sqrt": 2, "Root": 2, "Accent": 2, "Underaccent": 2,
}  # fmt: skip
ITEMS = (SYMBOL, "Table", *(label for label in PARTS if label != "Scripts"))  # what a row may hold

_ROLE_OF_KIND = {"bar": "Bar", "accent": "Mark", "underaccent": "Undermark", "radical": "Radical"}


@cache
def role_of(name: str) -> str:
    return _ROLE_OF_KIND.get(describe(name).kind, SYMBOL)
