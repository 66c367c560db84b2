"""Features beyond texture: the size of the writing against the rest of the page, gaps, and position.

A footnote looks like body text cell by cell. What tells them apart is that its type is smaller than
the type above it, and that a gap or a rule lies between.
"""

from collections.abc import Iterator

import numpy as np
from scipy import ndimage

from docgram.arrays import Bools, Floats, Ints
from docgram.tasks.grid.scan import CELL_PIXELS, Blobs, Scan, pool

_FINE = 4  # samples along the side of a cell, for smearing and for gaps
_FAR = 10_000
_WINDOWS = (
    (1, 1, 1, 1),
    (0, 0, 4, 0),
    (0, 0, 0, 4),
    (3, -1, 3, 3),
    (-1, 3, 3, 3),
    (1, 0, 1, 1),
    (0, 1, 1, 1),
)
_SIDES = ((0, 0, _FAR, -1), (0, 0, -1, _FAR), (_FAR, -1, 1, 1), (-1, _FAR, 1, 1), (_FAR, _FAR, 0, 0))
_TYPE_WINDOWS = (
    (1, 1, 3, 3),
    *((up, down, _FAR, _FAR) for up, down in [(1, 1), (_FAR, -1), (0, _FAR), (6, -1), (0, 5)]),
)
_PLACE = ("position", "from_first", "from_last", "off_centre", "ink_before", "density")
_TYPE_MEASURES = ("mark_height", "stroke_width", "stroke_height", "stroke_distance", "strokes_per_mark")
_TYPE_CONTRASTS = (
    "near_to_row", "near_to_first", "row_to_first", "row_to_last", "row_to_above", "below_to_above",
    "just_below_to_first", "just_above_to_first", "just_below_to_last", "first_or_last", "rows_after_drop",
)  # fmt: skip
_GAPS = (
    "gap_before", "gap_after", "widest_gap_above", "widest_gap_below", "lines_after_widest_gap",
    "lines_above", "lines_below", "band_height", "pitch_after", "pitch_before",
)  # fmt: skip
_SHAPE = ("width", "height", "from_left", "from_right", "from_top", "from_bottom")
NAMES = (
    "ink", "rules", "darkness", *("ink_in_{}_{}_{}_{}".format(*window) for window in _WINDOWS + _SIDES),
    "rules_above", "rules_below", "rules_just_above",
    *(f"{axis}_{name}" for axis in ("row", "column") for name in _PLACE),
    *(f"{measure}_{contrast}" for measure in _TYPE_MEASURES for contrast in _TYPE_CONTRASTS),
    *_GAPS,
    *(f"{unit}_{name}" for unit in ("word", "line", "block") for name in _SHAPE),
    "blank_up", "blank_down", "blank_left", "blank_right",
)  # fmt: skip


