"""Labelled MXY trees, and their passage to and from pages."""

from dataclasses import dataclass

from docgram.errors import DocgramError
from docgram.evaluation.folds import document_of
from docgram.model.page import Graphic, Page
from docgram.model.tree import Node, Tree
from docgram.tasks.classes.cutting import mxy_tree
from docgram.tasks.classes.mxy import CUTS, LABELS, Leaf, Mxy

MAX_STORED_DEPTH = 100


@dataclass(frozen=True)
class Sample:
    """A labelled tree. An artificial one names the rules that led to it from its origin."""

    tree: Mxy
    page_class: str
    origin: str
    size: tuple[float, float]  # of the page
    rules: tuple[str, ...] = ()
    cost: float = 0.0

    @property
    def document(self) -> str:
        return document_of(self.origin.split("#")[0])

    def as_page(self, number: int) -> Page:
        page = Page(number, *self.size)
        page.trees = [Tree(as_node(self.tree, page))]
        page.attributes = {"class": self.page_class, "origin": self.origin, "rules": " ".join(self.rules)}
        page.attributes |= {"cost": f"{self.cost:g}", "mxy": str(self.tree)}
        return page


def sample_of(page: Page, page_class: str, origin: str, is_tolerant: bool = True) -> Sample:
    """A page that `expand` wrote keeps its own origin, rules and cost."""
    stated = page.attributes
    try:
        cost = float(stated.get("cost", 0))
    except ValueError:
        cost = -1
    if not 0 <= cost < 1e12:
        raise DocgramError(f"page {page.number}: cost={stated['cost']!r} should be a number from 0")
    rules, size = tuple(stated.get("rules", "").split()), (page.width or 1, page.height or 1)
    return Sample(tree_of(page, is_tolerant), page_class, stated.get("origin", origin), size, rules, cost)


def tree_of(page: Page, is_tolerant: bool = True) -> Mxy:
    """From the page's lines, figures and rules, or else its image. Its regions play no part."""
    if not page.boxes and page.pixels:
        from docgram.tasks.classes.image_blocks import image_blocks

        return mxy_tree(image_blocks(grey := page.pixels()), grey.shape[1], grey.shape[0], is_tolerant)
    if not page.boxes and page.trees and page.trees[0].root.label in LABELS:
        return _stored(page.trees[0].root, page, 0)
    blocks = [Leaf("T", box.rect) for box in page.boxes] + [_block(graphic) for graphic in page.graphics]
    return mxy_tree(blocks, page.width, page.height, is_tolerant)


def _block(graphic: Graphic) -> Leaf:
    left, top, right, bottom = graphic.rect
    return Leaf(
        "I" if graphic.kind != "rule" else "hL" if right - left > bottom - top else "vL", graphic.rect
    )


def as_node(tree: Mxy, page: Page) -> Node:
    left, top, right, bottom = tree.box
    node = Node(
        tree.label, rect=(left * page.width, top * page.height, right * page.width, bottom * page.height)
    )
    if tree.line_height:
        node.attributes["line-height"] = f"{tree.line_height * page.height:.6g}"
    boxes = [page.boxes[member] for member in tree.members if member < len(page.boxes)]
    node.children += [as_node(child, page) for child in tree.children]
    node.children += sorted(boxes, key=lambda box: (box.rect[1], box.rect[0]))
    return node


def _stored(node: Node, page: Page, depth: int) -> Mxy:
    width, height = page.width or 1, page.height or 1
    try:
        line_height = float(node.attributes.get("line-height", 0)) / height
    except ValueError:
        line_height = -1
    is_sound = node.label in LABELS and (node.label in CUTS) == bool(node.children) and 0 <= line_height < 1e6
    if not is_sound or depth > MAX_STORED_DEPTH:
        raise DocgramError(f"page {page.number}: the node {node.label!r} cannot stand so in an MXY tree")
    left, top, right, bottom = node.rect or node.extents()[node]
    children = tuple(_stored(child, page, depth + 1) for child in node.children if isinstance(child, Node))
    return Mxy(
        node.label, children, (left / width, top / height, right / width, bottom / height), line_height
    )
