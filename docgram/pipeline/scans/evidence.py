"""What tells the ink of a formula from that of the text. Lengths are in font sizes."""

from __future__ import annotations

import cv2
import numpy as np

from docgram.arrays import Array, Floats, Ints
from docgram.model.formula.numbers import EQUATION_NUMBER
from docgram.pipeline.scans.page_ink import KINDS, PageInk
from docgram.pipeline.tokens import FUNCTIONS
from docgram.read.ocr.words import OcrWords
from docgram_ext.engine.neighbours import neighbours

Columns = dict[str, Array]  # features by name
Window = tuple[float, float, float, float]  # left, top, right, bottom, from a piece's centre
CELL = 0.25
WORD_SPACE = 0.19
NONE = -9.0
WINDOWS: dict[str, Window] = {
    "just_left": (-1.3, -0.4, -0.2, 0.4), "just_right": (0.2, -0.4, 1.3, 0.4),
    "left": (-4, -0.4, -0.2, 0.4), "right": (0.2, -0.4, 4, 0.4), "row": (-12, -0.4, 12, 0.4),
    "over": (-0.9, -1.4, 0.9, -0.4), "under": (-0.9, 0.4, 0.9, 1.4), "around": (-5, -2, 5, 2),
}  # fmt: skip
_FUNCTIONS = frozenset(FUNCTIONS.split())
OF_WORD = (
    "confidence",
    "length",
    "letters",
    "small_letters",
    "digits",
    "signs",
    "function",
    "number",
    "ends_in_stop",
)


