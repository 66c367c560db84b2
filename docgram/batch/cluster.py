"""The same batch on Dask distributed. Files pass through the client, so no shared disk is needed."""

import contextlib
import logging
import math
import multiprocessing
import threading
import time
import uuid
from collections.abc import Generator, Iterator
from concurrent.futures import CancelledError
from dataclasses import replace
from queue import Empty, Queue
from typing import Any

from docgram import __version__
from docgram.batch.job import Item, Job, Outcome
from docgram.batch.workers import outcome_of
from docgram.errors import DocgramError, log
from docgram.files import read_bytes
from docgram.processes import Worker

try:
    import distributed
except ImportError:
    raise DocgramError("--cluster needs Dask; install it with `pip install 'docgram[cluster]'`") from None

CONNECT_SECONDS = 10
LOOK_SECONDS = 2
FILES_PER_THREAD = 4  # in flight, so that no worker waits and the client's memory stays flat


class _Plugin(distributed.WorkerPlugin):  # type: ignore[misc]
    """Carries the job, and with it the model, once to each worker, and to any that joins later."""

    def __init__(self, job: Job, timeout: float) -> None:
        self.job, self.timeout, self.version = job, timeout, __version__
        self.workers: dict[int, Worker[Item, Outcome]] = {}

    def run(self, item: Item) -> Outcome:
        """In a process of its own, as at home: a thread could not be stopped at the time limit."""
        if self.version != __version__:
            return Outcome(
                item.number, f"{item.path}: a worker has docgram {__version__}; install {self.version}"
            )
        multiprocessing.current_process().daemon = False  # Dask's nanny marks it as one that has no children
        worker = self.workers.setdefault(threading.get_ident(), Worker(self.job.run, self.timeout, "spawn"))
        worker.begin(item)
        return outcome_of(item, worker.finish())

    def teardown(self, worker: object) -> None:
        for own in self.workers.values():
            own.stop()


class _Watch:
    """Says when the cluster has no worker. It waits for the first for ever, and for another only so long."""

    def __init__(self, client: Any, address: str, patience: float) -> None:
        self.client, self.address, self.patience = client, address, patience
        self.deadline = None if client.nthreads() else math.inf  # None while there are workers
        if self.deadline:
            log.warning("%s has no workers yet; waiting for one", address)

    def look(self) -> None:
        if self.client.nthreads():
            self.deadline = None
        elif self.deadline is None:
            self.deadline = time.monotonic() + self.patience
            log.warning(
                "%s has lost its last worker; waiting %g seconds for another", self.address, self.patience
            )
        elif time.monotonic() > self.deadline:
            raise DocgramError(
                "it has no worker left; start one, and rerun with --skip-existing", self.address
            )

    def next_result(self, finished: "Queue[Any]") -> tuple[Any, Outcome | None]:
        """A finished future and its outcome, or None if it killed its workers. No wait is without end."""
        seconds = LOOK_SECONDS
        while True:
            try:
                future = finished.get(timeout=LOOK_SECONDS)
                return future, future.result(seconds)
            except distributed.KilledWorker:
                return future, None
            except Empty:
                self.look()
            except TimeoutError:  # the result is large, or its worker died before handing it over
                finished.put(future)
                self.look()
                seconds *= 1 if self.deadline else 2


def _run(plugin: str, item: Item) -> Outcome:
    outcome: Outcome = distributed.get_worker().plugins[plugin].run(item)
    return outcome


def run_on_cluster(
    job: Job, items: Iterator[Item], address: str, timeout: float
) -> Generator[Outcome, None, None]:
    """The outcomes, as they finish. The files of a lost worker go to another."""
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise DocgramError(
            f"cannot reach a Dask scheduler there ({error}); start `dask scheduler`", address
        ) from None
    name = f"docgram-{uuid.uuid4().hex}"
    try:
        watch = _Watch(client, address, timeout)
        client.register_plugin(_Plugin(job, timeout), name=name)
        yield from _outcomes(client, name, items, watch)
    except (OSError, CancelledError, ImportError, RuntimeError) as error:
        advice = "check that it runs and that its machines have docgram, then rerun with --skip-existing"
        raise DocgramError(f"the cluster failed ({error!r:.200}); {advice}", address) from None
    finally:
        with contextlib.suppress(Exception):  # it may be gone already
            if client.status == "running":
                client.unregister_worker_plugin(name)
            client.close(CONNECT_SECONDS)


def _loaded(item: Item) -> Item:
    data = read_bytes(item.path) if item.data is None else item.data
    return replace(item, data=data, followers=tuple(map(_loaded, item.followers)))


def _outcomes(client: Any, plugin: str, items: Iterator[Item], watch: _Watch) -> Iterator[Outcome]:
    sent: dict[Any, Item] = {}
    finished: Queue[Any] = Queue()
    room = count = 0
    while True:
        if count % 100 == 0:  # workers come and go
            room = FILES_PER_THREAD * max(sum(client.nthreads().values()), 2)
        count += 1
        while len(sent) < room and (item := next(items, None)):
            try:
                loaded = _loaded(item)
            except DocgramError as error:
                yield Outcome(item.number, str(error))
                continue
            sent[future := client.submit(_run, plugin, loaded, key=f"{plugin}-{item.number}")] = item
            future.add_done_callback(finished.put)
        if not sent:
            return
        future, outcome = watch.next_result(finished)
        item = sent.pop(future)
        yield outcome or Outcome(
            item.number, f"{item.path}: several workers died while they had it; try it alone"
        )
