"""Plain NumPy twins of the Cython routines of the layout task."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from docgram.engine.lines import features as line
from docgram.engine.lines.features import COLUMN
from docgram.engine.parsing.forest import ABOVE, LEFT_OF
from docgram.engine.parsing.measurements import measure
from docgram.engine.parsing.regions import erode
from docgram.tasks.layout.evidence import AT_CUT, AT_ENDS, SUMMARISED
from docgram.tasks.layout.lines import CONTEXT, INHERITED
from docgram.tasks.layout.runs import SURE

SLIVER = 1 / 32


def links(near):
    up, down, _, right = near.tolist()
    pairs = {pair for at in range(len(up)) for pair in ((at, down[at]), (up[at], at), (at, right[at]))}
    return np.array(sorted(pair for pair in pairs if max(pair) < len(up))).reshape(-1, 2).T


def type_features(lines):
    """Each line, its neighbours, and the block of closely set lines that it lies in."""
    features, (up, down, _, _) = lines.features, lines.geometry.near
    count, own = len(up), np.arange(len(up))
    close = features[:count, line.columns("pitch_up", "pitch_down")] < 1.15
    first, last = np.where(close[:, 0], up, own), np.where(close[:, 1], down, own)
    for _ in range(6):
        first, last = first[first], last[last]
    level = features[:count, line.COLUMN["from_top"]]
    members = np.bincount(first)[first]
    means = [
        np.bincount(first, features[:count, column])[first] / members
        for column in line.columns("letter_width", "relative_thickness")
    ]
    block = [
        level - level[first],
        level[last] - level,
        members,
        features[last, line.COLUMN["from_bottom"]],
        *means,
    ]
    context = features[:, CONTEXT]
    parts = [
        features[:count],
        context[up],
        context[down],
        features[:, INHERITED][first],
        np.array(block).T,
        lines.extras,
    ]
    return np.hstack(parts, dtype=np.float32)


def link_features(lines):
    """Both lines, the lines before and after them, and how they lie."""
    features, (up, down, _, _), (one, two) = lines.features, lines.geometry.near, lines.links
    a, b = lines.geometry.rects[one].T, lines.geometry.rects[two].T
    level = features[:, line.COLUMN["from_top"]]
    step = level[two] - level[one]
    word = features[two, line.COLUMN["first_word"]] / np.maximum(features[two, line.COLUMN["characters"]], 1)
    pair = [
        lines.sideways,
        step,
        b[1] - a[3],
        b[0] - a[2],
        b[0] - a[0],
        b[2] - a[2],
        np.abs(b[0] + b[2] - a[0] - a[2]) / 2,
        (b[3] - b[1] + 0.1) / (a[3] - a[1] + 0.1),
        down[one] == two,
        up[two] == one,
        step - features[one, line.COLUMN["pitch_up"]],
        step - features[two, line.COLUMN["pitch_down"]],
        features[one, line.COLUMN["shortfall"]] - np.minimum(word, 1) * (b[2] - b[0]),
    ]
    context = features[:, CONTEXT]
    parts = [features[one], features[two], context[up[one]], context[down[two]], np.array(pair).T]
    return np.hstack([*parts, lines.extras[one], lines.extras[two]], dtype=np.float32)


def with_guess(inputs, guess):
    (up, down, _, _), (one, two) = inputs.lines.geometry.near, inputs.lines.links
    logs = np.log(np.vstack([guess.types, 0 * guess.types[:1]]) + 1e-3)
    return (
        np.hstack([inputs.of_lines, logs[:-1], logs[up], logs[down]]),
        np.hstack([inputs.of_links, guess.odds[:, None], logs[one], logs[two]]),
    )


def with_types(inputs, types):
    one, two = types[inputs.lines.links]
    return np.hstack([inputs.of_links, one, two, (one * two).sum(axis=1, keepdims=True)])


def _components(count, one, two):
    edges = np.zeros((count, count), bool)
    edges[one, two] = True
    return connected_components(edges, directed=False)[1]


def sure_runs(lines, guess):
    """A number for each line."""
    count, (one, two), possible = len(guess.types), lines.links, guess.odds > -SURE
    leaving, arriving = (np.bincount(ends[possible], minlength=count) for ends in lines.links)
    in_a_row = np.isin(np.arange(count), lines.links[:, possible & lines.sideways])
    joins = (guess.odds > SURE) & (leaving[one] == 1) & (arriving[two] == 1) & ~in_a_row[one] & ~in_a_row[two]
    return _components(count, one[joins], two[joins])


def groups(lines, guess, runs):
    return _components(len(runs), *runs.of_lines()[lines.links[:, guess.odds > -SURE]])


def cut_shapes(lines, erosion):
    """What of each line a cut must miss."""
    shapes = erode(lines.geometry.bodies, erosion, 2)
    features = lines.features[:-1]
    if erosion > 0:
        _part_shared_rows(shapes, lines.geometry.near)
    # An initial lies inside its paragraph's hull, so only a cut left of all the text can set it apart.
    initial = (features[:, COLUMN["relative_thickness"]] > 1.3) & (features[:, COLUMN["aspect"]] < 1.8)
    initial &= (features[:, COLUMN["characters"]] < 4) & (erosion > 0)
    if initial.any():
        shapes[initial] = lines.geometry.rects[initial][:, [0, 1, 0, 1]] + [-0.5, 0.8, -0.5, 0.8]
    return shapes


def _part_shared_rows(shapes, near):
    """A run-in title shares a paragraph's first row, and a signature its last. So that a straight cut can set
    them apart, the one becomes a sliver just above its row and the other a sliver just below."""
    up, down, _, right = near
    count = len(up)
    one = np.flatnonzero(right < count)
    two = right[one]
    over, under = (
        np.minimum(shapes[one, 1], shapes[two, 1]) - SLIVER,
        np.maximum(shapes[one, 3], shapes[two, 3]) + SLIVER,
    )
    opens = (down[one] == down[two]) & (down[one] < count)
    closes = (up[one] == up[two]) & (up[one] < count)
    shapes[two[closes], 1] = shapes[two[closes], 3] = under[closes]
    shapes[one[opens], 1] = shapes[one[opens], 3] = over[opens]


class Region:
    """Measured from its lines alone."""

    def __init__(self, lines, guess, held):
        rects, (one, two) = lines.geometry.rects[held], held[lines.links]
        self.held, self.size, self.types = held, held.sum(), guess.types[held].mean(axis=0)
        self.top, self.bottom = np.flatnonzero(held)[[0, -1]]
        self.hull = np.hstack([rects[:, :2].min(axis=0), rects[:, 2:].max(axis=0)])
        self.width, self.lengths = self.hull[2] - self.hull[0] + 0.1, rects[:, 2] - rects[:, 0]
        self.severed = np.logaddexp(0, guess.odds[one != two]).sum()
        keeping = np.logaddexp(0, -guess.odds[one & two])
        self.bridged, self.weakest = keeping.sum(), keeping.max(initial=0)
        self.unlinked = max(self.size - 1 - len(keeping), 0)
        self.cost = self.bridged + self.severed / 2 + 3 * self.unlinked
        self.type_costs = self.cost - np.log(guess.types[held] + 1e-4).mean(axis=0)
        self.drawn = np.argsort(np.argsort([box.typography.drawn for box in lines.geometry.boxes]))[held]

    def part(self, page):
        return [
            *measure(self.hull - page.hull[[0, 1, 0, 1]]),
            self.size,
            self.lengths.mean() / self.width,
            self.lengths.max() / self.width,
            *(page.hull - self.hull)[[3, 2]],
            self.width / page.width,
            self.severed,
        ]


def region_features(lines, guess, region, page):
    features, (up, down, _, _) = lines.features, lines.geometry.near
    types, strongest = np.vstack([guess.types, 0 * guess.types[:1]]), guess.strongest_links(lines)
    own = features[:-1][region.held][:, line.columns(*SUMMARISED)]
    summary = [own.min(0), own.max(0), own.mean(0), own.std(0), np.sort(own, axis=0)[len(own) // 2]]
    return np.hstack(
        [
            region.part(page),
            region.bridged,
            region.weakest,
            region.unlinked,
            region.cost,
            strongest[1, region.top],
            strongest[0, region.bottom],
            region.types,
            *types[[region.top, up[region.top], down[region.bottom]]],
            np.array(summary).T.ravel(),
            *features[[region.top, region.bottom]][:, line.columns(*AT_ENDS)],
        ]
    )


def split_features(lines, guess, relation, regions, page):
    (whole, one, two), features, (up, down, _, _) = regions, lines.features, lines.geometry.near
    a, b, ends = one.hull, two.hull, [one.bottom, two.top]
    shared = (np.minimum(a[2:], b[2:]) - np.maximum(a[:2], b[:2])) / (
        np.minimum(a[2:] - a[:2], b[2:] - b[:2]) + 0.1
    )
    beyond = up[[one.top, two.top]], down[[one.bottom, two.bottom]]
    return np.hstack(
        [
            *(region.part(page) for region in regions),
            one.types,
            two.types,
            *guess.types[ends],
            *features[ends][:, line.columns(*AT_CUT)],
            relation & ABOVE,
            relation & LEFT_OF,
            b[:2] - a[2:],
            shared,
            (one.severed + two.severed - whole.severed) / 2,
            down[one.bottom] == two.top,
            features[:-1][one.held, COLUMN["rule_right"]].min() - (b[0] - a[2]),
            [own[0] == own[1] for own in beyond],
            [features[own, COLUMN["length"]].max() / whole.width for own in beyond],
            features[whole.top, COLUMN["pitch_up"]],
            features[whole.bottom, COLUMN["pitch_down"]],
            np.clip(two.drawn.min() - one.drawn.max() - 1, -5, 5),
            [np.ptp(own.drawn) + 1 - own.size for own in (one, two)],
        ]
    )
