"""The plain NumPy twin of what Cython does for `docgram.tasks.table.separators`."""

import numpy as np

from docgram.arrays import Bools, Floats, Ints
from docgram.tasks.table.features import Features as MeasuredFeatures
from docgram.tasks.table.levelling import MOST_STEPS, STEP, profile
from docgram.tasks.table.questions import Choice, Question, Steps
from docgram.tasks.table.separators import Bands, _settle, _true_cuts
from tests.twins.table.features import (
    Features,
    centres,
    chance_of,
    chosen,
    constant,
    cores,
    crossing,
    from_sides,
    gathered,
    median,
)
from tests.twins.table.links import BANDS, Links
from tests.twins.table.words import LOWER, Words

SAME_CENTRE = 0.04  # in heights of the text: no separator passes between two such lines
UNLIKELY, MOST_ODDS = -5.5, 7.0
MOST_STRIPS = 14  # in one band, between separators that are not unlikely


def find_bands(
    lines: Words, axis: int, across: Links, along: Links, own: Features, truth: Ints | None
) -> Steps[Bands]:
    name, middles = BANDS[axis], centres(lines.rects, axis)
    order = np.argsort(middles, kind="stable")
    strips = np.empty(len(order), np.intp)
    strips[order] = np.append(0, np.cumsum(np.diff(middles[order]) > SAME_CENTRE))
    features, places = _separator_features(lines, axis, strips, across, along, own)
    true_cuts = (
        None if truth is None else _true_cuts(strips, truth[:, axis], truth[:, axis + 2], features["rules"])
    )
    is_true = None if true_cuts is None else np.isin(np.arange(len(places)) + 1, true_cuts)
    odds = np.clip((yield Question(f"{name} separator", features, is_true)), -MOST_ODDS, MOST_ODDS)
    kept = np.flatnonzero((odds > UNLIKELY) | (False if is_true is None else is_true))
    features = {key: values[kept] for key, values in (features | {"odds": odds}).items()}
    coarse = np.searchsorted(kept, strips)
    choice = _bands(
        name, lines, coarse, places[kept], features, across, own, None if is_true is None else is_true[kept]
    )
    is_chosen, chances = yield choice
    cuts = kept[choice.ends[is_chosen > 0][:-1] - 1]
    bands, places = np.searchsorted(cuts, strips), places[cuts]
    of_truth = None if true_cuts is None else np.searchsorted(np.append(0, cuts + 1), true_cuts)
    starts = None if truth is None or of_truth is None else of_truth[truth[:, axis]]
    settled = yield from _settle(lines, axis, bands, places, across, along, MeasuredFeatures.of(own), starts)
    return Bands(settled, places, chances[is_chosen > 0], of_truth)


def _separator_features(
    lines: Words, axis: int, strips: Ints, across: Links, along: Links, own: Features
) -> tuple[Features, Floats]:
    """A separator may pass after each strip but the last. Returns where, too."""
    rects, count = lines.rects, int(strips.max())
    low, high, middles = rects[:, axis], rects[:, axis + 2], centres(rects, axis)
    order = np.argsort(middles, kind="stable")
    firsts = np.searchsorted(strips[order], np.arange(1, count + 1))
    before, after = middles[order[firsts - 1]], middles[order[firsts]]
    reached, coming = (
        np.maximum.accumulate(high[order])[firsts - 1],
        np.minimum.accumulate(low[order][::-1])[::-1][firsts],
    )
    found: Features = {
        "pitch": after - before,
        "clearance": coming - reached,
        "lines_before": firsts,
        "lines_after": len(rects) - firsts,
    }
    coverage, places = _coverage(rects, axis, before, after)
    found |= coverage | {"from_start": places - low.min(), "from_end": high.max() - places}
    extent = np.full(count, rects[:, 1 - axis].min()), np.full(count, rects[:, 3 - axis].max())
    gaps = from_sides(axis, before, after, *extent)
    found["rules"], found["shades"] = (
        crossing(gaps, drawn[axis], axis) for drawn in (lines.drawing.rules, lines.drawing.shades)
    )
    for name, links in ("across", across), ("along", along):
        found |= {f"{name}.{key}": values for key, values in _cut_links(links, strips, rects, axis).items()}
    found["balance"] = found["across.odds"] + found["along.odds"]
    for reach in 0.5, 1.5, 4.0:
        bounds = np.column_stack(
            [places.searchsorted(places - reach), places.searchsorted(places + reach, "right")]
        )
        for name in "balance", "covered0.3", "across.apart_share":
            values = -found[name] if name.endswith("share") else found[name]
            found[f"{name}_over_least{reach}"] = (
                values - np.minimum.reduceat(np.append(values, 0), bounds.ravel())[::2]
            )
    text = chosen(own, "digits bold width height same_level covering") | {"lower": own["first"] == LOWER}
    text |= {"first_column": own["column"] == 0, "slack": own["slack"]} if "column" in own else {}
    sums = np.cumsum(
        np.pad(np.array([np.ones(len(rects)), *text.values()])[:, order], ((0, 0), (1, 0))), axis=1
    )
    ordered = middles[order]
    windows = {
        "last": (ordered.searchsorted(before - 0.4), firsts),
        "next": (firsts, ordered.searchsorted(after + 0.4)),
    }
    for side, (start, end) in windows.items():
        size, *totals = sums[:, end] - sums[:, start]
        found[f"{side}.share"] = size / size.max(initial=1)
        found |= {
            f"{side}.{name}": total / np.maximum(size, 1) for name, total in zip(text, totals, strict=True)
        }
    is_clear = found["clearance"] > -0.2
    for name in "pitch", "clearance":
        found[f"{name}_over_usual"] = found[name] - median(found[name][is_clear])
        found[f"{name}_over_least"] = found[name] - found[name][is_clear].min(initial=9)
    numbers = np.arange(count)
    brief = chosen(
        found, "pitch clearance rules covered balance across.chance across.apart_share along.together"
    )
    found |= gathered(brief, previous=numbers - 1, following=np.where(numbers + 1 < count, numbers + 1, -1))
    is_ruled = found["rules"] > 0.7
    found["rules_before"], found["rules_after"] = (
        np.cumsum(is_ruled) - is_ruled,
        is_ruled.sum() - np.cumsum(is_ruled),
    )
    shares = {
        f"{name}_share": (found[name] > 0.7).sum() / max(is_clear.sum(), 1) for name in ("rules", "shades")
    }
    return found | constant(count, is_straight=lines.is_straight, **shares), places


