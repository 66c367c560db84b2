"""The layout task, as the task table knows it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from docgram.engine.learning.model_file import ModelFile
from docgram.tasks.layout.model import LayoutModel
from docgram.tasks.layout.placement import PLACEMENTS

if TYPE_CHECKING:
    from docgram.evaluation.report import Report
    from docgram.tasks import Evaluation


def load(model: ModelFile) -> LayoutModel:
    return LayoutModel.from_file(model)


def describe(model: ModelFile) -> list[str]:
    loaded = load(model)
    learned = [f"  {line}" for line in loaded.costs.describe()]
    return [
        *model.settings["grammar"].splitlines(),
        "",
        *(
            f"A region of the type {kind} is read {PLACEMENTS[placement]}."
            for kind, placement in loaded.placements.items()
        ),
        "The features that each cost relies on most:",
        *learned,
    ]


def evaluate(request: Evaluation) -> Report:
    from docgram.tasks.layout import evaluation

    return evaluation.evaluate(request)
