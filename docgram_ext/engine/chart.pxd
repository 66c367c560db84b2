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


cdef class Chart:
    cdef const int[::1] offsets, first, second, leaves
    cdef const unsigned char[::1] relation
    cdef const float[:, ::1] split_costs, region_costs
    cdef vector[Rule] rules
    cdef vector[double] rule_costs
    cdef vector[vector[int]] by_head
    cdef int binary_rules, symbols, start
    cdef Py_ssize_t regions, goal
    cdef vector[double] best  # for each item, its cheapest derivation's cost

    cdef void fill(self, double* inside, bint total) noexcept nogil
    cdef void edges_of(self, Py_ssize_t item, vector[Edge]& edges) noexcept nogil
    cdef void count(self, Edge& edge, Py_ssize_t region, double amount, float[:, ::1] splits,
                    float[:, ::1] regions) noexcept nogil
