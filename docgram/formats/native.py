"""docgram's own XML, for boxes, truth and results alike. Its schema is `docgram.xsd`."""

from collections import Counter
from collections.abc import Iterable, Mapping

from docgram.errors import DocgramError
from docgram.formats import Source
from docgram.formats.markup import Element, escape, fault, numbers, parse_xml, show
from docgram.page import DIRECTIONS, Box, Document, Graphic, Heading, Page, Rect
from docgram.tree import Node, Tree

VERSION = "1"
PAGE_FIELDS = {"number", "width", "height", "direction", "image"}
NODE_FIELDS = {"label", "type", "box", "confidence", "outline", "ordered"}
BOX_FIELDS = {"id", "label", "box", "outline", "baseline", "font", "size", "bold", "italic"}
DEEPEST_INDENT = 24


def read(source: Source) -> Document:
    root = parse_xml(source.data)
    if root.get("version", VERSION) != VERSION:
        raise fault(root, f"XML version {root.get('version')} is not known; upgrade docgram")
    _expect(root, "page", "heading")
    pages = [_read_page(element, place) for place, element in enumerate(root.iterfind("page"), 1)]
    outline = [
        Heading(int(_number(e, "level", 1)), e.get("text", ""), int(_number(e, "page", 1)), e.get("line", ""))
        for e in root.iterfind("heading")
    ]
    return Document(source.name, pages, "xml", outline)


def _expect(parent: Element, *tags: str) -> None:
    for child in parent.iterchildren("*"):
        if child.tag not in tags:
            raise fault(child, f"<{child.tag}> cannot stand in <{parent.tag}>, only {', '.join(tags)}")


def _number(element: Element, name: str, default: float) -> float:
    return numbers(element, name, 1)[0] if name in element.attrib else default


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
        int(_number(element, "number", place)), _number(element, "width", 0), _number(element, "height", 0)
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
    page.width = page.width or max((box.rect[2] for box in page.boxes), default=0)
    page.height = page.height or max((box.rect[3] for box in page.boxes), default=0)
    return page


def _read_box(element: Element) -> Box:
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
        _text_of(content) if content else element.text or "",
        element.get("label", "Line"),
        numbers(element, "outline"),
        numbers(element, "baseline"),
        element.get("font", ""),
        _number(element, "size", 0),
        element.get("bold") == "true",
        element.get("italic") == "true",
        [_read_box(part) for part in element.iterfind("part")],
        _others(element, BOX_FIELDS),
        content=content,
    )


def _text_of(content: list[Box | Node]) -> str:
    texts = ["".join(box.text for box in Node("", [piece]).boxes()) for piece in content]
    return "".join(" " * ("space" in piece.attributes) + text for piece, text in zip(content, texts, strict=True))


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
    return Tree(roots[0], _number(element, "cost", 0) if "cost" in element.attrib else None)


def _read_node(element: Element) -> Node:
    # Above boxes, the stored rectangle may be stale: a user who moves a line does not mend it.
    has_own_rect = "box" in element.attrib and next(element.iter("box"), None) is None
    return Node(
        element.get("label", "Node"),
        type=element.get("type", ""),
        confidence=_number(element, "confidence", 0) if "confidence" in element.attrib else None,
        rect=_rect(element) if has_own_rect else None,
        outline=numbers(element, "outline"),
        ordered=element.get("ordered") != "false",
        attributes=_others(element, NODE_FIELDS),
    )


def write(document: Document) -> bytes:
    return enclose(document.outline, map(write_page, document.pages))


def enclose(outline: Iterable[Heading], pages: Iterable[bytes]) -> bytes:
    """The file around pages that are written already."""
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', f'<docgram version="{VERSION}">']
    for heading in outline:
        fields = {"level": str(heading.level), "page": str(heading.page), "line": heading.box, "text": heading.text}
        lines.append(f"  <heading{_fields(fields)}/>")
    return b"\n".join(["\n".join(lines).encode(), *pages, b"</docgram>\n"])


def write_page(page: Page) -> bytes:
    fields = {"number": str(page.number), "width": show([page.width]), "height": show([page.height])}
    fields |= {"direction": page.direction, "image": page.image}
    lines = [f"  <page{_fields(fields | page.attributes)}>"]
    lines += [f"    <graphic{_fields({'id': g.id, 'kind': g.kind, 'box': show(g.rect)})}/>" for g in page.graphics]
    for rank, tree in enumerate(page.trees, 1):
        cost = "" if tree.cost is None else f' cost="{tree.cost:.6g}"'
        lines += [f'    <tree rank="{rank}"{cost}>', *_tree_lines(tree.root), "    </tree>"]
    if not page.trees:
        lines += ["    " + _box_element(box) for box in page.boxes]
    return "\n".join([*lines, "  </page>"]).encode()


def _fields(values: Mapping[str, str]) -> str:
    return "".join([f' {name}="{escape(value)}"' for name, value in values.items() if value])


def _box_element(box: Box, tag: str = "box") -> str:
    fields = {
        "id": box.id,
        "label": box.label,
        "box": show(box.rect),
        "outline": show(box.outline),
        "baseline": show(box.baseline),
        "font": box.font,
        "size": show([box.size]) if box.size else "",
        "bold": "true" * box.bold,
        "italic": "true" * box.italic,
    }
    if box.content and tag == "node":
        inside = "".join(_box_element(p) if isinstance(p, Box) else "".join(_tree_lines(p, 0)) for p in box.content)
        return f"<node{_fields(fields | box.attributes)}>{inside}</node>"
    parts = "".join(_box_element(part, "part") for part in box.parts)
    return f"<{tag}{_fields(fields | box.attributes)}>{escape(box.text)}{parts}</{tag}>"


def _tree_lines(root: Node, widest: int = DEEPEST_INDENT) -> list[str]:
    rects, lines = root.extents(), []
    stack: list[tuple[Node | Box | None, int]] = [(root, 3)]
    while stack:
        item, depth = stack.pop()
        indent = "  " * min(depth, widest)
        if isinstance(item, Node):
            fields = {
                "label": item.label,
                "type": item.type,
                "box": show(rects[item]),
                "confidence": "" if item.confidence is None else f"{item.confidence:.3g}",
                "outline": show(item.outline),
                "ordered": "" if item.ordered else "false",
            }
            lines.append(f"{indent}<node{_fields(fields | item.attributes)}{'>' if item.children else '/>'}")
            if item.children:
                stack += [(None, depth), *((child, depth + 1) for child in reversed(item.children))]
        else:
            lines.append(indent + ("</node>" if item is None else _box_element(item, "node" if item.content else "box")))
    return lines
