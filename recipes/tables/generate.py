"""Writes generated PDFs with tables, each beside a JSON list of its cells in the order of their colours.

Usage: generate.py FOLDER web|latex|office FIRST_SEED FILES
"""

import json
import subprocess
import sys
from pathlib import Path

from content import Truth
from latex_pages import latex_pages
from office_pages import OfficeDocument
from web_pages import web_pages
from wording import Wording

# For each program: the suffix of its source, what writes that, and its command.
PROGRAMS = {
    "web": (
        ".html",
        lambda w, truth: web_pages(w, truth, 100),
        "chromium --headless --no-sandbox --disable-gpu --disable-pdf-tagging --no-pdf-header-footer"
        " --print-to-pdf={name}.pdf {name}.html",
    ),
    "latex": (
        ".tex",
        lambda w, truth: latex_pages(w, truth, 25),
        "pdflatex -interaction=batchmode {name}.tex",
    ),
    "office": (
        ".fodt",
        lambda w, truth: OfficeDocument(w, truth).write(60),
        "soffice --headless --convert-to pdf {name}.fodt",
    ),
}


def main(folder: Path, program: str, first: int, count: int) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    suffix, write, command = PROGRAMS[program]
    for seed in range(first, first + count):
        name, truth = f"{program}-{seed:03}", Truth()
        (folder / f"{name}{suffix}").write_text(write(Wording(name), truth), encoding="utf-8")
        subprocess.run(
            command.format(name=name).split(), cwd=folder, capture_output=True, timeout=600, check=True
        )
        (folder / f"{name}.json").write_text(json.dumps(truth.cells))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2], int(sys.argv[3]), int(sys.argv[4]))
