from collections.abc import Sequence

from docgram.arrays import Floats, Ints

class Ballot:
    def __init__(
        self,
        upper: Sequence[int],
        lower: Sequence[int],
        shared: Sequence[int],
        yielding: Sequence[int],
        front: Sequence[int],
        furniture: Sequence[int],
        plain: int,
        formula: int,
        heading: int,
        sure: float,
    ) -> None: ...
    def revised(
        self,
        types: Floats,
        odds: Floats,
        links: Ints,
        labels: Floats,
        rows: list[int],
        rects: Floats,
        is_prose: list[bool],
        most_odds: float,
    ) -> tuple[Floats, Floats, list[int]]: ...
