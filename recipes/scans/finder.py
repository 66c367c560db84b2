"""Trains the finder of formulas in scans on what recipes/scans/pages.py made.

python recipes/scans/finder.py FOLDER
"""

import sys
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np

from docgram.engine.learning.model_file import write_model
from docgram.pipeline.scans.evidence import Evidence
from docgram.pipeline.scans.finder import SHIPPED, train_ink_finder
from docgram.pipeline.scans.page_ink import PageInk
from docgram.pipeline.scans.reader import shipped_scorer
from docgram.read.ocr.words import UNSTATED, OcrWords

CREDITS = [
    "Documents generated with LaTeX, with generated wear; some of their formulas are from im2latex-100k",
    "The tagged PDFs of the `train` set, with generated wear",
    "Book scans of NULabTMN/PrintedBookLayout (ICDAR 2021), `train` set",
]
AS_LAYER = 6  # one page in so many has no confidences, as the OCR layer of a PDF has none


def labelled(path: Path, is_layer: bool) -> tuple[Evidence, np.ndarray]:
    """A piece belongs to the formula that printed most of its ink."""
    darkness, truth = cv2.imread(str(path.with_suffix(".png")), cv2.IMREAD_GRAYSCALE), np.load(path)
    words = OcrWords.from_hocr(path.with_suffix(".hocr").read_bytes())
    if is_layer:
        words = replace(words, confidences=np.full_like(words.confidences, UNSTATED))
    ink = PageInk.of(darkness, words, shipped_scorer())
    rects, owners = truth["rects"].round().astype(int).clip(1), np.zeros(darkness.shape, np.int16)
    rows = 1 + np.unique(truth["rows"], return_inverse=True)[1]
    for at in np.argsort(-(rects[:, 2:] - rects[:, :2]).prod(axis=1)):
        left, top, right, bottom = rects[at]
        owners[top - 1 : bottom + 1, left - 1 : right + 1] = rows[at]
    owners *= np.unpackbits(truth["printed"], count=darkness.size).reshape(darkness.shape)
    labels = []
    for piece in ink.pieces:
        own = owners[piece.top :, piece.left :][: len(piece.patch), : piece.patch.shape[1]]
        masses = np.bincount(own.ravel(), piece.patch.ravel())
        masses[0] /= 2  # heavy print spreads beyond what was set
        labels.append(masses.argmax())
    return Evidence(replace(ink, pieces=[ink.pieces[0]] * len(labels), oversized=[]), words), np.array(labels)


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    paths = sorted(Path(sys.argv[1]).glob("*.npz"))
    paths = [path for path in paths if b"ocrx_word'" in path.with_suffix(".hocr").read_bytes()]
    pages = [
        labelled(paths[at], not at % AS_LAYER) for at in np.random.default_rng(0).permutation(len(paths))
    ]
    write_model(train_ink_finder(pages).as_file({"pages": len(pages), "credits": CREDITS}), SHIPPED)


if __name__ == "__main__":
    main()
