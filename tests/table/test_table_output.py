"""A table in a tree, through every writer and back."""

import csv
import io
import subprocess

import lxml.html
import pytest
from lxml import etree
from markdown_it import MarkdownIt

import docgram
from docgram.model.blocks import Cell, LogicalDocument, Span, Table
from docgram.model.page import Box, Document, Page
from docgram.model.tables import PlacedCell, cells_of, header_rows_of, table_node, tables_of
from docgram.model.tree import Node, Tree
from docgram.pipeline.assemble import assemble
from docgram.write import write_blocks

SPANNING = {(0, 0, 2, 1): "Crop", (0, 1, 1, 2): "Yield", (1, 1, 1, 1): "early", (1, 2, 1, 1): "late"}
SPANNING |= {(2, 0, 1, 1): "Rye ........", (2, 2, 1, 1): "4 < 5"}


def page_of(texts, header=1, number=1, before=None, after=None):
    def box(name, row, column, text):
        return Box(
            f"p{number}{name}", (50 + 80 * column, 100 + 14 * row, 110 + 80 * column, 110 + 14 * row), text
        )

    cells = [PlacedCell(*at, [box(f"r{at[0]}c{at[1]}", *at[:2], text)]) for at, text in texts.items()]
    regions = [Node("Par", [box("a", -1, 0, before)], "paragraph")] if before else []
    regions.append(table_node(cells, header))
    regions += [Node("Par", [box("z", max(texts)[0] + 1, 0, after)], "paragraph")] if after else []
    root = Node("Page", regions)
    return Page(number, 600, 800, root.boxes(), trees=[Tree(root)])


def plain_cells(*rows):
    return {(r, c, 1, 1): text for r, row in enumerate(rows) for c, text in enumerate(row) if text}


def written(format, *pages, **options):
    return docgram.write(Document("t", pages), format, **options).decode()


def test_html_only_where_a_cell_spans():
    assert (
        written("markdown", page_of(plain_cells("ab", ["", "d"]))) == "| a | b |\n| --- | --- |\n|  | d |\n"
    )
    assert written("markdown", page_of(SPANNING, 2)).splitlines()[1:-1] == [
        '<tr><th rowspan="2">Crop</th><th colspan="2">Yield</th></tr>',
        "<tr><th>early</th><th>late</th></tr>",
        "<tr><td>Rye</td><td></td><td>4 &lt; 5</td></tr>",
    ]
    assert written("markdown", page_of(SPANNING), tables="pipe").startswith("| Crop | Yield |  |")
    assert written("markdown", page_of(plain_cells("ab", "cd")), tables="html").startswith("<table>")


def test_bars_survive_a_pipe_table():
    spans = [Span("a|b", "code"), Span("x", "formula", r"\|x\|+|y|"), Span("c|d")]
    table = Table([Cell([span], row, at) for row in range(2) for at, span in enumerate(spans)])
    markdown = write_blocks(LogicalDocument([table]), "markdown").decode()
    cells = lxml.html.fromstring(MarkdownIt().enable("table").render(markdown)).iter("td")
    assert [cell.text_content() for cell in cells] == ["a|b", r"$\Vert x\Vert +\vert y\vert$", "c|d"]


def test_a_spreadsheet_runs_no_cell():
    texts = ["=1+1", "+A1", "-2+3", "@sum", "-1,200.5", "+3%", 'say "a,b"']
    rows = list(csv.reader(io.StringIO(written("csv", page_of(plain_cells(texts, texts))))))
    assert rows == [["'=1+1", "'+A1", "'-2+3", "'@sum", "-1,200.5", "+3%", 'say "a,b"']] * 2


@pytest.mark.parametrize("format", ["xml", "json", "page", "alto", "hocr"])
def test_a_table_is_read_back_and_written_again(format):
    data = written(format, page_of(SPANNING, 2, before="Some text")).encode()
    for _ in range(2):
        (page,) = (document := docgram.read(data)).pages
        (table,) = tables_of(page)
        found = {(c.row, c.column, c.row_span, c.column_span): c.boxes[0].text for c in cells_of(table)}
        assert found == SPANNING and header_rows_of(table) == 2 and len(page.boxes) == 7 and not page.graphics
        data = docgram.write(document, format)


def test_page_has_valid_cell_roles(shared):
    root = etree.fromstring(written("page", page_of(SPANNING, 2, before="Some text")).encode())
    etree.XMLSchema(file=str(next((shared / "data/schemas").rglob("page*.xsd")))).assertValid(root)
    roles = root.findall(".//{*}TableRegion/{*}TextRegion/{*}Roles/{*}TableCellRole")
    assert len(roles) == 6 and (roles[1].get("colSpan"), roles[1].get("header")) == ("2", "true")


def test_cells_that_a_person_misplaced_do_not_overlap():
    (table,) = tables_of(page_of(SPANNING))
    table.children[1].children[0].attributes = {"column": "0", "row-span": "99", "column-span": "x"}
    assert [(c.row, c.column, c.row_span) for c in cells_of(table)][2:4] == [(1, 1, 2), (1, 2, 1)]


def test_a_table_runs_over_pages_with_its_caption_and_notes():
    first = page_of(plain_cells(["Plot", "Area"], "a1"), before="Table 1. Plots")
    second = page_of(plain_cells(["Plot", "Area"], "b2"), number=2, after="Source: the survey")
    (table,) = assemble(Document("t", [first, second])).blocks
    assert [[cell[0].text for cell in row] for row in table.grid()] == [["Plot", "Area"], [*"a1"], [*"b2"]]
    assert (table.caption.spans, table.notes[0].spans) == (
        [Span("Table 1. Plots")],
        [Span("Source: the survey")],
    )
    other = page_of(plain_cells(["Plot", "Area"], "b2"), number=2, before="Table 2. Other plots")
    assert len(assemble(Document("t", [first, other])).blocks) == 2


def test_latex_has_spans_and_repeats_its_header_over_pages(tex, tmp_path):
    long = {(row, at, 1, 1): f"[{row}] " + "word " * 9 * at for row in range(3, 70) for at in range(3)}
    (tmp_path / "t.tex").write_text(source := written("latex", page_of(SPANNING | long, 2)))
    assert r"\multirow{2}" in source and r"\multicolumn{2}" in source
    subprocess.run(
        ["pdflatex", "-halt-on-error", "t.tex"], cwd=tmp_path, check=True, capture_output=True, timeout=200
    )
    pages = docgram.read(tmp_path / "t.pdf").pages
    assert len(pages) > 1 and all(any("Yield" in box.text for box in page.boxes) for page in pages)
