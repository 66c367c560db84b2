"""The table task, as the task table knows it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from docgram.engine.learning.model_file import ModelFile
from docgram.tasks.table.model import TableModel

if TYPE_CHECKING:
    from docgram.evaluation.report import Report
    from docgram.tasks import Evaluation


def load(model: ModelFile) -> TableModel:
    return TableModel.from_file(model)


def describe(model: ModelFile) -> list[str]:
    loaded = load(model)
    return [
        "Table -> Row+",
        "Row   -> Cell+",
        "",
        "The features that each step relies on most:",
        *(
            f"  {name}: {', '.join(own.scorer.favourites(own.names)) or 'a constant'}"
            for name, own in loaded.classifiers.items()
        ),
        *(f"  {line}" for costs in loaded.bands.values() for line in costs.describe()),
    ]


def evaluate(request: Evaluation) -> Report:
    from docgram.tasks.table import evaluation

    return evaluation.evaluate(request)
