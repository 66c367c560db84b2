"""What a PDF glyph is, from its font, its code and its measurements."""

from __future__ import annotations

import re
import struct
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from functools import cache, cached_property
from typing import Any

import numpy as np

from docgram.arrays import Array, Floats, Ints
from docgram.model.formula.labels import ROLES, role_of
from docgram.model.formula.symbols import UNREADABLE, from_unicode
from docgram.model.page import Box
from docgram.records import record
from docgram.tasks.math.parsing.candidates import MISCAST, is_centred, kind_of

RAW = 1 << 21  # added to a code that is the font's own, not Unicode
PART_OF = "part of "  # and the names of the symbols, for a glyph that never stands alone
RULE_PART = "rule"
_ALPHABETS = {
    "mathbb": "msbm|msym|bbold|bbm|dsrom|doublestr|blackboard|[tp]xsyb|mathbb|mt2h",
    "mathfrak": "frak|euf[mb]",
    "mathcal": r"script|callig|chancery|rsfs|eus[mb]|sy(?!m)[a-z]?\d*$|symbols|mt2?ms",
    "mathtt": "mono|courier|cmtt|sftt|typewriter",
    "mathsf": r"sans|cmss|sfss|^sf-|nimbussan",
}
Recognise = Callable[[Box], tuple[str, float]]  # a glyph's name from its ink, and the chance that it is right


@record(frozen=True, slots=True)
class Reading:
    names: tuple[str, ...]  # for each role
    numbers: bytes  # float32: part, kind, whether centred, chance, and the cost of each role
    part: str

    @staticmethod
    def of(names: Sequence[str], part: str, number: int, chance: float = 1.0) -> Reading:
        """`names` has at most one for each role, the usual one first."""
        by_role = {role_of(name): name for name in names}
        costs = [0 if role in by_role else np.inf if at else MISCAST for at, role in enumerate(ROLES)]
        numbers = struct.pack("9f", number, kind_of(names[0]), is_centred(names[0]), chance, *costs)
        return Reading(tuple(by_role.get(role, names[0]) for role in ROLES), numbers, part)


@cache
def family_of(font: str) -> str:
    """A font's name without its design size."""
    return re.sub(r"\d+|~.*", "", font).lower()


def code_of(box: Box) -> int:
    if len(box.text) == 1:
        return ord(box.text)
    code = box.attributes.get("code", "")
    return RAW + (int(code[1:], 16) if re.fullmatch("#[0-9a-f]{1,6}", code) else 0)


def metrics_of(box: Box) -> tuple[float, float, float, float]:
    """Its rectangle from its origin, in font sizes."""
    x, y = box.baseline[:2]
    left, top, right, bottom = box.rect
    return (left - x) / box.size, (top - y) / box.size, (right - x) / box.size, (bottom - y) / box.size


def compound_keys(readings: Sequence[Reading], rect: Sequence[float]) -> tuple[str, str]:
    """The parts of a symbol: first with their number and whether they form a column, then alone."""
    parts = "\t".join(sorted({reading.part for reading in readings}))
    is_column = rect[3] - rect[1] > 2.5 * (rect[2] - rect[0])
    return f"{parts}\t{min(len(readings), 4)}{' in a column' * bool(is_column)}", parts


