"""Running a batch: hand out the inputs, write the results, and keep count."""

import errno
import os
import sys
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace

from docgram.batch.job import Item, Outcome
from docgram.batch.plan import Plan
from docgram.batch.progress import Progress
from docgram.errors import DocgramError, log
from docgram.files import STANDARD_INPUT, Input, read_bytes, write_whole

Executor = Callable[[Iterator[Item]], Generator[Outcome, None, None]]

_DISK_FULL = (errno.ENOSPC, errno.EDQUOT)


@dataclass
class Batch:
    plan: Plan
    crops: str | None = None
    keeps_confidences: bool = False
    joins_pages: bool = False  # numbered files in one folder are the pages of one document
    done: int = 0
    skipped: int = 0
    failures: list[tuple[int, str]] = field(default_factory=list)  # place in the batch, message
    confidences: list[tuple[float, str, int]] = field(default_factory=list)  # with file and page

    def run(self, execute: Executor, skip_existing: bool = False, first_page: int = 1) -> None:
        numbers = [
            n for n, file in enumerate(self.plan.files) if self._is_due(n, file, skip_existing, first_page)
        ]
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

    def _is_due(self, number: int, file: Input, skip_existing: bool, first_page: int) -> bool:
        if self.plan.destination.path is None:
            return True
        try:
            self.plan.refuse_input(target := self.plan.target(file))
        except DocgramError as error:
            self._fail(number, str(error))
            return False
        if skip_existing and (os.path.exists(target) or os.path.exists(self.plan.target(file, first_page))):
            self.skipped += 1
            return False
        return True

    def _item(self, number: int) -> Item:
        path = self.plan.files[number].path
        # A worker has neither our standard input nor our pipes, such as a shell's `<(...)`.
        is_stream = path == STANDARD_INPUT or (
            os.path.exists(path) and not os.path.isfile(path) and path.startswith("/dev/")
        )
        return Item(
            number, path, os.path.dirname(os.path.abspath(path)), read_bytes(path) if is_stream else None
        )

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
            self._write(file, outcome)
        except DocgramError as error:
            if getattr(error.__cause__, "errno", None) in _DISK_FULL:
                raise DocgramError(
                    f"{error.cause}; make room, and rerun with --skip-existing", error.file
                ) from None
            self._fail(outcome.number, str(error))
            return
        self.done += 1
        if self.keeps_confidences:
            self.confidences += [(confidence, file.path, page) for confidence, page in outcome.confidences]

    def _write(self, file: Input, outcome: Outcome) -> None:
        """The file that `--skip-existing` looks for is written last."""
        outputs = [
            (os.path.join(self.crops or "", self.plan.name(file), name), data)
            for name, data in outcome.crops.items()
        ]
        if self.plan.destination.path is not None:
            outputs += [
                (self.plan.target(file, page), data) for page, data in reversed(outcome.results.items())
            ]
        for target, _ in outputs:
            self.plan.refuse_input(target)
        for target, data in outputs:
            write_whole(target, data)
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
