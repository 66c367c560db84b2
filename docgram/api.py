"""The public functions: read, parse and write. Import them from `docgram`."""

from collections.abc import Container
from pathlib import Path

from docgram.engine.learning.model_file import read_model
from docgram.errors import DocgramError
from docgram.files import read_bytes
from docgram.model.page import Document
from docgram.model.source import Source
from docgram.pipeline.dispatch import Pipeline, TextOptions, logical_document, render
from docgram.read import read_source
from docgram.tasks import OCR_MODES, ParseOptions
from docgram.write import PICTURE_FORMATS, TABLE_FORMS, WRITERS
from docgram.write.block_lines import Block, blocks_of

Input = str | Path | bytes


class Model:
    """A loaded model, as `load` gives it."""

    def __init__(self, name: str | Path) -> None:
        file = read_model(name)
        self.task = file.task
        self._pipeline = Pipeline(file)

    def parse(
        self,
        source: Input | Document,
        *,
        pages: Container[int] | None = None,
        password: str | None = None,
        k_best: int = 1,
        formulas: bool = True,
        tags: bool = True,
        ocr: str = "auto",
        language: str = "eng",
    ) -> Document:
        """The structure of a file, or of its bytes. A document that is given gets its results in place."""
        if k_best < 1:
            raise ValueError("k_best should be 1 or more")
        if ocr not in OCR_MODES:
            raise ValueError(f"ocr should be one of {', '.join(OCR_MODES)}, not {ocr!r}")
        options = ParseOptions(k_best=k_best, formulas=formulas, tags=tags, ocr=ocr, language=language)
        if isinstance(source, Document):
            if pages is not None:
                raise ValueError("a document's pages are chosen when it is read")
            self._pipeline.parse_document(source, options)
            return source
        file = _source(source, pages, password)
        try:
            document = self._pipeline.parse(file, options)
            document.pages = list(document.pages)  # a caller may change them
            return document
        except DocgramError as error:
            raise error.inside(file.name) from None


def load(model: str | Path = "layout") -> Model:
    """The model at a path, or the shipped one of that name."""
    return Model(model)


def read(source: Input, *, pages: Container[int] | None = None, password: str | None = None) -> Document:
    """A file of any format as it stands, with the structure that it states. Pages count from 1."""
    return read_source(_source(source, pages, password))


def parse(source: Input | Document, model: str | Path = "layout") -> Document:
    """Short for `load(model).parse(source)`. For many files, load the model once."""
    return load(model).parse(source)


def write(
    document: Document,
    format: str = "xml",
    *,
    keep_furniture: bool = False,
    tables: str = "auto",
    page_marks: bool = False,
) -> bytes:
    """The bytes that `docgram parse -f FORMAT` writes."""
    if format not in WRITERS:
        raise ValueError(f"format should be one of {', '.join(WRITERS)}, not {format!r}")
    if tables not in TABLE_FORMS:
        raise ValueError(f"tables should be one of {', '.join(TABLE_FORMS)}, not {tables!r}")
    if format in PICTURE_FORMATS:
        from docgram.read.scans import attach_scans

        attach_scans(document, Path(document.name).parent)
    return render(document, format, TextOptions(keep_furniture, tables, page_marks and format == "markdown"))


def blocks(document: Document, *, keep_furniture: bool = False) -> list[Block]:
    """What `docgram parse -f blocks` writes, in reading order."""
    return list(blocks_of(logical_document(document, TextOptions(keep_furniture))))


def _source(source: Input, pages: Container[int] | None, password: str | None) -> Source:
    name, data = ("input", source) if isinstance(source, bytes) else (str(source), read_bytes(source))
    return Source(name, data, pages, password)
