"""The labels task, as the task table knows it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from docgram.engine.learning.model_file import ModelFile
from docgram.tasks.labels.model import LabelsModel
from docgram.tasks.labels.templates import parse_templates

if TYPE_CHECKING:
    from docgram.evaluation.report import Report
    from docgram.tasks import Evaluation


def load(model: ModelFile) -> LabelsModel:
    return LabelsModel.from_file(model)


def describe(model: ModelFile) -> list[str]:
    loaded, gains = load(model), model.settings["gains"]
    dropped = [t.name for t in parse_templates(model.settings["pool"], model.name) if t.name not in gains]
    return [
        f"labels: {', '.join(loaded.names)}",
        f"inference: {loaded.inference}; the stack has {len(loaded.network.levels) - 1} levels with links",
        "",
        "Link templates kept, with the share of the validation loss that each took away:",
        *(f"  {gains[template.name]:6.1%}  {template}" for template in loaded.network.templates),
        f"Dropped: {', '.join(dropped) or 'none'}",
    ]


def evaluate(request: Evaluation) -> Report:
    from docgram.tasks.labels import evaluation

    return evaluation.evaluate(request)
