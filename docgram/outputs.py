"""The paths that a command will write. Each is claimed before the work, so that none replaces another."""

import os
import sys
import tempfile
from collections.abc import Callable, Iterable
from functools import cached_property, lru_cache
from pathlib import Path

from docgram.errors import DocgramError


class Outputs:
    def __init__(self, inputs: Iterable[str] = ()) -> None:
        self._inputs = list(inputs)
        self._owners: dict[str, str] = {}
        self._writable: set[str] = set()
        self._real_path: Callable[[str], str] = lru_cache(1)(os.path.realpath)  # a claim asks several times

    def claim(self, path: str | Path, owner: str) -> None:
        """Refuses a path that is an input, that has another owner, or that cannot be written.

        `owner` is the input or the option that the file comes from.
        """
        path = str(path)
        if _is_stream(path):
            return
        if (identity := _identity(path)) and identity in self._identities:
            raise DocgramError("it is an input, and an output would replace it; choose another place", path)
        if (other := self.owner(path)) not in (None, owner):
            raise DocgramError(f"both {other} and {owner} would write it; choose another place", path)
        if os.path.isdir(path):
            raise DocgramError("cannot write it: it is a folder", path)
        self.check_folder(os.path.dirname(self._real_path(path)), path)
        self._owners[self._key(path)] = owner

    def owner(self, path: str | Path) -> str | None:
        return self._owners.get(self._key(str(path)))

    def _key(self, path: str) -> str:
        return self._real_path(path) if sys.platform == "linux" else self._real_path(path).casefold()

    def check_folder(self, folder: str | Path, shown: str = "") -> None:
        """Only a trial tells: permissions say nothing of read-only and network file systems."""
        existing = os.path.abspath(folder)
        while existing not in self._writable and not os.path.exists(existing):
            if existing == (existing := os.path.dirname(existing)):
                break  # a drive that is not there
        if existing not in self._writable:
            try:
                tempfile.TemporaryFile(prefix=".docgram-", dir=existing).close()
            except OSError as error:
                raise DocgramError(f"cannot write it: {error.strerror}", shown or str(folder)) from error
            self._writable.add(existing)

    @cached_property
    def _identities(self) -> set[tuple[int, int] | None]:
        return set(map(_identity, self._inputs))


def _is_stream(path: str | Path) -> bool:
    """A device or a pipe is not replaced, so several outputs may share it."""
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def _identity(path: str) -> tuple[int, int] | None:
    """The same for every name and link of one file."""
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_dev, status.st_ino
