"""Ids that are unique in a file, and that XML accepts."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

from docgram.errors import log
from docgram.patterns import lazy_pattern

if TYPE_CHECKING:
    from docgram.formats.markup import Element

_XML_NAME = lazy_pattern(r"[A-Za-z_][A-Za-z0-9_.-]*")


class Ids:
    def __init__(self, taken: Iterable[str] = ()) -> None:
        self.taken = set(taken)
        self.counts: dict[str, int] = {}

    def unique(self, name: str) -> str:
        """`name`, with a number after it if it is taken."""
        found = name
        while found in self.taken:
            self.counts[name] = self.counts.get(name, 1) + 1
            found = f"{name}_{self.counts[name]}"
        self.taken.add(found)
        return found

    def valid(self, name: str) -> str:
        """The same, changed where XML's rules for an ID demand it."""
        if not _XML_NAME.fullmatch(name):
            name = "_" + re.sub(r"[^A-Za-z0-9_.-]", lambda match: f"_{ord(match[0]):x}", name)
        return self.unique(name)


def name_lines(root: Element, lines: list[Element], key: str, file: str, prefix: str = "line") -> None:
    """Give an id to each line that has none, or shares one. They stay if the file is written back."""
    names = [line.get(key, "") for line in lines]
    if all(names) and len(set(names)) == len(names):
        return
    ids, seen, shared = Ids(element.get(key, "") for element in root.iter("*")), set(), []
    for place, (line, name) in enumerate(zip(lines, names, strict=True), 1):
        if not name or name in seen:
            line.set(key, ids.unique(name or f"{prefix}{place}"))
            shared += [name] if name else []
        seen.add(name)
    if shared:
        log.warning(
            "%s: %d lines repeat an id, such as %r, and get a number after it", file, len(shared), shared[0]
        )
