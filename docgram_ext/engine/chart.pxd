cimport cython
from libcpp.vector cimport vector

cdef struct Rule:
    int head, first, second  # symbols; `second` is -1 in a unary rule
    int relations            # the splits that it takes, as bits
    int reversed             # it reads a split's second part first
    int split_column         # where its costs stand in the two tables; -1 for none
    int region_column

cdef struct Edge:
    int rule
    int split                # -1 in a unary rule
    Py_ssize_t first, second  # items: region * symbols + symbol; `second` is -1 in a unary rule
    double cost              # of the rule here, without its parts


cdef struct Way:             # an edge as it is stored
    int rule, split


@cython.final
cdef class Chart:
    cdef const int[::1] offsets, first, second, leaves
    cdef const unsigned char[::1] relation
    cdef const float[:, ::1] split_costs, region_costs
    cdef vector[Rule] rules
    cdef vector[double] rule_costs
    cdef int symbols
    cdef Py_ssize_t regions, goal
    cdef vector[Way] ways          # the edges that some whole tree has, item by item, parents first
    cdef vector[Py_ssize_t] ends   # region r has the ways ends[r + 1] up to ends[r]
    cdef vector[double] best       # for each item of such a tree, its cheapest derivation's cost

    cdef bint is_open(self, Py_ssize_t region, int rule) noexcept nogil
    cdef bint takes(self, int split, const Rule* rule, const char* derivable) noexcept nogil
    cdef void derive(self, char* derivable) noexcept nogil
    cdef void find_ways(self, char* derivable) noexcept nogil
    cdef Edge edge(self, Py_ssize_t region, Way way) noexcept nogil
    cdef void fill(self, vector[double]& inside, bint total) noexcept nogil
    cdef void edges_of(self, Py_ssize_t item, vector[Edge]& edges) noexcept nogil
    cdef void count(self, Way way, Py_ssize_t region, double amount, float* splits, float* regions) noexcept nogil
