"""From a page's lines and the first pass to a problem for the chart: the forest and its prior costs."""

import numpy as np

from docgram.arrays import Floats
from docgram.engine.grammar.model import Grammar
from docgram.engine.grammar.region_choice import RegionChoice
from docgram.engine.learning.costs import Problem
from docgram.engine.parsing.forest import Forest
from docgram.engine.parsing.regions import admissible, budget_of, promising
from docgram.records import record
from docgram.tasks.layout.cuts import marks
from docgram.tasks.layout.evidence import Evidence
from docgram.tasks.layout.guess import IMPOSSIBLE, Guess
from docgram.tasks.layout.lines import Lines
from docgram.tasks.layout.runs import SURE, Runs, cut_shapes, groups, sure_runs
from docgram.tasks.layout.scheme import Scheme

DEFAULT_EROSION = 0.5
HOPELESS = SURE + 0.1  # the cost of a link that no region of the pruned search holds


@record(frozen=True, slots=True)
class Search:
    regions: RegionChoice
    erosion: float
    exact: bool = False

    @staticmethod
    def of(grammar: Grammar) -> "Search":
        erosion = DEFAULT_EROSION if grammar.erosion is None else grammar.erosion
        return Search(RegionChoice.parse(grammar.regions or "rectangle"), erosion)

    def forest(self, scheme: Scheme, lines: Lines, guess: Guess, runs: Runs) -> Forest:
        regions = self.regions
        shapes: Floats
        if scheme.has_words:  # in one column, where the cuts are those of their sequence
            shapes, regions = np.arange(len(runs))[:, None] * [0.0, 1, 0, 1] + [0, 0, 1, 0.5], RegionChoice()
        else:
            shapes = runs.hulls(cut_shapes(lines, self.erosion))
        if regions.kind == "rectangle" and not self.exact:
            return promising(
                shapes, groups(lines, guess, runs), regions.connected, marks(scheme, guess, runs)
            )
        ranks = runs.reduce(np.minimum, lines.geometry.places)
        return admissible(shapes, regions, budget_of(regions), ranks=ranks)

    def problem(self, scheme: Scheme, lines: Lines, guess: Guess) -> tuple[Problem, Runs]:
        runs = Runs.single(len(guess.types)) if self.exact else sure_runs(lines, guess, scheme.counted)
        forest = self.forest(scheme, lines, guess, runs)
        evidence = Evidence(lines, guess, runs, forest)
        priors = scheme.parser.zeros(forest)
        evidence.measures.fill_priors(
            priors.splits, priors.regions, forest.sizes, scheme.counted, np.inf if self.exact else HOPELESS
        )
        if scheme.marked:
            begins, ends, _ = evidence.boundaries
            # Each boundary is the end of one node and the beginning of the next, so each has half of it.
            priors.regions[:, scheme.marked] -= (begins + ends) / 2
            for column, odds in zip(scheme.marked, np.minimum(begins, ends).T, strict=True):
                if column >= len(scheme.types) and not self.exact:
                    priors.regions[odds < IMPOSSIBLE, column] = np.inf
        terminals = np.full(len(runs), scheme.grammar.terminals[0])
        return Problem(forest, terminals, priors, evidence), runs
