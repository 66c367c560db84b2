"""Pages that wait between two stages."""

import tempfile

import pytest

from docgram.pipeline.kept import Kept, Spool


@pytest.mark.parametrize("has_room", [True, False])
def test_a_page_comes_back_with_or_without_room_on_the_disk(has_room, monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path if has_room else tmp_path / "gone"))
    spool, values = Spool(), [[at] * 5000 for at in range(3)]
    kept = [Kept(value, True, value[0] == 1) for value in values]
    for one in kept:
        one.move_to(spool)
    assert [one.get() for one in reversed(kept)] == values[::-1]
    assert all(len(one.packed) < (1 if has_room else 1000) for one in kept)
    assert not list(tmp_path.iterdir())
