"""Cuts a PDF page's lines into tokens and measures them. `docgram.pipeline.tokens` names the columns."""

import numpy as np

from libc.math cimport exp, fabs
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

cdef enum:  # classes of characters
    LOWER = 0
    UPPER = 1
    ACCENTED = 2
    DIGIT = 3
    COMMA = 5
    GREEK = 13

cdef enum:  # columns of `styles`
    MATHS, ITALIC, BOLD, MONOSPACE, SYMBOLS

cdef enum:
    WIDTH = 35
    MARGIN = 3
    LONGEST_NAME = 6
    UNKNOWN = 0xFFFD

cdef struct Tally:  # over the tokens of a font, a word or a line
    double glyphs, in_words, in_maths, signs, scripts, digits, variables, letters, gaps, between


cdef inline void add(Tally* tally, int glyphs, double in_words, double in_maths, int signs, int variables) noexcept nogil:
    tally.glyphs += glyphs
    tally.in_words += in_words
    tally.in_maths += in_maths
    tally.signs += signs
    tally.variables += variables


cdef inline bint is_foreign(int code) noexcept nogil:
    """Training has no other scripts."""
    return 0x590 <= code < 0x1D00 or 0x2E80 <= code < 0xE000 or 0xF900 <= code < 0xFFF0


def token_table(const float[:, :] boxes, const float[:, :] origins, const float[:] sizes, const int[:] fonts,
                const Py_ssize_t[:] order, const Py_ssize_t[:] line_starts, const int[:] codes,
                const signed char[:] classes, const unsigned char[:] spaced, const float[:] gaps,
                const float[:] line_sizes, const float[:] baselines, const int[:, :] styles,
                const int64_t[:] functions, dict signs, bint prints_spaces):
    """The fields of `Tokens`."""
    cdef Py_ssize_t lines = line_starts.shape[0] - 1, kinds = styles.shape[0], line, at, token, word = -1
    cdef vector[int] begins, in_line, in_word
    cdef int run, font, first, length, code
    for line in range(lines):
        for at in range(line_starts[line], line_starts[line + 1]):
            run = max(classes[at], ACCENTED)
            if at == line_starts[line] or spaced[at]:
                word += 1
            elif not (run > DIGIT or run != max(classes[at - 1], ACCENTED) or fonts[order[at]] != fonts[order[at - 1]]
                      or fabs(origins[order[at], 1] - origins[order[at - 1], 1]) > <float>0.1 * sizes[order[at]]):
                continue
            begins.push_back(at)
            in_line.push_back(line)
            in_word.push_back(word)
    cdef Py_ssize_t count = begins.size(), name
    begins.push_back(order.shape[0])
    result = (np.empty(count + 1, np.intp), np.empty(count, np.intp), np.empty(count, np.intp),
              np.full((count + 2 * MARGIN, WIDTH), -2, np.float32), np.empty(count, np.intp))
    cdef Py_ssize_t[::1] starts = result[0], token_lines = result[1], words = result[2], doubtful = result[4]
    cdef float[:, ::1] table = result[3]
    cdef Tally none = Tally(0, 0, 0, 0, 0, 0, 0, 0, 0, 0)
    cdef vector[Tally] of_fonts = vector[Tally](kinds, none), of_words = vector[Tally](word + 1, none)
    cdef vector[Tally] of_lines = vector[Tally](lines, none)
    cdef vector[char] has_words = vector[char](lines * kinds, False), plain = vector[char](count + 2, True)
    cdef double in_formula_fonts = 0, variables = 0, in_words, in_maths
    cdef bint any_maths = False, is_word = False, was_word, is_variable, opens
    cdef int64_t key
    cdef float* row
    cdef float left
    cdef Tally *by_font
    cdef Tally *by_word
    cdef Tally *by_line
    starts[count] = order.shape[0]
    for token in range(count):
        at, line, row = begins[token], in_line[token], &table[token + MARGIN, 0]
        starts[token], token_lines[token], words[token] = at, line, in_word[token]
        length, font, first, opens = begins[token + 1] - at, fonts[order[at]], classes[at], at == line_starts[line]
        by_font, by_word, by_line = &of_fonts[font], &of_words[in_word[token]], &of_lines[line]
        row[0], row[1], row[2], row[3] = first, styles[font, MATHS], length, sizes[order[at]] / line_sizes[line]
        row[4] = (baselines[line] - origins[order[at], 1]) / line_sizes[line]
        row[5], row[8] = -1 if opens else min(gaps[at], 3), styles[font, ITALIC]
        key = 0
        for name in range(min(length, LONGEST_NAME) - 1, -1, -1):
            key = 257 * key + codes[at + name]
        row[10] = False
        for name in range(functions.shape[0] if length > 1 else 0):
            if functions[name] == key:
                row[10] = True
        row[11], row[12], row[13], row[15] = opens, classes[at + length - 1], styles[font, BOLD], styles[font, MONOSPACE]
        row[17] = length == 1 and (key == 0x61 or key == 0x41 or key == 0x49)  # a, A or I
        row[28] = -1 if first <= UPPER or first == DIGIT else signs.get(codes[at], -1)
        row[29], row[31] = styles[font, SYMBOLS], prints_spaces
        in_words, in_maths = length * (length > 3 and row[12] == LOWER), length * (styles[font, MATHS] > 0)
        is_variable = length == 1 and (first == GREEK or first <= UPPER and styles[font, ITALIC] > 0)
        was_word, is_word = is_word, first <= ACCENTED and length > 1 and not in_maths
        # TeX stretches all of a line's spaces alike, and those in a formula otherwise.
        if spaced[at] and is_word and (was_word or not token):
            by_line.gaps += row[5]
            by_line.between += 1
        add(by_font, length, in_words, in_maths, first >= GREEK, is_variable)
        add(by_word, length, in_words, in_maths, first >= GREEK, is_variable)
        add(by_line, length, in_words, in_maths, first >= GREEK, is_variable)
        by_font.digits += length * (first == DIGIT)
        by_word.scripts += length * (row[3] < <float>0.88)
        by_word.letters += length * (first <= ACCENTED)
        has_words[line * kinds + font] |= in_words > 0
        any_maths |= in_maths > 0
        in_formula_fonts += in_maths * (not styles[font, SYMBOLS])
        variables += is_variable
    for token in range(count):
        at, line, row = begins[token], in_line[token], &table[token + MARGIN, 0]
        font, first = fonts[order[at]], classes[at]
        by_font, by_word, by_line = &of_fonts[font], &of_words[in_word[token]], &of_lines[line]
        row[6] = -1 if row[11] else row[5] - (by_line.gaps + 0.003) / (by_line.between + 0.01)
        row[7], row[9] = by_font.in_words / by_font.glyphs, by_font.glyphs / order.shape[0]
        row[14], row[16], row[27] = has_words[line * kinds + font], by_font.signs / by_font.glyphs, by_font.digits / by_font.glyphs
        row[18], row[19] = by_word.in_maths / by_word.glyphs, by_word.signs / by_word.glyphs
        row[20], row[21], row[34] = by_word.scripts / by_word.glyphs, by_word.glyphs, by_word.letters
        row[22], row[23] = by_line.in_words / by_line.glyphs, by_line.in_maths / by_line.glyphs
        row[24], row[33] = by_line.glyphs, by_line.variables / by_line.glyphs
        left = min(boxes[order[line_starts[max(line - 1, 0)]], 0], boxes[order[line_starts[min(line + 1, lines - 1)]], 0])
        row[25] = (boxes[order[line_starts[line]], 0] - left) / line_sizes[line]
        row[26], row[30], row[32] = any_maths, in_formula_fonts / order.shape[0], variables / count
        plain[token + 1] = (
            first <= COMMA and first != DIGIT and row[1] <= 0 and by_font.in_words / by_font.glyphs > 0.4
            and row[3] > <float>0.9 and not row[10] and (row[2] > 1 or first > DIGIT)
        )
    at = 0
    for token in range(count):
        code = codes[begins[token]]
        # Nor has it text fonts whose characters are unknown.
        if not (plain[token] and plain[token + 1] and plain[token + 2] or is_foreign(code)
                or code == UNKNOWN and table[token + MARGIN, 1] == 0 and not any_maths):
            doubtful[at] = token
            at += 1
    return (*result[:4], result[4][:at])


