"""Writing a PAGE file back: its regions and their order are new, and all else is as it was."""

from collections import Counter
from copy import deepcopy

from lxml.etree import SubElement

from docgram import __version__
from docgram.files import source_date
from docgram.formats.ids import Ids
from docgram.formats.markup import Element, corners, prefix_of, remove, serialise
from docgram.formats.page.custom import with_entry
from docgram.formats.page.elements import PAGE, SCHEMA_TYPES, points_text, time_stamp
from docgram.formats.page.groups import marks_of, nest_and_order, with_marks
from docgram.formats.page.upgrade import upgraded
from docgram.formats.regrouping import RegionPlan, regroup
from docgram.formats.stated_order import StatedOrder
from docgram.model.page import Box, Page, Rect

OF_LINES = {"primaryLanguage", "primaryScript", "secondaryScript", "readingDirection", "production"}
OF_REGIONS = OF_LINES | {"secondaryLanguage", "textLineOrder", "orientation", "readingOrientation", "align"}
REGION, LINE, COORDS, TEXT = (PAGE + tag for tag in ("TextRegion", "TextLine", "Coords", "TextEquiv"))


def rewrite(origin: Element, page: Page) -> bytes:
    root, ids = upgraded(origin)
    element = root.find(PAGE + "Page")
    assert element is not None
    boxes = {box.id: box for box in page.boxes}
    places = {line.get("id", ""): (line, _parent(line)) for line in element.iter(LINE)}
    for box in page.boxes:
        if box.id in places:
            _complete_line(places[box.id][0], box)
    if blocks := regroup(page, places, _fixed(page, element, places)):
        groups = [e for e in element.iter(REGION) if marks_of(e) and e.find(REGION) is not None]
        tables = [e for e in element.iter(PAGE + "TableRegion") if e.find(".//" + LINE) is not None]
        others = _others_in_order(element)
        own_texts = _own_texts(element, boxes)
        regions = [_place(block, element, ids, boxes) for block in blocks]
        for line, reading in own_texts:
            if reading.getparent() is not line.getparent():
                reading.attrib.update({"index": "1", "comments": "of the region that this line stood in"})
                _parent(line).findall(TEXT)[-1].addnext(reading)
        for table in (e for e in tables if e.find(".//" + LINE) is None):
            remove(table)
        _clear_away(
            {*groups, *(holder for _, holder in places.values())}.difference(regions), element, regions
        )
        placed = [(region, block.region) for region, block in zip(regions, blocks, strict=True)]
        for index, region in enumerate(region for region, node in placed if node.ordered):
            region.set("id", region.get("id") or ids.unique("region"))
            _renumber(region, index)
        nest_and_order(element, placed, ids)
        _keep_in_order(element, others)
    if kind := page.attributes.get("class"):
        element.set("custom", with_entry(element.get("custom", ""), "structure", "type", kind))
    if page.direction:
        element.set("readingDirection", page.direction)
    _sign(root)
    return serialise(root)


def _others_in_order(page: Element) -> list[tuple[str, str]]:
    if not (orders := page.findall(PAGE + "ReadingOrder")):
        return []
    regions = (element for element in page.iter("*") if element.tag.endswith("Region"))
    lines = {region.get("id", ""): [line.get("id", "") for line in region.iter(LINE)] for region in regions}
    return list(StatedOrder.of(orders, "page").others(lines))


def _keep_in_order(page: Element, others: list[tuple[str, str]]) -> None:
    """A picture stays in the order, after the region with the line that stood before it."""
    whole = page.find(f"{PAGE}ReadingOrder/{PAGE}OrderedGroup")
    if whole is None or not others:
        return
    regions = {e.get("id"): e for e in page.iter("*") if e.tag.endswith("Region")}
    references = {reference.get("regionRef"): reference for reference in whole.iter("*")}
    steps = {
        line.get("id"): references[name]
        for name in references
        if name in regions
        for line in regions[name].iter(LINE)
    }
    for name, line in reversed(others):
        if name in regions and name not in references:
            reference = whole.makeelement(PAGE + "RegionRefIndexed", index="0", regionRef=name)
            steps[line].addnext(reference) if line in steps else whole.insert(0, reference)
    for group in whole.iter(PAGE + "OrderedGroup", PAGE + "OrderedGroupIndexed"):
        for index, member in enumerate(group):
            member.set("index", str(index))
    for index, member in enumerate(whole.iter(PAGE + "RegionRefIndexed")):
        _renumber(regions[member.get("regionRef")], index)


def _parent(element: Element) -> Element:
    parent = element.getparent()
    assert parent is not None
    return parent


def _fixed(page: Page, element: Element, places: dict[str, tuple[Element, Element]]) -> dict[str, Element]:
    """By the id of a box: its table, or the region whose bare text it stands for."""
    tables = list(element.iter(PAGE + "TableRegion"))
    fixed = {line.get("id", ""): table for table in reversed(tables) for line in table.iter(LINE)}
    if strips := [box for box in page.boxes if box.id not in places]:
        prefix = prefix_of(page.origin)
        old = page.origin.iter(prefix + "TextRegion", prefix + "TableCell")
        copies = dict(zip(old, element.iter(REGION), strict=True))
        for box in strips:
            region = copies[box.origin]
            fixed[box.id] = [region, *region.iterancestors(PAGE + "TableRegion")][-1]
    return fixed


