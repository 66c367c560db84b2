"""Training a layout model: the first pass, then the productions' costs in rounds, then the confidence."""

import random
from collections.abc import Sequence
from dataclasses import dataclass, replace

from docgram.engine.grammar.binary import binarise
from docgram.engine.grammar.model import Grammar
from docgram.engine.learning.calibration import Calibration, calibrate
from docgram.engine.learning.learners import DEFAULT_LEARNER, LEARNERS
from docgram.engine.learning.model_file import ModelFile
from docgram.engine.learning.rounds import Lesson, train
from docgram.engine.lines.geometry import measure_page
from docgram.engine.parsing.chart import TreeMaker
from docgram.errors import DocgramError, log
from docgram.evaluation.folds import assign_folds
from docgram.evaluation.truth_files import Labelled
from docgram.model.page import Page
from docgram.model.tree import Node
from docgram.progress import track
from docgram.tasks.layout.augment import varied
from docgram.tasks.layout.first_pass import Clues, FirstPass, Guess
from docgram.tasks.layout.first_pass_training import fit_stage, shipped_general_stage
from docgram.tasks.layout.habits import Placed, learn_habits
from docgram.tasks.layout.lines import Lines
from docgram.tasks.layout.metrics import LayoutScores
from docgram.tasks.layout.model import LayoutModel, name_plain_regions
from docgram.tasks.layout.scheme import Scheme
from docgram.tasks.layout.search import Search
from docgram.tasks.layout.truth import DEFAULT_TYPE, Truth, flow_of, nearest_derivation, true_regions

INNER_FOLDS = 4
ENOUGH_LINES = 12_000  # varied copies fill the training set up to this
MOST_COPIES = 3  # of a page


@dataclass(frozen=True, slots=True)
class Training:
    """What a user chooses. The model keeps it, so that cross-validation can train alike."""

    learner: str = DEFAULT_LEARNER
    rounds: int | None = None
    k_best: int | None = None
    seed: int = 0


@dataclass(frozen=True, slots=True)
class Sample:
    page: Page
    lines: Lines
    truth: Truth
    fold: int
    is_copy: bool


def train_layout(labelled: Sequence[Labelled], grammar: Grammar, training: Training) -> ModelFile:
    labelled = [replace(item, page=flow_of(item.page)) for item in labelled]
    labelled = [item for item in labelled if true_regions(item.page)]
    if not labelled:
        raise DocgramError(
            "the truth has no lines in regions; give PAGE, ALTO, hOCR or docgram XML with regions"
        )
    grammar = grammar.with_types(r.type or DEFAULT_TYPE for item in labelled for r in true_regions(item.page))
    scheme = Scheme(binarise(grammar))
    search = Search.of(grammar)
    samples = _samples(labelled, scheme, training.seed)
    lines = sum(len(item.page.boxes) for item in labelled)
    log.info("%d pages, %d lines, and %d varied copies", len(labelled), lines, len(samples) - len(labelled))

    general = shipped_general_stage()
    clues = [Clues.of(sample.lines).after(general) for sample in samples]
    own, guesses = fit_stage(
        clues, [s.truth for s in samples], [s.fold for s in samples], scheme.types, training.seed
    )
    del clues
    coarse = FirstPass(general, own)
    lessons, reach = _lessons(samples, guesses, scheme, search)
    log.info("the grammar can reach %s", reach)
    learner = LEARNERS[training.learner]
    learner = replace(
        learner, rounds=training.rounds or learner.rounds, k_best=training.k_best or learner.k_best
    )

    def fit(chosen: list[Lesson], report: bool) -> LayoutModel:
        costs = train(scheme.parser, scheme.heads, chosen, learner, training.seed, report)
        return LayoutModel(scheme, search, coarse, costs, Calibration())

    model = fit(list(lessons.values()), report=True)
    log.info("parsing pages left out, for the confidence and the order")
    roots: dict[int, Node] = {}
    for half in range(2):
        if kept := [lesson for at, lesson in lessons.items() if samples[at].fold % 2 != half]:
            other = fit(kept, report=False)
            for at in (at for at in lessons if samples[at].fold % 2 == half):
                roots[at] = other.trees(samples[at].lines, guesses[at], search)[0].root
    model = _finished(model, [(samples[at], root) for at, root in roots.items()])
    settings = {
        "grammar": grammar.as_text(),
        "training": [training.learner, training.rounds, training.k_best],
    }
    facts = {"pages": len(labelled), "lines": lines, "learner": training.learner, "rounds": learner.rounds}
    return model.as_file(settings, facts | {"seed": training.seed, "reach": reach})


