"""MXY trees as arrays, and the distance between them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from docgram.arrays import Floats, Ints
from docgram.tasks.classes.mxy import CUTS, LABELS
from docgram.tasks.classes.samples import Sample
from docgram.tasks.classes.summary import block_measures, summary
from docgram_ext.tasks.tree_distance import Forest, Query

LARGEST_DIFFERENCE = 1.5  # in standard deviations: one odd measure must not decide alone


class Costs(NamedTuple):
    text: float = 1.0  # these four are for deleting or inserting a node
    cut: float = 0.25
    image: float = 4.0
    rule: float = 1.0
    relabel: float = 0.5
    across: float = 0.5  # moving a block's left or right side by the width of the print
    down: float = 0.5
    type_size: float = 2.0  # for the logarithm of its line height against the page's
    lines: float = 0.25  # for the logarithm of its height in lines


PLAIN_COSTS = Costs(1, 1, 1, 1, 1, 0, 0, 0, 0)  # the paper's: labels alone


@dataclass(frozen=True)
class Trees:
    """Trees in postorder, one after the other."""

    starts: Ints
    labels: Ints
    leftmost: Ints
    measures: Floats  # of each node
    summaries: Floats  # of each tree

    @staticmethod
    def of(samples: Sequence[Sample]) -> Trees:
        starts, labels, leftmost, measures = [0], [], [], []
        for sample in samples:
            firsts: list[int] = []  # the leftmost leaves of the subtrees that await their parent
            for index, node in enumerate(sample.tree.postorder()):
                first = firsts[-len(node.children)] if node.children else index
                firsts[len(firsts) - len(node.children) :] = [first]
                labels.append(LABELS.index(node.label))
                leftmost.append(first)
                measures.append(block_measures(node, sample.tree))
            starts.append(len(labels))
        return Trees(
            np.array(starts, np.int32),
            np.array(labels, np.int32),
            np.array(leftmost, np.int32),
            np.clip(measures, -20, 20).astype(np.float16),
            np.clip([list(summary(sample).values()) for sample in samples], -100, 100).astype(np.float32),
        )

    def __len__(self) -> int:
        return len(self.starts) - 1

    def subset(self, chosen: Ints) -> Trees:
        sizes = np.diff(self.starts)[chosen]
        starts = np.append(0, sizes.cumsum()).astype(np.int32)
        nodes = np.repeat(self.starts[chosen] - starts[:-1], sizes) + np.arange(starts[-1])
        return Trees(
            starts, self.labels[nodes], self.leftmost[nodes], self.measures[nodes], self.summaries[chosen]
        )


@dataclass(frozen=True)
class Metric:
    """The tree edit distance, plus the weighted differences of the trees' summaries."""

    costs: Costs
    spreads: Floats
    weights: Floats
    largest_difference: float = LARGEST_DIFFERENCE

    def forest(self, trees: Trees) -> Forest:
        c = self.costs
        weights = np.array([c.cut] * len(CUTS) + [c.text, c.image, c.rule, c.rule], np.float32)
        scales = np.array([c.across, c.down, c.across, c.down, c.type_size, c.lines], np.float32)
        return Forest(
            trees.starts, trees.labels, trees.leftmost, weights[trees.labels], trees.measures * scales
        )

    def query(self, own: Forest, index: int, others: Forest) -> Query:
        return Query(own, index, others, self.costs.relabel * (1 - np.eye(len(LABELS))))

    def differences(self, summary: Floats, others: Floats) -> Floats:
        used = len(self.weights)
        differences = abs(others[..., :used] - summary[..., :used]) / self.spreads
        return np.asarray(np.minimum(differences, np.float32(self.largest_difference)))

    def unweighted(self, summary: Floats, others: Floats) -> Floats:
        """The root mean square difference, in standard deviations."""
        used = len(self.weights)
        return np.asarray(
            np.sqrt((((others[..., :used] - summary[..., :used]) / self.spreads) ** 2).mean(axis=-1))
        )

    def table(self, trees: Trees, others: Trees) -> Floats:
        ours, theirs = self.forest(trees), self.forest(others)
        return np.array(
            [
                self.query(ours, index, theirs).distances()
                + self.differences(summary, others.summaries) @ self.weights
                for index, summary in enumerate(trees.summaries)
            ]
        )
