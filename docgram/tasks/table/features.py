"""Features as named columns, and the measurements of boxes that several steps share."""

from collections.abc import Mapping, Sequence

import numpy as np

from docgram.arrays import Array, Floats, Ints
from docgram.errors import DocgramError
from docgram_ext.tasks.table_geometry import chain_means, crossing, nearest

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
    table = np.full((len(features), len(next(iter(features.values()))) + 1), ABSENT, np.float32)
    table[:, :-1] = list(features.values())
    return {
        f"{prefix}.{name}": column
        for prefix, index in indices.items()
        for name, column in zip(features, table[:, index], strict=True)
    }


def along_chains(features: Features, steps: int, **chains: Ints) -> Features:
    """For each keyword: the means over the next boxes in that direction, and their number."""
    table = np.array(list(features.values()), np.float32)
    return {
        f"{prefix}{steps}.{name}": column
        for prefix, chain in chains.items()
        for name, column in zip([*features, "count"], chain_means(chain, table, steps), strict=True)
    }


def constant(count: int, **values: float) -> Features:
    return {name: np.full(count, value, np.float32) for name, value in values.items()}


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
    sizes = np.bincount(groups, minlength=count)
    ranks = np.cumsum(sizes) - sizes + (share * (sizes - 1) + 0.5).astype(int)
    return np.where(sizes > 0, np.append(values[np.lexsort((values, groups))], 0)[ranks], 0)


def group_hulls(rects: Floats, groups: Ints, count: int) -> Floats:
    """An empty group's is turned inside out."""
    hulls = np.tile(np.array([[1e6], [1e6], [-1e6], [-1e6]], np.float32), count)
    for side, widen in enumerate((np.minimum, np.minimum, np.maximum, np.maximum)):
        widen.at(hulls[side], groups, rects[:, side])
    return np.ascontiguousarray(hulls.T)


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
    if axis == X:
        level = centres(one, Y)
        return crossing(from_sides(X, one[:, 2] - 0.2, two[:, 0] + 0.2, level - 0.2, level + 0.2), rules, X)
    start, end = np.maximum(one[:, 0], two[:, 0]), np.minimum(one[:, 2], two[:, 2])
    start, end = np.where(start < end, start, two[:, 0]), np.where(start < end, end, two[:, 2])
    return crossing(from_sides(Y, centres(one, Y) + 0.1, centres(two, Y) - 0.1, start, end), rules, Y)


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
