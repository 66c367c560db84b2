from collections.abc import Mapping

from docgram.arrays import Array
from docgram.engine.parsing.forest import Forest
from docgram.tasks.layout.guess import Guess
from docgram.tasks.layout.lines import Lines
from docgram.tasks.layout.runs import Runs

class Columns:
    def __init__(
        self, column: Mapping[str, int], summarised: Array, at_ends: Array, at_cut: Array
    ) -> None: ...

class RegionMeasures:
    def __init__(
        self, columns: Columns, lines: Lines, guess: Guess, runs: Runs, forest: Forest, drawn: list[float]
    ) -> None: ...
    def outlines(self) -> tuple[Array, Array]: ...
    def fill_priors(
        self, splits: Array, regions: Array, sizes: Array, counted: Array, hopeless: float
    ) -> None: ...
    def of_regions(self, chosen: Array) -> Array: ...
    def of_splits(self, chosen: Array, parents: Array) -> Array: ...
