"""Reading the box files of the UW-III database: records of `KEY = value` lines, a record for each box."""

import math
import re
from collections.abc import Iterator
from pathlib import Path

from docgram.errors import DocgramError
from docgram.files import decode
from docgram.limits import MAX_COORDINATE
from docgram.model.page import Box, Document, Page, hull
from docgram.model.source import Source
from docgram.model.tree import Node, Tree

Record = dict[str, tuple[str, int]]  # a key's value and its line
LEVELS = ("DOCUMENT_ID", "ZONE_ID", "LINE_ID", "WORD_ID")


def read(source: Source) -> Document:
    """A zone file gives a box for each zone. Lines, or words joined into lines, are grouped by zone."""
    documents: dict[str, dict[str, dict[str, list[Box]]]] = {}
    for record in _records(decode(source.data)):
        document, zone, line, word = (record.get(key, ("", 0))[0] for key in LEVELS)
        (x1, y1), (x2, y2) = _corner(record, "CORNER_ONE"), _corner(record, "CORNER_TWO")
        lines = documents.setdefault(document, {}).setdefault(zone, {})
        key = line if word else str(len(lines))
        name = "_".join(filter(None, [f"z{zone}", line or key, word]))
        rect = (min(x1, x2), min(y1, y2), max(x1, x2), max(y1, y2))
        lines.setdefault(key, []).append(Box(name, rect, label="Word" if word else "Line"))
    pages = [_page(number, name, zones) for number, (name, zones) in enumerate(documents.items(), 1)]
    return Document(source.name, pages, "uw3")


def _records(text: str) -> Iterator[Record]:
    record: Record = {}
    for number, line in enumerate([*text.split("\n"), "END"], 1):
        key, equals, value = line.partition("=")
        key = key.strip().upper().removesuffix("_RC")
        if not equals and key and not re.fullmatch(r"[A-Z]+\x1a?|\x1a", key):
            raise DocgramError(
                f"expected `KEY = value` or a record's mark, not {line.strip()[:30]!r}", line=number
            )
        if record and (key in record or (key and not equals)):
            yield record
            record = {}
        if equals:
            record[key] = (value.strip(), number)


def _corner(record: Record, key: str) -> tuple[float, float]:
    if key not in record:
        raise DocgramError(f"this record has no {key}_RC", line=min(line for _, line in record.values()))
    value, line = record[key]
    try:
        x, y = map(float, value.split())
    except ValueError:
        x = y = math.nan
    if not abs(x) + abs(y) <= MAX_COORDINATE:
        raise DocgramError(f"{key}_RC should be two numbers, not {value[:30]!r}", line=line)
    return x, y


def _page(number: int, name: str, zones: dict[str, dict[str, list[Box]]]) -> Page:
    regions = []
    for zone, lines in zones.items():
        boxes: list[Node | Box] = [
            parts[0]
            if parts[0].label == "Line"
            else Box(f"z{zone}_{key}", hull(p.rect for p in parts), parts=parts)
            for key, parts in lines.items()
        ]
        regions.append(Node("Par", boxes, "paragraph"))
    root = Node("Page", [*regions])
    found = root.boxes()
    if len({box.id for box in found}) < len(found):
        raise DocgramError(f"two records of document {name} have the same ZONE_ID and LINE_ID")
    _, _, width, height = hull(box.rect for box in found)
    return Page(
        number, width, height, found, trees=[Tree(root)], image=Path(f"{name}BIN.TIF").name if name else ""
    )
