# cython: boundscheck=True, wraparound=True
"""From the glyphs that the finder marked to the inline formulas of each line."""

import re
from functools import cache
from types import SimpleNamespace

cimport cython

from docgram.read.pdf.characters import decoded

cdef enum:  # as in `pipeline.spans`
    ITALIC = 2
    RAISED = 8
    LOWERED = 16
    SCRIPT = RAISED | LOWERED
cdef str OPENERS = "([{⟨", CLOSERS = ")]}⟩", PUNCTUATION = ".,;"
cdef str BRACKETS = OPENERS + CLOSERS, NO_FORMULA = PUNCTUATION + BRACKETS
cdef Py_ssize_t LONGEST_INSERT = 8  # characters of text between two stretches of one formula


@cache
def patterns():
    return SimpleNamespace(
        ellipsis=re.compile(r"[,;]?(\.{1,3}|…)[,;]?"),
        closing=re.compile(rf"[\w,]{{0,4}}[{re.escape(CLOSERS)}]"),
        rest_of_number=re.compile(r"(?<=\d)[.,]?\d+|(?<=\d[.,])\d+"),
        start_of_number=re.compile(r"\d+[.,]?$"),
        modulus=re.compile(r"\(mod(\d+|\w)\)"),
        dots=re.compile(r"(?<=\.)\.\.|(?<=\.\.)\.|(?<=,)\.{3}|,\.{3}"),  # the rest of an ellipsis
        arrows=re.compile("[→⟶↦⇀↪↠]"),
    )


def marked_spans(lines, const unsigned char[:] maths):
    """For each line that has any: the runs of marked places."""
    cdef const Py_ssize_t[:] starts = lines.starts
    cdef dict spans = {}
    cdef Py_ssize_t line, first, at
    for line in range(starts.shape[0] - 1):
        at = starts[line]
        while at < starts[line + 1]:
            first = at
            while at < starts[line + 1] and maths[at]:
                at += 1
            if at > first:
                spans.setdefault(line, []).append((first, at))
            at += 1
    return spans


def inline_spans(lines, maths, styles, note_marks):
    """For each line that has any: the places at which its formulas begin and end."""
    cdef dict marked = marked_spans(lines, maths)
    if not marked:
        return {}
    cdef Finder finder = Finder(lines, styles.styles, note_marks)
    cdef dict spans = {line: finder.widened(line, runs) for line, runs in marked.items()}
    for mark in filter(None, note_marks):
        finder.free_mark(spans, mark)
    return {line: finder.kept(line, own) for line, own in spans.items()}


