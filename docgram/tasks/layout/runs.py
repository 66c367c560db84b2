"""The chart's terminals: single lines or, when pruning, runs of lines that surely follow each other."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from docgram.arrays import Array, Bools, Floats, Ints
from docgram.engine.parsing.regions import erode
from docgram.model.page import Box
from docgram.records import record
from docgram.tasks.layout.guess import Guess
from docgram.tasks.layout.lines import READER, Lines
from docgram_ext.tasks.layout_lines import hulls_of_runs, join_runs, linked_groups, part_shared_rows

SURE = 4.0  # log odds beyond which the first pass is believed


@record(frozen=True, slots=True)
class Runs:
    order: Ints  # the lines, run by run
    starts: Ints  # run r is order[starts[r] : starts[r + 1]]

    @staticmethod
    def single(count: int) -> Runs:
        return Runs(np.arange(count), np.arange(count + 1, dtype=np.int32))

    def __len__(self) -> int:
        return len(self.starts) - 1

    def of_lines(self) -> Ints:
        """The run of each line."""
        runs = np.empty(len(self.order), np.int32)
        runs[self.order] = np.repeat(np.arange(len(self)), np.diff(self.starts))
        return runs

    def reduce(self, operation: np.ufunc, values: Array) -> Array:
        reduced: Array = operation.reduceat(values[self.order], self.starts[:-1])
        return reduced

    def hulls(self, rects: Floats) -> Floats:
        return hulls_of_runs(rects, self.order, self.starts)

    def boxes(self, lines: Lines) -> list[list[Box]]:
        boxes, starts = [lines.geometry.boxes[at] for at in self.order.tolist()], self.starts.tolist()
        return [boxes[start:end] for start, end in pairwise(starts)]


def sure_runs(lines: Lines, guess: Guess, counted: Bools) -> Runs:
    """A link joins a run if it is sure, and neither of its lines may be linked that way to any other.

    Lines stay apart where a group may begin or end, and where they may be of a `counted` type.
    """
    allowed = None
    if counted.any() or guess.boundaries.size:
        one, two = lines.links
        allowed = guess.types[one][:, counted].sum(axis=1) < 0.02
        if guess.boundaries.size:
            begins, ends = guess.boundaries.max(axis=2)
            allowed &= np.maximum(begins[two], ends[one]) < -SURE
    return Runs(*join_runs(len(guess.types), lines.links, lines.sideways, guess.odds, SURE, allowed))


def groups(lines: Lines, guess: Guess, runs: Runs) -> Ints:
    """A number for each run. Runs with different numbers surely lie in different regions."""
    return linked_groups(runs.order, runs.starts, lines.links, guess.odds, -SURE)


def cut_shapes(lines: Lines, erosion: float) -> Floats:
    """What of each line a cut must miss."""
    shapes = erode(lines.geometry.bodies, erosion, 2)
    if erosion > 0:
        part_shared_rows(shapes, lines.geometry.near)
        READER.free_initials(shapes, lines.features, lines.geometry.rects)
    return shapes
