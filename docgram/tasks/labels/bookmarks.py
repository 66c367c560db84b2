"""Finding the lines that a PDF's bookmarks name."""

from collections import Counter
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher

from docgram.model.page import Heading
from docgram.tasks.labels.numbering import NUMBER, wording
from docgram.tasks.labels.summary import PageSummary

LEAST_LIKENESS = 0.75
MOST_LINES = 4  # of a heading
OPENING = 4  # letters
Bookmarked = dict[int, dict[str, int]]  # by a page's number and a line's id: the level of its bookmark


def bookmarked_lines(summaries: Sequence[PageSummary], bookmarks: Sequence[Heading]) -> Bookmarked:
    """A heading stands on its bookmark's page or on the next, and begins as the bookmark does."""
    pages, found = {summary.number: summary for summary in summaries}, Bookmarked()
    uses = Counter(line.font for summary in summaries for line in summary.lines) if bookmarks else Counter()
    total, wordings = uses.total(), dict[int, list[str]]()
    for bookmark in bookmarks:
        wanted, best = wording(bookmark.text), (LEAST_LIKENESS, 0, 0, 0)
        for number in (own for own in (bookmark.page, bookmark.page + 1) if own in pages):
            lines = pages[number].lines
            if number not in wordings:
                wordings[number] = [wording(line.text) for line in lines]
            for first, (line, words) in enumerate(zip(lines, wordings[number], strict=True)):
                if (
                    not words
                    or words[:OPENING] not in wanted[: 3 * OPENING]
                    or line.id in found.get(number, ())
                ):
                    continue
                bonus = (
                    0.03 * (bool(NUMBER.match(line.text)) + (number == bookmark.page)) + line.font.size / 200
                )
                bonus -= 0.2 * uses[line.font] / total + 0.05 * (line.rect[1] < 0.1)
                for end, likeness in _likenesses(wanted, pages[number], wordings[number], first):
                    best = max(best, (likeness + bonus, number, first, end))
        _, number, first, end = best
        if end:
            found.setdefault(number, {}).update(
                {line.id: bookmark.level for line in pages[number].lines[first:end]}
            )
    return found


def _likenesses(
    wanted: str, page: PageSummary, words: Sequence[str], first: int
) -> Iterator[tuple[int, float]]:
    """For each run of lines of one size from `first` on: its end, and how like `wanted` it is."""
    for last in range(first, min(first + MOST_LINES, len(words))):
        if not words[last] or abs(page.lines[last].font.size - page.lines[first].font.size) > 0.3:
            return
        matcher = SequenceMatcher(None, wanted, "".join(words[first : last + 1]), autojunk=False)
        if matcher.real_quick_ratio() > LEAST_LIKENESS < matcher.quick_ratio():
            yield last + 1, matcher.ratio()
