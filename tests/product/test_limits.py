"""Inputs past the limits get a line that says so, and need little memory for it."""

import resource
import zipfile
from functools import partial

import pytest

from docgram import limits
from docgram.engine.learning.model_file import MAX_MODEL_BYTES
from docgram.errors import DocgramError
from tests.formats.helpers import SAMPLES, read

CAP = partial(resource.setrlimit, resource.RLIMIT_AS, (1 << 30, 1 << 30))
LAUGHS = (
    '<!DOCTYPE docgram [<!ENTITY e0 "ha">'
    + "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
    + "]>"
)
DEEP = limits.MAX_DEPTH + 100
INPUTS = {
    "lines.csv": (lambda: "x,y,w,h,text\n" + "1,2,90,4,a b\n" * (limits.MAX_LINES + 1), "limit of 20,000"),
    "letters.box": (lambda: "a 1 2 3 4 0\n" * (limits.MAX_PIECES + 1), "limit of 200,000"),
    "rows.csv": (lambda: "x,y,w,h\n" + "1,2,3,4\n" * (limits.MAX_ITEMS + 1), "limit of 5,000,000"),
    "values.json": (lambda: "[" + "[]," * limits.MAX_ITEMS * 4 + "[]]", "limit of"),
    "tags.xml": (lambda: "<docgram>" + "<a/>" * limits.MAX_ITEMS + "</docgram>", "limit of 5,000,000"),
    "deep.xml": (lambda: "<docgram>" + "<a>" * DEEP + "</a>" * DEEP + "</docgram>", "limit of 2,000"),
    "deep.hocr": (lambda: "<html><div class='ocr_page'>" + "<div>" * DEEP + "</html>", "limit of 2,000"),
    "deep.json": (lambda: "[" * 200_000, "nests too deeply"),
    "laughs.xml": (lambda: LAUGHS + "<docgram>&e12;</docgram>", "never expands"),
    "far.xml": (lambda: '<docgram><page><box id="a" box="0 0 1e300 1"/></page></docgram>', "past the limit"),
}


def test_refusals_under_a_memory_cap(docgram, tmp_path):
    for name, (content, _) in INPUTS.items():
        (tmp_path / name).write_text(content())
    for name, size in ("large.pdf", limits.MAX_FILE_BYTES), ("large.xml", limits.MAX_TEXT_BYTES):
        with open(tmp_path / name, "wb") as sparse:
            sparse.write(b"<docgram>")
            sparse.truncate(size + 1)
    causes = {name: cause for name, (_, cause) in INPUTS.items()} | {
        "large.pdf": "1024 MB",
        "large.xml": "256 MB",
    }
    messages = docgram("parse", tmp_path, status=1, preexec_fn=CAP).stderr.splitlines()
    for name, cause in causes.items():
        assert cause in next(message for message in messages if f"/{name}:" in message)


def test_a_model_that_unpacks_too_large(docgram, tmp_path):
    with zipfile.ZipFile(tmp_path / "model", "w") as archive:
        archive.writestr("model.json", "{}")
        archive.getinfo("model.json").file_size = MAX_MODEL_BYTES + 1
    done = docgram("parse", SAMPLES / "lines.csv", "-m", tmp_path / "model", status=1, preexec_fn=CAP)
    assert "limit of 1024 MB" in done.stderr


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_external_entities_are_never_loaded(encoding, tmp_path):
    (tmp_path / "other.txt").write_text("elsewhere")
    (tmp_path / "other.dtd").write_text('<!ENTITY e "elsewhere">')
    body = '<docgram><page><box id="a" box="0 0 1 1">&e;</box></page></docgram>'
    for doctype, cause in [
        (f'[<!ENTITY e SYSTEM "{tmp_path.as_uri()}/other.txt">]', "never expands"),
        (f'SYSTEM "{tmp_path.as_uri()}/other.dtd"', "'e' not defined"),
    ]:
        with pytest.raises(DocgramError, match=cause):
            read(f"<!DOCTYPE docgram {doctype}>{body}".encode(encoding))
