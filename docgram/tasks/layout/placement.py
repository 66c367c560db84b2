"""Where a collection reads a type of region, if no straight cut can express it.

A note in the margin may be read after the paragraph beside it, and a table at the end of the page. Training
tries each placement on each type, and keeps those that mend its parses. They move regions after the parse.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from docgram.arrays import Floats, Ints, run_hulls
from docgram.model.page import Page
from docgram.model.tree import Node
from docgram.model.tree_edits import replace_regions
from docgram.records import record
from docgram.tasks.layout.lines import Lines
from docgram.tasks.layout.truth import true_regions

PLACEMENTS = {
    "after": "after the region beside it",
    "before": "before the region beside it",
    "first": "at the start of the page",
    "last": "at the end of the page",
}
FARTHEST_BESIDE = 12  # lines
LEAST_GAIN = 3  # steps from one region to the next
LEAST_LEAD = 2  # of the pages that gain over those that lose
Placements = Mapping[str, str]  # for some types, one of PLACEMENTS


@record(frozen=True, slots=True)
class ParsedRegions:
    """The regions of a parse, in its order."""

    regions: list[Node]
    rects: Floats

    @staticmethod
    def of(root: Node, lines: Lines) -> ParsedRegions:
        regions, places = root.regions(), {box: at for at, box in enumerate(lines.geometry.boxes)}
        members = [[places[box] for box in region.boxes()] for region in regions]
        rects, starts = lines.geometry.rects[np.concatenate(members)], np.cumsum([0, *map(len, members[:-1])])
        return ParsedRegions(regions, run_hulls(rects, starts))

    def moves(self, placements: Placements) -> dict[int, tuple[int, int, float]]:
        """For each region that moves: one that stays, -1 or 1 for before or after it, and its rank there."""
        staying = np.flatnonzero([region.type not in placements for region in self.regions])
        left, top, right, bottom = self.rects[staying].T
        moves = {}
        for at, region in enumerate(self.regions if len(staying) else ()):
            if (placement := placements.get(region.type)) in ("first", "last"):
                moves[at] = (
                    (int(staying[0]), -2, float(at))
                    if placement == "first"
                    else (int(staying[-1]), 2, float(at))
                )
            elif placement:
                rect = self.rects[at]
                level = rect[1] + 0.5
                apart = np.maximum(np.maximum(left - rect[2], rect[0] - right), 0)
                apart += 20 * np.maximum(np.maximum(top - level, level - bottom), 0)
                if apart.min() < FARTHEST_BESIDE:
                    moves[at] = int(staying[apart.argmin()]), 1 if placement == "after" else -1, float(level)
        return moves

    def order(self, placements: Placements) -> list[int]:
        moves = self.moves(placements)
        return sorted(range(len(self.regions)), key=lambda at: moves.get(at, (at, 0, 0)))


def apply_placements(root: Node, lines: Lines, placements: Placements) -> None:
    """A region that moves becomes a sibling of the one that it goes with."""
    if not any(region.type in placements for region in root.regions()):
        return
    parsed = ParsedRegions.of(root, lines)
    moves, order = parsed.moves(placements), parsed.order(placements)
    if order == sorted(order):
        return
    groups: dict[Node, list[Node]] = {region: [] for region in parsed.regions}
    for at in order:
        groups[parsed.regions[moves[at][0] if at in moves else at]].append(parsed.regions[at])
    if groups.keys() <= set(root.nodes()):  # else the grammar leaves some lines outside its regions
        replace_regions(root, groups)


def learn_placements(parses: Sequence[tuple[ParsedRegions, Page]], types: Sequence[str]) -> dict[str, str]:
    """From parses of pages that were left out of training, each with its truth."""
    ends = []
    for parsed, truth in parses:
        flow = [box.id for region in true_regions(truth) if region.ordered for box in region.boxes()]
        ranks = {name: at for at, name in enumerate(flow)}
        ends.append([[ranks.get(region.boxes()[end].id) for end in (0, -1)] for region in parsed.regions])

    def right_steps(placements: Placements) -> Ints:
        """For each page."""
        counts = []
        for (parsed, _), own in zip(parses, ends, strict=True):
            in_order = (own[at] for at in parsed.order(placements))
            listed = [(a, b) for a, b in in_order if a is not None and b is not None]
            counts.append(sum(one[1] + 1 == two[0] for one, two in pairwise(listed)))
        return np.array(counts, int)

    placements: dict[str, str] = {}
    best = right_steps(placements)
    for kind in types:
        gains = {placement: right_steps(placements | {kind: placement}) - best for placement in PLACEMENTS}
        placement = max(gains, key=lambda placement: gains[placement].sum())
        # One odd page can outweigh all the others in steps, so the pages have a vote too.
        if gains[placement].sum() >= LEAST_GAIN and np.sign(gains[placement]).sum() >= LEAST_LEAD:
            placements[kind], best = placement, best + gains[placement]
    return placements
