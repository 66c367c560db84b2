"""`eval` for tables: a table, a row, a column or a cell is right if it has just the words of a true one."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace

from docgram.errors import DocgramError, log
from docgram.evaluation.counts import Tallies, Tally
from docgram.evaluation.folds import assign_folds
from docgram.evaluation.report import Comparison, Report
from docgram.evaluation.truth_files import Labelled, read_results
from docgram.formats.words import words_of
from docgram.model.page import Box, Document, Page
from docgram.model.tables import cells_of
from docgram.progress import track
from docgram.tasks import Evaluation
from docgram.tasks.table.model import TableModel
from docgram.tasks.table.training import train_tables
from docgram.tasks.table.truth import read_truth, true_tables

KINDS = ("table", "row", "column", "cell")
NEARLY = 0.8  # of the words in either row


def evaluate(request: Evaluation) -> Report:
    pages = read_truth(request.truth)
    truth = [item for item, _ in pages]
    if not any(true_tables(item.page) for item in truth):
        raise DocgramError("the truth has no table with cells, so there is nothing to score")
    if request.predicted:
        return _report(truth, read_results(truth, request.predicted))
    if request.folds:
        if len(truth) < request.folds:
            raise DocgramError(f"{request.folds} folds need as many pages, and there are {len(truth)}")
        folds, models = assign_folds([item.document for item in truth], request.folds, request.seed), []
        for fold in range(request.folds):
            log.info("fold %d of %d", fold + 1, request.folds)
            others = [
                own for (_, examples), at in zip(pages, folds, strict=True) if at != fold for own in examples
            ]
            models.append(train_tables(others, request.seed))
    else:
        with request.model.checked():
            folds, models = [0] * len(truth), [TableModel.from_file(request.model)]
    results = [_unparsed(item) for item in truth]
    for page, fold in track(zip(results, folds, strict=True), "parsing", len(results)):
        models[fold].parse(Document("", [page]), request.options)
    return _report(truth, results)


def _unparsed(item: Labelled) -> Page:
    """The truth has cut a PDF's lines at its cells, which would give those away."""
    if hasattr(item.page.origin, "glyphs"):
        from docgram.read import read_document

        return read_document(item.path, [item.page.number]).pages[0]
    return replace(item.page, trees=[], attributes={})


def _groups(page: Page, is_pdf: bool) -> dict[str, list[frozenset[Hashable]]]:
    members: dict[str, dict[Hashable, list[Hashable]]] = {kind: defaultdict(list) for kind in KINDS}
    for table in true_tables(page):
        for cell in cells_of(table):
            words = [key for box in cell.boxes for key in _keys(box, is_pdf)]
            for kind, place in zip(KINDS, (0, cell.row, cell.column, (cell.row, cell.column)), strict=True):
                members[kind][table, place] += words
    return {kind: [frozenset(words) for words in own.values()] for kind, own in members.items()}


def _keys(line: Box, is_pdf: bool) -> list[Hashable]:
    """What stays the same where lines are cut in other places. In a PDF that changes all later ids."""
    if is_pdf:
        return [(line.text, *map(round, line.rect))]
    return [tuple(map(round, word.rect)) for word in words_of(line) or [line]]


def _report(truth: Sequence[Labelled], results: Sequence[Page]) -> Report:
    tallies, nearly, comparisons = Tallies(), 0, []
    for item, result in zip(truth, results, strict=True):
        true, found = (_groups(page, hasattr(item.page.origin, "glyphs")) for page in (item.page, result))
        tallies.add(*([(kind, group) for kind in KINDS for group in own[kind]] for own in (true, found)))
        nearly += sum(any(len(a & b) >= NEARLY * len(a | b) for b in found["row"]) for a in true["row"])
        (own := Tally()).add(true["cell"], found["cell"])
        comparisons.append(Comparison(item.path, item.page, result, own.f1 if own.true + own.found else 1))
    rows = tallies.kinds["row"]
    scores = {f"{kind}_f1": tallies.kinds[kind].f1 for kind in KINDS}
    return Report(
        scores | {"row_f1_80": 2 * nearly / (rows.true + rows.found)},
        [tallies.table("Tables", "part")],
        comparisons,
    )
