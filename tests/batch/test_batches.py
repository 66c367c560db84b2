import errno
import os
import pty
import resource
import signal
import subprocess
import termios
import time
import tracemalloc
from contextlib import suppress
from functools import partial

import pytest

from docgram.batch import run, workers
from docgram.batch.job import Item, Job, Outcome
from docgram.batch.plan import Destination, Plan
from docgram.engine.learning.model_file import read_model
from docgram.errors import DocgramError


def test_the_bytes_do_not_depend_on_the_number_of_jobs(docgram, pages, contents, tmp_path):
    folder = pages(12)
    (folder / "deep/er").mkdir(parents=True)
    (folder / "0003.csv").rename(folder / "deep/er/3.csv")
    for jobs in (1, 3):
        docgram("parse", folder, "-f", "alto", "-j", jobs, "-o", f"{tmp_path}/{jobs}/")
    assert contents(tmp_path / "1") == contents(tmp_path / "3")
    assert len(contents(tmp_path / "1")) == 12 and (tmp_path / "1/deep/er/3.xml").exists()
    printed = docgram("parse", folder, "-f", "text", "-j", 3).stdout
    assert [int(row.split()[1]) for row in printed.splitlines() if "row 0" in row] == [
        0,
        1,
        2,
        *range(4, 12),
        3,
    ]


def test_a_bad_file_costs_only_itself_and_is_listed(docgram, pages, tmp_path):
    folder = pages(3)
    (folder / "0001.csv").write_text("left,top,right,bottom\n1,2,x,4\n")
    done = docgram("parse", folder, "-o", f"{tmp_path}/out/", "--failures", tmp_path / "failed.tsv", status=1)
    assert sorted(os.listdir(tmp_path / "out")) == ["0000.xml", "0002.xml"]
    assert (
        "3 files: 2 done, 0 skipped, 1 failed." in done.stderr
        and "0001.csv:2: right should be" in done.stderr
    )
    assert (tmp_path / "failed.tsv").read_text().startswith(f"{folder}/0001.csv\t2: right should be")


def test_an_output_never_replaces_an_input(docgram, pages, contents, tmp_path):
    folder = tmp_path / "results"
    docgram("parse", pages(2), "-o", f"{folder}/")
    (tmp_path / "link.xml").symlink_to(folder / "0000.xml")
    before = contents(folder)
    for arguments in [(folder, "-o", folder), (folder / "0000.xml", "-o", tmp_path / "link.xml")]:
        assert "it is an input" in docgram("parse", *arguments, "-f", "page", status=1).stderr
    assert contents(folder) == before


def test_namesakes_get_results_of_their_own(docgram, pages, tmp_path):
    folder = pages(1)
    (folder / "0000.tsv").write_text((folder / "0000.csv").read_text().replace(",", "\t"))
    docgram("parse", folder, "-o", f"{tmp_path}/out/")
    assert sorted(os.listdir(tmp_path / "out")) == ["0000.csv.xml", "0000.tsv.xml"]


def test_page_output_has_a_file_for_each_page(docgram, tmp_path):
    (tmp_path / "two.csv").write_text("page,x,y,w,h,text\n1,0,0,90,9,a b\n2,0,0,90,9,c d\n")
    arguments = ["parse", tmp_path / "two.csv", "-f", "page", "-o", f"{tmp_path}/out/"]
    docgram(*arguments)
    assert sorted(os.listdir(tmp_path / "out")) == ["two_0001.xml", "two_0002.xml"]
    (tmp_path / "out/two_0002.xml").write_text("corrected")
    docgram(*arguments, "--skip-existing")
    assert (tmp_path / "out/two_0002.xml").read_text() == "corrected"


class Unruly:
    """A job that does what the name of its input says."""

    def run(self, item):
        if item.path == "crash":
            os.kill(os.getpid(), signal.SIGKILL)
        if item.path == "hang":
            time.sleep(1000)
        return Outcome(item.number, results={None: str(os.getpid()).encode()})


def outcomes_of(names, timeout):
    items = (Item(number, name, "") for number, name in enumerate(names))
    return sorted(workers.run_locally(Unruly(), items, 2, timeout), key=lambda outcome: outcome.number)


def test_a_worker_that_crashes_or_hangs_costs_only_its_file():
    errors = [outcome.error for outcome in outcomes_of(["a", "crash", "hang", "crash", "b", "c"], 4)]
    assert [bool(error) for error in errors] == [False, True, True, True, False, False]
    assert "worker died (Killed" in errors[1] and "not done after 4 seconds" in errors[2]


