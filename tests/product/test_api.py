import subprocess
import sys
from pathlib import Path

import pytest

import docgram as api
from tests.formats.helpers import SAMPLES


@pytest.mark.parametrize("format", ["xml", "alto", "html"])
def test_it_writes_what_the_command_writes(format, docgram):
    path = SAMPLES / "tesseract.hocr"
    wanted = docgram("parse", path, "-f", format, "--k-best", 2, "--pages", 1, text=False).stdout
    assert api.write(api.load().parse(path, pages={1}, k_best=2), format) == wanted


def test_boxes_from_a_program_get_a_tree():
    boxes = [api.Box(f"l{row}", (50, 20 * row, 400, 20 * row + 16), "some words") for row in (3, 1, 2)]
    document = api.parse(api.Document("mine", [api.Page(1, 500, 700, boxes)]))
    assert [box.id for box in document.pages[0].trees[0].root.boxes()] == ["l1", "l2", "l3"]


def test_errors_name_their_file():
    with pytest.raises(api.DocgramError, match=r"^absent\.xml: cannot read it"):
        api.parse("absent.xml")
    with pytest.raises(api.DocgramError, match=r"^input: unknown format"):
        api.parse(b"hello")
    with pytest.raises(ValueError, match="one of xml"):
        api.write(api.read(SAMPLES / "lines.csv"), "doc")


def test_heavy_libraries_are_imported_only_where_they_are_used():
    script = f"""
import sys, docgram
assert "numpy" not in sys.modules
docgram.write(docgram.parse({str(SAMPLES / "transkribus.xml")!r}), "page")
print(*sorted({{"PIL", "distributed", "lightgbm", "pypdfium2", "scipy", "sklearn"}} & set(sys.modules)))
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout == b"\n"


def test_a_pdf_becomes_markdown_without_what_is_slow_to_import():
    script = f"""
import sys, numpy, pypdfium2
before = set(sys.modules)
import docgram
docgram.write(docgram.parse({str(Path(__file__).parents[2] / "examples/paper.pdf")!r}), "markdown")
print(*sorted({{"cv2", "lxml", "scipy", "statistics", "zipfile"}} & set(sys.modules) - before))
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout == b"\n"


@pytest.mark.parametrize("first", ["", "import docgram.read.image, docgram.write.text", "import docgram.api"])
def test_the_packages_read_and_write_do_not_hide_the_functions(first):
    script = f"""{first}
from docgram import read, write
import docgram
for _ in range(2):
    assert b"ink" in docgram.write(docgram.read(b"left,top,right,bottom,text\\n1,2,30,9,ink"), "text")
assert read is docgram.read and write is docgram.write
"""
    subprocess.run([sys.executable, "-c", script], check=True)
