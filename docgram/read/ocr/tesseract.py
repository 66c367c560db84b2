"""Runs Tesseract on one image, with one thread: docgram shares the pages among its own processes."""

import ctypes
import os
import re
import shutil
import signal
import subprocess
import sys
from functools import cache

from docgram.arrays import Array
from docgram.errors import DocgramError

PROGRAM = "tesseract"
DPI = 300  # it gets text of about the size that usual print has at this resolution
_SET_PARENT_DEATH_SIGNAL = 1


class OcrError(DocgramError):
    """It costs the pages that need OCR, but not the rest of their file."""


def require(language: str) -> None:
    if not (program := shutil.which(PROGRAM)):
        raise OcrError(
            "Tesseract is missing; install it with `apt install tesseract-ocr` or `brew install tesseract`"
        )
    if lacking := [name for name in language.split("+") if name not in _languages(program)]:
        packages = " ".join(f"tesseract-ocr-{re.sub('[_/]', '-', name.lower())}" for name in lacking)
        installed = ", ".join(sorted(_languages(program) - {"osd"}))
        raise OcrError(
            f"Tesseract lacks the language {', '.join(lacking)}; install it with `apt install {packages}` or "
            f"`brew install tesseract-lang`, or choose among {installed}"
        )


def hocr_of(darkness: Array, language: str) -> bytes:
    require(language)
    done = _run(["-", "-", "-l", language, "--dpi", str(DPI), "-c", "tessedit_create_hocr=1"], darkness)
    if done.returncode or b"ocr_page" not in done.stdout:
        said = done.stderr.decode(errors="replace").strip().splitlines() or [f"exit status {done.returncode}"]
        raise OcrError(f"Tesseract failed: {said[-1]}")
    return done.stdout


def orientation_of(darkness: Array) -> int:
    """The anticlockwise angle of the text, in quarter turns of 90 degrees; 0 if Tesseract cannot tell."""
    found = re.search(rb"Rotate: (\d+)", _run(["-", "-", "--psm", "0", "--dpi", str(DPI)], darkness).stdout)
    return int(found[1]) if found else 0


@cache
def _languages(program: str) -> set[str]:
    return set(_run(["--list-langs"]).stdout.decode(errors="replace").partition("\n")[2].split())


def _run(arguments: list[str], darkness: Array | None = None) -> subprocess.CompletedProcess[bytes]:
    image = b"" if darkness is None else b"P5 %d %d 255\n" % darkness.shape[::-1] + (~darkness).tobytes()
    try:
        return subprocess.run(
            [PROGRAM, *arguments],
            input=image,
            capture_output=True,
            env=os.environ | {"OMP_THREAD_LIMIT": "1"},
            preexec_fn=_end_with_parent if sys.platform == "linux" else None,
        )
    except OSError as error:
        raise OcrError(f"Tesseract does not start: {error.strerror}; install it again") from error


def _end_with_parent() -> None:
    """A worker that runs out of time is killed, and must leave nothing running."""
    ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)
