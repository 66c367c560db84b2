"""A page image as a grid of cells, resampled so that every cell has the same number of pixels."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from PIL import Image
from scipy import ndimage

from docgram.arrays import Array, Bools, Floats, Ints
from docgram.errors import DocgramError

CELL_PIXELS = 16
DEFAULT_CELLS = 6400  # 25-pixel cells on a 4-megapixel scan
MIN_CELL_SIZE = 4
MAX_CELLS = 40_000
_INK_THRESHOLD = 0.45


@dataclass(frozen=True)
class Blobs:
    """Connected components: an image of their numbers from 1, and left, top, right, bottom of each."""

    numbers: Ints
    boxes: Ints

    @classmethod
    def of(cls, mask: Bools) -> "Blobs":
        numbers, _ = ndimage.label(mask, np.ones((3, 3)))
        boxes = [(x.start, y.start, x.stop, y.stop) for y, x in ndimage.find_objects(numbers)]
        return cls(numbers, np.array(boxes, np.int32).reshape(-1, 4))


@dataclass(frozen=True)
class Scan:
    """Darkness from 0 to 1 at `CELL_PIXELS` a cell."""

    darkness: Floats

    @classmethod
    def of(cls, grey: Array, cell_size: int | None = None) -> "Scan":
        height, width = grey.shape
        rows, columns = grid_shape(width, height, cell_size)
        size = (columns * CELL_PIXELS, rows * CELL_PIXELS)
        resampled = Image.fromarray(grey).resize(size, Image.Resampling.BOX)
        return cls(_darkness(resampled))

    @property
    def shape(self) -> tuple[int, int]:
        """Rows and columns of cells."""
        return self.darkness.shape[0] // CELL_PIXELS, self.darkness.shape[1] // CELL_PIXELS

    @cached_property
    def ink(self) -> Bools:
        return self.darkness > _INK_THRESHOLD

    @cached_property
    def marks(self) -> Blobs:
        return Blobs.of(self.ink)


def grid_shape(width: float, height: float, cell_size: int | None) -> tuple[int, int]:
    """Rows and columns. Cells stretch a little, so that a whole number of them fills the page."""
    side = cell_size or max((width * height / DEFAULT_CELLS) ** 0.5, MIN_CELL_SIZE)
    rows, columns = max(1, round(height / side)), max(1, round(width / side))
    if rows * columns > MAX_CELLS:
        cause = f"{columns} x {rows} cells is past the limit of {MAX_CELLS:,}"
        raise DocgramError(f"{cause}; scale the image down, or train with a larger --cell-size")
    return rows, columns


def pool(image: Array, side: int) -> Floats:
    """The mean of each square of `side` pixels."""
    rows, columns = image.shape[0] // side, image.shape[1] // side
    bands = image.reshape(rows, side, -1).sum(axis=1, dtype=np.float32)
    means: Floats = bands.reshape(rows, columns, side).sum(axis=2) / np.float32(side * side)
    return means


def _darkness(image: Image.Image) -> Floats:
    """Divide by the paper's local brightness, which takes out stains and uneven light."""
    grey = np.asarray(image, np.float32)
    brightest = ndimage.grey_closing(ndimage.maximum_filter(np.asarray(image.reduce(4)), 3), 5)
    paper = np.asarray(Image.fromarray(brightest).resize(image.size, Image.Resampling.BILINEAR))
    darkness = np.clip(1 - grey / np.maximum(paper, 64), 0, 1)
    # Faded ink is stretched to full strength, but the grain of a blank page is not.
    strongest = max(float(np.quantile(darkness[::3, ::3], 0.998)), 0.4)
    stretched: Floats = np.minimum(darkness / np.float32(strongest), 1)
    return stretched
