"""Pages with their true and their found labels, for the viewer."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, islice

from docgram.evaluation.report import Comparison
from docgram.model.page import Page
from docgram.model.tree import Node, Tree
from docgram.read import read_document
from docgram.tasks.labels.model import HEADING, PLAIN
from docgram.tasks.labels.truth import LabelledDocument


def compared_pages(truth: Sequence[LabelledDocument], found: Sequence[Sequence[str]]) -> Iterator[Comparison]:
    for document, labels in zip(truth, found, strict=True):
        if document.only_headings:
            labels = [label if label == HEADING else PLAIN for label in labels]
        paths = dict.fromkeys(path for path, _ in document.sources)
        pages = {(path, page.number): page for path in paths for page in read_document(path).pages}
        pairs = zip(document.labels, labels, strict=True)
        for summary, source in zip(document.summaries, document.sources, strict=True):
            own, ids = list(islice(pairs, len(summary.lines))), [line.id for line in summary.lines]
            true, result = (_labelled(pages[source], ids, [pair[side] for pair in own]) for side in (0, 1))
            wrong = sum(wanted != got for wanted, got in own)
            yield Comparison(source[0], true, result, 1 - wrong / max(len(own), 1))


def _labelled(page: Page, ids: list[str], labels: list[str]) -> Page:
    """A region for each run of lines with one label."""
    boxes = {box.id: replace(box, attributes={}) for box in page.boxes}
    runs = groupby(zip(labels, ids, strict=True), lambda pair: pair[0])
    root = Node("Page", [Node("Par", [boxes[name] for _, name in run], label) for label, run in runs])
    return replace(page, trees=[Tree(root)])
