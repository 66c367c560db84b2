"""Boxes, pages and documents: what every reader gives and every task takes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields
from operator import attrgetter
from typing import TYPE_CHECKING, Any, NamedTuple

from docgram.records import record
from docgram_ext.model.tree_walks import bounds as bounds
from docgram_ext.model.tree_walks import hull as hull

if TYPE_CHECKING:
    from docgram.arrays import Array
    from docgram.model.tree import Node, Tree

Rect = tuple[float, float, float, float]  # left, top, right, bottom, from the top left corner
Points = Sequence[float]  # x0, y0, x1, y1, ...

DIRECTIONS = ("left-to-right", "right-to-left", "top-to-bottom")
# Attributes of the two parts of a word that is broken over lines: its spelling, and the mark of its rest.
WHOLE_WORD, CONTINUES = "whole-word", "continues"


class EngineView(NamedTuple):
    """What an OCR engine made of a line. It is evidence, and may be wrong."""

    block: int
    rank: int  # in its reading order
    confidence: float


class Typography(NamedTuple):
    """What a PDF shows of a line, beside its text and its main font. Shares are of its glyphs."""

    drawn: float  # its rank in the order in which the page is drawn
    second_word: float  # where that begins, as a share of the line's length
    first_gap: float  # before the second word, in ems
    widest_gap: float
    bold: float
    italic: float
    opens_stressed: float  # 1 if the first glyph is bold or italic, and the last one is not
    monospace: float
    underlined: float  # as a share of its length
    colour: float  # 0xRRGGBB
    framed: float  # 1 on a shade or in a box
    bullet: float  # DRAWN_BULLET, SYMBOL_BULLET or 0
    opens_raised: float  # 1 if the first glyph is small and raised, as the mark of a footnote is


DRAWN_BULLET, SYMBOL_BULLET = 1, 2  # a shape before the line; a first glyph from a font of ornaments


@dataclass(slots=True, eq=False)
class Box:
    """A terminal of a grammar: a line, a word, a glyph or a piece of ink."""

    id: str
    rect: Rect
    text: str = ""
    label: str = "Line"
    outline: Points = ()
    baseline: Points = ()
    font: str = ""
    size: float = 0.0  # of the font, in page units; 0 where unknown
    bold: bool = False
    italic: bool = False
    parts: Sequence[Box] = ()  # the words of a line, the glyphs of a word
    attributes: dict[str, str] = field(default_factory=dict)  # results, such as `type` and `confidence`
    origin: Any = None  # the reader's own record, for writing the same format back
    # Of a line with several styles or with formulas: `text` again, in pieces.
    content: Sequence[Box | Node] = ()
    maths: float = -1.0  # the share of a PDF line's glyphs that lie in formulas; -1 where unknown
    engine: EngineView | None = None
    typography: Typography | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        """Several times as quick to pickle as the default."""
        return Box, _BOX_FIELDS(self)

    def set_maths(self, share: float) -> None:
        """Rounded as a file shows it, so that a stored line gives the same features."""
        shown = self.attributes["maths"] = f"{share:.2f}" if share else "0.00"
        self.maths = float(shown) if share else 0.0


_BOX_FIELDS = attrgetter(*(own.name for own in fields(Box)))


@record(slots=True, eq=False)
class Graphic:
    """A figure, a table frame or a ruling line: evidence for the parse, but no part of the tree."""

    id: str
    rect: Rect
    kind: str = "figure"  # figure, table or rule
    origin: Any = None


@dataclass(slots=True, eq=False)
class Page:
    """With boxes alone it is input. With a tree it is a result, or truth."""

    number: int
    width: float
    height: float
    boxes: list[Box] = field(default_factory=list)
    graphics: list[Graphic] = field(default_factory=list)
    trees: list[Tree] = field(default_factory=list)  # best first
    direction: str = ""  # one of DIRECTIONS, where the input states it
    image: str = ""  # the name of the page's scan, as the input gives it
    pixels: Callable[[], Array] | None = None  # decodes an image input: grey, uint8, 0 is black
    attributes: dict[str, str] = field(default_factory=dict)  # results, such as `class`
    origin: Any = None
    confidence: float | None = None  # in the page's result as a whole

    def set_confidence(self, confidence: float, form: str = ".3f") -> None:
        self.confidence, self.attributes["confidence"] = confidence, format(confidence, form)


@record(slots=True)
class Heading:
    """An entry of a document's outline."""

    level: int  # from 1
    text: str
    page: int
    box: str = ""  # the id of its first line, where that is known


@dataclass(slots=True, eq=False)
class Document:
    """The pages of one input."""

    name: str
    pages: Sequence[Page]
    format: str = ""  # the name of the reader that made it
    outline: list[Heading] = field(default_factory=list)
    origin: Any = None
