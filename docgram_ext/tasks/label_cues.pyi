from collections.abc import Callable
from typing import TypeVar

from docgram.arrays import Array
from docgram.model.page import Box

Font = TypeVar("Font")

CODES: tuple[str, ...]
CUES: tuple[str, ...]

def number_of(text: str) -> str: ...
def wording(text: str, most: int = ...) -> str: ...
def code_of(text: str) -> int: ...
def read_lines(
    boxes: list[Box],
    width: float,
    height: float,
    page: int,
    font_type: Callable[[str, float, bool, bool], Font],
    successor: Callable[[str], str],
) -> tuple[list[Font], Array, Array, Array]: ...
def column_order(rects: Array) -> list[int]: ...
def squashed(features: Array) -> Array: ...
