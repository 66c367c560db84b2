"""Finding and parsing tables: with the shipped model, and with one that is trained here."""

import json
import random
import shutil
from collections import Counter

import numpy as np
import pytest

import docgram as api
from docgram.model.page import Box, Document, Page
from docgram.model.tables import PlacedCell, cells_of, table_node, tables_of
from docgram.model.tree import Node, Tree
from docgram.tasks.table.truth import read_truth
from tests.pdf.builder import paragraph, pdf, text

ROWS = [["Region", "Farms", "Area", "Yield"]]
ROWS += [
    [name, str(120 + 37 * at), f"{3.5 + at:.1f}", f"{41 + at}%"]
    for at, name in enumerate(["North coast", "Uplands", "River plain", "South", "Islands"])
]
PIPES = "\n".join("| " + " | ".join(row) + " |" for row in ROWS[1:])


def report(is_ruled=True):
    content = paragraph(72, 90, 6) + paragraph(72, 330, 6)
    for row, texts in enumerate(ROWS):
        content += "".join(
            text(76 + 95 * at, 200 + 16 * row, own, "R" if row else "B") for at, own in enumerate(texts)
        )
    grid = [f"72 {604 - 16 * row} m 452 {604 - 16 * row} l" for row in range(7)]
    grid += [f"{72 + 95 * at} 604 m {72 + 95 * at} 508 l" for at in range(5)]
    return content + ("0.5 w " + " ".join(grid) + " S\n") * is_ruled  # one path draws it all


@pytest.mark.parametrize("is_ruled", [True, False])
def test_a_table_among_paragraphs(is_ruled):
    document = api.parse(pdf([report(is_ruled)]))
    assert PIPES in api.write(document, "markdown").decode()
    (table,) = tables_of(document.pages[0])
    assert len(table.boxes()) == 24 and all(0.5 < node.confidence <= 1 for node in table.nodes())


def test_columns_of_prose_are_no_table():
    columns = paragraph(60, 90, 30, length=50) + paragraph(320, 90, 30, 17, length=50)
    assert not tables_of(api.parse(pdf([columns])).pages[0])


def test_a_file_for_each_table(docgram, tmp_path):
    (tmp_path / "a.pdf").write_bytes(pdf([report(), report()]))
    docgram("parse", tmp_path / "a.pdf", "-f", "csv", "-o", f"{tmp_path}/out/")
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["a_0001.csv", "a_0002.csv"]
    assert (tmp_path / "out/a_0002.csv").read_text().splitlines() == [",".join(row) for row in ROWS]


def test_the_lines_of_ocr_are_cut_into_cells():
    lines = []
    for row, texts in enumerate(ROWS):
        words = []
        for column, cell in enumerate(texts):
            left = 200 + 380 * column
            for word in cell.split():
                words.append(
                    Box(
                        f"w{row}_{len(words)}",
                        (left, 400 + 60 * row, left + 19 * len(word), 436 + 60 * row),
                        word,
                        "Word",
                    )
                )
                left += 19 * len(word) + 13
        lines.append(
            Box(f"l{row}", (200, 400 + 60 * row, left, 436 + 60 * row), " ".join(texts), parts=words)
        )
    document = api.parse(api.write(Document("t", [Page(1, 2000, 2800, lines)]), "hocr"))
    assert PIPES in api.write(document, "markdown").decode()
    assert len(cells_of(tables_of(api.read(api.write(document, "hocr")).pages[0])[0])) == 24


@pytest.mark.parametrize("seed", range(12))
def test_no_line_is_lost_or_doubled_whatever_the_parse(seed):
    dice, boxes = random.Random(seed), []
    for at in range(dice.choice([1, 5, 150])):
        x, y = (size * place + dice.gauss(0, 2 * seed) for size, place in ((70, at % 6), (16, at // 6)))
        rect = x, y, x + dice.choice([0, 30, 30, 30, 150]), y + dice.choice([0, 10, 10, 10, 10, 40])
        boxes.append(Box(f"l{at}", rect, dice.choice(["12.5", "7", "", "Some words", "אב"])))
    (page,) = api.parse(Document("t", [Page(1, 600, 800, list(boxes))]), "table").pages
    assert Counter(page.trees[0].root.boxes()) == Counter(boxes)


def register(seed):
    """A generated page whose records have one to three lines, with no more room between them than within."""
    dice, cells, top = random.Random(seed), [], 200
    for row in range(9):
        depth = dice.randint(1, 3)
        for column in range(4):
            boxes = []
            for line in range(depth if column == 2 else 1):
                x, y = (
                    100 + 400 * column + dice.uniform(0, 30),
                    top + 60 * line + 4 * column + dice.uniform(-4, 4),
                )
                boxes.append(
                    Box(f"r{row}c{column}l{line}", (x, y, x + dice.uniform(150, 320), y + 45), "Anna")
                )
            cells.append(PlacedCell(row, column, 1, 1, boxes))
        top += 60 * depth
    root = Node(
        "Page", [Node("Par", [Box("title", (500, 20, 1300, 70), "Baptisms")], "paragraph"), table_node(cells)]
    )
    return Document("t", [Page(1, 1800, 2200, root.boxes(), trees=[Tree(root)])])


def test_a_collection_is_learned_from_its_lines(docgram, tmp_path):
    for seed in range(16):
        folder = tmp_path / ("train" if seed < 12 else "dev")
        folder.mkdir(exist_ok=True)
        (folder / f"{seed}-page.xml").write_bytes(api.write(register(seed), "page"))
    docgram("train", "table", tmp_path / "train", "-o", model := tmp_path / "own.model")
    scores = json.loads(docgram("eval", tmp_path / "dev", "-m", model, "--json").stdout)
    assert min(scores[f"{part}_f1"] for part in ("row", "column", "cell")) > 0.85
    docgram("parse", tmp_path / "dev", "-m", model, "-f", "page", "-o", f"{tmp_path}/out/")
    stored = docgram("eval", tmp_path / "dev", "-m", model, "--predicted", tmp_path / "out", "--json")
    assert json.loads(stored.stdout)["cell_f1"] == pytest.approx(scores["cell_f1"], abs=0.03)
    assert "row separator" in docgram("info", model).stdout


def test_truth_without_tables_is_refused(docgram, tmp_path):
    (tmp_path / "plain.pdf").write_bytes(pdf([report()]))
    failure = docgram("train", "table", tmp_path / "plain.pdf", "-o", tmp_path / "m", status=1)
    assert "no tags" in failure.stderr and "no table with cells" in failure.stderr


def test_the_tags_of_a_pdf_are_truth(tmp_path):
    from playwright.sync_api import sync_playwright

    if not (program := shutil.which("chromium")):
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=program).new_page()
        tab.set_content(
            "<p>Before</p><table border=1 cellpadding=9><tr><th rowspan=2>Crop<th colspan=2>Yield"
            "<tr><th>early<th>late<tr><td>Rye<td>3<td>4</table>"
        )
        tab.pdf(path=tmp_path / "t.pdf", tagged=True)
    ((item, (example,)),) = read_truth([str(tmp_path / "t.pdf")])
    found = {
        c.boxes[0].text: (c.row, c.column, c.row_span, c.column_span)
        for c in cells_of(tables_of(item.page)[0])
    }
    assert (found["Crop"], found["Yield"], found["late"], found["4"]) == (
        (0, 0, 2, 1),
        (0, 1, 1, 2),
        (1, 2, 1, 1),
        (2, 2, 1, 1),
    )
    assert np.count_nonzero(example.truth[:, 4] < 0) == 1
