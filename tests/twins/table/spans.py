"""The plain NumPy twin of what Cython does for `docgram.tasks.table.spans`."""

from dataclasses import dataclass

import numpy as np

from docgram.arrays import Floats, Ints
from docgram.tasks.table.questions import Choice, Question, Steps
from docgram_ext.tasks.table_geometry import nearest
from tests.twins.table.features import (
    Features,
    centres,
    chosen,
    constant,
    crossing,
    from_sides,
    gathered,
    group_hulls,
    group_means,
    group_quantiles,
)
from tests.twins.table.links import BANDS, Links
from tests.twins.table.separators import Bands
from tests.twins.table.words import Words

LONGEST_SPAN = 40
APART, UNLIKELY = -4.5, -5.0  # the odds at which two slots' lines are not one cell, and a span is dropped
RULED = 0.9


@dataclass(frozen=True, slots=True)
class Grid:
    """By axis: the bands, and where the text of each usually lies."""

    bands: tuple[Bands, Bands]
    low: list[Floats]
    high: list[Floats]
    middle: list[Floats]

    @staticmethod
    def of(lines: Words, columns: Bands, rows: Bands) -> "Grid":
        grid = Grid((columns, rows), [], [], [])
        for axis, bands in enumerate(grid.bands):
            rects, count = lines.rects, len(bands.chances)
            edges = np.concatenate([[rects[:, axis].min()], bands.places, [rects[:, axis + 2].max()]])
            start, end = edges[bands.of_lines], edges[bands.of_lines + 1]
            fits = (rects[:, axis] > start - 0.3) & (rects[:, axis + 2] < end + 0.3)
            hulls = group_hulls(rects[fits], bands.of_lines[fits], count)
            is_empty = hulls[:, 0] > hulls[:, 2]
            grid.low.append(np.where(is_empty, edges[:-1], hulls[:, axis]))
            grid.high.append(np.where(is_empty, edges[1:], hulls[:, axis + 2]))
            usual = group_quantiles(bands.of_lines[fits], centres(rects[fits], axis), count)
            grid.middle.append(np.where(is_empty, (edges[:-1] + edges[1:]) / 2, usual))
        return grid

    def parted(self, drawn: tuple[Floats, Floats], axis: int) -> Floats:
        """For each band of the other axis: how much is drawn before each slot, and after the last."""
        stops = np.concatenate([self.low[axis][:1] - 3, self.middle[axis], self.high[axis][-1:] + 3])
        count, across = len(stops) - 1, len(self.low[1 - axis])
        if not len(drawn[axis]):
            return np.zeros((across, count), np.float32)
        inset = (self.high[1 - axis] - self.low[1 - axis]) / 4
        start, end = (
            np.repeat(own, count) for own in (self.low[1 - axis] + inset, self.high[1 - axis] - inset)
        )
        gaps = from_sides(axis, np.tile(stops[:-1], across), np.tile(stops[1:], across), start, end)
        return crossing(gaps, drawn[axis], axis).reshape(across, count)


def find_spans(
    lines: Words, grid: Grid, axis: int, cells: Ints, links: Links, truth: Ints | None
) -> Steps[tuple[Ints, Floats]]:
    """Grows `cells` on `axis`, and gives their chances. Each line has its column, its row and their ends."""
    other = 1 - axis
    length, across = len(grid.low[axis]), len(grid.low[other])
    slots = cells[:, other] * length + cells[:, axis]
    starts, ends, filled = _candidates(lines, grid, axis, cells, slots, links)
    features = _features(lines, grid, axis, cells, slots, links, starts, ends, filled) if len(starts) else {}
    is_true = None
    if truth is not None:
        offset = cells[:, other] * length
        wanted = (offset + truth[:, axis]) * (length * across + 1) + offset + truth[:, axis + 2]
        is_true = np.isin(starts * (length * across + 1) + ends, wanted)
    odds = yield Question(f"{BANDS[axis]} span", features, is_true)
    # Left to itself, a model without examples of spans makes none.
    odds = odds - 1e-3 if is_true is None else np.where(is_true, 1.0, UNLIKELY)
    starts, ends, odds = starts[odds > UNLIKELY], ends[odds > UNLIKELY], odds[odds > UNLIKELY]
    if not len(starts):
        yield Choice(f"{BANDS[axis]} spans", starts, ends, odds, {})
        return cells, np.ones(len(cells))
    size = length * across + 1
    used = np.flatnonzero(np.cumsum(np.bincount(starts, minlength=size) - np.bincount(ends, minlength=size)))
    starts, ends = np.concatenate([used, starts]), np.concatenate([used + 1, ends])
    order, costs = np.argsort(starts, kind="stable"), np.append(np.zeros(len(used)), -odds)
    starts, ends = starts[order], ends[order]
    is_chosen, chances = yield Choice(
        f"{BANDS[axis]} spans", used.searchsorted(starts), used.searchsorted(ends), costs[order], {}
    )
    starts, ends, chances = (own[is_chosen > 0] for own in (starts, ends, chances))
    grown, sure, moved = cells.copy(), np.ones(len(cells)), np.flatnonzero(np.isin(slots, used))
    own = starts.searchsorted(slots[moved], "right") - 1
    grown[moved, axis], grown[moved, axis + 2] = starts[own] % length, (ends[own] - 1) % length + 1
    sure[moved] = chances[own]
    return grown, sure


