"""The levels of a document's headings, from their numbers and their type."""

from collections import Counter
from collections.abc import Sequence

from docgram.model.page import Heading
from docgram.patterns import lazy_pattern
from docgram.records import record
from docgram.tasks.labels.numbering import ROMAN, number_of
from docgram.tasks.labels.outline import Title

DEEPEST = 9
DIVISION = lazy_pattern(
    r"(?i)(?:(part|teil|partie|parte)|chapter|kapitel|chapitre|capítulo|appendix|annex) "
    r"([\divx]+|[a-z]|one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve)\b"
)
COUNTER = lazy_pattern(r"(\(?)([ivx]{1,5}|([a-z])\3?|\d\d?(?:\.\d)?(?=\)))[.)] ")
MATTER = lazy_pattern(
    r"(?i)(abstract|(table of )?contents|references|bibliography|acknowledge?ments?|appendi(x|ces))[.:]?"
)
PART, CHAPTER, PLAIN = "part", "chapter", ""
SAME_SIZE = 0.04  # a share of the size


@record(frozen=True, slots=True)
class _Style:
    """What the headings of one level have in common, and one's place among them."""

    size: float
    stress: tuple[bool, bool, bool]  # capitals, bold, upright
    typeface: str
    kind: str  # of its number: the first of that kind, such as `1.1`, `A` or `(i`; or PART or CHAPTER
    count: int

    def larger(self, other: "_Style") -> int:
        """1 if its type is larger, -1 if smaller."""
        is_same = abs(self.size - other.size) <= SAME_SIZE * self.size
        return 0 if is_same else 1 if self.size > other.size else -1

    def is_like(self, other: "_Style") -> bool:
        return not self.larger(other) and (self.stress, self.typeface) == (other.stress, other.typeface)


def with_levels(titles: Sequence[Title]) -> list[Heading]:
    """Each heading closes the open sections down to one of its own style, or opens one within them."""
    open_sections: list[_Style] = []
    headings, looks = [], Counter(round(title.font.size) for title in titles)
    usual = max((size for size, count in looks.items() if count > 1), default=float("inf"))
    for title in titles:
        style = _style(title, open_sections)
        depth = _depth(style, open_sections, bool(MATTER.fullmatch(title.text)))
        if title.stated:
            depth = min(title.stated - 1, len(open_sections))
        headings.append(Heading(min(title.stated or depth + 1, DEEPEST), title.text, title.page, title.box))
        # Large type that is used once, as on a cover, holds no sections.
        if style.kind or title.stated or round(style.size) <= usual:
            open_sections[depth:] = [style]
        else:
            open_sections.clear()
    return headings


def _style(title: Title, open_sections: Sequence[_Style]) -> _Style:
    letters = [character for character in title.text if character.isalpha()]
    in_capitals = len(letters) > 3 and sum(map(str.isupper, letters)) > 0.8 * len(letters)
    readings = _readings(title.text)
    # `I.` and `C.` may be letters or roman numbers. The one that counts on is right.
    counted = {(style.kind, style.count + 1) for style in open_sections}
    kind, count = next((own for own in readings if own in counted), readings[0])
    name, size, bold, italic = title.font
    return _Style(size, (in_capitals, bold, not italic), name, kind, count)


def _readings(text: str) -> list[tuple[str, int]]:
    """The kinds of number that the text may open with, each with its value."""
    if division := DIVISION.match(text):
        return [(PART if division[1] else CHAPTER, 0)]
    counter = COUNTER.match(text)
    opening, number = (counter[1], counter[2]) if counter else ("", number_of(text))
    *parents, last = number.split(".")
    if last.isdigit():
        return [((opening or ")" * bool(counter)) + "1." * len(parents) + "1", int(last))]
    readings = []
    if last.upper() in ROMAN[1:] and (counter or len(last) > 1 or text[1] in ".:)"):
        readings.append((opening + ("I" if last.isupper() else "i"), ROMAN.index(last.upper())))
    if len(set(last)) == 1 and (counter or (len(last) == 1 and text[1] in ".:)")):
        readings.append((opening + ("A" if last.isupper() else "a") * len(last), ord(last[0].lower()) - 96))
    return readings or [(PLAIN, 0)]


def _depth(style: _Style, open_sections: Sequence[_Style], is_matter: bool) -> int:
    """The number of open sections that hold the heading."""
    inner_first = list(enumerate(open_sections))[::-1]
    for at, other in inner_first:
        if (
            style.kind
            and other.kind == style.kind
            and (other.count + 1 == style.count or style.is_like(other))
        ):
            return at
    for at, other in inner_first if "." in style.kind else ():
        if other.kind == style.kind:
            return at
        if other.kind == style.kind[:-2] or (style.kind == "1.1" and other.kind == CHAPTER):
            return at + 1
    alike = [at for at, other in enumerate(open_sections) if style.is_like(other) and other.kind != PART]
    if alike and not style.kind:  # such as `Conclusion`, after numbered sections
        return alike[0]
    for at, other in inner_first:
        if _holds(other, style, is_matter):
            return at + 1
    return 0


def _holds(outer: _Style, inner: _Style, is_matter: bool) -> bool:
    if (larger := outer.larger(inner)) or is_matter:
        return larger > 0
    if inner.kind == PART or outer.kind == PART:
        return inner.kind != PART
    if outer.kind and inner.kind:  # a new kind of number opens a level, even under italics
        return inner.kind != CHAPTER and inner.kind.count(".") >= outer.kind.count(".")
    return outer.stress > inner.stress or (outer.stress == inner.stress and outer.typeface != inner.typeface)