@record(frozen=True)
class GlyphTable:
    """Every glyph that training saw, and how glyphs join into symbols."""

    families: list[str]
    meanings: list[tuple[str, list[str]]]  # a part's name, and its symbols for several roles
    glyphs: Ints  # family, code, meaning; sorted by code
    metrics: Floats
    pairs: Ints  # see docgram_ext.formula_links; the numbers are indices in `parts`
    ranges: Floats
    compounds: dict[str, list[str]]  # from `compound_keys` to symbols for several roles

    @cached_property
    def parts(self) -> dict[str, int]:
        return {part: at for at, part in enumerate(dict.fromkeys(part for part, _ in self.meanings))}

    @cached_property
    def _codes(self) -> Ints:
        return self.glyphs[:, 1] % RAW

    @cached_property
    def _family_numbers(self) -> dict[str, int]:
        return {family: at for at, family in enumerate(self.families)}

    def reading(self, names: Sequence[str], part: str, chance: float = 1.0) -> Reading:
        return Reading.of(names, part, self.parts.get(part, -1), chance)

    def named(self, name: str, chance: float) -> Reading:
        return self.reading([name], name if name in self.parts else PART_OF + name, chance)

    def look_up(self, box: Box, metrics: Floats) -> Reading | None:
        """The evidence in order of trust: a known font, Unicode, a known font's twin."""
        code = code_of(box)
        start, end = self._codes.searchsorted([code % RAW, code % RAW + 1])
        same_code = np.arange(start, end)
        family = self._family_numbers.get(family_of(box.font), -1) if box.font else -1
        own = same_code[self.glyphs[start:end, 0] == family]
        if found := self._nearest(own, metrics, 0.13, 1.0):
            return found
        hangs = metrics[1] > -0.2 and metrics[3] > 0.55  # as in TeX's extension fonts, whatever their codes
        name = from_unicode(box.text, _alphabet(box)) if len(box.text) == 1 else None
        is_telling = bool(name) and (code > 0x7F or (bool(box.font) and not hangs))
        if family >= 0 and not (is_telling and code > 0x7F):
            twins = np.flatnonzero(self.glyphs[:, 0] == family)
            if found := self._nearest(twins, metrics, 0.004, 0.97):
                return found
        if name and is_telling:
            return self.named(name, 0.97)
        if not box.font and len(same_code):  # a bitmap font, whose size is a guess
            known = self.metrics[same_code]
            scales = np.clip(known @ metrics / max(float(metrics @ metrics), 1e-9), 0.8, 1.25)
            metrics = scales[:, None] * metrics
        return self._nearest(same_code, metrics, 0.3 if hangs or 0xF800 < code % RAW < 0xF900 else 0.07, 0.9)

    def guess(self, box: Box, recognise: Recognise | None) -> Reading:
        """For a glyph that cannot be looked up: by its ink, or else by what its character is like."""
        code, name = code_of(box), from_unicode(box.text, _alphabet(box)) if len(box.text) == 1 else None
        if recognise and not (box.text.isalpha() and code > 0x7F):
            return self.named(*recognise(box))
        plain = unicodedata.normalize("NFKD", box.text)[:1]
        name = name or (from_unicode(plain, _alphabet(box)) if plain else None)
        return self.named(name, 0.4) if name else self.named(UNREADABLE, 0.0)

    def _nearest(self, rows: Ints, metrics: Floats, tolerance: float, chance: float) -> Reading | None:
        if not len(rows):
            return None
        distances = np.abs(self.metrics[rows] - metrics).max(axis=1)
        if not distances[best := distances.argmin()] <= tolerance:
            return None
        part, names = self.meanings[self.glyphs[rows[best], 2]]
        return self.reading(names, part, chance * (0.3 if part.startswith(PART_OF) else 1))

    def compound(self, readings: Sequence[Reading], rect: Sequence[float]) -> Reading:
        """The symbol that these glyphs and rules print together."""
        parts = sorted({reading.part for reading in readings})
        for key in compound_keys(readings, rect):
            if names := self.compounds.get(key):
                return self.reading(names, "")
        whole = [part for part in parts if not part.startswith(PART_OF) and part != RULE_PART]
        sets = [part.removeprefix(PART_OF).split() for part in parts if part.startswith(PART_OF)]
        if len(whole) == 1 == len(sets) and r"\neq" in sets[0]:
            return self.reading([r"\not" + " " * whole[0].isalpha() + whole[0]], "", 0.9)
        common = [name for name in (sets[0] if sets else whole) if all(name in other for other in sets)]
        usual = {role_of(name): name for name in reversed(common)}
        return self.reading([*usual.values()] or [readings[0].names[0]], "", 0.7 if common and sets else 0.3)

    def as_stored(self) -> tuple[dict[str, Any], dict[str, Array]]:
        settings = {"families": self.families, "meanings": self.meanings, "compounds": self.compounds}
        arrays = {"glyphs": self.glyphs, "metrics": self.metrics, "pairs": self.pairs, "ranges": self.ranges}
        return settings, {f"table/{name}": array for name, array in arrays.items()}

    @staticmethod
    def from_stored(settings: Mapping[str, Any], arrays: Mapping[str, Array]) -> GlyphTable:
        table = GlyphTable(
            [str(family) for family in settings["families"]],
            [(str(part), [str(names[0]), *map(str, names[1:])]) for part, names in settings["meanings"]],
            arrays["table/glyphs"].astype(np.int32).reshape(-1, 3),
            arrays["table/metrics"].astype(np.float32).reshape(-1, 4),
            arrays["table/pairs"].astype(np.int32).reshape(-1, 2),
            arrays["table/ranges"].astype(np.float32).reshape(-1, 8),
            {str(parts): [*map(str, names)] for parts, names in settings["compounds"].items()},
        )
        meanings = table.glyphs[:, 2]
        if len(table.glyphs) != len(table.metrics) or len(table.pairs) != len(table.ranges):
            raise ValueError("the glyph table's arrays do not fit each other")
        if ((meanings < 0) | (meanings >= len(table.meanings))).any():
            raise ValueError("a glyph has a meaning that is not there")
        return table


def _alphabet(box: Box) -> str:
    """What a Latin letter of this font is, going by the font's name and style."""
    for alphabet, pattern in _ALPHABETS.items():
        if re.search(pattern, box.font, re.IGNORECASE):
            return alphabet
    if box.bold:
        return "boldsymbol" if box.italic else "mathbf"
    return "" if box.italic else "mathrm"
