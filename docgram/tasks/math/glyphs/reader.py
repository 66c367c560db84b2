"""From the glyphs and rules of formulas to candidates. Their fonts leave no doubt how they group."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import field
from typing import NamedTuple, overload

import numpy as np

from docgram.arrays import Floats, Ints
from docgram.model.formula.symbols import FRACTION_BAR
from docgram.model.page import Box, hull
from docgram.records import record
from docgram.tasks.math.glyphs.boxes import FormulaBoxes
from docgram.tasks.math.glyphs.table import RULE_PART, GlyphTable, Reading, Recognise
from docgram.tasks.math.parsing.candidates import Candidates
from docgram_ext.tasks.formula_boxes import STEPS, distinct_glyphs, symbol_tables
from docgram_ext.tasks.formula_links import link_parts

MOST_REMEMBERED = 50_000


class Readings(NamedTuple):
    """Of some boxes, each read on its own."""

    distinct: list[Reading]
    indexes: Ints  # for each box

    def each(self) -> list[Reading]:
        return [self.distinct[at] for at in self.indexes.tolist()]

    def numbers(self) -> Floats:
        """A row for each distinct one."""
        packed = b"".join([reading.numbers for reading in self.distinct])
        return np.frombuffer(packed, np.float32).reshape(len(self.distinct), -1)

    def parts(self) -> Ints:
        return self.numbers()[:, 0].astype(np.int32)[self.indexes]


class Pieces(Sequence[list[Box]]):
    """The boxes of each symbol, made when they are asked for."""

    def __init__(self, boxes: FormulaBoxes, firsts: list[int], joined: dict[int, list[int]]):
        self.boxes, self.firsts, self.joined = boxes, firsts, joined

    def __len__(self) -> int:
        return len(self.firsts)

    @overload
    def __getitem__(self, at: int) -> list[Box]: ...
    @overload
    def __getitem__(self, at: slice) -> Pieces: ...
    def __getitem__(self, at: int | slice) -> list[Box] | Pieces:
        if isinstance(at, slice):
            return Pieces(self.boxes, self.firsts[at], self.joined)
        return [*map(self.boxes.box, self.joined.get(self.firsts[at]) or [self.firsts[at]])]


class Symbols(NamedTuple):
    """Of several formulas. Each is a piece, and its only candidate."""

    candidates: Candidates
    texts: list[str]
    sizes: Floats  # of its first box, and of its largest

    def part(self, start: int, end: int) -> Symbols:
        c, own = self.candidates, slice(start, end)
        order = c.offsets[: end - start + 1]
        candidates = Candidates(
            c.boxes[own], c.rects[own], c.formulas[own], order, order[:-1], c.shapes[own], c.costs[own],
            c.chances[own], c.names[own],
        )  # fmt: skip
        return Symbols(candidates, self.texts[own], self.sizes[own])


@record(frozen=True, slots=True)
class GlyphReader:
    table: GlyphTable
    # A key holds all that its reading follows from, so no result depends on which pages came before.
    _known: dict[Hashable, Reading | None] = field(default_factory=dict)

    def read(self, boxes: FormulaBoxes, recognise: Recognise | None = None) -> Readings:
        indexes, distinct = distinct_glyphs(boxes.rects, boxes.origins, boxes.sizes, boxes.codes, boxes.fonts)
        known, readings = self._known, []
        if len(known) > MOST_REMEMBERED:
            known.clear()
        for at, font, code, metrics in distinct:
            key = (boxes.looks[font], code, metrics) if font >= 0 else RULE_PART
            reading = known.get(key)
            if reading is None and key not in known:
                reading = known[key] = (
                    self.table.look_up(boxes.box(at), np.array(metrics) / STEPS)
                    if font >= 0
                    else self.table.reading([FRACTION_BAR, r"\overline", r"\underline"], RULE_PART)
                )
            readings.append(reading or self.table.guess(boxes.box(at), recognise))
        return Readings(readings, indexes)

    def candidates(self, formulas: Sequence[Sequence[Box]]) -> Candidates:
        return self.symbols(FormulaBoxes.of(formulas)).candidates

    def symbols(self, boxes: FormulaBoxes, recognise: Recognise | None = None) -> Symbols:
        readings, table, texts = self.read(boxes, recognise), self.table, [*boxes.texts]
        roots = link_parts(
            boxes.rects, boxes.sizes, readings.parts(), boxes.formulas, table.pairs, table.ranges
        )
        joined: dict[int, list[int]] = {}
        for at in (roots != np.arange(len(roots))).nonzero()[0].tolist():
            joined.setdefault(roots.item(at), [roots.item(at)]).append(at)
        for root, members in joined.items():
            own = [readings.distinct[readings.indexes.item(at)] for at in members]
            readings.indexes[root], texts[root] = (
                len(readings.distinct),
                "".join([texts[at] for at in members]),
            )
            readings.distinct.append(table.compound(own, hull(boxes.rects.take(members, axis=0).tolist())))
        kept, rects, formulas, shapes, costs, chances, sizes = symbol_tables(
            boxes.rects,
            boxes.origins,
            boxes.sizes,
            boxes.formulas,
            roots,
            readings.indexes,
            readings.numbers(),
        )
        firsts, order = kept.tolist(), np.arange(len(kept) + 1, dtype=np.int32)
        names = [readings.distinct[at].names for at in readings.indexes[kept].tolist()]
        pieces = Pieces(boxes, firsts, joined)
        candidates = Candidates(pieces, rects, formulas, order, order[:-1], shapes, costs, chances, names)
        return Symbols(candidates, [texts[at] for at in firsts] if joined else texts, sizes)
