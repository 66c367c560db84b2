"""Training in rounds: parse, collect examples from the charts, fit, add to the costs, and parse again."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from docgram.arrays import Array, Floats, Ints
from docgram.engine.learning.costs import CostModel, Head, Problem, Site
from docgram.engine.learning.learners import Examples, Learner
from docgram.engine.learning.scorer import Scorer
from docgram.engine.parsing.chart import Parser, Tables, best_steps
from docgram.engine.parsing.measurements import pair_pool
from docgram.errors import log
from docgram.progress import track
from docgram_ext.engine.ensemble import with_pairs

RANDOM_PAIRS = 24


@dataclass(frozen=True, slots=True)
class TrainingExample:
    problem: Problem
    steps: Array  # the true derivation, or the nearest that the forest holds


class _Evidence:
    """A site's features on every usable row of every example, measured once for all rounds."""

    def __init__(self, site: Site, examples: Sequence[TrainingExample], usable: Sequence[Tables], seed: int):
        self.site = site
        self.pool = pair_pool(site.features, RANDOM_PAIRS, seed)
        self.rows = [np.flatnonzero(tables[site.table].any(axis=1)) for tables in usable]
        self.ends = np.cumsum([len(rows) for rows in self.rows])
        self.features = np.empty((self.ends[-1], len(site.features) + len(self.pool)), np.float32)
        for example, rows, end in zip(examples, self.rows, self.ends, strict=True):
            if len(rows):
                self.features[end - len(rows) : end] = with_pairs(
                    example.problem.features(site, rows), self.pool
                )
        self.usable = self.gather(usable) > 0
        self.learned = np.zeros(self.usable.shape, np.float32)

    def gather(self, tables: Sequence[Sequence[Floats]]) -> Floats:
        return np.vstack([page[self.site.table][rows] for page, rows in zip(tables, self.rows, strict=True)])

    def add_to(self, costs: Tables, example: int) -> None:
        rows, end = self.rows[example], self.ends[example]
        costs[self.site.table][rows] += self.learned[end - len(rows) : end]


def train(
    parser: Parser,
    heads: Sequence[Head],
    examples: Sequence[TrainingExample],
    learner: Learner,
    seed: int = 0,
    report: bool = True,
) -> CostModel:
    problems = [example.problem for example in examples]
    usable = [Tables(*parser.fill(p.forest, p.terminals, p.priors).entries()) for p in problems]
    truth = [parser.count(example.problem.forest, example.steps) for example in examples]
    evidence = {
        site: _Evidence(site, examples, usable, seed) for site in dict.fromkeys(h.site for h in heads)
    }
    true_cells = {site: seen.gather(truth) for site, seen in evidence.items()}
    scorers = [Scorer.zero(evidence[head.site].features.shape[1]) for head in heads]
    for round in track(range(learner.rounds), "rounds"):
        found = _parse_all(parser, problems, list(evidence.values()), learner.k_best)
        cells = {site: [true_cells[site], *map(seen.gather, found)] for site, seen in evidence.items()}
        for index, head in enumerate(heads):
            seen = evidence[head.site]
            rows: Ints = np.flatnonzero(seen.usable[:, head.columns].any(axis=1))
            if not len(rows):
                continue
            true, chosen, charted, chance = (
                t[rows[:, None], head.columns].sum(axis=1) for t in cells[head.site]
            )
            cells_of_head = Examples(seen.features[rows], true > 0, chosen > 0, charted > 0, chance)
            scorer = learner.fit(cells_of_head, round, seed)
            seen.learned[rows[:, None], head.columns] += scorer.score(cells_of_head.features)
            scorers[index] += scorer
        if report:
            wanted = sum(true.sum() for true, *_ in cells.values())
            right = sum(np.minimum(true, chosen).sum() for true, chosen, *_ in cells.values())
            log.info(
                "round %d of %d: %.1f%% of the true nodes found",
                round + 1,
                learner.rounds,
                100 * right / max(wanted, 1),
            )
    kept = [scorer.keeping(evidence[head.site].pool) for head, scorer in zip(heads, scorers, strict=True)]
    return CostModel(parser, heads, kept)


def _parse_all(
    parser: Parser, problems: Sequence[Problem], evidence: Sequence[_Evidence], k_best: int
) -> list[list[Sequence[Floats]]]:
    """For every example: the cells of its best tree and of its K-best chart, and each cell's probability."""
    found: list[list[Sequence[Floats]]] = [[], [], []]
    for index, problem in enumerate(problems):
        costs = Tables(*(table.copy() for table in problem.priors))
        for seen in evidence:
            seen.add_to(costs, index)
        chart = parser.fill(problem.forest, problem.terminals, costs)
        steps = best_steps(chart)
        assert steps is not None  # the example's own derivation has a finite cost
        found[0].append(parser.count(problem.forest, steps))
        found[1].append(chart.entries(k_best))
        found[2].append(chart.marginals()[:2])
    return found
