"""The ground truth of tables: PAGE's cells, the tags of a PDF, or the tables in a tree."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from docgram.arrays import Ints
from docgram.errors import DocgramError, log
from docgram.evaluation.folds import document_of
from docgram.evaluation.truth_files import Labelled, truth_paths
from docgram.files import read_bytes
from docgram.formats.page.tables import stated_tables
from docgram.model.page import Box, Page
from docgram.model.source import Source
from docgram.model.tables import cells_of, header_rows_of, tables_of
from docgram.model.tree import Node, Tree
from docgram.progress import track
from docgram.read import read_source, reader_for
from docgram.tasks.table.box_words import BoxWords
from docgram.tasks.table.features import centres
from docgram.tasks.table.questions import HEADER, NONE, ROW, TABLE
from docgram.tasks.table.words import Words

OUTSIDE = (NONE,) * 6
MOST_ASTRAY = 0.03  # of a tagged table's words


@dataclass(frozen=True, slots=True)
class Example:
    """A page's words with their ground truth, in the columns that `questions` names."""

    words: Words
    truth: Ints
    document: str


def true_tables(page: Page) -> list[Node]:
    return tables_of(page) or stated_tables(page)


def read_truth(arguments: Iterable[str]) -> list[tuple[Labelled, list[Example]]]:
    """Each page has only its tables in its tree."""
    found = []
    for file in track(truth_paths(arguments), "reading"):
        source = Source(file.path, read_bytes(file.path))
        try:
            pages = list(_tagged_pages(source) if reader_for(source.data) == "pdf" else _marked_pages(source))
        except DocgramError as error:
            raise error.inside(file.path) from error
        name = document_of(file.path, len(pages))
        found += [
            (
                Labelled(file.path, Path(file.relative), name, page),
                [replace(own, document=name) for own in examples],
            )
            for page, examples in pages
        ]
    return found


def _with_tables(page: Page, tables: Sequence[Node]) -> Page:
    held = {box for table in tables for box in table.boxes()}
    rest = Node("Par", [box for box in page.boxes if box not in held], "paragraph")
    page.trees = [Tree(Node("Page", [*tables, *[rest] * bool(rest.children)]))]
    return page


def _marked_pages(source: Source) -> Iterator[tuple[Page, list[Example]]]:
    pages = [(page, true_tables(page)) for page in read_source(source).pages if page.boxes]
    has_headers = any(header_rows_of(table) for _, tables in pages for table in tables)
    for page, tables in pages:
        places: dict[Box, tuple[int, ...]] = {}
        for number, table in enumerate(tables):
            for cell in cells_of(table):
                ends = cell.column + cell.column_span, cell.row + cell.row_span
                is_header = int(cell.row < header_rows_of(table)) if has_headers else NONE
                places |= dict.fromkeys(cell.boxes, (cell.column, cell.row, *ends, number, is_header))
        words = BoxWords(page)
        truth = np.array([places.get(box, OUTSIDE) for box in page.boxes])[words.line_of]
        yield _with_tables(page, tables), [Example(words.views[0].words, truth, "")]


def _tagged_pages(source: Source) -> Iterator[tuple[Page, list[Example]]]:
    from docgram.read.pdf.file import PdfFile
    from docgram.read.pdf.reader import page_numbers, read_page
    from docgram.read.pdf.tags import table_cells
    from docgram.tasks.table.pdf_words import PdfWords
    from docgram.tasks.table.sources import ParsedTable
    from docgram.tasks.table.structure import Structure

    with closing(PdfFile(source)) as file:
        tagged = {number: tags for number in page_numbers(file, source) if (tags := file.tags(number - 1))}
        if not tagged:
            log.warning("%s: left out, as it has no tags that say where its tables are", source.name)
        for number, tags in tagged.items():
            if not (page := read_page(file, number, source.name)).boxes:
                continue
            places: dict[int, tuple[int, ...]] = {}
            for at, table in enumerate(tag for root in tags for tag in root.outermost("Table")):
                cells = table_cells(table)
                header = min((c.row for c in cells if c.tag.role != "TH" and c.tag.content_ids()), default=0)
                for c in cells:
                    place = c.column, c.row, c.column + c.column_span, c.row + c.row_span
                    places |= dict.fromkeys(
                        c.tag.content_ids(), (*place, at, int(c.row < header) if header else NONE)
                    )
            words, lines = PdfWords(page), page.origin
            ids = lines.glyphs.content_ids[lines.order[words.starts]].tolist()
            truth = np.array([places.get(own, OUTSIDE) for own in ids])
            examples = [checked(Example(view.words, truth[view.numbers], "")) for view in words.views]
            tables = []
            for view in words.views:
                own = truth[view.numbers]
                for at in np.unique(own[own[:, TABLE] >= 0, TABLE]):
                    members = np.flatnonzero(own[:, TABLE] == at)
                    header = int(own[members][own[members, HEADER] > 0, ROW].max(initial=-1)) + 1
                    tables.append(
                        ParsedTable(
                            view, members, Structure(own[members, :4], np.ones(len(members)), header), 1
                        )
                    )
            yield _with_tables(page, words.nodes(tables) if tables else []), examples


def checked(example: Example) -> Example:
    """A table whose cells contradict their places on the page teaches only where it is."""
    truth = example.truth.copy()
    for table in np.unique(truth[truth[:, TABLE] >= 0, TABLE]):
        members = np.flatnonzero(truth[:, TABLE] == table)
        own, astray = truth[members], 0
        for axis in 0, 1:
            middles = centres(example.words.rects[members], axis)
            for index in np.unique(own[:, axis])[1:]:
                before, after = middles[own[:, axis + 2] <= index], middles[own[:, axis] >= index]
                astray += min((before > after.min()).sum(), (after < before.max(initial=-np.inf)).sum())
        if astray > MOST_ASTRAY * len(members):
            truth[members, ROW] = NONE
    return replace(example, truth=truth)
