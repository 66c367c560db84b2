"""The learned part of building lines and words: one scorer for line breaks, and one for word spaces."""

from __future__ import annotations

from functools import cache
from pathlib import Path

from docgram.engine.learning.model_file import ModelFile, read_model
from docgram.engine.learning.named import bind, store
from docgram.engine.learning.scorer import Scorer
from docgram.read.pdf import line_breaks, word_spaces
from docgram.records import record

SHIPPED = Path(__file__).with_name("spacing.model")


@record(frozen=True, slots=True)
class Spacing:
    breaks: Scorer
    spaces: Scorer

    def as_file(self, provenance: dict[str, object]) -> ModelFile:
        arrays = store(self.breaks, "breaks/", line_breaks.FEATURES) | store(
            self.spaces, "spaces/", word_spaces.FEATURES
        )
        return ModelFile("spacing", {}, arrays, provenance)


@cache
def shipped_spacing() -> Spacing:
    file = read_model(SHIPPED)
    with file.checked():
        return Spacing(
            bind(file.arrays, "breaks/", line_breaks.FEATURES),
            bind(file.arrays, "spaces/", word_spaces.FEATURES),
        )
