"""The pages of a long document: each is made when a writer comes to it, and then let go."""

from collections.abc import Callable, Iterator, Sequence
from typing import overload

from docgram.model.page import Page


class LazyPages(Sequence[Page]):
    def __init__(self, count: int, make: Callable[[int], Page]):
        self.places, self.make = range(count), make

    def __len__(self) -> int:
        return len(self.places)

    def __iter__(self) -> Iterator[Page]:
        return map(self.make, self.places)

    @overload
    def __getitem__(self, at: int) -> Page: ...
    @overload
    def __getitem__(self, at: slice) -> list[Page]: ...
    def __getitem__(self, at: int | slice) -> Page | list[Page]:
        return list(map(self.make, self.places[at])) if isinstance(at, slice) else self.make(self.places[at])
