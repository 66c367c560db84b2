"""Training a layout model: the first pass, then the productions' costs in rounds, then the confidence."""

import random
from collections.abc import Sequence
from dataclasses import dataclass, replace

from docgram.engine.grammar.model import Grammar
from docgram.engine.learning.calibration import Calibration, calibrate
from docgram.engine.learning.costs import REGIONS
from docgram.engine.learning.learners import DEFAULT_LEARNER, LEARNERS
from docgram.engine.learning.model_file import ModelFile
from docgram.engine.learning.rounds import TrainingExample, train
from docgram.errors import DocgramError, log
from docgram.evaluation.folds import assign_folds, fingerprint
from docgram.evaluation.truth_files import Labelled
from docgram.model.page import Page
from docgram.model.tree import Node
from docgram.progress import track
from docgram.tasks.layout.augment import as_from_an_engine, varied
from docgram.tasks.layout.coverage import Coverage
from docgram.tasks.layout.first_pass import FirstPass
from docgram.tasks.layout.first_pass_training import fit_stage
from docgram.tasks.layout.guess import FeatureNames, Guess, Inputs
from docgram.tasks.layout.lines import Lines
from docgram.tasks.layout.metrics import LayoutScores
from docgram.tasks.layout.model import MOST_EXACT_LINES, LayoutModel, extras_of, measure_terminals
from docgram.tasks.layout.nearest import full_tree, nearest_derivation
from docgram.tasks.layout.ocr.mending import is_ocr
from docgram.tasks.layout.placement import ParsedRegions, apply_placements, learn_placements
from docgram.tasks.layout.scheme import Scheme
from docgram.tasks.layout.search import Search
from docgram.tasks.layout.sources import Sources, with_sources
from docgram.tasks.layout.truth import Truth, flow_of, scheme_for, true_regions
from docgram.tasks.layout.truth_reading import NO_LINES
from docgram.tasks.layout.words import in_words

INNER_FOLDS = 4
ENOUGH_LINES = 12_000  # varied copies fill the training set up to this
MOST_COPIES = 3  # of a page
WEAK, CLEAR_GAIN = 0.2, 0.015
LEAST_COVERAGE = 0.5  # of the true regions, where no page is covered whole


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
    is_drawn = any(item.page.trees and item.page.trees[0].root.children for item in labelled)
    labelled = [item for item in labelled if true_regions(item.page)]
    if not labelled:
        advice = "the truth has no lines in regions; give PAGE, ALTO, hOCR or docgram XML with regions"
        raise DocgramError(NO_LINES if is_drawn else advice)
    grammar, scheme = scheme_for(grammar, [item.page for item in labelled])
    if scheme.has_words:
        labelled = [replace(item, page=in_words(item.page)) for item in labelled]
    search = Search.of(grammar)
    samples = _samples(labelled, scheme, training.seed)
    lines = sum(len(item.page.boxes) for item in labelled)
    unit = "words" if scheme.has_words else "lines"
    log.info(
        "%d pages, %d %s, and %d varied copies", len(labelled), lines, unit, len(samples) - len(labelled)
    )
    coverage = Coverage(scheme)
    for item, sample in zip(labelled, track(samples[: len(labelled)], "coverage"), strict=True):
        coverage.add(item, full_tree(scheme, search, sample.page, sample.lines))
    covered = coverage.report()
    log.info("the grammar covers %s", covered)
    if coverage.scores.regions.recall < LEAST_COVERAGE and len(coverage.faults) == len(labelled):
        raise DocgramError("the grammar cannot derive any page of the truth; loosen its productions")

    inputs, truths = [Inputs.of(sample.lines) for sample in samples], [sample.truth for sample in samples]
    sources = (
        Sources(FeatureNames.of(extras_of(scheme))) if scheme.has_words else with_sources(inputs, truths)
    )
    own, guesses = fit_stage(inputs, sources, truths, [s.fold for s in samples], scheme.types, training.seed)
    del inputs
    coarse = FirstPass(sources.general, sources.network, own)
    examples = _examples(samples, guesses, scheme, search)
    learner = LEARNERS[training.learner]
    learner = replace(
        learner, rounds=training.rounds or learner.rounds, k_best=training.k_best or learner.k_best
    )

    def fit(chosen: list[TrainingExample], report: bool) -> LayoutModel:
        costs = train(scheme.parser, scheme.heads, chosen, learner, training.seed, report)
        return LayoutModel(scheme, search, coarse, costs, Calibration(), {}, grammar.as_text())

    model = fit(list(examples.values()), report=True)
    log.info("parsing pages left out, for the confidence and the order")
    left_out: list[tuple[LayoutModel, list[int]]] = []
    for half in range(2):
        if kept := [example for at, example in examples.items() if samples[at].fold % 2 != half]:
            left_out.append(
                (fit(kept, report=False), [at for at in examples if samples[at].fold % 2 == half])
            )

    def parses(strength: float, with_copies: bool) -> list[tuple[Sample, Node]]:
        return [
            (samples[at], other.parses(samples[at].lines, guesses[at], search).trees[0].root)
            for other, own in ((_with_region_costs(other, strength), own) for other, own in left_out)
            for at in own
            if with_copies or not samples[at].is_copy
        ]

    # The regions' costs overfit easily, so they count in full only where that clearly helps.
    full, weak = (_scores(parses(strength, False)).typed.f1 for strength in (1, WEAK))
    strength = 1 if full > weak + CLEAR_GAIN else WEAK
    model = _finished(_with_region_costs(model, strength), parses(strength, scheme.is_free))
    settings: dict[str, object] = {"training": [training.learner, training.rounds, training.k_best]}
    settings |= {"fingerprints": sorted(fingerprint(item.page) for item in labelled)}
    facts = {"pages": len(labelled), unit: lines, "learner": training.learner, "rounds": learner.rounds}
    return model.as_file(settings, facts | {"seed": training.seed, "coverage": covered})


