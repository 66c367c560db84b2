"""Writing a row of features from left to right. Each function returns where the next value goes."""

from libc.string cimport memcpy
from libcpp.vector cimport vector


cdef inline float* copy(float* out, const float* values, Py_ssize_t count) noexcept nogil:
    memcpy(out, values, count * sizeof(float))
    return out + count


cdef inline float* pick(float* out, const float* values, const vector[int]& columns) noexcept nogil:
    cdef size_t at
    for at in range(columns.size()):
        out[at] = values[columns[at]]
    return out + columns.size()
