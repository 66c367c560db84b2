"""The PDFs that the reader and the finder learn from. In generated ones, colours mark the formulas."""

import json
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from docgram.model.source import Source
from docgram.read.pdf.file import PdfFile
from docgram.read.pdf.glyphs import Glyphs
from docgram.read.pdf.upright import upright

CREDITS = ["Documents generated with LaTeX, Chromium and LibreOffice", "The tagged PDFs of the `train` set"]


def without_formulas(shared: Path) -> list[Path]:
    """Real documents that are not scholarly, and whose tags have no formula."""
    truths = {
        path: json.loads(path.read_bytes()) for path in sorted(shared.glob("data/pdf/tagged/train/*.json"))
    }
    return [
        path.with_suffix(".pdf")
        for path, truth in truths.items()
        if not truth["scholarly"] and all(kind != "formula" for kind, _ in truth["blocks"])
    ]


def pages_of(path: Path, is_generated: bool = True) -> Iterator[Glyphs]:
    with closing(PdfFile(Source(path.name, path.read_bytes()))) as file:
        for index in range(len(file.document)):
            if len(glyphs := upright(file.glyphs(index))[0]):
                glyphs.colours *= is_generated
                yield glyphs
