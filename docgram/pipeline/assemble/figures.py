"""A page's figures as regions, with or without text in them, each beside its caption."""

from collections import Counter
from collections.abc import Iterable, Sequence

from docgram.model.blocks import Block, Figure
from docgram.model.page import Rect, hull
from docgram.pipeline.assemble.page_text import PageText, Region

PANEL_GAP, CAPTION_GAP = 0.035, 0.06  # of the page's height
SMALLEST = 0.01  # of the page's area; a smaller picture without a caption is an icon or an ornament
MOST_PANELS = 60


def with_figures(page: PageText, regions: list[Region]) -> list[Region]:
    """Each figure becomes one region, whose `rect` holds its panels and its text."""
    if not page.figures or len(page.figures) > MOST_PANELS:
        return regions
    rest = [region for region in regions if region.type != "figure"]
    extents = {region: hull([line.rect for line in region.lines]) for region in regions}
    lettered = [region for region in regions if region.type == "figure"]
    frames = page.figures + [extents[region] for region in lettered]
    placed, ranks = list(rest), {region: at for at, region in enumerate(regions)}
    order: dict[Region, float] = dict(ranks)
    for frame in _joined(frames, [extents[region] for region in rest], PANEL_GAP * page.height):
        own = [region for region in lettered if _gap(extents[region], frame) < 0]
        lettered = [region for region in lettered if region not in own]
        captions = [
            region
            for region in rest
            if region.type == "caption" and _distance(extents[region], frame) < CAPTION_GAP * page.height
        ]
        is_large = (frame[2] - frame[0]) * (frame[3] - frame[1]) > SMALLEST * page.width * page.height
        if own or captions or is_large:
            lines = [line for region in own for line in region.lines]
            placed.append(figure := Region("figure", own[0].confidence if own else None, lines, frame))
            order[figure] = _rank(frame, [(ranks[region], extents[region]) for region in captions or rest])
    return sorted(placed + lettered, key=order.__getitem__)


def _rank(frame: Rect, regions: Sequence[tuple[int, Rect]]) -> float:
    """Beside the nearest of the regions. A figure that has a column to itself follows those on its left."""
    if len(regions) != 1 and all(rect[2] <= frame[0] or frame[2] <= rect[0] for _, rect in regions):
        return max((rank for rank, rect in regions if rect[2] <= frame[0]), default=-1) + 0.5
    rank, rect = min(regions, key=lambda own: _distance(own[1], frame))
    return rank + (-0.5 if rect[3] > frame[3] else 0.5)


def _joined(frames: list[Rect], texts: Sequence[Rect], reach: float) -> list[Rect]:
    """Panels that lie close, with no running text between them, make one figure."""
    done: list[Rect] = []
    while frames:
        frame = frames.pop(0)
        for other in done:
            both, gap = hull([frame, other]), _gap(frame, other)
            if gap < 0 or (gap < reach and all(_gap(both, text) >= 0 for text in texts)):
                done.remove(other)
                frames.insert(0, both)
                break
        else:
            done.append(frame)
    return done


def _gap(one: Rect, two: Rect) -> float:
    """Negative where they overlap."""
    return max(one[0] - two[2], two[0] - one[2], one[1] - two[3], two[1] - one[3])


def _distance(text: Rect, frame: Rect) -> float:
    return max(_gap(text, frame), 0) + 3 * max(text[0] - frame[2], frame[0] - text[2], 0)


def without_logos(blocks: Iterable[Block]) -> list[Block]:
    """A bare picture that stands in the same place on three pages is furniture."""
    places = [
        (block, isinstance(block, Figure) and not (block.lines or block.caption) and block.places[0].rect)
        for block in blocks
    ]
    counts = Counter(rect for _, rect in places)
    return [block for block, rect in places if not rect or counts[rect] < 3]
