"""A grammar from labelled pages: bands from top to bottom, columns in each band, zones in each column."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import combinations, groupby, pairwise
from typing import NamedTuple

from docgram.engine.grammar.model import Grammar, quote
from docgram.engine.grammar.reader import parse_grammar
from docgram.model.tree import RECORD
from docgram.tasks.grid.zones import BACKGROUND, Zone, extent, records_of

MAX_BANDS = 40
_OVERLAP = 0.3  # of the smaller one: neighbours may reach this far into each other

Column = tuple[tuple[str, bool], ...]  # from the top: a type, and whether it repeats


class Band(NamedTuple):
    columns: tuple[Column, ...]
    is_record: bool

    @property
    def name(self) -> str:
        return RECORD if self.is_record else "_" + "-and-".join(map(_column_name, self.columns))


def induce_grammar(pages: list[list[Zone]]) -> Grammar:
    """Which band may follow which is all that the grammar says about the page as a whole."""
    layouts = [_bands(zones) for zones in pages]
    kept = [band for band, _ in Counter(band for bands in layouts for band in bands).most_common(MAX_BANDS)]
    follows: dict[str, set[str]] = {band.name: set() for band in kept}
    for bands in layouts:
        for upper, lower in combinations([band.name for band in bands if band in kept], 2):
            follows[upper].add(lower)
    types = sorted({zone.type for zones in pages for zone in zones})
    lines = [
        f"%terminals {' '.join(map(quote, [BACKGROUND, *types]))}",
        f"Page -> _Top? {_choice(follows)} [above] | {BACKGROUND}",
        *(f"{name} -> {BACKGROUND}" for name in ("_Top", "_Bottom", "_Left", "_Right")),
    ]
    for name, lower_bands in follows.items():
        lines.append(f"{quote('_From' + name)} -> {quote(name)} _Bottom? [above]")
        if lower_bands:
            lines.append(f"  | {quote(name)} _Gap? {_choice(lower_bands)} [above]")
    if any(follows.values()):
        lines.append(f"_Gap -> {BACKGROUND}")
    stacks: dict[str, Column] = {}
    for band in kept:
        if len(band.columns) == len(band.columns[0]) == 1 and not band.columns[0][0][1]:
            names = [quote(band.columns[0][0][0])]
        else:
            names = [quote("_In-" + _column_name(column)) for column in band.columns]
            stacks |= dict(zip(names, band.columns, strict=True))
        lines.append(f"{quote(band.name)} -> _Left? {f' {BACKGROUND}? '.join(names)} _Right? [left-of]")
    lines += dict.fromkeys(line for name, column in stacks.items() for line in _column_rules(name, column))
    return parse_grammar("\n".join(lines))


def _choice(bands: Iterable[str]) -> str:
    return "(" + " | ".join(quote("_From" + name) for name in sorted(bands)) + ")"


def _column_name(column: Column) -> str:
    return "-over-".join(re.sub(r"\s", "_", kind) + "-list" * repeats for kind, repeats in column)


def _column_rules(name: str, column: Column) -> list[str]:
    items, rules = [], []
    for kind, repeats in column:
        items.append(f"{quote('_One-' + kind)}+" if repeats else f"{BACKGROUND}? {quote(kind)}")
        rules += [f"{quote('_One-' + kind)} -> {BACKGROUND}? {quote(kind)} [above]"] * repeats
    return [f"{name} -> {' '.join(items)} {BACKGROUND}? [above]", *rules]


def _bands(zones: list[Zone]) -> list[Band]:
    groups = records_of(zones) + _strips([zone for zone in zones if zone.record is None], 1)
    bands = []
    for group in sorted(groups, key=lambda group: extent(group)[1]):
        strips = _strips(group, 0)
        columns = tuple(_column(strip, group) for strip in strips)
        bands.append(Band(columns, group[0].record is not None))
    return bands


def _column(zones: list[Zone], band: list[Zone]) -> Column:
    _, top, _, bottom = extent(band)
    column = []
    for kind, run in groupby(sorted(zones, key=lambda zone: zone.rect[1]), lambda zone: zone.type):
        first, *others = run
        # A small zone beside a tall one is a marginal note, and other pages will have more of them.
        is_lone_note = first.record is None and first.rect[3] - first.rect[1] < (bottom - top) / 4
        column.append((kind, bool(others) or is_lone_note))
    return tuple(column)


def _strips(zones: list[Zone], axis: int) -> list[list[Zone]]:
    """The groups that straight cuts across the axis can part."""
    ordered = sorted(zones, key=lambda zone: zone.rect[axis])
    strips = [ordered[:1]] if ordered else []
    for _, zone in pairwise(ordered):
        start, stop = extent(strips[-1])[axis::2]
        smaller = min(stop - start, zone.rect[axis + 2] - zone.rect[axis])
        if stop - zone.rect[axis] < _OVERLAP * smaller:
            strips.append([])
        strips[-1].append(zone)
    return strips
