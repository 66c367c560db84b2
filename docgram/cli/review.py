"""`docgram review`."""

import os
import sys
from dataclasses import replace
from pathlib import Path

import click

from docgram.batch.doubts import Search
from docgram.cli.options import claim_outputs, parse_options
from docgram.engine.learning.model_file import read_model
from docgram.errors import DocgramError, log
from docgram.evaluation.truth_files import truth_paths
from docgram.files import write_whole
from docgram.pipeline.dispatch import Pipeline
from docgram.tasks import ParseOptions
from docgram.tasks.layout.model import LayoutModel
from docgram.write.review.html import write_review

ALTERNATIVES = 12


@click.command("review")
@click.argument("inputs", nargs=-1, required=True, type=click.Path(readable=False))
@click.option("-m", "--model", default="layout", show_default=True, help="A layout or a table model.")
@click.option(
    "--count", type=click.IntRange(1, 1000), default=20, show_default=True, help="Of pages to show."
)
@click.option("-o", "--output", required=True, metavar="FILE.html", type=click.Path(dir_okay=False))
@click.option("--password", envvar="DOCGRAM_PASSWORD", help="Of encrypted PDFs; or set DOCGRAM_PASSWORD.")
@click.option(
    "-j", "--jobs", type=click.IntRange(0, 1024), default=1, help="Processes; 0 for one on each core."
)
@click.option(
    "--timeout", type=click.FloatRange(0, 1e6, min_open=True), default=900, help="Seconds for each file."
)
@parse_options
def command(
    inputs: tuple[str, ...],
    model: str,
    count: int,
    output: str,
    password: str | None,
    jobs: int,
    timeout: float,
    options: ParseOptions,
) -> None:
    """Write the least sure pages into one HTML file, in which to correct them and save them as truth.

    \b
    Example:
      docgram review ocr/ -m historical --count 20 -o review.html
    """
    file, target = read_model(model), Path(output).resolve()
    if file.task not in ("layout", "table"):
        raise click.UsageError(f"review takes a layout or a table model, not one for {file.task}")
    paths = [own.path for own in truth_paths(inputs)]
    claim_outputs({"-o": output}, [*paths, model])
    pipeline = Pipeline(file)
    search = Search(
        pipeline,
        replace(options, k_best=options.k_best if options.k_best > 1 else ALTERNATIVES),
        count,
        password,
    )
    doubts = search.least_sure(paths, jobs or os.cpu_count() or 1, timeout)
    if not doubts:
        raise DocgramError("no input has a page with lines, so there is nothing to review")
    types, groups = ["paragraph"], ["Table"]
    if isinstance(layout := pipeline.recogniser, LayoutModel):
        symbols = [layout.scheme.grammar.symbols[at] for at in sorted(layout.scheme.symbols.visible)]
        types = (
            sorted({s.type for s in symbols if s.type}, key=lambda name: (name != "paragraph", name)) or types
        )
        groups[:0] = dict.fromkeys(layout.scheme.grammar.symbols[at].name for at in layout.scheme.groups)
    write_whole(output, write_review(target.name, [doubt.reviewed() for doubt in doubts], types, groups))
    log.info("wrote %s with %d pages; open it in a browser", output, len(doubts))
    sys.exit(int(bool(search.failures)))
