"""The chart's terminals: single lines or, when pruning, runs of lines that surely follow each other."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from docgram.arrays import Array, Bools, Floats, Ints, run_hulls
from docgram.engine.lines.features import COLUMN
from docgram.engine.parsing.regions import erode
from docgram.model.page import Box
from docgram.tasks.layout.guess import Guess
from docgram.tasks.layout.lines import Lines

SURE = 4.0  # log odds beyond which the first pass is believed
SLIVER = 1 / 32  # of a line


@dataclass(frozen=True, slots=True)
class Runs:
    order: Ints  # the lines, run by run
    starts: Ints  # run r is order[starts[r] : starts[r + 1]]

    @staticmethod
    def of(heads: Ints) -> Runs:
        """From the first line of each line's run."""
        order = np.argsort(heads, kind="stable")
        starts = np.flatnonzero(np.diff(heads[order], prepend=-1, append=-1))
        return Runs(order, starts.astype(np.int32))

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
        return run_hulls(rects[self.order], self.starts[:-1])

    def boxes(self, lines: Lines) -> list[list[Box]]:
        boxes, starts = [lines.geometry.boxes[at] for at in self.order.tolist()], self.starts.tolist()
        return [boxes[start:end] for start, end in pairwise(starts)]


def sure_runs(lines: Lines, guess: Guess, counted: Bools) -> Runs:
    """A link joins a run if it is sure, and neither of its lines may be linked that way to any other.

    Lines stay apart where a group may begin or end, and where they may be of a `counted` type.
    """
    count, (one, two) = len(lines.geometry.boxes), lines.links
    possible = guess.odds > -SURE
    leaving, arriving = (
        np.bincount(one[possible], minlength=count),
        np.bincount(two[possible], minlength=count),
    )
    in_a_row = np.zeros(count, bool)
    in_a_row[lines.links[:, possible & lines.sideways]] = True
    joins = (guess.odds > SURE) & (leaving[one] == 1) & (arriving[two] == 1) & ~in_a_row[one] & ~in_a_row[two]
    if counted.any():
        joins &= guess.types[one][:, counted].sum(axis=1) < 0.02
    if guess.boundaries.size:
        begins, ends = guess.boundaries.max(axis=2)
        joins &= np.maximum(begins[two], ends[one]) < -SURE
    heads = np.arange(count)
    heads[two[joins]] = one[joins]
    for _ in range(count.bit_length()):
        heads = heads[heads]
    return Runs.of(heads)


def groups(lines: Lines, guess: Guess, runs: Runs) -> Ints:
    """A number for each run. Runs with different numbers surely lie in different regions."""
    leaders = list(range(len(runs)))

    def leader(run: int) -> int:
        while leaders[run] != run:
            leaders[run] = leaders[leaders[run]]
            run = leaders[run]
        return run

    ends = runs.of_lines()[lines.links[:, guess.odds > -SURE]]
    for one, two in ends[:, ends[0] != ends[1]].T.tolist():
        leaders[leader(two)] = leader(one)
    return np.array([leader(run) for run in range(len(runs))], np.int32)


def cut_shapes(lines: Lines, erosion: float) -> Floats:
    """What of each line a cut must miss."""
    shapes = erode(lines.geometry.bodies, erosion, 2)
    features = lines.features[:-1]
    if erosion > 0:
        _part_shared_rows(shapes, lines.geometry.near)
    # An initial lies inside its paragraph's hull, so only a cut left of all the text can set it apart.
    initial = (features[:, COLUMN["relative_thickness"]] > 1.3) & (features[:, COLUMN["aspect"]] < 1.8)
    initial &= (features[:, COLUMN["characters"]] < 4) & (erosion > 0)
    if initial.any():
        shapes[initial] = lines.geometry.rects[initial][:, [0, 1, 0, 1]] + [-0.5, 0.8, -0.5, 0.8]
    return shapes


def _part_shared_rows(shapes: Floats, near: Ints) -> None:
    """A run-in title shares a paragraph's first row, and a signature its last. So that a straight cut can set
    them apart, the one becomes a sliver just above its row and the other a sliver just below."""
    up, down, _, right = near
    count = len(up)
    one = np.flatnonzero(right < count)
    two = right[one]
    over, under = (
        np.minimum(shapes[one, 1], shapes[two, 1]) - SLIVER,
        np.maximum(shapes[one, 3], shapes[two, 3]) + SLIVER,
    )
    opens = (down[one] == down[two]) & (down[one] < count)
    closes = (up[one] == up[two]) & (up[one] < count)
    shapes[two[closes], 1] = shapes[two[closes], 3] = under[closes]
    shapes[one[opens], 1] = shapes[one[opens], 3] = over[opens]
