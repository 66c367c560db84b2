"""Trains the formula finder on generated PDFs, whose colours mark the formulas, and on real ones without any.

python recipes/documents/finder.py SHARED TEX_FOLDER OFFICE_FOLDER [PDF_WITHOUT_FORMULAS...]
"""

import sys
from pathlib import Path

from coloured import CREDITS, pages_of, without_formulas

from docgram.engine.learning.model_file import write_model
from docgram.pipeline.finder import SHIPPED, train_finder
from docgram.read.pdf.lines import find_lines
from docgram.truth.tex_documents import is_maths


def main() -> None:
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    documents = [pages_of(path) for folder in sys.argv[2:4] for path in sorted(Path(folder).glob("*.pdf"))]
    plain = [*without_formulas(Path(sys.argv[1])), *map(Path, sys.argv[4:])]
    documents += [pages_of(path, is_generated=False) for path in plain]
    finder = train_finder(
        [(lines, is_maths(lines.glyphs.colours[lines.order])) for lines in map(find_lines, pages)]
        for pages in documents
    )
    write_model(finder.as_file({"documents": len(documents), "credits": CREDITS}), SHIPPED)


if __name__ == "__main__":
    main()
