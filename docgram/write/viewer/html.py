"""Writing the viewer. The pages go in as JSON, and `viewer.js` draws them."""

import base64
import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from docgram.errors import DocgramError
from docgram.formats.markup import escape
from docgram.model.page import Document, Heading, Page
from docgram.model.tree import Node
from docgram.read.json_pages import TOO_DEEP
from docgram.read.scans import scan_address
from docgram.write.json_pages import Json, JsonWriter
from docgram.write.svg import colour_of

FOLDER = Path(__file__).parent


@dataclass(frozen=True, slots=True)
class Sheet:
    """What is shown at one time: a page, or its truth beside its result."""

    name: str
    page: Page
    truth: Page | None = None
    score: float | None = None


def write(document: Document) -> bytes:
    sheets = [Sheet(f"Page {page.number}", page) for page in document.pages]
    return write_sheets(Path(document.name).name, sheets, document.outline)


def write_sheets(
    title: str, sheets: Sequence[Sheet], outline: Sequence[Heading] = (), summary: str = ""
) -> bytes:
    content = {
        "sheets": [_sheet(sheet) for sheet in sheets],
        "outline": [{"level": entry.level, "text": entry.text, "page": entry.page} for entry in outline],
        "summary": summary,
    }
    try:
        data = json.dumps(content, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")
    except RecursionError:
        raise DocgramError(TOO_DEEP) from None
    script, style, frame = ((FOLDER / f"viewer.{kind}").read_text("utf-8") for kind in ("js", "css", "html"))
    # The policy lets only this script run, and nothing be fetched, whatever a page's text holds.
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    return frame.format(title=escape(title), digest=digest, style=style, data=data, script=script).encode(
        errors="replace"
    )


def _sheet(sheet: Sheet) -> Json:
    fields = {
        "name": sheet.name,
        "score": sheet.score,
        "scan": scan_address(sheet.page),
        "page": _WRITER.page(sheet.page),
    }
    return fields | {"truth": sheet.truth and _WRITER.page(sheet.truth)}


def _extras(node: Node) -> Json:
    extras = {"colour": colour_of(node.type)} if node.type else {}
    if node.label == "Formula":
        from docgram.write.presentation_mathml import to_mathml

        extras["mathml"] = to_mathml(node)
    return extras


_WRITER = JsonWriter(_extras, has_details=False)
