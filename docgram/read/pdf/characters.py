"""From a font's codes to readable text: TeX's encodings, ligatures, loose accents and right-to-left runs."""

import re
import unicodedata

import numpy as np

from docgram.arrays import Array, Ints
from docgram.model.direction import RIGHT_TO_LEFT
from docgram.read.pdf.glyphs import LIGATURE_TAIL, UNMAPPED, Glyphs

UNKNOWN = 0xFFFD
# Without a Unicode map, a text font most likely has one of TeX's two encodings. These codes do not clash.
TEX_CODES = dict(zip(range(0x0B, 0x20), "ﬀﬁﬂﬃﬄ“”`´ˇ–—˚¸ıȷﬀﬁﬂﬃﬄ", strict=True))
ACCENTS = dict(
    zip(
        "`´¨ˆ˜¯˘˙˚˝ˇ¸˛^~",
        "\u0300\u0301\u0308\u0302\u0303\u0304\u0306\u0307\u030a\u030b\u030c\u0327\u0328\u0302\u0303",
        strict=True,
    )
)
ACCENT_CODES = np.array(sorted(map(ord, ACCENTS)))
NEEDS_CARE = re.compile("[\u0300-\u036f\ufb00-\ufdff\ufe70-\ufefc\u2f00-\u2fdf]")
PRESENTATION_FORM = re.compile("[\ufb00-\ufdff\ufe70-\ufefc\u2f00-\u2fdf]")
DOTLESS = re.compile("ı(?=[\u0300-\u036f])")


def readable_codes(glyphs: Glyphs) -> Ints:
    """Unicode for each glyph; U+FFFD where nothing says what it is."""
    codes, unmapped = glyphs.codes.copy(), glyphs.flags & UNMAPPED > 0
    odd = (codes <= 0x20) | ((codes >= 0x7F) & (codes < 0xA0)) | ((codes >= 0xD800) & (codes < 0xE000))
    odd |= (codes > 0x10FFFF) | (codes & 0xFFFE == 0xFFFE) | (unmapped & (codes > 0xFF))
    if odd.any():
        fonts = glyphs.font_indexes
        letters = np.bincount(fonts, (codes >= ord("a")) & (codes <= ord("z"))) > np.bincount(fonts) / 3
        for at in np.flatnonzero(odd).tolist():
            is_text = unmapped[at] and letters[fonts[at]]
            codes[at] = ord(TEX_CODES.get(codes[at], "\ufffd")) if is_text else UNKNOWN
    return codes


def attach_accents(order: Ints, codes: Ints, gaps: Array, glyphs: Glyphs, ends_line: Array) -> None:
    """In place: a loose accent that stands over or under a letter becomes a combining mark after it."""
    boxes = glyphs.boxes
    for place in np.flatnonzero(
        ACCENT_CODES.take(ACCENT_CODES.searchsorted(codes[order]), mode="clip") == codes[order]
    ):
        accent = order[place]
        if chr(codes[accent]) not in ACCENTS:
            continue
        centre = (boxes[accent, 0] + boxes[accent, 2]) / 2
        slack = (boxes[accent, 2] - boxes[accent, 0]) / 4
        for other in [place + 1] * (not ends_line[place]) + [place - 1] * bool(
            place and not ends_line[place - 1]
        ):
            base = order[other]
            if chr(codes[base]).isalpha() and boxes[base, 0] - slack < centre < boxes[base, 2] + slack:
                codes[accent] = ord(ACCENTS[chr(codes[accent])])
                if other > place:  # the gap before the pair reaches to the letter, not to its shifted accent
                    gaps[place] += (glyphs.origins[base, 0] - glyphs.origins[accent, 0]) / glyphs.sizes[base]
                order[min(place, other)], order[max(place, other)] = base, accent
                break


def logical_order(members: Ints, codes: Ints, glyphs: Glyphs) -> Ints:
    """The glyphs of a line that has right-to-left script, in the order of reading."""
    clusters = np.split(members, np.flatnonzero(glyphs.flags[members[1:]] & LIGATURE_TAIL == 0) + 1)
    # One glyph may stand for several characters, which PDFium turns round with the rest of their run.
    for own in (own for own in clusters if len(own) > 1):
        turned = [bool(RIGHT_TO_LEFT.match(chr(code))) for code in codes[own]]
        own[turned] = own[turned][::-1]
    clusters.sort(key=lambda own: (glyphs.boxes[own[0], ::2].sum(), -own[0]))
    kinds = "".join(
        "R" if RIGHT_TO_LEFT.match(c) and not c.isdigit() else "L" if c.isalnum() else "n"
        for c in (chr(codes[own[-1]]) for own in clusters)
    )
    mostly_right = kinds.count("R") >= kinds.count("L")
    for run in re.finditer("L([Ln]*L)?" if mostly_right else "R([Rn]*R)?", kinds):
        clusters[run.start() : run.end()] = clusters[run.start() : run.end()][::-1]
    return np.concatenate(clusters[::-1] if mostly_right else clusters)


def composed(text: str) -> str:
    if not NEEDS_CARE.search(text):
        return text
    text = PRESENTATION_FORM.sub(lambda form: unicodedata.normalize("NFKC", form[0]), text)
    return unicodedata.normalize("NFC", DOTLESS.sub("i", text))
