from collections.abc import Collection

from docgram.arrays import Bools
from docgram.read.pdf.lines import Span, TextLines
from docgram_ext.pipeline.line_styles import LineStyles

def marked_spans(lines: TextLines, maths: Bools) -> dict[int, list[Span]]: ...
def inline_spans(
    lines: TextLines, maths: Bools, styles: LineStyles, note_marks: Collection[str]
) -> dict[int, list[Span]]: ...
