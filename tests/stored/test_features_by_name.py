"""A later release adds a feature and reorders the others. Every stored model must give what it gave."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import docgram
from docgram.engine.learning.model_file import read_model
from docgram.errors import DocgramError
from docgram.pipeline import finder, tokens
from docgram.tasks import INFERENCES, load_recogniser
from docgram.tasks.grid import cells, segmenter
from docgram.tasks.grid.scan import Scan
from docgram.tasks.labels import graph
from docgram.tasks.labels.model import LabelsModel
from docgram.tasks.labels.summary import PageSummary
from docgram.tasks.labels.templates import read_templates
from docgram.tasks.labels.training import LabelsTraining, train_labels
from docgram.tasks.labels.truth import labelled
from docgram.tasks.math.ink import features as ink
from docgram.tasks.math.parsing import scheme, search
from tests.pdf.builder import pdf, report
from tests.stored.test_stored_files import substance

STORED = Path(__file__).parent / "version-1"
PAPER = Path(__file__).parents[2] / "examples/paper.pdf"


def later_names(names):
    return ("novel", *reversed(names))


def later_columns(features):
    return np.concatenate([np.full_like(features[..., :1], 7), features[..., ::-1]], axis=-1)


def change_labels(patch):
    plain = graph.Graph.of

    def changed(documents):
        made = plain(documents)
        return replace(
            made, batches=lambda: [{kind: later_columns(own) for kind, own in made.features.items()}]
        )

    patch.setattr(graph.Graph, "of", changed)
    for kind, names in list(graph.FEATURES.items()):
        patch.setitem(graph.FEATURES, kind, later_names(names))


def change_grid(patch):
    patch.setattr(segmenter, "cell_features", lambda *given: later_columns(cells.cell_features(*given)))
    for learner, names in list(cells.FEATURES.items()):
        patch.setitem(cells.FEATURES, learner, later_names(names))


def change_math(patch):
    geometry, inputs = search.Search.features, ink.Views.inputs
    site = replace(scheme.GEOMETRY, features=later_names(scheme.GEOMETRY.features))
    patch.setattr("docgram.tasks.math.model.GEOMETRY", site)
    patch.setattr("docgram.tasks.math.ink.model.GEOMETRY", site)
    patch.setattr(search.Search, "features", lambda *given: later_columns(geometry(*given)))
    patch.setattr("docgram.tasks.math.ink.symbol_scorer.NAMES", later_names(ink.NAMES))
    patch.setattr(ink.Views, "inputs", lambda *given: later_columns(inputs(*given)))


@pytest.mark.parametrize(
    ("task", "change"), [("labels", change_labels), ("grid", change_grid), ("math", change_math)]
)
def test_a_model_of_format_1_gives_its_stored_result(task, change, monkeypatch):
    [source] = STORED.glob(f"{task}.input.*")
    change(monkeypatch)
    found = docgram.parse(source, STORED / f"{task}.model")
    assert substance(found) == substance(docgram.read(STORED / f"{task}.result.xml"))


@pytest.mark.parametrize("learner", ["trees", "maxent"])
def test_a_new_labels_model(learner, monkeypatch):
    truth = labelled([docgram.read(pdf(*report(3)))])
    file = train_labels(
        [truth], read_templates(STORED / "document.links")[:3], LabelsTraining(learner, 1, False)
    )
    pages = [PageSummary.of(page) for page in docgram.read(pdf(report(1, 4)[0])).pages]

    def predictions():
        return np.array([LabelsModel.from_file(file).predict(pages, way)[0][0] for way in INFERENCES])

    before = predictions()
    change_labels(monkeypatch)
    assert predictions() == pytest.approx(before, abs=0.05) and before.std() > 0.3


@pytest.mark.parametrize("learner", ["boosted", "mixture"])
def test_a_new_grid_model(learner, monkeypatch):
    old = load_recogniser(STORED / "grid.model")
    scan = Scan.of(docgram.read(STORED / "grid.input.jpg").pages[0].pixels(), 60)
    features = cells.cell_features(scan, learner)
    labels = (features[..., 0] > np.median(features[..., 0])).astype(int)
    made = cells.CellModel(cells.fit_appearance(learner, [features], [labels], len(old.classes), 0))
    file = replace(old, settings=replace(old.settings, learner=learner, location=False), cells=made).as_model(
        {}
    )
    change_grid(monkeypatch)
    found = load_recogniser(file).cells.log_probabilities(later_columns(features))
    assert found == pytest.approx(made.log_probabilities(features), abs=1e-3)
    assert (found.argmax(axis=-1) == labels).mean() > 0.7


def test_a_new_math_model(monkeypatch):
    file = read_model(STORED / "math.model")
    model = load_recogniser(file)
    file = replace(file, arrays=file.arrays | model.costs.as_arrays() | model.ink.as_stored()[1])
    change_math(monkeypatch)
    document = docgram.read(STORED / "math.input.png")
    load_recogniser(file).parse_page(document.pages[0])
    assert substance(document) == substance(docgram.read(STORED / "math.result.xml"))


def test_the_finder(monkeypatch):
    page, room = docgram.read(PAPER).pages[0], ((0, 0), (0, len(finder.CONTEXT)))
    before, files = finder.shipped_finder().mark(page), [read_model(finder.SHIPPED)]
    files.append(finder.shipped_finder().as_file({}))
    monkeypatch.setattr(finder, "FEATURES", later_names(tokens.FEATURES))
    monkeypatch.setattr(
        finder, "features_of", lambda own, **_: np.pad(later_columns(tokens.features_of(own)), room)
    )
    assert before.any() and all((finder.Finder.from_file(file).mark(page) == before).all() for file in files)


def test_a_feature_of_a_later_release_is_named(monkeypatch):
    shipped = finder.shipped_finder()
    with monkeypatch.context() as patch:
        patch.setattr(finder, "FEATURES", tuple(f"new_{name}" for name in tokens.FEATURES))
        file = shipped.as_file({})
    with pytest.raises(DocgramError, match=r"uses the feature new_\w+; upgrade"):
        finder.Finder.from_file(file)
