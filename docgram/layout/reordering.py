"""Mends the reading order where a collection's habits cross the straight cuts.

A note in the margin may be read before the paragraph that it stands beside, or an advertisement's number
before the title above it. A scorer says which region follows which, and regions move only where it is sure.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from docgram.arrays import Bools, Floats, Ints
from docgram.layout.lines import Lines
from docgram.layout.truth import true_regions
from docgram.learning.boosting import fit_trees
from docgram.learning.scorer import Scorer
from docgram.lines import features as line
from docgram.page import Box, Page
from docgram.tree import Node

STEPS = (-4, -3, -2, -1, 1, 2, 3, 4, 5, 6)  # along the parse's order, to a region that may follow
ENDS = line.columns("first_character", "last_character", "outside", "relative_thickness")
OWN, PAIR = 5 + len(ENDS), 16
LEAST_ODDS = -1.0
LEAST_GAIN = 0.01  # of the true steps between regions, on folds left out


def width(types: int) -> int:
    return 2 * (OWN + types) + PAIR


@dataclass(frozen=True, slots=True)
class Successors:
    """A parse's regions, and the pairs of them that may follow each other."""

    regions: list[Node]
    pairs: Ints  # rows of the earlier and of the later
    features: Floats

    @staticmethod
    def of(root: Node, lines: Lines, types: Sequence[str]) -> Successors:
        regions = root.regions()
        places = {box: at for at, box in enumerate(lines.geometry.boxes)}
        members = [[places[box] for box in region.boxes()] for region in regions]
        sizes, order = np.array([len(own) for own in members]), np.concatenate(members)
        ends, count = np.cumsum(sizes), len(regions)
        rects = lines.geometry.rects[order]
        rects = np.hstack(
            [np.minimum.reduceat(rects[:, :2], ends - sizes), np.maximum.reduceat(rects[:, 2:], ends - sizes)]
        )
        kinds = np.array([types.index(region.type) if region.type in types else 0 for region in regions])
        one, two = pairs = _candidates(kinds)
        left, top, right, bottom = rects.T
        shape = np.column_stack(
            [
                sizes,
                right - left,
                bottom - top,
                top - top.min(),
                bottom.max() - bottom,
                np.eye(len(types))[kinds],
            ]
        )
        after, before = np.minimum(one + 1, count - 1), np.maximum(two - 1, 0)
        shared = np.minimum(rects[one, 2:], rects[two, 2:]) - np.maximum(rects[one, :2], rects[two, :2])
        between = [
            two - one, *(rects[two] - rects[one]).T, top[two] - bottom[one], left[two] - right[one], *shared.T,
            kinds[one] == kinds[two], kinds[after], kinds[before], ends[before] - ends[one],
            top[after] - bottom[one], top[two] - bottom[before], left[after] - left[one],
        ]  # fmt: skip
        at_ends = lines.features[:, ENDS]
        parts = [
            shape[one],
            at_ends[order[ends - 1]][one],
            shape[two],
            at_ends[order[ends - sizes]][two],
            np.array(between).T,
        ]
        return Successors(regions, pairs, np.hstack(parts, dtype=np.float32))

    def order(self, scorer: Scorer) -> list[int]:
        """Joins the surest pairs into chains, which then stand as the parse had their lines."""
        odds = scorer.score(self.features)[:, 0]
        chains = {at: [at] for at in range(len(self.regions))}  # by their first region
        opener = dict(zip(chains, chains, strict=True))  # of the chain that each last region ends
        surest = np.argsort(-odds, kind="stable")[: np.count_nonzero(odds > LEAST_ODDS)]
        for one, two in self.pairs[:, surest].T.tolist():
            if one in opener and two in chains and opener[one] != two:
                chain = chains[opener.pop(one)]
                chain += chains.pop(two)
                opener[chain[-1]] = chain[0]
        return [at for chain in sorted(chains.values(), key=lambda c: sorted(c)[len(c) // 2]) for at in chain]

    def true_pairs(self, truth: Page) -> tuple[Bools, Bools]:
        """Which pairs the truth's order takes, and which it says anything about."""
        flow = [box.id for region in true_regions(truth) if region.ordered for box in region.boxes()]
        ranks = {name: at for at, name in enumerate(flow)}
        first, last = np.array(
            [[ranks.get(r.boxes()[end].id, -9) for end in (0, -1)] for r in self.regions]
        ).T
        one, two = self.pairs
        return last[one] + 1 == first[two], (last[one] >= 0) & (first[two] >= 0)


def _candidates(kinds: Ints) -> Ints:
    """Near regions, and from each region the next one of every type."""
    own = np.arange(len(kinds))
    targets = [own + step for step in STEPS]
    for kind in np.unique(kinds):
        same = np.flatnonzero(kinds == kind)
        targets.append(np.append(same, -1)[np.searchsorted(same, own, side="right")])
    ones, twos = np.tile(own, len(targets)), np.concatenate(targets)
    return np.stack(np.divmod(np.unique((ones * len(own) + twos)[(twos >= 0) & (twos < len(own))]), len(own)))


def reorder(root: Node, lines: Lines, types: Sequence[str], scorer: Scorer) -> None:
    """As few regions as possible move, each to behind the one that it now follows; they are marked `moved`."""
    successors = Successors.of(root, lines, types)
    order, regions = successors.order(scorer), successors.regions
    parents = {child: node for node in root.nodes() for child in node.children}
    if any(region not in parents for region in regions):  # the grammar leaves lines outside its regions
        return
    staying = _longest_rising(order)
    for place, at in enumerate(order):
        if at not in staying:
            region, anchor = regions[at], regions[order[place - 1] if place else min(staying)]
            parents[region].children.remove(region)
            parents[region] = parent = parents[anchor]
            parent.children.insert(parent.children.index(anchor) + bool(place), region)
            region.attributes["moved"] = "true"
    for node in reversed(root.nodes()):
        node.children = [child for child in node.children if isinstance(child, Box) or child.children]


def _longest_rising(values: Sequence[int]) -> set[int]:
    tails: list[int] = []
    before = {}
    for value in values:
        at = bisect_left(tails, value)
        before[value] = tails[at - 1] if at else -1
        tails[at : at + 1] = [value]
    kept, value = set(), tails[-1]
    while value >= 0:
        kept.add(value)
        value = before[value]
    return kept


def fit_reordering(parses: Sequence[tuple[Successors, Page, int]], seed: int) -> Scorer | None:
    """From parses of pages left out of training, each with its truth and fold. None unless it helps."""
    truths = [successors.true_pairs(page) for successors, page, _ in parses]

    def fit(without: int | None) -> Scorer | None:
        kept = [(s, *truth) for (s, _, fold), truth in zip(parses, truths, strict=True) if fold != without]
        follows = np.concatenate([np.zeros(0, bool), *(true[known] for _, true, known in kept)])
        if min(follows.sum(), (~follows).sum()) < 20:
            return None
        return fit_trees(
            np.vstack([s.features[known] for s, _, known in kept]), follows, 150, learning_rate=0.07, max_depth=6,
            num_leaves=24, min_data_in_leaf=8, lambda_l2=3, feature_fraction=0.5, seed=seed,
        )  # fmt: skip

    scorers, gain = {fold: fit(fold) for fold in {fold for _, _, fold in parses}}, 0
    for (successors, _, fold), (true, known) in zip(parses, truths, strict=True):
        if scorer := scorers[fold]:
            steps, listed = (
                set(map(tuple, successors.pairs[:, true].T.tolist())),
                set(successors.pairs[:, known].flat),
            )
            for sign, order in (1, successors.order(scorer)), (-1, range(len(successors.regions))):
                gain += sign * len(steps.intersection(pairwise(at for at in order if at in listed)))
    return fit(None) if gain > LEAST_GAIN * sum(true.sum() for true, _ in truths) else None
