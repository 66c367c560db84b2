"""A model on disk: a ZIP of one JSON file and NumPy arrays. Loading one runs no code."""

import io
import json
import math
import mmap
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import field
from pathlib import Path
from typing import Any

import numpy as np

from docgram import __version__
from docgram.arrays import Array
from docgram.engine.learning.named import UnknownFeature
from docgram.errors import DocgramError
from docgram.files import write_whole
from docgram.patterns import lazy_pattern
from docgram.records import record
from docgram.shipped import MODELS, PACKAGE, find_model

FORMAT_VERSION = 2  # since 2, scorers name their features
MAX_MODEL_BYTES = 1 << 30  # unpacked
HEADER = "model.json"
DAMAGE = (struct.error, zlib.error, EOFError, LookupError, ValueError, TypeError, AttributeError)
MEMBER = struct.Struct("<4s4xH8xI4xHH")  # before each: a mark, its compression, and the sizes of three parts
MEMBER_MARK, PADDING_MARK, ALIGNMENT = b"PK\x03\x04", 0xD935, 16
ARRAY_HEADER = lazy_pattern(
    rb"\{'descr': '([<>|][biuf]\d)', 'fortran_order': (True|False), 'shape': \(([\d, ]*)\), \}"
)


@record(slots=True)
class ModelFile:
    task: str
    settings: dict[str, Any]  # whatever the task needs besides arrays; its grammar's text under "grammar"
    arrays: dict[str, Array]
    provenance: dict[str, Any] = field(default_factory=dict)  # pages, learner, seed, credits, ...
    name: str = ""  # where it was read from
    version: int = FORMAT_VERSION  # of the format that it was read in
    is_shipped: bool = False

    @contextmanager
    def checked(self) -> Iterator[None]:
        """Report what goes wrong while unpacking this model as damage to its file."""
        try:
            yield
        except UnknownFeature as name:
            raise DocgramError(f"it uses the feature {name}; upgrade docgram", self.name) from None
        except (*DAMAGE, ArithmeticError) as error:
            raise _damaged(self.name, error) from error


def write_model(model: ModelFile, path: str | Path) -> None:
    """Nothing is compressed and each array is aligned, so that it can be used where it lies."""
    import zipfile

    header = {
        "format": "docgram-model",
        "version": FORMAT_VERSION,
        "task": model.task,
        "provenance": {"docgram": __version__} | model.provenance,
        "settings": model.settings,
    }
    members = {HEADER: json.dumps(header, indent=1, ensure_ascii=False).encode()}
    for name, array in model.arrays.items():
        stream = io.BytesIO()
        np.save(stream, array, allow_pickle=False)
        members[f"{name}.npy"] = stream.getvalue()
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, data in members.items():
            member = zipfile.ZipInfo(name)  # a fixed time stamp
            padding = -(packed.tell() + MEMBER.size + len(name.encode()) + 4) % ALIGNMENT
            member.extra = struct.pack("<HH", PADDING_MARK, padding) + bytes(padding)
            archive.writestr(member, data)
    write_whole(path, packed.getvalue())


def is_model(data: bytes) -> bool:
    return data.startswith(MEMBER_MARK)


def read_model(name: str | Path) -> ModelFile:
    """The model at a path, or the shipped one of that name."""
    path = find_model(name)
    try:
        members = (PACKAGE in path.parents and _mapped_members(path)) or _checked_members(path, str(name))
        header = json.loads(bytes(members[HEADER]))
        if header["version"] > FORMAT_VERSION:
            raise DocgramError(f"it has model format {header['version']}; upgrade docgram", str(name))
        arrays = {own.removesuffix(".npy"): _array(members[own]) for own in members if own.endswith(".npy")}
        return ModelFile(
            str(header["task"]),
            dict(header["settings"]),
            arrays,
            dict(header["provenance"]),
            str(name),
            int(header["version"]),
            path.parent == MODELS,
        )
    except (*DAMAGE, RuntimeError, OSError, OverflowError) as error:
        raise _damaged(str(name), error) from error


def _checked_members(path: Path, name: str) -> dict[str, memoryview]:
    import zipfile

    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_MODEL_BYTES:
                raise DocgramError(f"it unpacks to more than the limit of {MAX_MODEL_BYTES >> 20} MB", name)
            return {member: memoryview(archive.read(member)) for member in archive.namelist()}
    except zipfile.BadZipFile as error:
        raise _damaged(name, error) from error


def _mapped_members(path: Path) -> dict[str, memoryview]:
    """For docgram's own models, of which a run reads only what it uses. Empty if any is compressed."""
    with path.open("rb") as file:
        data = memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY))
    members, at = dict[str, memoryview](), 0
    while True:
        mark, compression, size, name_size, extra_size = MEMBER.unpack_from(data, at)
        if mark != MEMBER_MARK or compression:
            return members if mark == b"PK\x01\x02" else {}  # the ZIP's directory follows its members
        name, start = data[at + MEMBER.size :][:name_size], at + MEMBER.size + name_size + extra_size
        members[str(name, "utf-8")], at = data[start : start + size], start + size


def _array(data: memoryview) -> Array:
    """Unlike `np.load`, this allocates no more than the data really holds."""
    mark, size = struct.unpack_from("<8sH", data)
    if mark != b"\x93NUMPY\x01\x00":
        raise ValueError("an array of an unknown version")
    if not (header := ARRAY_HEADER.match(data, 10, 10 + size)):
        raise ValueError("an array that does not hold numbers")
    shape = [int(length) for length in header[3].split(b",") if length]
    flat = np.frombuffer(data, header[1].decode(), math.prod(shape), 10 + size)
    array = flat.reshape(shape, order="F" if header[2] == b"True" else "C")
    if array.flags.carray and array.dtype.isnative:
        return array
    return np.array(array, array.dtype.newbyteorder("="), order="C")


def _damaged(name: str, error: Exception) -> DocgramError:
    return DocgramError(f"not a docgram model, or a damaged one ({error}); train or copy it again", name)
