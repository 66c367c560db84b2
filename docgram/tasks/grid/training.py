"""Training from labelled scans (Álvaro et al., section 5.2)."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from docgram.arrays import Bools, Floats, Ints
from docgram.engine.grammar.binary import binarise
from docgram.engine.grammar.model import Grammar
from docgram.engine.grammar.reader import parse_grammar
from docgram.errors import DocgramError, log
from docgram.evaluation.folds import assign_folds, document_of
from docgram.progress import track
from docgram.tasks.grid.cells import CellModel, cell_features, fit_appearance, normalised, sample_cells
from docgram.tasks.grid.crf import Crf
from docgram.tasks.grid.induction import induce_grammar
from docgram.tasks.grid.location import Locations
from docgram.tasks.grid.scan import CELL_PIXELS, Scan, pool
from docgram.tasks.grid.scfg import Rules, Smoothing, Step, StochasticGrammar
from docgram.tasks.grid.segmenter import GrammarDecoder, Segmenter, Settings
from docgram.tasks.grid.truth import LabelledScan
from docgram.tasks.grid.zones import BACKGROUND, admitted_classes, cell_labels

FOLDS = 3
VITERBI_ROUNDS = 3
VALIDATION_PAGES = 60
CHOICES = {"weight": (0.3, 1.0, 2.0, 4.0), "sigma": (1.0, 2.0, 4.0), "floor": (1e-4, 1e-3, 3e-2)}
_WRONG_CELL = -50.0  # what a cell of another class costs when the truth is parsed
_SPARE_CUTS = 8
_USUAL_CUTS_ACROSS = 28


@dataclass(frozen=True)
class _Pages:
    """The training pages, a list entry for each."""

    classes: list[str]
    labels: list[Ints]
    admitted: list[Bools]  # rows x columns x classes: where zones overlap, a cell may go to either
    ink: list[Floats]
    folds: list[int]
    held_out: list[Floats]  # log probabilities from a classifier that has not seen the page


def train(scans: list[LabelledScan], settings: Settings, seed: int = 0) -> Segmenter:
    zones = [scan.zones for scan in scans]
    types = {zone.type for page in zones for zone in page}
    if not types:
        raise DocgramError("the truth has no regions; draw and type some on each page")
    grammar = rules = None
    if settings.decoder == "grammar":
        grammar = parse_grammar(settings.given_grammar) if settings.given_grammar else induce_grammar(zones)
        rules = Rules(binarise(grammar))
        types = _types_in_both(types, rules)
    classes = [BACKGROUND, *sorted(types)]
    features, labels, admitted, ink = [], [], [], []
    for labelled, page_zones in zip(track(scans, "features"), zones, strict=True):
        page = labelled.blank_page()
        assert page.pixels is not None
        scan = Scan.of(page.pixels(), settings.cell_size)
        features.append(cell_features(scan, settings.learner))
        labels.append(cell_labels(page_zones, classes, page, scan.shape, parted=True))
        admitted.append(admitted_classes(page_zones, classes, page, labels[-1]))
        ink.append(pool(scan.ink, CELL_PIXELS))
    folds = assign_folds([document_of(scan.path) for scan in scans], FOLDS, seed)
    cells, held_out = _fit_cells(settings, features, labels, len(classes), folds, seed)
    if grammar is None or rules is None:
        return Segmenter(settings, classes, cells, Crf.fit(held_out, labels, seed))
    return Segmenter(
        settings,
        classes,
        cells,
        _fit_grammar(grammar, rules, _Pages(classes, labels, admitted, ink, folds, held_out)),
    )


def _types_in_both(types: set[str], rules: Rules) -> set[str]:
    named = set(rules.terminals) - {BACKGROUND}
    if not named & types:
        listed = ", ".join(sorted(types))
        raise DocgramError(f"the grammar's %terminals name none of the truth's region types ({listed})")
    if types - named:
        log.warning(
            "the grammar has no terminal for %s; taken as background", ", ".join(sorted(types - named))
        )
    if named - types:
        log.warning(
            "the truth has no region of type %s; none will be found", ", ".join(sorted(named - types))
        )
    return named


def _fit_cells(
    settings: Settings, features: list[Floats], labels: list[Ints], classes: int, folds: list[int], seed: int
) -> tuple[CellModel, list[Floats]]:
    def fitted(pages: list[int]) -> CellModel:
        chosen = [features[i] for i in pages], [labels[i] for i in pages]
        return CellModel(fit_appearance(settings.learner, *chosen, classes, seed))

    everything = list(range(len(labels)))
    by_fold = {
        fold: fitted([i for i in everything if folds[i] != fold] or everything)
        for fold in track(sorted(set(folds)), "cell classifiers")
    }
    held_out = [by_fold[fold].log_probabilities(page) for fold, page in zip(folds, features, strict=True)]
    cells = fitted(everything)
    if not settings.location:
        return cells, held_out
    locations = Locations.fit(held_out, labels, sample_cells(labels, seed))
    return CellModel(cells.appearance, locations), [normalised(locations.scores(page)) for page in held_out]


def _fit_grammar(grammar: Grammar, rules: Rules, pages: _Pages) -> GrammarDecoder:
    edges = [_edges(page) for page in pages.labels]
    across, down = (
        int(1.5 * np.quantile([len(e[axis]) for e in edges], 0.95)) + _SPARE_CUTS for axis in (0, 1)
    )
    across = min(across, max(_USUAL_CUTS_ACROSS, max(len(xs) for xs, _ in edges)))
    derivations = _viterbi_derivations(rules, pages)
    validation = sorted(set(np.linspace(0, len(derivations) - 1, VALIDATION_PAGES).astype(int)))

    def decoder(smoothing: Smoothing, left_out: int | None = None) -> GrammarDecoder:
        seen = [steps for steps, fold in zip(derivations, pages.folds, strict=True) if fold != left_out]
        return GrammarDecoder(
            StochasticGrammar.estimate(rules, seen, smoothing), grammar.as_text(), (across, down)
        )

    def quality(smoothing: Smoothing) -> float:
        """The classes' F over ink, less the zones too many or too few, on pages that no part has seen."""
        decoders = {fold: decoder(smoothing, fold) for fold in set(pages.folds)}
        confusion = np.zeros((len(pages.classes),) * 2)
        miscounted = counted = 0
        for i in validation:
            _, steps = decoders[pages.folds[i]].derive(pages.held_out[i], pages.classes)
            found = _painted(steps, rules, pages.classes, pages.labels[i].shape)
            np.add.at(confusion, (pages.labels[i], found), pages.ink[i] + 0.01)
            true, got = _zone_counts(derivations[i], rules), _zone_counts(steps, rules)
            miscounted, counted = miscounted + ((true - got) + (got - true)).total(), counted + true.total()
        scores = 2 * confusion.diagonal() / (confusion.sum(axis=0) + confusion.sum(axis=1) + 1e-9)
        # A class on few pages gives a noisy score, and counts for as little.
        pages_with = sum(np.isin(np.arange(len(scores)), page) for page in pages.labels)
        return float(np.average(scores, weights=pages_with)) - miscounted / max(counted, 1) / 2

    tried = {Smoothing(): quality(Smoothing())}
    for name, values in track(CHOICES.items(), "smoothing"):
        best = max(tried, key=tried.__getitem__)
        tried |= {
            other: quality(other) for value in values if (other := best._replace(**{name: value})) != best
        }
    return decoder(max(tried, key=tried.__getitem__))


