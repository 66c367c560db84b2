"""What a line of a PDF holds: stretches of text in one style each, and formulas."""

from itertools import pairwise

import numpy as np

from docgram.model.page import Box
from docgram.model.tree import Node
from docgram_ext.pipeline.line_styles import LineStyles

BOLD, ITALIC, CODE, RAISED, LOWERED = 1, 2, 4, 8, 16
LINK = 32  # times the number of the link, from 1
LONGEST_GAP = 80  # spaces
Placed = tuple[int, int, Node]  # from one place up to another: a formula


class Styles(LineStyles):
    """The style of each place on a page."""

    def widen_spaces(self, line: Box) -> None:
        """A line of code gets as many spaces between its words as it shows."""
        lines, (start, end) = self.lines, self.lines.starts[line.origin : line.origin + 2].tolist()
        steps = np.diff(lines.glyphs.origins[lines.order[start:end], 0])
        within_words = steps[~lines.spaced[start + 1 : end]]
        if (
            (self.styles[start:end] & CODE).all()
            and len(within_words)
            and (pitch := np.median(within_words)) > 0
        ):
            cuts = [start, *(np.flatnonzero(lines.spaced[start + 1 : end]) + start + 1).tolist(), end]
            widths = [
                0,
                *(min(max(round(steps[at - start - 1] / pitch) - 1, 1), LONGEST_GAP) for at in cuts[1:-1]),
            ]
            words = (lines.text(first, last) for first, last in pairwise(cuts))
            line.text = "".join(" " * width + word for width, word in zip(widths, words, strict=True))
