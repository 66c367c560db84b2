"""Finding the lines that a PDF's bookmarks name: candidates on each page, then the best of each bookmark."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from docgram.model.page import Heading
from docgram.tasks.labels.numbering import number_of, wording
from docgram.tasks.labels.summary import Font, PageSummary

LEAST_LIKENESS = 0.75
MOST_LINES = 4  # of a heading
OPENING = 4  # letters
Bookmarked = dict[int, dict[str, int]]  # by a page's number and a line's id: the level of its bookmark


class Candidate(NamedTuple):
    bookmark: int
    page: int
    first: int  # the index of its first line
    ids: list[str]
    font: Font
    likeness: float
    bonus: float
    is_at_top: bool


class PageCandidates(NamedTuple):
    candidates: list[Candidate]
    font_uses: dict[Font, int]


class Bookmarks:
    """A heading stands on its bookmark's page or on the next, and begins as the bookmark does."""

    def __init__(self, bookmarks: Sequence[Heading]):
        self.bookmarks = bookmarks
        self.by_page: dict[int, list[int]] = {}
        for at, bookmark in enumerate(bookmarks):
            for number in bookmark.page, bookmark.page + 1:
                self.by_page.setdefault(number, []).append(at)

    def candidates(self, page: PageSummary) -> PageCandidates:
        near = self.by_page.get(page.number, ())
        openings = [wording(text, OPENING) for text in page.texts] if near else []
        found = [candidate for at in near for candidate in self._of_one(at, page, openings)]
        return PageCandidates(found, Counter(page.fonts) if self.bookmarks else {})

    def _of_one(self, bookmark: int, page: PageSummary, openings: Sequence[str]) -> Iterator[Candidate]:
        wanted = wording(self.bookmarks[bookmark].text)
        opening, is_own_page = wanted[: 3 * OPENING], page.number == self.bookmarks[bookmark].page
        for first in [at for at, own in enumerate(openings) if own and own in opening]:
            _, text, font, rect = page.line(first)
            bonus = 0.03 * (bool(number_of(text)) + is_own_page) + font.size / 200
            for end, likeness in _likenesses(wanted, page, first):
                ids = page.ids[first:end]
                yield Candidate(bookmark, page.number, first, ids, font, likeness, bonus, rect[1] < 0.1)

    def choose(self, pages: Iterable[PageCandidates]) -> Bookmarked:
        """A heading's font is rare. At the top of a page, it may be a running head."""
        uses, by_bookmark = Counter[Font](), [list[Candidate]() for _ in self.bookmarks]
        for page in pages:
            uses.update(page.font_uses)
            for candidate in page.candidates:
                by_bookmark[candidate.bookmark].append(candidate)
        total, found = uses.total(), Bookmarked()
        for bookmark, candidates in zip(self.bookmarks, by_bookmark, strict=True):
            ranked = [
                (
                    own.likeness + (own.bonus - (0.2 * uses[own.font] / total + 0.05 * own.is_at_top)),
                    own.page,
                    own.first,
                    own.ids,
                )
                for own in candidates
                if own.ids[0] not in found.get(own.page, ())
            ]
            score, number, _, ids = max(ranked, default=(0, 0, 0, []))
            if score >= LEAST_LIKENESS:
                found.setdefault(number, {}).update(dict.fromkeys(ids, bookmark.level))
        return found


def bookmarked_lines(summaries: Sequence[PageSummary], bookmarks: Sequence[Heading]) -> Bookmarked:
    own = Bookmarks(bookmarks)
    return own.choose(map(own.candidates, summaries))


def _likenesses(wanted: str, page: PageSummary, first: int) -> Iterator[tuple[int, float]]:
    """For each run of lines of one size from `first` on: its end, and how like `wanted` it is."""
    text = ""
    for last in range(first, min(first + MOST_LINES, len(page.texts))):
        words = wording(page.texts[last])
        if not words or abs(page.fonts[last].size - page.fonts[first].size) > 0.3:
            return
        if likeness := _likeness(wanted, text := text + words):
            yield last + 1, likeness


def _likeness(wanted: str, text: str) -> float:
    """0 where a glance shows that it is too small."""
    if wanted == text or len(text) > 2 * len(wanted):
        return wanted == text
    shared = sum(min(wanted.count(letter), text.count(letter)) for letter in set(wanted))
    if 2 * shared / (len(wanted) + len(text)) <= LEAST_LIKENESS:
        return 0
    if wanted in text or text in wanted:  # the same ratio, and much sooner
        return 2 * shared / (len(wanted) + len(text))
    from difflib import SequenceMatcher

    return SequenceMatcher(None, wanted, text, autojunk=False).ratio()
