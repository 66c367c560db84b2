"""The plain NumPy twin of what Cython does for `docgram.tasks.table.links`."""

import numpy as np

from docgram.arrays import Floats, Ints
from docgram.tasks.table.links import BANDS, JOINED, Links
from docgram.tasks.table.questions import Question, Steps
from docgram_ext.tasks.table_geometry import components, nearest
from tests.twins.table.features import (
    FAR,
    SIDES,
    Features,
    X,
    Y,
    along_chains,
    centres,
    chosen,
    constant,
    cores,
    count_covering,
    count_near,
    from_sides,
    gathered,
    group_means,
    group_quantiles,
    links_of,
    median,
    neighbours,
    offsets,
    ruled_between,
)
from tests.twins.table.surroundings import framing, spacing
from tests.twins.table.words import LOWER, Words


def join_words(words: Words, truth: Ints | None) -> Steps[Ints]:
    """For each word, the line of a cell that it is part of."""
    rects = words.rects
    before, after = nearest(cores(rects), rects, X)
    one = np.flatnonzero((after >= 0) & (before[after] == np.arange(len(rects))))
    two = after[one]
    same = None if truth is None else (truth[one] == truth[two]).all(axis=1)
    joined = (yield Question("same cell", _gap_features(words, one, two), same)) > JOINED
    joined &= True if same is None else same
    return components(len(rects), one[joined], two[joined])


def _gap_features(words: Words, one: Ints, two: Ints) -> Features:
    rects, drawing, count = words.rects, words.drawing, len(one)
    a, b = rects[one], rects[two]
    found = offsets(a, b, X) | gathered(words.features, one=one, two=two)
    found["rules"], found["shades"] = (
        ruled_between(a, b, own[X], X) for own in (drawing.rules, drawing.shades)
    )
    gaps, lines = found["gap"], max(len(rects) - count, 1)
    left, right = np.full((2, len(rects)), -1)
    left[two], right[one] = np.arange(count), np.arange(count)
    middle, level = (a[:, 2] + b[:, 0]) / 2, centres(a, Y)
    for name, place in ("middle", middle), ("start", a[:, 2] + 0.1), ("end", b[:, 0] - 0.1):
        found[f"covered_{name}"] = count_covering(rects, X, place) / lines
    for name, own in ("one", a), ("two", b):
        for side in 0, 2:
            found[f"{name}_aligned{side}"] = (count_near(rects[:, side], own[:, side], 0.12) - 1) / lines
    channel = from_sides(X, middle - 0.05, middle + 0.05, a[:, 1], a[:, 3])
    levels = np.append(centres(rects, Y), 1e4)
    found["free_above"], found["free_below"] = (
        np.minimum(np.abs(levels[own] - level), FAR) for own in nearest(channel, rects, Y)
    )
    found["free"] = found["free_above"] + found["free_below"]
    spaces = from_sides(
        X, np.minimum(a[:, 2], middle - 0.1), np.maximum(b[:, 0], middle + 0.1), a[:, 1], a[:, 3]
    )
    above, below = nearest(spaces, spaces, Y)
    brief = chosen(
        found, "gap rules free covered_middle one.digits two.digits two.first one.last one.characters"
    )
    found |= gathered(brief, before=left[one], after=right[two], above=above, below=below)
    found |= along_chains(chosen(found, "gap rules one.digits two.digits"), 6, above=above, below=below)
    found["gap_over_before"], found["gap_over_after"] = gaps - found["before.gap"], gaps - found["after.gap"]
    found["gap_over_space"] = gaps - median(gaps[(found["two.first"] == LOWER) & (gaps < 1)], 0.3)
    found["gap_over_wide"] = gaps / median(gaps[gaps > 0.7], 1)
    found["gap_in_height"] = gaps / np.maximum(np.maximum(found["one.height"], found["two.height"]), 0.3)
    found["from_top"], found["from_left"] = level, middle
    usual = np.full(count, median(level))
    at_usual = [from_sides(X, own[:, 0], own[:, 2], usual, usual) for own in (a, b)]
    found["rules_elsewhere"] = ruled_between(at_usual[0], at_usual[1], drawing.rules[X], X)
    wide = found["rules"][gaps > 0.7]
    return found | constant(
        count, lines=lines, ruled_share=(wide > 0.5).sum() / max(len(wide), 1), is_straight=words.is_straight
    )


def link_lines(
    lines: Words, axis: int, truth: Ints | None, columns: Ints | None = None
) -> Steps[tuple[Links, Links, Features]]:
    """The links across the separators of `axis`, those along them, and the features of the lines."""
    rects = lines.rects
    around = neighbours(rects if columns is None else _widened(rects, columns))
    own = lines.features | spacing(lines, around) | _placement(lines)
    own |= {
        name: value
        for name, value in framing(lines).items()
        if name.endswith(("rule", "shade", "rule_length"))
    }
    own |= along_chains(chosen(own, "digits up_gap down_gap"), 4, left=around["left"], right=around["right"])
    if columns is not None:
        own |= _in_columns(lines, own, columns)
    found = []
    for direction, name in (axis, "across"), (1 - axis, "along"):
        one, two = links_of(*(around[side] for side in SIDES[2 * direction : 2 * direction + 2]))
        same = None
        if truth is not None:
            a, b = truth[one][:, axis : axis + 3 : 2], truth[two][:, axis : axis + 3 : 2]
            same = (a[:, 0] < b[:, 1]) & (b[:, 0] < a[:, 1]) if direction == axis else (a == b).all(axis=1)
        features = _pair_features(lines, own, one, two, direction)
        found.append(Links(one, two, (yield Question(f"same {BANDS[axis]} {name}", features, same))))
    return found[0], found[1], own


