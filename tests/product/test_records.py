"""A record behaves as the standard dataclass does."""

import inspect
import pickle
from dataclasses import asdict, dataclass, field, replace

import pytest

from docgram.model.blocks import Cell
from docgram.records import record


def behaviour(decorator, **options):
    @decorator(kw_only=True, **options)
    class Base:
        notes: list = field(default_factory=list, compare=False)

    @decorator(**options)
    class Point(Base):
        x: int
        y: int = 2

        def __post_init__(self):
            self.notes.append("made")

    one, same, other = Point(1), Point(1, 2, notes=["given"]), replace(Point(1), y=3)
    parameters = [(own.name, own.kind) for own in inspect.signature(Point).parameters.values()]
    distinct = Point.__hash__ and len({one, same, other})
    return (
        repr(one),
        asdict(same),
        asdict(other),
        one == same,
        one == other,
        one == Base(),
        distinct,
        parameters,
    )


@pytest.mark.parametrize("options", [{}, {"frozen": True}, {"frozen": True, "slots": True}, {"eq": False}])
def test_a_record_is_like_a_dataclass(options):
    assert behaviour(record, **options) == behaviour(dataclass, **options)


def test_a_record_crosses_processes():
    assert pickle.loads(pickle.dumps(cell := Cell([], 1, 2, confidence=0.5))) == cell