def context_features(scan: Scan) -> Floats:
    """Rows x columns x NAMES."""
    left, top, right, bottom = scan.marks.boxes.T
    width, height = right - left, bottom - top
    is_rule = (width > 3 * CELL_PIXELS) & (width > 8 * height)
    is_writing = ~is_rule & (height >= 4) & (height < 8 * CELL_PIXELS)
    is_writing &= (left > 0) & (top > 0) & (right < scan.ink.shape[1]) & (bottom < scan.ink.shape[0])
    kinds = np.concatenate([[0], is_writing + 2 * is_rule]).astype(np.uint8)[scan.marks.numbers]
    writing = kinds == 1
    fine = pool(writing, CELL_PIXELS // _FINE)
    ink, rules = pool(fine, _FINE), pool(kinds == 2, CELL_PIXELS)
    rules_above = _window_sum(rules, _FAR, 0, _FAR, _FAR)
    planes = [
        ink,
        rules,
        pool(scan.darkness, CELL_PIXELS),
        *(_window_sum(ink, *window) for window in _WINDOWS + _SIDES),
        rules_above - rules_above[len(ink) // 5],  # but not the one under a running head
        _window_sum(rules, 0, _FAR, _FAR, _FAR),
        _window_sum(rules, 3, 0, _FAR, _FAR),
        *_places(ink),
        *_type_sizes(scan, writing, scan.marks.boxes[is_writing], ink),
        *_gaps(fine),
        *_smeared_shapes(fine > 0.1),
    ]
    assert len(planes) == len(NAMES)
    return np.stack([np.broadcast_to(plane, scan.shape) for plane in planes], axis=-1, dtype=np.float32)


def _window_sum(plane: Floats, up: int, down: int, left: int, right: int) -> Floats:
    """For each cell, the sum over the window that reaches so many cells from it in each direction."""
    sums = np.asarray(plane, np.float64)
    for axis, (before, after) in enumerate([(up, down), (left, right)]):
        count = sums.shape[axis]
        running = np.insert(sums.cumsum(axis), 0, 0, axis)
        start, stop = (np.clip(np.arange(count) + shift, 0, count) for shift in (-before, after + 1))
        sums = running.take(stop, axis) - running.take(start, axis)
    return sums


def _places(ink: Floats) -> Iterator[Floats]:
    """Where a cell lies on the page, and against the block of writing."""
    for axis, shape in (1, (-1, 1)), (0, (1, -1)):
        profile = ink.sum(axis, dtype=np.float64)
        position = np.arange(len(profile), dtype=np.float64)
        dense = np.flatnonzero(profile >= 0.4 * np.quantile(profile, 0.8))
        share = profile.cumsum() / (profile.sum() + 1e-6)
        centre = (dense[0] + dense[-1]) / 2
        for line in (
            position / len(position),
            position - dense[0],
            position - dense[-1],
            abs(position - centre),
            share,
        ):
            yield line.reshape(shape)
        yield (profile / (np.quantile(profile, 0.8) + 1e-6)).reshape(shape)


def _type_sizes(scan: Scan, writing: Bools, marks: Ints, ink: Floats) -> Iterator[Floats]:
    """Measures of the type near a cell, each against the same measure elsewhere on the page."""
    left, top, right, bottom = marks.T
    cells = (top + bottom) // (2 * CELL_PIXELS) * scan.shape[1] + (left + right) // (2 * CELL_PIXELS)

    def per_cell(weights: Floats | None) -> Floats:
        return np.bincount(cells, weights, ink.size).reshape(scan.shape).astype(np.float64) / 50

    count = per_cell(None)
    across = pool(writing & ~np.roll(writing, 1, axis=1), CELL_PIXELS)
    down = pool(writing & ~np.roll(writing, 1, axis=0), CELL_PIXELS)
    darkness = pool(scan.darkness * writing, CELL_PIXELS)
    covered = pool(ndimage.maximum_filter1d(writing[:, ::2], 5, axis=1).repeat(2, axis=1), CELL_PIXELS)
    ratios = [
        (per_cell(np.log(bottom - top)), count),
        (darkness, across),  # the width of a stroke
        (darkness, down),
        (covered, across),  # the distance between strokes
        (across, count),
    ]
    first_lines = ((np.cumsum(ink.sum(axis=1)) < 0.2 * ink.sum())[:, None]).astype(np.float64)
    last_lines = ((np.cumsum(ink.sum(axis=1)) > 0.93 * ink.sum())[:, None]).astype(np.float64)
    for amount, base in ratios:
        usual = (amount.sum() + 1e-6) / (base.sum() + 1e-6)

        def level(total: Floats, weight: Floats, usual: float = usual) -> Floats:
            return np.log((np.maximum(total, 0) + 0.02 * usual) / (np.maximum(weight, 0) + 0.02))

        near, row, above, below, just_above, just_below = (
            level(_window_sum(amount, *window), _window_sum(base, *window)) for window in _TYPE_WINDOWS
        )
        first, last = (
            level((amount * part).sum(), (base * part).sum()) for part in (first_lines, last_lines)
        )
        yield from (near - row, near - first, row - first, row - last, row - above, below - above)
        yield from (just_below - first, just_above - first, just_below - last)
        yield (row - first) / np.minimum(last - first, -0.01)
        # The row where this measure drops most clearly, from all above it to all below.
        share = np.cumsum(base.sum(axis=1)) / (base.sum() + 1e-6)
        drop = (above - below)[:, 0] * np.sqrt(np.clip(share * (1 - share), 0, None))
        yield np.arange(len(drop), dtype=np.float64)[:, None] - drop.argmax()


def _gaps(fine: Floats) -> Iterator[Floats]:
    """The pitch of the lines and the white bands between them, above and below each row."""
    profile = ndimage.gaussian_filter1d(fine.sum(axis=1, dtype=np.float64), 0.7)
    bands, count = ndimage.label(profile > 0.15 * np.quantile(profile, 0.8))
    rows = np.arange(_FINE // 2, len(profile), _FINE)
    if count < 2:
        yield from np.zeros((10, len(rows), 1))
        return
    start, stop = np.array([(band.start, band.stop) for (band,) in ndimage.find_objects(bands)]).T
    line = np.abs(rows[:, None] - (start + stop) / 2).argmin(axis=1)
    pitch = np.diff(start + stop) / 2
    usual = np.median(pitch[: max(3, count // 3)])
    gap = (start[1:] - stop[:-1]) / usual
    before, after = np.append(0, gap), np.append(gap, 0)
    inner = np.where(np.arange(count) > 2, before, 0)  # not the gap under a running head
    for measure in (
        before,
        after,
        np.maximum.accumulate(inner),
        np.maximum.accumulate(np.append(inner[1:], 0)[::-1])[::-1],
        np.arange(count) - inner.argmax(),
        np.arange(count),
        np.arange(count)[::-1],
        (stop - start) / usual,
        ndimage.median_filter(np.append(pitch, pitch[-1]), 3) / usual,
        ndimage.median_filter(np.append(pitch[0], pitch), 3) / usual,
    ):
        yield measure[line, None].astype(np.float64)


def _smeared_shapes(mask: Bools) -> Iterator[Floats]:
    """Size and position of the word, the line and the block that a cell belongs to."""
    rows, columns = mask.shape[0] // _FINE, mask.shape[1] // _FINE
    y, x = np.indices((rows, columns))
    for window in (1, 4), (1, 9), (5, 5):
        blobs = Blobs.of(ndimage.maximum_filter(mask, window))
        number = blobs.numbers.reshape(rows, _FINE, -1).max(axis=1).reshape(rows, columns, _FINE).max(axis=2)
        left, top, right, bottom = np.vstack([np.zeros(4), blobs.boxes / _FINE]).T[:, number]
        yield from (right - left, bottom - top)
        yield from (np.where(number > 0, offset, -2) for offset in (x - left, right - x, y - top, bottom - y))
    # How far the nearest writing is in each direction.
    inked = pool(mask, _FINE) > 0.1
    for axis, position in enumerate((y, x)):
        for flip in (slice(None), slice(None, None, -1)):
            view = (flip, slice(None)) if axis == 0 else (slice(None), flip)
            last = np.maximum.accumulate(np.where(inked[view], position, -200), axis=axis)
            yield np.minimum(position - last, 100)[view].astype(np.float64)
