"""Reading truth for layout. Regions that were drawn apart from the OCR label the OCR's lines."""

from collections.abc import Iterable
from dataclasses import replace

from docgram.errors import DocgramError, log
from docgram.evaluation.by_geometry import on_lines_of
from docgram.evaluation.stored import StoredResults
from docgram.evaluation.truth_files import Labelled, read_truth
from docgram.model.page import Page
from docgram.model.tree import Node, Tree
from docgram.tasks.layout.ocr.mending import is_ocr, take_ocr

NO_LINES = "the truth has regions but no lines in them; name the OCR of the same pages with --lines"


def read_layout_truth(
    arguments: Iterable[str], lines: str | None = None, mends: bool = True
) -> list[Labelled]:
    """`lines` holds the OCR, under the truth's names. OCR among the truth itself is paired likewise."""
    items = read_truth(arguments)
    pairs: list[tuple[Labelled, Page | None]]
    if lines:
        stored = StoredResults(lines, "OCR")
        pairs = [(item, stored.page(item.relative, item.page.number)) for item in items if item.page.trees]
    else:
        namesakes: dict[tuple[str, int], list[Labelled]] = {}
        for item in items:
            namesakes.setdefault((item.relative.stem, item.page.number), []).append(item)
        pairs = []
        for own in namesakes.values():
            truth, *others = sorted(own, key=lambda item: is_ocr(item.page))
            is_pair = (
                len(others) == 1 and is_ocr(others[0].page) and truth.page.trees and not is_ocr(truth.page)
            )
            pairs += [(truth, others[0].page)] if is_pair else [(item, None) for item in own]
    labelled = []
    for item, ocr in pairs:
        try:
            if ocr:
                take_ocr(ocr, "", mends)
            labelled.append(
                replace(item, page=on_lines_of(item.page, ocr) if ocr else _on_own_lines(item.page))
            )
        except DocgramError as error:
            raise error.inside(item.path) from None
    bare = [
        item
        for item in labelled
        if item.page.trees and item.page.trees[0].root.children and not item.page.boxes
    ]
    if bare and len(bare) < len(labelled):
        log.warning("%s, and %d more pages like it, are left out: %s", bare[0].path, len(bare) - 1, NO_LINES)
    return labelled


def _on_own_lines(page: Page) -> Page:
    """An editor may leave the lines in one block, and the drawn regions empty beside it."""
    regions = page.trees[0].root.regions() if page.trees else []
    drawn = [region for region in regions if not region.children]
    if len(regions) - len(drawn) != 1 or len(drawn) < 2 or len(page.boxes) < 2:
        return page
    try:
        moved = on_lines_of(replace(page, trees=[Tree(Node("Page", [*drawn]))]), page)
    except DocgramError:
        return page
    return moved if 2 * len(moved.boxes) > len(page.boxes) else page
