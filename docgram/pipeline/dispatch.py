"""Which stages a file goes through, on its way in and on its way out."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from docgram.engine.learning.model_file import ModelFile
from docgram.model.page import Document
from docgram.model.source import Source
from docgram.read import read_source, reader_for
from docgram.tasks import ParseOptions, load_recogniser
from docgram.write import BLOCK_FORMATS, write_blocks, write_document

if TYPE_CHECKING:
    from docgram.pipeline.convert import Converter


class Pipeline:
    """A layout model takes a PDF through all stages, with `companions` or the shipped models."""

    def __init__(self, model: ModelFile, companions: Sequence[ModelFile] = ()):
        self.task, self.recogniser, self.companions = model.task, load_recogniser(model), companions
        self.is_of_first_release = model.version == 1 and not model.is_shipped

    @cached_property
    def converter(self) -> "Converter":
        from docgram.pipeline.convert import Converter

        return Converter.around(self.recogniser, self.companions, self.is_of_first_release)

    def parse(
        self, source: Source, options: ParseOptions, jobs: int = 1, with_trees: bool = True
    ) -> Document:
        if self.task == "layout" and reader_for(source.data) == "pdf" and self.converter.takes_lines:
            return self.converter.convert(source, options, jobs, with_trees)
        self.recogniser.parse(document := read_source(source), options)
        return document


def render(document: Document, format: str, keeps_furniture: bool = False) -> bytes:
    """Any document in any format. Plain text keeps the lines, except those of a parsed PDF."""
    if format in BLOCK_FORMATS or (format == "text" and _is_converted(document)):
        from docgram.pipeline.assemble import assemble

        return write_blocks(assemble(document, keeps_furniture), format)
    return write_document(document, format)


def _is_converted(document: Document) -> bool:
    first = document.pages[:1] if document.format == "pdf" else ()
    return any(page.trees and page.trees[0].root.label != "Formula" for page in first)
