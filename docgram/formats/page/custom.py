"""The `custom` attribute of Transkribus, eScriptorium and OCR-D: `structure {type:heading;} ...`."""

import re

_STRUCTURE = re.compile(r"structure\s*\{[^}]*?\btype:\s*([^;}]+)")
_ESCAPED = re.compile(r"\\u([0-9a-cA-CeE][0-9a-fA-F]{3})")
_RESERVED = re.compile(r"[;{}\\\x00-\x1f]")


def structure_type(custom: str) -> str:
    match = _STRUCTURE.search(custom)
    return _ESCAPED.sub(lambda code: chr(int(code[1], 16)), match[1].strip()) if match else ""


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
