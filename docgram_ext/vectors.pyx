"""Between NumPy's arrays and C++ vectors, and the two things that must be done just as NumPy does them."""

import numpy as np

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBUF_RECORDS_RO, PyBUF_WRITABLE
from cpython.buffer cimport PyBuffer_IsContiguous, PyBuffer_Release, PyObject_GetBuffer
from libc.string cimport memcpy, strchr
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair

cdef object empty = np.empty, FLOAT = np.dtype(np.float32), INDEX = np.dtype(np.intp), BOOL = np.dtype(np.bool_)


cdef object opened(array, Py_buffer* view, const char* formats, fallback, Py_ssize_t count):
    """Returns what owns the view's data: the array, or a copy of the `fallback` type if it has none of `formats`."""
    PyObject_GetBuffer(array, view, PyBUF_RECORDS_RO)
    cdef bint fits = PyBuffer_IsContiguous(view, b"C") and strchr(formats, view.format[0]) != NULL
    PyBuffer_Release(view)
    if not fits:
        array = np.array(array, fallback, order="C")
        PyObject_GetBuffer(array, view, PyBUF_C_CONTIGUOUS)
        PyBuffer_Release(view)
    if count >= 0 and view.len != count * view.itemsize:
        raise ValueError("the arrays do not fit each other")
    return array


cdef vector[float] floats(array, Py_ssize_t count=-1) except *:
    cdef Py_buffer view
    cdef vector[float] found
    array = opened(array, &view, b"f", FLOAT, count)
    found.assign(<float*>view.buf, <float*>view.buf + view.len // sizeof(float))
    return found


cdef vector[int] ints(array, Py_ssize_t count=-1) except *:
    cdef Py_buffer view
    cdef vector[int] found
    array = opened(array, &view, b"?bilq", INDEX, count)
    if view.itemsize == 1:
        found.assign(<signed char*>view.buf, <signed char*>view.buf + view.len)
    elif view.itemsize == sizeof(int):
        found.assign(<int*>view.buf, <int*>view.buf + view.len // sizeof(int))
    else:
        found.assign(<long long*>view.buf, <long long*>view.buf + view.len // sizeof(long long))
    return found


cdef vector[Rect] rects(array, Py_ssize_t count=-1) except *:
    cdef Py_buffer view
    cdef vector[Rect] found
    array = opened(array, &view, b"f", FLOAT, 4 * count)
    found.assign(<Rect*>view.buf, <Rect*>view.buf + view.len // sizeof(Rect))
    return found


cdef vector[Point] points(array, Py_ssize_t count=-1) except *:
    cdef Py_buffer view
    cdef vector[Point] found
    array = opened(array, &view, b"f", FLOAT, 2 * count)
    found.assign(<Point*>view.buf, <Point*>view.buf + view.len // sizeof(Point))
    return found


cdef void* data_of(array) except? NULL:
    """For filling an array that the caller has made, and keeps."""
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS | PyBUF_WRITABLE)
    PyBuffer_Release(&view)
    return view.buf


cdef object filled(array, const void* source, size_t size):
    if size:
        memcpy(data_of(array), source, size)
    return array


cdef object float_array(const vector[float]& values):
    return filled(empty(values.size(), FLOAT), values.const_data(), values.size() * sizeof(float))


cdef object bool_array(const vector[char]& values):
    return filled(empty(values.size(), BOOL), values.const_data(), values.size())


cdef object rect_array(const vector[Rect]& values):
    return filled(empty((values.size(), 4), FLOAT), values.const_data(), values.size() * sizeof(Rect))


cdef object index_array(const vector[int]& values):
    array = empty(values.size(), INDEX)
    cdef Py_ssize_t* out = <Py_ssize_t*>data_of(array)
    cdef size_t at
    for at in range(values.size()):
        out[at] = values[at]
    return array


cdef float pairwise_sum(const float* values, Py_ssize_t count) noexcept nogil:
    cdef float lanes[8]
    cdef float total = 0
    cdef Py_ssize_t at, lane, half = count // 2 - count // 2 % 8, whole = count - count % 8
    if count > 128:
        return pairwise_sum(values, half) + pairwise_sum(values + half, count - half)
    if whole:
        memcpy(lanes, values, sizeof(lanes))
        for at in range(8, whole, 8):
            for lane in range(8):
                lanes[lane] += values[at + lane]
        total = ((lanes[0] + lanes[1]) + (lanes[2] + lanes[3])) + ((lanes[4] + lanes[5]) + (lanes[6] + lanes[7]))
    for at in range(whole, count):
        total += values[at]
    return total


cdef vector[int] ranked(const vector[double]& keys) except *:
    """A stable `argsort`, with NaN last."""
    cdef vector[pair[double, int]] entries = vector[pair[double, int]](keys.size())
    cdef vector[int] order = vector[int](keys.size())
    cdef size_t at
    for at in range(keys.size()):
        entries[at].first, entries[at].second = keys[at] if keys[at] == keys[at] else 1e308, at
    sort(entries.begin(), entries.end())
    for at in range(keys.size()):
        order[at] = entries[at].second
    return order
