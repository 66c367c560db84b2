"""What both ways of writing PAGE 2019 share."""

import time

from docgram.files import source_date
from docgram.model.page import Points

NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"
PAGE = f"{{{NAMESPACE}}}"
SCHEMA_TYPES = {
    "paragraph", "heading", "caption", "header", "footer", "page-number", "drop-capital", "credit",
    "floating", "signature-mark", "catch-word", "marginalia", "footnote", "footnote-continued", "endnote",
    "TOC-entry", "list-label", "other",
}  # fmt: skip


def points_text(points: Points) -> str:
    """The schema allows only whole numbers from 0."""
    whole = tuple([round(value) if value > 0 else 0 for value in points])
    return ("%d,%d " * (len(whole) // 2) % whole)[:-1]


def time_stamp() -> str:
    return time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(source_date()))
