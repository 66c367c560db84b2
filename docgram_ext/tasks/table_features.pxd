cimport cython
from libcpp.vector cimport vector

cdef enum:
    FAR = 99  # the distance to what is not there
    ABSENT = -9  # any other feature of it; each column has this at the index -1

cdef str joined(str prefix, str name)


@cython.final
cdef class Features:
    cdef readonly Py_ssize_t count  # of examples
    cdef dict numbers  # of the columns, by name
    cdef vector[float*] columns
    cdef vector[vector[float]] blocks  # own the columns, which never move
    cdef vector[float*] in_row  # the columns that `put` fills, in its order
    cdef Py_ssize_t row
    cdef size_t done

    cdef float* add(self, str name) except NULL
    cdef float* get(self, str name) except NULL
    cdef void begin(self, Py_ssize_t row) noexcept
    cdef int put(self, str name, double value) except -1
    cdef int put_as(self, str prefix, str name, double value) except -1
    cdef int fill(self, str name, double value) except -1
    cdef int copy(self, Features source) except -1
    cdef int gather(self, Features source, names, str prefix, const vector[int]& examples) except -1
    cdef int follow(self, Features source, names, str prefix, const vector[int]& following, int steps) except -1
