"""Attributes and dates that PAGE 2019 does not allow. Each is mended, or else kept in `custom`."""

import json
import re
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Any

from docgram.formats.markup import Element, local_name
from docgram.formats.page.custom import with_entry
from docgram.formats.page.elements import PAGE, time_stamp

GROUP = "invalid"  # in `custom`
_NUMBER = r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?"
_DATE = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)?")
_MENDED_ELSEWHERE = {"id", "points", "regionRef"}


@cache
def _schema() -> Any:
    return json.loads(Path(__file__).with_name("attributes.json").read_bytes())


def mend_slips(root: Element) -> None:
    allowed = _schema()["elements"]
    elements: Any = [own for own in root.iter(PAGE + "*") if not _MENDED_ELSEWHERE.issuperset(own.keys())]
    for element in elements:
        if (kinds := allowed.get(local_name(element))) is None:
            continue
        for name, value in element.items():
            if kinds.get(name) == "string" or name.startswith("{http://www.w3.org/2001/XMLSchema-instance}"):
                continue
            if (mended := _mended(value, kinds[name]) if name in kinds else None) is None:
                del element.attrib[name]
                _keep(element, name, value)
            elif mended != value:
                element.set(name, mended)
    for date in root.iterfind(f"{PAGE}Metadata/*"):
        if local_name(date) in ("Created", "LastChange") and not _DATE.fullmatch((date.text or "").strip()):
            _mend_date(date)


def _mended(value: str, kind: str) -> str | None:
    text = value.strip()
    if choices := ["true", "false", "0", "1"] if kind == "boolean" else _schema()["choices"].get(kind):
        return value if value in choices else next((c for c in choices if c.lower() == text.lower()), None)
    if kind not in ("int", "integer", "float", "ConfSimpleType"):
        return value
    if not re.fullmatch(_NUMBER, text := text.replace(",", "."), re.ASCII) or abs(float(text)) > 2e9:
        return None
    if kind == "ConfSimpleType" and not 0 <= float(text) <= 1:
        return None
    return str(round(float(text))) if kind.startswith("int") else text


def _keep(element: Element, name: str, value: str) -> None:
    """In the nearest element that has a `custom`; for those above the page, in the page."""
    holders = [element, *element.iterancestors(), *element.getroottree().iterfind(PAGE + "Page")]
    holder = next(e for e in holders if "custom" in _schema()["elements"].get(local_name(e), ()))
    key = re.sub(r"\W", "_", name.rpartition("}")[2])
    key = key if holder is element else f"{local_name(element)}_{key}"
    if value:
        holder.set("custom", with_entry(holder.get("custom", ""), GROUP, key, value))


def _mend_date(date: Element) -> None:
    stated = (date.text or "").strip()
    try:
        date.text = datetime.fromisoformat(stated).isoformat()
    except ValueError:
        date.text = time_stamp()
        _keep(date, "text", stated)
