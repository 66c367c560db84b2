"""A trained table model, and finding a page's tables with it."""

from __future__ import annotations

from typing import Any

import numpy as np

from docgram.arrays import Array, Floats
from docgram.engine.learning.costs import CostModel
from docgram.engine.learning.model_file import ModelFile
from docgram.engine.learning.named import store, stored_names
from docgram.engine.learning.scorer import Scorer
from docgram.errors import DocgramError
from docgram.model.floats import put_back
from docgram.model.page import Document, Page
from docgram.model.rows import in_rows
from docgram.model.tree import Node, Tree
from docgram.records import record
from docgram.tasks import ParseOptions
from docgram.tasks.table.features import Features, stacked
from docgram.tasks.table.finder import find_tables
from docgram.tasks.table.lattice import PARSER, UNLEARNED, choose, heads_for
from docgram.tasks.table.questions import Choice, Question, Result, Steps
from docgram.tasks.table.sources import ParsedTable, source_of
from docgram.tasks.table.structure import parse_table

WITHOUT_TABLES = 0.5  # the confidence of such a page: whoever chose a table model expects one
STEPS_VERSION = 1  # changes with the questions that a parse asks


@record(frozen=True, slots=True)
class Classifier:
    scorer: Scorer
    names: tuple[str, ...]

    def odds(self, features: Features) -> Floats:
        return self.scorer.score(stacked(features, self.names))[:, 0]


@record(frozen=True)
class TableModel:
    classifiers: dict[str, Classifier]  # by the name of their question
    bands: dict[str, CostModel]

    def parse(self, document: Document, options: ParseOptions) -> None:
        """Each page gets its tables. The other lines stay as text, a region for each row of them."""
        for page in document.pages:
            if page.pixels and not page.boxes:
                raise DocgramError(
                    "a table model needs lines, not an image; `parse` the file itself, for OCR"
                )
            tables = self.tables_of(page, options, document.format)
            held = {box for table in tables for box in table.boxes()}
            rows = in_rows(box for box in page.boxes if box not in held)
            root = Node("Page", [Node("Par", [*row], "paragraph") for row in rows])
            for table in tables:
                put_back(root, table)
            page.trees = [Tree(root)]
            page.set_confidence(min((table.confidence or 0 for table in tables), default=WITHOUT_TABLES))

    def tables_of(self, page: Page, options: ParseOptions, format: str = "") -> list[Node]:
        """A line of the page that runs through several cells is cut into one for each."""
        if not page.boxes:
            return []
        source, parsed = source_of(page, options, format), []
        for view in source.views:
            for found in self.answer(find_tables(view.words)):
                structure = self.answer(parse_table(view.words.part(found.members)))
                if structure.is_table:
                    parsed.append(ParsedTable(view, found.members, structure, found.chance))
        return source.nodes(parsed) if parsed else []

    def answer(self, steps: Steps[Result]) -> Result:
        try:
            asked = next(steps)
            while True:
                asked = steps.send(self._answer(asked))
        except StopIteration as end:
            result: Result = end.value
            return result

    def _answer(self, asked: Question | Choice) -> Array:
        if isinstance(asked, Choice):
            return choose(asked, self.bands.get(asked.name, UNLEARNED))
        if not len(asked) or asked.name not in self.classifiers:  # its training may have had no such case
            return np.zeros(len(asked), np.float32)
        return self.classifiers[asked.name].odds(asked.features)

    def as_file(self, provenance: dict[str, Any]) -> ModelFile:
        arrays: dict[str, Array] = {}
        for name, classifier in self.classifiers.items():
            arrays |= store(classifier.scorer, f"{name}/", classifier.names)
        for name, costs in self.bands.items():
            arrays |= store(costs.scorers[0], f"{name}/", costs.heads[0].site.features)
        settings = {"steps": STEPS_VERSION, "questions": list(self.classifiers), "bands": list(self.bands)}
        return ModelFile("table", settings, arrays, provenance)

    @staticmethod
    def from_file(file: ModelFile) -> TableModel:
        if file.settings["steps"] != STEPS_VERSION:
            raise DocgramError("a newer docgram made this model; upgrade docgram", file.name)

        def stored(name: str) -> Classifier:
            names = tuple(stored_names(file.arrays, f"{name}/", ()))
            return Classifier(Scorer.from_arrays(file.arrays, f"{name}/", len(names)), names)

        bands = {name: stored(name) for name in file.settings["bands"]}
        return TableModel(
            {name: stored(name) for name in file.settings["questions"]},
            {
                name: CostModel(PARSER, heads_for(name, own.names), [own.scorer])
                for name, own in bands.items()
            },
        )
