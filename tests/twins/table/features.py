"""The plain NumPy twin of what Cython does for `docgram.tasks.table.features`."""

from functools import cache

import numpy as np

from docgram.arrays import Array, Floats, Ints
from docgram.tasks.table.features import X, Y, centres, chance_of, cores, group_means, median  # noqa: F401
from docgram_ext.tasks.table_geometry import nearest

Features = dict[str, Array]

SIDES = ("left", "right", "up", "down")
FAR = 99.0  # the distance to what is not there
ABSENT = -9.0  # any other feature of it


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


def from_sides(axis: int, low: Array, high: Array, start: Array, end: Array) -> Floats:
    """Rectangles from `low` to `high` on `axis`, and from `start` to `end` on the other."""
    rects = np.empty((len(low), 4), np.float32)
    rects[:, axis], rects[:, axis + 2], rects[:, 1 - axis], rects[:, 3 - axis] = low, high, start, end
    return rects


def neighbours(rects: Floats) -> dict[str, Ints]:
    """The nearest box on each of SIDES, or -1."""
    return dict(zip(SIDES, (*nearest(cores(rects), rects, X), *nearest(rects, rects, Y)), strict=True))


def links_of(before: Ints, after: Ints) -> tuple[Ints, Ints]:
    """Each pair of which one is the other's neighbour, once."""
    one = np.flatnonzero(after >= 0)
    two = np.flatnonzero((before >= 0) & (after[before] != np.arange(len(before))))
    return np.concatenate([one, before[two]]), np.concatenate([after[one], two])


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


def group_quantiles(groups, values, count, share=0.5):
    """0 for an empty group."""
    sizes = np.bincount(groups, minlength=count)
    ranks = np.cumsum(sizes) - sizes + (share * (sizes - 1) + 0.5).astype(int)
    return np.where(sizes > 0, np.append(values[np.lexsort((values, groups))], 0)[ranks], 0)


def ruled_between(one, two, rules, axis):
    """How many rules part each box of `one` from the one after it in `two`."""
    if not len(rules):
        return np.zeros(len(one), np.float32)
    if axis == X:
        level = centres(one, Y)
        return crossing(from_sides(X, one[:, 2] - 0.2, two[:, 0] + 0.2, level - 0.2, level + 0.2), rules, X)
    start, end = (np.maximum(one[:, 0], two[:, 0]), np.minimum(one[:, 2], two[:, 2]))
    start, end = (np.where(start < end, start, two[:, 0]), np.where(start < end, end, two[:, 2]))
    return crossing(from_sides(Y, centres(one, Y) + 0.1, centres(two, Y) - 0.1, start, end), rules, Y)


def group_hulls(rects, groups, count):
    """An empty group's is turned inside out."""
    hulls = np.tile(np.float32([1e6, 1e6, -1e6, -1e6]), (count, 1))
    np.minimum.at(hulls[:, :2], groups, rects[:, :2])
    np.maximum.at(hulls[:, 2:], groups, rects[:, 2:])
    return hulls


def crossing(gaps, rules, axis):
    """For each gap: how much of its breadth the rules cover whose centre lies in it."""
    low, high, start, end = gaps.T[[axis, axis + 2, 1 - axis, 3 - axis], :, None]
    shared = np.maximum(np.minimum(end, rules[:, 3 - axis]) - np.maximum(start, rules[:, 1 - axis]), 0)
    is_within = (low <= centres(rules, axis)) & (centres(rules, axis) <= high)
    return (shared * is_within).sum(axis=1) / np.maximum(end - start, 1e-3)[:, 0]


def chain_means(following, table, steps):
    boxes, sums, counts = following, np.zeros_like(table), np.zeros(len(following), np.float32)
    for _ in range(steps):
        sums, counts = sums + table[:, boxes] * (boxes >= 0), counts + (boxes >= 0)
        boxes = np.where(boxes >= 0, following[boxes], -1)
    return [*np.where(counts, sums / np.maximum(counts, 1), -1), counts]
