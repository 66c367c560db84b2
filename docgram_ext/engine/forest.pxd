"""The interface between the forest and the region types."""

from libcpp.vector cimport vector

from docgram_ext.engine.bits cimport Word

cdef enum:
    ABOVE = 1    # the first part lies above the second
    LEFT_OF = 2  # both bits may be set
    OTHER = 4    # for region types with relations of their own; only undirected rules take it


cdef class RegionType:
    cdef const double[:, ::1] rects  # left, top, right, bottom of each box, already eroded

    # Call `forest.add_split` for each admissible split of `members`, which are in rising order.
    cdef void split(self, Builder forest, vector[int]& members) noexcept nogil


cdef class Builder:
    cdef RegionType kind
    cdef int words                  # in each set
    cdef vector[Word] sets          # `words` for each region
    cdef vector[int] sizes
    cdef vector[int] slots          # a hash table of region numbers
    cdef vector[char] narrow        # regions that were only ever wanted as a plain list of their boxes
    cdef vector[vector[int]] waiting  # by size, so that a region is split after all that contain it
    cdef vector[int] first, second, latest  # `latest`: for each region, the last split that it was first in
    cdef vector[unsigned char] relation
    cdef vector[Word] part, rest    # scratch: `part` is the first part of the next split
    cdef vector[int] queue, listed
    cdef const Word[:, ::1] neighbours  # the graph that both parts must be connected in, if `filtered`
    cdef bint filtered
    cdef int current                # the region being split
    cdef int made_first, made_second  # the parts of the latest split
    cdef Py_ssize_t current_start   # its first split
    cdef long long steps_left       # a region type counts its work down here, and stops below zero
    cdef Py_ssize_t max_splits

    cdef void clear_part(self) noexcept nogil
    cdef void add_split(self, int size, int relation, bint narrow_first) noexcept nogil
    cdef void add_placed_split(self, int size, bint may_swap) noexcept nogil
    cdef bint is_connected(self, const Word* set, const Word[:, ::1] neighbours) noexcept nogil
    cdef int find_slot(self, const Word* set) noexcept nogil
    cdef int intern(self, const Word* set, int size) noexcept nogil
    cdef void force_split(self, vector[int]& members, int axis) noexcept nogil
