"""Which stages a file goes through, on its way in and on its way out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from docgram.engine.learning.model_file import ModelFile
from docgram.model.page import Document
from docgram.model.source import Source
from docgram.pipeline.upright import turned_upright
from docgram.read import read_source, reader_for
from docgram.records import record
from docgram.shipped import MODELS
from docgram.tasks import ParseOptions, load_recogniser
from docgram.write import BLOCK_FORMATS, write_blocks, write_document

if TYPE_CHECKING:
    from docgram.model.blocks import LogicalDocument
    from docgram.pipeline.stages import Stages
    from docgram.tasks.table.model import TableModel


class Pipeline:
    """A layout model takes a PDF through all stages, with `companions` or the shipped models."""

    def __init__(self, model: ModelFile, companions: Sequence[ModelFile] = ()):
        self.task, self.recogniser, self.companions = model.task, load_recogniser(model), companions
        self.is_shipped = model.is_shipped
        self.is_of_first_release = model.version == 1 and not model.is_shipped

    @cached_property
    def stages(self) -> Stages:
        from docgram.pipeline.stages import Stages

        return Stages.around(self.recogniser, self.tables, self.companions, self.is_of_first_release)

    @cached_property
    def tables(self) -> TableModel:
        from docgram.tasks.table.model import TableModel

        given = {model.task: model for model in self.companions}
        model = load_recogniser(given.get("table", MODELS / "table.model"))
        assert isinstance(model, TableModel)
        return model

    def converts(self, source: Source) -> bool:
        """Whether the file goes through all stages."""
        return (
            self.task == "layout" and reader_for(source.data) in ("pdf", "image") and self.stages.takes_lines
        )

    def running_text(
        self, source: Source, options: ParseOptions, text_options: TextOptions, jobs: int = 1
    ) -> LogicalDocument:
        """Of a file that it `converts`: the same as `logical_document` makes of its parse, but sooner."""
        from docgram.pipeline.assemble import assemble_text
        from docgram.pipeline.convert import convert_to_text

        text = convert_to_text(self.stages, source, options, jobs)
        logical = assemble_text(text, text_options.keeps_furniture, text_options.marks_pages)
        return replace(logical, table_form=text_options.table_form)

    def parse(
        self, source: Source, options: ParseOptions, jobs: int = 1, with_trees: bool = True
    ) -> Document:
        if self.converts(source):
            from docgram.pipeline.convert import convert

            return convert(self.stages, source, options, jobs, with_trees)
        document, scans = read_source(source), []
        if self.task in ("grid", "classes"):
            from docgram.pipeline.images import prepare_images

            prepare_images(document, source, options, self.task)
        elif self.task != "math" and reader_for(source.data) in ("pdf", "image"):
            from docgram.pipeline.pages import add_text

            scans = add_text(document, source, options)
        self.parse_document(document, options)
        for page, scan in scans:
            scan.finish(page)
        return document

    def parse_document(self, document: Document, options: ParseOptions) -> None:
        if self.task in ("grid", "math"):  # they read the image as it lies
            self.recogniser.parse(document, options)
            return
        with turned_upright(document) as is_turned:
            # Lines that are cut enter the input's own markup at once, and so in the wrong frame.
            self._parse_lines(document, replace(options, keep_lines=True) if is_turned else options)

    def _parse_lines(self, document: Document, options: ParseOptions) -> None:
        """A user's layout model gives only the nodes of its grammar, unless a table model comes with it."""
        has_tables = self.is_shipped or any(model.task == "table" for model in self.companions)
        if (self.task, document.format) != ("labels", "pdf") and not (self.task == "layout" and has_tables):
            self.recogniser.parse(document, options)
            return
        from docgram.pipeline.tables import put_tables_back, set_tables_aside

        found = [set_tables_aside(page, self.tables, options, document.format) for page in document.pages]
        self.recogniser.parse(document, options)
        for page, tables in zip(document.pages, found, strict=True):
            put_tables_back(page, tables)


@record(frozen=True, slots=True)
class TextOptions:
    """What a user may choose for running text."""

    keeps_furniture: bool = False
    table_form: str = "auto"
    marks_pages: bool = False


DEFAULT_TEXT = TextOptions()


def logical_document(document: Document, options: TextOptions = DEFAULT_TEXT) -> LogicalDocument:
    from docgram.pipeline.assemble import assemble

    logical = assemble(document, options.keeps_furniture, options.marks_pages)
    return replace(logical, table_form=options.table_form)


def render(document: Document, format: str, options: TextOptions = DEFAULT_TEXT) -> bytes:
    """Any document in any format. Plain text keeps the lines, except those of a parsed PDF."""
    if format in BLOCK_FORMATS or (format == "text" and _is_converted(document)):
        return write_blocks(logical_document(document, options), format)
    return write_document(document, format)


def render_tables(document: Document) -> list[bytes]:
    """A CSV file for each table."""
    from docgram.write.csv_tables import each_table

    return each_table(logical_document(document))


def _is_converted(document: Document) -> bool:
    first = document.pages[:1] if document.format in ("pdf", "image") else ()
    return any(page.trees and page.trees[0].root.label != "Formula" for page in first)