def _finished(model: LayoutModel, parses: Sequence[tuple[Sample, Node]]) -> LayoutModel:
    """With what can only be learned from parses of pages that the costs have not seen."""
    types = model.scheme.types
    judged = [
        (region.confidence or 0, is_right)
        for sample, root in parses
        if not sample.is_copy
        for region, is_right in LayoutScores.judge_regions(sample.page, root, types != [""])
    ]
    calibration = calibrate([chance for chance, _ in judged], [is_right for _, is_right in judged])
    habits = learn_habits([(Placed.of(root, sample.lines), sample.page) for sample, root in parses], types)
    return replace(model, calibration=calibration, habits=habits)


def _samples(labelled: Sequence[Labelled], scheme: Scheme, seed: int) -> list[Sample]:
    rng = random.Random(seed)
    folds = assign_folds([item.document for item in labelled], INNER_FOLDS, seed)
    pages = [(item.page, fold) for item, fold in zip(labelled, folds, strict=True)]
    lines = sum(len(page.boxes) for page, _ in pages)
    # Some copies always lack their text, so that the model works on bare boxes too.
    bare = rng.sample(pages, max(1, len(pages) // (2 if lines < ENOUGH_LINES / 2 else 5)))
    copies = [(varied(page, rng, keep_text=False), fold) for page, fold in bare]
    for page, fold in pages:  # each page has the same share, so that a few dense ones do not drown the others
        count = min(ENOUGH_LINES // (len(pages) * len(page.boxes)) - 1, MOST_COPIES)
        copies += [(varied(page, rng, keep_text=True), fold) for _ in range(count)]
    samples = []
    for at, (page, fold) in enumerate(track(pages + copies, "measuring")):
        measured = Lines.of(measure_page(page))
        samples.append(Sample(page, measured, Truth.of(page, measured, scheme.types), fold, at >= len(pages)))
    return samples


def _lessons(
    samples: Sequence[Sample], guesses: Sequence[Guess], scheme: Scheme, search: Search
) -> tuple[dict[int, Lesson], str]:
    """A lesson for each sample that the grammar can derive, and how much of the truth they hold."""
    lessons, scores = {}, LayoutScores()
    for at, sample in enumerate(track(samples, "true trees")):
        for attempt in search, replace(search, exact=True):
            problem, runs = attempt.problem(scheme, sample.lines, guesses[at])
            if (steps := nearest_derivation(scheme, problem, runs, sample.truth)) is not None:
                break
        if steps is not None:
            lessons[at] = Lesson(problem, steps)
            if not sample.is_copy:
                root = TreeMaker(scheme.grammar, problem.forest, runs.boxes(sample.lines)).tree(steps)
                if scheme.types == [""]:
                    name_plain_regions(root)
                scores.add(sample.page, root)
    pages = sum(not sample.is_copy for sample in samples)
    if not scores.pages:
        raise DocgramError("the grammar cannot derive any page of the truth; loosen its productions")
    reach = f"{scores.regions.recall:.1%} of the true regions and {scores.jumps.recall:.1%} of the jumps"
    return lessons, reach + (
        f"; it cannot derive {pages - scores.pages} pages" if scores.pages < pages else ""
    )
