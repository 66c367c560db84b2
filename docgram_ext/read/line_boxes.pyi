from collections.abc import Callable
from typing import Any, TypeVar

from docgram.arrays import Array

_Box = TypeVar("_Box")

class LineBoxes:
    def __init__(self, source: Any, has_ornaments: Callable[[str], bool]) -> None: ...
    def boxes(
        self, make_box: Callable[..., _Box], typography_type: type, prefix: str, texts: list[str]
    ) -> list[_Box]: ...
    def free_rules(self, most: int) -> list[tuple[float, float, float, float]]: ...
    def holders(self, turned: Array, is_caption: Callable[[int], bool]) -> list[int]: ...
