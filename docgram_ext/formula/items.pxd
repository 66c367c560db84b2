cimport cython


@cython.final
cdef class Spelling:  # of a symbol's name
    cdef readonly str kind, alphabet, bare, character
    cdef readonly str alone    # its LaTeX where it stands on its own
    cdef bint is_delimiter
    cdef bint is_plain         # it is always spelled so


@cython.final
@cython.no_gc
cdef class Item:
    cdef readonly str label, type
    cdef readonly list children  # items; none below a symbol
    cdef Spelling spelling
    cdef bint is_symbol, is_scripted  # its label is Symbol; or Sub, Sup or SubSup
    cdef double left, top, right, bottom
    cdef double size, largest    # the font sizes of a symbol's first box and of its largest
    cdef readonly double confidence
    cdef int candidate           # of a symbol that was parsed; else -1


cdef Spelling spelling_of(str name)
cdef Item new_item(str label, str name)
cpdef Item core(Item item)
cpdef double gap_between(Item one, Item two)
cpdef Py_ssize_t word_end(list items, Py_ssize_t start)
cpdef dict tall_pairs(list items)
cdef double height_of(Item symbol)
cdef double width_of(Item symbol)
