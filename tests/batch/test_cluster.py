"""A real Dask scheduler with two workers, all on loopback."""

import json
import os
import signal
import socket
import subprocess
from queue import Queue
from types import SimpleNamespace
from unittest.mock import Mock

import distributed
import pytest

from docgram.batch import cluster
from docgram.errors import DocgramError


def test_the_same_bytes_though_a_worker_is_killed(docgram, pages, start, wait_until, contents, tmp_path):
    folder, out, file = pages(300), tmp_path / "out", tmp_path / "scheduler.json"
    (folder / "0100.csv").write_text("no table")
    quiet = {"stderr": subprocess.DEVNULL, "cwd": tmp_path}
    local = [
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--scheduler-file",
        file,
    ]
    start("distributed.cli.dask_scheduler", "--port", 0, *local, **quiet)
    wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
    address = json.loads(file.read_text())["address"]
    workers = [start("distributed.cli.dask_worker", "--nthreads", 1, *local, **quiet) for _ in range(2)]
    with distributed.Client(address, timeout=120) as client:
        client.wait_for_workers(2, timeout=120)
        batch = start("docgram", "parse", folder, "-f", "page", "-o", f"{out}/", "--cluster", address)
        wait_until(lambda: out.exists() and len(os.listdir(out)) >= 10)
        batch.send_signal(signal.SIGSTOP)  # so that it cannot finish before the worker is gone
        assert len(os.listdir(out)) < 299
        os.killpg(workers[0].pid, signal.SIGKILL)
        batch.send_signal(signal.SIGCONT)
        message = batch.communicate(timeout=240)[1]
        assert "300 files: 299 done, 0 skipped, 1 failed." in message and batch.returncode == 1
        assert len(client.nthreads()) == 1
        plugins = client.run(lambda dask_worker: list(dask_worker.plugins))
        assert not [name for names in plugins.values() for name in names if name.startswith("docgram")]
    docgram("parse", folder, "-f", "page", "-o", f"{tmp_path}/home/", status=1)
    assert contents(out) == contents(tmp_path / "home")


def test_an_address_without_a_scheduler_is_named(docgram, pages):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        done = docgram("parse", pages(1), "--cluster", address, status=1)
    assert f"{address}: cannot reach a Dask scheduler" in done.stderr and done.stderr.count("\n") == 1


def test_a_cluster_without_its_last_worker_says_so_and_gives_up(caplog):
    threads = {"worker": 1}
    watch = cluster._Watch(SimpleNamespace(nthreads=lambda: threads), "there", patience=0)

    def never(*arguments):
        raise TimeoutError

    # The worker dies between finishing a file and handing it over.
    (finished := Queue()).put(Mock(result=never))
    threads.clear()
    with pytest.raises(DocgramError, match="no worker left"):
        watch.next_result(finished)
    assert "lost its last worker" in caplog.text
