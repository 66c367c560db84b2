"""Which inputs a batch has, and where the result of each goes."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property

from docgram.batch.stamps import stamp_of
from docgram.errors import DocgramError, log
from docgram.evaluation.folds import document_of
from docgram.files import IMAGE_SUFFIXES, Input, find_inputs
from docgram.outputs import Outputs
from docgram.records import record

INPUT_SUFFIXES = (".xml", ".hocr", ".json", ".html", ".csv")  # such a result may be a file of the user's own


@record(frozen=True)
class Destination:
    path: str | None  # None: standard output
    suffix: str

    @cached_property
    def is_folder(self) -> bool:
        return self.path is not None and (self.path.endswith(("/", os.sep)) or os.path.isdir(self.path))


class Plan:
    def __init__(
        self,
        arguments: Iterable[str],
        destination: Destination,
        wants_images: bool,
        pictures: Iterable[str | None],  # their folders
        resumes: bool = False,
        models: Iterable[str] = (),
    ) -> None:
        self.destination = destination
        folders = [folder for folder in (destination.path, *pictures) if folder]
        found = [find_inputs([argument], folders) for argument in arguments]
        results = _results_among([file for own in found for file in own], destination, resumes)
        files = [
            file
            for own in found
            for file in _of_the_right_kind([file for file in own if file not in results], wants_images)
        ]
        self.files = list({os.path.abspath(file.path): file for file in files}.values())
        self.outputs = Outputs([*(file.path for file in self.files), *models])
        self._keep_suffix = _namesakes(self.files)

    def name(self, file: Input) -> str:
        """Its path below the output folder, less the suffix. Namesakes keep theirs, to stay apart."""
        return str(file.relative) if file in self._keep_suffix else _stem(file)

    def claim(self, file: Input) -> None:
        target = self.targets(file, [None])[0]
        if (owner := self.outputs.owner(target)) in self._paths and owner != file.path:
            raise DocgramError(
                f"its result would replace that of {owner}; give their common folder", file.path
            )
        self.outputs.claim(target, file.path)

    def targets(self, file: Input, pages: Sequence[int | None]) -> list[str]:
        """None stands for the whole. The pages keep the input's suffix if another result has their name."""
        targets = [self._target(self.name(file), page) for page in pages]
        if None not in pages and any(self.outputs.owner(own) not in (None, file.path) for own in targets):
            return [self._target(str(file.relative), page) for page in pages]
        return targets

    def existing(self, file: Input, first_page: int) -> str | None:
        """The result that an earlier run wrote last for this input."""
        name, full = self.name(file), str(file.relative)
        paths = (self._target(*own) for own in ((name, None), (name, first_page), (full, first_page)))
        return next(
            (p for p in paths if os.path.exists(p) and self.outputs.owner(p) in (None, file.path)), None
        )

    def documents(self) -> list[list[int]]:
        """The indices of the files, with those together that may be the pages of one document."""
        groups: dict[tuple[str, str], list[int]] = {}
        for number, file in enumerate(self.files):
            suffix = file.relative.suffix.lower()
            groups.setdefault((file.path if suffix == ".pdf" else document_of(file.path), suffix), []).append(
                number
            )
        return list(groups.values())

    def _target(self, name: str, page: int | None) -> str:
        assert self.destination.path is not None
        if not self.destination.is_folder:
            return self.destination.path
        number = "" if page is None else f"_{page:04}"
        return os.path.join(self.destination.path, name + number + self.destination.suffix)

    @cached_property
    def _paths(self) -> set[str]:
        return {file.path for file in self.files}


def _stem(file: Input) -> str:
    return os.path.splitext(file.relative)[0]


def _namesakes(files: list[Input]) -> set[Input]:
    """A kept suffix can make new namesakes: `a.pdf` beside `a.xml` takes the name of `a.pdf.xml`."""
    keep: set[Input] = set()
    while True:
        names = Counter(str(file.relative) if file in keep else _stem(file) for file in files)
        if not (more := {file for file in files if file not in keep and names[_stem(file)] > 1}):
            return keep
        keep |= more


def _of_the_right_kind(files: list[Input], wants_images: bool) -> list[Input]:
    """Of a scan and its OCR side by side in a folder, the model needs one."""
    is_right = [(file.relative.suffix.lower() in IMAGE_SUFFIXES) == wants_images for file in files]
    covered = {_stem(file) for file, right in zip(files, is_right, strict=True) if right}
    return [file for file, right in zip(files, is_right, strict=True) if right or _stem(file) not in covered]


def _results_among(files: list[Input], destination: Destination, resumes: bool) -> set[Input]:
    """Where results are written beside their inputs, a second run must not take them for more inputs."""
    is_doubtful = destination.suffix in INPUT_SUFFIXES
    if destination.path is None or not destination.is_folder or (is_doubtful and not resumes):
        return set()  # they stay inputs, and so are never replaced
    folder = os.path.abspath(destination.path)
    sources = {
        os.path.join(folder, name): file
        for file in files
        for name in (_stem(file), str(file.relative))
        if os.path.join(folder, name + destination.suffix) != os.path.abspath(file.path)
    }
    results = set()
    for file in files:
        name, suffix = os.path.splitext(os.path.abspath(file.path))
        source = sources.get(name) or sources.get(re.sub(r"_\d{4,}$", "", name))
        if suffix == destination.suffix and source:
            is_stamped = stamp_of(file.path) is not None
            # Beside its scan, such a file is more likely the OCR than a result.
            if is_doubtful and not is_stamped and source.relative.suffix.lower() in IMAGE_SUFFIXES:
                continue
            results.add(file)
            if is_doubtful and not is_stamped:
                log.warning("%s is taken for the result of %s, and left out", file.path, source.path)
    return results
