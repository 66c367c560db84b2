"""A grammar as its file states it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import field, replace
from typing import NamedTuple

from docgram.records import record

RELATIONS = ("above", "left-of", "below", "right-of")
NAME = r"[^\W\d](?:\w|-(?!>))*"


def quote(name: str) -> str:
    return name if re.fullmatch(NAME, name) else '"' + name.replace('"', '""') + '"'


class Symbol(NamedTuple):
    name: str  # a node's label
    type: str = ""  # a node's type

    def __str__(self) -> str:
        return f"{quote(self.name)}:{quote(self.type)}" if self.type else quote(self.name)


@record(frozen=True, slots=True)
class Item:
    """One place in a production: a symbol, or a choice of several; perhaps repeated."""

    choices: tuple[Symbol, ...]
    repeat: str = ""  # "?", "*" or "+"

    def __str__(self) -> str:
        names = " | ".join(map(str, self.choices))
        return (names if len(self.choices) == 1 else f"({names})") + self.repeat


@record(frozen=True, slots=True)
class Production:
    head: Symbol
    body: tuple[Item, ...]
    direction: str = ""  # one of RELATIONS: how each item lies to the next
    probability: float | None = None
    latex: str | None = None  # how a formula's writer spells it, with #1 for its first part

    @staticmethod
    def of(head: Symbol, body: Iterable[Symbol], direction: str = "") -> Production:
        return Production(head, tuple(Item((symbol,)) for symbol in body), direction)

    def symbols(self) -> Iterator[Symbol]:
        return (symbol for item in self.body for symbol in item.choices)

    def __str__(self) -> str:
        notes = [self.direction, "" if self.probability is None else f"p={self.probability:.6g}"]
        notes += [] if self.latex is None else ['latex="' + self.latex.replace('"', '""') + '"']
        note = ", ".join(filter(None, notes))
        return f"{self.head} -> {' '.join(map(str, self.body))}" + (f" [{note}]" if note else "")


@record(frozen=True, slots=True)
class Grammar:
    productions: tuple[Production, ...]
    start: Symbol
    terminals: tuple[Symbol, ...]
    typed: dict[str, tuple[str, ...]] = field(default_factory=dict)  # symbols that take any of these types
    regions: str = ""  # the region type, where the file chooses one
    erosion: float | None = None

    def with_types(
        self, types: Iterable[str], by_label: Mapping[str, Iterable[str]] | None = None
    ) -> Grammar:
        """The grammar whose typed symbols take exactly these types, and those that it names in a rule.

        A symbol that `by_label` has takes the types given there instead.
        """
        wanted, own = set(types), by_label or {}
        named = {symbol for p in self.productions for symbol in (p.head, *p.symbols()) if symbol.type}
        typed = {
            name: tuple(sorted({*own.get(name, wanted), *(s.type for s in named if s.name == name)}))
            for name in self.typed
        }
        return replace(self, typed=typed)

    def as_text(self) -> str:
        """A grammar file that reads back as this grammar."""
        lines = [f"%start {self.start}", f"%terminals {' '.join(map(str, self.terminals))}"]
        lines += [f"%typed {' '.join(map(quote, [name, *types]))}" for name, types in self.typed.items()]
        if self.regions:
            lines.append(f"%regions {self.regions}")
        if self.erosion is not None:
            lines.append(f"%erosion {self.erosion:g}")
        return "\n".join([*lines, "", *map(str, self.productions), ""])
