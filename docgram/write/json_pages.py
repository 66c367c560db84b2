"""JSON: docgram's XML in another notation."""

import json
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from docgram.errors import DocgramError
from docgram.formats import native
from docgram.model.page import Box, Document, Page
from docgram.model.tree import Node
from docgram.read.json_pages import TOO_DEEP
from docgram.records import record

Json = dict[str, Any]

LISTS = {"box", "outline", "baseline", "typography"}
NUMBERS = {"number", "width", "height", "size", "confidence", "ocr-confidence", "distance", "level", "page"}
FLAGS = {"bold", "italic", "ordered"}


def write(document: Document) -> bytes:
    outline = [_typed(native.heading_fields(heading)) for heading in document.outline]
    try:
        whole = {
            "docgram": int(native.VERSION),
            "outline": outline,
            "pages": [JsonWriter().page(p) for p in document.pages],
        }
        return (json.dumps(whole, ensure_ascii=False) + "\n").encode(errors="replace")
    except RecursionError:
        raise DocgramError(TOO_DEEP) from None


@record(frozen=True)
class JsonWriter:
    extras: Callable[[Node], Json] = lambda node: {}
    has_details: bool = True  # a box's words, outline and baseline

    def page(self, page: Page) -> Json:
        fields = _typed(native.page_fields(page))
        fields["graphics"] = [_typed(native.graphic_fields(graphic)) for graphic in page.graphics]
        if not page.trees:
            return fields | {"boxes": [self.box(box) for box in page.boxes]}
        fields["trees"] = []
        for rank, tree in enumerate(page.trees, 1):
            cost = {} if tree.cost is None else {"cost": float(f"{tree.cost:.6g}")}
            fields["trees"].append({"rank": rank, **cost, "root": self.node(tree.root)})
        return fields

    def node(self, root: Node) -> Json:
        made: dict[Node | Box, Json] = {}
        for item, rect in root.extents().items():  # children come before their parents
            if isinstance(item, Box):
                made[item] = self.box(item)
            else:
                made[item] = _typed(native.node_fields(item, rect)) | self.extras(item)
                made[item]["children"] = [made[child] for child in item.children]
        return made[root]

    def box(self, box: Box) -> Json:
        box = box if self.has_details else replace(box, outline=(), baseline=(), parts=())
        fields = _typed(native.box_fields(box)) | {"text": box.text}
        if box.content:
            fields["content"] = [self.box(p) if isinstance(p, Box) else self.node(p) for p in box.content]
        elif box.parts:
            fields["parts"] = [self.box(part) for part in box.parts]
        return fields


def _typed(fields: Mapping[str, str]) -> Json:
    typed: Json = {}
    for name, text in fields.items():
        if name in LISTS | NUMBERS and re.fullmatch(r"(-?(0|[1-9]\d*)(\.\d+)?(e[+-]\d+)?( |$))+", text):
            values = json.loads(f"[{text.strip().replace(' ', ',')}]")
            typed[name] = values if name in LISTS else values[0]
        elif text:
            typed[name] = text == "true" if name in FLAGS else text
    return typed
