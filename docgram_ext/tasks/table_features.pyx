"""The features of some examples, as named columns."""

import numpy as np

cimport cython

from docgram_ext.vectors cimport data_of, float_array, floats

cdef enum:
    BLOCK = 32  # columns

cdef dict JOINED = {}


cdef str joined(str prefix, str name):
    """A table has thousands of such names, and looking one up is quicker than making it."""
    known = JOINED.get(prefix)
    if known is None:
        known = JOINED[prefix] = {}
    whole = (<dict>known).get(name)
    if whole is None:
        whole = known[name] = prefix + name
    return whole


@cython.final
cdef class Features:
    """Python reads a column by its name. Cython fills it by columns, or row by row with `put`."""

    def __cinit__(self, Py_ssize_t count=0):
        if count < 0:
            raise ValueError("the number of examples is negative")
        self.count, self.numbers = count, {}

    @staticmethod
    def of(dict arrays):
        cdef Features found = Features(len(next(iter(arrays.values()), ())))
        cdef vector[float] values
        cdef float* column
        cdef Py_ssize_t at
        for name, array in arrays.items():
            values, column = floats(array, found.count), found.add(name)
            for at in range(found.count):
                column[at] = values[at]
        return found

    @property
    def names(self):
        return tuple(self.numbers)

    def __getitem__(self, str name):
        cdef float* column = self.get(name)
        cdef vector[float] values
        values.assign(column, column + self.count)
        return float_array(values)

    def stacked(self, tuple names):
        """A row for each example. Raises KeyError for a name that it lacks."""
        cdef vector[float*] columns
        cdef Py_ssize_t width = len(names), at, column
        for name in names:
            columns.push_back(self.get(name))
        result = np.empty((self.count, width), np.float32)
        cdef float* rows = <float*>data_of(result)
        for at in range(self.count):
            for column in range(width):
                rows[at * width + column] = columns[column][at]
        return result

    cdef float* add(self, str name) except NULL:
        """The column of that name. A new one is 0."""
        cdef size_t count = self.columns.size(), number = self.numbers.setdefault(name, count)
        if number == count:
            if count % BLOCK == 0:
                self.blocks.resize(self.blocks.size() + 1)
                self.blocks[count // BLOCK].resize(BLOCK * (self.count + 1))
            self.columns.push_back(self.blocks[count // BLOCK].data() + count % BLOCK * (self.count + 1) + 1)
            (self.columns[count] - 1)[0] = ABSENT
        return self.columns[number]

    cdef float* get(self, str name) except NULL:
        """Without examples it has every name, since `put` has had no chance to give any."""
        if not self.count:
            return self.add(name)
        return self.columns[<size_t>self.numbers[name]]

    cdef void begin(self, Py_ssize_t row) noexcept:
        """Rows are begun from 0 on, and each must be given the same names in the same order."""
        self.row, self.done = row, 0
        if row == 0:
            self.in_row.clear()

    cdef int put(self, str name, double value) except -1:
        if self.done == self.in_row.size():
            self.in_row.push_back(self.add(name))
        self.in_row[self.done][self.row] = value
        self.done += 1
        return 0

    cdef int put_as(self, str prefix, str name, double value) except -1:
        if self.done == self.in_row.size():
            self.in_row.push_back(self.add(joined(prefix, name)))
        return self.put(name, value)

    cdef int fill(self, str name, double value) except -1:
        cdef float* column = self.add(name)
        cdef Py_ssize_t at
        for at in range(self.count):
            column[at] = value
        return 0

    cdef int copy(self, Features source) except -1:
        """All features of the same examples."""
        cdef float* column
        cdef float* values
        cdef Py_ssize_t at
        for name in source.numbers:
            values, column = source.get(name), self.add(name)
            for at in range(self.count):
                column[at] = values[at]
        return 0

    cdef int gather(self, Features source, names, str prefix, const vector[int]& examples) except -1:
        """Each example gets the features of one of the source's, where -1 is none. No `names` are all."""
        cdef float* column
        cdef float* values
        cdef Py_ssize_t at
        for name in source.numbers if names is None else names:
            values, column = source.get(name), self.add(joined(prefix, name))
            for at in range(self.count):
                column[at] = values[examples[at]]
        return 0

    cdef int follow(self, Features source, names, str prefix, const vector[int]& following, int steps) except -1:
        """The means over the next `steps` examples of each one's chain, or -1, and their number as `count`."""
        cdef vector[int] chains = vector[int](self.count * steps + 1)
        cdef float* counts = self.add(joined(prefix, "count"))
        cdef float* column
        cdef float* values
        cdef float total
        cdef Py_ssize_t at, step
        cdef int other
        for at in range(self.count):
            other, step = following[at], 0
            while other >= 0 and step < steps:
                chains[at * steps + step] = other
                other, step = following[other], step + 1
            counts[at] = step
        for name in names:
            values, column = source.get(name), self.add(joined(prefix, name))
            for at in range(self.count):
                total = 0
                for step in range(<int>counts[at]):
                    total += values[chains[at * steps + step]]
                column[at] = total / counts[at] if counts[at] else -1
        return 0
