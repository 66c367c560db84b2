"""Which models made a result. An extended attribute says so, since the formats have no common place."""

import contextlib
import os
import sys
import zlib
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

from docgram.records import record

ATTRIBUTE = "user.docgram.models"


@record()
class Stamp:
    models: Sequence[Path] = ()

    @cached_property
    def _checksums(self) -> bytes:
        return b" ".join(b"%08x" % zlib.crc32(model.read_bytes()) for model in self.models)

    def put_on(self, path: str) -> None:
        if sys.platform == "linux":
            with contextlib.suppress(OSError):  # not every file system has attributes
                os.setxattr(path, ATTRIBUTE, self._checksums)

    def is_outdated(self, path: str) -> bool:
        """Without a stamp, a result is outdated if it is older than a model."""
        if (stamp := stamp_of(path)) is not None:
            return stamp != self._checksums
        return any(os.path.getmtime(path) < model.stat().st_mtime for model in self.models)


def stamp_of(path: str) -> bytes | None:
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            return os.getxattr(path, ATTRIBUTE)
    return None
