"""Reading Tesseract's box files: `makebox`, `lstmbox` and `wordstrbox`."""

import re
from dataclasses import replace
from itertools import groupby

from docgram.errors import DocgramError
from docgram.formats.grouping import follow_characters, words_of_characters
from docgram.formats.words import line_of
from docgram.model.page import Box, Document, Page, bounds, hull
from docgram.model.source import Source
from docgram.read.delimited import text_within_limit
from docgram.read.scans import find_scan, scan_in

ROW = re.compile(
    r"(\S+|[ \t]?)[ \t]+" + r"[ \t]+".join([r"(-?\d{1,9})"] * 4) + r"(?:[ \t]+(\d{1,6}))?(?: #(.*)|\s*)"
)
END_OF_LINE, WHOLE_LINE = "\t", "WordStr"


def read(source: Source) -> Document:
    pages: dict[int, list[Box]] = {}
    for number, row in enumerate(text_within_limit(source.data).split("\n"), 1):
        if not row.strip():
            continue
        if not (match := ROW.fullmatch(row)):
            raise DocgramError(
                f"expected `CHARACTER left bottom right top page`, not {row[:30]!r}", line=number
            )
        left, bottom, right, top = map(float, match.group(2, 3, 4, 5))
        text, label = (match[7] or "", "Line") if match[1] == WHOLE_LINE else (match[1] or " ", "Glyph")
        page = int(match[6] or 0) + 1
        boxes = pages.setdefault(page, [])
        boxes.append(Box(f"p{page}c{len(boxes) + 1}", bounds((left, -top, right, -bottom)), text, label))
    return Document(source.name, [_page(number, pages[number], source) for number in sorted(pages)], "box")


def _page(number: int, boxes: list[Box], source: Source) -> Page:
    """The file counts from the bottom. Without the scan's size, opposite margins are taken as equal."""
    left, top, right, bottom = hull(box.rect for box in boxes)
    page = Page(number, right + max(left, 0), max(-bottom, 0) - top)
    if path := find_scan(source.path, ""):
        scan = scan_in(path, number)
        page.width, page.height, page.image = scan.width, scan.height, path.name
    boxes = [
        replace(b, rect=(b.rect[0], b.rect[1] + page.height, b.rect[2], b.rect[3] + page.height))
        for b in boxes
    ]
    if any(box.text == END_OF_LINE or box.label == "Line" for box in boxes):
        runs = [
            list(run) for is_end, run in groupby(boxes, lambda box: box.text == END_OF_LINE) if not is_end
        ]
        rows = [row for run in runs for row in ([[box] for box in run] if run[0].label == "Line" else [run])]
    else:
        rows = follow_characters(boxes)
    page.boxes = [_line(f"p{number}l{place}", row) for place, row in enumerate(rows, 1)]
    return page


def _line(name: str, row: list[Box]) -> Box:
    if row[0].label == "Line" or len(row) > 1 == len({box.rect for box in row}):  # each has its line's box
        return Box(name, row[0].rect, "".join(box.text for box in row).strip())
    return line_of(name, words) if (words := words_of_characters(row, name)) else Box(name, row[0].rect)
