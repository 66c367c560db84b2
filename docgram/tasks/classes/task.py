"""The classes task as the command line sees it."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

from docgram.arrays import Ints
from docgram.engine.learning.model_file import ModelFile
from docgram.errors import DocgramError
from docgram.evaluation.folds import assign_folds
from docgram.evaluation.report import Cell, Comparison, Report, Table
from docgram.evaluation.stored import StoredResults
from docgram.model.page import Page
from docgram.model.tree import Tree
from docgram.tasks import Evaluation
from docgram.tasks.classes.classifier import Classifier
from docgram.tasks.classes.distance import Trees
from docgram.tasks.classes.samples import Sample, as_node, sample_of
from docgram.tasks.classes.summary import summary
from docgram.tasks.classes.training import Settings, by_origin, neighbour_votes, train
from docgram.tasks.classes.truth import labelled_pages

SHARES = (0.1, 0.3, 0.5, 1.0)
CURVE_SEEDS = 10
CURVE_PAGES = 500


def load(model: ModelFile) -> Classifier:
    return Classifier.from_model(model)


def describe(model: ModelFile) -> list[str]:
    classifier = load(model)
    lines = [f"neighbours: {classifier.neighbours}"]
    lines.append(
        "edit costs: "
        + ", ".join(f"{name} {cost:.2g}" for name, cost in classifier.metric.costs._asdict().items())
    )
    weights = sorted(
        zip(classifier.metric.weights, summary(sample_of(Page(1, 1, 1), "", "")), strict=False), reverse=True
    )
    lines.append("weights of the summary: " + ", ".join(f"{name} {weight:.2g}" for weight, name in weights))
    for number, name in enumerate(classifier.classes):
        is_own = classifier.origin_classes == number
        trees = is_own[classifier.tree_origins].sum()
        rules = ", ".join(classifier.training["kept"][name]) or "none"
        lines.append(f"{name}: {is_own.sum()} pages, {trees} trees; rules kept: {rules}")
    return lines


def evaluate(request: Evaluation) -> Report:
    with request.model.checked():
        classifier = load(request.model)
        settings = Settings(**classifier.training["settings"])
    labelled = [entry for entry in labelled_pages(request.truth) if not entry[2].rules]
    if not request.folds:
        labelled = [
            (file, page, replace(own, tree=classifier.sample_of(page).tree)) for file, page, own in labelled
        ]
    samples = [sample for _, _, sample in labelled]
    if request.predicted:
        stored = StoredResults(request.predicted)
        found = [
            stored.page(Path(file.name), page.number).attributes.get("class", "none")
            for file, page, _ in labelled
        ]
    elif request.folds:
        found = _cross_validate(samples, settings, request.folds, request.seed)
    else:
        found = [classifier.classify(sample).page_class for sample in samples]
    report = score([sample.page_class for sample in samples], found)
    if not request.predicted and not request.folds:
        report.tables.append(_learning_curve(classifier, samples, request.seed))
    report.pages = [
        Comparison(
            file.path,
            _shown(page, sample, sample.page_class),
            _shown(page, sample, name),
            name == sample.page_class,
        )
        for (file, page, sample), name in zip(labelled, found, strict=True)
    ]
    return report


def score(true: list[str], found: list[str]) -> Report:
    pairs, counts, names = Counter(zip(true, found, strict=True)), Counter(true), sorted({*true, *found})
    errors = [(name, counts[name], 1 - pairs[name, name] / counts[name]) for name in sorted(counts)]
    confusion: list[list[Cell]] = [
        [name, *(pairs[name, other] for other in names)] for name in sorted(counts)
    ]
    scores = {
        "pages": len(true),
        "accuracy": sum(pairs[name, name] for name in names) / max(len(true), 1),
        "balanced_accuracy": 1 - sum(error for _, _, error in errors) / max(len(errors), 1),
    }
    tables = [
        Table("Error by class", ("class", "pages", "error"), errors),
        Table("Confusion", ("true \\ found", *names), confusion),
    ]
    return Report(scores, tables)


def share_of(classes: Ints, share: float, random: np.random.Generator) -> Ints:
    """That share of each class's pages, and at least one."""
    pages = [random.permutation(np.flatnonzero(classes == label)) for label in np.unique(classes)]
    return np.sort(np.concatenate([own[: max(1, round(share * len(own)))] for own in pages]))


def _learning_curve(classifier: Classifier, samples: list[Sample], seed: int) -> Table:
    """The error with a share of the model's own pages. Its costs and its choice of rules stay as they are."""
    samples = samples[:: -(-len(samples) // CURVE_PAGES)]
    table = classifier.metric.table(Trees.of(samples), classifier.trees) + classifier.penalties
    natural, expanded = (
        table[:, np.diff(classifier.tree_origins, prepend=-1) > 0],
        by_origin(table, classifier.tree_origins),
    )
    true, random = np.array([sample.page_class for sample in samples]), np.random.default_rng(seed)
    rows: list[list[Cell]] = []
    for share in SHARES:
        errors = np.zeros(2)
        for _ in range(CURVE_SEEDS):
            pages = share_of(classifier.origin_classes, share, random)
            for column, distances in enumerate((natural, expanded)):
                shares = neighbour_votes(
                    distances[:, pages], classifier.origin_classes[pages], classifier.neighbours
                )
                errors[column] += (
                    np.mean(np.array(classifier.classes)[shares.argmax(axis=1)] != true) / CURVE_SEEDS
                )
        rows.append([f"{share:.0%}", *errors])
    return Table("Learning curve", ("training pages", "error, natural", "error, expanded"), rows)


def _cross_validate(samples: list[Sample], settings: Settings, count: int, seed: int) -> list[str]:
    if len(samples) < count:
        raise DocgramError(f"{count} folds need as many pages, and there are {len(samples)}")
    documents = [sample.document for sample in samples]
    folds = assign_folds(documents, count, seed, [sample.page_class for sample in samples])
    models = {
        fold: train(
            [sample for sample, own in zip(samples, folds, strict=True) if own != fold], settings, seed
        )
        for fold in set(folds)
    }
    return [models[fold].classify(sample).page_class for sample, fold in zip(samples, folds, strict=True)]


def _shown(page: Page, sample: Sample, page_class: str) -> Page:
    return replace(page, trees=[Tree(as_node(sample.tree, page))], attributes={"class": page_class})
