"""What docgram raises when the fault lies in a file or an option, and where it warns."""

import logging
import os

log = logging.getLogger("docgram")


class DocgramError(Exception):
    """One line for the user: the cause and what to do. The caller adds the file if it is not named."""

    def __init__(self, cause: str, file: str = "", line: int | None = None, column: int | None = None):
        super().__init__(cause, file, line, column)
        self.cause, self.file, self.line, self.column = cause, file, line, column

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line, self.column) if part)
        cause = " ".join(self.cause.split())
        return f"{place}: {cause}" if place else cause

    def inside(self, file: str) -> "DocgramError":
        """The same error, with `file` as its place unless it has one."""
        return type(self)(self.cause, self.file or file, self.line, self.column)


def unforeseen(error: Exception) -> DocgramError:
    """One line for any other exception. With DOCGRAM_DEBUG it is raised again instead."""
    if isinstance(error, MemoryError):
        return DocgramError("out of memory; allow more, or take fewer pages at a time")
    if os.environ.get("DOCGRAM_DEBUG"):
        raise error
    if isinstance(error, OSError) and error.strerror:  # the machine's trouble, such as a full disk
        return DocgramError(f"the system refused: {error.strerror}", str(error.filename or ""))
    advice = "set DOCGRAM_DEBUG=1 to see where, and please report it"
    return DocgramError(f"a fault in docgram ({error!r:.200}); {advice}")


Messages = list[tuple[int, str]]  # level and text


def collect_messages(messages: Messages) -> None:
    """From now on this process logs into `messages`, for its parent to show."""
    log.handlers, log.propagate = [_Collector(messages)], False


class _Collector(logging.Handler):
    def __init__(self, messages: Messages) -> None:
        super().__init__()
        self.messages = messages

    def emit(self, record: logging.LogRecord) -> None:
        self.messages.append((record.levelno, record.getMessage()))
