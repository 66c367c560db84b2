"""The label of a list item, and how deep items and the blocks under them lie."""

from typing import NamedTuple

from docgram.model.lists import BULLET, COUNTER, DOUBTFUL_BULLET
from docgram.model.page import DRAWN_BULLET, SYMBOL_BULLET, Rect
from docgram.patterns import lazy_pattern
from docgram.pipeline.assemble.page_text import Line

LOOSE_COUNTER = lazy_pattern(r"(\d{1,3}\.(?=[A-Z])|\d{1,3}(?= [^\W\d])) ?")
CHECK_BOXES = ("☐", "☑", "☒")
FARTHEST_INDENT = 12  # in heights of a line; beyond it lies another column


class Label(NamedTuple):
    counter: str  # as printed; none for a bullet
    length: int  # in the line's text
    style: str  # the same for the items of one list


def label_of(line: Line, text: str, is_item: bool) -> Label | None:
    """Unless the line is known to open an item, only a clear bullet or a plain number makes it one."""
    if text.startswith(CHECK_BOXES):  # whether it is ticked must not get lost
        return Label("", 0, CHECK_BOXES[0])
    if found := BULLET.match(text) or (is_item and DOUBTFUL_BULLET.match(text)):
        return Label("", found.end(), text[0])
    if line.bullet == SYMBOL_BULLET or (is_item and len(line.text) == 1 and not line.text.isalnum()):
        return Label("", 1, text[0])
    if (found := COUNTER.match(text)) and (is_item or (found[1][:-1].isdigit() and len(found[1]) < 4)):
        style = "".join(
            "1" if c.isdigit() else "a" if c.islower() else "A" if c.isupper() else c for c in found[1]
        )
        return Label(found[1], found.end(), style.replace("11", "1").replace("aa", "a").replace("aa", "a"))
    if is_item and line.bullet == DRAWN_BULLET:
        return Label("", 0, "drawn")
    return Label(found[1], found.end(), "1.") if is_item and (found := LOOSE_COUNTER.match(text)) else None


class _Level(NamedTuple):
    left: float
    text_left: float  # after the label
    style: str


class OpenLists:
    """The lists that the next item may belong to, outermost first."""

    def __init__(self) -> None:
        self.levels: list[_Level] = []
        self.page, self.bottom = 0, 0.0  # of the latest line in them

    def add_item(self, lines: list[Line], label: Label, page: int) -> int:
        """Its depth, from 1."""
        left, top, right, bottom = lines[0].rect
        height, level = bottom - top, _Level(left, left, label.style)
        if label.length and lines[0].second_word is not None:
            level = level._replace(text_left=left + (right - left) * lines[0].second_word)
        elif label.length:
            level = level._replace(text_left=lines[1].rect[0] if len(lines) > 1 else left + 1.5 * height)
        if self.levels and (page != self.page or bottom < self.bottom):  # the margin may have moved
            alike = [own for own in self.levels if own.style == label.style] or self.levels[-1:]
            shift = min((left - own.left for own in alike), key=abs)
            if alike[0].style == label.style or abs(shift) > FARTHEST_INDENT * height:
                self.levels = [_Level(o.left + shift, o.text_left + shift, o.style) for o in self.levels]
        # Numbers may be set flush right, so a list's own items must differ by more to nest.
        self.levels = [
            own for own in self.levels if own.left < left - height * (1 if own.style == label.style else 0.5)
        ] + [level]
        self.page, self.bottom = page, lines[-1].rect[3]
        return len(self.levels)

    def add_block(self, extent: Rect, height: float, page: int) -> int:
        """The number of lists around it: it belongs to the innermost item whose text it lines up with."""
        is_below = page == self.page and extent[3] - self.bottom > 0 and extent[1] - self.bottom < 3 * height
        while self.levels and not (
            is_below and -0.3 < (extent[0] - self.levels[-1].text_left) / height < 0.6
        ):
            self.levels.pop()
        self.bottom = extent[3]
        return len(self.levels)

    def close(self) -> None:
        self.levels = []
