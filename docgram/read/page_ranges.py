"""A choice of pages, written as `1-3,7,10-`."""

import re
import sys

from docgram.errors import DocgramError
from docgram.records import record


@record(frozen=True)
class PageRanges:
    ranges: tuple[range, ...]

    @staticmethod
    def parse(text: str) -> "PageRanges":
        ranges = []
        for part in text.split(","):
            match = re.fullmatch(r"\s*([0-9]{1,9})\s*([-–]\s*([0-9]{0,9}))?\s*", part)
            pages = match and range(
                int(match[1]), int((match[3] or sys.maxsize - 1) if match[2] else match[1]) + 1
            )
            if not pages or pages.start < 1:
                raise DocgramError(f"{part!r} is no range of pages; count from 1, as in 1-3,7,10-")
            ranges.append(pages)
        return PageRanges(tuple(ranges))

    @property
    def first(self) -> int:
        return min(pages.start for pages in self.ranges)

    def __contains__(self, number: object) -> bool:
        return any(number in pages for pages in self.ranges)
