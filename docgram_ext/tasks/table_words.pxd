cimport cython
from libcpp.vector cimport vector

from docgram_ext.tasks.table_features cimport Features
from docgram_ext.tasks.table_geometry cimport Around, Rules
from docgram_ext.vectors cimport Rect

cdef enum:  # the kinds of characters, as in docgram.tasks.table.words
    LOWER = 0
    UPPER = 1
    DIGIT = 2
    MATHS = 8
    KINDS = 13

cdef enum:  # the rows of `Words.counts`
    CHARACTERS, WORDS, DIGITS, LETTERS, CAPITALS, SYMBOLS, BOLD, ITALIC, FIXED, LEADERS, COUNTS

cdef enum:  # what is drawn
    RULE, SHADE

cdef struct Spelling:
    float counts[COUNTS]
    int first, cue, last
    int line


@cython.final
cdef class WordArrays:
    cdef int count
    cdef vector[Rect] rects, pictures
    cdef vector[Spelling] spellings
    cdef tuple drawn  # `Rules`, at 2 * kind + axis
    cdef bint is_straight
    cdef Features spelt, placed  # made when they are first needed

    cdef Rules rules(self, int kind, int axis)
    cdef WordArrays merge(self, const vector[int]& groups, vector[int]& firsts)
    cdef Features features(self)
    cdef int add_spacing(self, Features found, const Around& around) except -1
    cdef int add_framing(self, Features found, bint in_full) except -1
    cdef int put_offsets(self, Features found, Rect one, Rect two, int axis, Rules rules, Rules shades) except -1
