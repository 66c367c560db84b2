from collections.abc import Sequence

from docgram.arrays import Bools, Ints
from docgram.model.page import Box, Rect
from docgram.model.tree import Node
from docgram.read.pdf.lines import TextLines

class LineStyles:
    lines: TextLines
    styles: Ints
    raised: Bools
    lowered: Bools
    def __init__(self, lines: TextLines, boxes: Sequence[Box]) -> None: ...
    def rect(self, start: int, end: int) -> Rect: ...
    def opening_mark(self, line: Box) -> str: ...
    def fill(self, line: Box, formulas: Sequence[tuple[int, int, Node]] = ()) -> None: ...
