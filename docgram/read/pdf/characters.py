"""From a font's codes to readable text: TeX's encodings, ligatures and loose accents."""

import unicodedata
from functools import cache

import numpy as np

from docgram.arrays import Array, Bools, Ints
from docgram.patterns import lazy_pattern
from docgram.read.pdf.glyph_table import INVISIBLE, UNMAPPED
from docgram.read.pdf.glyphs import Glyphs
from docgram_ext.read.glyph_runs import CharacterKinds, unreadable

UNKNOWN = 0xFFFD
# Without a Unicode map, a text font most likely has one of TeX's two encodings. These codes do not clash.
TEX_CODES = dict(zip(range(0x0B, 0x20), "ﬀﬁﬂﬃﬄ“”`´ˇ–—˚¸ıȷﬀﬁﬂﬃﬄ", strict=True))
TRADE_NAME = lazy_pattern("[A-Z][a-z]{4}")  # such a font is not TeX's, and numbers its ligatures at will
ACCENTS = dict(
    zip(
        "`´¨ˆ˜¯˘˙˚˝ˇ¸˛^~",
        "\u0300\u0301\u0308\u0302\u0303\u0304\u0306\u0307\u030a\u030b\u030c\u0327\u0328\u0302\u0303",
        strict=True,
    )
)
SOFT_HYPHEN = 0xAD
NEEDS_CARE = lazy_pattern("[\u0300-\u036f\ufb00-\ufdff\ufe70-\ufefc\u2f00-\u2fdf]")
PRESENTATION_FORM = lazy_pattern("[\ufb00-\ufdff\ufe70-\ufefc\u2f00-\u2fdf]")
DOTLESS = lazy_pattern("ı(?=[\u0300-\u036f])")


LOWER, UPPER, DIGIT, CLOSING, OPENING, SIGN, OTHER, IDEOGRAPH, HANGUL, OTHER_LETTER, MARK = range(11)
KINDS = {"Ll": LOWER, "Lu": UPPER, "Nd": DIGIT, "Pe": CLOSING, "Ps": OPENING, "Sm": SIGN, "Lo": OTHER_LETTER}
# Beside ASCII letters, any other letter is more likely the number of a ligature's glyph than Unicode.
FITS_LATIN = lazy_pattern(
    "[\u0100-\u017f\u01a0\u01a1\u01af\u01b0\u0218-\u021b\u1e00-\u1eff\u2000-\u27ff\u3000-\ud7a3\ufb00-\ufb06]"
)


@cache
def _kind_of(code: int) -> int:
    category = unicodedata.category(chr(code))
    if category[0] == "M" and not 0x20D0 <= code <= 0x20FF:  # TeX draws a vector's arrow before its letter
        return MARK
    if 0x2E80 <= code < 0xA000 or 0xF900 <= code < 0xFB00 or 0xFF00 <= code < 0xFFF0:
        return IDEOGRAPH
    return (
        HANGUL if 0xAC00 <= code < 0xD7A4 else CLOSING if chr(code) in ",.;" else KINDS.get(category, OTHER)
    )


kinds_of = CharacterKinds(_kind_of)
_are_loose = CharacterKinds(lambda code: code == SOFT_HYPHEN or chr(code) in ACCENTS)


def decoded(codes: Ints) -> str:
    return codes.astype("<u4").tobytes().decode("utf-32-le")


def _trust_identity_maps(glyphs: Glyphs) -> None:
    """In place. A font may map all codes to themselves in one range, which PDFium reads up to U+00FF."""
    codes, unmapped = glyphs.codes, glyphs.flags & UNMAPPED > 0
    doubtful = unmapped & (codes > 0xFF) & (codes < 0xFFFE)
    for font in sorted({*glyphs.font_indexes[doubtful].tolist()}):
        own: Bools = glyphs.font_indexes == font
        is_low = own & (codes <= 0xFF)
        if (is_low & unmapped & (codes > 0)).any() or (own & ~is_low & ~unmapped).any():
            continue
        is_ocr = bool((glyphs.flags[own] & INVISIBLE).all())
        for at in np.flatnonzero(own & doubtful).tolist() if is_ocr or is_low.any() else ():
            character, around = chr(codes[at]), codes[max(at - 1, 0) : at + 2] | 0x20
            fits = is_ocr or FITS_LATIN.match(character) or not ((around >= 0x61) & (around <= 0x7A)).any()
            if fits and unicodedata.category(character) not in ("Cn", "Cs"):
                glyphs.flags[at] &= ~UNMAPPED


def readable_codes(glyphs: Glyphs) -> Ints:
    """Unicode for each glyph; U+FFFD where nothing says what it is."""
    codes, odd = glyphs.codes.copy(), unreadable(glyphs)
    if len(odd) and codes[odd].max() > 0xFF:
        _trust_identity_maps(glyphs)
        odd = unreadable(glyphs)
    if len(odd):
        fonts = glyphs.font_indexes
        letters = np.bincount(fonts, (codes >= ord("a")) & (codes <= ord("z"))) > np.bincount(fonts) / 3
        are_tex = [
            has and not TRADE_NAME.search(font.name)
            for has, font in zip(letters.tolist(), glyphs.fonts, strict=False)
        ]
        codes[odd] = [
            ord(TEX_CODES.get(code, "\ufffd")) if flags & UNMAPPED and are_tex[font] else UNKNOWN
            for code, flags, font in zip(
                codes[odd].tolist(), glyphs.flags[odd].tolist(), fonts[odd].tolist(), strict=True
            )
        ]
    return codes


def settle_loose_marks(glyphs: Glyphs, order: Ints, starts: Ints, codes: Ints, gaps: Array) -> None:
    """In place: a loose accent that stands over or under a letter becomes a combining mark after it.

    A soft hyphen within a line has ink, and so is a hyphen. `gaps` has a column for each place.
    """
    places = _are_loose(codes[order]).nonzero()[0].tolist()
    boxes, bounds = glyphs.boxes, set(starts.tolist() if places else ())
    for place in places:
        accent = order[place]
        if codes[accent] == SOFT_HYPHEN and place + 1 not in bounds:
            codes[accent] = ord("-")
        if chr(codes[accent]) not in ACCENTS:
            continue
        centre = (boxes[accent, 0] + boxes[accent, 2]) / 2
        slack = (boxes[accent, 2] - boxes[accent, 0]) / 4
        for other in [place + 1] * (place + 1 not in bounds) + [place - 1] * (place not in bounds):
            base = order[other]
            if chr(codes[base]).isalpha() and boxes[base, 0] - slack < centre < boxes[base, 2] + slack:
                codes[accent] = ord(ACCENTS[chr(codes[accent])])
                if other > place:  # the gap before the pair reaches to the letter, not to its shifted accent
                    gaps[:, place] += (glyphs.origins[base, 0] - glyphs.origins[accent, 0]) / glyphs.sizes[
                        base
                    ]
                order[min(place, other)], order[max(place, other)] = base, accent
                break


def composed(text: str) -> str:
    if text.isascii() or not NEEDS_CARE.search(text):
        return text
    text = PRESENTATION_FORM.sub(lambda form: unicodedata.normalize("NFKC", form[0]), text)
    return unicodedata.normalize("NFC", DOTLESS.sub("i", text))
