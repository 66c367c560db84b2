"""The speed of whole conversions, as ratios to peers in the same run.

python benchmarks/speed.py ../shared [ratios|regions|start|long|profile]... --liteparse PYTHON

PYTHON is that of an environment with liteparse and pypdfium2.
"""

import compileall
import json
import logging
import shutil
import signal
import subprocess
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path
from statistics import median
from types import FrameType

import click
import pypdfium2
from running import docgram, judge, python

from docgram.errors import log
from docgram.model.source import Source
from docgram.shipped import PACKAGE
from docgram.tasks import ParseOptions

SETS = ("pdf/arxiv", "pdf/books/dev", "tables/icdar-2013/dev")
COPIES = 30  # of each page of lines, so that importing the peer counts for little
# A sample counts for the innermost of these functions that is running.
STAGES = {
    "glyphs": "PDFium and its walk", "read_page": "words and lines", "set_tables_aside": "tables",
    "mark": "finding formulas", "prepare": "layout: first pass", "predict": "labels",
    "finish": "layout: chart", "with_evidence": "layout: chart", "repair": "layout: chart",
    "fill_lines": "filling lines", "read_formulas": "reading formulas",
    "assemble_text": "assembling and writing", "_only_text": "assembling and writing",
    "write_blocks": "assembling and writing", "move_to": "keeping pages", "get": "keeping pages",
}  # fmt: skip


def gathered(shared: Path, work: Path, name: str) -> tuple[Path, int]:
    """A flat folder of the set's PDFs, and their pages."""
    (folder := work / name.replace("/", "-")).mkdir(exist_ok=True)
    for path in (shared / "data" / name).rglob("*.pdf"):
        (folder / path.name).write_bytes(path.read_bytes())
    return folder, sum(len(pypdfium2.PdfDocument(path)) for path in folder.iterdir())


def one_page(shared: Path) -> list[object]:
    return ["parse", min(shared.glob("data/pdf/arxiv/dev/*.pdf")), "--pages", 5, "-f", "markdown"]


def compare(name: str, unit: str, measure: Callable[[], tuple[float, float]], rounds: int = 7) -> None:
    """`measure` times two things in turn. A machine's speed drifts, so the ratio is taken in each round."""
    pairs = [measure() for _ in range(rounds)]
    one, other = map(median, zip(*pairs, strict=True))
    each = [first / second for first, second in pairs]
    spread = f"{min(each):.2f} to {max(each):.2f}"
    print(f"{name}: {one:.1f} against {other:.1f} {unit}, {median(each):.2f} times ({spread})", flush=True)


def ratios(shared: Path, work: Path, liteparse: str) -> None:
    def measure(folder: Path, pages: int) -> tuple[float, float]:
        start_up = docgram(*one_page(shared)).seconds
        run = docgram("parse", folder, "-f", "markdown", "-o", f"{work}/out/", "--ocr", "never")
        command = [liteparse, str(shared / "judge/peers.py"), "liteparse", str(folder), str(work / "peer")]
        output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
        return 1000 * (run.seconds - start_up) / pages, json.loads(output.splitlines()[-1])["cpu_ms_per_page"]

    for name in SETS:
        folder, pages = gathered(shared, work, name)
        compare(f"{name}, {pages} pages, and liteparse", "ms a page", partial(measure, folder, pages))


def regions(shared: Path, work: Path, _: str) -> None:
    """From PAGE to PAGE, since the peer's time holds its reading and writing too."""
    judge(shared, "layout", "strip", shared / "data/layout/papers/dev", lines := work / "lines")
    for path, copy in product(list(lines.iterdir()), range(1, COPIES)):
        shutil.copy(path, lines / f"{copy}-{path.name}")

    def measure() -> tuple[float, float]:
        start_up = docgram("parse", min(lines.iterdir()), "-f", "page").seconds
        run = docgram("parse", lines, "-f", "page", "-o", f"{work}/regions/")
        peer = judge(shared, "layout", "pdfminer", lines, work / "peer")
        return 1000 * (run.seconds - start_up) / peer["pages"], peer["cpu_ms_per_page"]

    compare("lines to regions, and pdfminer", "ms a page", measure)


def start(shared: Path, *_: object) -> None:
    def measure() -> tuple[float, float]:
        ours, theirs = docgram(*one_page(shared)), python("-c", "import numpy, pypdfium2, click")
        return 1000 * ours.seconds, 1000 * theirs.seconds

    compare("one page from a cold start, and importing", "ms", measure, 21)


def long(shared: Path, work: Path, _: str) -> None:
    whole = pypdfium2.PdfDocument.new()
    for path in 2 * sorted(shared.glob("data/pdf/arxiv/*/*.pdf")):
        if room := 1000 - len(whole):
            paper = pypdfium2.PdfDocument(path)
            whole.import_pages(paper, list(range(min(room, len(paper)))))
    whole.save(work / "long.pdf")
    megabytes = dict.fromkeys((1, 2), 0.0)

    def seconds(jobs: int) -> float:
        began = time.perf_counter()
        run = docgram(
            "parse", work / "long.pdf", "-f", "markdown", "-j", jobs, "-o", work / "long.md", "--ocr", "never"
        )
        megabytes[jobs] = max(megabytes[jobs], run.megabytes)
        return time.perf_counter() - began

    compare(f"{len(whole)} pages, -j 1 and -j 2", "s on the clock", lambda: (seconds(1), seconds(2)))
    print(f"their peaks: {megabytes[1]:.0f} and {megabytes[2]:.0f} MB", flush=True)


def profile(shared: Path, work: Path, _: str) -> None:
    from docgram.engine.learning.model_file import read_model
    from docgram.memory import tune_for_pages
    from docgram.pipeline.dispatch import DEFAULT_TEXT, Pipeline
    from docgram.shipped import MODELS
    from docgram.write import write_blocks

    pipeline, samples = Pipeline(read_model(MODELS / "layout.model")), Counter[str]()

    def sample(_: int, frame: FrameType | None) -> None:
        while frame and not (
            frame.f_code.co_name in STAGES and "math/parsing" not in frame.f_code.co_filename
        ):
            frame = frame.f_back
        samples[STAGES[frame.f_code.co_name] if frame else "the rest"] += 1

    tune_for_pages()
    log.setLevel(logging.ERROR)
    signal.signal(signal.SIGPROF, sample)
    for name in SETS:
        paths = sorted(gathered(shared, work, name)[0].iterdir())
        samples.clear()
        signal.setitimer(signal.ITIMER_PROF, 0.01, 0.01)
        for path in paths[::3]:
            source = Source(path.name, path.read_bytes())
            write_blocks(pipeline.running_text(source, ParseOptions(ocr="never"), DEFAULT_TEXT), "markdown")
        signal.setitimer(signal.ITIMER_PROF, 0)
        print(
            name,
            {stage: f"{count / samples.total():.0%}" for stage, count in samples.most_common()},
            flush=True,
        )


PARTS = {part.__name__: part for part in (ratios, regions, start, long, profile)}


@click.command(help=__doc__)
@click.argument("shared", type=click.Path(exists=True, path_type=Path))
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)))
@click.option("--liteparse", metavar="PYTHON", default="python")
def main(shared: Path, parts: tuple[str, ...], liteparse: str) -> None:
    compileall.compile_dir(PACKAGE, quiet=1)  # as an installation does
    with tempfile.TemporaryDirectory() as work:
        for part in parts or PARTS:
            PARTS[part](shared, Path(work), liteparse)


if __name__ == "__main__":
    main()