def _with_region_costs(model: LayoutModel, strength: float) -> LayoutModel:
    kinds, costs = len(model.scheme.types), model.costs
    scorers = [
        scorer.times(strength) if head.site.table == REGIONS and head.columns[0] < kinds else scorer
        for head, scorer in zip(costs.heads, costs.scorers, strict=True)
    ]
    return replace(model, costs=replace(costs, scorers=scorers))


def _scores(parses: Sequence[tuple[Sample, Node]]) -> LayoutScores:
    scores = LayoutScores()
    for sample, root in parses:
        if not sample.is_copy:
            scores.add(sample.page, root)
    return scores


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
    placements = {}
    if model.scheme.is_free and not model.scheme.has_words:  # else a move could break a production
        regions = [(ParsedRegions.of(root, sample.lines), sample.page) for sample, root in parses]
        placements = learn_placements(regions, types)
    for sample, root in parses:
        apply_placements(root, sample.lines, placements)
    scores = _scores(parses)
    if scores.pages:
        figures = scores.regions.f1, scores.typed.f1, scores.jumps.recall
        log.info("on pages left out: region_f1 %.3f, type_f1 %.3f, jumps %.3f", *figures)
    return replace(model, calibration=calibration, placements=placements)


def _samples(labelled: Sequence[Labelled], scheme: Scheme, seed: int) -> list[Sample]:
    rng = random.Random(seed)
    folds = assign_folds([item.document for item in labelled], INNER_FOLDS, seed)
    pages, is_free = [item.page for item in labelled], scheme.is_free
    copies: list[tuple[Page, int]] = []  # each with the index of its original
    if not scheme.has_words:
        lines = sum(len(page.boxes) for page in pages)
        # Some copies always lack their text, and some have an OCR engine's faults.
        some = max(1, len(pages) // (2 if lines < ENOUGH_LINES / 2 else 5))
        copies += [(varied(pages[at], rng, False, is_free), at) for at in rng.sample(range(len(pages)), some)]
        drawn = [at for at in rng.sample(range(len(pages)), some) if is_free and not is_ocr(pages[at])]
        copies += [(as_from_an_engine(varied(pages[at], rng, True), rng), at) for at in drawn]
        for at, page in enumerate(
            pages
        ):  # each has the same share, so that a few dense ones do not drown the rest
            count = min(ENOUGH_LINES // (len(pages) * len(page.boxes)) - 1, MOST_COPIES)
            copies += [(varied(page, rng, True, is_free), at) for _ in range(count)]
    samples = []
    for page, at in track([*zip(pages, range(len(pages)), strict=True), *copies], "measuring"):
        measured = replace(measure_terminals(scheme, page), fingerprint=fingerprint(pages[at]))
        samples.append(
            Sample(page, measured, Truth.of(page, measured, scheme), folds[at], page is not pages[at])
        )
    return samples


def _examples(
    samples: Sequence[Sample], guesses: Sequence[Guess], scheme: Scheme, search: Search
) -> dict[int, TrainingExample]:
    """One for each sample that the grammar can derive."""
    examples = {}
    for at, sample in enumerate(track(samples, "true trees")):
        attempts = [search, replace(search, exact=True)][: 1 + (len(sample.page.boxes) <= MOST_EXACT_LINES)]
        for attempt in attempts:
            problem, runs = attempt.problem(scheme, sample.lines, guesses[at])
            if (steps := nearest_derivation(scheme, scheme.parser, problem, runs, sample.truth)) is not None:
                examples[at] = TrainingExample(problem, steps)
                break
    if not examples:
        raise DocgramError("the grammar cannot derive any page of the truth; loosen its productions")
    return examples
