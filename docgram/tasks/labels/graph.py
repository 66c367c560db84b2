"""Documents as a typed graph: lines and pages, each with local features and with attributes to link by."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property

import numpy as np

from docgram.arrays import Floats, Ints
from docgram.engine.lines import features as line_features
from docgram.records import record
from docgram.tasks.labels import context
from docgram.tasks.labels.summary import PageSummary
from docgram.tasks.labels.templates import ATTRIBUTES, LINE, PAGE
from docgram_ext.tasks.label_cues import code_of

LINE_FEATURES = (*line_features.NAMES, *context.NAMES)
GREATEST = (
    "size_in_document", "relative_thickness", "bold", "opens_section", "opens_subsection", "opens_part",
    "address", "number_depth", "pages_before", "pages_after",
)  # fmt: skip
PAGE_FEATURES = (*(f"greatest_{name}" for name in GREATEST), "lines")
FEATURES = {LINE: LINE_FEATURES, PAGE: PAGE_FEATURES}
PAGES_IN_BATCH = 16

Features = dict[str, Floats]  # for each node type: a row for each node


@record(frozen=True)
class Graph:
    """One document or several. Nodes of a type are numbered in the order of the documents."""

    batches: Callable[
        [], Iterable[Features]
    ]  # a few pages at a time: a long document's would fill the memory
    attributes: dict[str, dict[str, Ints]]  # equal values have equal codes; -1 where a node has none
    page_of: Ints  # each line
    documents: Ints  # of each page

    @staticmethod
    def of(documents: Sequence[Sequence[PageSummary]]) -> Graph:
        """It holds no summary, so a document may make each when it is asked for it."""
        lines = [context.DocumentLines.of(summaries) for summaries in documents]
        contexts = [context.context_features(own) for own in lines]
        counts = np.concatenate([np.bincount(own.pages, minlength=len(own.numbers)) for own in lines])
        parities = np.array([code_of("0"), code_of("1")], np.int64)
        return Graph(
            lambda: (batch for own in zip(documents, contexts, strict=True) for batch in _batches(*own)),
            {
                LINE: {name: np.concatenate([own.codes[name] for own in lines]) for name in ATTRIBUTES[LINE]},
                PAGE: {"parity": parities[np.concatenate([own.numbers for own in lines]) % 2]},
            },
            np.arange(len(counts), dtype=np.int32).repeat(counts),
            np.arange(len(documents), dtype=np.int32).repeat([len(document) for document in documents]),
        )

    @cached_property
    def features(self) -> Features:
        batches = list(self.batches())
        return {kind: np.concatenate([batch[kind] for batch in batches]) for kind in FEATURES}

    @cached_property
    def nodes(self) -> dict[str, Ints]:
        return {kind: np.arange(self.size(kind), dtype=np.int32) for kind in FEATURES}

    @cached_property
    def document_of(self) -> dict[str, Ints]:
        return {LINE: self.documents[self.page_of], PAGE: self.documents}

    def size(self, kind: str) -> int:
        return len(self.page_of if kind == LINE else self.documents)

    def page_starts(self) -> Ints:
        """Page p has the lines from `starts[p]` up to `starts[p + 1]`."""
        return np.searchsorted(self.page_of, np.arange(len(self.documents) + 1)).astype(np.int32)


def _batches(summaries: Sequence[PageSummary], in_context: Floats) -> Iterator[Features]:
    start, width = 0, len(line_features.NAMES)
    for first in range(0, max(len(summaries), 1), PAGES_IN_BATCH):
        own = [summary.features for summary in summaries[first : first + PAGES_IN_BATCH]]
        counts = np.array([len(features) for features in own], int)
        lines = np.empty((counts.sum(), len(LINE_FEATURES)), np.float32)
        if own:
            np.concatenate(own, out=lines[:, :width])
        lines[:, line_features.COLUMN["maths"]] = 0  # only a whole conversion measures it
        lines[:, width:] = in_context[:, start : start + len(lines)].T
        start += len(lines)
        yield {LINE: lines, PAGE: _page_features(lines, counts)}


def _page_features(lines: Floats, counts: Ints) -> Floats:
    features = np.zeros((len(counts), len(PAGE_FEATURES)), np.float32)
    features[:, -1] = counts
    if len(lines):
        chosen = lines[:, [LINE_FEATURES.index(name) for name in GREATEST]]
        features[counts > 0, :-1] = np.maximum.reduceat(chosen, (counts.cumsum() - counts)[counts > 0])
    return features
