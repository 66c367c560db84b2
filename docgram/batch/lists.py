"""The lists that a batch writes: a row on each line, and tabs between its cells."""

import contextlib
import json
import os
import re
from collections.abc import Iterable

from docgram.files import read_bytes

PageConfidence = tuple[float, str, int]  # with the file and the page's number


def cell(text: str) -> str:
    """What would break a row is written as a JSON string, in quotes."""
    return json.dumps(text, ensure_ascii=False) if re.search(r'^"|[\x00-\x1f]', text) else text


def list_of(rows: Iterable[Iterable[str]]) -> bytes:
    return os.fsencode("".join("\t".join(map(cell, row)) + "\n" for row in rows))


def least_sure_list(pages: Iterable[PageConfidence]) -> bytes:
    rounded = sorted((round(confidence, 3), path, page) for confidence, path, page in pages)
    return list_of((f"{confidence:.3f}", path, str(page)) for confidence, path, page in rounded)


def read_least_sure(path: str) -> dict[str, list[PageConfidence]]:
    """An earlier run's rows, by file. A row that cannot be read only costs a second parse of its file."""
    pages: dict[str, list[PageConfidence]] = {}
    for row in os.fsdecode(read_bytes(path)).split("\n") if os.path.isfile(path) else ():
        with contextlib.suppress(ValueError):
            confidence, name, page = row.split("\t")
            name = json.loads(name) if name.startswith('"') else name
            entry = float(confidence), name, int(page)
            pages.setdefault(name, []).append(entry)
    return pages
