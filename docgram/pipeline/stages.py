"""The models of a conversion, and what they do to one page before and after the labels."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from docgram.arrays import Array, Floats, Ints
from docgram.engine.learning.model_file import ModelFile
from docgram.model.page import Box, Page, Rect
from docgram.model.tree import Node
from docgram.pipeline.evidence import LineLabels, with_evidence
from docgram.pipeline.finder import FIRST_RELEASE, shipped_finder
from docgram.pipeline.formulas import fill_lines, spell_out_known_characters
from docgram.pipeline.repairs import repair
from docgram.pipeline.scrutiny import Scrutiny
from docgram.pipeline.stated import Stated
from docgram.pipeline.tables import put_tables_back, set_tables_aside
from docgram.read.pdf.file import PdfFile
from docgram.records import record
from docgram.shipped import MODELS
from docgram.tasks import ParseOptions, Recogniser, load_recogniser
from docgram.tasks.labels.model import LabelsModel, label_lines
from docgram.tasks.labels.summary import PageSummary
from docgram.tasks.layout.model import LayoutModel, Prepared
from docgram.tasks.math.model import Draw, MathModel
from docgram.tasks.table.model import TableModel

if TYPE_CHECKING:
    from docgram.read.pdf.tags import Tag


@record(frozen=True, slots=True)
class Examined:
    """A page with all that can be known of it before the other pages are."""

    page: Page
    odds: Floats  # of a formula, for each place
    prepared: Prepared | None
    tables: list[Node]
    stated: Stated


@record(frozen=True)
class Stages:
    layout: LayoutModel
    labels: LabelsModel
    math: MathModel
    tables: TableModel
    is_of_first_release: bool = False  # the layout model

    @staticmethod
    def around(
        layout: Recogniser,
        tables: TableModel,
        companions: Sequence[ModelFile] = (),
        is_of_first_release: bool = False,
    ) -> Stages:
        """The shipped labels and math models, unless `companions` has others."""
        given = {model.task: model for model in companions}
        labels, math = (
            load_recogniser(given.get(task, MODELS / f"{task}.model")) for task in ("labels", "math")
        )
        assert (
            isinstance(layout, LayoutModel)
            and isinstance(labels, LabelsModel)
            and isinstance(math, MathModel)
        )
        return Stages(layout, labels, math, tables, is_of_first_release)

    @property
    def takes_lines(self) -> bool:
        """A grammar over words has no use for the lines' labels and formulas."""
        return not self.layout.scheme.has_words

    def examine(self, page: Page, options: ParseOptions, tags: Sequence[Tag]) -> tuple[Examined, PageSummary]:
        tables = set_tables_aside(page, self.tables, options)
        odds = shipped_finder().mark(page)
        if self.is_of_first_release:  # it gets the lines' shares that it learned from
            shipped_finder(FIRST_RELEASE).mark(page)
        prepared = self.layout.prepare(page, options)
        if prepared:
            summary = PageSummary.measured(page, prepared.lines.geometry, prepared.lines.features)
        else:
            summary = PageSummary.blank(page)
        stated = Stated.by_tags(page, tags) if tags else Stated()
        if stated.blocks and prepared and stated.agrees_with(prepared):
            stated.put_in_order(page)
        else:
            stated = Stated()
        return Examined(page, odds, prepared, tables, stated), summary

    def parse(self, examined: Examined, labels: LineLabels, options: ParseOptions, name: str) -> None:
        page, prepared, types = examined.page, examined.prepared, self.layout.scheme.types
        if prepared:
            label_lines(page, labels.summary, labels.chances, labels.names)
            prepared = with_evidence(examined.stated.revise_guess(prepared, types), types, labels)
        self.layout.finish(page, prepared, options, name)
        if prepared:
            repair(page, types, labels)
        put_tables_back(page, examined.tables)

    def read_formulas(
        self, file: PdfFile | None, examined: Examined, scrutiny: Scrutiny | None, with_trees: bool
    ) -> None:
        page, number, scan = examined.page, examined.page.number, examined.page.origin.glyphs.scan

        drawers: list[Draw] = []

        def draw(rect: Rect, scale: float) -> Array:
            if not drawers:  # few pages have a glyph that only its ink can name
                from docgram.tasks.math.glyphs.drawing import drawer

                assert file
                drawers.append(drawer(file.document[number - 1]))
            left, top, right, bottom = (side / page.origin.glyphs.unit for side in rect)
            return drawers[0]((left, top, right, bottom), scale * page.origin.glyphs.unit)

        def read(formulas: Sequence[Ints]) -> list[Node]:
            can_draw = "turned" not in page.attributes
            parts = [[own] for own in formulas]
            trees: list[Node] = (
                scan.read_formulas(self.math, formulas, f"p{number}")
                if scan
                else self.math.read_formulas(
                    page.origin.glyphs, parts, f"p{number}", draw if can_draw else None, with_trees
                )
            )
            for tree in trees:
                spell_out_known_characters(tree, self.math.scheme.latex)
            return trees if with_trees else [_flattened(tree) for tree in trees]

        if page.boxes:
            fill_lines(page, examined.odds, scrutiny, read)
        if scan:
            scan.finish(page)
        page.origin = None


def _flattened(formula: Node) -> Node:
    if isinstance(formula.children[0], Box):
        return formula
    boxes, formula.confidence = formula.boxes(), None
    formula.children = [Box(boxes[0].id, boxes[0].rect, "".join([box.text for box in boxes]), "Text")]
    return formula
