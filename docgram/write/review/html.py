"""Writing the review file. `edits.js` changes a tree, `saving.js` writes XML, and `review.js` draws."""

import hashlib
import json
from collections.abc import Sequence
from pathlib import Path

from docgram.formats.nesting import PLAIN_LABELS
from docgram.records import record
from docgram.write.json_pages import Json
from docgram.write.svg import colour_of
from docgram.write.viewer.frame import framed

FOLDER = Path(__file__).parent
PARTS = ("review.css", "edits.js", "tables.js", "saving.js", "review.js")


@record(frozen=True, slots=True)
class ReviewedPage:
    source: str
    page: Json  # with its K best trees
    scan: str


def write_review(
    title: str, pages: Sequence[ReviewedPage], types: Sequence[str], groups: Sequence[str]
) -> bytes:
    """`types` and `groups` are the names that the model knows; a person may add others."""
    identity = json.dumps([(own.source, own.page) for own in pages]).encode()
    content = {
        "key": "docgram-review-" + hashlib.sha256(identity).hexdigest()[:16],  # of the browser's stored edits
        "name": title,
        "pages": [{"source": own.source, "page": own.page, "scan": own.scan} for own in pages],
        "types": [[name, colour_of(name)] for name in types],
        "groups": list(groups),
        "plain": sorted(PLAIN_LABELS),
    }
    return framed(title, content, FOLDER / "review.html", [FOLDER / name for name in PARTS])
