"""The labels task's figures: every way to infer on both sets, and how time grows with a document.

python benchmarks/labels.py ../shared
"""

import tempfile
import time
from dataclasses import replace
from pathlib import Path

import click
from running import docgram

from docgram.model.page import Document
from docgram.read import read_document
from docgram.tasks import ParseOptions, load_recogniser
from docgram.tasks.labels.learners import LEARNERS


def tables(shared: Path) -> None:
    with tempfile.TemporaryDirectory() as work:
        for name in "layout/papers", "pdf/arxiv":
            for learner in LEARNERS:
                model, data = Path(work, "m.model"), shared / "data" / name
                docgram("train", "labels", data / "train", "-o", model, "--learner", learner)
                print(
                    f"\n{name}, {learner}",
                    *docgram("info", model).output.split("\n\n")[-1].splitlines(),
                    sep="\n",
                )
                print(
                    docgram("eval", data / "dev", "-m", model, "--compare").output.split("\n\n")[1],
                    flush=True,
                )
            shipped = docgram("eval", shared / "data" / name / "dev", "-m", "labels", "--compare")
            print(f"\n{name}, the shipped model", shipped.output.split("\n\n")[1], sep="\n", flush=True)


def speed(shared: Path) -> None:
    model = load_recogniser("labels")
    pages = [
        page for path in sorted(shared.glob("data/pdf/arxiv/dev/*.pdf")) for page in read_document(path).pages
    ]
    seconds = {}
    for count in 100, 1000, 100, 1000:
        document = Document("", [replace(pages[at % 100], number=at + 1) for at in range(count)])
        start = time.process_time()
        model.parse(document, ParseOptions())
        seconds[count] = time.process_time() - start
    print(f"{seconds[1000]:.2f} ms a page; 1,000 pages cost {seconds[1000] / seconds[100]:.1f} times 100")


@click.command(help=__doc__)
@click.argument("shared", type=click.Path(exists=True, path_type=Path))
@click.option("--speed-only", is_flag=True)
def main(shared: Path, speed_only: bool) -> None:
    speed(shared)
    if not speed_only:
        tables(shared)


if __name__ == "__main__":
    main()
