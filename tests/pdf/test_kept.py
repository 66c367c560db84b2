"""Pages that wait between two stages."""

import pickle
import tempfile
from pathlib import Path

import pytest

import docgram
from docgram.model.source import Source
from docgram.pipeline import convert
from docgram.pipeline.dispatch import DEFAULT_TEXT, render
from docgram.pipeline.kept import Kept, Store
from docgram.tasks import ParseOptions
from docgram.write import write_blocks

PAPER = Path(__file__).parents[2] / "examples/paper.pdf"


@pytest.mark.parametrize("has_room", [True, False])
def test_a_page_comes_back_with_or_without_room_on_the_disk(has_room, monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path if has_room else tmp_path / "gone"))
    store, values = Store(room=10), [[at] * 5000 for at in range(4)]
    kept = [Kept(value, size=10) for value in values]
    kept[1].compress()
    kept[2] = pickle.loads(pickle.dumps(kept[2]))
    assert [own.get() for own in reversed([*map(store.add, kept)])] == values[::-1]
    assert [own.get() is value for own, value in zip(kept, values, strict=True)] == [
        True,
        False,
        False,
        False,
    ]
    assert all(len(own.packed) < (1 if has_room else 1000) for own in kept)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("format", ["markdown", "blocks", "xml"])
@pytest.mark.parametrize("jobs", [1, 2])
def test_a_document_is_the_same_wherever_its_pages_wait(format, jobs, monkeypatch):
    pipeline, options = docgram.load()._pipeline, ParseOptions()
    source = Source("paper", PAPER.read_bytes())
    wanted = render(pipeline.parse(source, options), format)
    for name, value in ("ROOM", 0), ("PAGES_AT_ONCE", 1), ("PAGES_PER_OPENING", 1):
        monkeypatch.setattr(convert, name, value)
    if format == "xml":
        assert render(pipeline.parse(source, options, jobs), format) == wanted
    else:
        assert write_blocks(pipeline.running_text(source, options, DEFAULT_TEXT, jobs), format) == wanted
