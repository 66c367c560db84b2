"""docgram's own XML, for boxes, truth and results alike. Its schema is `docgram.xsd`."""

from collections import Counter
from collections.abc import Iterable

from docgram.formats.markup import (
    DECLARATION,
    Element,
    attributes,
    escape,
    fault,
    number,
    numbers,
    parse_xml,
    show,
)
from docgram.model.page import DIRECTIONS, Box, Document, Graphic, Heading, Page, Rect, Typography
from docgram.model.source import Source
from docgram.model.tree import Node, Tree

VERSION = "1"
PAGE_FIELDS = {"number", "width", "height", "direction", "image"}
NODE_FIELDS = {"label", "type", "box", "confidence", "outline", "ordered"}
BOX_FIELDS = {"id", "label", "box", "outline", "baseline", "font", "size", "bold", "italic", "typography"}
DEEPEST_INDENT = 24
DEEPEST_PART = 20


def read(source: Source) -> Document:
    return read_root(parse_xml(source.data), source.name)


def read_root(root: Element, name: str) -> Document:
    if root.get("version", VERSION) != VERSION:
        raise fault(root, f"XML version {root.get('version')} is not known; upgrade docgram")
    _expect(root, "page", "heading")
    pages = [_read_page(element, place) for place, element in enumerate(root.iterfind("page"), 1)]
    outline = [
        Heading(int(number(e, "level", 1)), e.get("text", ""), int(number(e, "page", 1)), e.get("line", ""))
        for e in root.iterfind("heading")
    ]
    return Document(name, pages, "xml", outline)


def _expect(parent: Element, *tags: str) -> None:
    for child in parent.iterchildren("*"):
        if child.tag not in tags:
            raise fault(child, f"<{child.tag}> cannot stand in <{parent.tag}>, only {', '.join(tags)}")


def _rect(element: Element) -> Rect:
    left, top, right, bottom = numbers(element, "box", 4)
    if left > right or top > bottom:
        raise fault(element, f"box={element.get('box')!r} should be left, top, right, bottom")
    return left, top, right, bottom


def _others(element: Element, fields: set[str]) -> dict[str, str]:
    return {str(name): str(value) for name, value in element.items() if name not in fields and name[0] != "{"}


def _read_page(element: Element, place: int) -> Page:
    _expect(element, "tree", "box", "graphic")
    page = Page(
        int(number(element, "number", place)), number(element, "width", 0), number(element, "height", 0)
    )
    page.direction, page.image = element.get("direction", ""), element.get("image", "")
    if page.direction not in ("", *DIRECTIONS):
        raise fault(element, f"direction={page.direction!r} should be one of {', '.join(DIRECTIONS)}")
    page.attributes = _others(element, PAGE_FIELDS)
    page.graphics = [
        Graphic(e.get("id", ""), _rect(e), e.get("kind", "figure")) for e in element.iterfind("graphic")
    ]
    known: dict[str, Box] = {}
    page.trees = [_read_tree(tree, known) for tree in element.iterfind("tree")]
    loose = [_read_box(box) for box in element.iterfind("box")]
    if loose and page.trees:
        raise fault(element, f"box {loose[0].id!r} stands outside the page's tree; move it into a node")
    for boxes in [tree.root.boxes() for tree in page.trees] or [loose]:
        counts = Counter(box.id for box in boxes)
        if wrong := [name for name in (*known, *counts) if counts[name] != 1]:
            raise fault(
                element, f"box {wrong[0]!r} must stand exactly once on a page or in each of its trees"
            )
    page.boxes = loose or list(known.values())
    return page


def _read_box(element: Element, depth: int = 0) -> Box:
    if depth > DEEPEST_PART:
        raise fault(element, f"parts nest deeper than the limit of {DEEPEST_PART}")
    content: list[Box | Node] = []
    if element.tag == "node":
        content = _read_children(element, {})
    else:
        _expect(element, "part")
    if not element.get("id"):
        raise fault(element, f"<{element.tag}> needs an id")
    return Box(
        element.get("id", ""),
        _rect(element),
        _text_of(content) if content else _own_text(element),
        element.get("label", "Line"),
        numbers(element, "outline"),
        numbers(element, "baseline"),
        element.get("font", ""),
        number(element, "size", 0),
        element.get("bold") == "true",
        element.get("italic") == "true",
        [_read_box(part, depth + 1) for part in element.iterfind("part")],
        _others(element, BOX_FIELDS),
        content=content,
        typography=Typography(*numbers(element, "typography", len(Typography._fields)))
        if "typography" in element.attrib
        else None,
        maths=min(float(share), 1)
        if (share := element.get("maths", "")).replace(".", "", 1).isdecimal()
        else -1,
    )


def _own_text(element: Element) -> str:
    return "".join([element.text or "", *(child.tail or "" for child in element)])


def _text_of(content: list[Box | Node]) -> str:
    texts = ["".join(box.text for box in Node("", [piece]).boxes()) for piece in content]
    return "".join(
        " " * ("space" in piece.attributes) + text for piece, text in zip(content, texts, strict=True)
    )


