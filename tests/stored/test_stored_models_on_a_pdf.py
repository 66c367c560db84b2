"""The first release's models on a PDF. `pdf/` holds a generated paper, and what that release made of it.

Reading a PDF may improve, so results are compared by their letters, and a few may differ.
"""

import json
from collections import Counter
from pathlib import Path

import pytest

import docgram as api

FOLDER = Path(__file__).parent
MODELS = FOLDER / "version-1"
OPTIONS = {
    "layout": ["-m", MODELS / "layout.model"],
    "labels": ["-m", MODELS / "labels.model"],
    "math": ["--with", MODELS / "math.model"],
}


def findings(task, document):
    def start(box):
        return "".join(filter(str.isalpha, box.text))[:20]

    boxes = [box for page in document.pages for box in page.boxes]
    if task == "labels":
        return [f"{box.attributes['type']} {start(box)}" for box in boxes]
    if task == "math":
        return [
            piece.attributes["latex"] for box in boxes for piece in box.content if "latex" in piece.attributes
        ]
    regions = [region for page in document.pages for region in page.trees[0].root.regions()]
    return [f"{region.type} {len(region.boxes())} {start(region.boxes()[0])}" for region in regions]


@pytest.mark.parametrize("task", OPTIONS)
def test_a_stored_model_gives_its_stored_result(docgram, task):
    stored = Counter(json.loads((FOLDER / "pdf/results.json").read_bytes())[task])
    xml = docgram("parse", FOLDER / "pdf/paper.pdf", *OPTIONS[task], text=False).stdout
    found = Counter(findings(task, api.read(xml)))
    assert stored.total() > 15
    assert (stored & found).total() >= 0.9 * stored.total(), (stored - found, found - stored)
