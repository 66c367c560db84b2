"""From the glyphs and rules of formulas to candidates. Their fonts leave no doubt how they group."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from docgram.arrays import Floats, Ints
from docgram.model.formula.labels import ROLES, RULE
from docgram.model.formula.symbols import FRACTION_BAR
from docgram.model.page import Box
from docgram.tasks.math.glyphs.table import RULE_PART, GlyphTable, Reading, Recognise
from docgram.tasks.math.parsing.candidates import AXIS, AXIS_HEIGHT, KIND, SIZE, Candidates
from docgram_ext.tasks.formula_links import link_parts

MOST_REMEMBERED = 50_000
_PART, _KIND, _CENTRED, _CHANCE, _COSTS = range(5)  # of `Reading.numbers`


@dataclass(frozen=True, slots=True)
class FormulaBoxes:
    """The boxes of several formulas, each read on its own. A rule has size 0."""

    boxes: list[Box]
    readings: list[Reading]
    rects: Floats
    sizes: Floats
    baselines: Floats
    formulas: Ints

    def numbers(self) -> Floats:
        packed = b"".join([reading.numbers for reading in self.readings])
        return np.frombuffer(packed, np.float32).reshape(len(self.readings), -1)

    def parts(self) -> Ints:
        return self.numbers()[:, _PART].astype(np.int32)


@dataclass(frozen=True, slots=True)
class GlyphReader:
    table: GlyphTable
    _known: dict[tuple[object, ...], Reading] = field(default_factory=dict)

    def read(self, formulas: Sequence[Sequence[Box]], recognise: Recognise | None = None) -> FormulaBoxes:
        boxes = [box for formula in formulas for box in formula]
        rects = np.array([box.rect for box in boxes], np.float32)
        sizes = np.array([box.size for box in boxes], np.float32)
        baselines = np.array([box.baseline[1] if box.baseline else 0 for box in boxes], np.float32)
        # Fonts without a name, or with one name for several encodings, differ in their measurements.
        measures = np.rint((rects[:, 2:] - rects[:, :2]) * (40 / np.maximum(sizes, 1e-3))[:, None])
        if len(self._known) > MOST_REMEMBERED:
            self._known.clear()
        known, readings = self._known, []
        for box, shape in zip(boxes, (measures[:, 0] + 1024 * measures[:, 1]).tolist(), strict=True):
            key = (RULE,) if box.label == RULE else (box.font, box.text or box.attributes.get("code"), shape)
            reading = known.get(key)
            readings.append(reading or self._first_sight(key, box, recognise))
        owners = np.repeat(np.arange(len(formulas), dtype=np.int32), [len(formula) for formula in formulas])
        return FormulaBoxes(boxes, readings, rects, sizes, baselines, owners)

    def _first_sight(self, key: tuple[object, ...], box: Box, recognise: Recognise | None) -> Reading:
        if box.label == RULE:
            reading = self.table.reading([FRACTION_BAR, r"\overline", r"\underline"], RULE_PART)
        else:
            reading = self.table.read(box, recognise)
        # Guesses are not kept: a result must not depend on which pages came before.
        if box.label == RULE or (box.font and np.frombuffer(reading.numbers, np.float32)[_CHANCE] == 1):
            self._known[key] = reading
        return reading

    def candidates(self, formulas: Sequence[Sequence[Box]], recognise: Recognise | None = None) -> Candidates:
        seen = self.read(formulas, recognise)
        rects, sizes, baselines, readings = seen.rects, seen.sizes, seen.baselines, seen.readings
        roots = link_parts(rects, sizes, seen.parts(), seen.formulas, self.table.pairs, self.table.ranges)
        pieces = [[box] for box in seen.boxes]
        is_root = roots == np.arange(len(roots))
        joined = defaultdict(list)
        for at in np.flatnonzero(~is_root).tolist():
            joined[int(roots[at])].append(at)
        for root, others in joined.items():
            members = [root, *others]
            pieces[root] = [seen.boxes[at] for at in members]
            own = rects[members]
            rects[root, :2], rects[root, 2:] = own[:, :2].min(axis=0), own[:, 2:].max(axis=0)
            readings[root] = self.table.compound([readings[at] for at in members], rects[root].tolist())
            sizes[root], baselines[root] = sizes[members].max(), baselines[members].max()
        largest = np.maximum.reduceat(sizes, seen.formulas.searchsorted(np.arange(len(formulas))))
        sizes = np.where(sizes > 0, sizes, np.maximum(largest, 1)[seen.formulas])
        numbers = seen.numbers()
        shapes = np.empty((len(rects), KIND + 1), np.float32)
        shapes[:, :4], shapes[:, SIZE], shapes[:, KIND] = rects, sizes, numbers[:, _KIND]
        is_centred = (numbers[:, _CENTRED] > 0) | (rects[:, 3] - baselines > 0.55 * sizes)
        shapes[:, AXIS] = np.where(
            is_centred, (rects[:, 1] + rects[:, 3]) / 2, baselines - AXIS_HEIGHT * sizes
        )
        kept = np.flatnonzero(is_root)
        indices, numbers = kept.tolist(), numbers[kept]
        order = np.arange(len(kept) + 1, dtype=np.int32)
        chances = np.repeat(numbers[:, _CHANCE, None], len(ROLES), axis=1)
        chances[numbers[:, _COSTS:] > 0] *= 0.3
        return Candidates(
            [pieces[at] for at in indices],
            rects[kept],
            seen.formulas[kept],
            order,
            order[:-1],
            shapes[kept],
            numbers[:, _COSTS:],
            chances,
            [readings[at].names for at in indices],
        )
