"""`docgram parse`."""

import os
import re
import signal
import sys
from functools import partial
from pathlib import Path

import click

from docgram.batch.job import Job
from docgram.batch.lists import cell, least_sure_list, list_of, read_least_sure
from docgram.batch.plan import Destination, Plan
from docgram.batch.run import Batch, Executor
from docgram.batch.stamps import Stamp
from docgram.batch.workers import run_locally
from docgram.cli.options import parse_options
from docgram.engine.learning.model_file import read_model
from docgram.errors import DocgramError, log
from docgram.files import write_whole
from docgram.pipeline.dispatch import TextOptions
from docgram.read.page_ranges import PageRanges
from docgram.shipped import find_model
from docgram.tasks import OCR_MODES, ParseOptions
from docgram.write import TABLE_FORMS, WRITERS

LISTED_FAILURES = 20


def _page_ranges(context: click.Context, parameter: click.Parameter, text: str | None) -> PageRanges | None:
    try:
        return None if text is None else PageRanges.parse(text)
    except DocgramError as error:
        raise click.BadParameter(error.cause) from None


def _language(context: click.Context, parameter: click.Parameter, text: str) -> str:
    if not re.fullmatch(r"\w[\w/.-]*(\+\w[\w/.-]*)*", text):
        raise click.BadParameter("give Tesseract's names of languages, such as eng or eng+deu")
    return text


