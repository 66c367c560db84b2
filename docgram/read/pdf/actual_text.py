"""Marked content may state what its glyphs say. That text takes their place, and keeps their geometry."""

from collections.abc import Sequence

import numpy as np

from docgram.arrays import Array
from docgram.model.direction import RIGHT_TO_LEFT
from docgram.patterns import lazy_pattern
from docgram.read.pdf import glyph_table as column
from docgram.read.pdf.glyph_table import LIGATURE_TAIL, PRINTED_SPACE_AFTER, STATED_SPACE, UNMAPPED

# Where PDFDocEncoding differs from Latin-1.
DOC_ENCODING = str.maketrans(
    "".join(map(chr, [*range(0x18, 0x20), *range(0x80, 0x9F), 0xA0])),
    "˘ˇˆ˙˝˛˚˜•†‡…—–ƒ⁄‹›−‰„“”‘’‚™ﬁﬂŁŒŠŸŽıłœšž€",
)
CONTROLS = lazy_pattern("[\0-\x08\x0e-\x1f\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]")
NOT_SPELLING = lazy_pattern(r"[\s\xad-]")


def decoded_string(data: bytes) -> str:
    if data.startswith((b"\xfe\xff", b"\xff\xfe")):
        return data.decode("utf-16", "replace")
    if data.startswith(b"\xef\xbb\xbf"):
        return data.decode("utf-8-sig", "replace")
    return data.decode("latin-1").translate(DOC_ENCODING)


def with_actual_texts(table: Array, strings: Sequence[bytes]) -> Array:
    """`table` has a row for each glyph, which names its string, if any."""
    integers = table.view(np.int32)
    numbers = integers[:, column.ACTUAL_TEXT]
    edges = np.flatnonzero(np.diff(numbers, prepend=-2, append=-2))
    is_stated = numbers[edges[:-1]] >= 0
    parts, done = [], 0
    for start, end in zip(edges[:-1][is_stated].tolist(), edges[1:][is_stated].tolist(), strict=True):
        text = CONTROLS.sub("", decoded_string(strings[numbers[start]]))
        own = "".join([chr(min(code, 0x10FFFF)) for code in integers[start:end, column.CODE].tolist()])
        is_spelled = NOT_SPELLING.sub("", own) in (bare := NOT_SPELLING.sub("", text), bare[::-1])
        if is_spelled and not (integers[start:end, column.FLAGS] & LIGATURE_TAIL).any():
            integers[start:end, column.FLAGS] &= ~UNMAPPED
        elif text.strip():  # else its glyphs are a leader or an ornament, which the page does show
            y = table[end - 1 : end + 1, column.ORIGIN][:, 1]
            if own[-1] == "-" and text[-1].isalpha() and np.ptp(y) > 0.5 * table[start, column.SIZE]:
                text += "\xad"  # the word goes on in the next line
            parts += [table[done:start], _replaced(table[start:end], text)]
            done = end
    return np.vstack([*parts, table[done:]])


def _replaced(rows: Array, text: str) -> Array:
    flags = rows.view(np.int32)[:, column.FLAGS]
    rows, words = rows[(flags & LIGATURE_TAIL == 0) | (np.arange(len(rows)) == 0)], text.split()
    x, y = rows[:, column.ORIGIN].T
    if (
        len(words) == 1
        and len(rows) > 1
        and not rows[0, column.ANGLE]
        and np.ptp(y) < 0.8 * rows[0, column.SIZE]
    ):
        rows = _as_one(rows, x)
    elif len(rows) > 1 and RIGHT_TO_LEFT.search(text):
        words = text[::-1].split()
    codes = [ord(character) for word in words for character in word]
    # Each glyph takes its share of the characters.
    owners = np.arange(len(codes)) * len(rows) // len(codes)
    new = rows[owners]
    for at in np.flatnonzero(np.diff(owners, append=len(rows)) > 1).tolist():
        if abs(y[following := owners[at] + 1] - y[following - 1]) < 0.1 and not new[at, column.ANGLE]:
            new[at] = _as_one(rows[following - 1 : following + 1], x[following - 1 : following + 1])[0]
    integers = new.view(np.int32)
    integers[:, column.CODE] = codes
    integers[:, column.FLAGS] &= ~(UNMAPPED | LIGATURE_TAIL)
    integers[1:, column.FLAGS] |= LIGATURE_TAIL * (owners[1:] == owners[:-1])
    integers[np.cumsum([len(word) for word in words[:-1]], dtype=int), column.FLAGS] |= STATED_SPACE
    integers[0, column.FLAGS] |= STATED_SPACE * text[0].isspace()
    integers[-1, column.FLAGS] |= PRINTED_SPACE_AFTER * text[-1].isspace() | flags[-1] & PRINTED_SPACE_AFTER
    return new


def _as_one(rows: Array, x: Array) -> Array:
    """Level glyphs, whose origins are at `x`, as a single one."""
    one: Array = rows[[rows[:, column.ADVANCE].argmax()]]
    for box in column.BOX, column.LOOSE_BOX:
        one[0, box] = *rows[:, box][:, :2].min(axis=0), *rows[:, box][:, 2:].max(axis=0)
    one[0, column.ORIGIN.start], one[0, column.ADVANCE] = (
        x.min(),
        (x + rows[:, column.ADVANCE]).max() - x.min(),
    )
    one.view(np.int32)[0, column.FLAGS] = rows.view(np.int32)[0, column.FLAGS]
    return one
