"""Running a batch: hand out the inputs, write the results, and keep count."""

import errno
import os
import sys
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import field, replace

from docgram.batch.job import Item, Outcome
from docgram.batch.lists import PageConfidence
from docgram.batch.plan import Plan
from docgram.batch.progress import Progress
from docgram.batch.stamps import Stamp
from docgram.errors import DocgramError, log
from docgram.files import STANDARD_INPUT, Input, read_bytes, write_whole
from docgram.records import record

Executor = Callable[[Iterator[Item]], Generator[Outcome, None, None]]

_DISK_FULL = (errno.ENOSPC, errno.EDQUOT)


@record()
class Batch:
    plan: Plan
    crops: str | None = None
    keeps_confidences: bool = False
    joins_pages: bool = False  # numbered files in one folder are the pages of one document
    stamp: Stamp = field(default_factory=Stamp)
    figures: str | None = None  # their folder
    earlier: dict[str, list[PageConfidence]] = field(default_factory=dict)  # from the last run's list
    done: int = 0
    skipped: set[int] = field(default_factory=set)
    failures: list[tuple[int, str]] = field(default_factory=list)  # index in the batch, message
    confidences: list[PageConfidence] = field(default_factory=list)

    def run(self, execute: Executor, skip_existing: bool = False, first_page: int = 1) -> None:
        numbers = [number for number, file in enumerate(self.plan.files) if self._claim(number, file)]
        if skip_existing:
            numbers = self._without_existing(numbers, first_page)
        if not numbers:
            return
        with (
            closing(Progress(len(numbers))) as progress,
            closing(self._outcomes(execute, numbers)) as outcomes,
        ):
            in_order = self.plan.destination.path is None
            for outcome in _in_order(outcomes, numbers) if in_order else outcomes:
                if outcome.error or outcome.messages:
                    progress.make_room()
                self._take(outcome)
                progress.advance()

    def _outcomes(self, execute: Executor, numbers: list[int]) -> Generator[Outcome, None, None]:
        if not self.joins_pages:
            yield from execute(map(self._item, numbers))
            return
        due, groups = set(numbers), {group[0]: group for group in self.plan.documents()}
        items = (
            replace(self._item(first), followers=tuple(map(self._item, group[1:])))
            for first, group in groups.items()
            if due.intersection(group)
        )
        with closing(execute(items)) as outcomes:
            for outcome in outcomes:
                cause = f"its document failed: {outcome.error}"
                lost = [Outcome(n, f"{self.plan.files[n].path}: {cause}") for n in groups[outcome.number][1:]]
                yield from (own for own in (outcome, *(outcome.followers or lost)) if own.number in due)

    def _claim(self, number: int, file: Input) -> bool:
        try:
            if self.plan.destination.path is not None:
                self.plan.claim(file)
        except DocgramError as error:
            self._fail(number, str(error))
            return False
        return True

    def _without_existing(self, numbers: list[int], first_page: int) -> list[int]:
        """A skipped file that the list of confidences lacks is parsed for that list alone."""
        due, outdated = [], []
        for number in numbers:
            file = self.plan.files[number]
            if result := self.plan.existing(file, first_page):
                self.skipped.add(number)
                self.confidences += self.earlier.get(file.path, [])
                outdated += [result] * self.stamp.is_outdated(result)
            if not result or (self.keeps_confidences and file.path not in self.earlier):
                due.append(number)
        if outdated:
            log.warning(
                "%d of the skipped results, such as %s, come from another or an older model; "
                "rerun without --skip-existing to replace them",
                len(outdated),
                outdated[0],
            )
        return due

    def _item(self, number: int) -> Item:
        path = self.plan.files[number].path
        # A worker has neither our standard input nor our pipes, such as a shell's `<(...)`.
        is_stream = path == STANDARD_INPUT or (
            os.path.exists(path) and not os.path.isfile(path) and path.startswith("/dev/")
        )
        folder, data = os.path.dirname(os.path.abspath(path)), read_bytes(path) if is_stream else None
        return Item(number, path, folder, data, figures=self._figures_address(self.plan.files[number]))

    def _figures_address(self, file: Input) -> str | None:
        """From the file's result to the folder of its figures."""
        if self.figures is None:
            return None
        start = os.path.dirname(self.plan.targets(file, [None])[0]) if self.plan.destination.path else ""
        folder = os.path.join(self.figures, self.plan.name(file))
        return os.path.relpath(folder, start or ".").replace(os.sep, "/") + "/"

    def _fail(self, number: int, message: str) -> None:
        self.failures.append((number, message))
        log.error("%s", message)

    def _take(self, outcome: Outcome) -> None:
        file = self.plan.files[outcome.number]
        for level, message in outcome.messages:
            log.log(level, "%s", message)
        if outcome.error:
            self._fail(outcome.number, outcome.error)
            return
        try:
            if outcome.number not in self.skipped:
                self._write(file, outcome)
                self.done += 1
        except DocgramError as error:
            if getattr(error.__cause__, "errno", None) in _DISK_FULL:
                raise DocgramError(
                    f"{error.cause}; make room, and rerun with --skip-existing", error.file
                ) from None
            self._fail(outcome.number, str(error))
            return
        if self.keeps_confidences:
            self.confidences += [(confidence, file.path, page) for confidence, page in outcome.confidences]

    def _write(self, file: Input, outcome: Outcome) -> None:
        """The file that `--skip-existing` looks for is written last."""
        outputs = [
            (os.path.join(folder or "", self.plan.name(file), name), data)
            for folder, pictures in ((self.crops, outcome.crops), (self.figures, outcome.figures))
            for name, data in pictures.items()
        ]
        if self.plan.destination.path is not None:
            targets = self.plan.targets(file, list(outcome.results))
            outputs += list(zip(targets, outcome.results.values(), strict=True))[::-1]
        for target, _ in outputs:
            self.plan.outputs.claim(target, file.path)
        for target, data in outputs:
            write_whole(target, data)
            self.stamp.put_on(target)
        if self.plan.destination.path is None:
            _print(outcome.results[None])


def _print(data: bytes) -> None:
    try:
        with open(sys.stdout.fileno(), "wb", closefd=False) as stream:
            stream.write(data)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise DocgramError(f"cannot write to it: {error.strerror}", "standard output") from error


def _in_order(outcomes: Iterator[Outcome], numbers: list[int]) -> Iterator[Outcome]:
    early: dict[int, Outcome] = {}
    for number in numbers:
        while number not in early:
            outcome = next(outcomes)
            early[outcome.number] = outcome
        yield early.pop(number)
