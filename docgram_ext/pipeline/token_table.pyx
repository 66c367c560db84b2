"""Cuts a PDF page's lines into tokens and measures them. `docgram.pipeline.tokens` names the columns."""

import numpy as np

cimport cython
from libc.math cimport exp, fabs
from libc.stdint cimport int64_t
from libc.string cimport memcpy
from libcpp.unordered_map cimport unordered_map
from libcpp.unordered_set cimport unordered_set
from libcpp.vector cimport vector

from docgram_ext.read.glyph_runs cimport PRINTED_SPACE_BEFORE, Level, levels_of
from docgram_ext.vectors cimport Point, data_of, float_array, floats, index_array, ints, points

cdef enum:  # classes of characters
    LOWER = 0
    UPPER = 1
    ACCENTED = 2
    DIGIT = 3
    COMMA = 5
    GREEK = 13

cdef enum:  # the columns of the table, as `tokens.OWN`
    FIRST_CLASS, MATHS_FONT, LENGTH, SIZE, SHIFT, GAP_BEFORE, ODD_GAP_BEFORE, FONT_WORDS
    ITALIC, FONT_SHARE, FUNCTION, OPENS_LINE, LAST_CLASS, BOLD, LINE_FONT, MONOSPACE
    FONT_SIGNS, ARTICLE, WORD_MATHS_FONT, WORD_SIGNS, WORD_SCRIPTS, WORD_LENGTH
    LINE_WORDS, LINE_MATHS_FONT, LINE_LENGTH, LINE_INDENT, PAGE_MATHS_FONT, DIGIT_FONT
    SIGN, SYMBOL_FONT, PAGE_FORMULA_FONT, PAGE_PRINTED_SPACES, PAGE_VARIABLES, LINE_VARIABLES
    WORD_LETTERS, WIDTH

cdef enum:
    MARGIN = 3
    CONTEXT = 13
    LONGEST_NAME = 6
    UNKNOWN = 0xFFFD

cdef struct Style:  # of a font
    int maths, italic, bold, monospace, symbols

cdef struct Token:
    int start, line, word, font

cdef struct Tally:  # over the tokens of a font, a word or a line
    int glyphs, in_words, in_maths, signs, scripts, digits, variables, letters, between
    double gaps


@cython.final
cdef class Vocabulary:
    """The names of functions, and the groups of signs."""

    cdef unordered_set[int64_t] functions
    cdef unordered_map[int, int] signs

    def __init__(self, functions, sign_groups):
        cdef vector[int] codes
        for name in functions:
            codes = [ord(letter) for letter in name]
            self.functions.insert(key_of(codes.data(), codes.size()))
        self.signs = {ord(sign): at for at, group in enumerate(sign_groups) for sign in group}


