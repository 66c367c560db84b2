"""What a whole document tells of a line: its font's use, its repetition, its run, and the contents."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from docgram.arrays import Array, Floats, Ints
from docgram.engine.lines.features import columns
from docgram.model.page import Page
from docgram.tasks.labels.summary import LANDMARKS, PageSummary
from docgram_ext.tasks.label_cues import CODES, CUES
from docgram_ext.tasks.label_links import numbered

OF_FIRST = (
    "pitch_up", "label", "first_character", "opens_section", "first_gap", "indent", "lines_above",
    "opens_raised", "rule_between_up",
)  # fmt: skip
OF_LAST = ("pitch_down", "last_character", "column_fill", "leader", "lines_below")
BEFORE_RUN = ("last_character", "column_fill", "label")
AFTER_RUN = ("first_character", "column_fill", "label", "indent_up", "font_share")
NAMES = (
    "page_left", "page_top", "page_right", "page_bottom", "size_in_document", "font_in_document",
    "body_typeface", "pages_before", "pages_after", "number_depth", "has_year", "after_references",
    "after_contents", "after_abstract", "ends_in_number", "repeats", "comes_again",
    "run_lines", *(f"run_first.{name}" for name in OF_FIRST), *(f"run_last.{name}" for name in OF_LAST),
    *(f"before_run.{name}" for name in BEFORE_RUN), *(f"after_run.{name}" for name in AFTER_RUN),
    "style_opens_runs", "style_ends_sentences", "style_pitch_up", "listed", "has_contents", "page_lists",
)  # fmt: skip
NEEDED = tuple(dict.fromkeys((*OF_FIRST, *OF_LAST, *BEFORE_RUN, *AFTER_RUN, "underlined", "font_size")))
CLOSE = 1.25  # the pitch within a run, in that of the page or of the line's type size
FEWEST_ENTRIES = 4


class DocumentLines(NamedTuple):
    """The summaries of a document's pages, end to end, without their text and most of their features."""

    numbers: Ints  # of the pages
    pages: Ints  # the index of each line's
    measures: Floats
    codes: dict[str, Ints]
    cues: dict[str, Ints]
    features: dict[str, Floats]  # those that are NEEDED
    landmarks: list[tuple[int, int]]

    @staticmethod
    def of(summaries: Iterable[PageSummary]) -> DocumentLines:
        numbers, counts, landmarks, tables, start = [], [], [], [], 0
        for own in summaries:
            numbers.append(own.number)
            counts.append(len(own.ids))
            landmarks += [(start + at, kind) for at, kind in own.landmarks]
            tables.append(_tables(own))
            start += len(own.ids)
        tables = tables or [_tables(PageSummary.blank(Page(0, 0, 0)))]
        measures, codes, cues, features = (np.concatenate(own, axis=1) for own in zip(*tables, strict=True))
        return DocumentLines(
            np.array(numbers, int),
            np.arange(len(numbers), dtype=np.int32).repeat(counts),
            measures,
            dict(zip(CODES, codes, strict=True)),
            dict(zip(CUES, cues, strict=True)),
            dict(zip(NEEDED, features, strict=True)),
            landmarks,
        )


def _tables(summary: PageSummary) -> tuple[Array, ...]:
    return summary.measures, summary.codes, summary.cues, summary.features.T[columns(*NEEDED)]


def context_features(lines: DocumentLines) -> Floats:
    """A row for each of NAMES, and a column for each line."""
    features = np.empty((len(NAMES), len(lines.pages)), np.float32)
    if len(lines.pages):
        for row, values in zip(features, _each_feature(lines), strict=True):
            row[:] = values
    return features


def _each_feature(lines: DocumentLines) -> Iterator[Array]:
    yield from lines.measures[:4].clip(-1, 2)
    yield from _font_features(lines)
    yield (lines.numbers - 1).clip(0, 3)[lines.pages]
    yield np.minimum(len(lines.numbers) - 1 - lines.pages, 5)
    yield from (lines.cues["number_depth"], lines.cues["has_year"])
    yield from _since_landmarks(lines)
    yield lines.cues["ends_in_number"]
    yield from _repetition(lines)
    yield from _run_features(lines)


