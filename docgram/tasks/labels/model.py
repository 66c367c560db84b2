"""A trained labels model, and labelling a document with it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from docgram.arrays import Floats
from docgram.engine.learning.model_file import ModelFile
from docgram.errors import DocgramError
from docgram.model.floats import set_aside
from docgram.model.page import Document
from docgram.tasks import INFERENCES, ParseOptions
from docgram.tasks.labels.graph import Graph
from docgram.tasks.labels.network import DependencyNetwork
from docgram.tasks.labels.outline import Title, continues, with_levels
from docgram.tasks.labels.summary import LineSummary, PageSummary
from docgram.tasks.labels.templates import LINE, PAGE, parse_templates

PLAIN, HEADING = "paragraph", "heading"
PAGE_LABELS = ("plain", "opens-section", "title-page")


@dataclass(frozen=True)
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
            boxes = {box.id: box for box in page.boxes}
            above: LineSummary | None = None
            for line, best, chance in zip(
                summary.lines, lines.argmax(1).tolist(), lines.max(1).tolist(), strict=True
            ):
                boxes[line.id].attributes |= {"type": self.names[best], "confidence": f"{chance:.3f}"}
                if self.names[best] == HEADING and above and continues(above, line):
                    titles[-1].text += " " + line.text
                elif self.names[best] == HEADING:
                    titles.append(Title(line.text, line.font, page.number, line.id))
                above = line if self.names[best] == HEADING else None
            for region in set_aside(page)[1]:
                for box in region.boxes():
                    box.attributes["type"] = region.type
            page.attributes["label"] = PAGE_LABELS[own.argmax()]
            if len(lines):
                page.attributes["confidence"] = f"{lines.max(axis=1).mean():.3f}"
        document.outline = with_levels(titles)

    def as_file(self, settings: dict[str, Any], provenance: dict[str, Any]) -> ModelFile:
        own = {
            "labels": list(self.names),
            "templates": "\n".join(map(str, self.network.templates)),
            "learner": self.network.learner,
            "depth": len(self.network.levels),
            "inference": self.inference,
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
        network = DependencyNetwork.from_arrays(
            file.arrays, counts, templates, settings["learner"], settings["depth"]
        )
        return LabelsModel(names, network, settings["inference"])
