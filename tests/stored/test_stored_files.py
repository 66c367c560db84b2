"""Files that users stored with a release must work in every later one.

The folders beside this file hold generated inputs, models trained on generated pages, and their results.
Never remake them: add a folder for a new format version.
"""

from pathlib import Path

import pytest

import docgram
from docgram.engine.grammar.reader import read_grammar
from docgram.tasks.classes.rules import read_rules
from docgram.tasks.labels.templates import read_templates

STORED = Path(__file__).parent
READERS = {".grammar": read_grammar, ".links": read_templates, ".rules": read_rules}


def substance(document):
    """All but the confidences, whose last digit may differ between processors."""
    [page] = document.pages
    items = list(page.trees[0].root.walk()) if page.trees else page.boxes
    return page.attributes.get("class"), [
        (item.label, item.type, item.attributes.get("latex"), len(item.children))
        if isinstance(item, docgram.Node)
        else (item.id, item.text, item.attributes.get("type"))
        for item in items
    ]


@pytest.mark.parametrize(
    "model", sorted(STORED.glob("version-*/*.model")), ids=lambda path: f"{path.parent.name}-{path.stem}"
)
def test_a_stored_model_gives_its_stored_result(model):
    folder, task = model.parent, model.stem
    [source] = folder.glob(f"{task}.input.*")
    stored = substance(docgram.read(folder / f"{task}.result.xml"))
    assert len(stored[1]) > 3
    assert substance(docgram.parse(source, folder / f"{task}.model")) == stored


@pytest.mark.parametrize(
    "path",
    sorted(path for path in STORED.glob("version-*/*") if path.suffix in READERS),
    ids=lambda path: path.name,
)
def test_a_stored_grammar_opens(path):
    assert READERS[path.suffix](path)
