"""A PDF page's lines as tokens, and what tells a token of a formula from one of the text.

A token is a run of letters or of digits in one font, size and level, or any other single glyph.
"""

from __future__ import annotations

import unicodedata
from functools import cache, lru_cache

from docgram.arrays import Floats
from docgram.patterns import lazy_pattern
from docgram.read.pdf.fonts import Font
from docgram.read.pdf.lines import TextLines
from docgram_ext.pipeline.token_table import Tokens, Vocabulary
from docgram_ext.read.glyph_runs import CharacterKinds

LOWER, UPPER, ACCENTED, DIGIT, STOP, COMMA, COLON, QUOTE, DASH, OPENER, CLOSER, OTHER, MINOR, GREEK, SIGN = (
    range(15)
)
MARKS = {".": STOP, ",": COMMA, ";": COLON, ":": COLON, "\ufffd": SIGN} | dict.fromkeys("/!*<>|~^ˆ˜¯˙", MINOR)
MARKS |= dict.fromkeys("-–—", DASH) | dict.fromkeys("'’‘“”\"?", QUOTE)
CATEGORIES = {"Nd": DIGIT, "Ps": OPENER, "Pe": CLOSER, "Sm": SIGN, "Co": SIGN, "Lu": UPPER}
# Characters that text and formulas use differently; each group is one value of the feature `sign`.
SIGNS = (
    "=",
    "+",
    "−-–",
    "%°‰",
    "/",
    "<>≤≥",
    "∼~≈±",
    "×",
    "•∙·◦■□▪√✓♦",
    "→⇒",
    "*∗†‡",
    "μµ",
    "®©™¼½¾§¶$€£#&@_",
)
SYMBOL_FONT = lazy_pattern(r"(?i)^(open|standard|segoe ?ui)?symbol|dings|dingbat")
FUNCTIONS = (
    "sin cos tan cot sec csc sinh cosh tanh coth arcsin arccos arctan log ln lg exp lim sup inf max min "
    "det dim ker deg arg gcd mod Pr tr Tr Re Im sgn diag rank Hom Var Cov Aut End Id "
    "lím máx mín sen div grad const"
)

OWN = (
    "first_class", "maths_font", "length", "size", "shift", "gap_before", "odd_gap_before", "font_words",
    "italic", "font_share", "function", "opens_line", "last_class", "bold", "line_font", "monospace",
    "font_signs", "article", "word_maths_font", "word_signs", "word_scripts", "word_length",
    "line_words", "line_maths_font", "line_length", "line_indent", "page_maths_font", "digit_font",
    "sign", "symbol_font", "page_formula_font", "page_printed_spaces", "page_variables", "line_variables",
    "word_letters",
)  # fmt: skip
# How many of the first columns a token sees of the tokens so many steps away.
NEIGHBOURS = {-1: 15, 1: 15, -2: 8, 2: 8}
FEATURES = (*OWN, *(f"{name}@{step}" for step, count in NEIGHBOURS.items() for name in OWN[:count]))
COLUMN = {name: at for at, name in enumerate(OWN)}
MARGIN = 3  # rows of padding around the tokens


@cache
def _class_of(code: int) -> int:
    character = chr(code)
    category = unicodedata.category(character)
    if 0x391 <= code <= 0x3F5 or 0x1D400 <= code <= 0x1D7FF or 0x2100 <= code <= 0x214F:
        return GREEK
    if category[0] in "LM" and code > 0x7F and category != "Lm" and code not in (0x338, 0x20D7):
        return ACCENTED
    return MARKS.get(character, LOWER if category == "Ll" else CATEGORIES.get(category, OTHER))


_classes_of = CharacterKinds(_class_of)


@cache
def _vocabulary() -> Vocabulary:
    return Vocabulary(FUNCTIONS.split(), SIGNS)


@lru_cache(1024)
def _style_of(font: Font) -> tuple[int, ...]:
    """Word processors take their bullets and signs from a symbol font, in any document."""
    return (
        font.maths - (not font.name),
        font.italic,
        font.bold,
        font.monospace,
        bool(SYMBOL_FONT.search(font.name)),
    )


def tokenise(lines: TextLines) -> Tokens:
    """The page must have a glyph."""
    styles = [_style_of(font) for font in lines.glyphs.fonts]
    return Tokens(lines, _classes_of(lines.codes), styles, _vocabulary())


def features_of(tokens: Tokens, has_room_for_context: bool = False) -> Floats:
    """FEATURES of the doubtful tokens: their own, and those of two neighbours on each side."""
    return tokens.features(NEIGHBOURS, has_room_for_context)
