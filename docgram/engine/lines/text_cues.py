"""Simple cues in the text of lines. Each is -1 for a line without text."""

import unicodedata
from collections.abc import Sequence
from functools import cache

import numpy as np

from docgram.arrays import Floats
from docgram.patterns import lazy_pattern
from docgram_ext.engine.line_measures import fill_spelling

CLASSES = (
    "lower",
    "hyphen",
    "comma",
    "closer",
    "maths",
    "other",
    "opener",
    "digit",
    "upper",
    "colon",
    "stop",
    "space",
)
MARKS = {"hyphen": "-‐‑­¬⸗", "comma": ",;/、，،", "colon": ":：", "stop": ".!?。؟", "maths": "^_\\"}
CATEGORIES = {"Ll": "lower", "Lo": "lower", "Mn": "lower", "Lu": "upper", "Lt": "upper", "Nd": "digit"}
CATEGORIES |= {"Sm": "maths", "Ps": "opener", "Pi": "opener", "Pe": "closer", "Pf": "closer", "Zs": "space"}
OPENINGS = {
    "caption": r"(?i:fig(ure|ura)?|tab(le|elle|la|leau)?|abb(ildung)?|algorithm|listing)"
    r"\.? ?[A-Z]?[\dIVX]+\w?(\.\d+)?(\W*$|[:.](?!\d)| [-–—A-Z])",
    "subsection": r"[\dA-Z]\d?(\.\d+)+\.? +\w",
    "section": r"(\d\d?\.?|[IVX]+\.|[A-Z]\.|§\.? ?\d+\.?|(?i:appendix|chapter|cap\w*)\.?) +[^\W\da-z]",
    "citation": r"\[[\w+]{1,9}\]",
    "item": r"([•∙◦▪*∗†‡¶–—-]|\(?\w{1,3}\))",
    "note": r"\d\d?[^\W\d]",
    "number": r"\W*(\d{1,4}|[ivxlc]{1,6}|[IVXLC]{1,6})\W*$",
    "signature": r"[A-Z][a-z]?\.? ?([ijv]{1,4}|\d)?\.?$",
    "statement": r"(Theorem|Lemma|Proof|Definition|Proposition|Corollary|Remark|Example|Assumption|Claim)"
    r" ?[\dA-Z.]*( ?\(|[.:])",
    "part": r"(?i:(abstract|references|bibliography|acknowledge?ments?|introduction|conclusions?)\W*$)",
}
OPENING = lazy_pattern("|".join(f"(?P<{name}>{pattern})" for name, pattern in OPENINGS.items()))
OPENING_NUMBER = {name: place for place, name in enumerate(OPENINGS)}
NAMES = (
    "characters",
    *(f"share_{name}" for name in CLASSES),
    "first_character",
    "second_character",
    "last_character",
    "last_but_one_character",
    "first_word",
    "first_stop",
    "equation_number",
    "address",
    "share_words",
    "opens_anything",
    *(f"opens_{name}" for name in OPENINGS),
)
UNMAPPED = lazy_pattern(
    r"\(cid:\d+\)"
)  # how some extractors write a glyph without Unicode: mostly a big symbol
EQUATION_NUMBER = lazy_pattern(r"\(\w?\.?\d[\d.]*\w?\)$")


@cache
def _class_of(code: int) -> int:
    character = chr(code)
    marked = (name for name, marks in MARKS.items() if character in marks)
    is_symbol = "\u0391" <= character <= "\u03f5" or "\U0001d400" <= character <= "\U0001d7ff"
    name = "maths" if is_symbol else next(marked, None) or CATEGORIES.get(unicodedata.category(character))
    return CLASSES.index(name or "other")


_LATIN = np.array([_class_of(code) for code in range(256)], np.int8)
_EQUATION_NUMBER, _OPENS = NAMES.index("equation_number"), NAMES.index("opens_anything")


def text_cues(texts: Sequence[str]) -> Floats:
    """A row for each text, a column for each of NAMES."""
    fill_text_cues(cues := np.empty((len(texts), len(NAMES)), np.float32), texts)
    return cues


def fill_text_cues(cues: Floats, texts: Sequence[str]) -> None:
    texts = [UNMAPPED.sub("∑", text).strip() if "(cid:" in text else text.strip() for text in texts]
    fill_spelling(cues, texts, _LATIN, _class_of)
    for row, text in enumerate(texts):
        if text[-1:] == ")" and EQUATION_NUMBER.search(text[-10:]):
            cues[row, _EQUATION_NUMBER] = 1
        if opening := OPENING.match(text):
            cues[row, _OPENS] = cues[row, _OPENS + 1 + OPENING_NUMBER[opening.lastgroup or ""]] = 1
