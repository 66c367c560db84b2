"""What lies in a figure, or in any other frame."""

from docgram.arrays import Bools, Floats


def inside(rects: Floats, frame: Floats) -> Bools:
    """Whether the centre of each rectangle lies in `frame`."""
    centres = (rects[:, :2] + rects[:, 2:]) / 2
    between = (centres >= frame[:2]) & (centres <= frame[2:])
    within: Bools = between[:, 0] & between[:, 1]
    return within
