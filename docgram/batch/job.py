"""What is done to each input, wherever it runs. A job returns bytes; only the main process writes."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from docgram.engine.learning.model_file import ModelFile
from docgram.errors import DocgramError, Messages, collect_messages, log, unforeseen
from docgram.files import read_bytes, source_date
from docgram.model.page import Document
from docgram.model.source import Source
from docgram.pipeline.dispatch import (
    DEFAULT_TEXT,
    Pipeline,
    TextOptions,
    logical_document,
    render,
    render_tables,
)
from docgram.read import read_source
from docgram.read.page_ranges import PageRanges
from docgram.records import record
from docgram.tasks import ParseOptions
from docgram.write import ONE_PAGE_FORMATS, PICTURE_FORMATS, write_blocks

TREE_FORMATS = ("xml", "json", "html", "mathml", "svg")  # these show the symbols of formulas
TEXT_FORMATS = ("markdown", "blocks", "latex", "text")  # of a PDF, these show only its logical document


@record(frozen=True, slots=True)
class Item:
    number: int  # its place in the batch
    path: str
    folder: str  # absolute: where the scans that it names are looked for
    data: bytes | None = None  # for a worker that cannot read the file itself
    followers: tuple["Item", ...] = ()  # files that may be further pages of the same document
    figures: str | None = None  # with --figures: how its result refers to the folder of its pictures


@record(slots=True)
class Outcome:
    number: int
    error: str = ""
    results: dict[int | None, bytes] = field(default_factory=dict)  # by page or table, or all under None
    crops: dict[str, bytes] = field(default_factory=dict)
    figures: dict[str, bytes] = field(default_factory=dict)
    confidences: list[tuple[float, int]] = field(default_factory=list)  # with the page's number
    messages: Messages = field(default_factory=list)
    followers: list["Outcome"] = field(default_factory=list)


@record()
class Job:
    model: ModelFile
    format: str
    options: ParseOptions = field(default_factory=ParseOptions)
    pages: PageRanges | None = None
    password: str | None = None
    split_pages: bool = False  # where the format holds one page, give a result for each
    crops: bool = False
    keeps_confidences: bool = False
    text_options: TextOptions = DEFAULT_TEXT
    companions: tuple[ModelFile, ...] = ()  # math, labels and table models, in place of the shipped ones
    processes: int = 1  # that may share one PDF
    epoch: int = field(default_factory=source_date)

    @cached_property
    def pipeline(self) -> Pipeline:
        return Pipeline(self.model, self.companions)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "pipeline"}

    def run(self, item: Item) -> Outcome:
        """In a worker's own process, whose log and environment it takes over."""
        os.environ["SOURCE_DATE_EPOCH"] = str(self.epoch)
        items = [item, *item.followers]
        outcomes = [Outcome(own.number) for own in items]
        documents: dict[Document, tuple[Item, Outcome]] = {}
        for own, outcome in zip(items, outcomes, strict=True):
            with _reported(own, outcome):
                source = self._source(own)
                if self._wants_only_text(own) and self.pipeline.converts(source):
                    text = self.pipeline.running_text(source, self.options, self.text_options, self.processes)
                    outcome.results[None] = write_blocks(text, self.format)
                else:
                    documents[self._read(source, alone=not item.followers)] = own, outcome
        if item.followers:
            from docgram.tasks.labels.documents import label_together

            with _reported(item, outcomes[0]):
                label_together(self.pipeline.recogniser, documents, self.options)
        for document, (own, outcome) in documents.items():
            with _reported(own, outcome):
                if not outcome.error:
                    self._write(document, own, outcome)
        outcomes[0].followers = outcomes[1:]
        return outcomes[0]

    def _source(self, item: Item) -> Source:
        data = read_bytes(item.path) if item.data is None else item.data
        return Source(item.path, data, self.pages, self.password, item.folder)

    def _wants_only_text(self, item: Item) -> bool:
        needs_pages = self.crops or self.keeps_confidences or item.figures is not None
        return self.format in TEXT_FORMATS and not needs_pages

    def _read(self, source: Source, alone: bool) -> Document:
        """With `alone`, the document comes back parsed."""
        if alone:
            return self.pipeline.parse(source, self.options, self.processes, self.format in TREE_FORMATS)
        return read_source(source)

    def _write(self, document: Document, item: Item, outcome: Outcome) -> None:
        if self.crops or self.format in PICTURE_FORMATS:
            from docgram.read.scans import attach_scans, crops

            attach_scans(document, Path(item.folder))
            outcome.crops = crops(document) if self.crops else {}
        if self.split_pages and self.format in ONE_PAGE_FORMATS and len(document.pages) > 1:
            for page in document.pages:
                outcome.results[page.number] = render(replace(document, pages=[page]), self.format)
        elif self.format == "csv":
            if not (tables := render_tables(document)):
                log.warning("%s: no table was found", document.name)
            if self.split_pages and tables:
                outcome.results.update(enumerate(tables, 1))
            else:
                outcome.results[None] = b"\r\n".join(tables)
        elif item.figures is not None:
            from docgram.pipeline.pictures import cut_figures

            logical = logical_document(document, self.text_options)
            outcome.figures = cut_figures(logical, document, self._source(item), item.figures)
            outcome.results[None] = write_blocks(logical, self.format)
        else:
            outcome.results[None] = render(document, self.format, self.text_options)
        if self.keeps_confidences:  # a pass over a long PDF unpacks every page
            outcome.confidences = [
                (p.confidence, p.number) for p in document.pages if p.confidence is not None
            ]


@contextmanager
def _reported(item: Item, outcome: Outcome) -> Iterator[None]:
    """What is logged or raised meanwhile goes into the outcome."""
    collect_messages(outcome.messages)
    try:
        yield
    except DocgramError as error:
        outcome.error = str(error.inside(item.path))
    except Exception as error:
        outcome.error = str(unforeseen(error).inside(item.path))
