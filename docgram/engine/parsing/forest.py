"""A page's regions and splits as flat arrays, built once for every search over them."""

from functools import cached_property

import numpy as np

from docgram.arrays import Array, Bools, Floats, Ints
from docgram.records import record
from docgram_ext.engine.forest import leaf_boxes, parents
from docgram_ext.engine.region_features import accumulate

ABOVE, LEFT_OF, OTHER = 1, 2, 4  # bits of `Forest.relation`


@record(frozen=True)
class Forest:
    """Regions come smallest first: the single boxes, in no special order, up to the whole page."""

    sets: Array  # a row of 64-bit words for each region, with a bit for each box
    sizes: Ints
    offsets: Ints  # region r has the splits offsets[r] up to offsets[r + 1]
    first: Ints  # the regions that each split makes
    second: Ints
    relation: Ints  # how the first lies to the second

    @cached_property
    def parent(self) -> Ints:
        return parents(self.offsets)

    @cached_property
    def leaf_boxes(self) -> Ints:
        """The box of each one-box region."""
        return leaf_boxes(self.sets, self.sizes)

    def membership(self, regions: Ints | Bools | slice = slice(None)) -> Bools:
        """A row for each of `regions`, a column for each box."""
        packed = self.sets[regions].astype("<u8").view(np.uint8)
        return np.unpackbits(packed, axis=1, count=int(self.sizes[-1]), bitorder="little").view(np.bool_)

    def accumulate(self, values: Floats, minima: int = 0, maxima: int = 0) -> Floats:
        """Over each region's boxes: the minimum of the first columns, the maximum of the next, then sums."""
        leaves = np.ascontiguousarray(values[self.leaf_boxes], np.float32)
        return accumulate(self.offsets, self.first, self.second, leaves, minima, maxima)
