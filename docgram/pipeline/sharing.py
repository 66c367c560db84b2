"""Shares the pages of one file among forked processes."""

import multiprocessing
import sys
from collections.abc import Callable, Iterator, Sequence
from multiprocessing.connection import Connection, wait
from typing import TypeVar, cast

from docgram.errors import DocgramError, Messages, collect_messages, log

Share = TypeVar("Share")
Result = TypeVar("Result")


def in_processes(work: Callable[[Share], Result], shares: Sequence[Share], jobs: int) -> Iterator[Result]:
    """The results and their messages, in order. Where forking is unsafe, this process does it all."""
    if sys.platform != "linux" or multiprocessing.current_process().daemon:
        yield from map(work, shares)
        return
    context = multiprocessing.get_context("fork")
    pipes: list[Connection] = []
    processes = []
    waiting = iter(range(len(shares)))
    try:
        for _, first in zip(range(jobs), waiting, strict=False):
            ours, theirs = context.Pipe()
            pipes.append(ours)
            processes.append(context.Process(target=_serve, args=(work, shares, theirs, pipes), daemon=True))
            processes[-1].start()
            theirs.close()
            ours.send(first)
        early = {}
        for at in range(len(shares)):
            while at not in early:
                for pipe in cast(list[Connection], wait(pipes)):
                    done, *outcome = pipe.recv()
                    early[done] = outcome
                    if (following := next(waiting, None)) is not None:
                        pipe.send(following)
            result, messages = early.pop(at)
            for level, message in messages:
                log.log(level, "%s", message)
            if isinstance(result, Exception):
                raise result
            yield result
    except (EOFError, ConnectionError):
        raise DocgramError("a process died on its pages; if memory was short, try a smaller -j") from None
    finally:
        for process in processes:
            process.kill()
            process.join()


def _serve(
    work: Callable[[Share], Result], shares: Sequence[Share], pipe: Connection, inherited: list[Connection]
) -> None:
    for connection in inherited:
        connection.close()  # so that this process ends when its parent does
    try:
        while True:
            at = pipe.recv()
            messages: Messages = []
            collect_messages(messages)
            try:
                result: Result | Exception = work(shares[at])
            except Exception as error:
                result = error
            pipe.send((at, result, messages))
    except (EOFError, OSError):
        return