def _coverage(rects: Floats, axis: int, before: Floats, after: Floats) -> tuple[Features, Floats]:
    """Each separator passes where the fewest lines are in its way."""
    inner, margin = cores(rects), 5 - float(rects[:, axis].min())
    extent = float(rects[:, axis + 2].max()) + margin + 5
    step = max(STEP, extent / MOST_STEPS)
    length = int(extent / step)
    covered = profile(inner[:, axis] + margin, inner[:, axis + 2] + margin, np.ones(len(rects)), step, length)
    covered /= max(covered.max(), 1)
    total, steps = np.append(0, np.cumsum(covered)), np.arange(length)

    def mean(at: Ints, start: float, end: float) -> Floats:
        low, high = np.maximum(at + int(start / step), 0), np.minimum(at + int(end / step) + 1, length)
        means: Floats = (total[high] - total[low]) / (high - low)
        return means

    blocked = covered + 0.1 * mean(steps, -0.5, 0.5) + 0.01 * mean(steps, -3, 3)
    ranks = np.argsort(blocked, kind="stable")
    bounds = (np.column_stack([before, after]).ravel() + margin) / step
    at = ranks[np.minimum.reduceat(np.argsort(ranks), bounds.astype(int))[::2]]
    found = {"covered": covered[at]} | {
        f"covered{reach}": mean(at, -reach, reach) for reach in (0.3, 0.7, 1.5)
    }
    for reach in 1.5, 4.0:
        found[f"covered_before{reach}"], found[f"covered_after{reach}"] = (
            mean(at, -reach, 0),
            mean(at, 0, reach),
        )
    return found, np.clip((at + 0.5) * step - margin, before, after)


def _cut_links(links: Links, strips: Ints, rects: Floats, axis: int) -> Features:
    """What the links say that each separator would cut."""
    count, chances = int(strips.max()) + 1, chance_of(links.odds)
    low, high = np.sort([strips[links.one], strips[links.two]], axis=0)
    gaps = np.minimum(rects[links.two, axis] - rects[links.one, axis + 2], 9)
    values: Features = {
        "count": chances * 0 + 1,
        "odds": np.clip(links.odds, -4, 4),
        "together": chances,
        "apart": 1 - chances,
    }
    values |= {"surely_together": chances > 0.9, "surely_apart": chances < 0.1, "gap": gaps}
    # A link that passes many separators says little about each.
    values["focus"] = (1 - chances) / np.maximum(high - low, 1)
    found: Features = {
        name: np.cumsum(np.bincount(low, own, count) - np.bincount(high, own, count))[:-1].round(4)
        for name, own in values.items()
    }
    sizes, most = np.maximum(found["count"], 1), max(found["count"].max(initial=0), 1)
    found |= {
        "chance": found["together"] / sizes,
        "gap": found["gap"] / sizes,
        "focus": found["focus"] / sizes,
    }
    return found | {
        "odds": found["odds"] / most,
        "share": found["count"] / most,
        "apart_share": found["apart"] / most,
        "together_share": found["together"] / most,
    }