@cython.final
cdef class Finder:
    cdef object lines, note_marks, patterns
    cdef str characters
    cdef const int[:] styles
    cdef const unsigned char[:] spaced
    cdef const Py_ssize_t[:] starts
    cdef Py_ssize_t start, end  # of the line in hand

    def __init__(self, lines, styles, note_marks):
        self.lines, self.note_marks, self.patterns, self.characters = lines, note_marks, patterns(), decoded(lines.codes)
        self.styles, self.spaced, self.starts = styles, lines.spaced, lines.starts

    cdef bint has_space(self, Py_ssize_t first, Py_ssize_t last):
        cdef Py_ssize_t at
        for at in range(first, min(last, self.spaced.shape[0])):
            if self.spaced[at]:
                return True
        return False

    cdef Py_ssize_t styled_end(self, Py_ssize_t at, int style):
        """Where the glyphs of that style end, within one word."""
        while at < self.end and self.styles[at] & style and not self.spaced[at]:
            at += 1
        return at

    cdef int surplus(self, Py_ssize_t first, Py_ssize_t last):
        cdef int count = 0
        cdef Py_UCS4 character
        for character in self.characters[first:last]:
            count += (character in OPENERS) - (character in CLOSERS)
        return count

    cdef list widened(self, Py_ssize_t line, list runs):
        cdef list own = []
        cdef Py_ssize_t first, last, floor, script
        self.start, self.end = self.starts[line], self.starts[line + 1]
        for first, last in runs:
            first, last = self.with_whole_numbers(first, last)
            if own and self.is_inner(own[-1][0], own[-1][1], first, last):
                first, last = own[-1][0], max(own.pop()[1], last)
            first, last = self.balanced(first, last)
            if self.characters[first] in OPENERS:  # the name of a function, in the text's font
                floor = own[-1][1] if own else self.start
                while first > floor and not self.spaced[first] and self.characters[first - 1].isalpha():
                    first -= 1
            last = self.styled_end(last, LOWERED)
            script = self.styled_end(last, RAISED)
            if self.characters[last:script] not in self.note_marks:  # an exponent, then
                last = script
            if own and first <= own[-1][1]:
                first, last = own[-1][0], max(own.pop()[1], last)
            own.append((first, last))
        return own

    cdef bint is_one_number(self, Py_ssize_t first, Py_ssize_t last):
        cdef Py_ssize_t at
        for at in range(first + 1, last):
            if self.spaced[at] or (self.styles[at] & SCRIPT > 0) != (self.styles[first] & SCRIPT > 0):
                return False
        return True

    cdef (Py_ssize_t, Py_ssize_t) with_whole_numbers(self, Py_ssize_t first, Py_ssize_t last):
        cdef str characters = self.characters
        while last < self.end and not self.spaced[last]:
            rest = self.patterns.rest_of_number.match(characters, last, self.end)
            if not rest or not self.is_one_number(last - 1, rest.end()):
                break
            last = rest.end()
        while first > self.start and not self.spaced[first] and characters[first : first + 2].lstrip(".,")[:1].isdigit():
            begun = self.patterns.start_of_number.search(characters, max(self.start, first - 2), first)
            if not begun or not self.is_one_number(begun.start(), first + 1):
                break
            first = begun.start()
        return first, last

    cdef bint is_inner(self, Py_ssize_t opening, Py_ssize_t pause, Py_ssize_t first, Py_ssize_t last):
        """Whether two stretches are one formula, parted only by dots, a colon, or what its brackets hold."""
        if first - pause > LONGEST_INSERT:
            return False
        cdef str between = self.characters[pause:first]
        cdef bint is_open = self.surplus(opening, pause) > 0
        if is_open and self.surplus(opening, last) <= 0:
            return self.surplus(opening, first) > 0 or not self.spaced[pause]
        if between.strip(CLOSERS) == ":":
            is_relation = self.spaced[first - 1] and self.spaced[first]
            return bool(is_open or is_relation or self.patterns.arrows.search(self.characters, first, last))
        if between and not between.strip(BRACKETS):
            return not self.has_space(pause, first + 1)
        if between.strip(PUNCTUATION + "…"):
            return False
        cdef str around = self.characters[pause - 1 : first + 1]
        return is_open or bool(self.patterns.ellipsis.fullmatch(between) and (".." in around or "…" in around))

    cdef (Py_ssize_t, Py_ssize_t) balanced(self, Py_ssize_t first, Py_ssize_t last):
        """A bracket goes with its partner, where that lies in the same word."""
        cdef str characters = self.characters
        cdef int depth = 0, least = 0
        cdef Py_UCS4 character
        cdef Py_ssize_t opener = last - (characters[last - 1] == "(")
        if characters.startswith("(mod", opener) and (modulus := self.patterns.modulus.match(characters, opener, self.end)):
            return first, modulus.end()
        for character in characters[first:last]:
            depth += (character in OPENERS) - (character in CLOSERS)
            least = min(least, depth)
        if depth > least and characters[last - 1] in OPENERS and not self.patterns.closing.match(characters, last, self.end):
            last -= last - first > 1
        for _ in range(depth - least):
            rest = self.patterns.closing.match(characters, last, self.end)
            if rest and not self.has_space(last + 1, rest.end()):
                last = rest.end()
        if least and first > self.start and characters[first - 1] in OPENERS:
            first -= 1
        if last < self.end and characters[last] in ".," and (dots := self.patterns.dots.match(characters, last, self.end)):
            last = dots.end()
        return first, last

    cdef int free_mark(self, dict spans, str mark) except -1:
        """A footnote's mark stands once in the text: if nowhere else, then as what seemed an exponent."""
        cdef Py_ssize_t start, end = 0, line = 0, count = self.styles.shape[0]
        cdef list exponents = [], holders
        while end < count:
            start = end
            while end < count and self.styles[end] & RAISED:
                end += 1
            while self.starts[line + 1] <= start:
                line += 1
            if end > start != self.starts[line] and self.characters[start:end] == mark:
                holders = [span for span in spans.get(line, ()) if span[0] < start < span[1]]
                if not holders:
                    return 0
                if holders[0][1] == end:
                    exponents.append((self.lines.gaps[start], line, holders[0], start))
            end += 1
        if exponents:
            _, line, holder, start = max(exponents)
            spans[line][spans[line].index(holder)] = holder[0], start
        return 0

    cdef list kept(self, Py_ssize_t line, list spans):
        cdef Py_ssize_t first, last, at
        cdef int shared
        cdef list kept = []
        for first, last in spans:
            shared = SCRIPT
            for at in range(first, last):
                shared &= self.styles[at]
            if self.characters[first:last].strip(NO_FORMULA) and not shared and not self.cuts_a_word(first, last):
                # A comma between a formula and the line's next word belongs to the sentence.
                if self.characters[last - 1] == "," and last < self.starts[line + 1] and not self.styles[last - 1] & SCRIPT:
                    last -= 1
                kept.append((first, last))
        return kept

    cdef bint cuts_a_word(self, Py_ssize_t first, Py_ssize_t last):
        """Letters that run on into text are part of its word, unless they are set apart, as in *n*th."""
        return self.characters[first:last].isalpha() and (self.runs_on(first, first) or self.runs_on(last, last - 1))

    cdef bint runs_on(self, Py_ssize_t edge, Py_ssize_t inner):
        if not 0 < edge < len(self.characters) or self.spaced[edge] or not self.characters[edge - 1 : edge + 1].isalpha():
            return False
        if self.styles[inner] & (ITALIC | LOWERED) or (self.styles[edge - 1] ^ self.styles[edge]) & RAISED:
            return False
        glyphs = self.lines.glyphs
        return edge not in self.lines.starts and not glyphs.fonts[glyphs.font_indexes[self.lines.order[inner]]].maths
