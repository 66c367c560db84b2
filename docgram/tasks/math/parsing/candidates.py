"""What the chart starts from: the pieces of some formulas, and the sets of them that may be symbols."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from docgram.arrays import Floats, Ints
from docgram.model.formula.symbols import describe
from docgram.model.page import Box
from docgram.records import record
from docgram.tasks.math.parsing.rectangles import Picture

# As in docgram_ext/formula_shapes.pxd.
KINDS = (
    "letter", "upright", "digit", "ordinary", "prime", "punctuation", "binary", "relation",
    "open", "close", "fence", "operator", "radical", "bar", "accent", "underaccent",
)  # fmt: skip
AXIS, SIZE, KIND = 4, 5, 6  # columns of `Candidates.shapes`, after the rectangle
AXIS_HEIGHT = 0.25  # of a minus sign over the baseline, in font sizes
MISCAST = 9.0  # the cost of a bar, mark or radical that the parse can only use as a plain symbol


@cache
def kind_of(name: str) -> int:
    kind = {r"\prime": "prime", r"\overline": "bar", r"\underline": "bar"}.get(name) or describe(name).kind
    return KINDS.index(kind)


def is_centred(name: str) -> bool:
    """TeX centres it on the axis, whatever its size."""
    return KINDS[kind_of(name)] in ("open", "close", "fence", "operator", "bar")


@record(frozen=True, slots=True)
class Candidates:
    """A piece is one box, or several that surely print one symbol. A candidate is a set of pieces.

    Likelier candidates come first, and each piece is a candidate on its own.
    """

    boxes: Sequence[Sequence[Box]]  # of each piece
    rects: Floats
    formulas: Ints  # of each piece; it never falls
    offsets: Ints  # candidate c has the pieces members[offsets[c]:offsets[c + 1]], in rising order
    members: Ints
    shapes: Floats  # a row for each candidate: rectangle, AXIS, SIZE, KIND
    costs: Floats  # a column for each role
    chances: Floats  # that the name is right, if the candidate is a symbol of that role
    names: Sequence[Sequence[str]]  # for each role
    rivals: Callable[[int, int], list[tuple[float, str]]] | None = None  # other names, at what further cost
    pictures: Sequence[Picture] = ()  # of each formula, where it was read from ink
    is_ink: bool = False

    def pieces(self, candidate: int) -> list[int]:
        pieces: list[int] = self.members[self.offsets[candidate] : self.offsets[candidate + 1]].tolist()
        return pieces

    def boxes_of(self, candidate: int) -> list[Box]:
        return [box for piece in self.pieces(candidate) for box in self.boxes[piece]]

    @staticmethod
    def joined(several: Sequence[Candidates]) -> Candidates:
        """Each of `several` has one formula."""
        counts = [len(one.boxes) for one in several]
        starts = np.cumsum([0, *counts])
        lengths = np.concatenate([[0], *(np.diff(one.offsets) for one in several)])
        return Candidates(
            [boxes for one in several for boxes in one.boxes],
            np.vstack([one.rects for one in several]),
            np.repeat(np.arange(len(several), dtype=np.int32), counts),
            np.cumsum(lengths, dtype=np.int32),
            np.concatenate([one.members + int(start) for one, start in zip(several, starts, strict=False)]),
            np.vstack([one.shapes for one in several]),
            np.vstack([one.costs for one in several]),
            np.vstack([one.chances for one in several]),
            [names for one in several for names in one.names],
            pictures=[picture for one in several for picture in one.pictures],
            is_ink=several[0].is_ink,
        )