def _own_texts(page: Element, boxes: dict[str, Box]) -> list[tuple[Element, Element]]:
    """The texts of regions that say more than their lines do, each with its region's first line."""
    found = []
    for reading in (text for region in page.iter(REGION) for text in region.iterchildren(TEXT)):
        lines = [line for line in _parent(reading).findall(LINE) if line.get("id") in boxes]
        known = Counter("".join([boxes[line.get("id", "")].text for line in lines]))
        if lines and Counter("".join(reading.findtext(PAGE + "Unicode", "").split())) - known:
            found.append((lines[0], reading))
    return found


def _set_coords(element: Element, rect: Rect) -> None:
    if element.find(COORDS) is None:
        coords = SubElement(element, COORDS, points=points_text(corners(rect)))
        element.insert(len(element.findall(PAGE + "AlternativeImage")), coords)


def _complete_line(line: Element, box: Box) -> None:
    if not box.outline:
        _set_coords(line, box.rect)
    if kind := box.attributes.get("type"):
        line.set("custom", with_entry(line.get("custom", ""), "structure", "type", kind))


def _place(block: RegionPlan, page: Element, ids: Ids, boxes: dict[str, Box]) -> Element:
    """The block's element, with its lines in order, at the end of the page."""
    region = block.element
    if region is not None and not block.lines:
        page.append(region)
        return region
    if region is not None and region.tag == REGION:
        is_in_order = region.findall(LINE) == block.lines
        page.append(region)
        _set_coords(region, block.rect)
        end = next(region.iterchildren(TEXT, PAGE + "TextStyle"), None)
        for line in block.lines:
            region.append(line) if end is None else end.addprevious(line)
        if end is not None and end.tag == TEXT and not is_in_order:
            end.addprevious(_text(region, block, boxes))
            for stale in region.findall(TEXT)[1:]:
                remove(stale)
    else:
        region = _new_region(block, page, ids, boxes)
    kind = block.region.type
    if kind in SCHEMA_TYPES:
        region.set("type", kind)
    elif not kind:
        region.attrib.pop("type", "")
    elif "type" in region.attrib:
        region.set("type", "other")
    region.set("custom", with_marks(region.get("custom", ""), kind, block.region.marks))
    for index, line in enumerate(block.lines):
        if len(line.attrib) > 1:
            _renumber(line, index)
    return region


def _new_region(block: RegionPlan, page: Element, ids: Ids, boxes: dict[str, Box]) -> Element:
    region = SubElement(page, REGION, id=ids.unique("region"))
    SubElement(region, COORDS, points=points_text(corners(block.rect)))
    block.inherit(region, OF_REGIONS, OF_LINES)
    region.extend(block.lines)
    # What follows a region's lines is its text and its style, so the last child tells if it has either.
    holders = [holder for holder in dict.fromkeys(block.holders) if len(holder) and holder[-1].tag != LINE]
    if any(holder.find(TEXT) is not None for holder in holders):
        _text(region, block, boxes)
    styles = {holder: holder.find(PAGE + "TextStyle") for holder in holders}
    for line, holder in zip(block.lines, block.holders, strict=True) if holders else ():
        if (style := styles.get(holder)) is not None and line.find(style.tag) is None:
            end = next(line.iterchildren(PAGE + "UserDefined", PAGE + "Labels"), None)
            line.insert(len(line) if end is None else line.index(end), deepcopy(style))
    return region


def _text(region: Element, block: RegionPlan, boxes: dict[str, Box]) -> Element:
    reading = SubElement(region, TEXT)
    SubElement(reading, PAGE + "Unicode").text = "\n".join(
        boxes[line.get("id", "")].text for line in block.lines
    )
    return reading


def _renumber(element: Element, index: int) -> None:
    """Some readers follow these numbers rather than the order of the elements."""
    if "index" in element.attrib:
        element.set("index", str(index))
    if "readingOrder" in (custom := element.get("custom", "")):
        element.set("custom", with_entry(custom, "readingOrder", "index", str(index)))


def _clear_away(holders: set[Element], page: Element, placed: list[Element]) -> None:
    """Remove the regions that have lost their lines, and what refers to them."""
    for holder in [region for region in page.iter(REGION) if region in holders][::-1]:
        if holder.find(LINE) is None:
            page.extend([child for child in holder.iterchildren("*") if child.tag.endswith("Region")])
            remove(holder)
    ordered = set(placed)
    page.extend([e for e in page.iterchildren("*") if e.tag.endswith("Region") and e not in ordered])
    for group in page.iterchildren(PAGE + "Layers", PAGE + "Relations"):
        known = {element.get("id") for element in page.iter("*")}
        for member in group.findall("*"):
            references = [child for child in member.iterchildren("*") if child.get("regionRef")]
            lost = [child for child in references if child.get("regionRef") not in known]
            for element in (
                [member] if lost and (lost == references or group.tag.endswith("Relations")) else lost
            ):
                remove(element)
    for group in list(page.iterchildren(PAGE + "Layers", PAGE + "Relations")):
        if group.find("*") is None:
            remove(group)


def _sign(root: Element) -> None:
    metadata = root.find(PAGE + "Metadata")
    assert metadata is not None
    step = {"type": "processingStep", "name": "layout/segmentation/region", "value": f"docgram {__version__}"}
    if dict(metadata[-1].items()) != step:
        SubElement(metadata, PAGE + "MetadataItem", step)
    if source_date() and (changed := metadata.find(PAGE + "LastChange")) is not None:
        changed.text = time_stamp()
