"""The plain NumPy twin of what Cython does for `docgram.tasks.table.finder`."""

import heapq
from collections import defaultdict

import numpy as np

from docgram.arrays import Bools, Floats, Ints
from docgram.tasks.table.finder import FEWEST_PHRASES, HOPELESS, INSIDE, FoundTable
from docgram.tasks.table.questions import TABLE, Question, Steps
from docgram_ext.tasks.table_geometry import components, nearest
from tests.twins.table.features import (
    Features,
    X,
    Y,
    along_chains,
    centres,
    chance_of,
    chosen,
    constant,
    count_covering,
    count_near,
    gathered,
    group_hulls,
    group_means,
    links_of,
    neighbours,
    offsets,
    ruled_between,
)
from tests.twins.table.surroundings import framing, pictured, spacing
from tests.twins.table.words import Words

PHRASE_GAP, NUMBER_GAP = 0.85, 0.4  # in heights: the widest gap in a phrase, and between two of its numbers
SURE_LINK = 4.0
ASKEW = 6.0  # in heights: how far aside a neighbour may lie, where none is in line


def find_tables(words: Words, truth: Ints | None = None) -> Steps[list[FoundTable]]:
    owners = _phrases(words)
    phrases, first = words.merged(owners)
    tables = None if truth is None else truth[first, TABLE]
    is_inside = None if tables is None else tables >= 0
    around = neighbours(phrases.rects)
    features = _glance(phrases, around)
    odds = yield Question("glance", features, is_inside)
    if np.count_nonzero(odds > HOPELESS) < FEWEST_PHRASES:
        return []
    features = features | _closer_look(phrases, around, features)
    for name in "phrase", "phrase again":
        odds = yield Question(name, features | _context(phrases, around, odds), is_inside)
    members = np.flatnonzero(odds > INSIDE)
    if len(members) < FEWEST_PHRASES:
        return []
    features |= {"odds": odds}
    one, two, link_features = _links(phrases, features, members)
    same = None if tables is None else tables[members[one]] == tables[members[two]]
    link_odds = yield Question("same table", link_features, same)
    groups = _in_hulls(phrases.rects, members, _clusters(len(members), one, two, link_odds))
    is_table = None if is_inside is None else np.array([is_inside[own].mean() > 0.5 for own in groups], bool)
    verdicts = yield Question("table", _group_features(phrases, features, groups), is_table)
    return [
        FoundTable(np.flatnonzero(np.isin(owners, own)), float(chance))
        for own, chance in zip(groups, chance_of(verdicts), strict=True)
        if chance >= 0.5
    ]


def _phrases(words: Words) -> Ints:
    """The phrase of each word. They only make the page small: the cells are made from the words again."""
    one, two = words.rects[:-1], words.rects[1:]
    gaps = np.maximum(two[:, 0] - one[:, 2], one[:, 0] - two[:, 2])
    is_number, heights = words.counts[2] > words.counts[3], words.rects[:, 3] - words.rects[:, 1]
    widest = np.where(is_number[:-1] & is_number[1:], NUMBER_GAP, PHRASE_GAP) * np.maximum(
        heights[:-1], heights[1:]
    )
    parted = (gaps > widest) | (words.lines[:-1] != words.lines[1:]) | (words.counts[-1, :-1] > 0)
    parted |= ruled_between(one, two, words.drawing.rules[X], X) > 0.5
    return np.append(0, np.cumsum(parted))


def _glance(phrases: Words, around: dict[str, Ints]) -> Features:
    """Enough to pass over most pages without a table."""
    found = phrases.features | spacing(phrases, around)
    found["aligned"] = (found["up_misalignment"] < 0.1) * 0.5 + (found["down_misalignment"] < 0.1) * 0.5
    found["ruled"] = np.minimum(found["up_ruled"], 1) + np.minimum(found["down_ruled"], 1)
    found |= along_chains(
        chosen(found, "width digits maths aligned"), 8, left=around["left"], right=around["right"]
    )
    found["beside"] = found["left8.count"] + found["right8.count"]
    found["free"] = np.minimum(np.minimum(found["left_gap"], found["right_gap"]), 9)
    column = chosen(found, "width digits maths first beside free aligned ruled")
    found |= along_chains(column, 4, up=around["up"], down=around["down"])
    return found | constant(len(phrases), is_straight=phrases.is_straight)


