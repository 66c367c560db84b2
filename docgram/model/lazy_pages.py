"""The pages of a long document: each is made when a stage comes to it, and then let go."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar, overload

Made = TypeVar("Made")  # a page, or what a stage keeps of one


class LazyPages(Sequence[Made]):
    def __init__(self, count: int, make: Callable[[int], Made]):
        self.places, self.make = range(count), make

    def __len__(self) -> int:
        return len(self.places)

    def __iter__(self) -> Iterator[Made]:
        return map(self.make, self.places)

    @overload
    def __getitem__(self, at: int) -> Made: ...
    @overload
    def __getitem__(self, at: slice) -> list[Made]: ...
    def __getitem__(self, at: int | slice) -> Made | list[Made]:
        return list(map(self.make, self.places[at])) if isinstance(at, slice) else self.make(self.places[at])
