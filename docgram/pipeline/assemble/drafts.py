"""A block while the pages are still being read."""

from dataclasses import field

from docgram.model.blocks import Authors, Block, Span, Table, TextBlock
from docgram.pipeline.assemble.spans import Vocabulary
from docgram.pipeline.assemble.tables import CellLines, fill_cells
from docgram.records import record


@record(slots=True, eq=False)
class Draft:
    """A block whose lines are not yet joined: the hyphens at their ends need the document's words."""

    block: Block
    lines: list[list[Span]] = field(default_factory=list)
    depth: int = 0  # the number of lists around it
    is_quoted: bool = False
    cells: CellLines = field(default_factory=list)  # of a table

    def finish(self, vocabulary: Vocabulary) -> bool:
        """False if the block is empty."""
        if isinstance(self.block, Table):
            fill_cells(self.block, self.cells, vocabulary)
        if isinstance(self.block, TextBlock):
            self.block.spans, self.lines = vocabulary.join(self.lines), []
            return bool(self.block.spans)
        return not isinstance(self.block, Authors) or bool(self.block.lines)

    def extend(self, other: "Draft") -> None:
        self.lines += other.lines
        self.block.places += other.block.places
        self.block.confidence = least(self.block.confidence, other.block.confidence)


def least(one: float | None, two: float | None) -> float | None:
    return two if one is None else one if two is None else min(one, two)
