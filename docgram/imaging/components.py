"""Connected components."""

import cv2
import numpy as np

from docgram.arrays import Bools, Ints
from docgram_ext.tasks.ink_images import extents


def labelled(inked: Bools) -> tuple[Ints, Ints]:
    """The number of each pixel's component, from 1; and for each number left, top, right, bottom and area."""
    count, labels = cv2.connectedComponents(np.ascontiguousarray(inked).view(np.uint8))
    numbers = np.asarray(labels, np.int32)
    return numbers, extents(numbers, count)  # OpenCV's own statistics spend most of their time on the paper
