"""The steps of a parse ask, and a model answers. Training runs the same steps, and learns from what they ask.

A step is a generator that yields questions and is sent the answers. Every run asks in the same order.
"""

from collections.abc import Generator
from typing import TypeVar

from docgram.arrays import Array, Bools
from docgram.records import record
from docgram.tasks.table.features import Features

Result = TypeVar("Result")

# The columns of the ground truth, which has a row for each word. An end is the first index beyond the cell.
COLUMN, ROW, COLUMN_END, ROW_END, TABLE, HEADER = range(6)
NONE = -1  # as TABLE: the word is in none. As HEADER: the truth does not say.


@record(frozen=True, slots=True)
class Question:
    """Yes or no, for each example. The answer is the log odds of yes."""

    name: str
    features: Features
    truth: Bools | None = None

    def __len__(self) -> int:
        return self.features.count


@record(frozen=True, slots=True)
class Choice:
    """Which of some bands tile a sequence of strips. The answer has a row of chosen, and one of chances."""

    name: str
    starts: Array  # ascending
    ends: Array
    costs: Array
    features: Features | None = None  # none, where the costs are final
    truth: Bools | None = None


Steps = Generator[Question | Choice, Array, Result]
