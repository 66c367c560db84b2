from docgram.arrays import Floats, Ints

class Shapes:
    eroded: Floats
    def __init__(
        self, rects: Floats, formulas: Ints, table: Floats, offsets: Ints, members: Ints
    ) -> None: ...
