"""From the lines of headings to whole headings."""

from collections.abc import Sequence

from docgram.model.lists import COUNTER
from docgram.patterns import lazy_pattern
from docgram.records import record
from docgram.tasks.labels.numbering import number_of
from docgram.tasks.labels.summary import Font, LineSummary

# The line above a chapter's title.
LABEL = lazy_pattern(
    r"(?i)(chapter|part|appendix|section|kapitel|teil|chapitre|partie|capítulo|parte) \w+[.:]?|\d\d?\.?"
)
LABEL_REACH = 0.15  # of the page's height


@record(slots=True)
class Title:
    """A heading before it has a level."""

    text: str
    font: Font
    page: int
    box: str
    stated: int = 0  # its level, by the file's tags or bookmarks
    is_title: bool = False  # of the document, as far as its own page tells


def continues(above: LineSummary, entry: LineSummary) -> bool:
    """Whether a heading's line goes on with the one before it, on the same page."""
    height = above.rect[3] - above.rect[1]
    beside = abs(entry.rect[3] - above.rect[3]) < height / 2 and above.rect[2] < entry.rect[0]
    if beside:
        return bool(number_of(above.text + " x")) and " " not in above.text.strip(" §")
    if LABEL.fullmatch(above.text) and not LABEL.fullmatch(entry.text):
        return 0 < entry.rect[3] - above.rect[3] < LABEL_REACH and entry.font.size > 0.55 * above.font.size
    under = -height / 2 < entry.rect[1] - above.rect[3] < 0.9 * height
    under &= entry.rect[0] < above.rect[2] and above.rect[0] < entry.rect[2]
    alike = abs(above.font.size - entry.font.size) < 0.06 * above.font.size + 1.5 * (not above.font.name)
    alike |= above.text.isupper() and entry.text.isupper()  # small capitals come in two sizes
    return under and alike and not (number_of(entry.text)[-1:].isdigit() or COUNTER.match(entry.text))


def titles_of(lines: Sequence[LineSummary], page: int) -> list[Title]:
    """The headings that these lines of headings make, which follow each other."""
    runs: list[list[LineSummary]] = []
    for line in lines:
        if not runs or not continues(runs[-1][-1], line):
            runs.append([])
        runs[-1].append(line)
    return [title_of(run, page) for run in runs]


def title_of(lines: Sequence[LineSummary], page: int) -> Title:
    font = max(lines, key=lambda line: len(line.text)).font
    return Title(" ".join(line.text for line in lines), font, page, lines[0].id)