def _closer_look(phrases: Words, around: dict[str, Ints], glance: Features) -> Features:
    rects = phrases.rects
    found = framing(phrases) | pictured(phrases)
    brief = chosen(
        glance, "width height characters digits bold first last cue leaders beside up_gap down_gap"
    )
    found |= gathered(brief, **around)
    found |= along_chains(
        chosen(glance, "cue height bold ruled up_gap down_gap"), 8, left=around["left"], right=around["right"]
    )
    found |= along_chains(
        chosen(glance, "width words beside leaders ruled"), 12, up=around["up"], down=around["down"]
    )
    low, high = rects[:, :2].min(axis=0), rects[:, 2:].max(axis=0)
    return found | {
        "from_left": rects[:, 0] - low[X],
        "from_right": high[X] - rects[:, 2],
        "from_top": rects[:, 1] - low[Y],
        "from_bottom": high[Y] - rects[:, 3],
        "same_left": count_near(rects[:, 0], rects[:, 0], 0.1) / len(rects),
        "same_level": count_near(rects[:, 3], rects[:, 3], 0.3),
    }


def _context(phrases: Words, around: dict[str, Ints], odds: Floats) -> Features:
    """What the last look made of the phrases around each."""
    rects, chances = phrases.rects, chance_of(odds)
    found = {"odds": odds} | gathered({"odds": odds}, **around)
    row = along_chains({"chance": chances}, 8, left=around["left"], right=around["right"])
    total = chances + row["left8.chance"] * row["left8.count"] + row["right8.chance"] * row["right8.count"]
    own = {
        "chance": chances,
        "row_chance": total / (1 + row["left8.count"] + row["right8.count"]),
        "row_sum": total,
    }
    found |= row | own
    for steps in 1, 3, 10:
        found |= along_chains(own, steps, up=around["up"], down=around["down"])
    # A heading in a table, or a cell among empty ones, has the table's phrases near it but not in line.
    likely, wide = rects[odds > 0], rects + np.array([-12, 0, 12, 0], np.float32)
    near = (
        nearest(wide + np.array([0, -0.5, 0, -0.5], np.float32), likely, Y)[0],
        nearest(wide + np.array([0, 0.5, 0, 0.5], np.float32), likely, Y)[1],
    )
    levels = np.append(centres(likely, Y), 1e4)
    found["table_above"], found["table_below"] = (
        np.minimum(np.abs(levels[own] - centres(rects, Y)), 50) for own in near
    )
    for kind, drawn in ("rule", phrases.drawing.rules), ("shade", phrases.drawing.shades):
        for axis in X, Y:
            for side, faced in enumerate(nearest(rects, drawn[axis], axis)):
                found[f"{kind}{axis}{side}.chance"] = np.where(
                    faced < 0, -1, group_means(faced + 1, chances)[faced + 1]
                )
    return found


def _links(phrases: Words, features: Features, members: Ints) -> tuple[Ints, Ints, Features]:
    """Between the neighbours among `members`."""
    rects = phrases.rects[members]
    around = neighbours(rects)
    # A centred heading may stand over none of the cells in its column.
    wide = rects + np.array([-ASKEW, 0, ASKEW, 0], np.float32)
    lifted = np.array([0, 0.5, 0, 0.5], np.float32)
    for side, askew in (
        ("up", nearest(wide - lifted, rects, Y)[0]),
        ("down", nearest(wide + lifted, rects, Y)[1]),
    ):
        around[side] = np.where(around[side] < 0, askew, around[side])
    pairs = links_of(around["left"], around["right"]), links_of(around["up"], around["down"])
    parts = []
    for axis, (one, two) in enumerate(pairs):
        own = offsets(rects[one], rects[two], axis)
        own["rules"] = ruled_between(rects[one], rects[two], phrases.drawing.rules[axis], axis)
        own["shades"] = ruled_between(rects[one], rects[two], phrases.drawing.shades[axis], axis)
        middles = (rects[one, axis + 2] + rects[two, axis]) / 2
        own["crossed"] = count_covering(phrases.rects, axis, middles) / len(phrases)
        parts.append(own | constant(len(one), axis=axis))
    one, two = (np.concatenate(own) for own in zip(*pairs, strict=True))
    found = {name: np.concatenate([own[name] for own in parts]) for name in parts[0]}
    names = """odds width height digits bold beside left_gap right_gap up_gap down_gap left8.count
        right8.count up4.digits down4.digits up4.beside down4.beside up_rule down_rule left_rule right_rule
        y_rules_unlike up_rule_before up_rule_beyond down_rule_before down_rule_beyond up_rule.twin_above
        up_rule.twin_below down_rule.twin_above down_rule.twin_below up_shade_beyond up_shade_before
        up.cue down.cue from_left from_right"""
    found |= gathered(chosen(features, names), one=members[one], two=members[two])
    for name in "height", "beside", "up_rule", "down_rule", "up_gap", "down_gap":
        found[f"{name}_change"] = found[f"two.{name}"] - found[f"one.{name}"]
    for side, sign, edge in ("before", -1, 0), ("beyond", 1, 2):
        reach = (
            rects[one, edge] + sign * found[f"one.down_rule_{side}"],
            rects[two, edge] + sign * found[f"two.up_rule_{side}"],
        )
        found[f"rule_shift_{side}"] = np.abs(reach[0] - reach[1])
    found["gap_over_above"] = found["gap"] / found["one.height"] - found["one.up_gap"]
    found["gap_over_below"] = found["gap"] / found["two.height"] - found["two.down_gap"]
    found["skipped"] = found["gap"] / found["one.height"] - np.where(
        found["axis"], found["one.down_gap"], found["one.right_gap"]
    )
    return one, two, found