def _widened(rects: Floats, columns: Ints) -> Floats:
    """So that the lines of one column face each other, however they are aligned."""
    middle = group_quantiles(columns, centres(rects, X), int(columns.max()) + 1)[columns]
    return from_sides(
        X,
        np.minimum(rects[:, 0], middle - 0.3),
        np.maximum(rects[:, 2], middle + 0.3),
        rects[:, 1],
        rects[:, 3],
    )


def _placement(lines: Words) -> Features:
    rects, middles, levels = lines.rects, centres(lines.rects, X), centres(lines.rects, Y)
    covering = count_covering(rects, X, middles)
    most = max(int(covering.max()), 1)
    return {
        "from_left": rects[:, 0],
        "from_top": rects[:, 1],
        "from_right": rects[:, 2].max() - rects[:, 2],
        "from_bottom": rects[:, 3].max() - rects[:, 3],
        "same_left": count_near(rects[:, 0], rects[:, 0], 0.15) / most,
        "same_right": count_near(rects[:, 2], rects[:, 2], 0.15) / most,
        "same_middle": count_near(middles, middles, 0.3) / most,
        "covering": covering / most,
        "covering_left": count_covering(rects, X, rects[:, 0] - 0.3) / most,
        "covering_right": count_covering(rects, X, rects[:, 2] + 0.3) / most,
        "same_level": (beside := count_near(levels, levels, 0.25)) / max(int(beside.max()), 1),
    }


def _in_columns(lines: Words, own: Features, columns: Ints) -> Features:
    rects, count, levels = lines.rects, int(columns.max()) + 1, centres(lines.rects, Y)
    sizes, gaps = np.bincount(columns), np.minimum(own["up_gap"], 9)
    left, right = (
        group_quantiles(columns, rects[:, side], count, share)[columns]
        for side, share in ((0, 0.1), (2, 0.9))
    )
    found = {
        "column": columns,
        "columns_after": count - 1 - columns,
        "column_size": (sizes / sizes.max())[columns],
        "column_width": right - left,
        "slack": right - left - own["width"],
        "indent": rects[:, 0] - left,
        "word_width": own["width"] / own["words"],
        "column_digits": group_means(columns, own["digits"])[columns],
        "column_lower": group_means(columns, own["first"] == LOWER)[columns],
        "column_words": group_means(columns, own["words"])[columns],
        "gap_over_least": gaps - group_quantiles(columns, gaps, count, 0.15)[columns],
        "gap_over_usual": gaps - group_quantiles(columns, gaps, count)[columns],
        "gap_over_most": gaps - group_quantiles(columns, gaps, count, 0.85)[columns],
        "gap_over_table": gaps - median(gaps),
    }
    for name, members in (
        ("first", columns == 0),
        ("last", columns == count - 1),
        ("numbers", own["digits"] > 0.5),
    ):
        found[f"{name}_beside"] = count_near(levels[members], levels, 0.35)
    for reach in 0.5, 1.0:  # how much of the table's text lies just above the line, and just below
        for name, shift in ("above", -0.5 - reach / 2), ("below", 0.5 + reach / 2):
            found[f"text_{name}{reach}"] = count_near(levels, levels + shift, reach / 2) / count
    return found


def _pair_features(lines: Words, own: Features, one: Ints, two: Ints, axis: int) -> Features:
    a, b, drawing = lines.rects[one], lines.rects[two], lines.drawing
    found = offsets(a, b, axis) | gathered(own, one=one, two=two)
    found["rules"], found["shades"] = (
        ruled_between(a, b, drawn[axis], axis) for drawn in (drawing.rules, drawing.shades)
    )
    found["pitch"] = centres(b, axis) - centres(a, axis)
    found["pitch_over_usual"] = found["pitch"] / max(median(found["pitch"]), 0.1)
    shared = np.minimum(a[:, 3 - axis], b[:, 3 - axis]) - np.maximum(a[:, 1 - axis], b[:, 1 - axis])
    for name, rects in ("one", a), ("two", b):
        found[f"{name}_shared"] = shared / np.maximum(rects[:, 3 - axis] - rects[:, 1 - axis], 0.1)
    middles = (a[:, axis + 2] + b[:, axis]) / 2
    covering = count_covering(cores(lines.rects), axis, middles)
    most = max(int(count_covering(lines.rects, axis, centres(lines.rects, axis)).max()), 1)
    found["covered"] = covering / most
    for reach in 0.5, 1.0, 2.0:
        found[f"near{reach}"] = count_near(centres(lines.rects, axis), middles, reach) / most
    for name in "height", "bold", "digits", "width", "same_level":
        found[f"{name}_change"] = found[f"two.{name}"] - found[f"one.{name}"]
    if "slack" in own:
        found["room"] = found["one.slack"] - found["two.word_width"]
        found["column_change"] = found["two.column"] - found["one.column"]
    ruled = (found["rules"] > 0.5).sum() / max(len(one), 1)
    return found | constant(len(one), ruled_share=ruled, most=most, is_straight=lines.is_straight)
