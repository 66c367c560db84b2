"""Features as named columns, and the measurements of boxes that several steps share."""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from docgram.arrays import Array, Floats, Ints
from docgram.errors import DocgramError
from docgram_ext.tasks.table_geometry import (
    chain_means,
    crossing,
    gaps_between,
    hulls_of_groups,
    nearest,
    quantiles_of_groups,
)

Features = dict[str, Array]

X, Y = 0, 1  # the axes; a rectangle reaches from [axis] to [axis + 2]
SIDES = ("left", "right", "up", "down")
FAR = 99.0  # the distance to what is not there
ABSENT = -9.0  # any other feature of it


def stacked(features: Mapping[str, Array], names: Sequence[str]) -> Floats:
    """A row for each example."""
    try:
        return np.array([features[name] for name in names], np.float32).T
    except KeyError as name:
        raise DocgramError(f"the table model uses the feature {name}; upgrade docgram") from None


def chosen(features: Features, names: str) -> Features:
    return {name: features[name] for name in names.split()}


def gathered(features: Features, **indices: Ints) -> Features:
    """For each keyword: the features of the boxes that it names, where -1 is none."""
    table = np.empty((len(features), len(next(iter(features.values()))) + 1), np.float32)
    table[:, :-1], table[:, -1] = np.array(list(features.values()), np.float32), ABSENT
    found, names = Features(), tuple(features)
    for prefix, index in indices.items():
        found.update(zip(_prefixed(prefix, names), table.take(index, axis=1), strict=True))
    return found


@cache
def _prefixed(prefix: str, names: tuple[str, ...]) -> list[str]:
    return [f"{prefix}.{name}" for name in names]


def along_chains(features: Features, steps: int, **chains: Ints) -> Features:
    """For each keyword: the means over the next boxes in that direction, and their number."""
    table = np.array(list(features.values()), np.float32)
    found, names = Features(), (*features, "count")
    for prefix, chain in chains.items():
        found.update(zip(_prefixed(f"{prefix}{steps}", names), chain_means(chain, table, steps), strict=True))
    return found


def constant(count: int, **values: float) -> Features:
    return dict(zip(values, np.array([[*values.values()]], np.float32).repeat(count, axis=0).T, strict=True))


def chance_of(odds: Floats) -> Floats:
    chances: Floats = 0.5 + 0.5 * np.tanh(odds / 2)
    return chances


def median(values: Array, default: float = 0.0) -> float:
    """The upper one; far quicker than NumPy's on a few values."""
    return float(np.sort(values)[len(values) // 2]) if len(values) else default


def group_means(groups: Ints, values: Array, count: int = 0) -> Floats:
    means: Floats = np.bincount(groups, values, count) / np.maximum(np.bincount(groups, minlength=count), 1)
    return means


def group_quantiles(groups: Ints, values: Array, count: int, share: float = 0.5) -> Floats:
    """0 for an empty group."""
    found = quantiles_of_groups(groups, np.asarray(values, float), count, share)
    return found


def group_hulls(rects: Floats, groups: Ints, count: int) -> Floats:
    """An empty group's is turned inside out."""
    return hulls_of_groups(rects, groups, count)


def centres(rects: Floats, axis: int) -> Floats:
    middles: Floats = (rects[:, axis] + rects[:, axis + 2]) / 2
    return middles


def from_sides(axis: int, low: Array, high: Array, start: Array, end: Array) -> Floats:
    """Rectangles from `low` to `high` on `axis`, and from `start` to `end` on the other."""
    rects = np.empty((len(low), 4), np.float32)
    rects[:, axis], rects[:, axis + 2], rects[:, 1 - axis], rects[:, 3 - axis] = low, high, start, end
    return rects


def cores(rects: Floats) -> Floats:
    """The middle half of each box's height: the boxes of neighbouring lines may overlap."""
    inner, quarter = rects.copy(), (rects[:, 3] - rects[:, 1]) / 4
    inner[:, 1] += quarter
    inner[:, 3] -= quarter
    return inner


def neighbours(rects: Floats) -> dict[str, Ints]:
    """The nearest box on each of SIDES, or -1."""
    return dict(zip(SIDES, (*nearest(cores(rects), rects, X), *nearest(rects, rects, Y)), strict=True))


def links_of(before: Ints, after: Ints) -> tuple[Ints, Ints]:
    """Each pair of which one is the other's neighbour, once."""
    one = np.flatnonzero(after >= 0)
    two = np.flatnonzero((before >= 0) & (after[before] != np.arange(len(before))))
    return np.concatenate([one, before[two]]), np.concatenate([after[one], two])


def ruled_between(one: Floats, two: Floats, rules: Floats, axis: int) -> Floats:
    """How many rules part each box of `one` from the one after it in `two`."""
    if not len(rules):
        return np.zeros(len(one), np.float32)
    return crossing(gaps_between(one, two, axis), rules, axis)


def offsets(one: Floats, two: Floats, axis: int) -> Features:
    """How each box of `two` lies to the one before it on `axis`."""
    other = 1 - axis
    start, end = two[:, other] - one[:, other], two[:, other + 2] - one[:, other + 2]
    middle = (start + end) / 2
    return {
        "gap": two[:, axis] - one[:, axis + 2],
        "start_shift": start,
        "end_shift": end,
        "centre_shift": middle,
        "misalignment": np.minimum(np.minimum(np.abs(start), np.abs(end)), np.abs(middle)),
    }


def count_near(values: Floats, places: Floats, reach: float) -> Ints:
    ordered = np.sort(values)
    return ordered.searchsorted(places + reach) - ordered.searchsorted(places - reach)


def count_covering(rects: Floats, axis: int, places: Floats) -> Ints:
    return np.sort(rects[:, axis]).searchsorted(places) - np.sort(rects[:, axis + 2]).searchsorted(places)
