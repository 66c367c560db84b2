"""A generated page as OCR engines and text extractors give one: without fonts, and a formula as one line.

python recipes/documents/like_ocr.py FOLDER TRUTH...
"""

import sys
from dataclasses import replace
from pathlib import Path
from random import Random

from docgram.files import write_whole
from docgram.model.lists import ITEM, QUOTE
from docgram.model.page import Box, Page, hull
from docgram.model.tree import Node, Tree
from docgram.read import read_document
from docgram.tasks.layout.truth import flow_of, true_regions
from docgram.write import write_document


def like_ocr(page: Page, random: Random) -> Page:
    page, regions = flow_of(page), []
    parts_titles = random.random() < 0.5
    for region in true_regions(page):
        boxes = region.boxes()
        if region.type == "formula" and random.random() < 0.8:
            boxes = [Box(boxes[0].id, hull(box.rect for box in boxes), " ".join(box.text for box in boxes))]
        elif region.type == "paragraph" and parts_titles and (parts := _parted(boxes[0])):
            regions.append(Node("Par", [_rough(parts[0], random)], "heading"))
            boxes = [parts[1], *boxes[1:]]
        kind = "paragraph" if region.type in (ITEM, QUOTE) else region.type  # as truth for OCR mostly has it
        regions.append(replace(region, type=kind, children=[_rough(box, random) for box in boxes]))
    root = Node("Page", [*regions])
    graphics = [graphic for graphic in page.graphics if graphic.kind != "rule" or random.random() < 0.3]
    return replace(page, boxes=root.boxes(), graphics=graphics, trees=[Tree(root)])


def _parted(line: Box) -> tuple[Box, Box] | None:
    """A bold run-in title, and the rest of its line."""
    title = line.content[0] if len(line.content) > 1 else None
    if not isinstance(title, Box) or not title.bold or any(map(str.isdigit, title.text)):
        return None
    (left, top, right, bottom), end = line.rect, title.rect[2]
    if right - end < 2 * line.size:
        return None
    rest = Box(line.id, (end + line.size, top, right, bottom), line.text[len(title.text) :].strip())
    return Box(title.id, (left, top, end, bottom), title.text.rstrip(".")), rest


def _rough(box: Box, random: Random) -> Box:
    left, top, right, bottom = (round(side + random.gauss(0, 0.2)) for side in box.rect)
    label = {"type": box.attributes["type"]} if "type" in box.attributes else {}
    return Box(box.id, (left, top, max(left, right), max(top, bottom)), box.text, attributes=label)


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    random = Random(1)
    for path in map(Path, sys.argv[2:]):
        document = read_document(path)
        document.pages, document.outline = [like_ocr(page, random) for page in document.pages], []
        write_whole(Path(sys.argv[1], path.name), write_document(document, "xml"))


if __name__ == "__main__":
    main()