def _font_features(lines: DocumentLines) -> Iterator[Array]:
    fonts, sizes, typefaces = numbered(lines.codes["font"]), lines.measures[4], lines.codes["typeface"]
    uses = np.bincount(fonts, lines.cues["length"] + 1)
    body = (fonts == uses.argmax()).argmax()  # a line in the commonest font
    yield np.minimum(sizes / max(sizes[body], 1e-3), 9)
    yield (uses / uses.sum())[fonts]
    yield typefaces == typefaces[body]


def _since_landmarks(lines: DocumentLines) -> Ints:
    """How many lines ago each of LANDMARKS stood; -1 before the first."""
    latest = np.full((len(LANDMARKS), len(lines.pages)), -1, np.int32)
    for at, kind in lines.landmarks:
        latest[kind, at] = at
    latest = np.maximum.accumulate(latest, axis=1)
    return np.where(latest < 0, -1, np.arange(len(lines.pages)) - latest)


def _repetition(lines: DocumentLines) -> Iterator[Array]:
    """How often a line's words stand at its height on a page, as a running head's do; and whether they stand
    on a later page too, as those in a table of contents do. Numbers and dot leaders do not count."""
    words, placed = numbered(lines.codes["words"]), numbered(lines.codes["words"], lines.codes["row"])
    yield np.where(lines.cues["length"], np.minimum(np.bincount(placed), 4)[placed], -1)
    last = np.zeros(len(words), np.int32)
    np.maximum.at(last, words, lines.pages)
    yield (last[words] > lines.pages) * lines.cues["has_words"]


def _run_features(lines: DocumentLines) -> Iterator[Array]:
    """A run is of lines in one style that follow each other closely."""
    features, pages, count = lines.features, lines.pages, len(lines.pages)
    style = numbered(lines.codes["style"], (features["underlined"] > 0.7).astype(np.int64))
    begins = features["pitch_up"] > CLOSE * np.maximum(features["font_size"], 1)
    begins[0] = True
    begins[1:] |= (style[1:] != style[:-1]) | (pages[1:] != pages[:-1])
    starts, run = begins.nonzero()[0], begins.cumsum() - 1
    first, last = starts[run], np.append(starts[1:], count)[run] - 1
    yield last - first + 1
    before, after = np.maximum(first - 1, 0), np.minimum(last + 1, count - 1)
    for names, rows in (OF_FIRST, first), (OF_LAST, last), (BEFORE_RUN, before), (AFTER_RUN, after):
        yield from (features[name][rows] for name in names)
    uses = np.bincount(style)
    for values in begins, lines.cues["ends_sentence"][last], np.minimum(features["pitch_up"][first], 4):
        yield (np.bincount(style, values) / uses)[style]
    listed, page_lists = _listed(lines)
    yield listed | (listed[first] & (last - first < 4))
    yield from (listed.sum() >= FEWEST_ENTRIES, page_lists)


def _listed(lines: DocumentLines) -> tuple[Array, Floats]:
    """Whether each line opens as an entry of printed contents before it; and its page's share of entries."""
    pages, is_entry, keys = lines.pages, lines.cues["ends_in_page"] > 0, numbered(lines.codes["entry_key"])
    entries = np.bincount(pages, is_entry)
    share = (entries / np.maximum(np.bincount(pages), 1))[pages]
    opens_entry = is_entry.copy()  # which may have three lines
    opens_entry[:-1] |= is_entry[1:]
    opens_entry[:-2] |= is_entry[2:]
    listing = (opens_entry & (entries[pages] >= FEWEST_ENTRIES) & (share > 0.15) & (keys >= 0)).nonzero()[0]
    first_listed = np.full(len(keys) + 1, len(keys))
    np.minimum.at(first_listed, keys[listing], listing)
    return (first_listed[keys] < np.arange(len(keys))) & ~is_entry, share
