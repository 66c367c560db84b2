"""From the pieces of ink that lie in formulas to the formulas: pairs of neighbours, and their clusters."""

import heapq

import numpy as np

from docgram.arrays import Bools, Floats, Ints
from docgram.pipeline.scans.evidence import Columns, Evidence
from docgram.tasks.math.ink.grouping import gaps_between

NEAREST = 5
FARTHEST, WIDEST_GAP = 1.6, 4.0  # font sizes: between any two, and between two that follow each other
PIECES_AT_ONCE = 300
OF_PIECE = (
    "width", "height", "size", "shift", "sign", "operator", "bar", "open", "close", "fragment", "comma",
    "up.gap", "down.gap", "line_pieces",
)  # fmt: skip


def pairs_among(evidence: Evidence, is_maths: Bools) -> Ints:
    """Rows of two pieces that may lie in one formula, the upper first."""
    chosen = np.flatnonzero(is_maths)
    rects, right = evidence.rects[chosen].astype(np.float32), evidence.near["right"][chosen]
    follows = np.append(is_maths, False)[right] & (evidence.own["right.gap"][chosen] < WIDEST_GAP)
    found = [np.column_stack([chosen, right])[follows]]
    for start in range(0, len(chosen), PIECES_AT_ONCE):
        gaps = np.maximum(gaps_between(rects[start : start + PIECES_AT_ONCE], rects), 0)
        distances = gaps[..., 0] + gaps[..., 1]
        nearest = np.argsort(distances, axis=1)[:, : 1 + NEAREST]
        rows, ranks = np.nonzero(np.take_along_axis(distances, nearest, 1) < FARTHEST)
        found.append(chosen[np.column_stack([start + rows, nearest[rows, ranks]])])
    pairs: Ints = np.unique(np.sort(np.vstack(found), axis=1), axis=0)
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    levels = evidence.centres[pairs, 1]
    return np.take_along_axis(pairs, levels.argsort(axis=1), 1)


def link_features(evidence: Evidence, is_maths: Bools, pairs: Ints) -> Columns:
    one, two = pairs.T
    rects, centres, own = evidence.rects, evidence.centres, evidence.own
    starts, ends = np.maximum(rects[one, :2], rects[two, :2]), np.minimum(rects[one, 2:], rects[two, 2:])
    middles = np.tile((starts + ends) / 2, 2)
    text, maths = evidence.summed(~is_maths), evidence.summed(is_maths)
    axes = evidence.summed(~is_maths * evidence.axes)
    columns: Columns = {
        "gap_across": starts[:, 0] - ends[:, 0],
        "gap_down": starts[:, 1] - ends[:, 1],
        "step": centres[two, 1] - centres[one, 1],
        "axis_step": evidence.axes[two] - evidence.axes[one],
        "across": centres[two, 0] - centres[one, 0],
        "same_line": evidence.lines[one] == evidence.lines[two],
        "same_word": evidence.words[one] == evidence.words[two],
        "crossing": evidence.within(text + maths, np.add(middles, (-0.3, -10, 0.3, 10))),
        "text_between": evidence.within(
            text, np.hstack([np.minimum(starts, ends), np.maximum(starts, ends)])
        ),
    }
    for reach in 1.5, 4, 10:
        for name, sums in ("text", text), ("maths", maths):
            columns[f"{name}_between{reach}"] = evidence.within(
                sums, np.add(middles, (-reach, -0.2, reach, 0.2))
            )
    is_bar = is_maths & (evidence.sides[:, 0] > 4 * evidence.sides[:, 1])
    bars = {side: np.append(is_bar * evidence.sides[:, 0], 0)[evidence.near[side]] for side in ("up", "down")}
    levels = []
    for name, pieces in ("upper", one), ("lower", two):
        columns |= {f"{name}.{feature}": own[feature][pieces] for feature in OF_PIECE}
        columns |= {f"{name}.bar_{side}": widths[pieces] for side, widths in bars.items()}
        frames = np.add(np.tile(centres[pieces], 2), (-15, -0.55, 15, 0.55))
        columns[f"{name}.text_in_row"] = counts = evidence.within(text, frames).round()
        levels.append(
            np.where(counts > 2, evidence.within(axes, frames) / (counts + 1e-9), centres[pieces, 1])
        )
        columns[f"{name}.off_text"] = centres[pieces, 1] - levels[-1]
    return columns | {"text_step": levels[1] - levels[0]}


def clusters_of(pieces: Ints, pairs: Ints, odds: Floats) -> list[Ints]:
    """Greedy additive edge contraction: two clusters join if the odds of all their links add up to yes.

    So one wrong link does not join two lines.
    """
    members = {piece: [piece] for piece in pieces.tolist()}
    links: dict[int, dict[int, float]] = {piece: {} for piece in members}
    queue = []
    for (one, two), own in zip(pairs.tolist(), odds.tolist(), strict=True):
        links[one][two] = links[two][one] = own
        queue.append((-own, one, two))
    heapq.heapify(queue)
    while queue and queue[0][0] < 0:
        cost, one, two = heapq.heappop(queue)
        if one not in links or links[one].get(two) != -cost:
            continue
        if len(links[one]) < len(links[two]):
            one, two = two, one
        members[one] += members.pop(two)
        for other, own in links.pop(two).items():
            del links[other][two]
            if other != one:
                links[one][other] = links[other][one] = total = links[one].get(other, 0) + own
                heapq.heappush(queue, (-total, one, other))
    return [np.array(own) for own in members.values()]
