"""Makes the pages that the formula finder for scans learns from: an image, its hOCR, and its true formulas.

python recipes/scans/pages.py SHARED TEX_FOLDER OUT_FOLDER

Generated documents and real ones without formulas get generated wear. Real scans without formulas stay as
they are.
"""

import sys
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import cv2
import numpy as np

sys.path.append(str(Path(__file__).parents[1] / "documents"))
from coloured import without_formulas

from docgram.imaging.level import LevelPage, at_reading_scale
from docgram.imaging.paper import darkness_of
from docgram.imaging.wear import recut, scanned
from docgram.model.formula.numbers import ENDS_IN_EQUATION_NUMBER, EQUATION_NUMBER
from docgram.model.page import Page
from docgram.model.rows import in_rows
from docgram.model.source import Source
from docgram.read import read_document
from docgram.read.ocr.words import hocr_of
from docgram.read.pdf.file import PdfFile
from docgram.read.pdf.reader import read_page
from docgram.truth.tex_documents import is_maths
from docgram.truth.tex_instrument import DISPLAY, instrument
from docgram.truth.tex_runner import run_tex

PAGES_A_DOCUMENT, REAL_SCANS = 2, 24


def formula_rows(page: Page) -> tuple[np.ndarray, np.ndarray]:
    """The boxes of the formulas' glyphs and rules, and for each a number that one row of a formula shares."""
    lines = page.origin
    glyphs, colours = lines.glyphs, lines.glyphs.colours[lines.order].astype(np.int64)
    rows = np.where(is_maths(colours), colours * 1000, 0)
    displays = {}
    for box in page.boxes:
        start, end = lines.starts[box.origin : box.origin + 2]
        for is_last, found in enumerate(
            [EQUATION_NUMBER.match(box.text), ENDS_IN_EQUATION_NUMBER.search(box.text)]
        ):
            cut = found and (end - len(found[0]) if is_last else start + len(found[0]))
            if found and colours[start] >= DISPLAY and (not start < cut < end or lines.gaps[cut] > 0.45):
                rows[slice(cut, end) if is_last else slice(start, cut)] = 0
        if rows[start:end].max() >= DISPLAY * 1000:
            displays.setdefault(rows[start:end].max(), []).append(box)
        else:
            rows[start:end] += (rows[start:end] > 0) * (box.origin % 1000)
    for boxes in displays.values():
        for number, row in enumerate(in_rows(boxes, stacked=True)):
            for box in row:
                own = rows[lines.starts[box.origin] : lines.starts[box.origin + 1]]
                own += (own > 0) * number
    rects, rows = glyphs.boxes[lines.order][rows > 0], rows[rows > 0]
    rules = glyphs.rules[is_maths(glyphs.rule_colours) & bool(len(rows))]
    gaps = np.maximum(rects[None, :, :2] - rules[:, None, 2:], rules[:, None, :2] - rects[None, :, 2:])
    nearest = np.maximum(gaps, 0).sum(axis=2).argmin(axis=1) if len(rules) else []
    return np.vstack([rects, rules]), np.append(rows, rows[nearest])


def worn_pages(
    name: str, data: bytes, count: int, is_generated: bool, rng: np.random.Generator
) -> Iterator[tuple]:
    with closing(PdfFile(Source(name, data))) as file:
        for index in rng.permutation(len(file.document))[:count].tolist():
            page = read_page(file, index + 1, name)
            if not page.boxes or page.attributes or page.width * page.height > 7e5:
                continue
            scale = rng.choice([170, 200, 240, 300, 300, 300]) / 72
            size = float(scale * np.median([box.size for box in page.boxes]))
            clean = ~file.document[index].render(scale, grayscale=True).to_numpy()
            clean = clean.reshape(clean.shape[:2])
            clean = recut(clean, size, rng) if rng.random() < 0.3 else clean
            darkness, further = at_reading_scale(darkness_of(scanned(clean, size, rng)))
            rects, rows = formula_rows(page) if is_generated else (np.zeros((0, 4)), np.zeros(0, int))
            printed = cv2.resize(clean, darkness.shape[::-1]) > 40
            yield f"{name}-{index + 1}", darkness, printed, rects * scale * further, rows


def real_scans(shared: Path, rng: np.random.Generator) -> Iterator[tuple]:
    for path in rng.permutation(sorted(shared.glob("data/grid/scans/train/**/*.png")))[:REAL_SCANS]:
        page = LevelPage.of(*at_reading_scale(darkness_of(read_document(path).pages[0].pixels())))
        yield path.stem, page.darkness, page.darkness > 0, np.zeros((0, 4)), np.zeros(0, int)


def keep(folder: Path, pages: Iterator[tuple], languages: list[str], rng: np.random.Generator) -> None:
    for name, darkness, printed, rects, rows in pages:
        (folder / f"{name}.hocr").write_bytes(hocr_of(darkness, rng.choice(languages)))
        cv2.imwrite(str(folder / f"{name}.png"), darkness)
        np.savez_compressed(folder / f"{name}.npz", printed=np.packbits(printed), rects=rects, rows=rows)


def main() -> None:
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    shared, sources, folder = map(Path, sys.argv[1:])
    folder.mkdir(parents=True, exist_ok=True)
    for seed, path in enumerate(sorted(sources.glob("*.tex"))):
        rng = np.random.default_rng(seed)
        if not any(folder.glob(f"{path.stem}-*")):
            run = run_tex(instrument(path.read_text(encoding="utf-8")).source, 60)
            if run.pdf and not run.errors:  # a few random documents do not compile
                keep(folder, worn_pages(path.stem, run.pdf, PAGES_A_DOCUMENT, True, rng), ["eng"], rng)
    if not any(folder.glob("prose*")):
        rng = np.random.default_rng(0)
        for at, path in enumerate(without_formulas(shared)):
            keep(folder, worn_pages(f"prose{at}", path.read_bytes(), 1, False, rng), ["eng"], rng)
        keep(folder, real_scans(shared, rng), ["eng", "eng", "frk"], rng)


if __name__ == "__main__":
    main()
