"""Lines as spans of one style, the words of a document, and the joining of a paragraph's lines."""

import re

cimport cython
from libc.stdint cimport uint64_t
from libcpp.unordered_set cimport unordered_set

from docgram.model.blocks import Span
from docgram.model.page import CONTINUES, WHOLE_WORD
from docgram.model.tree import Node

HYPHENS = "-‐\u00ad¬⸗"
SPACE = Span(" ")

cdef tuple WEIGHTS = ("", "bold", "italic", "bold-italic")
cdef tuple SAFE_LINKS = ("http://", "https://", "ftp://", "mailto:", "tel:")
cdef object new_tuple = tuple.__new__
cdef object span_type = Span
cdef type node_type = Node

cdef enum:  # the fields of a span
    TEXT, STYLE, LATEX, LINK


cdef inline object make_span(text, style, latex, link):
    return new_tuple(span_type, (text, style, latex, link))


cdef inline str field(span, int at):
    return (<tuple>span)[at]  # spans come only from `Span`, which has all its fields


cdef inline bint is_hyphen(Py_UCS4 letter) noexcept:
    return letter in "-‐\u00ad¬⸗"


cdef inline bint is_letter(Py_UCS4 letter) noexcept:
    if letter < 128:
        return "a" <= letter <= "z" or "A" <= letter <= "Z"
    return letter.isalnum() and not letter.isdecimal()


cdef inline bint is_in_word(Py_UCS4 letter) noexcept:
    return letter == "_" or letter.isalnum()


cdef str singly_spaced(str text):
    cdef Py_UCS4 letter
    cdef bint after_space = True
    for letter in text:
        if (letter <= 32 or letter > 127) and letter.isspace():
            if after_space or letter != " ":
                return " ".join(text.split())
            after_space = True
        else:
            after_space = False
    return text[:len(text) - 1] if after_space and text else text


cdef str running_text(box):
    """Where the input spells out a broken word, all of it stands in its first line."""
    text, parts = box.text, box.parts
    if parts:
        first, last = parts[0], parts[len(parts) - 1]
        if CONTINUES in first.attributes:
            text = text.removeprefix(first.text)
        whole = last.attributes.get(WHOLE_WORD)
        if whole:
            text = text.removesuffix(last.text) + whole
    return singly_spaced(str(text))


cpdef list spans_of(pieces):
    """Of a line, or of the pieces of its `content`."""
    cdef list spans = []
    cdef dict attributes
    for piece in pieces:
        attributes = piece.attributes
        if spans and "space" in attributes:
            spans.append(SPACE)
        if isinstance(piece, node_type):
            text, latex = "".join([box.text for box in piece.boxes()]), attributes.get("latex", "")
            spans.append(make_span(text, "formula" if latex else "", latex, ""))
            continue
        text = running_text(piece)
        if text:
            style, link = attributes.get("style"), attributes.get("link", "")
            if style is None or style not in ("code", "raised", "lowered"):
                style = WEIGHTS[bool(piece.bold) + 2 * bool(piece.italic)]
            spans.append(make_span(text, style, "", link if link and link.lower().startswith(SAFE_LINKS) else ""))
    return spans


@cython.no_gc
cdef class Line:
    """What running text needs of a line's box."""

    cdef readonly object id, rect, text, size
    cdef public list spans
    cdef readonly object bullet, second_word  # of its typography; None without one
    cdef readonly bint opens_boldly, is_marginal
    cdef readonly object run_in  # the spans of a heading that the text runs on from, and the others; or None
    cdef public object display  # in a displayed formula: its spans, its LaTeX and its number; or None

    def __reduce__(self):
        """Plain tuples are several times as quick to pickle as spans."""
        spans = [None if span is SPACE else tuple(span) for span in self.spans]
        return _unpickled, (
            self.id, self.rect, self.text, self.size, spans, self.bullet, self.second_word, self.opens_boldly,
            self.is_marginal, self.run_in, self.display,
        )


def _unpickled(*fields):
    cdef Line line = Line.__new__(Line)
    (line.id, line.rect, line.text, line.size, spans, line.bullet, line.second_word, line.opens_boldly,
     line.is_marginal, line.run_in, line.display) = fields
    line.spans = [SPACE if span is None else new_tuple(span_type, span) for span in spans]
    return line


cdef Line line_of(box):
    cdef Line line = Line.__new__(Line)
    content, typography = box.content, box.typography
    pieces = content or (box,)
    line.id, line.rect, line.text, line.size, line.spans = box.id, box.rect, box.text, box.size, spans_of(pieces)
    if typography is not None:
        line.bullet, line.second_word = typography.bullet, typography.second_word
    line.opens_boldly = not isinstance(pieces[0], node_type) and pieces[0].bold
    line.is_marginal = box.attributes.get("aside") == "marginalia"
    if content and content[0].attributes.get("style") == "heading":
        title = [piece for piece in content if piece.attributes.get("style") == "heading"]
        line.run_in = spans_of(title), spans_of(content[len(title):])
    return line


def lines_of(list boxes):
    return [line_of(box) for box in boxes]


cdef Py_ssize_t word_end(str text, Py_ssize_t at, Py_ssize_t end) noexcept:
    """A word is letters, with single hyphens among them."""
    cdef Py_ssize_t start = at
    while at < end and (
        is_letter(text[at]) or (text[at] == "-" and start < at < end - 1 and is_letter(text[at + 1]))
    ):
        at += 1
    return at