@cython.final
cdef class Tokens:
    """Those of a page's `TextLines`, which have a glyph. Each font's style has the fields of `Style`."""

    cdef vector[Token] tokens  # and one more, for the end
    cdef vector[float] rows  # with MARGIN rows before and after the tokens'
    cdef vector[int] asked  # all tokens but the plain words amid plain words
    cdef vector[int] codes, classes, spaced, bounds, order
    cdef vector[Style] styles
    cdef vector[Tally] of_fonts, of_words, of_lines
    cdef vector[char] has_words  # by line and font
    cdef int count

    def __init__(self, lines, classes, styles, Vocabulary vocabulary not None):
        glyphs = lines.glyphs
        self.codes, self.bounds = ints(lines.codes), ints(lines.starts)
        cdef size_t places = self.codes.size()
        self.classes, self.spaced, self.order = ints(classes, places), ints(lines.spaced, places), ints(lines.order, places)
        for maths, italic, bold, monospace, symbols in styles:
            self.styles.push_back(Style(maths, italic, bold, monospace, symbols))
        cdef vector[float] sizes = floats(glyphs.sizes)
        cdef vector[Point] origins = points(glyphs.origins, sizes.size())
        cdef vector[Level] levels = levels_of(glyphs.boxes, glyphs.origins, glyphs.sizes, lines.order, self.bounds)
        self.cut(ints(glyphs.font_indexes, sizes.size()), origins, sizes)
        self.rows.assign((self.count + 2 * MARGIN) * WIDTH, -2)
        self.measure(levels, origins, sizes, floats(lines.gaps, places), vocabulary)
        self.tally()
        self.compare(levels, floats(glyphs.boxes[lines.order[lines.starts[:len(lines.starts) - 1]], 0]), ints(glyphs.flags))
        self.choose()

    @property
    def starts(self):
        """The place of each token, and the number of places at the end."""
        return np.array([token.start for token in self.tokens], np.intp)

    @property
    def doubtful(self):
        return index_array(self.asked)

    @property
    def table(self):
        return float_array(self.rows).reshape(-1, <int>WIDTH)

    cdef inline float* row(self, int token) noexcept:
        return self.rows.data() + (token + MARGIN) * WIDTH

    cdef int cut(self, const vector[int]& fonts, vector[Point]& origins, vector[float]& sizes) except -1:
        cdef int line = 0, at, run, glyph, last, word = -1
        cdef bint is_shifted
        self.tokens.reserve(self.codes.size() // 2)
        for line in range(<int>self.bounds.size() - 1):
            for at in range(self.bounds[line], self.bounds[line + 1]):
                run, glyph = max(<int>self.classes[at], <int>ACCENTED), self.order[at]
                if at == self.bounds[line] or self.spaced[at]:
                    word += 1
                elif run <= DIGIT and run == max(<int>self.classes[at - 1], <int>ACCENTED):
                    last = self.order[at - 1]
                    is_shifted = fabs(origins[glyph].y - origins[last].y) > <float>0.1 * sizes[glyph]
                    if fonts[glyph] == fonts[last] and not is_shifted:
                        continue
                self.tokens.push_back(Token(at, line, word, fonts[glyph]))
        self.count = self.tokens.size()
        self.tokens.push_back(Token(self.codes.size(), line + 1, word + 1, 0))
        return 0

    cdef void measure(self, vector[Level]& levels, vector[Point]& origins, vector[float]& sizes,
                      const vector[float]& gaps, Vocabulary vocabulary) noexcept:
        """Each token by itself."""
        cdef int number, at, length, first, code
        cdef Level* line
        cdef Style style
        cdef float* row
        for number in range(self.count):
            at, row, style = self.tokens[number].start, self.row(number), self.styles[self.tokens[number].font]
            length, first, code = self.tokens[number + 1].start - at, self.classes[at], self.codes[at]
            line = &levels[self.tokens[number].line]
            row[FIRST_CLASS], row[LAST_CLASS], row[LENGTH] = first, self.classes[at + length - 1], length
            row[MATHS_FONT], row[ITALIC], row[BOLD] = style.maths, style.italic, style.bold
            row[MONOSPACE], row[SYMBOL_FONT] = style.monospace, style.symbols
            row[SIZE] = sizes[self.order[at]] / line.size
            row[SHIFT] = (line.baseline - origins[self.order[at]].y) / line.size
            row[OPENS_LINE] = at == self.bounds[self.tokens[number].line]
            row[GAP_BEFORE] = -1 if row[OPENS_LINE] else min(<float>gaps[at], 3)
            row[FUNCTION] = length > 1 and vocabulary.functions.count(key_of(&self.codes[at], length)) > 0
            row[ARTICLE] = length == 1 and code in (0x61, 0x41, 0x49)  # a, A or I
            row[SIGN] = -1
            if first > UPPER and first != DIGIT and vocabulary.signs.count(code):
                row[SIGN] = vocabulary.signs[code]

    cdef int tally(self) except -1:
        self.of_fonts.resize(self.styles.size())
        self.of_words.resize(self.tokens[self.count].word)
        self.of_lines.resize(self.tokens[self.count].line)
        self.has_words.resize(self.of_lines.size() * self.styles.size())
        cdef int number, length, first, in_words, in_maths, kind
        cdef bint is_word = False, was_word, is_variable
        cdef Tally* tallies[3]
        cdef Token token
        cdef float* row
        for number in range(self.count):
            token, row = self.tokens[number], self.row(number)
            length, first = self.tokens[number + 1].start - token.start, self.classes[token.start]
            in_words, in_maths = length * (length > 3 and row[LAST_CLASS] == LOWER), length * (row[MATHS_FONT] > 0)
            is_variable = length == 1 and (first == GREEK or first <= UPPER and row[ITALIC] > 0)
            was_word, is_word = is_word, first <= ACCENTED and length > 1 and not in_maths
            tallies[0], tallies[1] = &self.of_fonts[token.font], &self.of_words[token.word]
            tallies[2] = &self.of_lines[token.line]
            for kind in range(3):
                tallies[kind].glyphs += length
                tallies[kind].in_words += in_words
                tallies[kind].in_maths += in_maths
                tallies[kind].signs += first >= GREEK
                tallies[kind].variables += is_variable
            tallies[0].digits += length * (first == DIGIT)
            tallies[1].scripts += length * (row[SIZE] < <float>0.88)
            tallies[1].letters += length * (first <= ACCENTED)
            # TeX stretches all of a line's spaces alike, and those in a formula otherwise.
            if self.spaced[token.start] and is_word and (was_word or not number):
                tallies[2].gaps += row[GAP_BEFORE]
                tallies[2].between += 1
            self.has_words[token.line * self.styles.size() + token.font] |= in_words > 0
        return 0

    cdef void compare(self, vector[Level]& levels, const vector[float]& lefts, const vector[int]& flags) noexcept:
        """Each token with its font, its word, its line and its page. The lines begin at `lefts`."""
        cdef double places = self.codes.size(), in_formula_fonts = 0, variables = 0
        cdef int number, line, printed = 0, last_line = lefts.size() - 1
        cdef bint has_maths = False
        cdef Tally* own
        cdef float* row
        for number in range(<int>flags.size()):
            printed += flags[number] & PRINTED_SPACE_BEFORE != 0
        for number in range(<int>self.styles.size()):
            has_maths |= self.of_fonts[number].in_maths > 0
            in_formula_fonts += self.of_fonts[number].in_maths * (not self.styles[number].symbols)
            variables += self.of_fonts[number].variables
        for number in range(self.count):
            row, line, own = self.row(number), self.tokens[number].line, &self.of_fonts[self.tokens[number].font]
            row[FONT_WORDS], row[FONT_SHARE] = share(own.in_words, own), own.glyphs / places
            row[FONT_SIGNS], row[DIGIT_FONT] = share(own.signs, own), share(own.digits, own)
            own = &self.of_words[self.tokens[number].word]
            row[WORD_MATHS_FONT], row[WORD_SIGNS] = share(own.in_maths, own), share(own.signs, own)
            row[WORD_SCRIPTS], row[WORD_LENGTH], row[WORD_LETTERS] = share(own.scripts, own), own.glyphs, own.letters
            own = &self.of_lines[line]
            row[ODD_GAP_BEFORE] = -1 if row[OPENS_LINE] else row[GAP_BEFORE] - (own.gaps + 0.003) / (own.between + 0.01)
            row[LINE_WORDS], row[LINE_MATHS_FONT] = share(own.in_words, own), share(own.in_maths, own)
            row[LINE_LENGTH], row[LINE_VARIABLES] = own.glyphs, share(own.variables, own)
            row[LINE_FONT] = self.has_words[line * self.styles.size() + self.tokens[number].font]
            row[LINE_INDENT] = (
                lefts[line] - min(<float>lefts[max(line - 1, 0)], <float>lefts[min(line + 1, last_line)])
            ) / levels[line].size
            row[PAGE_MATHS_FONT], row[PAGE_PRINTED_SPACES] = has_maths, printed > 0.02 * flags.size()
            row[PAGE_FORMULA_FONT], row[PAGE_VARIABLES] = in_formula_fonts / places, variables / self.count

    cdef int choose(self) except -1:
        cdef vector[char] plain = vector[char](self.count + 2, True)
        cdef int number, code
        cdef float* row
        for number in range(self.count):
            row = self.row(number)
            plain[number + 1] = (
                row[FIRST_CLASS] <= COMMA and row[FIRST_CLASS] != DIGIT and row[MATHS_FONT] <= 0
                and row[FONT_WORDS] > <float>0.4 and row[SIZE] > <float>0.9 and not row[FUNCTION]
                and (row[LENGTH] > 1 or row[FIRST_CLASS] > DIGIT)
            )
        for number in range(self.count):
            row, code = self.row(number), self.codes[self.tokens[number].start]
            # Training has no text fonts whose characters are unknown.
            if not (plain[number] and plain[number + 1] and plain[number + 2] or is_foreign(code)
                    or code == UNKNOWN and row[MATHS_FONT] == 0 and not row[PAGE_MATHS_FONT]):
                self.asked.push_back(number)
        return 0

    def features(self, dict neighbours, bint has_room_for_context=False):
        """For each doubtful token: its row, and so many first columns of the rows so many steps away."""
        cdef vector[int] steps = [0, *neighbours], counts = [WIDTH, *neighbours.values()]
        cdef Py_ssize_t width = CONTEXT * has_room_for_context
        cdef size_t at, part
        for part in range(steps.size()):
            if not (-MARGIN <= steps[part] <= MARGIN and 0 <= counts[part] <= WIDTH):
                raise ValueError("a neighbour lies outside the table")
            width += counts[part]
        result = np.empty((self.asked.size(), width), np.float32)
        cdef float* rows = <float*>data_of(result)
        cdef float* out
        for at in range(self.asked.size()):
            out = rows + at * width
            for part in range(steps.size()):
                memcpy(out, self.row(self.asked[at] + steps[part]), counts[part] * sizeof(float))
                out += counts[part]
        return result

    def fill_context(self, features, scores, float sure):
        """Their last columns, `finder.CONTEXT`, from the doubtful tokens' odds. All others have -`sure`."""
        cdef Py_ssize_t width = features.shape[1]
        if features.shape[0] != self.asked.size() or width < CONTEXT or features.dtype != np.float32:
            raise ValueError("the features have no room for the context")
        cdef vector[float] odds = floats(scores, self.asked.size()), padded = vector[float](self.count + 2 * MARGIN, -sure)
        cdef vector[float] chances = vector[float](self.count, 1 / (1 + exp(sure)))
        cdef vector[double] words = vector[double](2 * self.of_words.size(), 0)  # for each: chances, tokens
        cdef vector[double] lines = vector[double](2 * self.of_lines.size(), 0)
        cdef vector[int] before = vector[int](self.count), after = vector[int](self.count)
        cdef double total = 0, surest = 0
        cdef int at, token, word, line, latest = -99
        cdef float* rows = <float*>data_of(features)
        cdef float* out
        for at in range(<int>odds.size()):
            padded[self.asked[at] + MARGIN], chances[self.asked[at]] = odds[at], 1 / (1 + exp(-odds[at]))
        # Text inside a formula has formula on both sides of it, and near.
        for token in range(self.count):
            word, line = self.tokens[token].word, self.tokens[token].line
            words[2 * word] += chances[token]
            words[2 * word + 1] += 1
            lines[2 * line] += chances[token]
            lines[2 * line + 1] += 1
            total += chances[token]
            surest += chances[token] > 0.98
            before[token] = min(token - latest, 20)
            latest = token if chances[token] > 0.9 else latest
        latest = self.count + 99
        for token in range(self.count - 1, -1, -1):
            after[token] = min(latest - token, 20)
            latest = token if chances[token] > 0.9 else latest
        for at in range(<int>odds.size()):
            token, out = self.asked[at], rows + (at + 1) * width - CONTEXT
            word, line = self.tokens[token].word, self.tokens[token].line
            memcpy(out, &padded[token], (2 * MARGIN + 1) * sizeof(float))
            out[7], out[8] = words[2 * word] / words[2 * word + 1], lines[2 * line] / lines[2 * line + 1]
            out[9], out[10], out[11], out[12] = before[token], after[token], total / self.count, surest / self.count

    def by_place(self, scores, float sure):
        """The doubtful tokens' odds, and -`sure` for all others, for each of their glyphs."""
        cdef vector[float] odds = floats(scores, self.asked.size()), found = vector[float](self.codes.size(), -sure)
        cdef int at, place
        for at in range(<int>odds.size()):
            for place in range(self.tokens[self.asked[at]].start, self.tokens[self.asked[at] + 1].start):
                found[place] = odds[at]
        return float_array(found)


def positive_shares(place_odds, line_starts):
    """For each line: the share of its places whose odds are positive."""
    cdef vector[float] odds = floats(place_odds)
    cdef vector[int] bounds = ints(line_starts)
    cdef int line, at, count
    shares = []
    for line in range(<int>bounds.size() - 1):
        count = 0
        for at in range(bounds[line], min(<int>bounds[line + 1], <int>odds.size())):
            count += odds[at] > 0
        shares.append(<double>count / (bounds[line + 1] - bounds[line]))
    return shares


cdef inline double share(int count, const Tally* tally) noexcept:
    return <double>count / tally.glyphs


cdef inline int64_t key_of(const int* codes, int length) noexcept:
    cdef int64_t key = 0
    cdef int at
    for at in range(min(length, <int>LONGEST_NAME) - 1, -1, -1):
        key = 257 * key + codes[at]
    return key


cdef inline bint is_foreign(int code) noexcept nogil:
    """Training has no other scripts."""
    return 0x590 <= code < 0x1D00 or 0x2E80 <= code < 0xE000 or 0xF900 <= code < 0xFFF0
