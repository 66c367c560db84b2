"""From the lines of headings to an outline with levels."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from docgram.model.page import Heading
from docgram.tasks.labels.numbering import ROMAN, number_of
from docgram.tasks.labels.summary import Font, LineSummary

DEEPEST = 5
PART = re.compile(r"(?i)(abstract|contents|references|bibliography|acknowledge?ments?|appendi(x|ces))[.:]?")
Look = tuple[int, bool, bool, bool]  # the more prominent, the smaller


@dataclass(slots=True)
class Title:
    """A heading before it has a level."""

    text: str
    font: Font
    page: int
    box: str


def continues(above: LineSummary, entry: LineSummary) -> bool:
    """Whether a heading's line goes on with the one before it, on the same page."""
    height = above.rect[3] - above.rect[1]
    beside = abs(entry.rect[3] - above.rect[3]) < height / 2 and above.rect[2] < entry.rect[0]
    if beside:
        return bool(number_of(above.text + " x")) and " " not in above.text.strip(" §")
    under = -height / 2 < entry.rect[1] - above.rect[3] < 0.9 * height
    under &= entry.rect[0] < above.rect[2] and above.rect[0] < entry.rect[2]
    alike = abs(above.font.size - entry.font.size) < 0.06 * above.font.size + 1.5 * (not above.font.name)
    alike |= above.text.isupper() and entry.text.isupper()  # small capitals come in two sizes
    return under and alike and not _numbering(entry.text)[0].isdigit()


def titles_of(lines: Sequence[LineSummary], page: int) -> list[Title]:
    """The headings that these lines of headings make, which follow each other."""
    titles: list[Title] = []
    for at, line in enumerate(lines):
        if at and continues(lines[at - 1], line):
            titles[-1].text += " " + line.text
        else:
            titles.append(Title(line.text, line.font, page, line.id))
    return titles


def _numbering(text: str) -> tuple[str, str]:
    """The depth of a decimal number, or else what kind of number the text opens with; and that number."""
    number = number_of(text)
    if "." in number or number.isdigit():
        return str(number.count(".") + 1), number
    if number in ROMAN[1:]:
        return "roman", number
    return "letter" if number and text[1] in ".:)" else "none", number


def _look(title: Title) -> Look:
    letters = [character for character in title.text if character.isalpha()]
    in_capitals = len(letters) > 5 and sum(map(str.isupper, letters)) > 0.8 * len(letters)
    return -round(2 * title.font.size), not in_capitals, not title.font.bold, title.font.italic


def with_levels(titles: Sequence[Title]) -> list[Heading]:
    """A decimal number tells the level. Other headings take that of their look, or of its rank."""
    kinds = [_numbering(title.text)[0] for title in titles]
    looks = [_look(title) for title in titles]
    # Under I. and A., plain numbers are the third level.
    is_lettered = kinds.count("roman") > max(kinds.count("2"), 1) and kinds.index("roman") < [
        *kinds,
        "1",
    ].index("1")
    known = {"roman": 1, "letter": 2, "1": 3} if is_lettered else {}
    stated = [known.get(kind) or (int(kind) if kind.isdigit() else 0) for kind in kinds]
    # Letters after the last numbered section are appendices; those before it divide sections.
    last = max((at for at, kind in enumerate(kinds) if kind == "1"), default=0)
    stated = [
        level or (2 if kind in ("letter", "roman") and at < last else 0)
        for at, (level, kind) in enumerate(zip(stated, kinds, strict=True))
    ]
    votes: dict[Look, Counter[int]] = {}
    for look, level in zip(looks, stated, strict=True):
        if level:
            votes.setdefault(look, Counter())[level] += 1
    levels = {
        look: min(counts) if counts[min(counts)] > 1 else counts.most_common(1)[0][0]
        for look, counts in votes.items()
    }
    above = 0
    for look in sorted(set(looks)):
        is_rare = looks.count(look) < 2 and not levels.get(look)
        levels.setdefault(look, above + 1)
        above = above if is_rare else max(above, levels[look])
    return [
        Heading(
            min(1 if PART.fullmatch(title.text) else level or levels[look], DEEPEST),
            title.text,
            title.page,
            title.box,
        )
        for title, level, look in zip(titles, stated, looks, strict=True)
    ]