cdef uint64_t hash_of(str text, Py_ssize_t start, Py_ssize_t end, bint lowers=False) except? 0:
    cdef uint64_t state = 0xCBF29CE484222325ULL, letter
    cdef Py_ssize_t at
    for at in range(start, end):
        letter = <uint64_t>text[at]
        if lowers and letter > 127:
            text = text[start:end].lower()
            return hash_of(text, 0, len(text))
        state = (state ^ (letter | 0x20 if lowers else letter)) * 0x100000001B3ULL
    return state


cdef class Words:
    """The set of a document's words in lower case, but for the parts of those that a line's end breaks."""

    cdef unordered_set[uint64_t] hashes
    cdef uint64_t[4096] latest  # most words come many times, and the set is slow

    def __init__(self, lines):
        cdef bint is_broken = False
        for line in lines:
            text = " ".join([field(span, TEXT) for span in line if field(span, STYLE) != "formula"])
            is_broken = self.add(text, is_broken)

    cdef bint add(self, str text, bint goes_on) except -1:
        """Returns whether the next line goes on with this one's last word."""
        cdef Py_ssize_t at = 0, end = len(text), stop
        cdef bint is_broken = end and is_hyphen(text[end - 1])
        while goes_on and at < end and is_in_word(text[at]):
            at += 1
        if is_broken:
            end -= 1
            is_broken = not 0 < at == end
            while end > at and is_in_word(text[end - 1]):
                end -= 1
        while at < end:
            stop = word_end(text, at, end)
            if stop > at:
                self.insert(hash_of(text, at, stop, True))
            at = stop + 1
        return is_broken

    cdef insert(self, uint64_t word):
        cdef size_t slot = (word ^ word >> 29) & 4095
        if self.latest[slot] != word:
            self.latest[slot] = word
            self.hashes.insert(word)

    def __contains__(self, str word not None):
        return self.hashes.count(hash_of(word, 0, len(word)))


def joined(lines, bint always_spaced, close_hyphen):
    """`close_hyphen(spans, before, after)` mends the end of `spans`, where a hyphen parts these two words."""
    cdef list spans = []
    for line in lines:
        if line:
            if spans:
                close_line(spans, line[0], always_spaced, close_hyphen)
            spans.extend(line)
    return merged(spans)


cdef close_line(list spans, following, bint always_spaced, close_hyphen):
    last = spans[len(spans) - 1]
    cdef str text = field(last, TEXT), link = field(last, LINK), after = field(following, TEXT), before
    cdef Py_UCS4 final = text[len(text) - 1] if text else <Py_UCS4>0
    cdef bint is_text = field(last, STYLE) != "formula"
    if link and link == field(following, LINK) and text[max(len(text) - 9, 0):] + after[:3] in link:
        return  # an address that is printed as it is
    if is_text and is_hyphen(final):
        before = word_before_hyphen(text)
        if before or len(text) == 1:
            end = word_end(after, 0, len(after)) if field(following, STYLE) != "formula" else 0
            return close_hyphen(spans, before, after[:end])
    if not always_spaced and is_unspaced(final) and after and is_unspaced(after[0]):
        return
    if not (is_text and final in "/:_=–—" and is_cut_short(text)):
        spans.append(SPACE)


cdef str word_before_hyphen(str text):
    cdef Py_ssize_t end = len(text) - 1, start = end
    while start > max(end - 59, 0) and (text[start - 1] == "-" or is_in_word(text[start - 1])):
        start -= 1
    return text[start:end].lstrip("-_")


cdef bint is_unspaced(Py_UCS4 letter) noexcept:
    """In Chinese, Japanese, Thai or Lao."""
    return 0x2E80 <= letter <= 0x9FFF or 0xF900 <= letter <= 0xFAFF or 0xFF00 <= letter <= 0xFFEF or (
        0x0E00 <= letter <= 0x0EFF
    )


cdef bint is_cut_short(str text) except -1:
    """An address, or a range of numbers, goes on without a space."""
    return re.search(r"(https?:\S*[/:_=]|https?:|\d–|\w—)$", text[max(len(text) - 80, 0):]) is not None


cdef list merged(list spans):
    """Neighbours of one style become one span, across a space too: so does a formula that a line broke."""
    cdef list done = []
    cdef str style, link, gap
    for span in spans:
        style, link, gap = field(span, STYLE), field(span, LINK), ""
        if len(done) > 1 and is_space(done[len(done) - 1]) and is_alike(done[len(done) - 2], style, link):
            if style not in ("raised", "lowered", "note"):
                done.pop()
                gap = " "
        if done and style != "note" and is_alike(done[len(done) - 1], style, link):
            last = done.pop()
            latex = f"{field(last, LATEX)} {field(span, LATEX)}".strip() if style else ""
            span = make_span(f"{field(last, TEXT)}{gap}{field(span, TEXT)}", style, latex, link)
        if field(span, TEXT) or field(span, LATEX):
            done.append(span)
    return done


cdef inline bint is_alike(span, str style, str link) except -1:
    return field(span, STYLE) == style and field(span, LINK) == link


cdef inline bint is_space(span) except -1:
    return field(span, TEXT) == " " and is_alike(span, "", "")
