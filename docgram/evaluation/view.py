"""Truth against result in the viewer, the worst pages first."""

from dataclasses import replace
from pathlib import Path

from docgram.evaluation.report import Report
from docgram.model.page import Document
from docgram.read.scans import attach_scans
from docgram.write.viewer.html import ViewedPage, write_pages

MOST_PAGES = 1000
MOST_SCANS = 50  # each adds some hundred kilobytes


def comparison_view(report: Report) -> bytes:
    views = []
    for place, entry in enumerate(sorted(report.pages, key=lambda entry: entry.score)[:MOST_PAGES]):
        result = replace(entry.result, pixels=None, image=entry.truth.image)
        if place < MOST_SCANS:
            result.pixels = entry.truth.pixels
            attach_scans(Document(entry.name, [result]), Path(entry.name).parent)
        name = entry.name + f", page {entry.truth.number}" * (entry.truth.number > 1)
        views.append(ViewedPage(name, result, entry.truth, float(entry.score)))
    return write_pages("Truth against result", views, summary=report.as_text())
