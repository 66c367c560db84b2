"""`eval` for labels: F1 for each label and, on request, the same for every way to infer."""

import time
from collections.abc import Sequence
from pathlib import Path

from docgram.errors import DocgramError, log
from docgram.evaluation.counts import Tallies, Tally
from docgram.evaluation.folds import assign_folds
from docgram.evaluation.report import Cell, Report, Table
from docgram.evaluation.stored import StoredResults
from docgram.tasks import Evaluation
from docgram.tasks.labels.comparison import compared_pages
from docgram.tasks.labels.graph import Graph
from docgram.tasks.labels.model import HEADING, PLAIN, LabelsModel
from docgram.tasks.labels.network import GIBBS_WAYS
from docgram.tasks.labels.templates import LINE, parse_templates
from docgram.tasks.labels.training import LabelsTraining, train_labels, true_labels
from docgram.tasks.labels.truth import LabelledDocument, line_types, read_labelled, refined

UPPER_BOUND = "upper bound"
COMPARED_SWEEPS = (3, 10, 30)


def evaluate(request: Evaluation) -> Report:
    truth = read_labelled(request.truth)
    with request.model.checked():
        model = LabelsModel.from_file(request.model)
    if request.predicted:
        stored = StoredResults(request.predicted)
        found = [_stored_labels(document, stored) for document in truth]
        truth = [refined(document, {label for labels in found for label in labels}) for document in truth]
        return _report(truth, found, request)
    models = _cross_trained(truth, request) if request.folds else [model] * len(truth)
    truth = [refined(document, set(own.names)) for document, own in zip(truth, models, strict=True)]
    report = _report(truth, _run(truth, models, request.options.inference or model.inference)[0], request)
    if request.compare:
        report.tables.append(_comparison(truth, models))
    return report


def _stored_labels(document: LabelledDocument, stored: StoredResults) -> list[str]:
    labels = []
    for summary, (path, number) in zip(document.summaries, document.sources, strict=True):
        types = line_types(stored.page(Path(path), number))
        labels += [types.get(line.id, "missing") for line in summary.lines]
    return labels


def _cross_trained(truth: Sequence[LabelledDocument], request: Evaluation) -> list[LabelsModel]:
    """For each document, a model that never saw it."""
    count = request.folds or 0
    if len(truth) < count:
        raise DocgramError(f"{count} folds need as many documents, and there are {len(truth)}")
    with request.model.checked():
        learner, levels, select, inference = request.model.settings["training"]
        inputs = LabelsModel.from_file(request.model).network.inputs
        pool = parse_templates(request.model.settings["pool"], request.model.name)
    folds, models = assign_folds([document.name for document in truth], count, request.seed), []
    for fold in range(count):
        log.info("fold %d of %d", fold + 1, count)
        others = [document for document, own in zip(truth, folds, strict=True) if own != fold]
        training = LabelsTraining(learner, levels, select, inference, request.seed, inputs)
        models.append(LabelsModel.from_file(train_labels(others, pool, training)))
    return [models[fold] for fold in folds]


def _run(
    truth: Sequence[LabelledDocument], models: Sequence[LabelsModel], way: str, sweeps: int | None = None
) -> tuple[list[list[str]], float]:
    """Each document's labels, and the CPU seconds of the inference alone."""
    found, seconds = [], 0.0
    for document, model in zip(truth, models, strict=True):
        graph = Graph.of([document.summaries])
        true = true_labels(graph, [document], model.names)
        start = time.process_time()
        probabilities = (
            model.network.upper_bound(graph, true)
            if way == UPPER_BOUND
            else model.network.infer(graph, way, sweeps)
        )
        seconds += time.process_time() - start
        found.append([model.names[best] for best in probabilities[LINE].argmax(axis=1).tolist()])
    return found, seconds


def _tallies(truth: Sequence[LabelledDocument], found: Sequence[Sequence[str]]) -> Tallies:
    tallies = Tallies()
    for document, labels in zip(truth, found, strict=True):
        tallies.add(
            *(
                [
                    (label, at)
                    for at, label in enumerate(side)
                    if label == HEADING or not document.only_headings
                ]
                for side in (document.labels, labels)
            )
        )
    return tallies


def _pooled(tallies: Tallies) -> Tally:
    """Over all labels but plain text, which would drown the others."""
    kinds = [tally for label, tally in tallies.kinds.items() if label != PLAIN]
    return Tally(sum(t.right for t in kinds), sum(t.true for t in kinds), sum(t.found for t in kinds))


def _report(truth: Sequence[LabelledDocument], found: Sequence[Sequence[str]], request: Evaluation) -> Report:
    tallies = _tallies(truth, found)
    scores = {"f1": _pooled(tallies).f1} | tallies.scores("label")
    scores |= {f"{label}_f1": tally.f1 for label, tally in sorted(tallies.kinds.items())}
    pages = list(compared_pages(truth, found)) if request.wants_pages else []
    return Report(scores, [tallies.table("Labels", "label")], pages)


def _comparison(truth: Sequence[LabelledDocument], models: Sequence[LabelsModel]) -> Table:
    ways = [
        ("none", 0),
        *(("stacked", level) for level in range(1, len(models[0].network.levels))),
        *((way, sweeps) for way in GIBBS_WAYS for sweeps in COMPARED_SWEEPS),
        ("chain", 1),
        (UPPER_BOUND, 1),
    ]
    inferred = (_run(truth, models, way, sweeps) for way, sweeps in ways)
    runs = [(_tallies(truth, found), seconds) for found, seconds in inferred]
    labels = sorted(label for label, tally in runs[0][0].kinds.items() if tally.true)
    pages = sum(len(document.summaries) for document in truth)
    rows: list[Sequence[Cell]] = [
        (
            way,
            sweeps,
            1000 * seconds / pages,
            _pooled(tallies).f1,
            *(tallies.kinds[label].f1 for label in labels),
        )
        for (way, sweeps), (tallies, seconds) in zip(ways, runs, strict=True)
    ]
    return Table("Ways to infer", ("inference", "sweeps", "ms_per_page", "f1", *labels), rows)
