"""`docgram boxes`."""

import sys
from pathlib import Path

import click

from docgram.cli.options import seed_option
from docgram.engine.grammar.reader import read_grammar
from docgram.errors import DocgramError, log
from docgram.files import Input, decode, find_inputs, read_bytes, read_text
from docgram.model.source import Source
from docgram.outputs import Outputs
from docgram.progress import track
from docgram.read import reader_for
from docgram.truth.formulas.box_data import Variety, embedded_formulas, listed_formulas, write_formulas
from docgram.truth.formulas.families import FAMILIES
from docgram.truth.tex_runner import TexMissing, find_tex

MODES = {"both": (True, True, False), "display": (True,), "inline": (False,)}


@click.command("boxes")
@click.argument("sources", metavar="SOURCE...", nargs=-1, required=True)
@click.option("-o", "--output", required=True, type=click.Path(file_okay=False), help="The folder to fill.")
@click.option("-g", "--grammar", default="layout", show_default=True, help="For the trees of whole pages.")
@click.option("--formulas", is_flag=True, help="Take the formulas out of a LaTeX document, not its pages.")
@click.option(
    "--family",
    "families",
    multiple=True,
    type=click.Choice([*FAMILIES, "all"]),
    metavar="NAME",
    help=f"Fonts for formulas; may be repeated: {', '.join(FAMILIES)}, or all. Default: the first.",
)
@click.option("--points", multiple=True, type=click.IntRange(10, 12), help="Font size. Default: all three.")
@click.option("--dpi", "dpis", multiple=True, type=click.IntRange(50, 1200), help="Default: 200.")
@click.option("--mode", type=click.Choice(list(MODES)), default="both", show_default=True)
@click.option("--preamble", metavar="FILE", help="Your own packages and macros, for formulas.")
@seed_option
def command(
    sources: tuple[str, ...],
    output: str,
    grammar: str,
    formulas: bool,
    families: tuple[str, ...],
    points: tuple[int, ...],
    dpis: tuple[int, ...],
    mode: str,
    preamble: str | None,
    seed: int,
) -> None:
    """Make box data with true trees: from formulas, one a line, from LaTeX, or from other truth.

    \b
    Example:
      docgram boxes formulas.txt --family all --dpi 150 --dpi 300 -o truth/
      docgram boxes paper.tex -o truth/
    """
    usual = Variety()
    variety = Variety(
        list(FAMILIES) if "all" in families else families or usual.families,
        points or usual.points,
        dpis or usual.dpis,
        MODES[mode],
        read_text(preamble) if preamble else "",
    )
    failed = False
    inputs = find_inputs(sources, [output])
    outputs = Outputs(file.path for file in inputs)
    outputs.check_folder(output)
    for file in inputs:
        target = Path(output) / file.relative.with_suffix(".xml")
        try:
            outputs.claim(target, file.path)
            if file.relative.suffix == ".tex" and not formulas:
                outputs.claim(target.with_suffix(".pdf"), file.path)
            failed |= not _convert(file, target, grammar, formulas, variety, seed)
        except TexMissing:
            raise
        except DocgramError as error:
            log.error("%s", error.inside(file.path))
            failed = True
    sys.exit(int(failed))


def _convert(
    file: Input, target: Path, grammar: str, only_formulas: bool, variety: Variety, seed: int
) -> bool:
    from docgram.truth import box_data
    from docgram.truth.tex_instrument import is_document

    data = read_bytes(file.path)
    if not _is_latex(file, data):
        box_data.write_truth(box_data.stated_truth(Source(file.path, data)), read_grammar(grammar), target)
        return True
    find_tex()
    text = decode(data)
    if is_document(text) and not only_formulas:
        box_data.write_typeset_truth(file.path, text, read_grammar(grammar), target)
        return True
    is_tex = is_document(text) or file.relative.suffix == ".tex"
    found = (embedded_formulas(text) if is_tex else []) or (
        [] if is_document(text) else listed_formulas(text)
    )
    if not found:
        raise DocgramError("it holds no formula")
    skipped = 0
    results = write_formulas([latex for _, latex in found], variety, target.with_suffix(""), seed)
    for place, fault in track(results, "formulas", len(found)):
        if fault:
            skipped += 1
            log.warning("%s:%d: skipped: %s", file.path, found[place][0], fault)
    log.info("%s: wrote %d of %d formulas", file.path, len(found) - skipped, len(found))
    return not skipped


def _is_latex(file: Input, data: bytes) -> bool:
    """Whatever is text, and no format that docgram reads."""
    if file.relative.suffix == ".tex":
        return True
    try:
        # Formulas can look like a table or like JSON, and a .txt file of those holds no truth.
        return reader_for(data) in ("table", "json") and file.relative.suffix in (".txt", ".lst", "")
    except DocgramError:
        start = decode(data).lstrip()
        return "\0" not in start and not start.startswith(("<?xml", "<!DOCTYPE", "<html"))
