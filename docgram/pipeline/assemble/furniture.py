"""Which lines leave the running text as page furniture. A model's word is not enough: in doubt they stay."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from statistics import median

from docgram.formats.regrouping import regions_of
from docgram.model.page import Box, Page
from docgram.model.tree import Node

RUNNING = {"header", "footer", "page-number"}
PRINTERS_MARKS = {"catch-word", "signature-mark"}
FURNITURE = RUNNING | PRINTERS_MARKS | {"line-number"}
HEADINGS = {"heading", "title"}
MISTAKEN_FOR = {
    "paragraph",
    "footnote",
    "author",
    "reference",
    "caption",
    "list-item",
    "quote",
    "contents",
    *HEADINGS,
    "",
}
# Of the page's height.
EDGE, SAME_LEVEL = 0.1, 0.012
LONGEST_MARK, FEW_LINES = 20, 3
WATERMARK_SIZE = 3  # times that of the page's text
NUMBER = re.compile(r"(?i)\d{1,9}|^\W*[ivx]{1,6}\W*$")
PAGE_NUMBER = re.compile(
    r"(?i)\W*((page|p\.|seite|página|pagina)\s*)?(\d{1,3}|[ivx]{1,6})(\s*(/|of|von|de|sur)\s*\d+)?\W*"
)
CAPTION = re.compile(r"(?i)(fig|tab|abb|chart|exhibit|plate|source|note)")

LineKey = tuple[int, int, int]  # the indexes of a page, of a region on it, and of a line in that


@dataclass(frozen=True, slots=True)
class _Suspect:
    key: LineKey
    page: int
    text: str
    level: float
    size: float
    is_predicted: bool  # as furniture
    is_heading: bool
    is_alone: bool  # on its page, so that it proves nothing

    def is_like(self, other: "_Suspect") -> bool:
        return abs(self.level - other.level) < SAME_LEVEL and abs(self.size - other.size) <= 0.15 * self.size

    def numbers(self) -> list[int]:
        return [int(number) for number in NUMBER.findall(self.text) if number.isdecimal()]


def furniture_lines(pages: Iterable[Page]) -> set[LineKey]:
    found: set[LineKey] = set()
    suspects: list[_Suspect] = []
    count = 0
    for count, page in enumerate(pages, 1):
        has_body = len(page.boxes) > FEW_LINES
        usual_size = median(box.size for box in page.boxes) if page.boxes else 0
        for number, region in enumerate(regions_of(page)):
            boxes = region.boxes()
            for at, box in enumerate(boxes):
                key, level = (count - 1, number, at), (box.rect[1] + box.rect[3]) / 2 / (page.height or 1)
                if _is_settled(region, box):
                    found.add(key)
                elif region.type in RUNNING or (
                    has_body and _may_be_unnoticed(region, len(boxes), box, level, usual_size)
                ):
                    size = box.size or box.rect[3] - box.rect[1]
                    roles = region.type in RUNNING, region.type in HEADINGS, len(page.boxes) == 1
                    suspects.append(_Suspect(key, page.number, box.text, level, size, *roles))
    predicted = [line for line in suspects if line.is_predicted]
    proven = {*_repeated(suspects, count), *_counting(predicted)}
    proven |= {line for line in predicted if PAGE_NUMBER.fullmatch(line.text)}
    return found | {line.key for line in (*proven, *_in_proven_rows(predicted, proven))}


def _is_settled(region: Node, box: Box) -> bool:
    """A type without a confidence was stated by the input, or proven by its reader."""
    is_mark = region.type in PRINTERS_MARKS and len(box.text) <= LONGEST_MARK
    return is_mark or (region.type in FURNITURE and region.confidence is None)


def _may_be_unnoticed(region: Node, lines: int, box: Box, level: float, usual_size: float) -> bool:
    """A running line at the page's edge, a turned stamp, or a watermark."""
    at_edge = region.type in MISTAKEN_FOR and lines <= FEW_LINES and not EDGE < level < 1 - EDGE
    is_huge = 0 < WATERMARK_SIZE * usual_size < box.size and 0.25 < level < 0.75
    return at_edge or is_huge or box.attributes.get("aside") == "marginalia"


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
            count = len({line.key[0] for line in group if not line.is_alone})
            is_stamp = any(EDGE < line.level < 1 - EDGE for line in group)
            is_usual = count >= max(2 if is_stamp else 3, 0.4 * pages)  # left and right pages may differ
            if count > 1:  # a title that then runs on stays where it first stands
                first = min(group, key=lambda line: line.key)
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
            yield from group * (len({line.key[0] for line in group}) > 1)


def _in_proven_rows(predicted: Sequence[_Suspect], proven: set[_Suspect]) -> Iterator[_Suspect]:
    """Beside other furniture, or in a row where several pages have some. Page 1 may have its title there."""
    for group in _at_one_level(predicted):
        sure = [line for line in group if line in proven]
        pages, some = {line.key[0] for line in sure}, sure[:: 1 + len(sure) // 20]
        for line in group:
            may_be_content = (line.page == 1 and line.level < 0.5) or CAPTION.match(line.text)
            if (
                (len(pages) > 1 or line.key[0] in pages)
                and not may_be_content
                and any(map(line.is_like, some))
            ):
                yield line
