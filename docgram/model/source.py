"""An input before it is read."""

from collections.abc import Container
from pathlib import Path

from docgram.records import record


@record(frozen=True, slots=True)
class Source:
    """An input's bytes, and how to read them."""

    name: str
    data: bytes
    pages: Container[int] | None = None  # the page numbers wanted; a reader may skip the others early
    password: str | None = None
    folder: str = ""  # where its scan is looked for, if `name` does not lead there

    @property
    def path(self) -> Path:
        return Path(self.folder, Path(self.name).name) if self.folder else Path(self.name)
