"""What the labels task reads in the text and the place of each line, before it sees the other pages.

Values that are only compared become codes: hashes of 63 bits, which are the same in every process.
"""

from unicodedata import normalize

import numpy as np

from libc.math cimport copysignf, fabsf, log1pf, rint
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.string cimport memcpy
from libcpp.string cimport string

from docgram_ext.tasks.label_codes cimport NONE, mixed

CODES = (
    "font", "row", "left", "text", "opening", "number", "successor", "parent", "offset",
    "words", "entry_key", "style", "typeface",
)
cdef enum:
    FONT, ROW, LEFT, TEXT, OPENING, NUMBER, SUCCESSOR, PARENT, OFFSET, WORDS, ENTRY_KEY, STYLE, TYPEFACE

CUES = (
    "length", "number_depth", "has_year", "ends_in_number", "ends_sentence", "ends_in_page", "has_words",
    "has_few_words",
)
cdef enum:
    LENGTH, NUMBER_DEPTH, HAS_YEAR, ENDS_IN_NUMBER, ENDS_SENTENCE, ENDS_IN_PAGE, HAS_WORDS, HAS_FEW_WORDS

cdef enum:
    ENTRY_SOURCE = 60  # the characters that an entry's key is taken from
    ENTRY_LETTERS = 18
    FEW_WORDS = 4

cdef double MARGIN = 0.2  # of the page's height: where a page number can stand
cdef tuple DIVISIONS = ("appendix ", "chapter ", "section ", "part ")

cdef struct Number:  # that opens a text; all are 0 if there is none
    Py_ssize_t start, end
    Py_ssize_t parent_end, depth
    Py_ssize_t rest  # where the text after it begins


cdef inline Py_UCS4 letter_at(str text, Py_ssize_t at) noexcept:
    return text[at] if 0 <= at < len(text) else <Py_UCS4>0


cdef inline bint is_digit(Py_UCS4 letter) noexcept:
    return "0" <= letter <= "9"


cdef inline bint is_letter(Py_UCS4 letter) noexcept:
    if letter < 128:
        return "a" <= letter <= "z" or "A" <= letter <= "Z"
    return letter.isalnum() and not letter.isdecimal()


cdef inline bint is_in_word(Py_UCS4 letter) noexcept:
    return letter == "_" or letter.isalnum()


cdef inline Py_ssize_t after_digits(str text, Py_ssize_t at) noexcept:
    while is_digit(letter_at(text, at)):
        at += 1
    return at


cdef Py_ssize_t after_division(str text) except -1:
    if letter_at(text, 0) == "§":
        return 1 + (letter_at(text, 1) == " ")
    if letter_at(text, 0) in "aAcCsSpP" and letter_at(text, 2) in "pPaAcCrR":
        opening = text[:9].lower()
        for division in DIVISIONS:
            if opening.startswith(division):
                return len(division)
    return 0


cdef Number opening_number(str text) except *:
    """Such as `2`, `2.1`, `IV.` or `Appendix B:`, if more text follows."""
    cdef Number none = Number(0, 0, 0, 0, 0)
    cdef Py_ssize_t start = after_division(text), end = start, parent_end = start, depth = 1, at
    while letter_at(text, end) in "IVX" and end < start + 6:
        end += 1
    if end == start:
        end = start + 1 if "A" <= letter_at(text, start) <= "Z" else min(after_digits(text, start), start + 2)
    if end == start:
        return none
    while depth < 5 and letter_at(text, end) == "." and is_digit(letter_at(text, end + 1)):
        parent_end, end, depth = end, min(after_digits(text, end + 1), end + 3), depth + 1
    at = end + (letter_at(text, end) in ".:)")
    if letter_at(text, at) == " ":
        while letter_at(text, at) == " ":
            at += 1
        return Number(start, end, parent_end, depth, at) if at < len(text) and not text[at].isspace() else none
    for at in range(end + 1, end + 4):
        if not (is_letter(letter_at(text, at)) or letter_at(text, at) == "_"):
            return none
    return Number(start, end, parent_end, depth, end + 1) if text[end] == "." else none


def number_of(str text not None):
    """Without a final stop; empty if the text opens with none."""
    cdef Number number = opening_number(text)
    return text[number.start:number.end]


cpdef str wording(str text, Py_ssize_t most=1 << 30):
    """Only the letters, and not those of its number: the same for a heading and its entry in the contents."""
    cdef Py_ssize_t start = opening_number(text).rest, at
    cdef Py_UCS4 letter
    cdef string letters
    for at in range(start, len(text)):
        letter = text[at]
        if letter > 127 and not "\u2010" <= letter <= "\u2022":  # beyond ASCII, dashes and quotes
            folded = <str>normalize("NFKD", text[start:]).lower()
            return "".join([letter for letter in folded if is_letter(letter)])[:most]
        if is_letter(letter):
            letters.push_back(<char>(<int>letter | 0x20))  # in lower case
            if <Py_ssize_t>letters.size() == most:
                break
    return letters.decode("ascii")