def _bands(
    name: str,
    lines: Words,
    strips: Ints,
    places: Floats,
    separators: Features,
    across: Links,
    own: Features,
    is_true: Bools | None,
) -> Choice:
    """Every run of a few strips may be a band. It starts from the cost of the separator at its end."""
    count, odds = len(places) + 1, np.append(separators["odds"], 0)
    starts, extra = np.nonzero(np.add.outer(np.arange(count), np.arange(MOST_STRIPS)) < count)
    inner = np.append(odds[:-1], np.full(MOST_STRIPS, -9))[
        np.add.outer(np.arange(count), np.arange(-1, MOST_STRIPS - 1))
    ]
    inner[:, 0] = -9
    passed = np.cumsum(np.maximum(inner, 0), axis=1)[starts, extra]
    truth = None
    if is_true is not None:
        cuts = np.flatnonzero(np.concatenate([[True], is_true, [True]]))
        truth = np.isin(starts, cuts) & (starts + extra + 1 == cuts[cuts.searchsorted(starts, "right")])
    kept = (passed < 1.5 * MOST_ODDS) | (False if truth is None else truth)
    starts, extra = starts[kept], extra[kept]
    ends = starts + extra + 1
    axis = BANDS.index(name)
    edges = np.concatenate([[lines.rects[:, axis].min()], places, [lines.rects[:, axis + 2].max()]])
    likely = np.flatnonzero(np.concatenate([[True], _peaks(odds[:-1], places), [True]]))
    sizes = np.append(0, np.cumsum(np.bincount(strips, minlength=count)))
    found: Features = {
        "strips": extra,
        "passed": passed[kept],
        "best_passed": np.maximum.accumulate(inner, axis=1)[starts, extra],
    }
    for key, totals in ("size", edges), ("lines", sizes):
        found[key] = totals[ends] - totals[starts]
        found[f"{key}_over_usual"] = found[key] / max(median(np.diff(totals[likely])), 0.1)
    at = np.minimum(likely.searchsorted(starts), len(likely) - 1), likely.searchsorted(ends, "right") - 1
    steps = np.concatenate([[99], np.diff(edges[likely]), [99]]).clip(0.1)
    found["size_over_previous"], found["size_over_following"] = (
        found["size"] / steps[at[0]],
        found["size"] / steps[at[1] + 1],
    )
    for key, values in chosen(own, "digits bold same_level covering width").items():
        totals = np.append(0, np.cumsum(np.bincount(strips, values, count)))
        found[f"mean_{key}"] = (totals[ends] - totals[starts]) / np.maximum(found["lines"], 1)
    if "column" in own:
        width = min(int(own["column"].max()) + 1, 64)
        held = np.bincount((strips + 1) * width + own["column"] % width, minlength=(count + 1) * width)
        held = np.cumsum(held.reshape(-1, width), axis=0)
        filled, usual = held[ends] - held[starts], (np.diff(held[likely], axis=0) > 0).mean(axis=0)
        found |= {
            "filled": (filled > 0) @ usual / usual.sum(),
            "in_first": filled[:, 0],
            "deepest": filled.max(axis=1),
        }
        found["lines_a_cell"] = found["lines"] / np.maximum((filled > 0).sum(axis=1), 1)
    low, high = np.sort([strips[across.one], strips[across.two]], axis=0)
    apart = np.zeros((count, MOST_STRIPS + 1))
    np.add.at(apart, (high, np.minimum(high - low, MOST_STRIPS)), chance_of(-across.odds))
    lengths = np.arange(MOST_STRIPS)
    within = np.cumsum(apart, axis=1)[np.minimum(np.add.outer(np.arange(count), lengths), count - 1), lengths]
    found["apart"] = np.cumsum(within, axis=1)[starts, extra]
    found["apart_a_line"] = found["apart"] / np.maximum(found["lines"], 1)
    brief = chosen(separators, "odds rules clearance covered across.chance along.together")
    found |= gathered(brief, start=starts - 1, end=np.where(ends < count, ends - 1, -1))
    found |= constant(
        len(starts), is_straight=lines.is_straight, spread=float(np.std(steps[1:-1]) / np.mean(steps[1:-1]))
    )
    true = None if truth is None else truth[kept]
    return Choice(f"{name}s", starts, ends, -odds[ends - 1], found, true)


def _peaks(odds: Floats, places: Floats) -> Bools:
    """The likely separators, one from each cluster of rivals."""
    bounds = np.column_stack([places.searchsorted(places - 1), places.searchsorted(places + 1, "right")])
    is_peak: Bools = (odds > -1) & (odds >= np.maximum.reduceat(np.append(odds, 0), bounds.ravel())[::2])
    return is_peak
