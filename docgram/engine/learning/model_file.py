"""A model on disk: a ZIP of one JSON file and NumPy arrays. Loading one runs no code."""

import io
import json
import math
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from docgram import __version__
from docgram.arrays import Array
from docgram.engine.learning.named import UnknownFeature
from docgram.errors import DocgramError
from docgram.files import write_whole
from docgram.shipped import MODELS, find_model

FORMAT_VERSION = 2  # since 2, scorers name their features
MAX_MODEL_BYTES = 1 << 30  # unpacked
HEADER = "model.json"
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, LookupError, ValueError, TypeError, AttributeError)


@dataclass(slots=True)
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
            # A network's weights hardly shrink, and unpacking them would slow every start.
            kind = zipfile.ZIP_STORED if b"'<f2'" in data[:64] else zipfile.ZIP_DEFLATED
            archive.writestr(zipfile.ZipInfo(name), data, kind)  # a fixed time stamp
    write_whole(path, packed.getvalue())


def is_model(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def read_model(name: str | Path) -> ModelFile:
    """The model at a path, or the shipped one of that name."""
    path = find_model(name)
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_MODEL_BYTES:
                raise DocgramError(
                    f"it unpacks to more than the limit of {MAX_MODEL_BYTES >> 20} MB", str(name)
                )
            header = json.loads(archive.read(HEADER))
            if header["version"] > FORMAT_VERSION:
                raise DocgramError(f"it has model format {header['version']}; upgrade docgram", str(name))
            arrays = {
                member.removesuffix(".npy"): _array(archive.read(member))
                for member in archive.namelist()
                if member.endswith(".npy")
            }
        return ModelFile(
            str(header["task"]),
            dict(header["settings"]),
            arrays,
            dict(header["provenance"]),
            str(name),
            int(header["version"]),
            path.parent == MODELS,
        )
    except (*DAMAGE, RuntimeError, OSError) as error:
        raise _damaged(str(name), error) from error


def _array(data: bytes) -> Array:
    """Unlike `np.load`, this allocates no more than the data really holds."""
    stream = io.BytesIO(data)
    if np.lib.format.read_magic(stream) != (1, 0):
        raise ValueError("an array of an unknown version")
    shape, by_columns, kind = np.lib.format.read_array_header_1_0(stream)
    if kind.kind not in "biuf":
        raise ValueError("an array that does not hold numbers")
    flat = np.frombuffer(data, kind, math.prod(shape), stream.tell())
    return np.array(flat.reshape(shape, order="F" if by_columns else "C"), kind.newbyteorder("="), order="C")


def _damaged(name: str, error: Exception) -> DocgramError:
    return DocgramError(f"not a docgram model, or a damaged one ({error}); train or copy it again", name)
