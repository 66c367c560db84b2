"""Accuracy on real pages, as the independent judges measure it."""

import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

FLOORS = tomllib.loads(Path(__file__).with_name("floors.toml").read_text())


@pytest.mark.parametrize("row", FLOORS)
def test_a_row_holds_its_floors(shared, row):
    program = Path(sys.executable).with_name("docgram")
    command = [sys.executable, shared / "judge/scoreboard.py", row, "--docgram", program]
    # Its exit status compares with the first release, without a margin; here the floors decide.
    done = subprocess.run(command, capture_output=True, text=True, timeout=800)
    figures = {name: float(now) for _, name, now, *_ in map(str.split, done.stdout.splitlines()[1:])}
    assert FLOORS[row].keys() <= figures.keys(), done.stderr
    missed = {
        name: (figures[name], limit)
        for name, limit in FLOORS[row].items()
        if not (figures[name] <= limit["most"] if isinstance(limit, dict) else figures[name] >= limit)
    }
    assert not missed, done.stderr
