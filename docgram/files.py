"""Finding inputs, decoding text and writing outputs whole."""

import contextlib
import math
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import BinaryIO

from docgram.errors import DocgramError
from docgram.limits import MAX_FILE_BYTES, MAX_TEXT_BYTES
from docgram.records import record

STANDARD_INPUT = "-"
IMAGE_SUFFIXES = (".png", ".jpg", ".jpeg", ".tif", ".tiff", ".jp2", ".webp", ".bmp", ".pbm", ".pgm", ".ppm")
_CLUTTER = {"thumbs.db", "desktop.ini", "__macosx"}
# The likeliest first. Left to itself, the library takes a short Western table for Arabic or Japanese.
ENCODINGS = ("utf_8", "utf_32", "utf_16", "cp1252", "latin_1", "utf_16_le", "utf_16_be")


@record(frozen=True, slots=True)
class Input:
    """A file to read, and its place below the folder that it was found in."""

    path: str
    relative: Path


def find_inputs(arguments: Iterable[str], avoid: Iterable[str] = ()) -> list[Input]:
    """Files as given, and the visible files of folders to any depth, in a fixed order.

    The search does not enter the folders in `avoid`.
    """
    found = []
    for argument in arguments:
        if argument != STANDARD_INPUT and os.path.isdir(argument):
            seen = {os.path.realpath(folder) for folder in (argument, *avoid)}
            inside = [Input(str(Path(argument, path)), path) for path in _walk(Path(argument), Path(), seen)]
            if not inside:
                raise DocgramError("the folder holds no files", argument)
            found += inside
        else:
            found.append(
                Input(argument, Path("stdin" if argument == STANDARD_INPUT else Path(argument).name))
            )
    return found


def _walk(root: Path, below: Path, seen: set[str]) -> Iterator[Path]:
    """Links are followed, but not in a circle."""
    try:
        entries = sorted(os.scandir(root / below), key=lambda entry: entry.name)
    except OSError:
        yield below  # reading it tells why, and costs only this input
        return
    for entry in entries:
        if entry.name.startswith(".") or entry.name.lower() in _CLUTTER:
            continue
        if not os.path.isdir(entry):
            # A broken link is reported when it is read.
            if os.path.isfile(entry) or not os.path.exists(entry):
                yield below / entry.name
        elif (real := os.path.realpath(entry)) not in seen:
            yield from _walk(root, below / entry.name, seen | {real})


def read_bytes(path: str | Path, limit: int = MAX_FILE_BYTES) -> bytes:
    try:
        if path == STANDARD_INPUT:
            return _read_within_limit(sys.stdin.buffer, 0, limit, path)
        with open(path, "rb") as stream:
            return _read_within_limit(stream, os.fstat(stream.fileno()).st_size, limit, path)
    except OSError as error:
        raise DocgramError(f"cannot read it: {error.strerror}", str(path)) from error


def _read_within_limit(stream: BinaryIO, size: int, limit: int, path: str | Path) -> bytes:
    chunks, total = [], 0
    while max(size, total) <= limit:
        chunks.append(stream.read(max(size - total, 1 << 16)))
        total += len(chunks[-1])
        if not chunks[-1]:
            return b"".join(chunks[:-1])
    raise DocgramError(f"it is larger than the limit of {limit >> 20} MB; split it", str(path))


def decode(data: bytes, encodings: Sequence[str] = ENCODINGS) -> str:
    """Text as people save it, in one of `encodings` and with any line ends."""
    from charset_normalizer import from_bytes

    readings = from_bytes(data, threshold=math.inf, cp_isolation=list(encodings), preemptive_behaviour=False)
    ranks = {name: rank for rank, name in enumerate(encodings) if not name.endswith(("_le", "_be"))}
    text = str(min(readings, key=lambda own: ("\0" in str(own)[:4], ranks.get(own.encoding, len(encodings)))))
    return text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")


def ascii_view(data: bytes) -> str:
    """Enough to look for ASCII signs, whatever the encoding: a character for each byte of a wide one."""
    return data.lstrip(b"\0\xef\xbb\xbf\xfe\xff").replace(b"\0", b"").replace(b"\r", b"\n").decode("latin-1")


def read_text(path: str | Path) -> str:
    return decode(read_bytes(path, MAX_TEXT_BYTES))


def source_date() -> int:
    """The time that outputs state. Without SOURCE_DATE_EPOCH it is fixed too: same input, same bytes."""
    text = os.environ.get("SOURCE_DATE_EPOCH") or "0"
    if not (text.isascii() and text.isdigit() and len(text) < 12):
        raise DocgramError(f"SOURCE_DATE_EPOCH={text!r} should be seconds since 1970")
    return int(text)


def write_whole(path: str | Path, data: bytes) -> None:
    """Write `path` whole or not at all."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe must not be replaced
            Path(path).write_bytes(data)
            return
        target = os.path.realpath(path) if os.path.islink(path) else str(Path(path))
        if not os.path.isdir(folder := os.path.dirname(target) or "."):
            os.makedirs(folder, exist_ok=True)
        partial = os.path.join(folder, f".docgram-{os.getpid()}-{os.urandom(4).hex()}.part")
        try:
            if not _write_unnamed(target, partial, data):
                with open(partial, "xb") as stream:
                    _copy_permissions(target, partial)
                    stream.write(data)
                os.replace(partial, target)
        except BaseException:
            with contextlib.suppress(OSError):
                os.unlink(partial)
            raise
    except OSError as error:
        raise DocgramError(f"cannot write it: {error.strerror}", str(path)) from error


def _copy_permissions(old: str, new: str | int) -> None:
    """A private file stays private when it is replaced."""
    with contextlib.suppress(OSError):
        status = os.stat(old)
        os.chmod(new, status.st_mode & 0o777)
        if hasattr(os, "chown"):
            os.chown(new, status.st_uid if os.geteuid() == 0 else -1, status.st_gid)


def _write_unnamed(target: str, partial: str, data: bytes) -> bool:
    """On Linux a file can get its name when it is complete, so that even `kill -9` leaves nothing behind."""
    try:
        descriptor = os.open(os.path.dirname(partial), os.O_TMPFILE | os.O_WRONLY, 0o666)
    except (AttributeError, OSError):
        return False
    with open(descriptor, "wb") as stream:
        _copy_permissions(target, descriptor)
        stream.write(data)
        stream.flush()
        name = partial if os.path.exists(target) else target
        try:
            os.link(f"/proc/self/fd/{descriptor}", name, src_dir_fd=descriptor)  # that selects linkat
        except OSError:
            return False
    if name is partial:
        os.replace(partial, target)
    return True
