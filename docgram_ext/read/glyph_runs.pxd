from libcpp.vector cimport vector

from docgram_ext.vectors cimport Rect

cdef enum:  # as in docgram.read.pdf.glyph_table
    UNMAPPED = 1
    SPACE_BEFORE = 4
    INVISIBLE = 8
    LIGATURE_TAIL = 16
    PRINTED_SPACE_BEFORE = 32
    PRINTED_SPACE_AFTER = 64
    ANNOTATION = 256
    STATED_SPACE = 1024

cdef enum:  # as in docgram.read.pdf.characters
    LOWER, UPPER, DIGIT, CLOSING, OPENING, SIGN, OTHER, IDEOGRAPH, HANGUL, OTHER_LETTER, MARK

cdef enum:
    PROSE = 35  # glyphs in a row without a wide gap

# Where a glyph, or a run of glyphs, lies.
cdef struct Level:
    Rect box
    float size, baseline

cdef Level level_of(const Level* glyphs, const char* hanging, Py_ssize_t count, vector[float]& room) noexcept nogil
cdef vector[Level] levels_of(boxes, origins, sizes, order, const vector[int]& starts) except *
