"""What tables cost, on one core. Usage: tables.py SHARED

The accuracy is in the scoreboard's rows icdar, tex-tables, registers, tagged and table-cases.
"""

import random
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from running import docgram, judge

from docgram import load, write
from docgram.model.tables import cells_of, tables_of
from docgram.read import read_document
from docgram.tasks import ParseOptions, load_recogniser
from docgram.tasks.table.model import TableModel

sys.path.append(str(Path(__file__).parent.parent))
from tests.pdf.builder import pdf, text

OPTIONS = ParseOptions()


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def pages_without(shared: Path, model: TableModel) -> None:
    layout, whole, own, count = load(), 0.0, 0.0, 0
    for path in sorted((shared / "data/pdf/arxiv/dev").glob("*.pdf")):
        plain = [page.number for page in layout.parse(path).pages if not tables_of(page)]
        whole += seconds(lambda: write(layout.parse(path, pages=plain), "markdown"))  # noqa: B023
        pages = read_document(path, plain).pages
        own += seconds(lambda: [model.tables_of(page, OPTIONS) for page in pages])  # noqa: B023
        count += len(pages)
    print(f"{count} pages without tables: {1000 * own / count:.1f} ms each, adding {own / (whole - own):.0%}")


def large_table(rows: int, columns: int, model: TableModel) -> float:
    """A generated table of numbers, in type so small that it fits one page."""
    dice, size = random.Random(0), min(500 / rows, 130 / columns)
    content = "".join(
        text(20 + 4.4 * size * column, 30 + 1.4 * size * row, f"{dice.uniform(10, 99):.2f}", size=size)
        for row in range(rows)
        for column in range(columns)
    )
    with tempfile.NamedTemporaryFile(suffix=".pdf") as file:
        Path(file.name).write_bytes(pdf([content]))
        pages = [read_document(file.name).pages[0] for _ in range(4)]
    found = sum(len(cells_of(table)) for table in model.tables_of(pages[0], OPTIONS))
    taken = min(seconds(lambda: model.tables_of(page, OPTIONS)) for page in pages[1:])  # noqa: B023
    print(f"{rows * columns} cells: {found} found in {taken:.3f} s")
    return taken


def registers(shared: Path) -> None:
    folder = shared / "data/tables/registers"
    files = sorted((folder / "train").iterdir())
    with tempfile.TemporaryDirectory() as work:
        judge(shared, "cells", "strip", folder / "dev", f"{work}/in")
        for pages in files, files[::7][:20]:
            run = docgram("train", "table", *pages, "-o", f"{work}/model")
            docgram("parse", f"{work}/in", "-m", f"{work}/model", "-f", "page", "-o", f"{work}/out/")
            scores = judge(shared, "cells", "score", folder / "dev", f"{work}/out")
            print(f"{len(pages)} pages of registers: {run.seconds:.0f} s, {run.megabytes:.0f} MB, {scores}")


if __name__ == "__main__":
    shared, model = Path(sys.argv[1]), load_recogniser("table")
    assert isinstance(model, TableModel)
    pages_without(shared, model)
    small = large_table(100, 20, model)
    print(f"ten times the cells take {large_table(316, 63, model) / small:.1f} times as long")
    registers(shared)