def token_rows(const float[:, ::1] table, const Py_ssize_t[::1] tokens, dict neighbours, int spare):
    """Each token's row, the first columns of its `neighbours`' rows, and `spare` columns more."""
    cdef vector[int] steps = [0, *neighbours], counts = [WIDTH, *neighbours.values()]
    result = np.empty((tokens.shape[0], WIDTH + sum(neighbours.values()) + spare), np.float32)
    cdef float[:, ::1] rows = result
    cdef Py_ssize_t at, part, column
    cdef float* out
    with nogil:
        for at in range(tokens.shape[0]):
            out = &rows[at, 0]
            for part in range(<Py_ssize_t>steps.size()):
                for column in range(counts[part]):
                    out[column] = table[tokens[at] + MARGIN + steps[part], column]
                out += counts[part]
    return result


def fill_context(float[:, :] out, const float[:] odds, const Py_ssize_t[::1] doubtful, const Py_ssize_t[::1] words,
                 const Py_ssize_t[::1] lines, float sure):
    """The columns `finder.CONTEXT` for the doubtful tokens, from their `odds`. All others have -`sure`."""
    cdef Py_ssize_t count = words.shape[0], at, token, step, latest = -99
    cdef vector[float] padded = vector[float](count + 2 * MARGIN, -sure)
    cdef vector[float] chances = vector[float](count, 1 / (1 + exp(sure)))
    cdef vector[double] sums = vector[double](4 * count, 0)  # for each word and each line: chances, tokens
    cdef vector[int] before = vector[int](count), after = vector[int](count)
    cdef double total = 0, surest = 0
    with nogil:
        for at in range(doubtful.shape[0]):
            padded[doubtful[at] + MARGIN], chances[doubtful[at]] = odds[at], 1 / (1 + exp(-odds[at]))
        # Text inside a formula has formula on both sides of it, and near.
        for token in range(count):
            sums[4 * words[token]] += chances[token]
            sums[4 * words[token] + 1] += 1
            sums[4 * lines[token] + 2] += chances[token]
            sums[4 * lines[token] + 3] += 1
            total += chances[token]
            surest += chances[token] > 0.98
            before[token] = min(token - latest, 20)
            latest = token if chances[token] > 0.9 else latest
        latest = count + 99
        for token in range(count - 1, -1, -1):
            after[token] = min(latest - token, 20)
            latest = token if chances[token] > 0.9 else latest
        for at in range(doubtful.shape[0]):
            token = doubtful[at]
            for step in range(2 * MARGIN + 1):
                out[at, step] = padded[token + step]
            out[at, 7] = sums[4 * words[token]] / sums[4 * words[token] + 1]
            out[at, 8] = sums[4 * lines[token] + 2] / sums[4 * lines[token] + 3]
            out[at, 9], out[at, 10], out[at, 11], out[at, 12] = before[token], after[token], total / count, surest / count
