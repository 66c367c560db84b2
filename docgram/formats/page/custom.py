"""The `custom` attribute of Transkribus, eScriptorium and OCR-D: `structure {type:heading;} ...`."""

import re

_ESCAPED = re.compile(r"\\u([0-9a-cA-CeE][0-9a-fA-F]{3})")
_RESERVED = re.compile(r"[;{}\\\x00-\x1f]")


def entry_of(custom: str, group: str, key: str) -> str:
    match = re.search(rf"{group}\s*\{{[^}}]*?\b{key}:\s*([^;}}]+)", custom) if group in custom else None
    return _ESCAPED.sub(lambda code: chr(int(code[1], 16)), match[1].strip()) if match else ""


def structure_type(custom: str) -> str:
    return entry_of(custom, "structure", "type")


def without(custom: str, group: str) -> str:
    return re.sub(rf"\s*\b{group}\s*\{{[^}}]*\}}", "", custom).lstrip() if group in custom else custom


def with_entry(custom: str, group: str, key: str, value: str) -> str:
    """`custom` with this one value set, and all the others as they were."""
    entry = f"{key}:{_RESERVED.sub(_escape, value)};"
    old = re.search(rf"\b{group}\s*\{{([^}}]*)\}}", custom) if custom else None
    if old is None:
        return f"{custom} {group} {{{entry}}}".lstrip()
    others = re.sub(rf"\b{key}:[^;]*;?", "", old[1]).strip()
    return custom[: old.start(1)] + f"{entry} {others}".rstrip() + custom[old.end(1) :]


def _escape(match: re.Match[str]) -> str:
    return f"\\u{ord(match[0]):04x}"
