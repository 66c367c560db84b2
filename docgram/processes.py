"""The pool of worker processes. One that crashes or hangs costs only the item that it had."""

import contextlib
import math
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterable, Sequence
from itertools import islice
from multiprocessing.connection import Connection, wait
from typing import Any, Generic, NamedTuple, TypeVar

from docgram.memory import tune_for_pages

Item = TypeVar("Item")
Result = TypeVar("Result")

ITEMS_PER_PROCESS = 2000  # then a fresh one, so that no leak in a library adds up over a week
_GRACE = 5  # seconds after the time limit at which a worker ends itself, should its parent be gone


class Lost(NamedTuple):
    """Stands for the result of an item whose worker died or ran out of time."""

    cause: str


class Worker(Generic[Item, Result]):
    """A process that is started when there is work, and again after it has been lost."""

    def __init__(
        self, work: Callable[[Item], Result], timeout: float | None, method: str | None = None
    ) -> None:
        self.work, self.timeout = work, timeout
        # Forking keeps the loaded model, and spares a second start of Python.
        self.context: Any = multiprocessing.get_context(
            method or ("fork" if sys.platform == "linux" else "spawn")
        )
        self.process: Any = None
        self.deadline, self.done = math.inf, 0

    def begin(self, item: Item, others: Sequence["Worker[Item, Result]"] = ()) -> None:
        if self.process is None or self.done >= ITEMS_PER_PROCESS or not self.process.is_alive():
            self.stop()
            self.pipe, theirs = self.context.Pipe()
            ours = [self.pipe, *(other.pipe for other in others if other.process)]
            inherited = ours if self.context.get_start_method() == "fork" else []
            # Without a time limit it must end with its parent. With one it may start workers of its own.
            self.process = self.context.Process(
                target=_serve, args=(self.work, theirs, inherited, self.timeout), daemon=self.timeout is None
            )
            self.process.start()
            theirs.close()
        if self.timeout is not None:
            self.deadline = time.monotonic() + self.timeout
        with contextlib.suppress(OSError):  # `finish` will find it dead
            self.pipe.send(item)

    def finish(self) -> Result | Lost:
        """Wait for the result, until the deadline."""
        self.done += 1
        try:
            if self.pipe.poll(_time_until(self.deadline)):
                result: Result = self.pipe.recv()
                return result
            cause = f"not done after {self.timeout:g} seconds; allow more with --timeout"
        except (EOFError, OSError):
            self.process.join(_GRACE)
            code = self.process.exitcode or 0
            how = signal.strsignal(-code) if code < 0 else f"exit status {code}"
            cause = f"its worker died ({how}); if memory was short, try a smaller -j"
        self.stop()
        return Lost(cause)

    def stop(self) -> None:
        if self.process is not None:
            process, self.process, self.done = self.process, None, 0
            self.pipe.close()
            if process.pid:
                process.kill()
                process.join()


def _time_until(deadline: float) -> float | None:
    return None if deadline == math.inf else max(deadline - time.monotonic(), 0)


def _serve(
    work: Callable[[Item], Result], pipe: Connection, inherited: list[Connection], timeout: float | None
) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    for connection in inherited:
        connection.close()  # or no worker would see its parent's end
    threading.Thread(target=_end_with_parent, daemon=True).start()
    tune_for_pages()
    alarm = getattr(signal, "alarm", lambda seconds: 0)
    with contextlib.suppress(EOFError, OSError):
        while True:
            item = pipe.recv()
            alarm(0 if timeout is None else int(timeout) + _GRACE)
            result = work(item)
            alarm(0)
            pipe.send(result)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def in_pool(
    work: Callable[[Item], Result], items: Iterable[Item], count: int, timeout: float | None = None
) -> Generator[tuple[Item, Result | Lost], None, None]:
    """Each item with its result, as they finish."""
    workers, waiting = [Worker(work, timeout) for _ in range(count)], iter(items)
    busy: dict[Worker[Item, Result], Item] = {}

    def feed(worker: Worker[Item, Result]) -> None:
        for item in islice(waiting, 1):
            busy[worker] = item
            worker.begin(item, workers)

    try:
        for worker in workers:
            feed(worker)
        while busy:
            ready = wait([w.pipe for w in busy], _time_until(min(w.deadline for w in busy)))
            for worker in list(busy):
                if worker.pipe in ready or worker.deadline <= time.monotonic():
                    done = busy.pop(worker), worker.finish()
                    feed(worker)  # first, so that it works while the result is used
                    yield done
    finally:
        for worker in workers:
            worker.stop()
