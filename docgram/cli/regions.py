"""`docgram regions`."""

import json
import math
import sys
from collections.abc import Sequence
from dataclasses import asdict
from statistics import median_low

import click

from docgram.batch.lists import cell
from docgram.cli.options import direction_option, erosion_option, regions_option
from docgram.engine.grammar.region_choice import REGION_TYPES, RegionChoice
from docgram.errors import DocgramError, log
from docgram.evaluation.report import Cell, Table
from docgram.evaluation.truth_files import truth_paths
from docgram.progress import track
from docgram.read import read_document
from docgram.tasks.layout.census import PageCensus, take_census
from docgram.tasks.layout.search import DEFAULT_EROSION


@click.command("regions")
@click.argument("inputs", metavar="INPUT...", nargs=-1, required=True)
@regions_option
@erosion_option
@direction_option
@click.option("--list", "listing", is_flag=True, help="Also name the boxes of each region.")
@click.option("--json", "as_json", is_flag=True, help="Write JSON, with an entry for each page.")
def command(
    inputs: tuple[str, ...],
    regions: str | None,
    erosion: float | None,
    direction: str | None,
    listing: bool,
    as_json: bool,
) -> None:
    """Count the regions that each region type admits and, given truth, the true ones among them.

    \b
    Example:
      docgram regions page.xml
      docgram regions page.xml --regions convex --list
    """
    choices = [
        RegionChoice.parse(name) for name in ([regions] if regions else [*REGION_TYPES, "rectangle+graph"])
    ]
    erosion = DEFAULT_EROSION if erosion is None else erosion
    pages, failed = [], False
    for file in track(truth_paths(inputs), "counting"):
        try:
            for page in read_document(file.path).pages:
                if page.pixels and not page.boxes:
                    raise DocgramError("regions are sets of boxes, and an image has none; give its OCR")
                census = take_census(page, choices, erosion, direction, listing)
                pages.append((file.path, page.number, census))
                if regions and census.types[0].over_budget:
                    log.warning("%s: page %d: %s", file.path, page.number, census.types[0].over_budget)
        except DocgramError as error:
            log.error("%s", error.inside(file.path))
            failed = True
    if as_json:
        entries = [{"file": p, "page": n, "power_set": _power_set(c.boxes)} | asdict(c) for p, n, c in pages]
        click.echo(json.dumps({"pages": entries}, indent=1, ensure_ascii=False))
    elif pages:
        for path, number, census in pages:
            for own in census.types:
                for ids in own.listed or ():
                    click.echo(f"{cell(path)}\t{number}\t{own.type}\t{' '.join(ids)}")
        click.echo(_summary([census for _, _, census in pages]).as_text())
    sys.exit(int(failed))


def _power_set(boxes: int) -> str:
    """How many subsets of the boxes are not empty."""
    exponent, fraction = divmod(boxes * math.log10(2), 1)
    return str(2**boxes - 1) if boxes < 24 else f"{10**fraction:.1f}e{exponent:.0f}"


def _summary(pages: Sequence[PageCensus]) -> Table:
    boxes, has_truth = median_low(page.boxes for page in pages), any(page.true for page in pages)
    rows: list[Sequence[Cell]] = []
    for counts in zip(*(page.types for page in pages), strict=True):
        regions = median_low(math.inf if own.regions is None else own.regions for own in counts)
        known = [
            (own.admitted, page.true)
            for own, page in zip(counts, pages, strict=True)
            if own.admitted is not None
        ]
        admitted = f"{sum(a for a, _ in known)} of {sum(t for _, t in known)}" if known else "unknown"
        over = sum(own.regions is None for own in counts)
        rows.append((counts[0].type, "over budget" if math.isinf(regions) else regions, over, admitted))
    rows.append(("power set", _power_set(boxes), "", ""))
    title = f"{boxes} boxes" if len(pages) == 1 else f"{len(pages)} pages; the median one has {boxes} boxes"
    columns = ("type", "regions", "pages over budget", "true regions admitted")[: 3 + has_truth]
    return Table(title, columns, [row[: len(columns)] for row in rows])
