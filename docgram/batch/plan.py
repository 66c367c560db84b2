"""Which inputs a batch has, and where the result of each goes."""

import os
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from docgram.errors import DocgramError
from docgram.evaluation.folds import document_of
from docgram.files import IMAGE_SUFFIXES, Input, find_inputs


@dataclass(frozen=True)
class Destination:
    path: str | None  # None: standard output
    suffix: str

    @cached_property
    def is_folder(self) -> bool:
        return self.path is not None and (self.path.endswith(("/", os.sep)) or os.path.isdir(self.path))


class Plan:
    def __init__(
        self, arguments: Iterable[str], destination: Destination, wants_images: bool, crops: str | None
    ) -> None:
        self.destination = destination
        folders = [folder for folder in (destination.path, crops) if folder]
        files = [
            file
            for argument in arguments
            for file in _of_the_right_kind(find_inputs([argument], folders), wants_images)
        ]
        self.files = _without_results(
            list({os.path.abspath(file.path): file for file in files}.values()), destination
        )
        self._stems = Counter(_stem(file) for file in self.files)
        self._owners: dict[Path, Input] = {}
        for file in self.files:
            if self._stems[_stem(file)] > 1:
                self._owners.setdefault(file.relative, file)

    def name(self, file: Input) -> str:
        """Its path below the output folder, less the suffix. Namesakes keep theirs, to stay apart."""
        if self._stems[_stem(file)] == 1:
            return _stem(file)
        if (owner := self._owners[file.relative]) is not file:
            raise DocgramError(
                f"its result would replace that of {owner.path}; give their common folder", file.path
            )
        return str(file.relative)

    def target(self, file: Input, page: int | None = None) -> str:
        assert self.destination.path is not None
        if not self.destination.is_folder:
            return self.destination.path
        number = "" if page is None else f"_{page:04}"
        return os.path.join(self.destination.path, self.name(file) + number + self.destination.suffix)

    def documents(self) -> list[list[int]]:
        """The places of the files, with those together that may be the pages of one document."""
        groups: dict[tuple[str, str], list[int]] = {}
        for number, file in enumerate(self.files):
            suffix = file.relative.suffix.lower()
            groups.setdefault((file.path if suffix == ".pdf" else document_of(file.path), suffix), []).append(
                number
            )
        return list(groups.values())

    def refuse_input(self, target: str) -> None:
        if (identity := _identity(target)) and identity in self._identities:
            raise DocgramError("it is an input, and an output would replace it; choose another place", target)

    @cached_property
    def _identities(self) -> set[tuple[int, int] | None]:
        return {_identity(file.path) for file in self.files}


def _identity(path: str) -> tuple[int, int] | None:
    """The same for every name and link of one file."""
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_dev, status.st_ino


def _stem(file: Input) -> str:
    return os.path.splitext(file.relative)[0]


def _of_the_right_kind(files: list[Input], wants_images: bool) -> list[Input]:
    """Of a scan and its OCR side by side in a folder, the model needs one."""
    is_right = [(file.relative.suffix.lower() in IMAGE_SUFFIXES) == wants_images for file in files]
    covered = {_stem(file) for file, right in zip(files, is_right, strict=True) if right}
    return [file for file, right in zip(files, is_right, strict=True) if right or _stem(file) not in covered]


def _without_results(files: list[Input], destination: Destination) -> list[Input]:
    """Where results are written beside their inputs, a second run must not take them for more inputs."""
    if (
        destination.path is None
        or not destination.is_folder
        or destination.suffix in (".xml", ".hocr", ".json", ".html", ".csv")
    ):
        return files  # such a file may be the user's own, so it stays an input, and is never replaced
    results = {
        os.path.abspath(os.path.join(destination.path, _stem(file) + destination.suffix))
        for file in files
        if file.relative.suffix != destination.suffix
    }
    return [file for file in files if os.path.abspath(file.path) not in results]
