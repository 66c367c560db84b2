"""Words as terminals. They stand in one sequence, that of their lines, and each is linked to the next."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from docgram.arrays import Array, Floats
from docgram.engine.lines import features as line
from docgram.engine.lines import text_cues
from docgram.engine.lines.geometry import Geometry, measure_page, middle
from docgram.formats.grouping import group_words
from docgram.model.direction import turn
from docgram.model.page import Box, Page, hull
from docgram.model.tree import Tree
from docgram.tasks.layout.lines import Lines, prefixed
from docgram.tasks.layout.symbols import WORD
from docgram.tasks.layout.tree_copy import with_boxes

Order = Callable[[Page], list[Box]]  # a page's lines in reading order
NEARBY = (
    "bold",
    "italic",
    "font_size",
    "characters",
    "share_digit",
    "share_upper",
    "first_character",
    "last_character",
)
STEPS = (-3, -2, -1, 1, 2)
LANDMARKS = {
    "stop": r"[.!?]\W*$", "comma": r",$", "colon": r":$", "semicolon": r";$", "dash": r"^[-–—]",
    "digit": r"\d", "year": r"\b(1[4-9]|20)\d\d", "opener": r"^[(\[«„“\"]", "closer": r"[)\]»”\"]\W*$",
    "long_stop": r"\w{3}\.$",
}  # fmt: skip
SIGNS = (*LANDMARKS, "bold", "italic", "paragraph")
EXTRAS = (
    *prefixed([f"word{step:+}" for step in STEPS], NEARBY),
    *prefixed(["since", "until", "in_paragraph"], SIGNS),
    "opens_line", "closes_line", "bracket_depth", "line_indent", "line_shortfall",
)  # fmt: skip
INDENTED = 0.4  # line pitches


def in_words(page: Page) -> Page:
    """The page, and its trees, with each line's words in its stead."""
    words = {box: _words_of(box) for box in page.boxes}
    trees = [Tree(with_boxes(tree.root, words), tree.cost) for tree in page.trees]
    return replace(page, boxes=[word for own in words.values() for word in own], trees=trees)


def _words_of(box: Box) -> list[Box]:
    """A line that states no words gives each the share of its length that its characters have."""
    if box.label == WORD:
        return [box]
    if box.parts:
        return [replace(part, label=WORD) for part in box.parts]
    found = list(re.finditer(r"\S+", box.text))
    if len(found) < 2:
        return [replace(box, label=WORD)]
    left, top, right, bottom = box.rect
    step = (right - left) / len(box.text)
    return [
        Box(
            f"{box.id}_{number}",
            (left + step * word.start(), top, left + step * word.end(), bottom),
            word[0],
            WORD,
            font=box.font,
            size=box.size,
            bold=box.bold,
            italic=box.italic,
        )
        for number, word in enumerate(found, 1)
    ]


def measure_words(page: Page, order: Order, direction: str | None = None) -> Lines:
    rows = [
        Box(str(at), hull(word.rect for word in row), " ".join(word.text for word in row), parts=row)
        for at, row in enumerate(group_words(page.boxes))
    ]
    lined = replace(page, boxes=rows, trees=[], attributes={})
    frame = measure_page(lined, direction)
    index = {row: at for at, row in enumerate(frame.boxes)}
    rows = order(replace(lined, direction=frame.direction))
    words = [word for row in rows for word in row.parts]
    owner = np.array([index[row] for row in rows for _ in row.parts])
    count = len(words)

    # Each word takes its share of its line's rectangle in the standard frame.
    raw, raw_line = (
        turn(np.array([box.rect for box in boxes], float), frame.direction) for boxes in (words, frame.boxes)
    )
    of_line, raw_line = frame.rects[owner], raw_line[owner]
    scale = (of_line[:, 2:] - of_line[:, :2]) / np.maximum(raw_line[:, 2:] - raw_line[:, :2], 1e-9)
    rects = np.tile(of_line[:, :2], 2) + (raw - np.tile(raw_line[:, :2], 2)) * np.tile(scale, 2)
    own, none = np.arange(count), np.full(count, count)
    near = np.stack([np.append(count, own[:-1]), own + 1, none, none])
    geometry = Geometry(words, own, rects, rects, near, frame.rules, frame.figures, frame.direction)
    of_lines = line.line_features(frame)[[*owner, -1]]
    features = _word_features(words, rects, of_lines, owner)
    links = np.stack([own[:-1], own[1:]])
    return Lines(
        geometry, features, links, np.zeros(count - 1, bool), _context(words, features, of_lines, owner)
    )


