"""Documents as a typed graph: lines and pages, each with local features and with attributes to link by."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from docgram.arrays import Floats, Ints
from docgram.engine.lines import features as line_features
from docgram.tasks.labels import context
from docgram.tasks.labels.numbering import number_of, successor
from docgram.tasks.labels.summary import Font, LineSummary, PageSummary
from docgram.tasks.labels.templates import ATTRIBUTES, LINE, PAGE

IN_DOCUMENT = (
    "page_left", "page_top", "page_right", "page_bottom", "size_in_document", "font_in_document",
    "body_typeface", "pages_before", "pages_after", "number_depth", "has_year", "after_references",
    "after_contents", "after_abstract", "ends_in_number", "repeats", "comes_again",
    *context.NAMES,
)  # fmt: skip
LINE_FEATURES = (*line_features.NAMES, *IN_DOCUMENT)
GREATEST = (
    "size_in_document", "relative_thickness", "bold", "opens_section", "opens_subsection", "opens_part",
    "address", "number_depth", "pages_before", "pages_after",
)  # fmt: skip
PAGE_FEATURES = (*(f"greatest_{name}" for name in GREATEST), "lines")
FEATURES = {LINE: LINE_FEATURES, PAGE: PAGE_FEATURES}

REFERENCES = re.compile(
    r"(?i)[\d. ]*(\w+ )?(references?|bibliography|literatur\w*|références|referencias)( cited)?\W*$"
)
LANDMARKS = (REFERENCES, re.compile(r"(?i)(table of )?contents$"), re.compile(r"(?i)abstract\b"))
YEAR = re.compile(r"(19|20)\d\d\b")
OUTER_NUMBER = re.compile(r"^[-– ]*([0-9]{1,4})\b|\b([0-9]{1,4})[-– ]*$")
DIGIT = re.compile("[1-9]")
MARGIN = 0.2  # of the page's height: where a page number can stand


@dataclass(frozen=True, slots=True)
class Graph:
    """One document or several. Nodes of a type are numbered in the order of the documents."""

    features: dict[str, Floats]
    attributes: dict[str, dict[str, Ints]]  # equal values have equal numbers; -1 where a node has none
    page_of: Ints  # each line
    documents: Ints  # of each page

    @staticmethod
    def of(documents: Sequence[Sequence[PageSummary]]) -> Graph:
        summaries = [summary for document in documents for summary in document]
        counts = np.array([len(summary.lines) for summary in summaries], int)
        lines = np.vstack([_line_features(document) for document in documents])
        codes: dict[Hashable, int] = {None: -1}
        rows = [_attributes(line, summary.number) for summary in summaries for line in summary.lines]
        table = np.array([codes.setdefault(value, len(codes) - 1) for row in rows for value in row], int)
        columns = table.reshape(-1, len(ATTRIBUTES[LINE])).T
        parity = [codes.setdefault(str(summary.number % 2), len(codes) - 1) for summary in summaries]
        return Graph(
            {LINE: lines, PAGE: _page_features(lines, counts)},
            {
                LINE: dict(zip(ATTRIBUTES[LINE], columns, strict=True)),
                PAGE: {"parity": np.array(parity, int)},
            },
            np.repeat(np.arange(len(summaries)), counts),
            np.repeat(np.arange(len(documents)), [len(document) for document in documents]),
        )

    def size(self, kind: str) -> int:
        return len(self.features[kind])

    def document_of(self, kind: str) -> Ints:
        return self.documents if kind == PAGE else self.documents[self.page_of]

    def page_starts(self) -> Ints:
        """Page p has the lines from `starts[p]` up to `starts[p + 1]`."""
        return np.searchsorted(self.page_of, np.arange(len(self.documents) + 1)).astype(np.int32)


def _attributes(line: LineSummary, page: int) -> tuple[Hashable, ...]:
    """In the order of ATTRIBUTES."""
    text, (left, top, _, bottom) = line.text, line.rect
    number = number_of(text)
    outer = OUTER_NUMBER.search(text) if not MARGIN < top < 1 - MARGIN else None
    return (
        line.font,
        round(100 * bottom),
        round(150 * left),
        DIGIT.sub("0", text).strip("0 ") if text else None,
        DIGIT.sub("0", number).replace("00", "0") if number else DIGIT.sub("0", text[:4]) or None,
        number or None,
        successor(number) or None,
        number.rpartition(".")[0] or None,
        int(outer[1] or outer[2]) - page if outer else None,
    )


def _line_features(summaries: Sequence[PageSummary]) -> Floats:
    lines = [line for summary in summaries for line in summary.lines]
    features = np.empty((len(lines), len(LINE_FEATURES)), np.float32)
    if not lines:
        return features
    uses: Counter[Font] = Counter()
    for line in lines:
        uses[line.font] += len(line.text) + 1
    [(body, _)], total = uses.most_common(1), uses.total()
    by_font = {
        font: (min(font.size / max(body.size, 1e-3), 9), count / total, font.name == body.name)
        for font, count in uses.items()
    }
    pages = np.repeat(np.arange(len(summaries)), [len(summary.lines) for summary in summaries])
    numbers, own = np.array([summary.number for summary in summaries]), np.arange(len(lines))
    texts = [line.text for line in lines]
    since = []
    for landmark in LANDMARKS:
        marked = [at for at, text in enumerate(texts) if landmark.match(text)]
        latest = np.full(len(lines), -1)
        latest[marked] = marked
        latest = np.maximum.accumulate(latest)
        since.append(np.where(latest < 0, -1, own - latest))
    features[:, : len(line_features.NAMES)] = np.vstack([summary.features for summary in summaries])
    features[:, line_features.COLUMN["maths"]] = 0  # only a whole conversion measures it
    features[:, len(line_features.NAMES) :] = np.column_stack([
        np.clip([line.rect for line in lines], -1, 2), [by_font[line.font] for line in lines],
        np.clip(numbers - 1, 0, 3)[pages], np.minimum(len(summaries) - 1 - pages, 5),
        [number.count(".") + bool(number) for number in map(number_of, texts)],
        [bool(YEAR.search(text)) for text in texts], *since, [text[-1:].isdigit() for text in texts],
        *_repetition(lines, pages.tolist()), *context.context_features(lines, pages, features),
    ])  # fmt: skip
    return features


def _repetition(lines: Sequence[LineSummary], pages: Sequence[int]) -> tuple[list[int], list[bool]]:
    """How often a line's words stand at its height on a page, as a running head's do; and whether they stand
    on a later page too, as those in a table of contents do. Numbers and dot leaders do not count."""
    words = [DIGIT.sub("0", line.text).strip("0. ") for line in lines]
    keys = [(own, round(100 * line.rect[3])) for own, line in zip(words, lines, strict=True)]
    counts, last = Counter(keys), dict(zip(words, pages, strict=True))
    again = [len(own) > 3 and last[own] > page for own, page in zip(words, pages, strict=True)]
    return [min(counts[key], 4) if line.text else -1 for key, line in zip(keys, lines, strict=True)], again


def _page_features(lines: Floats, counts: Ints) -> Floats:
    features = np.zeros((len(counts), len(PAGE_FEATURES)), np.float32)
    features[:, -1] = counts
    if len(lines):
        chosen = lines[:, [LINE_FEATURES.index(name) for name in GREATEST]]
        features[counts > 0, :-1] = np.maximum.reduceat(chosen, (np.cumsum(counts) - counts)[counts > 0])
    return features
