"""Results on disk, found by the names of their truth."""

from pathlib import Path

from docgram.errors import DocgramError
from docgram.files import find_inputs
from docgram.formats import read_document
from docgram.page import Page


class StoredResults:
    def __init__(self, path: str) -> None:
        self.path, self.files = path, find_inputs([path])

    def page(self, truth: Path, number: int) -> Page:
        """The result whose path, less its suffix, shares the longest ending with that of the truth."""
        wanted = truth.with_suffix("").parts[::-1]

        def agreement(relative: Path) -> tuple[int, bool]:
            same = [a == b for a, b in zip(relative.with_suffix("").parts[::-1], wanted, strict=False)]
            return [*same, False].index(False), relative.suffix == ".xml"

        best = max(self.files, key=lambda file: agreement(file.relative))
        if not agreement(best.relative)[0] and Path(self.path).is_dir():
            raise DocgramError(f"it holds no result for {truth}", self.path)
        pages = read_document(best.path).pages
        for page in pages:
            if page.number == number or len(pages) == 1:
                return page
        raise DocgramError(f"it has no page {number}", best.path)
