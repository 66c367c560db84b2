"""Trains the formula finder on the PDFs that `docgram boxes` wrote, whose colours say what is a formula.

python recipes/documents/finder.py FOLDER
"""

import sys
from pathlib import Path

from docgram.engine.learning.model_file import write_model
from docgram.pipeline.finder import SHIPPED, train_finder
from docgram.read import read_document
from docgram.truth.tex_documents import is_maths


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    paths = sorted(Path(sys.argv[1]).glob("*.pdf"))
    documents = ([page.origin for page in read_document(path).pages] for path in paths)
    finder = train_finder(
        [(lines, is_maths(lines.glyphs.colours[lines.order])) for lines in pages] for pages in documents
    )
    write_model(finder.as_file({"documents": len(paths), "credits": ["generated with LaTeX"]}), SHIPPED)


if __name__ == "__main__":
    main()
