"""Shares the pages of one file among forked processes."""

import multiprocessing
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from typing import TypeVar

from docgram.errors import DocgramError, Messages, collect_messages, log
from docgram.processes import Lost, in_pool

Share = TypeVar("Share")
Result = TypeVar("Result")


def in_processes(work: Callable[[Share], Result], shares: Sequence[Share], jobs: int) -> Iterator[Result]:
    """The results and their messages, in order. Where forking is unsafe, this process does it all."""
    if sys.platform != "linux" or multiprocessing.current_process().daemon:
        yield from map(work, shares)
        return

    def attempt(at: int) -> tuple[Result | Exception, Messages]:
        messages: Messages = []
        collect_messages(messages)
        try:
            return work(shares[at]), messages
        except Exception as error:
            return error, messages

    early = {}
    with closing(in_pool(attempt, range(len(shares)), jobs)) as finished:
        for at in range(len(shares)):
            while at not in early:
                done, outcome = next(finished)
                if isinstance(outcome, Lost):
                    raise DocgramError(outcome.cause)
                early[done] = outcome
            result, messages = early.pop(at)
            for level, message in messages:
                log.log(level, "%s", message)
            if isinstance(result, Exception):
                raise result
            yield result
