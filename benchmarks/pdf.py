"""PDF to Markdown by the judges, beside the peers in the same run.

python benchmarks/pdf.py ../shared [--peer NAME=PYTHON]...

pdfminer.six always runs. Another peer needs the Python of an environment that has it and pypdfium2.
"""

import json
import runpy
import subprocess
import sys
import tempfile
import unicodedata
from collections import Counter
from pathlib import Path

import click
import pypdfium2
from lxml import etree
from running import docgram, judge

from docgram.read import read_document
from docgram.read.pdf.characters import composed


def compare(shared: Path, work: Path, peers: dict[str, str]) -> None:
    bench, arxiv = shared / "data/math/pdf-parse-bench/dev", shared / "data/pdf/arxiv/dev"
    judge(shared, "markdown", "strip", arxiv, work / "arxiv")
    pages = sum(len(pypdfium2.PdfDocument(path)) for path in arxiv.glob("*.pdf"))
    for name, interpreter in ({"docgram": ""} | peers).items():
        for source in bench / "pdfs", work / "arxiv":
            target = work / name / source.name
            if interpreter:
                command = [interpreter, shared / "judge/peers.py", name, source, target]
                output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
                milliseconds = json.loads(output.splitlines()[-1])["cpu_ms_per_page"]
            else:  # with its start-up, which the peers' runner leaves out
                milliseconds = (
                    1000 * docgram("parse", source, "-f", "markdown", "-o", f"{target}/").seconds / pages
                )
        print(f"{name}: {milliseconds:.1f} ms a page")
        print(" ", judge(shared, "formulas", "pages", bench / "ground_truth", work / name / "pdfs"))
        print(" ", judge(shared, "markdown", "text", bench / "ground_truth", work / name / "pdfs"))
        print(" ", judge(shared, "markdown", "headings", arxiv, work / name / "arxiv"), flush=True)


def all_papers(shared: Path, work: Path) -> None:
    """Each converts, KaTeX reads its formulas, and the XML has each glyph once."""
    papers, formulas = shared / "data/pdf/arxiv", runpy.run_path(str(shared / "judge/formulas.py"))
    for format in "markdown", "xml":
        docgram("parse", papers, "-f", format, "-o", f"{work}/all/")
    texts = [path.read_text("utf-8") for path in sorted((work / "all").rglob("*.md"))]
    written = [a or b for text in texts for a, b in formulas["MARKDOWN_MATH"].findall(text)]
    unread = formulas["to_mathml"](written).count(None)
    print(f"{len(texts)} papers; KaTeX reads {len(written) - unread} of {len(written)} formulas")
    glyphs = wrong = 0
    for path in sorted(papers.rglob("*.pdf")):
        result = etree.parse(work / "all" / path.relative_to(papers).with_suffix(".xml"))
        for page, element in zip(read_document(path).pages, result.iterfind("page"), strict=True):
            lines, boxes = page.origin, list(element.iter("box"))
            in_formulas = Counter(
                int(b.get("id", "").rpartition("g")[2]) for b in boxes if b.get("label") == "Glyph"
            )
            rest = [
                chr(code)
                for at, code in zip(lines.order.tolist(), lines.codes, strict=True)
                if at not in in_formulas
            ]
            found = "".join(box.text or "" for box in boxes if box.get("label") != "Glyph")
            ours, theirs = (
                Counter(unicodedata.normalize("NFKD", "".join(composed(t).split())))
                for t in (found, "".join(rest))
            )
            wrong += (
                (ours - theirs).total() + (theirs - ours).total() + in_formulas.total() - len(in_formulas)
            )
            glyphs += len(lines.order)
    print(f"{wrong} of {glyphs} visible characters are missing from the XML or doubled")


@click.command(help=__doc__)
@click.argument("shared", type=click.Path(exists=True, path_type=Path))
@click.argument("parts", nargs=-1, type=click.Choice(["compare", "papers"]))
@click.option("--peer", "peers", multiple=True, metavar="NAME=PYTHON")
def main(shared: Path, parts: tuple[str, ...], peers: tuple[str, ...]) -> None:
    with tempfile.TemporaryDirectory() as work:
        if not parts or "compare" in parts:
            compare(
                shared, Path(work), {"pdfminer": sys.executable} | dict(peer.split("=", 1) for peer in peers)
            )
        if not parts or "papers" in parts:
            all_papers(shared, Path(work))


if __name__ == "__main__":
    main()
