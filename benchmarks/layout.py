"""The layout task's figures, by the judge and beside pdfminer.six in the same run.

python benchmarks/layout.py ../shared [accuracy|learners|speed|scale|pruning]...
"""

import shutil
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import click
from running import docgram, judge

from docgram.engine.learning.learners import LEARNERS
from docgram.model.page import Box, Document, Page
from docgram.read import read_document
from docgram.tasks import ParseOptions, load_recogniser
from docgram.write import write_document

SETS = {"papers": "layout", "books": "historical", "newspapers": "historical"}  # each with its shipped model


def stripped(shared: Path, work: Path, name: str, part: str = "dev") -> Path:
    judge(shared, "layout", "strip", shared / "data/layout" / name / part, folder := work / f"{name}-{part}")
    return folder


def scores(
    shared: Path, work: Path, name: str, model: object, *options: object, part: str = "dev"
) -> dict[str, float]:
    shutil.rmtree(work / "out", ignore_errors=True)
    docgram(
        "parse", stripped(shared, work, name, part), "-m", model, "-f", "page", "-o", f"{work}/out/", *options
    )
    return dict(judge(shared, "layout", "score", shared / "data/layout" / name / part, work / "out"))


def own_scores(shared: Path, name: str, model: object) -> dict[str, float]:
    found = docgram("eval", shared / "data/layout" / name / "dev", "-m", model, "--json").json()
    return {key: found[key] for key in ("production_weighted_f1", "confident_share", "confident_precision")}


def accuracy(shared: Path, work: Path) -> None:
    for name, shipped in SETS.items():
        run = docgram("train", "layout", shared / "data/layout" / name / "train", "-o", work / "m.model")
        print(f"{name}: training takes {run.seconds:.0f} s and {run.megabytes:.0f} MB")
        for label, model in ("trained", work / "m.model"), (shipped, shipped):
            print(
                f"  {label}", scores(shared, work, name, model) | own_scores(shared, name, model), flush=True
            )
        judge(shared, "layout", "pdfminer", stripped(shared, work, name), work / f"peer-{name}")
        print(
            "  pdfminer",
            judge(shared, "layout", "score", shared / "data/layout" / name / "dev", work / f"peer-{name}"),
        )


def learners(shared: Path, work: Path) -> None:
    model = work / "m.model"
    for options in [*(("--learner", name) for name in LEARNERS), ("-g", "layout-paper")]:
        run = docgram("train", "layout", shared / "data/layout/papers/train", "-o", model, *options)
        found = scores(shared, work, "papers", model) | own_scores(shared, "papers", model)
        print(*options, f"{run.seconds:.0f} s", found, flush=True)


def pruning(shared: Path, work: Path) -> None:
    for name in "papers", "books":
        pruned, exact = (scores(shared, work, name, SETS[name], *flags) for flags in ((), ("--exact",)))
        print(f"{name}: region_f1 {pruned['region_f1']} pruned, {exact['region_f1']} exact", flush=True)


def speed(shared: Path, work: Path) -> None:
    for name, copies in ("papers", 30), ("newspapers", 5):
        (batch := work / f"batch-{name}").mkdir()
        for path in stripped(shared, work, name).iterdir():
            for copy in range(copies):
                shutil.copy(path, batch / f"{copy}-{path.name}")
        peer = judge(shared, "layout", "pdfminer", batch, work / "peer")
        run = docgram("parse", batch, "-m", SETS[name], "-f", "page", "-o", f"{work}/out/")
        own = 1000 * run.seconds / peer["pages"]
        ratio = own / peer["cpu_ms_per_page"]
        print(
            f"{name}: {own:.1f} ms a page, pdfminer {peer['cpu_ms_per_page']}: "
            f"{ratio:.2f} times; {run.megabytes:.0f} MB"
        )
    pages = [read_document(path).pages[0] for path in sorted(stripped(shared, work, "papers").iterdir())]
    page = min(pages, key=lambda page: abs(len(page.boxes) - 80))
    for label, options in ("pruned", ParseOptions()), ("exact", ParseOptions(exact=True)):
        print(f"{len(page.boxes)} lines, {label}: {1000 * _parse_time('layout', [page], options):.1f} ms")
    best, ten = (_parse_time("layout", pages, ParseOptions(k_best=k)) for k in (1, 10))
    print(f"ten best cost {ten / best:.2f} times the best alone")


def _parse_time(model: str, pages: list[Page], options: ParseOptions) -> float:
    recogniser, times = load_recogniser(model), []
    for _ in range(3):
        document, start = Document("", [replace(page) for page in pages]), time.process_time()
        recogniser.parse(document, options)
        times.append(time.process_time() - start)
    return min(times)


def _tiled(page: Page, across: int, down: int) -> Page:
    boxes = [
        Box(
            f"{box.id}.{x}.{y}",
            (left + x * page.width, top + y * page.height, right + x * page.width, bottom + y * page.height),
            box.text,
        )
        for box in page.boxes
        for left, top, right, bottom in [box.rect]
        for x in range(across)
        for y in range(down)
    ]
    return Page(1, across * page.width, down * page.height, boxes)


def scale(shared: Path, work: Path) -> None:
    for name in "papers", "newspapers":
        page = max(
            (read_document(p).pages[0] for p in sorted(stripped(shared, work, name).iterdir())),
            key=lambda p: len(p.boxes),
        )
        sizes = []
        for tiled in _tiled(page, 1, 1), _tiled(page, 5, 2):
            (work / "tiled.xml").write_bytes(write_document(Document("", [tiled]), "xml"))
            megabytes = docgram("parse", work / "tiled.xml", "-m", SETS[name]).megabytes
            sizes.append((len(tiled.boxes), _parse_time(SETS[name], [tiled], ParseOptions()), megabytes))
        print(
            *(
                f"{lines} lines: {1000 * seconds:.0f} ms, {megabytes:.0f} MB;"
                for lines, seconds, megabytes in sizes
            ),
            end=" ",
        )
        print(f"{sizes[1][1] / sizes[0][1]:.1f} times the time", flush=True)
    for path in sorted(stripped(shared, work, "newspapers", "large").iterdir()):
        run = docgram("parse", path, "-m", "historical", "-f", "page", "-o", f"{work}/large/")
        print(f"{path.name}: {run.seconds:.1f} s, {run.megabytes:.0f} MB")
    print(judge(shared, "layout", "score", shared / "data/layout/newspapers/large", work / "large"))


PARTS: dict[str, Callable[[Path, Path], None]] = {
    f.__name__: f for f in (accuracy, learners, speed, scale, pruning)
}


@click.command(help=__doc__)
@click.argument("shared", type=click.Path(exists=True, path_type=Path))
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)))
def main(shared: Path, parts: tuple[str, ...]) -> None:
    with tempfile.TemporaryDirectory() as work:
        for part in parts or PARTS:
            PARTS[part](shared, Path(work))


if __name__ == "__main__":
    main()
