"""The labels task's figures: every way to infer on both sets, and how time grows with a document.

python benchmarks/labels.py ../shared
"""

import tempfile
import time
from dataclasses import replace
from itertools import product
from pathlib import Path

import click
import numpy as np
from running import docgram

from docgram.evaluation.counts import Tallies
from docgram.model.page import Document
from docgram.read import read_document
from docgram.tasks import ParseOptions, load_recogniser
from docgram.tasks.labels.learners import LEARNERS
from docgram.tasks.labels.model import HEADING, LabelsModel
from docgram.tasks.labels.network import StackInputs
from docgram.tasks.labels.templates import read_templates
from docgram.tasks.labels.training import LabelsTraining, train_labels
from docgram.tasks.labels.truth import labelled, read_labelled

CONJOINED = ["bold", "column_fill", "size_in_document"]
STACKS = {
    "default": StackInputs(),
    "--conjoin": StackInputs(conjoined=CONJOINED),
    "--stack-on features": StackInputs(on_features=True),
}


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


def stacks(shared: Path) -> None:
    """The paper's two choices against ours. Books are halved by document, with their first 120 pages."""
    books = []
    for path in sorted(shared.glob("data/pdf/books/dev/*.pdf")):
        document = read_document(path)
        outline = [heading for heading in document.outline if heading.page <= 120]
        books.append(labelled([replace(document, pages=document.pages[:120], outline=outline)]))
    tagged = [
        read_labelled(map(str, sorted(shared.glob(f"data/pdf/tagged/{part}/*.pdf"))))
        for part in ("train", "dev")
    ]
    sets = {"books": [(books[::2], books[1::2]), (books[1::2], books[::2])], "tagged": [tagged]}
    for (name, splits), (choice, inputs) in product(sets.items(), STACKS.items()):
        tallies = {way: Tallies() for way in ("none", "stacked")}
        for training, test in splits:
            file = train_labels(
                training, read_templates("document"), LabelsTraining(select=False, inputs=inputs)
            )
            model = LabelsModel.from_file(file)
            for document, (way, own) in product(test, tallies.items()):
                best = np.vstack([lines for lines, _ in model.predict(document.summaries, way)]).argmax(
                    axis=1
                )
                sides = document.labels, [model.names[at] for at in best]
                own.add(
                    *([(label, at) for at, label in enumerate(side) if label == HEADING] for side in sides)
                )
        print(
            name, choice, {way: round(own.kinds[HEADING].f1, 3) for way, own in tallies.items()}, flush=True
        )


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
@click.option("--stacks", "compares_stacks", is_flag=True, help="Compare the inputs of the stack instead.")
def main(shared: Path, speed_only: bool, compares_stacks: bool) -> None:
    if compares_stacks:
        stacks(shared)
        return
    speed(shared)
    if not speed_only:
        tables(shared)


if __name__ == "__main__":
    main()
