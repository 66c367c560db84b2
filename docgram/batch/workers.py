"""Worker processes. One that crashes or hangs costs only the file that it had."""

import contextlib
import gc
import multiprocessing
import signal
import sys
import time
from collections.abc import Generator, Iterator, Sequence
from multiprocessing.connection import Connection, wait
from typing import Any

from docgram.batch.job import Item, Job, Outcome

FILES_PER_PROCESS = 2000  # then a fresh one, so that no leak in a library adds up over a week
_GRACE = 5  # seconds after the time limit at which a worker ends itself, should its parent be gone


class Worker:
    """A process that is started when there is work, and again after it has been lost."""

    def __init__(self, job: Job, timeout: float, method: str | None = None) -> None:
        self.job, self.timeout = job, timeout
        # Forking keeps the loaded model, and spares a second start of Python.
        self.context: Any = multiprocessing.get_context(
            method or ("fork" if sys.platform == "linux" else "spawn")
        )
        self.process: Any = None
        self.item: Item | None = None
        self.deadline, self.done = 0.0, 0

    def begin(self, item: Item, others: Sequence["Worker"] = ()) -> None:
        if self.process is None or self.done >= FILES_PER_PROCESS or not self.process.is_alive():
            self.stop()
            self.pipe, theirs = self.context.Pipe()
            ours = [self.pipe, *(other.pipe for other in others if other.process)]
            inherited = ours if self.context.get_start_method() == "fork" else []
            self.process = self.context.Process(
                target=_serve, args=(self.job, theirs, inherited, self.timeout)
            )
            self.process.start()
            theirs.close()
        self.item, self.deadline = item, time.monotonic() + self.timeout
        with contextlib.suppress(OSError):  # `finish` will find it dead
            self.pipe.send(item)

    def finish(self) -> Outcome:
        """Wait for the outcome, until the deadline."""
        item, self.item = self.item, None
        assert item is not None
        self.done += 1
        try:
            if self.pipe.poll(max(self.deadline - time.monotonic(), 0)):
                outcome: Outcome = self.pipe.recv()
                return outcome
            cause = f"not done after {self.timeout:g} seconds; allow more with --timeout"
        except (EOFError, OSError):
            self.process.join(_GRACE)
            code = self.process.exitcode or 0
            how = signal.strsignal(-code) if code < 0 else f"exit status {code}"
            cause = f"its worker died ({how}); if memory was short, try a smaller -j"
        self.stop()
        return Outcome(item.number, f"{item.path}: {cause}")

    def stop(self) -> None:
        if self.process is not None:
            process, self.process, self.done = self.process, None, 0
            self.pipe.close()
            if process.pid:
                process.kill()
                process.join()


def _serve(job: Job, pipe: Connection, inherited: list[Connection], timeout: float) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    for connection in inherited:
        connection.close()  # or no worker would see its parent's end
    gc.freeze()
    gc.set_threshold(100_000)  # pages are many small objects, with hardly a cycle among them
    alarm = getattr(signal, "alarm", lambda seconds: 0)
    with contextlib.suppress(EOFError, OSError):
        while True:
            item = pipe.recv()
            alarm(int(timeout) + _GRACE)
            outcome = job.run(item)
            alarm(0)
            pipe.send(outcome)


def run_locally(
    job: Job, items: Iterator[Item], count: int, timeout: float
) -> Generator[Outcome, None, None]:
    """The outcomes, as they finish."""
    workers = [Worker(job, timeout) for _ in range(count)]
    try:
        for worker, first in zip(workers, items, strict=False):
            worker.begin(first, workers)
        while busy := [worker for worker in workers if worker.item]:
            soonest = min(worker.deadline for worker in busy)
            ready = wait([worker.pipe for worker in busy], max(soonest - time.monotonic(), 0))
            for worker in busy:
                if worker.pipe in ready or worker.deadline <= time.monotonic():
                    outcome = worker.finish()
                    if item := next(items, None):  # first, so that it works while the outcome is written
                        worker.begin(item, workers)
                    yield outcome
    finally:
        for worker in workers:
            worker.stop()
