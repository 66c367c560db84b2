"""Proposes the separators of a whole table on one axis, and lets the chart choose the bands between them."""

import numpy as np

from docgram.arrays import Array, Floats, Ints
from docgram.records import record
from docgram.tasks.table.features import Features, centres
from docgram.tasks.table.links import BANDS, Links
from docgram.tasks.table.questions import Choice, Question, Steps
from docgram.tasks.table.words import Words
from docgram_ext.tasks.table_bands import Separators

ABSENT = -9.0  # any feature of a link that is not there
DOUBTFUL = (3.0, 1.5)  # by axis: in a scan, a line this near to a separator may belong beyond it


@record(frozen=True, slots=True)
class Bands:
    """The columns or the rows of a table."""

    of_lines: Ints
    places: Floats  # of the separators between them
    chances: Floats
    of_truth: Ints | None  # in training: the band at which each true index begins


def find_bands(
    lines: Words, axis: int, across: Links, along: Links, own: Features, truth: Ints | None
) -> Steps[Bands]:
    separators, true_cuts, is_true = Separators(lines.arrays, axis, across, along, own), None, None
    if truth is not None:
        rules = separators.features["rules"]
        true_cuts = _true_cuts(separators.strip_of_lines, truth[:, axis], truth[:, axis + 2], rules)
        is_true = np.isin(np.arange(len(rules)) + 1, true_cuts)
    odds = yield Question(f"{BANDS[axis]} separator", separators.features, is_true)
    answer = yield Choice(f"{BANDS[axis]}s", *separators.bands(odds, is_true))
    cuts, places, bands = separators.cuts(is_chosen := answer[0] > 0)
    of_truth = None if true_cuts is None else np.searchsorted(np.append(0, cuts + 1), true_cuts)
    starts = None if truth is None or of_truth is None else of_truth[truth[:, axis]]
    settled = yield from _settle(lines, axis, bands, places, across, along, own, starts)
    return Bands(settled, places, answer[1][is_chosen], of_truth)


def _true_cuts(strips: Ints, starts: Ints, ends: Ints, rules: Floats) -> Ints:
    """For each true index: the strip at which it begins, so that the fewest lines lie on the wrong side."""
    count = int(strips.max()) + 1
    preference = 0.5 * np.minimum(np.concatenate([[0], rules, [0]]), 1) + 1e-6 * np.arange(count + 1)
    cuts = [0]
    for index in range(1, int(ends.max())):
        balance = np.bincount(strips, (starts >= index) * 1.0 - (ends <= index), count)
        cuts.append(int((np.append(0, np.cumsum(balance)) - preference).argmin()))
    return np.maximum.accumulate([*cuts, count])


def _settle(
    lines: Words,
    axis: int,
    bands: Ints,
    places: Floats,
    across: Links,
    along: Links,
    own: Features,
    truth: Ints | None,
) -> Steps[Ints]:
    """Handwriting crosses its separators: each line near one is asked on which side it belongs."""
    if lines.is_straight:
        yield Question(f"{BANDS[axis]} side", Features())
        return bands
    rects, middles = lines.rects, centres(lines.rects, axis)
    edges = np.concatenate([[-1e4], places, [1e4]])
    nearer = bands + (edges[bands + 1] - middles < middles - edges[bands])
    reach = np.maximum(DOUBTFUL[axis], (rects[:, axis + 2] - rects[:, axis]) / 2)
    asked = np.flatnonzero(np.abs(middles - edges[nearer]) < reach)
    cuts = nearer[asked]
    place = edges[cuts]
    found: dict[str, Array] = {f"line.{name}": own[name][asked] for name in own.names} | {
        "offset": middles[asked] - place,
        "start": rects[asked, axis] - place,
        "end": rects[asked, axis + 2] - place,
    }
    found |= {"band_before": place - edges[cuts - 1], "band_after": edges[cuts + 1] - place}
    for name, links in ("across", across), ("along", along):
        for side, here, there in ("before", links.two, links.one), ("after", links.one, links.two):
            best = np.full(len(rects), -1)
            order = np.argsort(links.odds, kind="stable")
            best[here[order]] = order
            odds, offset, band = (
                np.append(values, ABSENT).astype(np.float32)[best[asked]]
                for values in (links.odds, middles[there], bands[there])
            )
            is_there = best[asked] >= 0
            found[f"{name}_{side}.odds"] = odds
            found[f"{name}_{side}.offset"] = (offset - place) * is_there
            found[f"{name}_{side}.pull"] = (band - cuts + 0.5).clip(-1, 1) * odds * is_there
        found[f"{name}_pull"] = found[f"{name}_before.pull"] + found[f"{name}_after.pull"]
    found["across_contrast"] = found["across_after.odds"] - found["across_before.odds"]
    is_beyond = None if truth is None else truth[asked] >= cuts
    odds = yield Question(f"{BANDS[axis]} side", Features.of(found), is_beyond)
    odds = odds + 1e-3 * (bands[asked] - cuts + 0.5)  # this decides for a model that has seen no scans
    settled = bands.copy()
    settled[asked] = cuts - 1 + (odds > 0 if is_beyond is None else is_beyond)
    return settled
