"""Grouping words, or characters, into horizontal lines, for inputs that have none."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from docgram.errors import DocgramError
from docgram.limits import MAX_PIECES
from docgram.model.direction import RIGHT_TO_LEFT
from docgram.model.page import Box, Rect, hull
from docgram.records import record

# Lengths are in heights of the line at hand.
WIDEST_SPACE = 2.5
NARROWEST_GUTTER = 0.75
GUTTER_LENGTH = 6
NARROWEST_SPACE = 0.27
_MOST_TRIES = 50  # bounds the work where boxes lie in heaps


@record(slots=True, eq=False)
class _Row:
    boxes: list[Box]
    top: float  # of its last few boxes, so that it may lean
    bottom: float
    right: float


def group_words(boxes: Sequence[Box]) -> list[list[Box]]:
    """Lines from top to bottom, whatever the order of `boxes`. None crosses a gutter between columns."""
    if len(boxes) > MAX_PIECES:
        raise DocgramError(f"a page has {len(boxes):,} words or characters, past the limit of {MAX_PIECES:,}")
    if not boxes:
        return []
    by_level = sorted((box.rect for box in boxes), key=_level)
    levels = [_level(rect) for rect in by_level]
    lines = []
    for row in _rows(boxes):
        height, start, right = line_height(row), 0, row[0].rect[2]
        for place, box in enumerate(row[1:], 1):
            if box.rect[0] - right >= NARROWEST_GUTTER * height and _is_gutter(
                right, box.rect, height, by_level, levels
            ):
                lines.append(row[start:place])
                start = place
            right = max(right, box.rect[2])
        lines.append(row[start:])
    lines.sort(key=lambda line: (hull(box.rect for box in line)[1], line[0].rect[0]))
    return [line[::-1] if _runs_leftward(line) else line for line in lines]


def follow_characters(characters: Sequence[Box]) -> list[list[Box]]:
    """Lines of characters that come in reading order. One ends where the next character is not beside it."""
    if len(characters) > MAX_PIECES:
        raise DocgramError(f"a page has {len(characters):,} characters, past the limit of {MAX_PIECES:,}")
    lines: list[list[Box]] = []
    usual = _usual_height(characters)
    for box in characters:
        if lines:
            left, top, right, bottom = hull([other.rect for other in lines[-1][-6:]])
            height = max(bottom - top, box.rect[3] - box.rect[1], usual)
            gap = max(box.rect[0] - right, left - box.rect[2])
            slack = (height - (bottom - top)) / 2 + 0.15 * height
            if gap < 2 * WIDEST_SPACE * height and top - slack <= _level(box.rect) <= bottom + slack:
                lines[-1].append(box)
                continue
        lines.append([box])
    return lines


def words_of_characters(line: Sequence[Box], name: str) -> list[Box]:
    """A word ends at a space, or, in a line without any, at a gap."""
    has_spaces = any(box.text.isspace() for box in line)
    gaps = sorted(max(b.rect[0] - a.rect[2], a.rect[0] - b.rect[2]) for a, b in pairwise(line)) or [0]
    narrowest = NARROWEST_SPACE * line_height(line) + max(gaps[len(gaps) // 2], 0) / 2
    words: list[list[Box]] = [[]]
    for box in line:
        if words[-1]:
            left, _, right, _ = hull([other.rect for other in words[-1][-3:]])
            if box.text.isspace() if has_spaces else max(box.rect[0] - right, left - box.rect[2]) > narrowest:
                words.append([])
        if not box.text.isspace():
            words[-1].append(box)
    return [
        Box(f"{name}_{place}", hull(b.rect for b in word), "".join(b.text for b in word), "Word", parts=word)
        for place, word in enumerate(filter(None, words), 1)
    ]


def line_height(boxes: Sequence[Box]) -> float:
    """That of its taller boxes, which have ascenders or descenders."""
    heights = sorted(box.rect[3] - box.rect[1] for box in boxes)
    return heights[int(0.9 * len(heights))]


def _usual_height(boxes: Sequence[Box]) -> float:
    heights = sorted(box.rect[3] - box.rect[1] for box in boxes if box.rect[3] > box.rect[1])
    return max(heights[len(heights) // 2], 1e-6) if heights else 1.0


def _level(rect: Rect) -> float:
    return (rect[1] + rect[3]) / 2


def _rows(boxes: Sequence[Box]) -> list[list[Box]]:
    """Sweep from left to right; each box joins the open row that it overlaps best."""
    usual = _usual_height(boxes)
    rows: list[_Row] = []
    open_rows: defaultdict[int, list[_Row]] = defaultdict(list)  # by their level, in steps of `usual`
    for box in sorted(boxes, key=lambda box: (box.rect, box.text)):
        left, top, right, bottom = box.rect
        padding = max(0.8 * usual - (bottom - top), 0) / 2  # so that a comma still meets its line
        top, bottom, step = top - padding, bottom + padding, int(_level(box.rect) // usual)
        best, best_fit = None, 0.0
        for near in range(step - 3, step + 4):
            for row in open_rows.get(near, [])[-_MOST_TRIES:]:
                low, high = sorted((row.bottom - row.top, bottom - top))
                overlap = min(bottom, row.bottom) - max(top, row.top)
                if left - row.right <= WIDEST_SPACE * high and overlap > 0.35 * low and high < 3.5 * low:
                    fit = overlap / low - 0.2 * abs(left - row.right) / high + 1
                    best, best_fit = (row, fit) if fit > best_fit else (best, best_fit)
        if best is None:
            rows.append(best := _Row([], top, bottom, right))
        else:
            open_rows[int((best.top + best.bottom) / 2 // usual)].remove(best)
        best.boxes.append(box)
        _, best.top, _, best.bottom = hull([(left, top, right, bottom), *(b.rect for b in best.boxes[-4:])])
        best.right = max(best.right, right)
        open_rows[int((best.top + best.bottom) / 2 // usual)].append(best)
    return [row.boxes for row in rows]


def _is_gutter(start: float, after: Rect, height: float, rects: list[Rect], levels: list[float]) -> bool:
    """Whether the gap goes on as a blank strip for several lines, with running text on its left."""
    level, length, end = _level(after), GUTTER_LENGTH * height, after[0]
    for above in (length, length / 2, 0):
        first, last = (
            bisect_left(levels, level - above + side) for side in (-height / 2, length + height / 2)
        )
        near = [
            rect
            for rect in rects[first : min(last, first + 40 * _MOST_TRIES)]
            if start - 8 * height < rect[2]
        ]
        blank, reached = 0.0, start
        for left, _, right, _ in sorted(rect for rect in near if rect[0] < end and rect[2] > start):
            blank, reached = max(blank, left - reached), max(reached, right)
        # A list's marks, too, have a blank strip beside them, but nothing further left.
        beside = {_level(rect) // height for rect in near if rect[0] < start - 4 * height}
        if max(blank, end - reached) >= NARROWEST_GUTTER * height and len(beside) >= 3:
            return True
    return False


def _runs_leftward(line: Sequence[Box]) -> bool:
    text = "".join([box.text for box in line])
    return 2 * len(RIGHT_TO_LEFT.findall(text)) > sum(map(str.isalpha, text))
