"""All that changes a PDF page's trees after the chart. Each pass applies to every one of the K best.

A pass stays only while taking it out costs accuracy.
"""

from collections.abc import Collection, Sequence
from functools import cache

from docgram.arrays import median
from docgram.engine.lines.text_cues import OPENINGS
from docgram.model.formula.numbers import EQUATION_NUMBER
from docgram.model.lists import CONTENTS, COUNTER, ITEM, QUOTE
from docgram.model.page import Box, Page, Rect, hull
from docgram.model.tree import Node
from docgram.model.tree_edits import replace_regions
from docgram.patterns import lazy_pattern
from docgram.pipeline.displays import FORMULA
from docgram.pipeline.evidence import SETTLED, SURE, LineLabels
from docgram.tasks.labels.model import HEADING, PLAIN
from docgram.tasks.labels.numbering import ROMAN, number_of

PAGE_NUMBER = lazy_pattern(r"[-–—] ?\d{1,4} ?[-–—]|\d{1,4}")
TITLE, CLEARLY_LARGER = "title", 1.12
CAPTION = lazy_pattern(OPENINGS["caption"])
WORDS = lazy_pattern(r"[^\W\d_]{2}")
RUNNING_TEXT = (PLAIN, ITEM, QUOTE, CONTENTS)  # a layout model that does not tell these apart has its way
KINDS_OF = {"reference": (PLAIN, ITEM), "page-number": ("header", "footer")}


def repair(page: Page, types: Collection[str], labels: LineLabels) -> None:
    for tree in page.trees:
        _name_finer(tree.root, types, labels)
        _demote_false_headings(tree.root, types)
        if page.number == 1 and {HEADING, TITLE} <= {*types}:
            _choose_title(tree.root)
        _join_displays(tree.root)


@cache
def _lacking(types: tuple[str, ...], names: tuple[str, ...]) -> frozenset[int]:
    return frozenset(at for at, name in enumerate(names) if name not in (*types, *SETTLED, *RUNNING_TEXT))


def _name_finer(root: Node, types: Collection[str], labels: LineLabels) -> None:
    """A region takes a label that the layout model has no type for, such as `reference`."""
    best, lacking = labels.chances.argmax(axis=1).tolist(), _lacking((*types,), (*labels.names,))
    finer = {name for name, label in zip(labels.summary.ids, best, strict=True) if label in lacking}
    rows = labels.rows() if finer else {}
    for region in root.regions() if finer else ():
        own = [box.id for box in region.boxes()]
        if region.type not in SETTLED and not finer.isdisjoint(own):
            chances = labels.chances.take([rows[name] for name in own if name in rows], axis=0)
            chances = chances.sum(axis=0) / len(chances)
            name = labels.names[top := int(chances.argmax())]
            if top in lacking and (
                region.type in KINDS_OF[name] if name in KINDS_OF else chances[top] >= SURE
            ):
                region.type = name


def _demote_false_headings(root: Node, types: Collection[str]) -> None:
    """A heading has words, is no part of a sentence, and does not open as a caption does."""
    regions = root.regions()
    for region, following in zip(regions, [*regions[1:], None], strict=True):
        if region.type != HEADING:
            continue
        boxes, after = region.boxes(), following.boxes()[:1] if following and following.type == PLAIN else []
        text = " ".join(box.text for box in boxes if box.maths < 0.8)
        is_fragment = text.islower() and not (boxes[0].bold and text.count(" ") < 3)
        runs_on = any(
            box.text[:1].islower() and not COUNTER.match(box.text) and box.font == boxes[-1].font != ""
            for box in after
        )
        is_sentence = text.endswith((",", ";")) or (runs_on and text.count(" ") > 5)
        if not WORDS.search(text) or text in ROMAN or is_fragment or is_sentence or text[0] == "•":
            region.type = PLAIN
        elif "caption" in types and CAPTION.match(text):
            region.type = "caption"


def _choose_title(root: Node) -> None:
    """Of the first page's titles and headings, that in clearly the largest type is the title."""
    regions = [region for region in root.regions() if region.type in (HEADING, TITLE)]
    sizes = {region: max(box.size for box in region.boxes()) for region in regions}
    largest = [region for region in regions if sizes[region] * CLEARLY_LARGER > max(sizes.values())]
    text_size = median(box.size for box in root.boxes())
    if any(region.type == TITLE for region in largest) or (
        len(largest) == 1
        and sizes[largest[0]] > CLEARLY_LARGER**2 * text_size
        and not number_of(largest[0].boxes()[0].text)[:1].isdigit()
    ):
        for region in regions:
            is_title = region in largest and (region.type == TITLE or len(largest) == 1)
            region.type = TITLE if is_title else HEADING


def _maths_share(boxes: Sequence[Box]) -> float:
    lengths = [len(box.text) for box in boxes]
    return sum(n * box.maths for n, box in zip(lengths, boxes, strict=True)) / max(sum(lengths), 1)


def _join_displays(root: Node) -> None:
    """A number alone is no display. It joins the one on its row, as a piece of a formula does."""
    regions = [region for region in root.regions() if region.ordered]
    if all(region.type != FORMULA for region in regions):
        return
    boxes = {region: region.boxes() for region in regions}
    numbers = [r for r in regions if all(EQUATION_NUMBER.fullmatch(box.text) for box in boxes[r])]
    for region in regions:
        is_number = region in numbers or bool(
            PAGE_NUMBER.fullmatch(" ".join(box.text for box in boxes[region]))
        )
        if region.type == FORMULA and is_number:
            region.type = "paragraph"
    rects = {region: hull([box.rect for box in boxes[region]]) for region in regions}
    changes: dict[Node, list[Node]] = {}

    def absorb(region: Node, part: Node) -> None:
        changes[part] = []
        boxes[region] += boxes[part]
        region.children, rects[region] = [*boxes[region]], hull([rects[region], rects[part]])

    pieces = [r for r in regions if r not in numbers and (r.type == FORMULA or _maths_share(boxes[r]) > 0.8)]
    for region in (region for region in pieces if region.type == FORMULA and region not in changes):
        size = boxes[region][0].size
        while parts := [
            part
            for part in pieces
            if part is not region
            and _shared_height(rects[region], rects[part]) > 0.3 * size
            and max(rects[region][0] - rects[part][2], rects[part][0] - rects[region][2]) < size
            and part not in changes
        ]:
            for part in parts:
                absorb(region, part)
    for number in numbers:
        place = regions.index(number)
        near = [r for r in regions[max(place - 3, 0) : place + 4] if r.type == FORMULA and r not in changes]
        best = max(near, key=lambda region: _shared_height(rects[region], rects[number]), default=None)
        # A formula that leaves no room for its number has it just below.
        if best and _shared_height(rects[best], rects[number]) > -0.6 * boxes[number][0].size:
            absorb(best, number)
    replace_regions(root, changes)


def _shared_height(one: Rect, two: Rect) -> float:
    return min(one[3], two[3]) - max(one[1], two[1])
