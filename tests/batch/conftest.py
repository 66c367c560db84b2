import contextlib
import os
import signal
import subprocess
import sys
import time

import pytest


@pytest.fixture
def pages(tmp_path):
    """Makes a folder of small tables, each with its own number in its text."""

    def make(count):
        folder = tmp_path / "in"
        folder.mkdir(exist_ok=True)
        for number in range(count):
            rows = [
                f"50,{100 + 14 * row},{400 + number % 7},{112 + 14 * row},page {number} row {row}"
                for row in range(9)
            ]
            (folder / f"{number:04}.csv").write_text("\n".join(["left,top,right,bottom,text", *rows]))
        return folder

    return make


@pytest.fixture
def start():
    """Starts Python programs, each in a process group of its own, and ends them after the test."""
    started = []

    def run(*arguments, **options):
        options = {"stderr": subprocess.PIPE, "text": True, "start_new_session": True} | options
        # A shell's background job ignores Ctrl-C, and hands that on.
        options["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
        started.append(subprocess.Popen([sys.executable, "-m", *map(str, arguments)], **options))
        return started[-1]

    yield run
    for process in started:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


@pytest.fixture
def wait_until():
    def wait(condition):
        deadline = time.monotonic() + 180
        while not condition():
            assert time.monotonic() < deadline, "it never happened"
            time.sleep(0.01)

    return wait


@pytest.fixture
def contents():
    """Every file below a folder, hidden ones too."""
    return lambda folder: {
        path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }
