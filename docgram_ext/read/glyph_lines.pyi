from collections.abc import Callable, Sequence
from typing import Any

from docgram.arrays import Array
from docgram_ext.read.glyph_trail import Trail

class Pieces:
    def __init__(self, page: Any, trail: Trail) -> None: ...
    def outlines(self) -> tuple[Array, Array]: ...
    def lines(
        self, figures: Sequence[Array], has_initials: bool, label_kind: Callable[[str], int]
    ) -> tuple[Array, Array, Array]: ...
