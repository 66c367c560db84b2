"""What a scanned page costs beside Tesseract, on one core. Usage: scans.py SHARED [PAGES]

The pages are those of the scoreboard's row scanned-pages, which has the accuracy. PAGES (default 200) is the
length of the document whose memory is measured; its OCR is replayed, as Tesseract's memory is its own.
"""

import os
import shutil
import sys
import tempfile
import time
from pathlib import Path

import pypdfium2
from PIL import Image
from running import docgram, python
from threadpoolctl import threadpool_limits

from docgram import load, write

PAGES = 10
REPLAY = '#!/bin/sh\n[ "$1" = --list-langs ] && printf "\\neng\\n" && exit\ncat >/dev/null\ncat {}\n'


def time_a_page(scans: list[Path]) -> None:
    model = load()
    model.parse(scans[0])
    threadpool_limits(1)  # as in the command; idle BLAS threads would count as CPU time
    ours, theirs = time.process_time(), sum(os.times()[2:4])
    for path in scans:
        write(model.parse(path), "markdown")
    ours, theirs = time.process_time() - ours, sum(os.times()[2:4]) - theirs
    print(
        f"A page: docgram {ours / len(scans):.2f} s, Tesseract {theirs / len(scans):.2f} s; "
        f"ratio {ours / theirs:.2f}"
    )


def fine_page(scan: Path, work: Path) -> None:
    image = pypdfium2.PdfDocument(scan)[0].render(300 / 72).to_pil()
    image.resize((2 * image.width, 2 * image.height), Image.Resampling.BICUBIC).save(
        work / "fine.jpg", quality=85
    )
    print(
        f"A colour page at 600 dpi: {docgram('parse', work / 'fine.jpg', '-f', 'markdown').megabytes:.0f} MB"
    )


def long_document(scan: Path, work: Path, count: int) -> None:
    program = shutil.which("tesseract")
    (work / "tesseract").write_text(f'#!/bin/sh\n{program} "$@" | tee {work}/page.hocr\n')
    (work / "tesseract").chmod(0o755)
    os.environ["PATH"] = f"{work}{os.pathsep}{os.environ['PATH']}"
    docgram("parse", scan)
    (work / "tesseract").write_text(REPLAY.format(work / "page.hocr"))
    for pages in 5, count:
        long = pypdfium2.PdfDocument.new()
        long.import_pages(pypdfium2.PdfDocument(scan), [0] * pages)
        long.save(work / "long.pdf")
        print(f"{pages} pages: {docgram('parse', work / 'long.pdf', '-f', 'markdown').megabytes:.0f} MB")


def main() -> None:
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    shared = Path(sys.argv[1])
    with tempfile.TemporaryDirectory() as folder:
        (clean := (work := Path(folder)) / "clean").mkdir()
        for path in sorted(shared.glob("data/math/pdf-parse-bench/dev/pdfs/*"))[:PAGES]:
            shutil.copy(path, clean)
        python(shared / "judge/scan.py", clean, work / "scans")
        scans = sorted(work.glob("scans/*"))
        fine_page(scans[0], work)
        time_a_page(scans)
        long_document(scans[0], work, int(sys.argv[2]) if sys.argv[2:] else 200)


if __name__ == "__main__":
    main()
