"""The grid task as the command line sees it."""

from dataclasses import replace
from typing import Any

import numpy as np

from docgram.engine.learning.model_file import ModelFile
from docgram.errors import DocgramError
from docgram.evaluation.folds import assign_folds, document_of
from docgram.evaluation.report import Cell, Report, Table
from docgram.evaluation.stored import StoredResults
from docgram.model.page import Page
from docgram.progress import track
from docgram.tasks import Evaluation
from docgram.tasks.grid.scoring import score
from docgram.tasks.grid.segmenter import GrammarDecoder, Segmenter, Settings
from docgram.tasks.grid.training import train
from docgram.tasks.grid.truth import LabelledScan, read_labelled_scans

# The paper's Table 1, and the stronger cell classifier beside it.
METHODS: dict[str, dict[str, Any]] = {
    f"{decoder}, {name}": {"decoder": decoder, "learner": learner, "location": location}
    for decoder in ("crf", "grammar")
    for name, learner, location in [
        ("Gabor", "mixture", False),
        ("Gabor + location", "mixture", True),
        ("boosted", "boosted", False),
    ]
}


def load(model: ModelFile) -> Segmenter:
    return Segmenter.from_model(model)


def describe(model: ModelFile) -> list[str]:
    segmenter = load(model)
    lines = [
        f"classes: {', '.join(segmenter.classes)}",
        f"cells: {segmenter.cells.learner}{' with relative location' * segmenter.settings.location}",
        f"cell size: {segmenter.settings.cell_size or 'follows the image'}",
    ]
    if not isinstance(segmenter.decoder, GrammarDecoder):
        return [*lines, "decoder: conditional random field"]
    grammar = segmenter.decoder.grammar
    rules, probabilities = grammar.rules, grammar.probabilities()
    lines.append(
        "smoothing: " + ", ".join(f"{name} {value:g}" for name, value in grammar.smoothing._asdict().items())
    )
    lines += ["", segmenter.decoder.text, "# Median height and width, as shares of the page"]
    for number, symbol in enumerate(rules.symbols):
        if not rules.is_helper[number] and len(seen := grammar.sizes[grammar.sizes[:, 0] == number, 1:]):
            height, width = np.median(seen, axis=0)
            lines.append(f"# {height:.2f} x {width:.2f}  {symbol}")
    lines += ["", "# Probabilities of the binary rules"]
    return lines + [
        f"# {p:.3f}  {rules.grammar.rule_name(i)}" for i, p in zip(rules.sources, probabilities, strict=True)
    ]


def evaluate(request: Evaluation) -> Report:
    with request.model.checked():
        segmenter = load(request.model)
    scans, settings = read_labelled_scans(request.truth), segmenter.settings
    if request.predicted:
        stored = StoredResults(request.predicted)
        results = [stored.page(scan.relative, scan.truth.number) for scan in scans]
    elif request.folds:
        results = _cross_validate(scans, settings, request.folds, request.seed)
    else:
        results = [segmented(segmenter, scan, request.options.exact) for scan in track(scans, "parsing")]
    report = score_scans(scans, results, settings)
    if request.compare:
        reports = {
            name: score_scans(
                scans,
                _cross_validate(scans, replace(settings, **method), request.folds or 3, request.seed),
                settings,
            )
            for name, method in METHODS.items()
        }
        report.tables.append(comparison(reports))
    return report


def comparison(reports: dict[str, Report]) -> Table:
    rows: list[list[Cell]] = []
    for name, report in reports.items():
        rows += [[name, *row] for row in report.tables[0].rows]
        rows += [
            [name, unit + "s", "", "", report.scores[f"{unit}_f1"]]
            for unit in ("zone", "record")
            if f"{unit}_f1" in report.scores
        ]
    return Table("Methods", ("method", "class", "precision", "recall", "f1"), rows)


def segmented(segmenter: Segmenter, scan: LabelledScan, exact: bool = False) -> Page:
    page = scan.blank_page()
    segmenter.segment(page, exact)
    return replace(page, pixels=None)


def score_scans(scans: list[LabelledScan], results: list[Page], settings: Settings) -> Report:
    pairs = [(scan.path, scan.truth, result) for scan, result in zip(scans, results, strict=True)]
    return score(pairs, settings.cell_size)


def _cross_validate(scans: list[LabelledScan], settings: Settings, count: int, seed: int) -> list[Page]:
    if len(scans) < count:
        raise DocgramError(f"{count} folds need as many pages, and there are {len(scans)}")
    folds = assign_folds([document_of(scan.path) for scan in scans], count, seed)
    models = {
        fold: train([scan for scan, own in zip(scans, folds, strict=True) if own != fold], settings, seed)
        for fold in set(folds)
    }
    return [segmented(models[fold], scan) for scan, fold in zip(scans, folds, strict=True)]
