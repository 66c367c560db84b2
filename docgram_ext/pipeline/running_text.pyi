from collections.abc import Callable, Iterable, Sequence

from docgram.model.blocks import Span
from docgram.model.page import Box, Rect
from docgram.model.tree import Node

HYPHENS: str
SPACE: Span

class Line:
    id: str
    rect: Rect
    text: str
    size: float
    spans: list[Span]
    bullet: float | None
    second_word: float | None
    opens_boldly: bool
    is_marginal: bool
    run_in: tuple[list[Span], list[Span]] | None
    display: tuple[list[Span], str, str] | None

class Words:
    def __init__(self, lines: Iterable[Sequence[Span]]) -> None: ...
    def __contains__(self, word: str) -> bool: ...

def spans_of(pieces: Iterable[Box | Node]) -> list[Span]: ...
def lines_of(boxes: list[Box]) -> list[Line]: ...
def joined(
    lines: Iterable[Sequence[Span]], always_spaced: bool, close_hyphen: Callable[[list[Span], str, str], None]
) -> list[Span]: ...
