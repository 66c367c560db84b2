"""A batch's files in this machine's worker processes."""

from collections.abc import Generator, Iterator
from contextlib import closing

from docgram.batch.job import Item, Job, Outcome
from docgram.processes import Lost, in_pool


def outcome_of(item: Item, result: Outcome | Lost) -> Outcome:
    return Outcome(item.number, f"{item.path}: {result.cause}") if isinstance(result, Lost) else result


def run_locally(
    job: Job, items: Iterator[Item], count: int, timeout: float
) -> Generator[Outcome, None, None]:
    """The outcomes, as they finish."""
    with closing(in_pool(job.run, items, count, timeout)) as results:
        for item, result in results:
            yield outcome_of(item, result)
