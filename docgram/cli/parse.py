"""`docgram parse`."""

import sys
from pathlib import Path

import click

from docgram.cli.options import parse_options
from docgram.errors import DocgramError, log
from docgram.files import find_inputs, write_whole
from docgram.formats import WRITERS, read_document, write_document
from docgram.progress import track
from docgram.tasks import ParseOptions, load_recogniser


@click.command("parse")
@click.argument("inputs", nargs=-1, required=True)
@click.option("-m", "--model", default="layout", show_default=True, help="A model file, or a shipped name.")
@click.option("-f", "--format", "format", type=click.Choice(list(WRITERS)), default="xml", show_default=True)
@click.option("-o", "--output", metavar="FILE|DIR/", help="Default: standard output.")
@parse_options
def command(
    inputs: tuple[str, ...], model: str, format: str, output: str | None, options: ParseOptions
) -> None:
    """Find the structure of pages.

    \b
    Example:
      docgram parse scans/ -m historical -f page -o results/
    """
    files = find_inputs(inputs)
    to_folder = output is not None and (output.endswith("/") or Path(output).is_dir())
    if output and not to_folder and len(files) > 1:
        raise click.UsageError(f"several inputs need a folder: -o {output}/")
    recogniser = load_recogniser(model)
    failed = False
    for file in track(files, "parsing"):
        try:
            document = read_document(file.path)
            recogniser.parse(document, options)
            result = write_document(document, format)
            if output is None:
                sys.stdout.buffer.write(result)
                continue
            target = (
                Path(output, file.relative.with_suffix(WRITERS[format][1])) if to_folder else Path(output)
            )
            if target.resolve() == Path(file.path).resolve():
                raise DocgramError("the output would replace it; choose another -o")
            write_whole(target, result)
        except DocgramError as error:
            log.error("%s", error.inside(file.path))
            failed = True
    sys.exit(int(failed))
