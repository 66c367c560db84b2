"""Learning the glyph table from true trees: what each glyph means, and which glyphs join."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from docgram.arrays import Floats, Ints
from docgram.model.formula.labels import GLYPH, role_of
from docgram.model.formula.symbols import describe
from docgram.model.page import hull
from docgram.model.tree import Node
from docgram.tasks.math.glyphs.boxes import FormulaBoxes
from docgram.tasks.math.glyphs.reader import GlyphReader
from docgram.tasks.math.glyphs.table import (
    PART_OF,
    RAW,
    RULE_PART,
    GlyphTable,
    code_of,
    compound_keys,
    family_of,
    metrics_of,
)
from docgram.tasks.math.truth import symbols_of
from docgram_ext.tasks.formula_links import link_parts

SAME_GLYPH = 0.02  # font sizes
SLACK = np.array([-0.025, 0.025] * 4, np.float32)
TOUCHING = np.array([-9, -0.01, -9, 0.04, -0.45, 0.45, -9, 9], np.float32)
END_TO_END = np.array([-0.4, 0.04, -9, 0, -999, 999, -9, 9], np.float32)
STRUCK_OUT = np.array([-9, -0.2, -9, 0, -0.25, 0.25, -0.2, 0.2], np.float32)
Link = tuple[int, int, Floats]


class _Observations:
    def __init__(self, metrics: tuple[float, ...]):
        self.metrics = metrics
        self.alone: Counter[str] = Counter()
        self.joined: Counter[str] = Counter()

    def meaning(self, overall: Counter[str]) -> tuple[str, list[str]]:
        if self.alone.total() < 0.02 * self.joined.total():
            return PART_OF + " ".join(sorted(self.joined)), _usual(self.joined, overall)[:1]
        names = _usual(self.alone, overall)
        return names[0], names


def _usual(counts: Counter[str], overall: Counter[str]) -> list[str]:
    """The commonest name in each role. One glyph for two symbols, as for bold that a family lacks, is the
    symbol that is commoner `overall`."""
    ranked = sorted(counts, key=lambda name: (-counts[name] * overall[name] ** 0.5, name))
    best = {role_of(name): name for name in reversed(ranked) if counts[name] > 0.03 * counts.total()}
    return [name for name in ranked if name in best.values()]


def learn_table(roots: Sequence[Node], base: GlyphTable | None = None) -> GlyphTable:
    """With a `base`, what the trees show is added to it, and wins where both know a glyph."""
    symbols = [symbols_of(root) for root in roots]
    overall = Counter(node.type for nodes in symbols for node in nodes)
    table = _learn_glyphs(symbols, overall, base)
    seen = FormulaBoxes.of([[box for node in nodes for box in node.boxes()] for nodes in symbols])
    read = GlyphReader(table).read(seen)
    flat = [node for nodes in symbols for node in nodes]
    owners = np.repeat(np.arange(len(flat)), [len(node.children) for node in flat])
    starts = owners.searchsorted(np.arange(len(flat) + 1)).tolist()
    compounds: defaultdict[str, Counter[str]] = defaultdict(Counter)
    measured: defaultdict[tuple[int, int, str], defaultdict[str, list[Floats]]]
    measured = defaultdict(lambda: defaultdict(list))
    parts, readings = read.parts(), read.each()
    for node, start, end in zip(flat, starts, starts[1:], strict=False):
        if end - start > 1:
            for key in compound_keys(readings[start:end], hull(box.rect for box in node.boxes())):
                compounds[key][node.type] += 1
            for one, two, measures in _spanning_links(seen, parts, start, end):
                measured[parts[one], parts[two], node.type][family_of(seen.box(one).font)].append(measures)
    links = [] if base is None else [(a, b, row) for (a, b), row in zip(base.pairs, base.ranges, strict=True)]
    for (one, two, _), by_family in measured.items():
        is_open = table.parts[RULE_PART] in (one, two)
        pooled = one, two, _range([row for rows in by_family.values() for row in rows], is_open)
        if _precision(pooled, seen, parts, owners) > 0.95:
            links.append(pooled)
        else:
            narrow = [(one, two, _range(rows, is_open)) for rows in by_family.values()]
            links += [link for link in narrow if _precision(link, seen, parts, owners) > 0.6]
    links += _general_links(table.parts)
    rows = np.unique(
        np.array([(one, two, *row) for one, two, row in links], np.float32).reshape(-1, 10), axis=0
    )
    names = (base.compounds if base else {}) | {
        key: _usual(counts, overall) for key, counts in sorted(compounds.items())
    }
    return replace(table, pairs=rows[:, :2].astype(np.int32), ranges=rows[:, 2:].copy(), compounds=names)


def _learn_glyphs(symbols: list[list[Node]], overall: Counter[str], base: GlyphTable | None) -> GlyphTable:
    observations: defaultdict[tuple[str, int], list[_Observations]] = defaultdict(list)
    for node in (node for nodes in symbols for node in nodes):
        for box in (box for box in node.boxes() if box.label == GLYPH):
            metrics, alike = metrics_of(box), observations[family_of(box.font), code_of(box)]
            for glyph in alike:
                if max(abs(a - b) for a, b in zip(glyph.metrics, metrics, strict=True)) < SAME_GLYPH:
                    break
            else:
                alike.append(glyph := _Observations(metrics))
            (glyph.alone if len(node.children) == 1 else glyph.joined)[node.type] += 1
    for family, code, _ in base.glyphs.tolist() if base else ():
        # A few examples may show a known glyph, such as a minus, only as a part of an arrow.
        if base and not any(glyph.alone for glyph in observations[base.families[family], code]):
            del observations[base.families[family], code]
    families = list(
        dict.fromkeys([*(base.families if base else ()), *(family for family, _ in observations)])
    )
    meanings = list(base.meanings) if base else [(RULE_PART, [r"\frac"])]
    numbers = {(part, *names): at for at, (part, names) in enumerate(meanings)}
    glyphs, metrics_rows = [], []
    for (family, code), alike in observations.items():
        for glyph in alike:
            part, names = _pooled(glyph, alike).meaning(overall)
            if numbers.setdefault((part, *names), len(meanings)) == len(meanings):
                meanings.append((part, names))
            glyphs.append((families.index(family), code, numbers[part, *names]))
            metrics_rows.append(glyph.metrics)
    if base:
        kept = [(base.families[family], code) not in observations for family, code, _ in base.glyphs.tolist()]
        glyphs += base.glyphs[kept].tolist()
        metrics_rows += base.metrics[kept].tolist()
    table = np.array(glyphs, np.int32).reshape(-1, 3)
    order = np.argsort(table[:, 1] % RAW, kind="stable")
    all_metrics = np.array(metrics_rows, np.float32).reshape(-1, 4)[order]
    no_links = np.zeros((0, 2), np.int32), np.zeros((0, 8), np.float32)
    return GlyphTable(families, meanings, table[order], all_metrics, *no_links, {})


def _pooled(glyph: _Observations, alike: list[_Observations]) -> _Observations:
    """A glyph seen only joined to others may stand alone at another design size."""
    if glyph.alone:
        return glyph
    pooled = _Observations(glyph.metrics)
    for other in alike:
        if max(abs(a - b) for a, b in zip(glyph.metrics, other.metrics, strict=True)) < 0.15:
            pooled.alone += other.alone
            pooled.joined += other.joined
    return pooled


def _spanning_links(
    seen: FormulaBoxes, parts: Ints, start: int, end: int
) -> Iterator[tuple[int, int, Floats]]:
    """The nearest pairs that hold a symbol's boxes together, measured as `link_parts` does."""
    rects, sizes = seen.rects[start:end], seen.sizes[start:end]
    size = np.maximum(np.maximum.outer(sizes, sizes), 1e-3)[..., None]
    gaps = np.maximum(rects[None, :, :2] - rects[:, None, 2:], rects[:, None, :2] - rects[None, :, 2:]) / size
    centres = (rects[:, :2] + rects[:, 2:]) / 2
    steps = (centres[None] - centres[:, None]) / size
    distances, inside = gaps.max(axis=2), np.arange(end - start) == 0
    for _ in range(end - start - 1):
        one, two = divmod(int(np.where(inside[:, None] & ~inside, distances, np.inf).argmin()), end - start)
        inside[two] = True
        if (parts[start + one], 0) > (parts[start + two], steps[one, two].sum()):
            one, two = two, one
        if sizes[one] or sizes[two]:
            yield start + one, start + two, np.concatenate([gaps[one, two], steps[one, two]])


