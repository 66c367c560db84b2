"""What the table task sees of a page: words, or lines where there are none, and what is drawn among them."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable
from functools import cache, cached_property

from docgram.arrays import Floats, Ints
from docgram.records import record
from docgram.tasks.table.features import X, Y
from docgram_ext.read.glyph_runs import CharacterKinds
from docgram_ext.tasks.table_words import WordArrays, joined_rules

# The kinds of characters. Trees cut this order, so like kinds stand together.
KINDS = LOWER, UPPER, DIGIT, OPENING, CURRENCY, DASH, BULLET, SIGN, MATHS, CLOSING, COLON, STOP, COMMA = (
    range(13)
)
MARKS = {
    OPENING: "([{", DASH: "-‐‑–—−", BULLET: "•◦▪■●○‣∙➢►☐☒□", CLOSING: ")]}%",
    COLON: ":", STOP: ".?!…", COMMA: ",;",
}  # fmt: skip
COUNTS = (
    "characters",
    "words",
    "digits",
    "letters",
    "capitals",
    "maths",
    "bold",
    "italic",
    "fixed",
    "leaders",
)


@cache
def _kind(code: int) -> int:
    character = chr(code)
    category = unicodedata.category(character)
    if marked := [kind for kind, marks in MARKS.items() if character in marks]:
        return marked[0]
    if category == "Sm" or 0x3B1 <= code <= 0x3C9 or 0x1D400 <= code < 0x1D7CE:
        return MATHS
    named = {"Ll": LOWER, "Lo": LOWER, "Lu": UPPER, "Nd": DIGIT, "Sc": CURRENCY, "Co": BULLET}
    return named.get(category, SIGN)


kinds_of = CharacterKinds(_kind)


@record(frozen=True)
class Drawing:
    """Rules and the edges of shades, each for the axis that they cut, and the boxes of all other shapes."""

    rules: tuple[Floats, Floats]
    shades: tuple[Floats, Floats]
    pictures: Floats

    @staticmethod
    def of(strokes: Floats, fills: Floats, pictures: Floats) -> Drawing:
        """In heights of the text."""
        rules_x, rules_y, shades_x, shades_y = joined_rules(strokes, fills)
        return Drawing((rules_x, rules_y), (shades_x, shades_y), pictures)

    def changed(self, change: Callable[[Floats], Floats]) -> Drawing:
        rules, shades = ((change(own[X]), change(own[Y])) for own in (self.rules, self.shades))
        return Drawing(rules, shades, change(self.pictures))


@record(frozen=True)
class Words:
    """Words, or runs of them. The unit is the usual height of the text, and the text runs rightward."""

    rects: Floats
    counts: Floats  # a row for each of COUNTS
    ends: Ints  # three rows: the kind of the first character, the cue, and the kind of the last
    lines: Ints  # the input's line that each comes from
    drawing: Drawing
    is_straight: bool  # typeset, and not scanned

    def __len__(self) -> int:
        return len(self.rects)

    @cached_property
    def arrays(self) -> WordArrays:
        return WordArrays(self)

    def part(self, members: Ints) -> Words:
        """These words in their own unit, with what is drawn near them."""
        rects, spelt, (rules_x, rules_y, shades_x, shades_y, pictures) = self.arrays.part(members)
        return Words(
            rects, *spelt, Drawing((rules_x, rules_y), (shades_x, shades_y), pictures), self.is_straight
        )

    def merged(self, groups: Ints) -> tuple[Words, Ints]:
        """One for each group, and the first word of each."""
        rects, spelt, first = self.arrays.merged(groups)
        return Words(rects, *spelt, self.drawing, self.is_straight), first

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "arrays"}
