"""Which lines leave the running text as page furniture. A model's word is not enough: in doubt they stay."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from docgram.arrays import median
from docgram.patterns import lazy_pattern
from docgram.pipeline.assemble.page_text import PageText

RUNNING = {"header", "footer", "page-number"}
PRINTERS_MARKS = {"catch-word", "signature-mark"}
FURNITURE = RUNNING | PRINTERS_MARKS | {"line-number"}
HEADINGS = {"heading", "title"}
MISTAKEN_FOR = {
    "paragraph", "footnote", "author", "reference", "caption", "list-item", "quote", "contents", "",
    *HEADINGS,
}  # fmt: skip
# Of the page's height.
EDGE, SAME_LEVEL = 0.1, 0.012
LONGEST_MARK, FEW_LINES = 20, 3
WATERMARK_SIZE = 3  # times that of the page's text
NUMBER = lazy_pattern(r"(?i)\d{1,9}|^\W*[ivx]{1,6}\W*$")
PAGE_NUMBER = lazy_pattern(
    r"(?i)\W*((page|p\.|seite|página|pagina)\s*)?(\d{1,3}|[ivx]{1,6})(\s*(/|of|von|de|sur)\s*\d+)?\W*"
)
CAPTION = lazy_pattern(r"(?i)(fig|tab|abb|chart|exhibit|plate|source|note)")

LineKey = tuple[int, int]  # the index of a region on its page, and of a line in that


class _Suspect(NamedTuple):
    page: int
    key: LineKey
    text: str
    level: float
    size: float
    is_predicted: bool  # as furniture
    is_heading: bool
    is_alone: bool  # on its page, so that it proves nothing
    index_of_page: int = 0  # since a number may come twice

    def is_like(self, other: "_Suspect") -> bool:
        return abs(self.level - other.level) < SAME_LEVEL and abs(self.size - other.size) <= 0.15 * self.size

    def numbers(self) -> list[int]:
        return [int(number) for number in NUMBER.findall(self.text) if number.isdecimal()]


class PageSuspects(NamedTuple):
    settled: list[LineKey]
    suspects: list[_Suspect]  # the other pages decide


def suspects_on(page: PageText) -> PageSuspects:
    """Beside what is predicted: a running line at the page's edge, a turned stamp, or a watermark."""
    found, sizes = PageSuspects([], []), [line.size for region in page.regions for line in region.lines]
    has_body, huge = len(sizes) > FEW_LINES, WATERMARK_SIZE * median(sizes) if sizes else 0
    for number, region in enumerate(page.regions):
        kind, may_run = region.type, region.type in MISTAKEN_FOR and len(region.lines) <= FEW_LINES
        is_suspect = may_run or kind in FURNITURE
        for at, line in enumerate(region.lines):
            if not (is_suspect or line.size > huge or line.is_marginal):
                continue
            _, top, _, bottom = line.rect
            level = (top + bottom) / 2 / (page.height or 1)
            # A type without a confidence was stated by the input, or proven by its reader.
            if (kind in PRINTERS_MARKS and len(line.text) <= LONGEST_MARK) or (
                kind in FURNITURE and region.confidence is None
            ):
                found.settled.append((number, at))
                continue
            is_at_edge = may_run and not EDGE < level < 1 - EDGE
            is_watermark = 0 < huge < line.size and 0.25 < level < 0.75
            if kind in RUNNING or (has_body and (is_at_edge or is_watermark or line.is_marginal)):
                roles = kind in RUNNING, kind in HEADINGS, len(sizes) == 1
                found.suspects.append(
                    _Suspect(page.number, (number, at), line.text, level, line.size or bottom - top, *roles)
                )
    return found


def furniture_lines(pages: Sequence[PageSuspects]) -> dict[int, set[LineKey]]:
    """By the index of their page."""
    found = {index: set(page.settled) for index, page in enumerate(pages)}
    suspects = [_Suspect(*line[:-1], index) for index, page in enumerate(pages) for line in page.suspects]
    predicted = [line for line in suspects if line.is_predicted]
    proven = {*_repeated(suspects, len(pages)), *_counting(predicted)}
    proven |= {line for line in predicted if line not in proven and PAGE_NUMBER.fullmatch(line.text)}
    for line in (*proven, *_in_proven_rows(predicted, proven)):
        found[line.index_of_page].add(line.key)
    return found


def _at_one_level(lines: Iterable[_Suspect]) -> Iterator[list[_Suspect]]:
    group: list[_Suspect] = []
    for line in sorted(lines, key=lambda line: line.level):
        if group and line.level - group[0].level > 2 * SAME_LEVEL:
            yield group
            group = []
        group.append(line)
    yield group


def _repeated(suspects: Sequence[_Suspect], pages: int) -> Iterator[_Suspect]:
    """The same words in the same place on other pages. Their numbers are the same too, or count the pages."""
    by_words = defaultdict(list)
    for line in suspects:
        numbers = () if line.is_predicted and not CAPTION.match(line.text) else line.numbers()
        words = "".join(NUMBER.sub("0", line.text).split())
        by_words[words, *numbers].append(line)
        for at in range(len(numbers) * (not line.is_heading and not CAPTION.match(line.text))):
            by_words[words, *numbers[:at], ("counts", numbers[at] - line.page), *numbers[at + 1 :]].append(
                line
            )
    for same in (own for own in by_words.values() if len(own) > 1):
        for group in _at_one_level(same):
            size = median(line.size for line in group)
            group = [line for line in group if abs(line.size - size) <= 0.1 * size]
            count = len({line.index_of_page for line in group if not line.is_alone})
            is_stamp = any(EDGE < line.level < 1 - EDGE for line in group)
            is_usual = count >= max(2 if is_stamp else 3, 0.4 * pages)  # left and right pages may differ
            if count > 1:  # a title that then runs on stays where it first stands
                first = min(group, key=lambda line: (line.index_of_page, line.key))
                group = [line for line in group if not (line is first and line.is_heading)]
                yield from (line for line in group if line.is_predicted or is_usual)


def _counting(predicted: Sequence[_Suspect]) -> Iterator[_Suspect]:
    """Running heads that change, but begin or end with the page's number."""
    by_offset = defaultdict(list)
    for line in predicted:
        words = line.text.split()
        for word in {*words[:1], *words[-1:]}:
            if word.isdecimal() and len(word) < 6 and not CAPTION.match(line.text):
                by_offset[int(word) - line.page].append(line)
    for same in by_offset.values():
        for group in _at_one_level(same):
            yield from group * (len({line.index_of_page for line in group}) > 1)


def _in_proven_rows(predicted: Sequence[_Suspect], proven: set[_Suspect]) -> Iterator[_Suspect]:
    """Beside other furniture, or in a row where several pages have some. Page 1 may have its title there."""
    for group in _at_one_level(predicted):
        sure = [line for line in group if line in proven]
        pages, some = {line.index_of_page for line in sure}, sure[:: 1 + len(sure) // 20]
        for line in (line for line in group if line not in proven):
            may_be_content = (line.page == 1 and line.level < 0.5) or CAPTION.match(line.text)
            if (
                (len(pages) > 1 or line.index_of_page in pages)
                and not may_be_content
                and any(map(line.is_like, some))
            ):
                yield line