cdef inline uint64_t with_letter(uint64_t state, Py_UCS4 letter) noexcept:
    return (state ^ <uint64_t>letter) * 0x100000001B3ULL + 1


cdef int64_t text_code(str text, Py_ssize_t start, Py_ssize_t end, bint any_digit=False) noexcept:
    cdef uint64_t state = 0xCBF29CE484222325ULL
    cdef Py_UCS4 letter
    cdef Py_ssize_t at
    for at in range(start, end):
        letter = text[at]
        state = with_letter(state, <Py_UCS4>"0" if any_digit and is_digit(letter) else letter)
    return mixed(0, state)


cpdef int64_t code_of(str text) noexcept:
    return text_code(text, 0, len(text))


cdef int64_t number_code(double value) noexcept:
    cdef uint64_t bits
    value += 0.0  # minus zero is zero
    memcpy(&bits, &value, 8)
    return mixed(1, bits)


cdef int64_t pattern_code(str text, Number number) noexcept:
    """The same for 2.1 and 10.12."""
    cdef uint64_t state = 0xCBF29CE484222325ULL
    cdef Py_ssize_t at
    for at in range(number.start, number.end):
        if not is_digit(text[at]):
            state = with_letter(state, text[at])
        elif not is_digit(letter_at(text, at + 1)):
            state = with_letter(state, "0")
    return mixed(0, state)


cdef int64_t entry_key(str text) except? -2:
    """Of the first letters of its wording."""
    cdef str key = wording(text[:ENTRY_SOURCE], ENTRY_LETTERS)
    return code_of(key) if len(key) > 2 else NONE


cdef (Py_ssize_t, Py_ssize_t) without_numbers(str text, bint and_dots) noexcept:
    """What is left between the digits and spaces at both ends."""
    cdef Py_ssize_t start = 0, end = len(text)
    while start < end and (text[start] in "0123456789 " or (and_dots and text[start] == ".")):
        start += 1
    while start < end and (text[end - 1] in "0123456789 " or (and_dots and text[end - 1] == ".")):
        end -= 1
    return start, end


cdef int outer_number(str text) except -2:
    """One of up to four digits at either end, perhaps between dashes; or NONE."""
    cdef Py_ssize_t start = 0, end
    while letter_at(text, start) in "-– ":
        start += 1
    end = after_digits(text, start)
    if 0 < end - start <= 4 and not is_in_word(letter_at(text, end)):
        return int(text[start:end])
    end = len(text)
    while letter_at(text, end - 1) in "-– ":
        end -= 1
    start = end
    while is_digit(letter_at(text, start - 1)):
        start -= 1
    return int(text[start:end]) if 0 < end - start <= 4 and not is_in_word(letter_at(text, start - 1)) else NONE


cdef bint has_year(str text) noexcept:
    cdef Py_ssize_t at
    for at in range(len(text) - 3):
        if (text[at] == "1" and text[at + 1] == "9") or (text[at] == "2" and text[at + 1] == "0"):
            if text[at + 2].isdecimal() and text[at + 3].isdecimal() and not is_in_word(letter_at(text, at + 4)):
                return True
    return False


cdef bint ends_in_page(str text) except -1:
    """In a short number, arabic or roman, that stands apart."""
    cdef Py_ssize_t end = len(text), start = end, longest = 3
    while letter_at(text, start - 1).isdecimal():
        start -= 1
    if start == end:
        longest = 5
        while letter_at(text, start - 1) in "ivx":
            start -= 1
    return (0 < end - start <= longest and start > 0 and not text[start - 1].isalnum()) or text.isdigit()


cdef bint has_few_words(str text) noexcept:
    """It has as many letters as `abstract`, and either begins alike or is short."""
    cdef Py_ssize_t at
    cdef int words = 1, letters = 0
    if letter_at(text, 0) in "aA" and letter_at(text, 1) in "bB":
        return True
    for at in range(len(text)):
        if is_letter(text[at]):
            letters, words = letters + 1, words + (letter_at(text, at - 1) == " ")
            if words > FEW_WORDS:
                return False
    return letters >= 8


