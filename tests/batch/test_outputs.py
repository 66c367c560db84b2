"""No result replaces another, and a second run loses nothing of the first."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from docgram import files
from docgram.shipped import MODELS

TWO_PAGES = "page,x,y,w,h,text\n1,0,0,90,9,first leaf\n2,0,0,90,9,second leaf\n"


def test_a_kept_suffix_takes_no_other_name(docgram, pages, tmp_path):
    folder = pages(3)
    for number, name in enumerate(["a.csv", "a.txt", "a.csv.txt"]):
        (folder / f"{number:04}.csv").rename(folder / name)
    docgram("parse", folder, "-o", f"{tmp_path}/out/")
    for number, name in enumerate(["a.csv.xml", "a.txt.xml", "a.csv.txt.xml"]):
        assert f"page {number} row 0" in (tmp_path / "out" / name).read_text()


def test_a_page_takes_no_other_name(docgram, pages, tmp_path):
    folder, out = pages(1), tmp_path / "out"
    (folder / "0000.csv").rename(folder / "book_0001.csv")
    arguments = ["parse", folder, "-f", "page", "-o", f"{out}/", "--skip-existing"]
    docgram(*arguments)
    (folder / "book.csv").write_text(TWO_PAGES)
    assert "1 done, 1 skipped" in docgram(*arguments).stderr
    assert "page 0" in (out / "book_0001.xml").read_text()
    assert "first leaf" in (out / "book.csv_0001.xml").read_text()
    assert "0 done, 2 skipped" in docgram(*arguments).stderr


def test_a_list_and_a_result_cannot_share_a_file(docgram, pages, tmp_path):
    page, same = pages(2) / "0000.csv", tmp_path / "out/0000.xml"
    assert "same file" in docgram("parse", page, "-o", same, "--least-sure", same, status=2).stderr
    done = docgram("parse", page.parent, "-o", f"{same.parent}/", "--failures", same, status=1)
    assert "both --failures and" in done.stderr and "1 done" in done.stderr


@pytest.mark.parametrize("command", ["train layout", "train classes", "parse", "review", "boxes"])
def test_a_place_that_cannot_be_written_is_refused_before_the_work(command, docgram, tmp_path):
    (tmp_path / "file").write_text("not even truth")
    done = docgram(*command.split(), tmp_path / "file", "-o", tmp_path / "file/below", status=1)
    assert "cannot write it" in done.stderr and done.stderr.count("\n") == 1


def test_a_second_run_keeps_the_least_sure_list(docgram, pages, tmp_path):
    folder, listed = pages(3), tmp_path / "unsure.tsv"
    (folder / "0002.csv").rename(odd := folder / "tab\tand\nline.csv")
    arguments = ["parse", folder, "-o", f"{tmp_path}/out/", "--skip-existing", "--least-sure", listed]
    docgram(*arguments)
    first = listed.read_text()
    rows = [row.split("\t") for row in first.splitlines()]
    assert [len(row) for row in rows] == [3] * 3 and json.dumps(str(odd)) in [row[1] for row in rows]
    (tmp_path / "out/0000.xml").write_text("corrected")
    assert "3 skipped" in docgram(*arguments).stderr and listed.read_text() == first
    listed.unlink()  # as after a kill
    assert "3 skipped" in docgram(*arguments).stderr and listed.read_text() == first
    assert (tmp_path / "out/0000.xml").read_text() == "corrected"


def test_results_of_another_model_are_named(docgram, pages, tmp_path):
    model = shutil.copy(MODELS / "layout.model", tmp_path / "mine.model")
    arguments = ["parse", pages(2), "-m", model, "-o", f"{tmp_path}/out/", "--skip-existing"]
    docgram(*arguments)
    assert "older model" not in docgram(*arguments).stderr
    shutil.copy(MODELS / "historical.model", model)
    assert "2 of the skipped results" in docgram(*arguments).stderr


def test_results_beside_their_inputs_are_not_parsed_again(docgram, pages, contents):
    folder = pages(2)
    (folder / "book.csv").write_text(TWO_PAGES)
    arguments = ["parse", folder, "-f", "page", "-o", folder, "--skip-existing"]
    docgram(*arguments)
    first = contents(folder)
    assert "3 files: 0 done, 3 skipped" in docgram(*arguments).stderr and contents(folder) == first


def test_a_folder_may_have_the_name_of_a_shipped_model(docgram, pages, tmp_path):
    docgram("parse", pages(1), "-m", "historical", "-o", "historical/", cwd=tmp_path)
    assert os.listdir(tmp_path / "historical") == ["0000.xml"]


def test_a_folder_that_cannot_be_listed_is_one_input(pages, monkeypatch):
    folder, scandir = pages(1), os.scandir
    (folder / "locked").mkdir()

    def refusing(path):
        if path.name == "locked":
            raise PermissionError
        return scandir(path)

    monkeypatch.setattr(os, "scandir", refusing)
    assert [str(file.relative) for file in files.find_inputs([str(folder)])] == ["0000.csv", "locked"]


@pytest.mark.parametrize("has_unnamed_files", [True, False])
def test_a_private_file_stays_private(has_unnamed_files, monkeypatch, tmp_path):
    if not has_unnamed_files:
        monkeypatch.delattr(os, "O_TMPFILE")
    (path := tmp_path / "private").touch(0o600)
    files.write_whole(path, b"new")
    assert (path.read_bytes(), path.stat().st_mode & 0o777) == (b"new", 0o600)


def test_a_full_standard_output_is_no_fault_of_ours():
    with open("/dev/full", "w") as full:
        command = [sys.executable, "-m", "docgram", "info", "layout"]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr) == (
        1,
        "docgram: error: the system refused: No space left on device\n",
    )
