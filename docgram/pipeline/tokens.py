"""A PDF page's lines as tokens, and what tells a token of a formula from one of the text.

A token is a run of letters or of digits in one font, size and level, or any other single glyph.
"""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from functools import cache

import numpy as np

from docgram.arrays import Array, Bools, Floats, Ints
from docgram.read.pdf.characters import UNKNOWN
from docgram.read.pdf.glyph_table import PRINTED_SPACE_BEFORE
from docgram.read.pdf.lines import TextLines, main_level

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


_LATIN = np.array([_class_of(code) for code in range(256)])
_SIGN_CODES, _SIGN_GROUPS = np.array(sorted((ord(c), at) for at, own in enumerate(SIGNS) for c in own)).T
_POWERS = 257 ** np.append(np.arange(LONGEST_NAME), 0)
_FUNCTION_KEYS = np.sort([_POWERS[: len(name)] @ [ord(c) for c in name] for name in FUNCTIONS.split()])


@dataclass(frozen=True, slots=True)
class Tokens:
    starts: Ints  # places, and their number at the end
    lines: Ints  # the line of each token
    words: Ints  # its run between spaces
    table: Floats  # a column for each of OWN, with MARGIN rows before and after the tokens'
    doubtful: Ints  # all tokens but the plain words amid plain words

    def features(self) -> Floats:
        """FEATURES of the doubtful tokens: their own, and those of two neighbours on each side."""
        rows, table = self.doubtful + MARGIN, self.table
        near = [table[rows + step, :count] for step, count in NEIGHBOURS.items()]
        return np.hstack([table[rows], *near])


def tokenise(lines: TextLines) -> Tokens:
    """The page must have a glyph."""
    glyphs, order, codes = lines.glyphs, lines.order, lines.codes
    classes = _LATIN[codes & 255]
    rare = np.flatnonzero(codes > 255)
    classes[rare] = [_class_of(code) for code in codes[rare].tolist()]
    fonts, sizes, levels = glyphs.font_indexes[order], glyphs.sizes[order], glyphs.origins[order, 1]
    opens_line = np.zeros(len(order), bool)
    opens_line[lines.starts[:-1]] = True
    runs = np.maximum(classes, ACCENTED)
    begins: Bools = opens_line | lines.spaced | (runs > DIGIT)
    begins[1:] |= (
        (runs[1:] != runs[:-1]) | (fonts[1:] != fonts[:-1]) | (np.abs(np.diff(levels)) > 0.1 * sizes[1:])
    )
    starts = np.flatnonzero(begins)
    lengths = np.diff(starts, append=len(order))
    first, last, font, opens = (
        classes[starts],
        classes[starts + lengths - 1],
        fonts[starts],
        opens_line[starts],
    )
    line, word = np.cumsum(opens) - 1, np.cumsum(opens | lines.spaced[starts]) - 1

    hanging = glyphs.boxes[order, 3] - levels > 0.4 * sizes
    line_size, baseline = main_level(sizes, levels, hanging, lines.starts[:-1])
    size, shift = sizes[starts] / line_size[line], (baseline[line] - levels[starts]) / line_size[line]
    in_words = lengths * ((lengths > 3) & (last == LOWER))
    styles = np.array([(f.maths - (not f.name), f.italic, f.bold, f.monospace) for f in glyphs.fonts])
    maths_font, italic, bold, monospace = styles[font].T
    is_sign, in_maths_font = first >= GREEK, lengths * (maths_font > 0)

    def share(groups: Ints, part: Array) -> Floats:
        shares: Floats = (np.bincount(groups, part) / np.maximum(np.bincount(groups, lengths), 1))[groups]
        return shares

    # TeX stretches all of a line's spaces alike, and those in a formula otherwise.
    gaps = np.where(opens, -1, np.minimum(lines.gaps[starts], 3))
    between_words = lines.spaced[starts] & (first <= ACCENTED) & (lengths > 1) & (maths_font <= 0)
    between_words[1:] &= (first[:-1] <= ACCENTED) & (lengths[:-1] > 1) & (maths_font[:-1] <= 0)
    usual_gap = (np.bincount(line, gaps * between_words) + 0.003) / (np.bincount(line, between_words) + 0.01)
    keys = np.add.reduceat(
        codes * _POWERS.take(np.arange(len(order)) - np.repeat(starts, lengths), mode="clip"), starts
    )
    function = _FUNCTION_KEYS.take(_FUNCTION_KEYS.searchsorted(keys), mode="clip") == keys
    font_words, left = share(font, in_words), glyphs.boxes[order[lines.starts[:-1]], 0]
    neighbours = np.minimum(np.append(left[0], left[:-1]), np.append(left[1:], left[-1]))
    code = codes[starts]
    sign = _SIGN_CODES.searchsorted(code).clip(max=len(_SIGN_CODES) - 1)
    # Word processors take their bullets and signs from such a font, in any document.
    symbol_font = np.array([bool(SYMBOL_FONT.search(f.name)) for f in glyphs.fonts])[font]
    is_variable = (lengths == 1) & ((first <= UPPER) & (italic > 0) | (first == GREEK))
    columns = [
        first, maths_font, lengths, size, shift, gaps, np.where(opens, -1, gaps - usual_gap[line]),
        font_words, italic, np.bincount(font, lengths)[font] / len(order), function, opens, last, bold,
        share(line * len(styles) + font, in_words) > 0, monospace, share(font, is_sign),
        (lengths == 1) & ((keys == ord("a")) | (keys == ord("A")) | (keys == ord("I"))),
        share(word, in_maths_font), share(word, is_sign), share(word, lengths * (size < 0.88)),
        np.bincount(word, lengths)[word], share(line, in_words), share(line, in_maths_font),
        np.diff(lines.starts)[line], ((left - neighbours) / line_size)[line],
        np.full(len(starts), in_maths_font.any()), share(font, lengths * (first == DIGIT)),
        np.where(_SIGN_CODES[sign] == code, _SIGN_GROUPS[sign], -1), symbol_font,
        np.full(len(starts), in_maths_font @ ~symbol_font / len(order)),
        np.full(len(starts), np.mean(glyphs.flags & PRINTED_SPACE_BEFORE > 0) > 0.02),
        np.full(len(starts), is_variable.mean()), share(line, is_variable),
        np.bincount(word, lengths * (first <= ACCENTED))[word],
    ]  # fmt: skip
    table = np.full((len(starts) + 2 * MARGIN, len(OWN)), -2, np.float32)
    table[MARGIN:-MARGIN] = np.array(columns, np.float32).T
    plain = (
        (first <= COMMA)
        & (first != DIGIT)
        & (maths_font <= 0)
        & (font_words > 0.4)
        & (size > 0.9)
        & ~function
    )
    plain &= (lengths > 1) | (first > DIGIT)
    around = np.concatenate([[True], plain, [True]])
    # Training has no other scripts, and no text fonts whose characters are unknown.
    foreign = (
        ((code >= 0x590) & (code < 0x1D00))
        | ((code >= 0x2E80) & (code < 0xE000))
        | (code >= 0xF900) & (code < 0xFFF0)
    )
    foreign |= (code == UNKNOWN) & (maths_font == 0) & ~in_maths_font.any()
    doubtful = np.flatnonzero(~(plain & around[:-2] & around[2:] | foreign))
    return Tokens(np.append(starts, len(order)), line, word, table, doubtful)
