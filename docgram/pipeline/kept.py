"""Pages between two stages. Those of a long document wait in a temporary file, and not in memory."""

import os
import pickle
import tempfile
import weakref
import zlib
from contextlib import suppress
from functools import cached_property
from typing import IO, Generic, TypeVar

Value = TypeVar("Value")


class Spool:
    """It has no name, so it goes with its process. Forked workers read it; only its maker writes."""

    @cached_property
    def file(self) -> IO[bytes]:
        file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        weakref.finalize(self, file.close)
        return file

    def put(self, data: bytes) -> int | None:
        """Where the data starts; None if there is no room for it."""
        with suppress(OSError):
            start = self.file.seek(0, os.SEEK_END)
            if self.file.write(data) == len(data):
                return start
        return None

    def read(self, start: int, size: int) -> bytes:
        if hasattr(os, "pread"):  # forked workers share one position in the file
            return os.pread(self.file.fileno(), size, start)
        self.file.seek(start)
        return self.file.read(size)


class Kept(Generic[Value]):
    """A value, packed if it must cross processes or leave memory. Only the same run ever unpacks it."""

    def __init__(self, value: Value, packs: bool, compresses: bool = False):
        self.value = None if packs else value
        self.packed = pickle.dumps(value, pickle.HIGHEST_PROTOCOL) if packs else b""
        self.spooled: tuple[Spool, int, int] | None = None
        self.is_compressed = False
        if packs and compresses:
            self._compress()

    def _compress(self) -> None:
        if not self.is_compressed:
            self.packed, self.is_compressed = zlib.compress(self.packed, 1), True

    def move_to(self, spool: Spool) -> None:
        if (start := spool.put(self.packed)) is None:
            self._compress()
        else:
            self.spooled, self.packed = (spool, start, len(self.packed)), b""

    def get(self) -> Value:
        if self.value is not None:
            return self.value
        data = self.spooled[0].read(*self.spooled[1:]) if self.spooled else self.packed
        value: Value = pickle.loads(zlib.decompress(data) if self.is_compressed else data)
        return value
