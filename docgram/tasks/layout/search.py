"""From a page's lines and the first pass to a problem for the chart: the forest and its prior costs."""

from dataclasses import dataclass

import numpy as np

from docgram.engine.grammar.model import Grammar
from docgram.engine.grammar.region_choice import RegionChoice
from docgram.engine.learning.costs import Problem
from docgram.engine.parsing.forest import ABOVE, Forest
from docgram.engine.parsing.regions import admissible, budget_of, promising
from docgram.tasks.layout.evidence import Evidence
from docgram.tasks.layout.first_pass import Guess
from docgram.tasks.layout.lines import Lines
from docgram.tasks.layout.runs import SURE, Runs, cut_shapes, groups, sure_runs
from docgram.tasks.layout.scheme import Scheme

DEFAULT_EROSION = 0.5
SIDEWAYS_COST = 1.0  # before training, going right costs this much more than going down


@dataclass(frozen=True, slots=True)
class Search:
    regions: RegionChoice
    erosion: float
    exact: bool = False

    @staticmethod
    def of(grammar: Grammar) -> "Search":
        erosion = DEFAULT_EROSION if grammar.erosion is None else grammar.erosion
        return Search(RegionChoice.parse(grammar.regions or "rectangle"), erosion)

    def forest(self, lines: Lines, guess: Guess, runs: Runs) -> Forest:
        shapes = runs.hulls(cut_shapes(lines, self.erosion))
        if self.regions.kind == "rectangle" and not self.exact:
            return promising(shapes, groups(lines, guess, runs), self.regions.connected)
        return admissible(
            shapes,
            self.regions,
            budget_of(self.regions),
            ranks=runs.reduce(np.minimum, lines.geometry.places),
        )

    def problem(self, scheme: Scheme, lines: Lines, guess: Guess) -> tuple[Problem, Runs]:
        merge = scheme.only_lists_lines and not self.exact
        runs = sure_runs(lines, guess) if merge else Runs.of(np.arange(len(guess.types)))
        forest = self.forest(lines, guess, runs)
        evidence = Evidence(lines, guess, runs, forest)
        priors = scheme.parser.zeros(forest)
        priors.regions[:] = evidence.region_costs()[:, None] + evidence.type_costs
        if merge:
            hopeless = (evidence.weakest > SURE + 0.1) | (evidence.unlinked > 1)
            priors.regions[hopeless & (forest.sizes > 1)] = np.inf
        priors.splits[forest.relation & ABOVE == 0] = SIDEWAYS_COST
        terminals = np.full(len(runs), scheme.grammar.terminals[0])
        return Problem(forest, terminals, priors, evidence), runs