@click.command("parse")
@click.argument("inputs", nargs=-1, required=True, type=click.Path(readable=False, allow_dash=True))
@click.option(
    "-m",
    "--model",
    default="layout",
    show_default=True,
    type=click.Path(),
    help="A model file, or a shipped name.",
)
@click.option(
    "-f",
    "--format",
    "format",
    type=click.Choice(list(WRITERS), case_sensitive=False),
    default="xml",
    show_default=True,
)
@click.option(
    "-o", "--output", metavar="FILE|DIR/", type=click.Path(readable=False), help="Default: standard output."
)
@click.option(
    "--with",
    "companions",
    multiple=True,
    metavar="MODEL",
    type=click.Path(),
    help="A table model, or for PDFs a math or labels model, in place of the shipped one.",
)
@click.option(
    "--formulas",
    type=click.Choice(["auto", "off"]),
    default="auto",
    callback=lambda _context, _parameter, choice: choice == "auto",
    help="With off, the formulas of PDFs stay text.",
)
@click.option(
    "--furniture",
    type=click.Choice(["drop", "keep"]),
    default="drop",
    help="With keep, running text keeps its headers, footers, page and line numbers, and stamps.",
)
@click.option(
    "--tables",
    type=click.Choice(TABLE_FORMS),
    default="auto",
    help="In Markdown. With auto, a pipe table, or HTML where a cell spans.",
)
@click.option(
    "--tags",
    type=click.Choice(["use", "ignore"]),
    default="use",
    callback=lambda _context, _parameter, choice: choice == "use",
    help="With ignore, a PDF's tags and bookmarks are no evidence.",
)
@click.option("--page-marks", is_flag=True, help="In Markdown, a comment where each page begins.")
@click.option(
    "--figures",
    metavar="DIR",
    type=click.Path(file_okay=False),
    help="Write each figure as an image, to which Markdown and blocks refer.",
)
@click.option(
    "--ocr",
    type=click.Choice(OCR_MODES),
    default="auto",
    help="With auto, Tesseract reads images, and the pages of a PDF that have no usable text.",
)
@click.option(
    "--language",
    metavar="eng+deu",
    default="eng",
    show_default=True,
    callback=_language,
    help="For Tesseract.",
)
@click.option("--pages", metavar="1-3,7", callback=_page_ranges, help="Only these pages of each input.")
@click.option("--password", envvar="DOCGRAM_PASSWORD", help="Of encrypted PDFs; or set DOCGRAM_PASSWORD.")
@click.option(
    "-j",
    "--jobs",
    type=click.IntRange(0, 1024),
    default=1,
    metavar="N",
    help="Processes; 0 for one on each core.",
)
@click.option("--cluster", metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
@click.option("--skip-existing", is_flag=True, help="Leave out the inputs whose results are there.")
@click.option(
    "--timeout",
    type=click.FloatRange(0, 1e6, min_open=True),
    default=900,
    show_default=True,
    metavar="SECONDS",
    help="For each file.",
)
@click.option(
    "--crops", metavar="DIR", type=click.Path(file_okay=False), help="Cut each region out of the scan."
)
@click.option(
    "--failures",
    metavar="FILE",
    type=click.Path(dir_okay=False),
    help="List the inputs that failed, and why.",
)
@click.option(
    "--least-sure",
    metavar="FILE",
    type=click.Path(dir_okay=False, allow_dash=True),
    help="List the pages, least sure first; - for standard error.",
)
@parse_options
def command(
    inputs: tuple[str, ...],
    model: str,
    format: str,
    output: str | None,
    companions: tuple[str, ...],
    furniture: str,
    tables: str,
    page_marks: bool,
    figures: str | None,
    pages: PageRanges | None,
    password: str | None,
    jobs: int,
    cluster: str | None,
    skip_existing: bool,
    timeout: float,
    crops: str | None,
    failures: str | None,
    least_sure: str | None,
    options: ParseOptions,
) -> None:
    """Find the structure of pages. INPUTS are files, folders, or - for standard input.

    \b
    Example:
      docgram parse scans/ -m historical -f page -o results/ -j 4 --skip-existing
    """
    destination = Destination(None if output == "-" else output, WRITERS[format][1])
    if skip_existing and destination.path is None:
        raise click.UsageError("--skip-existing needs -o")
    if page_marks and format != "markdown":
        raise click.UsageError("--page-marks needs -f markdown")
    if figures and format not in ("markdown", "blocks"):
        raise click.UsageError("--figures needs -f markdown or -f blocks")
    job = Job(read_model(model), format, options, pages, password, destination.is_folder, bool(crops))
    models = [find_model(name) for name in (model, *companions)]
    plan = Plan(
        inputs, destination, job.model.task == "grid", (crops, figures), skip_existing, map(str, models)
    )
    if destination.path and not destination.is_folder and len(plan.files) > 1:
        raise click.UsageError(f"several inputs need a folder: -o {output}/")
    _claim_outputs(plan, models, {"--failures": failures, "--least-sure": least_sure}, (crops, figures))
    job.keeps_confidences, job.companions = bool(least_sure), tuple(map(read_model, companions))
    job.text_options = TextOptions(furniture == "keep", tables, page_marks)
    _ = job.pipeline  # a damaged model fails once, here, and forked workers share the loaded one
    if companions and (
        job.model.task != "layout" or {m.task for m in job.companions} - {"math", "labels", "table"}
    ):
        raise click.UsageError("--with takes a table, a math or a labels model, beside a layout model in -m")
    if companions:
        _ = job.pipeline.stages
    batch = Batch(plan, crops, bool(least_sure), job.model.task == "labels", Stamp(models), figures)
    if skip_existing and least_sure:
        batch.earlier = read_least_sure(least_sure)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    job.processes = 1 if cluster else max((jobs or cores) // max(len(plan.files), 1), 1)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        batch.run(
            _executor(job, jobs or cores, cluster, timeout),
            skip_existing,
            pages.first if pages and format != "csv" else 1,
        )
    except KeyboardInterrupt:
        log.error(
            "stopped after %d files%s", batch.done, "; rerun with --skip-existing to finish" * bool(output)
        )
        sys.exit(128 + signal.SIGINT)
    except BrokenPipeError:
        sys.exit(141)  # as the shell reports for any program whose reader has left
    _report(batch, failures, least_sure)
    sys.exit(int(bool(batch.failures)))


def _claim_outputs(
    plan: Plan, models: list[Path], lists: dict[str, str | None], pictures: tuple[str | None, ...]
) -> None:
    destination = plan.destination
    files = {option: path for option, path in lists.items() if path and path != "-"}
    if destination.path and not destination.is_folder:
        files = {"-o": destination.path} | files
    real = [
        os.path.realpath(path) for path in files.values() if os.path.isfile(path) or not os.path.exists(path)
    ]
    if set(real) & {os.path.realpath(model) for model in models}:
        raise click.UsageError("an output would replace the model; choose another name")
    if len(set(real)) < len(real):
        raise click.UsageError(f"two of {', '.join(files)} name the same file; choose another name")
    for option, path in files.items():
        plan.outputs.claim(path, plan.files[0].path if option == "-o" else option)
    for folder in filter(None, (*pictures, destination.path if destination.is_folder else None)):
        plan.outputs.check_folder(folder)


def _executor(job: Job, jobs: int, cluster: str | None, timeout: float) -> Executor:
    if cluster:
        from docgram.batch.cluster import run_on_cluster

        return partial(run_on_cluster, job, address=cluster, timeout=timeout)
    return partial(run_locally, job, count=jobs, timeout=timeout)


def _report(batch: Batch, failures: str | None, least_sure: str | None) -> None:
    files = batch.plan.files
    failed = [(files[number].path, message) for number, message in sorted(batch.failures)]
    if least_sure == "-":
        click.echo(least_sure_list(batch.confidences), nl=False, err=True)
    elif least_sure:
        write_whole(least_sure, least_sure_list(batch.confidences))
    if failures:
        write_whole(failures, list_of((path, text.removeprefix(path).lstrip(": ")) for path, text in failed))
    if len(files) > 1 and (failed or batch.skipped or batch.plan.destination.path):
        log.info(
            "%d files: %d done, %d skipped, %d failed.",
            len(files),
            batch.done,
            len(batch.skipped),
            len(failed),
        )
        for path, _ in failed[:LISTED_FAILURES]:
            log.info("  failed: %s", cell(path))
        if len(failed) > LISTED_FAILURES:
            log.info("  and %d more; --failures FILE lists them all", len(failed) - LISTED_FAILURES)
