"""The math task, as the task table knows it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from docgram.engine.learning.model_file import ModelFile
from docgram.tasks.math.model import MathModel

if TYPE_CHECKING:
    from docgram.evaluation.report import Report
    from docgram.tasks import Evaluation


def load(model: ModelFile) -> MathModel:
    return MathModel.from_file(model)


def describe(model: ModelFile) -> list[str]:
    loaded = load(model)
    table = loaded.glyphs.table
    names = {name for _, own in table.meanings for name in own}.union(*table.compounds.values())
    lines = [f"{len(names)} symbols in {len(table.glyphs)} glyphs of {len(table.families)} fonts"]
    if "ink" in model.settings:
        lines.append(f"{len(loaded.ink.scorer.names)} symbols in images")
    learned = [f"  {line}" for line in loaded.costs.describe()]
    grammar = model.settings["grammar"].splitlines()
    return [*lines, "", *grammar, "", "The features that each cost relies on most:", *learned]


def evaluate(request: Evaluation) -> Report:
    from docgram.tasks.math import evaluation

    return evaluation.evaluate(request)