def _range(measures: list[Floats], is_open: bool) -> Floats:
    """A rule may have any length, and stand at the end of a sign of any height."""
    bounds: Floats = np.column_stack([np.min(measures, axis=0), np.max(measures, axis=0)]).ravel() + SLACK
    if is_open:
        bounds[:4] += 3 * SLACK[:4]
        bounds[4:] = np.where(bounds[4:] * SLACK[4:] > 0.003, 4000 * SLACK[4:], bounds[4:] + 4 * SLACK[4:])
    return bounds


def _precision(link: Link, seen: FormulaBoxes, parts: Ints, owners: Ints) -> float:
    at = np.flatnonzero((parts == link[0]) | (parts == link[1]))
    pair = np.array([link[:2]], np.int32)
    roots = link_parts(seen.rects[at], seen.sizes[at], parts[at], seen.formulas[at], pair, link[2][None])
    moved = np.flatnonzero(roots != np.arange(len(at)))
    return float((owners[at[moved]] == owners[at[roots[moved]]]).sum() / max(len(moved), 1))


def _general_links(parts: dict[str, int]) -> Iterator[Link]:
    """Parts of one tall sign or brace join when they touch, and a negating stroke joins any relation."""
    sets = {
        at: set(part.removeprefix(PART_OF).split()) for part, at in parts.items() if part.startswith(PART_OF)
    }
    for one, names in sets.items():
        tall = {name for name in names if describe(name).kind in ("open", "close", "fence", "operator")}
        yield from ((one, two, TOUCHING) for two, others in sets.items() if one <= two and tall & others)
        if braces := names & {r"\overbrace", r"\underbrace"}:
            yield one, parts[RULE_PART], END_TO_END
            yield from (
                (one, two, END_TO_END) for two, others in sets.items() if one <= two and braces & others
            )
        if r"\neq" in names:
            yield from (
                (one, at, STRUCK_OUT) for part, at in parts.items() if describe(part).kind == "relation"
            )
