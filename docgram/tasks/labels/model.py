"""A trained labels model, and labelling a document with it."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import Any

from docgram.arrays import Floats
from docgram.engine.learning.model_file import ModelFile
from docgram.errors import DocgramError
from docgram.model.floats import regions_aside
from docgram.model.page import Document, Page
from docgram.records import record
from docgram.tasks import INFERENCES, ParseOptions
from docgram.tasks.labels.graph import Graph
from docgram.tasks.labels.levels import with_levels
from docgram.tasks.labels.network import DependencyNetwork, StackInputs
from docgram.tasks.labels.outline import Title, titles_of
from docgram.tasks.labels.summary import PageSummary
from docgram.tasks.labels.templates import LINE, PAGE, parse_templates

PLAIN, HEADING = "paragraph", "heading"
PAGE_LABELS = ("plain", "opens-section", "title-page")


def label_lines(page: Page, summary: PageSummary, chances: Floats, names: Sequence[str]) -> None:
    """Shows each line's likeliest label among its attributes."""
    boxes = {box.id: box for box in page.boxes}
    for line, best, chance in zip(
        summary.ids, chances.argmax(1).tolist(), chances.max(1).tolist(), strict=True
    ):
        attributes = boxes[line].attributes
        attributes["type"], attributes["confidence"] = names[best], f"{chance:.3f}"


@record(frozen=True)
class LabelsModel:
    names: Sequence[str]  # of the lines' labels
    network: DependencyNetwork
    inference: str

    def predict(
        self, summaries: Sequence[PageSummary], inference: str | None = None
    ) -> list[tuple[Floats, Floats]]:
        """For each page: the probabilities of its lines' labels, and of its own."""
        graph = Graph.of([summaries])
        probabilities = self.network.infer(graph, inference or self.inference)
        spans = pairwise(graph.page_starts().tolist())
        return [
            (probabilities[LINE][start:end], own)
            for (start, end), own in zip(spans, probabilities[PAGE], strict=True)
        ]

    def parse(self, document: Document, options: ParseOptions) -> None:
        if any(page.pixels and not page.boxes for page in document.pages):
            raise DocgramError("a labels model needs lines, not an image; get them from OCR first")
        summaries = [PageSummary.of(page, options.direction) for page in document.pages]
        titles: list[Title] = []
        for page, summary, (lines, own) in zip(
            document.pages, summaries, self.predict(summaries, options.inference), strict=True
        ):
            label_lines(page, summary, lines, self.names)
            is_heading = (self.names[best] == HEADING for best in lines.argmax(axis=1).tolist())
            for are_headings, run in groupby(
                zip(is_heading, summary.lines, strict=True), lambda pair: pair[0]
            ):
                titles += titles_of([line for _, line in run], page.number) if are_headings else []
            for region in regions_aside(page):
                for box in region.boxes():
                    box.attributes["type"] = region.type
            page.attributes["label"] = PAGE_LABELS[own.argmax()]
            if len(lines):
                page.set_confidence(float(lines.max(axis=1).mean()))
        document.outline = with_levels(titles)

    def as_file(self, settings: dict[str, Any], provenance: dict[str, Any]) -> ModelFile:
        own = {
            "labels": list(self.names),
            "templates": "\n".join(map(str, self.network.templates)),
            "learner": self.network.learner,
            "depth": len(self.network.levels),
            "inference": self.inference,
            "on_features": self.network.inputs.on_features,
            "conjoined": list(self.network.inputs.conjoined),
        }
        return ModelFile("labels", settings | own, self.network.as_arrays(), provenance)

    @staticmethod
    def from_file(file: ModelFile) -> LabelsModel:
        settings = file.settings
        if settings["inference"] not in INFERENCES:
            raise ValueError("its way to infer is unknown")
        names = [str(name) for name in settings["labels"]]
        counts = {LINE: len(names), PAGE: len(PAGE_LABELS)}
        templates = parse_templates(settings["templates"], file.name)
        inputs = StackInputs(bool(settings.get("on_features")), list(map(str, settings.get("conjoined", ()))))
        network = DependencyNetwork.from_arrays(
            file.arrays, counts, templates, settings["learner"], settings["depth"], inputs
        )
        return LabelsModel(names, network, settings["inference"])
