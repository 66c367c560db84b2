"""The table of tasks. A model names its task, and the task's module does the rest."""

from __future__ import annotations

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Protocol, cast

from docgram.engine.learning.model_file import ModelFile, read_model
from docgram.errors import DocgramError
from docgram.records import record

if TYPE_CHECKING:
    from docgram.evaluation.report import Report
    from docgram.model.page import Document

INFERENCES = ("none", "stacked", "gibbs-random", "gibbs-ordered", "gibbs-blocked", "chain")
OCR_MODES = ("auto", "always", "never")
TASKS = {
    "layout": "docgram.tasks.layout.task",
    "table": "docgram.tasks.table.task",
    "math": "docgram.tasks.math.task",
    "grid": "docgram.tasks.grid.task",
    "labels": "docgram.tasks.labels.task",
    "classes": "docgram.tasks.classes.task",
}


@record(frozen=True, slots=True)
class ParseOptions:
    """What a user may choose for one parse. A task ignores what does not concern it."""

    k_best: int = 1
    regions: str | None = None  # None: as the model's grammar says
    erosion: float | None = None  # from 0, none, to 1, down to the centroid
    exact: bool = False  # no pruning
    direction: str | None = None  # None: from the input or its script
    inference: str | None = None  # None: as the labels model says
    formulas: bool = True  # in a PDF; without, they stay text
    keep_lines: bool = False  # of OCR, as they are
    tags: bool = True  # whether those of a PDF, and its bookmarks, are evidence
    ocr: str = "auto"  # one of OCR_MODES
    language: str = "eng"  # Tesseract's names, joined by +


@record(frozen=True, slots=True)
class Evaluation:
    """What `eval` was asked: a model's results, stored results, or cross-validation with its settings."""

    truth: tuple[str, ...]
    model: ModelFile
    predicted: str | None = None
    folds: int | None = None
    options: ParseOptions = ParseOptions()
    seed: int = 0
    compare: bool = False  # also the task's table of alternatives: ways to infer, a learning curve, ...
    wants_pages: bool = False  # the report's pages will be shown, so a task must fill them
    lines: str | None = None  # the OCR of the truth's pages


class Recogniser(Protocol):
    def parse(self, document: Document, options: ParseOptions) -> None:
        """Put the results into the document: its pages' trees, attributes or outline."""


class Task(Protocol):
    """The functions of a task's module."""

    def load(self, model: ModelFile) -> Recogniser: ...

    def describe(self, model: ModelFile) -> list[str]:
        """Lines for `info`: what the model learned."""

    def evaluate(self, request: Evaluation) -> Report: ...


def task_of(model: ModelFile) -> Task:
    if model.task not in TASKS:
        raise DocgramError(f"its task {model.task!r} is unknown; a newer docgram may have it", model.name)
    return cast(Task, import_module(TASKS[model.task]))


def load_recogniser(model: str | Path | ModelFile) -> Recogniser:
    file = model if isinstance(model, ModelFile) else read_model(model)
    with file.checked():
        return task_of(file).load(file)
