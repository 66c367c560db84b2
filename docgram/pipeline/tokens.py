"""A PDF page's lines as tokens, and what tells a token of a formula from one of the text.

A token is a run of letters or of digits in one font, size and level, or any other single glyph.
"""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from docgram.arrays import Floats, Ints
from docgram.read.pdf.fonts import Font
from docgram.read.pdf.glyph_table import PRINTED_SPACE_BEFORE
from docgram.read.pdf.lines import TextLines
from docgram_ext.pipeline.token_table import token_rows, token_table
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
SYMBOL_FONT = re.compile(r"(?i)^(open|standard|segoe ?ui)?symbol|dings|dingbat")
FUNCTIONS = (
    "sin cos tan cot sec csc sinh cosh tanh coth arcsin arccos arctan log ln lg exp lim sup inf max min "
    "det dim ker deg arg gcd mod Pr tr Tr Re Im sgn diag rank Hom Var Cov Aut End Id "
    "lím máx mín sen div grad const"
)
LONGEST_NAME = 6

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
_SIGN_GROUPS = {ord(sign): at for at, own in enumerate(SIGNS) for sign in own}


@cache
def _function_keys() -> Ints:
    return np.array(
        [sum(ord(c) * 257**at for at, c in enumerate(name)) for name in FUNCTIONS.split()], np.int64
    )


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


@dataclass(frozen=True, slots=True)
class Tokens:
    starts: Ints  # places, and their number at the end
    lines: Ints  # the line of each token
    words: Ints  # its run between spaces
    table: Floats  # a column for each of OWN, with MARGIN rows before and after the tokens'
    doubtful: Ints  # all tokens but the plain words amid plain words

    def features(self, spare: int = 0) -> Floats:
        """FEATURES of the doubtful tokens: their own, and those of two neighbours on each side."""
        return token_rows(self.table, self.doubtful, NEIGHBOURS, spare)


def tokenise(lines: TextLines) -> Tokens:
    """The page must have a glyph."""
    glyphs, codes = lines.glyphs, lines.codes
    classes, styles = _classes_of(codes), [_style_of(font) for font in glyphs.fonts]
    prints_spaces = bool(np.count_nonzero(glyphs.flags & PRINTED_SPACE_BEFORE) > 0.02 * len(glyphs))
    _, sizes, baselines = lines.measure(lines.starts[:-1])
    fields = token_table(
        glyphs.boxes, glyphs.origins, glyphs.sizes, glyphs.font_indexes, lines.order, lines.starts, codes,
        classes, lines.spaced.view(np.uint8), lines.gaps, sizes, baselines, np.array(styles, np.int32),
        _function_keys(), _SIGN_GROUPS, prints_spaces,
    )  # fmt: skip
    return Tokens(*fields)
