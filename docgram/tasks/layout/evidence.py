"""The features of a page's regions and splits. Each region is measured once; a split only gathers."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from docgram.arrays import Bools, Floats, Ints
from docgram.engine.learning.costs import REGIONS, Site
from docgram.engine.lines import features as line
from docgram.engine.parsing.forest import Forest
from docgram.engine.parsing.measurements import MEASUREMENTS, STATISTICS
from docgram.tasks.layout.guess import Guess
from docgram.tasks.layout.lines import Lines
from docgram.tasks.layout.runs import Runs
from docgram_ext.tasks.layout_regions import Columns, RegionMeasures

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
_COLUMNS = Columns(line.COLUMN, line.columns(*SUMMARISED), line.columns(*AT_ENDS), line.columns(*AT_CUT))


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
        drawn = [box.typography.drawn for box in lines.geometry.boxes if box.typography]
        self.measures = RegionMeasures(_COLUMNS, lines, guess, runs, forest, drawn)

    @cached_property
    def boundaries(self) -> tuple[Floats, Floats, Floats]:
        """For each region and marked column: the odds of a beginning and an end there, and how many begin."""
        sets, run_of = self.forest.sets, self.runs.of_lines()

        def holds(regions: Ints, lines: Ints) -> Bools:
            word, bit = np.divmod(run_of[lines], 64)
            is_held: Bools = sets[regions, word] >> bit.astype(np.uint64) & np.uint64(1) > 0
            return is_held

        top_line, bottom_line = self.measures.outlines()[1].T
        first, last = self.lines.corners(top_line, bottom_line, holds)
        begins, ends = self.guess.boundaries
        return (
            begins[first],
            ends[last],
            self.forest.accumulate(self.runs.reduce(np.add, 1 / (1 + np.exp(-begins)))),
        )

    def __call__(self, site: Site, rows: Ints) -> Floats:
        forest, rows, of_regions = self.forest, np.ascontiguousarray(rows, np.intp), site.table == REGIONS
        own = self.measures.of_regions(rows) if of_regions else self.measures.of_splits(rows, forest.parent)
        if not self.guess.boundaries.size:
            return own
        begins, ends, _ = self.boundaries
        marked = (
            [values[rows] for values in self.boundaries]
            if of_regions
            else [ends[forest.first[rows]], begins[forest.second[rows]]]
        )
        return np.hstack([own, *marked], dtype=np.float32)
