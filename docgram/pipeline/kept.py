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

    def __init__(self, value: Value, size: int):
        """`size` is a guess at its bytes in memory."""
        self.value: Value | None = value
        self.size, self.packed, self.is_compressed = size, b"", False
        self.spooled: tuple[Spool, int] | None = None

    def __getstate__(self) -> dict[str, object]:
        """It stays packed in the process that gets it."""
        self._pack()
        return vars(self)

    def _pack(self) -> None:
        if self.value is not None:
            self.packed, self.value = pickle.dumps(self.value, pickle.HIGHEST_PROTOCOL), None
            self.size = len(self.packed)

    def compress(self) -> None:
        self._pack()
        if not self.is_compressed:
            self.packed, self.is_compressed = zlib.compress(self.packed, 1), True
            self.size = len(self.packed)

    def move_to(self, spool: Spool) -> None:
        self._pack()
        if (start := spool.put(self.packed)) is None:
            self.compress()
        else:
            self.spooled, self.packed = (spool, start), b""

    def get(self) -> Value:
        if self.value is not None:
            return self.value
        data = self.spooled[0].read(self.spooled[1], self.size) if self.spooled else self.packed
        value: Value = pickle.loads(zlib.decompress(data) if self.is_compressed else data)
        return value


class Store:
    """The first values stay in memory, as many as `room` bytes hold. The others go to a spool."""

    def __init__(self, room: int):
        self.room, self.spool = room, Spool()

    def add(self, kept: Kept[Value]) -> Kept[Value]:
        self.room -= kept.size
        if self.room < 0:
            kept.move_to(self.spool)
        return kept
