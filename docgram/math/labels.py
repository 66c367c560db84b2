"""The labels of a formula's tree.

A node with one of ROLES is a symbol: its `type` is the symbol's name, and its children are the
glyphs, rules or pieces of ink that print it.
"""

from functools import cache

from docgram.math.symbols import describe

FORMULA = "Formula"
ROLES = ("Symbol", "Bar", "Mark", "Undermark", "Radical")
GLYPH, RULE, INK = "Glyph", "Rule", "Ink"

_ROLE_OF_KIND = {"bar": "Bar", "accent": "Mark", "underaccent": "Undermark", "radical": "Radical"}


@cache
def role_of(name: str) -> str:
    return _ROLE_OF_KIND.get(describe(name).kind, "Symbol")