def _read_children(element: Element, known: dict[str, Box]) -> list[Box | Node]:
    """A node with an id is a line in pieces: one box, to all but the writers of running text."""
    holder = Node("")
    stack = [(element, holder)]
    while stack:
        parent_element, parent = stack.pop()
        _expect(parent_element, "node", "box")
        below = []
        for child in parent_element.iterchildren("*"):
            if child.tag == "box" or (child.get("id") and element.tag == "tree"):
                box = _read_box(child)
                parent.children.append(known.setdefault(box.id, box))
            else:
                parent.children.append(node := _read_node(child))
                below.append((child, node))
        stack += reversed(below)
    return holder.children


def _read_tree(element: Element, known: dict[str, Box]) -> Tree:
    roots = _read_children(element, known)
    if len(roots) != 1 or not isinstance(roots[0], Node):
        raise fault(element, "<tree> should hold exactly one <node>")
    return Tree(roots[0], _cost(element))


def _cost(tree: Element) -> float | None:
    try:
        return float(tree.get("cost", "")) if "cost" in tree.attrib else None
    except ValueError:
        raise fault(tree, f"cost={tree.get('cost')!r} should be a number") from None


def _read_node(element: Element) -> Node:
    # Above boxes, the stored rectangle may be stale: a user who moves a line does not mend it.
    has_own_rect = "box" in element.attrib and next(element.iter("box"), None) is None
    return Node(
        element.get("label", "Node"),
        type=element.get("type", ""),
        confidence=number(element, "confidence", 0) if "confidence" in element.attrib else None,
        rect=_rect(element) if has_own_rect else None,
        outline=numbers(element, "outline"),
        ordered=element.get("ordered") != "false",
        attributes=_others(element, NODE_FIELDS),
    )


def write(document: Document) -> bytes:
    return enclose(document.outline, map(write_page, document.pages))


def enclose(outline: Iterable[Heading], pages: Iterable[bytes]) -> bytes:
    """The file around pages that are written already."""
    lines = [DECLARATION, f'<docgram version="{VERSION}">']
    lines += [f"  <heading{attributes(heading_fields(heading))}/>" for heading in outline]
    return b"\n".join(["\n".join(lines).encode(), *pages, b"</docgram>\n"])


def write_page(page: Page) -> bytes:
    lines = [f"  <page{attributes(page_fields(page))}>"]
    lines += [f"    <graphic{attributes(graphic_fields(graphic))}/>" for graphic in page.graphics]
    for rank, tree in enumerate(page.trees, 1):
        cost = "" if tree.cost is None else f' cost="{tree.cost:.6g}"'
        lines += [f'    <tree rank="{rank}"{cost}>', *_tree_lines(tree.root), "    </tree>"]
    if not page.trees:
        lines += ["    " + _box_element(box) for box in page.boxes]
    return "\n".join([*lines, "  </page>"]).encode()


def heading_fields(heading: Heading) -> dict[str, str]:
    return {"level": str(heading.level), "page": str(heading.page), "line": heading.box, "text": heading.text}


def page_fields(page: Page) -> dict[str, str]:
    fields = {"number": str(page.number), "width": show([page.width]), "height": show([page.height])}
    return fields | {"direction": page.direction, "image": page.image} | page.attributes


def graphic_fields(graphic: Graphic) -> dict[str, str]:
    return {"id": graphic.id, "kind": graphic.kind, "box": show(graphic.rect)}


def node_fields(node: Node, rect: Rect) -> dict[str, str]:
    return {
        "label": node.label,
        "type": node.type,
        "box": show(rect),
        "confidence": "" if node.confidence is None else f"{node.confidence:.3g}",
        "outline": show(node.outline),
        "ordered": "" if node.ordered else "false",
    } | node.attributes


def box_fields(box: Box) -> dict[str, str]:
    return {
        "id": box.id,
        "label": box.label,
        "box": show(box.rect),
        "outline": show(box.outline),
        "baseline": show(box.baseline),
        "font": box.font,
        "size": show([box.size]) if box.size else "",
        "bold": "true" * box.bold,
        "italic": "true" * box.italic,
        "typography": " ".join([f"{value:.8g}" for value in box.typography or ()]),
    } | box.attributes


def _box_element(box: Box, tag: str = "box") -> str:
    if tag == "node":
        inside = "".join(
            _box_element(p) if isinstance(p, Box) else "".join(_tree_lines(p, 0)) for p in box.content
        )
    else:
        inside = escape(box.text) + "".join([_box_element(part, "part") for part in box.parts])
    return f"<{tag}{attributes(box_fields(box))}>{inside}</{tag}>"


def _tree_lines(root: Node, widest: int = DEEPEST_INDENT) -> list[str]:
    rects, lines = root.extents(), []
    stack: list[tuple[Node | Box | None, int]] = [(root, 3)]
    while stack:
        item, depth = stack.pop()
        indent = "  " * min(depth, widest)
        if item is None:
            lines.append(indent + "</node>")
        elif isinstance(item, Box):
            lines.append(indent + _box_element(item, "node" if item.content else "box"))
        else:
            lines.append(
                f"{indent}<node{attributes(node_fields(item, rects[item]))}{'>' if item.children else '/>'}"
            )
            if item.children:
                stack += [(None, depth), *((child, depth + 1) for child in reversed(item.children))]
    return lines
