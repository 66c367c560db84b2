"""Pages with their classes: from a list of path and class, or from a folder for each class."""

import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from docgram.errors import DocgramError
from docgram.files import find_inputs, read_text
from docgram.model.page import Page
from docgram.read import read_document
from docgram.read.delimited import Row, column_name, read_rows
from docgram.tasks.classes.samples import Sample, sample_of

LIST_SUFFIXES = (".tsv", ".csv", ".txt", ".lst")
PATH_COLUMNS = ("path", "file", "filename", "filepath", "page", "image")
CLASS_COLUMNS = ("class", "label", "category", "type")


@dataclass(frozen=True)
class LabelledFile:
    path: str
    name: str  # as the list or the folder has it
    page_class: str  # empty if the file's pages must state their own
    is_listed: bool = False


def labelled_pages(arguments: Iterable[str]) -> Iterator[tuple[LabelledFile, Page, Sample]]:
    """A list's class goes before a page's own `class`, and that before the folder's name."""
    spellings: dict[str, str] = {}
    for file in labelled_files(arguments):
        pages = read_document(file.path).pages
        for page in pages:
            name = file.page_class if file.is_listed else page.attributes.get("class", file.page_class)
            name = unicodedata.normalize("NFC", name)
            if not name:
                raise DocgramError(
                    "it has no class; list it with one, or put it in its class's folder", file.path
                )
            if (other := spellings.setdefault(name.casefold(), name)) != name:
                raise DocgramError(f"its class {name!r} is spelt {other!r} elsewhere; choose one", file.path)
            try:
                yield file, page, sample_of(page, name, file.name + f"#{page.number}" * (len(pages) > 1))
            except DocgramError as error:
                raise error.inside(file.path) from None


def labelled_files(arguments: Iterable[str]) -> list[LabelledFile]:
    files = []
    for argument in arguments:
        if Path(argument).is_dir():
            for found in find_inputs([argument]):
                parts = (
                    found.relative.parts
                    if len(found.relative.parts) > 1
                    else (Path(argument).resolve().name, found.relative.name)
                )
                files.append(LabelledFile(found.path, "/".join(parts), parts[0]))
        elif argument == "-" or Path(argument).suffix.lower() in LIST_SUFFIXES:
            try:
                files += _listed(read_rows(read_text(argument)), Path(argument).parent)
            except DocgramError as error:
                raise error.inside(argument) from None
        else:
            files.append(LabelledFile(argument, argument, ""))
    return files


def _listed(rows: list[Row], folder: Path) -> list[LabelledFile]:
    """Paths start from the list's own folder. A header may reorder the columns."""
    rows = [row for row in rows if not row.cells[0].lstrip().startswith("#")]
    columns = 0, 1
    for index, row in enumerate(rows[:20]):
        names = [column_name(cell) for cell in row.cells]
        paths, classes = (
            [names.index(name) for name in known if name in names] for known in (PATH_COLUMNS, CLASS_COLUMNS)
        )
        if paths and classes:
            columns, rows = (paths[0], classes[0]), rows[index + 1 :]
            break
    while rows and _is_title(rows[0]):
        rows = rows[1:]
    files: dict[Path, LabelledFile] = {}
    for line, cells in rows:
        name, page_class = (cells[column].strip() if column < len(cells) else "" for column in columns)
        if not name or not page_class:
            raise DocgramError("a row needs a path and a class, with a tab between them", line=line)
        forms = [
            name,
            name.replace("\\", "/"),
            *(unicodedata.normalize(form, name) for form in ("NFC", "NFD")),
        ]
        path = next((folder / form for form in forms if _is_file(folder / form)), None)
        if path is None:
            raise DocgramError(f"there is no file {name!r}; paths start from the list's folder", line=line)
        file = LabelledFile(str(path), forms[1], page_class, is_listed=True)
        if files.setdefault(path, file).page_class != page_class:
            raise DocgramError(
                f"{name} is listed as {files[path].page_class!r} too; keep one class", line=line
            )
    if not files:
        raise DocgramError("it lists no pages; write a path, a tab and a class on each line")
    return list(files.values())


def _is_title(row: Row) -> bool:
    filled = [cell.strip() for cell in row.cells if cell.strip()]
    return len(filled) == 1 and not Path(filled[0]).suffix[1:].isalpha()


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # a name that is too long
        return False