cdef read_text(str text, successor, int64_t[:] codes, int[:] cues):
    cdef Number number = opening_number(text)
    cdef Py_ssize_t start, end
    cdef Py_UCS4 last = letter_at(text, len(text) - 1)
    if number.end:
        codes[OPENING], codes[NUMBER] = pattern_code(text, number), text_code(text, number.start, number.end)
        following = successor(text[number.start:number.end])
        codes[SUCCESSOR] = code_of(following) if following else NONE
        codes[PARENT] = text_code(text, number.start, number.parent_end) if number.depth > 1 else NONE
    elif text:
        codes[OPENING] = text_code(text, 0, min(len(text), 4), True)
    start, end = without_numbers(text, False)
    codes[TEXT] = text_code(text, start, end, True) if text else NONE
    start, end = without_numbers(text, True)
    codes[WORDS], cues[HAS_WORDS] = text_code(text, start, end, True), end - start > 3
    codes[ENTRY_KEY] = entry_key(text)
    cues[LENGTH], cues[NUMBER_DEPTH], cues[HAS_YEAR] = len(text), number.depth, has_year(text)
    cues[ENDS_IN_NUMBER], cues[ENDS_SENTENCE] = last.isdigit(), last in ".,;"
    cues[ENDS_IN_PAGE], cues[HAS_FEW_WORDS] = ends_in_page(text), has_few_words(text)


def read_lines(list boxes, double width, double height, int64_t page, font_type, successor):
    """Each line's font; then a column for each line of its sides and type size, of CODES, and of CUES."""
    cdef Py_ssize_t count = len(boxes), at
    tables = (
        np.empty((5, count)), np.full((len(CODES), count), NONE, np.int64), np.empty((len(CUES), count), np.int32)
    )
    cdef double[:, ::1] measures = tables[0]
    cdef int64_t[:, ::1] codes = tables[1]
    cdef int[:, ::1] cues = tables[2]
    cdef double left, top, right, bottom, size
    cdef int outer
    cdef list fonts = []
    cdef dict known = {}
    for at, box in enumerate(boxes):
        left, top, right, bottom = box.rect
        size = box.size or rint(800 * min((bottom - top) / height, 1))
        left, top, right, bottom = left / width, top / height, right / width, bottom / height
        measures[0, at], measures[1, at], measures[2, at], measures[3, at] = left, top, right, bottom
        measures[4, at] = size
        codes[TYPEFACE, at] = code_of(box.font)
        codes[STYLE, at] = mixed(number_code(size), 2 * <bint>box.bold + <bint>box.italic)
        codes[FONT, at] = mixed(codes[TYPEFACE, at], codes[STYLE, at])
        font = known.get(codes[FONT, at])
        if font is None:
            font = known[codes[FONT, at]] = font_type(box.font, size, box.bold, box.italic)
        fonts.append(font)
        codes[ROW, at], codes[LEFT, at] = number_code(rint(100 * bottom)), number_code(rint(150 * left))
        outer = NONE if MARGIN < top < 1 - MARGIN else outer_number(box.text)
        codes[OFFSET, at] = NONE if outer == NONE else number_code(outer - page)
        read_text(box.text, successor, codes[:, at], cues[:, at])
    return fonts, *tables


def column_order(const double[:, :] rects):
    """Top down, but the right half of a page of two columns after its left half."""
    cdef Py_ssize_t count = rects.shape[0], at
    cdef double left = float("inf"), right = -left, total = 0, on_right = 0, centre
    cdef list order = [], waiting = []
    for at in range(count):
        left, right = min(left, rects[at, 0]), max(right, rects[at, 2])
    centre = (left + right) / 2
    for at in range(count):
        total += rects[at, 2] - rects[at, 0]
        if rects[at, 0] > centre - 1:
            on_right += rects[at, 2] - rects[at, 0]
            waiting.append(at)
            continue
        if rects[at, 0] < centre - 1 and rects[at, 2] > centre + 1:
            order += waiting
            waiting = []
        order.append(at)
    return list(range(count)) if on_right < 0.2 * total else order + waiting


def squashed(const float[:, ::1] features):
    """The log of one more than each size, with its sign. Most values come often, so the latest are remembered."""
    result = np.empty((features.shape[0], features.shape[1]), np.float32)
    cdef float[:, ::1] out = result
    cdef float[1024] values, logs
    cdef float size
    cdef uint32_t slot
    cdef Py_ssize_t row, column
    with nogil:
        for slot in range(1024):
            values[slot] = logs[slot] = 0
        for row in range(features.shape[0]):
            for column in range(features.shape[1]):
                size = fabsf(features[row, column])
                memcpy(&slot, &size, 4)
                slot = <uint32_t>(slot * 0x9E3779B1U) >> 22
                if values[slot] != size:
                    values[slot], logs[slot] = size, log1pf(size)
                out[row, column] = copysignf(logs[slot], features[row, column])
    return result