def _link_odds(slots: Ints, links: Links, length: int, count: int) -> Floats:
    """For each slot: the best odds that a line in it goes on from an earlier slot of the same sequence."""
    one, two = slots[links.one], slots[links.two]
    follows = (one < two) & (one // length == two // length)
    odds = np.full(count + 1, -20, np.float32)
    np.maximum.at(odds, two[follows], links.odds[follows])
    return odds


def _candidates(
    lines: Words, grid: Grid, axis: int, cells: Ints, slots: Ints, links: Links
) -> tuple[Ints, Ints, Ints]:
    """The runs of slots that no rule parts, and whose text may be one cell's. Then the slots with text."""
    other = 1 - axis
    length, across = len(grid.low[axis]), len(grid.low[other])
    count, filled = length * across, np.unique(slots)
    breadth = np.zeros(count + 1, int)
    breadth[slots] = cells[:, other + 2] - cells[:, other]
    is_covered = np.zeros((across, length), bool)  # by a cell that began in an earlier sequence
    for slot in np.flatnonzero(breadth > 1).tolist():
        is_covered[slot // length + 1 : slot // length + breadth[slot], slot % length] = True
    is_shut = (
        (grid.parted(lines.drawing.rules, axis)[:, :-1] > RULED) | is_covered | np.roll(is_covered, 1, axis=1)
    )
    is_shut[:, 0] = True
    shut, is_apart = np.append(is_shut, True), _link_odds(slots, links, length, count) < APART
    starts = np.arange(count)
    held, found = breadth[starts], [np.zeros((2, 0), int)]
    for size in range(2, LONGEST_SPAN + 1):
        last = starts + size - 1
        goes_on = ~shut[last] & ~(
            (held > 0) & (breadth[last] > 0) & (is_apart[last] | (held != breadth[last]))
        )
        starts, held = starts[goes_on], np.maximum(held, breadth[last])[goes_on]
        if not len(starts):
            break
        own = starts[held > 0]
        before = filled[filled.searchsorted(own)] - own
        after = own + size - 1 - filled[filled.searchsorted(own + size) - 1]
        own = own[(before == 0) | (after == 0) & (size < 5) | (np.abs(before - after) <= 2 + size // 4)]
        found.append(np.array([own, own + size]))
    starts, ends = np.hstack(found)
    # A cell that is several sequences broad needs the slots beside it to be free.
    is_taken = (breadth[:-1] > 0).reshape(across, length) | is_covered
    broad, is_free = breadth[filled[filled.searchsorted(starts)]], np.ones(len(starts), bool)
    for at in np.flatnonzero(broad > 1).tolist():
        line, start = divmod(int(starts[at]), length)
        part = slice(start, start + ends[at] - starts[at])
        own_rows = is_taken[line, part]
        is_free[at] = not is_taken[line + 1 : line + broad[at], part][:, ~own_rows].any()
    return starts[is_free], ends[is_free], filled


def _features(
    lines: Words,
    grid: Grid,
    axis: int,
    cells: Ints,
    slots: Ints,
    links: Links,
    starts: Ints,
    ends: Ints,
    filled: Ints,
) -> Features:
    other = 1 - axis
    length, across = len(grid.low[axis]), len(grid.low[other])
    count, line, first, last = length * across, starts // length, starts % length, (ends - 1) % length
    low, high = filled.searchsorted(starts), filled.searchsorted(ends) - 1
    opening, closing = filled[low], filled[high]
    hulls, is_filled = (
        group_hulls(lines.rects, slots, count),
        (np.bincount(slots, minlength=count) > 0).reshape(across, length),
    )
    text_low, text_high = hulls[opening, axis], hulls[closing, axis + 2]
    middle, span_low, span_high = (text_low + text_high) / 2, grid.low[axis][first], grid.high[axis][last]
    own_low, own_high = grid.low[axis][opening % length], grid.high[axis][closing % length]
    found: Features = {
        "size": ends - starts, "filled": high - low + 1,
        "empty_before": opening - starts, "empty_after": ends - 1 - closing,
        "first": first, "slots_after": length - 1 - last,
        "line": line, "lines_after": across - 1 - line,
        "off_centre": np.abs(middle - (span_low + span_high) / 2),
        "off_middles": np.abs(middle - (grid.middle[axis][first] + grid.middle[axis][last]) / 2),
        "off_own": middle - (own_low + own_high) / 2,
        "off_usual": middle - grid.middle[axis][opening % length],
        "room_before": text_low - span_low, "room_after": span_high - text_high,
        "juts_before": own_low - text_low, "juts_after": text_high - own_high,
        "text_size": text_high - text_low, "span_size": span_high - span_low,
        "reaches_first": grid.high[axis][first] - text_low, "reaches_last": text_high - grid.low[axis][last],
        "line_filled": is_filled.mean(axis=1)[line], "line_count": is_filled.sum(axis=1)[line],
        "first_filled": is_filled.mean(axis=0)[first], "last_filled": is_filled.mean(axis=0)[last],
        "broad": group_means(slots, cells[:, other + 2] - cells[:, other], count)[opening],
    }  # fmt: skip
    found["off_centre_share"] = found["off_centre"] / np.maximum(found["span_size"], 0.1)
    found["centring_gain"] = np.abs(found["off_own"]) - found["off_centre"]
    for name, shift in (
        ("longer_before", (-1, 0)),
        ("longer_after", (0, 1)),
        ("shorter_before", (1, 0)),
        ("shorter_after", (0, -1)),
    ):
        a, b = np.clip(first + shift[0], 0, length - 1), np.clip(last + shift[1], 0, length - 1)
        found[f"off_if_{name}"] = (
            np.abs(middle - (grid.low[axis][a] + grid.high[axis][b]) / 2) - found["off_centre"]
        )
    odds = _link_odds(slots, links, length, count)
    padded = np.concatenate([[-99], filled, [count + 99]])
    found["gap_before"] = np.where(padded[low] // length == line, starts - padded[low] - 1, -1 - first)
    found["gap_after"] = np.where(
        padded[high + 2] // length == line, padded[high + 2] - ends, -1 - found["slots_after"]
    )
    found |= {
        "link_before": odds[opening],
        "link_within": np.where(high > low, odds[closing], 20),
        "link_after": odds[np.minimum(padded[high + 2], count)],
    }
    for kind, drawn in ("rule", lines.drawing.rules), ("shade", lines.drawing.shades):
        parted = np.minimum(grid.parted(drawn, axis), 1)
        usual, totals = parted.mean(axis=0), np.cumsum(parted, axis=1)
        found |= {
            f"{kind}_start": parted[line, first],
            f"{kind}_end": parted[line, last + 1],
            f"{kind}_within": totals[line, last] - totals[line, first],
        }
        found |= {f"{kind}_usual_start": usual[first], f"{kind}_usual_end": usual[last + 1]}
        found[f"{kind}_usual_within"] = (np.cumsum(usual)[last] - np.cumsum(usual)[first]) / (last - first)
        beside = np.minimum(grid.parted(drawn, other), 1).T
        sums = np.zeros((len(beside), beside.shape[1] + 1), beside.dtype)
        beside.cumsum(axis=1, out=sums[:, 1:])
        for side, own in ("before", line), ("after", line + 1):
            found[f"{kind}_{side}"] = (sums[own, last + 1] - sums[own, first]) / found["size"]
            found[f"{kind}_{side}_elsewhere"] = beside.mean(axis=1)[own]
    # A rule under a heading over several columns is as long as the span.
    rules = lines.drawing.rules[other]
    for side, near in zip(("before", "after"), nearest(hulls[opening], rules, other), strict=True):
        rule = np.vstack([rules, np.full((1, 4), 999)])[near]
        found[f"line_{side}_start"], found[f"line_{side}_end"] = (
            span_low - rule[:, axis],
            rule[:, axis + 2] - span_high,
        )
        found[f"line_{side}_distance"] = np.abs(rule[:, other] - centres(hulls[opening], other))
    sums = np.cumsum(np.pad(is_filled, ((1, 1), (1, 0))), axis=1)
    for side, own in ("previous", line), ("following", line + 2):
        found[f"{side}_filled"] = (sums[own, last + 1] - sums[own, first]) / found["size"]
    text = {
        name: group_means(slots, values, count)
        for name, values in chosen(lines.features, "digits bold italic words first last height").items()
    }
    found |= gathered(text, text=opening) | gathered(
        chosen(text, "digits bold"), previous=np.where(line > 0, opening - length, -1)
    )
    by_line: Features = {
        "digits": lines.features["digits"],
        "spanning": cells[:, other + 2] - cells[:, other] > 1,
    }
    for name, own in by_line.items():
        by_slot = group_means(cells[:, axis], own, length)
        found[f"first_{name}"], found[f"last_{name}"] = by_slot[first], by_slot[last]
        found[f"before_{name}"], found[f"after_{name}"] = (
            np.append(by_slot, -1)[first - 1],
            np.append(by_slot, -1)[last + 1],
        )
    return found | constant(
        len(starts), is_straight=lines.is_straight, length=length, table_filled=is_filled.mean()
    )