def _word_features(words: Sequence[Box], rects: Floats, of_lines: Floats, owner: Array) -> Floats:
    """Those of its line, except where a word has its own. A line's gaps belong to its end words."""
    features = of_lines.copy()
    own = features[:-1]
    opens, closes = np.diff(owner, prepend=-1) != 0, np.diff(owner, append=-1) != 0
    cues = text_cues.text_cues([word.text for word in words])
    own[:, line.columns(*text_cues.NAMES)] = cues
    length, thickness = (rects[:, 2:] - rects[:, :2]).T
    gaps = rects[1:, 0] - rects[:-1, 2]
    sizes = np.array([word.size for word in words])
    letter = length / np.maximum(cues[:, 0], 1)
    same = [
        (a.font, a.size, a.bold, a.italic) == (b.font, b.size, b.bold, b.italic) for a, b in pairwise(words)
    ]
    for name, values in {
        "length": length, "thickness": thickness,
        "relative_thickness": thickness / (middle(thickness) + 0.01),
        "gap_left": np.where(opens, line.FAR, np.append(0, gaps)),
        "gap_right": np.where(closes, line.FAR, np.append(gaps, 0)),
        "letter_width": letter / (middle(letter) + 1e-6),
        "font_size": sizes / (middle(sizes) or 1),
        "bold": [word.bold for word in words], "italic": [word.italic for word in words],
        "same_font_up": [False, *same], "same_font_down": [*same, False],
    }.items():  # fmt: skip
        own[:, line.COLUMN[name]] = values
    own[
        np.ix_(
            ~opens,
            line.columns("pitch_up", "gap_up", "indent", "indent_up", "indent_down", "rule_between_up"),
        )
    ] = 0
    own[
        np.ix_(
            ~closes, line.columns("pitch_down", "gap_down", "shortfall", "shortfall_up", "rule_between_down")
        )
    ] = 0
    return features


def _context(words: Sequence[Box], features: Floats, of_lines: Floats, owner: Array) -> Floats:
    """The words around each, and how far it lies from the marks that part run-in text."""
    count, own = len(words), np.arange(len(words))
    nearby = features[:, line.columns(*NEARBY)]
    around = [nearby[np.where((own + step < 0) | (own + step >= count), count, own + step)] for step in STEPS]
    opens, closes = np.diff(owner, prepend=-1) != 0, np.diff(owner, append=-1) != 0
    indent, shortfall, pitch = of_lines[:-1, line.columns("indent", "shortfall", "pitch_up")].T
    # Only evidence: a paragraph likely begins at the rarer of the two left edges, or after a gap.
    edge = np.round(of_lines[:-1, line.COLUMN["indent_down"]] / INDENTED / 2)
    hangs = (indent[opens] < -INDENTED).sum() > (indent[opens] > INDENTED).sum()
    begins = opens & (
        (edge < 0 if hangs else edge > 0) | (pitch > 1.25) | (np.roll(shortfall, 1) > 6) | (own == 0)
    )
    signs = np.array(
        [
            *([bool(re.search(pattern, word.text)) for word in words] for pattern in LANDMARKS.values()),
            [word.bold for word in words],
            [word.italic for word in words],
            np.roll(begins, -1),
        ]
    )
    before = np.hstack([np.zeros((len(signs), 1), bool), signs[:, :-1]])
    since = own - np.maximum.accumulate(np.where(before, own, 0), axis=1)
    until = np.minimum.accumulate(np.where(signs, own, count)[:, ::-1], axis=1)[:, ::-1] - own
    totals, start = before.cumsum(axis=1), np.maximum.accumulate(np.where(begins, own, 0))
    depth = np.cumsum([sum(map(w.text.count, "([")) - sum(map(w.text.count, ")]")) for w in words])
    last = [opens, closes, depth - np.append(0, depth)[start], indent, shortfall]
    return np.hstack(
        [*around, since.T, until.T, (totals - totals[:, start]).T, np.array(last).T], dtype=np.float32
    )
