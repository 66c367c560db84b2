"""The derivations of a filled chart, cheapest first, each found only when it is asked for."""

import numpy as np

from libc.math cimport INFINITY
from libc.string cimport memcpy
from libcpp.queue cimport priority_queue
from libcpp.unordered_map cimport unordered_map
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from docgram_ext.engine.chart cimport Chart, Edge

cdef struct Derivation:
    Edge edge
    int first_rank, second_rank  # which derivation of each part
    double cost

cdef cppclass Ranking:
    vector[Derivation] found
    vector[Derivation] candidates
    priority_queue[pair[double, int]] queue  # minus cost, minus place in `candidates`
    size_t followed  # how many of `found` have had their successors queued


cdef class Derivations:
    """An iterator of (cost, steps): a row of rule, region and split for each node, parents first.

    A terminal has rule -1, a unary rule split -1. The next best derivation of an item differs from one
    already found in the rank of one part, so only those neighbours are ever queued.
    """

    cdef Chart chart
    cdef unordered_map[Py_ssize_t, Ranking] rankings
    cdef vector[Edge] edges  # scratch
    cdef int given

    def __init__(self, Chart chart):
        self.chart = chart

    def __iter__(self):
        return self

    def __next__(self):
        cdef double cost = self.cost_of(self.chart.goal, self.given)
        if not cost < INFINITY:
            raise StopIteration
        cdef vector[int] steps
        cdef vector[pair[Py_ssize_t, int]] stack
        cdef Derivation step
        cdef Py_ssize_t item
        cdef int rank
        stack.push_back(pair[Py_ssize_t, int](self.chart.goal, self.given))
        while not stack.empty():
            item, rank = stack.back().first, stack.back().second
            stack.pop_back()
            if self.is_terminal(item):
                step.edge.rule = step.edge.split = -1
            else:
                step = self.ranking(item, rank).found[rank] if rank else self.cheapest(item)
                if step.edge.split >= 0:
                    stack.push_back(pair[Py_ssize_t, int](step.edge.second, step.second_rank))
                stack.push_back(pair[Py_ssize_t, int](step.edge.first, step.first_rank))
            steps.push_back(step.edge.rule)
            steps.push_back(item // self.chart.symbols)
            steps.push_back(step.edge.split)
        self.given += 1
        result = np.empty((steps.size() // 3, 3), np.int32)
        cdef int[:, ::1] rows = result
        memcpy(&rows[0, 0], steps.data(), steps.size() * sizeof(int))
        return cost, result

    cdef Derivation cheapest(self, Py_ssize_t item) noexcept nogil:
        """The first that `ranking` would find, without its queue."""
        cdef Derivation best
        cdef Edge edge
        cdef double cost
        best.cost = INFINITY
        self.chart.edges_of(item, self.edges)
        for edge in self.edges:
            cost = edge.cost + self.chart.best[edge.first] + (self.chart.best[edge.second] if edge.split >= 0 else 0)
            if cost < best.cost:
                best = Derivation(edge, 0, 0, cost)
        return best

    cdef inline bint is_terminal(self, Py_ssize_t item) noexcept nogil:
        cdef Py_ssize_t region = item // self.chart.symbols
        return region < self.chart.leaves.shape[0] and self.chart.leaves[region] == item % self.chart.symbols

    cdef double cost_of(self, Py_ssize_t item, int rank) noexcept nogil:
        if rank == 0:
            return self.chart.best[item]
        if self.is_terminal(item):
            return INFINITY
        cdef Ranking* ranking = self.ranking(item, rank)
        return ranking.found[rank].cost if rank < <int>ranking.found.size() else INFINITY

    cdef Ranking* ranking(self, Py_ssize_t item, int rank) noexcept nogil:
        """The item's derivations, found up to `rank` if it has that many."""
        cdef Ranking* ranking = &self.rankings[item]
        cdef vector[Edge] edges
        cdef Edge edge
        cdef Derivation last
        if ranking.candidates.empty():
            ranking.followed = 0
            self.chart.edges_of(item, edges)
            for edge in edges:
                self.offer(ranking, edge, 0, 0)
        while <int>ranking.found.size() <= rank:
            if ranking.followed < ranking.found.size():
                ranking.followed += 1
                last = ranking.found.back()
                # Raising the first rank only while the second is 0 reaches each pair of ranks once.
                if last.second_rank == 0:
                    self.offer(ranking, last.edge, last.first_rank + 1, 0)
                if last.edge.split >= 0:
                    self.offer(ranking, last.edge, last.first_rank, last.second_rank + 1)
            if ranking.queue.empty():
                break
            ranking.found.push_back(ranking.candidates[-ranking.queue.top().second])
            ranking.queue.pop()
        return ranking

    cdef void offer(self, Ranking* ranking, Edge& edge, int first_rank, int second_rank) noexcept nogil:
        cdef double cost = edge.cost + self.cost_of(edge.first, first_rank)
        if edge.split >= 0:
            cost += self.cost_of(edge.second, second_rank)
        if cost < INFINITY:
            ranking.queue.push(pair[double, int](-cost, -<int>ranking.candidates.size()))
            ranking.candidates.push_back(Derivation(edge, first_rank, second_rank, cost))