def test_workers_are_replaced_so_that_no_leak_adds_up(monkeypatch):
    monkeypatch.setattr("docgram.processes.ITEMS_PER_PROCESS", 2)
    assert len({outcome.results[None] for outcome in outcomes_of(["a"] * 12, 100)}) >= 6


def test_results_are_not_kept_in_memory(pages, tmp_path):
    batch = run.Batch(Plan([str(pages(200))], Destination(f"{tmp_path}/out/", ".xml"), False, ()))
    tracemalloc.start()
    batch.run(lambda items: (Outcome(item.number, results={None: bytes(100_000)}) for item in items))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert batch.done == 200 and peak < 5_000_000


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_rerun_finishes_a_batch_that_was_stopped(
    stop, docgram, pages, start, wait_until, contents, tmp_path
):
    folder, out = pages(20), tmp_path / "out"
    docgram("parse", folder, "-o", f"{tmp_path}/whole/")
    # A pipe that nobody writes to holds the batch at its last input.
    os.mkfifo(tmp_path / "endless")
    process = start("docgram", "parse", folder, tmp_path / "endless", "-j", 2, "-o", f"{out}/")
    wait_until(lambda: out.exists() and len(os.listdir(out)) >= 3)
    os.killpg(process.pid, stop)
    message = process.communicate()[1]
    if stop != signal.SIGKILL:
        assert process.returncode == 130 and message.count("\n") == 1 and "--skip-existing" in message
    stopped = contents(out)
    assert stopped.items() <= contents(tmp_path / "whole").items()
    done = docgram("parse", folder, "-o", f"{out}/", "--skip-existing")
    assert f"{len(stopped)} skipped" in done.stderr and contents(out) == contents(tmp_path / "whole")


def test_workers_end_with_their_parent(pages, start, wait_until, tmp_path):
    os.mkfifo(tmp_path / "endless")
    arguments = [pages(3), tmp_path / "endless", "-j", 2, "-o", f"{tmp_path}/out/"]
    process = start("docgram", "parse", *arguments)
    wait_until((tmp_path / "out/0002.xml").exists)
    process.kill()
    assert "Traceback" not in process.communicate(timeout=120)[1]  # this waits for all who share the pipe


def test_a_write_that_fails_midway_leaves_the_old_result(docgram, pages, contents, tmp_path):
    folder, out = pages(2), tmp_path / "out"
    out.mkdir()
    (out / "0000.xml").write_text("old")
    little_room = partial(resource.setrlimit, resource.RLIMIT_FSIZE, (200, 200))
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    done = docgram("parse", folder, "-o", out, status=1, preexec_fn=little_room, env=environment)
    assert "cannot write it" in done.stderr and list(contents(out).values()) == [b"old"]


def test_a_full_disk_stops_the_batch(docgram, pages, monkeypatch, tmp_path):
    assert "No space left" in docgram("parse", pages(1), "-o", "/dev/full", status=1).stderr

    def no_room(*arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("docgram.files._write_unnamed", no_room)
    batch = run.Batch(Plan([str(pages(5))], Destination(f"{tmp_path}/out/", ".xml"), False, ()))
    with pytest.raises(DocgramError, match=r"0000\.xml: .*make room, and rerun"):
        batch.run(partial(workers.run_locally, Job(read_model("layout"), "xml"), count=1, timeout=100))
    assert not os.listdir(tmp_path / "out")


def test_a_closed_pipe_ends_quietly(pages, start):
    reader, writer = os.pipe()
    os.close(reader)
    process = start("docgram", "parse", pages(5), "-j", 2, stdout=writer)
    os.close(writer)
    assert (process.communicate()[1], process.returncode) == ("", 141)


def test_a_terminal_gets_a_bar_with_the_time_left(pages, start, tmp_path):
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 100))
    start("docgram", "parse", pages(3), "-o", f"{tmp_path}/out/", stderr=theirs, stdout=subprocess.DEVNULL)
    os.close(theirs)
    shown = b""
    with suppress(OSError), open(ours, "rb", buffering=0) as terminal:
        while chunk := terminal.read(1000):
            shown += chunk
    assert b"0/3 [00:00<" in shown


def test_a_log_gets_a_line_with_the_time_left(monkeypatch, caplog):
    monkeypatch.setattr("docgram.batch.progress.LOG_SECONDS", -1)
    progress = run.Progress(11)
    progress.start -= 60
    with caplog.at_level("INFO", "docgram"):
        progress.advance()
    assert "1 of 11 files; about 0:1" in caplog.text
