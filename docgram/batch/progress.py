"""Progress with the time left: a bar on a terminal, and a line every few minutes in a log."""

import sys
import time
from datetime import timedelta
from typing import Any

from docgram.errors import log

LOG_SECONDS = 300


class Progress:
    def __init__(self, total: int) -> None:
        self.total, self.done = total, 0
        self.start = self.reported = time.monotonic()
        self.bar: Any = None
        if total > 1 and sys.stderr.isatty():
            from tqdm import tqdm

            tqdm.monitor_interval = 0  # no thread: the workers are forked
            self.bar = tqdm(total=total, unit=" files", leave=False, smoothing=0.05)

    def advance(self) -> None:
        self.done += 1
        if self.bar is not None:
            self.bar.update()
        elif (now := time.monotonic()) - self.reported > LOG_SECONDS:
            left = timedelta(seconds=round((now - self.start) * (self.total - self.done) / self.done))
            log.info("%d of %d files; about %s left", self.done, self.total, left)
            self.reported = now

    def make_room(self) -> None:
        """For a message. The bar returns with the next file."""
        if self.bar is not None:
            self.bar.clear()

    def close(self) -> None:
        if self.bar is not None:
            self.bar.close()