def _clusters(count: int, one: Ints, two: Ints, odds: Floats) -> Ints:
    """Joins groups, the surest first, while the links between two speak for it in sum."""
    seeds = components(count, one[odds > SURE_LINK], two[odds > SURE_LINK])
    between = seeds[one] != seeds[two]
    sums: defaultdict[int, defaultdict[int, float]] = defaultdict(lambda: defaultdict(float))
    for a, b, own in zip(
        seeds[one[between]].tolist(), seeds[two[between]].tolist(), odds[between].tolist(), strict=True
    ):
        sums[a][b] = sums[b][a] = sums[a][b] + own
    queue = sorted((-own, a, b) for a in sums for b, own in sums[a].items() if a < b and own > 0)
    joined = []
    while queue:
        cost, a, b = heapq.heappop(queue)
        if sums[a].get(b) == -cost:
            a, b = (a, b) if len(sums[a]) > len(sums[b]) else (b, a)
            joined.append((a, b))
            for other, own in sums.pop(b).items():
                del sums[other][b]
                if other != a:
                    sums[a][other] = sums[other][a] = total = sums[a][other] + own
                    if total > 0:
                        heapq.heappush(queue, (-total, a, other))
    groups: Ints = components(count, *np.array(joined, np.intp).reshape(-1, 2).T)[seeds]
    return groups


def _in_hulls(rects: Floats, members: Ints, groups: Ints) -> list[Ints]:
    """The phrases in each group's hull. A group that reaches into a larger one's hull joins that."""
    sizes, x, y = np.bincount(groups), centres(rects, X), centres(rects, Y)
    hulls = group_hulls(rects[members], groups, len(sizes))
    held: list[Bools] = []
    for group in np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes > 1)]:
        left, top, right, bottom = hulls[group]
        while True:
            inside = (left <= x) & (x <= right) & (top <= y) & (y <= bottom)
            if (met := next((at for at, own in enumerate(held) if (own & inside).any()), None)) is None:
                break
            both = rects[held.pop(met) | inside]
            (left, top), (right, bottom) = both[:, :2].min(axis=0), both[:, 2:].max(axis=0)
        held.append(inside)
    return [np.flatnonzero(own) for own in held if own.sum() >= FEWEST_PHRASES]


def _group_features(phrases: Words, features: Features, groups: list[Ints]) -> Features:
    members = np.concatenate([np.zeros(0, np.intp), *groups])
    owners = np.repeat(np.arange(len(groups)), np.array([len(own) for own in groups], int))
    own = chosen(features, "odds width height words digits letters maths italic fixed leaders")
    own |= chosen(features, "beside aligned ruled first is_straight")
    own |= {
        "chance": chance_of(features["odds"]),
        "framed": features["y_rules_unlike"] < 0.5,
        "barred": features["left_ruled"] > 0.5,
    }
    own |= {
        "pictured": np.minimum(features["x_picture"], features["y_picture"]) < 3,
        "level": np.abs(features["right_end_shift"]) < 0.1,
    }
    found: Features = {
        name: group_means(owners, values[members], len(groups)) for name, values in own.items()
    }
    hulls = group_hulls(phrases.rects[members], owners, len(groups))
    found |= {
        "count": np.bincount(owners),
        "across": hulls[:, 2] - hulls[:, 0],
        "down": hulls[:, 3] - hulls[:, 1],
    }
    found["filled"] = found["count"] * found["width"] / np.maximum(found["across"] * found["down"], 0.1)
    above, below = nearest(hulls, phrases.rects[features["cue"] > 0], Y)
    cued = {
        "cue": features["cue"][features["cue"] > 0],
        "level": centres(phrases.rects[features["cue"] > 0], Y),
    }
    found |= gathered(cued, above=above, below=below)
    found["above.level"], found["below.level"] = (
        hulls[:, 1] - found["above.level"],
        found["below.level"] - hulls[:, 3],
    )
    return found
