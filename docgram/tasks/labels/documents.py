"""Which files make one document: a PDF, a file of several pages, or numbered pages in one folder."""

import re
from collections.abc import Iterable
from dataclasses import replace

from docgram.evaluation.folds import document_of
from docgram.model.page import Document
from docgram.tasks import ParseOptions, Recogniser


def in_reading_order(path: str) -> list[str | int]:
    """A sort key under which page 2 comes before page 10."""
    return [int(part) if at % 2 else part for at, part in enumerate(re.split(r"([0-9]{1,18})", path))]


def gather(files: Iterable[Document]) -> list[list[Document]]:
    groups: dict[str, list[Document]] = {}
    for file in sorted(files, key=lambda file: in_reading_order(file.name)):
        name = (
            file.name if file.format == "pdf" or not file.pages else document_of(file.name, len(file.pages))
        )
        groups.setdefault(name, []).append(file)
    return list(groups.values())


def joined(files: list[Document]) -> Document:
    """One document, whose pages are numbered in turn and share their boxes with the files' pages."""
    if len(files) == 1:
        return files[0]
    pages = [replace(file.pages[0], number=number) for number, file in enumerate(files, 1)]
    return Document(document_of(files[0].name), pages, files[0].format)


def label_together(model: Recogniser, files: Iterable[Document], options: ParseOptions) -> None:
    """Each file gets its own part of its document's outline."""
    for own in gather(files):
        model.parse(whole := joined(own), options)
        for number, file in enumerate(own, 1) if len(own) > 1 else ():
            file.outline = [replace(h, page=file.pages[0].number) for h in whole.outline if h.page == number]
