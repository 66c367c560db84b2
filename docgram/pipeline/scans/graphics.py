"""The rules and figures of a scanned page: its large components that lie in no formula."""

import numpy as np

from docgram.arrays import Bools, Floats
from docgram.imaging.rules import rules_and_picture
from docgram.pipeline.scans.page_ink import PageInk
from docgram.read.ocr.words import OcrWords
from docgram.read.pdf.graphics import inside
from docgram.tasks.math.ink.components import INKED

LARGE = 3.0  # font sizes
SURE_WORD = 0.7
EDGE = 0.012  # of the image


def graphics_of(
    ink: PageInk, words: OcrWords, is_maths: Bools, shape: tuple[int, ...]
) -> tuple[Floats, Floats]:
    """The rules, and the parts of figures. What reaches the edge is the scanner's lid or the book's fold."""
    is_large = (ink.rects[:, 2:] - ink.rects[:, :2]).max(axis=1) > LARGE * ink.font_size
    in_sure_word = np.append(np.abs(words.confidences) > SURE_WORD, False)[ink.words]
    is_flat = ink.rects[:, 3] - ink.rects[:, 1] < 0.4 * ink.font_size
    large = [
        ink.pieces[at] for at in np.flatnonzero(is_large & ~is_maths & (is_flat | ~in_sure_word)).tolist()
    ]
    rules: list[Floats] = [np.zeros((0, 4))]
    pictures = []
    limits = np.array(shape[::-1]) * [[EDGE], [1 - EDGE]]
    for piece in large + ink.oversized:
        if (piece.rect[:2] > limits[0]).all() and (piece.rect[2:] < limits[1]).all():
            own, is_picture = rules_and_picture((piece.patch >= INKED).view(np.uint8), ink.font_size)
            rules.append(own + (piece.left, piece.top) * 2)
            pictures += [piece.rect] * is_picture
    for frame in words.pictures:  # a halftone falls into dots, and so only the engine sees it
        held = inside(ink.rects, frame)
        is_inner = (frame[:2] > limits[0]).all() and (frame[2:] < limits[1]).all()
        if is_inner and held.sum() > 50 and np.mean((is_maths | in_sure_word)[held]) < 0.1:
            pictures.append(tuple(frame))
    return np.vstack(rules), np.array(pictures, float).reshape(-1, 4)