class Evidence:
    """The page must have a piece of ink."""

    def __init__(self, ink: PageInk, words: OcrWords):
        self.ink, self.count = ink, len(ink.pieces)
        self.rects = rects = ink.rects / ink.font_size
        self.centres, self.sides = (rects[:, :2] + rects[:, 2:]) / 2, rects[:, 2:] - rects[:, :2]
        self.axes, self.sizes = ink.axes / ink.font_size, ink.sizes / ink.font_size
        self.near = self._neighbours()
        own = np.arange(self.count)
        self.words = np.where(ink.words >= 0, ink.words, len(words.texts) + own)
        self.lines = np.where(
            ink.words >= 0, np.append(words.lines, 0)[ink.words], words.lines.max(initial=0) + 1 + own
        )
        self.runs = self._runs()
        self.cells = (self.centres / CELL).astype(int)
        self.own = self._own(words)

    def _neighbours(self) -> dict[str, Ints]:
        """`count` stands for none. Italic letters overhang, and a dot shares little height with anything."""
        halves = np.maximum(self.sides * (0.2, 0.45), (0.02, 0.12))
        cores = np.hstack([self.centres - halves, self.centres + halves])
        order = np.append(np.argsort(cores[:, 1], kind="stable"), self.count)
        found = np.full((4, self.count + 1), self.count)
        found[:, order[:-1]] = order[neighbours(cores[order[:-1]])]
        up, down, left, right = found
        near = {
            "up": up,
            "down": down,
            "left": left,
            "right": right,
            "left2": left[left],
            "right2": right[right],
        }
        return {name: others[:-1] for name, others in near.items()}

    def _runs(self) -> Ints:
        """For each piece the first of those that follow each other without a word space."""
        left = self.near["left"]
        is_close = self.rects[:, 0] - np.append(self.rects[:, 2], -99)[left] < WORD_SPACE
        firsts = np.where(is_close, left, np.arange(self.count))
        for _ in range(6):
            firsts = firsts[firsts]
        return firsts

    def of(self, side: str, values: Array) -> Floats:
        """The value of each piece's neighbour on that side."""
        return np.append(values, NONE)[self.near[side]]

    def mean(self, groups: Ints, values: Array) -> Floats:
        means: Floats = np.bincount(groups, values)[groups] / np.bincount(groups)[groups]
        return means

    def summed(self, values: Array) -> Floats:
        """An integral image of the values at the pieces' centres."""
        columns, rows = self.cells.max(axis=0) + 1
        grid = np.bincount(self.cells[:, 1] * columns + self.cells[:, 0], values, rows * columns)
        return np.asarray(cv2.integral(grid.reshape(rows, columns)), float)

    @staticmethod
    def within(sums: Floats, frames: Floats) -> Floats:
        left, top, right, bottom = (
            np.clip(frames / CELL + 0.5, 0, np.tile(sums.shape[::-1], 2) - 1).astype(int).T
        )
        total: Floats = sums[bottom, right] - sums[bottom, left] - sums[top, right] + sums[top, left]
        return total

    def in_windows(self, values: Columns) -> Columns:
        """The mean of each value in each of WINDOWS, and the number of pieces there."""
        sums = {name: self.summed(own) for name, own in (values | {"": np.ones(self.count)}).items()}
        columns = {}
        for place, window in WINDOWS.items():
            frames = np.tile(self.centres, 2) + window
            columns[f"{place}.count"] = counts = self.within(sums[""], frames).round()
            for name in values:
                columns[f"{place}.{name}"] = np.where(
                    counts, self.within(sums[name], frames) / (counts + 1e-9), NONE
                )
        return columns

    def _own(self, words: OcrWords) -> Columns:
        ink, rects = self.ink, self.rects
        table = [
            _of_word(text, sure) for text, sure in zip(words.texts, words.confidences.tolist(), strict=True)
        ]
        of_word = np.array([*table, [NONE] * len(OF_WORD)], np.float32)[ink.words]
        columns: Columns = dict(zip(KINDS, ink.kinds.T, strict=True)) | dict(
            zip(OF_WORD, of_word.T, strict=True)
        )
        texts, frames = [*words.texts, ""], np.vstack([words.rects / ink.font_size, np.zeros(4)])[ink.words]
        weights = ink.kind("upright", "bold") + 1e-3
        columns |= {
            "width": self.sides[:, 0],
            "height": self.sides[:, 1],
            "size": self.sizes,
            "sureness": ink.sureness,
            "shift": self.axes - self.mean(self.lines, self.axes * weights) / self.mean(self.lines, weights),
            "agrees": np.array(
                [c in texts[at] for c, at in zip(ink.characters, ink.words.tolist(), strict=True)]
            ),
            "ambiguous": np.array([c in "aAIyoe" for c in ink.characters]),
            "from_word_start": np.where(ink.words < 0, NONE, rects[:, 0] - frames[:, 0]),
            "to_word_end": np.where(ink.words < 0, NONE, frames[:, 2] - rects[:, 2]),
            "word_height": frames[:, 3] - frames[:, 1],
            "word_pieces": np.bincount(self.words)[self.words],
            "run_pieces": np.bincount(self.runs)[self.runs],
            "line_pieces": np.bincount(self.lines)[self.lines],
            "plain": ink.kind("upright"),
            "symbolic": ink.kind("greek", "ornate", "sign", "operator", "other"),
            "in_good_word": (of_word[:, 0] > 0.8) & (of_word[:, 1] > 2) & (of_word[:, 2] > 0.7),
        }
        columns["surplus"] = columns["word_pieces"] - columns["length"]
        for side in self.near:
            gaps = (
                rects[:, 0] - self.of(side, rects[:, 2]) if "left" in side
                else self.of(side, rects[:, 0]) - rects[:, 2] if "right" in side
                else rects[:, 1] - self.of(side, rects[:, 3]) if side == "up"
                else self.of(side, rects[:, 1]) - rects[:, 3]
            )  # fmt: skip
            columns[f"{side}.gap"] = np.where(self.near[side] < self.count, np.minimum(gaps, 30), 30)
        return columns

    def alone(self) -> Columns:
        own = self.own
        columns = dict(own)
        for side in "left", "right", "up", "down":
            names = ["plain", "italic", "symbolic", "width", "height"]
            names += ["digit", "open", "close", "size", "stop", "comma"] * (side in ("left", "right"))
            columns |= {f"{side}.{name}": self.of(side, own[name]) for name in names}
            columns[f"{side}.step"] = np.clip(self.of(side, self.axes) - self.axes, -2, 2)
        for group, numbers in ("word", self.words), ("run", self.runs), ("line", self.lines):
            for name in (
                "plain",
                "italic",
                "symbolic",
                "bold",
                "digit",
                "size",
                "agrees",
                "sureness",
                "in_good_word",
            ):
                columns[f"{group}.{name}"] = self.mean(numbers, own[name])
        columns["page.agrees"] = np.full(self.count, np.mean(own["agrees"] * own["sureness"]))
        return columns | self.in_windows({name: own[name] for name in ("plain", "symbolic", "in_good_word")})

    def context(self, odds: Floats) -> Columns:
        """From an earlier stage's odds for all pieces."""
        chances = 1 / (1 + np.exp(-odds))
        columns = {"odds": odds} | {f"{side}.odds": self.of(side, odds) for side in self.near}
        for group, numbers in ("word", self.words), ("run", self.runs), ("line", self.lines):
            columns[f"{group}.chance"] = self.mean(numbers, chances)
        columns["run.odds"] = self.mean(self.runs, odds)
        columns["page.sure"] = np.full(self.count, np.mean(odds > 4))
        unclosed = self.summed(chances * (self.own["open"] - self.own["close"]))
        for side, window in ("left", (-7, -0.4, -0.15, 0.4)), ("right", (0.15, -0.4, 7, 0.4)):
            columns[f"{side}.unclosed"] = self.within(unclosed, np.tile(self.centres, 2) + window)
        return columns | self.in_windows({"chance": chances})


def _of_word(text: str, confidence: float) -> list[float]:
    shares = [sum(map(test, text)) / len(text) for test in (str.isalpha, str.islower, str.isdigit)]
    signs = sum(c in "=+<>|/\\^_~{}[]()*" for c in text)
    is_function = text.partition("(")[0] in _FUNCTIONS
    return [
        confidence,
        len(text),
        *shares,
        signs,
        is_function,
        bool(EQUATION_NUMBER.fullmatch(text)),
        text[-1] in ".,;:",
    ]
