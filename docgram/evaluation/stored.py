"""Results on disk, found by the names of their truth."""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

from docgram.errors import DocgramError
from docgram.files import IMAGE_SUFFIXES, Input, find_inputs
from docgram.model.page import Page
from docgram.read import read_document


class StoredResults:
    def __init__(self, path: str, what: str = "result") -> None:
        self.path, self.what = path, what
        self.by_stem: dict[str, list[Input]] = {}
        for file in find_inputs([path]):
            if file.relative.suffix.lower() not in IMAGE_SUFFIXES:
                self.by_stem.setdefault(file.relative.stem, []).append(file)
        self.pages = lru_cache(1)(lambda path: read_document(path).pages)

    def page(self, truth: Path, number: int) -> Page:
        """The result of the truth's name, perhaps with the page's number, as `parse -f page` writes it."""
        stems = (f"{truth.stem}_{number:04}", truth.name, truth.stem)
        stem = next((stem for stem in stems if stem in self.by_stem), None)
        if stem is None and Path(self.path).is_dir():
            raise DocgramError(f"it holds no {self.what} for {truth}", self.path)
        path = self.path if stem is None else max(self.by_stem[stem], key=lambda f: _agreement(f, truth)).path
        pages: Sequence[Page] = self.pages(path)
        for page in pages:
            if page.number == number or (stem == stems[0] and len(pages) == 1):
                return page
        raise DocgramError(f"it has no page {number}, which {truth} has", path)


def _agreement(result: Input, truth: Path) -> tuple[int, bool, int]:
    """Of namesakes, the one whose folders end as those of the truth do."""
    folders = result.relative.parent.parts[::-1]
    same = [a == b for a, b in zip(folders, truth.parent.parts[::-1], strict=False)]
    return [*same, False].index(False), result.relative.suffix == ".xml", -len(folders)
