"""The features of a page's regions and splits. Each region is measured once; a split only gathers."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from docgram.arrays import Bools, Floats, Ints
from docgram.engine.learning.costs import REGIONS, Site
from docgram.engine.lines import features as line
from docgram.engine.lines.typography import UNKNOWN
from docgram.engine.parsing.forest import ABOVE, LEFT_OF, Forest
from docgram.engine.parsing.measurements import MEASUREMENTS, STATISTICS, measure
from docgram.tasks.layout.guess import Guess
from docgram.tasks.layout.lines import Lines
from docgram.tasks.layout.runs import Runs
from docgram_ext.engine.region_features import edges_inside, statistics

SUMMARISED = ("indent", "shortfall", "column_shift", "relative_thickness", "letter_width", "font_size")
AT_ENDS = (
    "relative_length", "pitch_up", "pitch_down", "indent", "shortfall", "gap_left", "gap_right",
    "lines_above", "lines_below", "rule_between_up", "rule_between_down", "figure_up", "figure_down", "bold",
    "characters", "first_character", "last_character", "first_stop", "share_digit", "share_upper",
    "opens_caption", "opens_section", "opens_subsection", "opens_note", "opens_item", "opens_number",
    "outside", "share_words", "equation_number",
)  # fmt: skip
AT_CUT = ("pitch_up", "pitch_down", "rule_between_down", "figure_down", "first_character", "last_character")
PART = (*MEASUREMENTS, "lines", "fill", "longest", "from_bottom", "from_right", "page_width", "severed")
SPLIT = (
    "is_above", "is_left_of", "gap_x", "gap_y", "shared_width", "shared_height", "severed", "follows",
    "rule_beside", "same_above", "same_below", "widest_above", "widest_below", "free_above", "free_below",
    "drawn_between", "first_drawn_apart", "second_drawn_apart",
)  # fmt: skip
LINKS = ("bridged", "weakest_link", "unlinked", "cost", "odds_above", "odds_below")
UNLINKED_COST = 3.0  # of a line that no link joins to the rest of its region


def region_feature_names(types: Sequence[str], marked: Sequence[str]) -> tuple[str, ...]:
    return (
        *(f"region.{name}" for name in (*PART, *LINKS)),
        *(f"{where}.like_{kind}" for where in ("region", "first_line", "above", "below") for kind in types),
        *(f"{name}.{statistic}" for name in SUMMARISED for statistic in STATISTICS),
        *(f"{end}.{name}" for end in ("first_line", "last_line") for name in AT_ENDS),
        *(f"region.{edge}_{name}" for edge in ("begins", "ends", "holds") for name in marked),
    )


def split_feature_names(types: Sequence[str], marked: Sequence[str]) -> tuple[str, ...]:
    return (
        *(f"{part}.{name}" for part in ("region", "first", "second") for name in PART),
        *(f"{part}.like_{kind}" for part in ("first", "second", "before_cut", "after_cut") for kind in types),
        *(f"{end}.{name}" for end in ("before_cut", "after_cut") for name in AT_CUT),
        *(f"cut.{name}" for name in SPLIT),
        *(f"cut.{edge}_{name}" for edge in ("ends", "begins") for name in marked),
    )


class Evidence:
    def __init__(self, lines: Lines, guess: Guess, runs: Runs, forest: Forest):
        self.lines, self.guess, self.runs, self.forest = lines, guess, runs, forest
        count, kinds = guess.types.shape
        rects = lines.geometry.rects
        self.types = np.vstack([guess.types, np.zeros((1, kinds), np.float32)])  # a last row for no line
        length, own = rects[:, 2] - rects[:, 0], np.arange(count)
        cut_costs = np.logaddexp(0, guess.odds)
        touching = np.bincount(lines.links.ravel(), np.tile(cut_costs, 2), count)
        least = np.column_stack([rects[:, :2], own, lines.features[:count, line.COLUMN["rule_right"]]])
        most = np.column_stack([rects[:, 2:], own, length])
        sums = np.column_stack([np.ones(count), length, touching, guess.types, -np.log(guess.types + 1e-4)])
        leaves = [runs.reduce(np.minimum, least), runs.reduce(np.maximum, most), runs.reduce(np.add, sums)]
        totals = forest.accumulate(np.hstack(leaves), 4, 4)
        self.top_line, self.bottom_line = totals[:, 2].astype(np.intp), totals[:, 6].astype(np.intp)
        self.rule_right, size = totals[:, 3], np.maximum(totals[:, 8], 1)
        self.mean_types = totals[:, 11 : 11 + kinds] / size[:, None]
        self.type_costs = totals[:, 11 + kinds :] / size[:, None]

        ends = runs.of_lines()[lines.links]
        by_source = np.argsort(ends[0], kind="stable")
        starts = np.searchsorted(ends[0, by_source], np.arange(len(runs) + 1)).astype(np.int32)
        values = np.column_stack([np.logaddexp(0, -guess.odds), cut_costs, np.ones(len(cut_costs))])
        inside = edges_inside(forest.sets, starts, ends[1, by_source], values[by_source].astype(np.float32))
        self.severed = np.round(np.maximum(totals[:, 10] - 2 * inside[:, 1], 0), 2)
        self.bridged, self.weakest = inside[:, 0], inside[:, 3]
        self.unlinked = np.maximum(size - 1 - inside[:, 2], 0)

        self.sizes = size
        self.hulls = totals[:, [0, 1, 4, 5]]
        page = self.hulls[-1]
        width = self.hulls[:, 2] - self.hulls[:, 0] + 0.1
        shape = [
            size, totals[:, 9] / size / width, totals[:, 7] / width, page[3] - self.hulls[:, 3],
            page[2] - self.hulls[:, 2], width / width[-1], self.severed,
        ]  # fmt: skip
        self.parts = np.hstack([measure(self.hulls - page[[0, 1, 0, 1]]), np.array(shape).T])

    @cached_property
    def boundaries(self) -> tuple[Floats, Floats, Floats]:
        """For each region and marked column: the odds of a beginning and an end there, and how many begin."""
        if not self.guess.boundaries.size:
            none = np.zeros((len(self.hulls), 0), np.float32)
            return none, none, none
        sets, run_of = self.forest.sets, self.runs.of_lines()

        def holds(regions: Ints, lines: Ints) -> Bools:
            word, bit = np.divmod(run_of[lines], 64)
            is_held: Bools = sets[regions, word] >> bit.astype(np.uint64) & np.uint64(1) > 0
            return is_held

        first, last = self.lines.corners(self.top_line, self.bottom_line, holds)
        begins, ends = self.guess.boundaries
        return (
            begins[first],
            ends[last],
            self.forest.accumulate(self.runs.reduce(np.add, 1 / (1 + np.exp(-begins)))),
        )

    def region_costs(self) -> Floats:
        """What the first pass thinks of each region as a whole one, whatever its type."""
        costs: Floats = self.bridged + self.severed / 2 + UNLINKED_COST * self.unlinked
        return costs

    def __call__(self, site: Site, rows: Ints) -> Floats:
        return np.hstack(
            self._regions(rows) if site.table == REGIONS else self._splits(rows), dtype=np.float32
        )

    def _regions(self, rows: Ints) -> list[Floats]:
        features, (up, down, _, _) = self.lines.features, self.lines.geometry.near
        top, bottom = self.top_line[rows], self.bottom_line[rows]
        strongest = self.guess.strongest_links(self.lines)
        links = [values[rows] for values in (self.bridged, self.weakest, self.unlinked, self.region_costs())]
        summarised = np.ascontiguousarray(features[self.runs.order][:, line.columns(*SUMMARISED)])
        at_ends = features[:, line.columns(*AT_ENDS)]
        return [
            self.parts[rows],
            np.array([*links, strongest[1, top], strongest[0, bottom]]).T,
            self.mean_types[rows], self.types[top], self.types[up[top]], self.types[down[bottom]],
            statistics(self.forest.sets[rows], self.runs.starts, summarised),
            at_ends[top], at_ends[bottom], *(values[rows] for values in self.boundaries),
        ]  # fmt: skip

    @cached_property
    def _drawn(self) -> Floats | None:
        """For each region of a PDF: the ranks of its first and its last line, as the page is drawn."""
        drawn = [box.typography.drawn for box in self.lines.geometry.boxes if box.typography]
        if len(drawn) < len(self.guess.types):
            return None
        ranks = np.argsort(np.argsort(drawn)).astype(np.float32)[:, None]
        ends = np.hstack([self.runs.reduce(np.minimum, ranks), self.runs.reduce(np.maximum, ranks)])
        return self.forest.accumulate(ends, 1, 1)

    def against_drawing(self) -> Bools:
        """For each split: whether a PDF draws some of its second part before the first is done."""
        if self._drawn is None:
            return np.zeros(len(self.forest.first), bool)
        is_early: Bools = self._drawn[self.forest.second, 0] < self._drawn[self.forest.first, 1]
        return is_early

    def _drawing_order(self, first: Ints, second: Ints) -> list[Floats]:
        """How many other lines are drawn between two parts, and amid each. PDFs tend to draw in order."""
        if self._drawn is None:
            return [np.full(len(first), UNKNOWN, np.float32)] * 3
        start, end = self._drawn.T
        amid = end - start + 1 - self.sizes
        return [np.clip(start[second] - end[first] - 1, -5, 5), amid[first], amid[second]]

    def _splits(self, rows: Ints) -> list[Floats]:
        forest, features, (up, down, _, _) = self.forest, self.lines.features, self.lines.geometry.near
        region, first, second = forest.parent[rows], forest.first[rows], forest.second[rows]
        one, two, whole = self.hulls[first].T, self.hulls[second].T, self.hulls[region].T
        before, after = self.bottom_line[first], self.top_line[second]
        shared = np.minimum(one[2:], two[2:]) - np.maximum(one[:2], two[:2])
        smaller = np.minimum(one[2:] - one[:2], two[2:] - two[:2]) + 0.1
        # A gutter that goes on past the region has different lines beyond its two sides.
        over = up[self.top_line[first]], up[after]
        under = down[before], down[self.bottom_line[second]]
        length, width = features[:, line.COLUMN["length"]], whole[2] - whole[0] + 0.1
        cut = [
            forest.relation[rows] & ABOVE, forest.relation[rows] & LEFT_OF, two[0] - one[2], two[1] - one[3],
            *(shared / smaller), (self.severed[first] + self.severed[second] - self.severed[region]) / 2,
            down[before] == after, self.rule_right[first] - (two[0] - one[2]),
            over[0] == over[1], under[0] == under[1],
            *(np.maximum(length[left], length[right]) / width for left, right in (over, under)),
            features[self.top_line[region], line.COLUMN["pitch_up"]],
            features[self.bottom_line[region], line.COLUMN["pitch_down"]],
            *self._drawing_order(first, second),
        ]  # fmt: skip
        at_cut = features[:, line.columns(*AT_CUT)]
        return [
            self.parts[region], self.parts[first], self.parts[second],
            self.mean_types[first], self.mean_types[second], self.types[before], self.types[after],
            at_cut[before], at_cut[after], np.array(cut, np.float32).T,
            self.boundaries[1][first], self.boundaries[0][second],
        ]  # fmt: skip
