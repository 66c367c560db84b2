"""The grid task's figures: accuracy on real and generated pages, the paper's Table 1, time and memory.

python benchmarks/grid.py ../shared [--table]
"""

import math
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import click
from PIL import Image
from scipy import ndimage

from docgram.engine.grammar.reader import read_grammar
from docgram.engine.learning.model_file import read_model
from docgram.tasks.grid.cells import cell_features
from docgram.tasks.grid.scan import Scan
from docgram.tasks.grid.segmenter import GrammarDecoder, Segmenter, Settings
from docgram.tasks.grid.task import METHODS, comparison, load, score_scans, segmented
from docgram.tasks.grid.training import train
from docgram.tasks.grid.truth import LabelledScan, read_labelled_scans

ROOT = Path(__file__).parent.parent


def run(*arguments: object) -> tuple[float, float]:
    """CPU seconds, and the peak memory in MB, of a Python command."""
    process = subprocess.Popen([sys.executable, *map(str, arguments)])
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {arguments}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def real_scans(shared: Path, work: Path) -> None:
    scans, model = shared / "data/grid/scans", work / "scans.model"
    print(
        "training: {:.0f} s, {:.0f} MB".format(
            *run("-m", "docgram", "train", "grid", scans / "train", "-o", model)
        )
    )
    images = sorted((scans / "dev").glob("*.png"))
    seconds, memory = run(
        "-m", "docgram", "parse", *images, "-m", model, "-f", "page", "-o", f"{work}/found/"
    )
    run(shared / "judge/ink.py", scans / "dev", work / "found")
    print(f"batch: {seconds / len(images):.2f} s a scan, {memory:.0f} MB")
    pixels = {image: math.prod(Image.open(image).size) / 1e6 for image in images}
    usual = min(images, key=lambda image: abs(pixels[image] - 4))
    seconds, memory = run("-m", "docgram", "parse", usual, "-m", model, "-o", work / "one.xml")
    print(f"one command on {pixels[usual]:.1f} megapixels, with its start: {seconds:.2f} s, {memory:.0f} MB")
    segmenter, dev = load(read_model(model)), read_labelled_scans([str(scans / "dev")])
    growth(segmenter, dev[1])


def growth(segmenter: Segmenter, labelled: LabelledScan) -> None:
    """The chart's time as the same cell probabilities are laid over finer grids."""
    page, decoder = labelled.blank_page(), segmenter.decoder
    assert page.pixels is not None and isinstance(decoder, GrammarDecoder)
    found = segmenter.cells.log_probabilities(cell_features(Scan.of(page.pixels()), "boosted"))
    print("cells      pruned (s)  exact (s)  ratio")
    for zoom in (0.125, 0.25, 0.375, 0.5, 0.75, 1, 2):
        cells, times = ndimage.zoom(found, (zoom, zoom, 1), order=1), []
        for exact in (False, True)[: 1 + (zoom <= 0.5)]:
            start = time.process_time()
            decoder.derive(cells, segmenter.classes, exact)
            times.append(time.process_time() - start)
        ratio = [times[1] / times[0]] if len(times) > 1 else []
        print(
            f"{cells.shape[1]} x {cells.shape[0]}".ljust(10), *(f"{value:10.3f}" for value in times + ratio)
        )


def table(folder: Path, grammar: str) -> None:
    training, dev = (read_labelled_scans([str(folder / part)]) for part in ("train", "dev"))
    reports = {}
    for name, method in METHODS.items():
        settings = replace(Settings(given_grammar=read_grammar(grammar).as_text()), **method)
        segmenter = train(training, settings)
        reports[name] = score_scans(dev, [segmented(segmenter, scan) for scan in dev], settings)
    print(comparison(reports).as_text(), flush=True)


@click.command(help=__doc__)
@click.argument("shared", type=click.Path(exists=True, path_type=Path))
@click.option("--table", "wants_table", is_flag=True, help="Table 1 instead: twelve trainings.")
def main(shared: Path, wants_table: bool) -> None:
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        if not wants_table:
            real_scans(shared, work)
            return
        run(ROOT / "examples/register.py", work / "train", "--pages", 60)
        run(ROOT / "examples/register.py", work / "dev", "--pages", 20, "--seed", 1)
        print("Generated register")
        table(work, "register")
        print("Real scans")
        table(shared / "data/grid/scans", "book-page")


if __name__ == "__main__":
    main()
