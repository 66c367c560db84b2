"""One HTML file that holds its data, its style and its script, and works offline."""

import base64
import hashlib
import json
from collections.abc import Mapping, Sequence
from pathlib import Path

from docgram.errors import DocgramError
from docgram.formats.markup import escape
from docgram.read.json_pages import TOO_DEEP

FOLDER = Path(__file__).parent
# The policy lets only this script run, and nothing be fetched, whatever a page's text holds.
POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-{}'"


def framed(title: str, content: Mapping[str, object], frame: Path, parts: Sequence[Path]) -> bytes:
    """`parts` are the scripts and styles that follow the common ones."""
    try:
        data = json.dumps(content, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")
    except RecursionError:
        raise DocgramError(TOO_DEEP) from None
    files = [FOLDER / "common.js", FOLDER / "viewer.css", *parts]
    script, style = ("\n".join(f.read_text("utf-8") for f in files if f.suffix == s) for s in (".js", ".css"))
    policy = POLICY.format(base64.b64encode(hashlib.sha256(script.encode()).digest()).decode())
    text = frame.read_text("utf-8").format(
        title=escape(title), policy=policy, style=style, data=data, script=script
    )
    return text.encode(errors="replace")