def _edges(labels: Ints) -> tuple[Ints, Ints]:
    """The columns and rows at which the class changes somewhere, with the page's edges."""
    xs, ys = (
        np.union1d(np.flatnonzero(np.diff(labels, axis=axis).any(axis=1 - axis)) + 1, [0, labels.shape[axis]])
        for axis in (1, 0)
    )
    return xs, ys


def _viterbi_derivations(rules: Rules, pages: _Pages) -> list[list[Step]]:
    """Parse the true cells, count, and parse again under the new priors."""
    terminals = np.array([pages.classes.index(name) for name in rules.terminals])
    derivations: list[list[Step]] = []
    for _ in track(range(VITERBI_ROUNDS), "Viterbi estimation"):
        grammar = StochasticGrammar.estimate(rules, derivations, Smoothing())
        derivations = [
            grammar.parse(_WRONG_CELL * ~admitted[..., terminals], *_edges(page), pruned=False)[1]
            for page, admitted in zip(pages.labels, pages.admitted, strict=True)
        ]
    misfits = sum(
        not steps
        or (_painted(steps, rules, pages.classes, page.shape) != page).sum() > 0.2 * (page > 0).sum()
        for steps, page in zip(derivations, pages.labels, strict=True)
    )
    if not any(derivations):
        raise DocgramError(
            "the grammar derives none of the pages; has it rules for the background around zones?"
        )
    if misfits:
        log.warning("the grammar fits %d of the %d labelled pages badly", misfits, len(derivations))
    return derivations


def _zone_counts(steps: list[Step], rules: Rules) -> Counter[int]:
    return Counter(
        step.symbol for step in steps if step.rule < 0 and rules.terminals[step.symbol] != BACKGROUND
    )


def _painted(steps: list[Step], rules: Rules, classes: list[str], shape: tuple[int, ...]) -> Ints:
    labels = np.zeros(shape, np.int32)
    for step in steps:
        if step.rule < 0:
            labels[step.top : step.bottom, step.left : step.right] = classes.index(
                rules.terminals[step.symbol]
            )
    return labels
