"""Writing a file's own format back: which of its elements the new regions keep, and which they replace."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from docgram.formats.markup import Element
from docgram.formats.nesting import Region, exported_regions
from docgram.model.page import Document, Page, Rect, hull
from docgram.model.tables import tables_of


@dataclass(slots=True)
class RegionPlan:
    """A region of the result, or a table of the input, which stays as it is."""

    region: Region
    lines: list[Element]  # none for a table
    holders: list[Element]  # the old region of each line
    element: Element | None  # the table, or the old region that had just these lines
    rect: Rect = (0, 0, 0, 0)

    def inherit(self, new: Element, names: Collection[str], of_lines: Collection[str]) -> None:
        """What the old regions said goes to the new one or, where they differ, to the lines."""
        holders = list(dict.fromkeys(self.holders))
        for name in dict.fromkeys(str(key) for holder in holders for key in holder.attrib if key in names):
            if len({holder.get(name) for holder in holders}) == 1:
                new.set(name, holders[0].get(name, ""))
            elif name in of_lines:
                for line, holder in zip(self.lines, self.holders, strict=True):
                    if name in holder.attrib and name not in line.attrib:
                        line.set(name, holder.get(name, ""))


def is_own(document: Document, format: str) -> bool:
    """Whether the document was read from this format, and still has only the boxes that were read."""
    return (
        document.format == format
        and document.origin is not None
        and all(page.origin is not None for page in document.pages)
        and all(box.origin is not None for page in document.pages for box in page.boxes)
    )


def regroup(
    page: Page, places: Mapping[str, tuple[Element, Element]], fixed: Mapping[str, Element]
) -> list[RegionPlan]:
    """The blocks in reading order. By id, `places` has a line and its old region, and `fixed` a line's table.

    A page that was only classified, or not parsed at all, has no blocks: its regions stay.
    """
    if not page.trees or ("class" in page.attributes and not any(n.type for n in page.trees[0].root.nodes())):
        return []
    # A table of the input gives way to one of the result.
    replaced = {fixed.get(box.id) for table in tables_of(page) for box in table.boxes()}
    fixed = {name: table for name, table in fixed.items() if table not in replaced or name not in places}
    sizes = Counter([holder for _, holder in places.values()])
    blocks, placed = [], set()
    for region in exported_regions(page):
        boxes = region.boxes()
        tables = [fixed[box.id] for box in boxes if box.id in fixed]
        if free := [box for box in boxes if box.id not in fixed]:
            lines, holders = map(list, zip(*[places[box.id] for box in free], strict=True))
            is_same = sizes[holders[0]] == len(free) == holders.count(holders[0])
            rect = hull([box.rect for box in free])
            blocks.append(RegionPlan(region, lines, holders, holders[0] if is_same else None, rect))
        for table in tables:
            if table not in placed:
                placed.add(table)
                blocks.append(RegionPlan(region, [], [], table))
    return blocks
