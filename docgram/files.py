"""Finding inputs, decoding text and writing outputs whole."""

import codecs
import os
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from docgram.errors import DocgramError

STANDARD_INPUT = "-"


@dataclass(frozen=True, slots=True)
class Input:
    """A file to read, and its place below the folder that it was found in."""

    path: str
    relative: Path


def find_inputs(arguments: Iterable[str]) -> list[Input]:
    """Files as given, and the visible files of folders to any depth, in a fixed order."""
    found = []
    for argument in arguments:
        path = Path(argument)
        if argument != STANDARD_INPUT and path.is_dir():
            inside = sorted(p.relative_to(path) for p in path.rglob("*") if p.is_file())
            visible = [p for p in inside if not any(part.startswith(".") for part in p.parts)]
            if not visible:
                raise DocgramError("the folder holds no files", argument)
            found += [Input(str(path / p), p) for p in visible]
        else:
            found.append(Input(argument, Path("stdin" if argument == STANDARD_INPUT else path.name)))
    return found


def read_bytes(path: str | Path) -> bytes:
    try:
        return sys.stdin.buffer.read() if path == STANDARD_INPUT else Path(path).read_bytes()
    except OSError as error:
        raise DocgramError(f"cannot read it: {error.strerror}", str(path)) from error


def decode(data: bytes) -> str:
    """Text as people save it: with a BOM, as UTF-16 or Windows-1252, with any line ends."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16", errors="replace")
    else:
        try:
            text = data.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = data.decode("cp1252", errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: str | Path) -> str:
    return decode(read_bytes(path))


def write_whole(path: str | Path, data: bytes) -> None:
    """Write `path` whole or not at all."""
    path = Path(path)
    partial = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            partial.write_bytes(data)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise DocgramError(f"cannot write it: {error.strerror}", str(path)) from error
