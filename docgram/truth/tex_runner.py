"""Run pdfLaTeX on source that nobody vouches for.

Shell escape is off, TeX may open only its installation and a scratch folder, and the run is limited
in time and in what it writes.
"""

import os
import re
import shutil
import subprocess
import tempfile
import time
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from docgram.errors import DocgramError

MAX_OUTPUT_BYTES = 1 << 29
_CONFINEMENT = {
    "openin_any": "p",  # paranoid: no absolute paths, no parent folders, no hidden files
    "openout_any": "p",
    "shell_escape": "f",
    "MKTEXTFM": "0",  # these would start shell scripts that make fonts
    "MKTEXPK": "0",
    "MKTEXMF": "0",
    "MKTEXTEX": "0",
    "max_print_line": "10000",
    "SOURCE_DATE_EPOCH": "0",
    "FORCE_SOURCE_DATE": "1",
}


class TexMissing(DocgramError):
    """No pdflatex is installed."""


class TexTimeout(DocgramError):
    """TeX ran, or wrote, past its limit."""


@dataclass(frozen=True, slots=True)
class TexRun:
    pdf: bytes  # empty if TeX wrote no page
    log: str

    @property
    def errors(self) -> list[str]:
        return re.findall(r"(?m)^! ?(.+)", self.log)


def find_tex() -> str:
    if program := shutil.which("pdflatex"):
        return program
    raise TexMissing(
        "this needs TeX, and pdflatex is not on the PATH; install TeX Live (texlive-latex-extra)"
    )


def run_tex(source: str, seconds: float = 60, files: Mapping[str, bytes] = {}, passes: int = 1) -> TexRun:
    """Typeset `source`, going on past errors. `files` lie beside it, under their relative names."""
    program = find_tex()
    deadline = time.monotonic() + seconds
    with tempfile.TemporaryDirectory(prefix="docgram-tex-") as scratch:
        folder = Path(scratch).resolve()
        for name, data in {**files, "job.tex": source.encode()}.items():
            path = (folder / name).resolve()
            if not path.is_relative_to(folder):
                raise DocgramError(f"{name} lies outside the document's folder")
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
        for _ in range(passes):
            _run_once(program, folder, deadline, seconds)
        pdf, log = (
            path.read_bytes() if path.exists() else b"" for path in (folder / "job.pdf", folder / "job.log")
        )
    return TexRun(pdf, log.decode("utf-8", "replace"))


def _run_once(program: str, folder: Path, deadline: float, seconds: float) -> None:
    inherited = {name: os.environ[name] for name in ("PATH", "SYSTEMROOT") if name in os.environ}
    with subprocess.Popen(
        [program, "-no-shell-escape", "-interaction=batchmode", "job.tex"],
        cwd=folder,
        env=inherited | _CONFINEMENT | {"HOME": str(folder)},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    ) as process:
        try:
            while not _ends_soon(process):
                if time.monotonic() > deadline:
                    raise TexTimeout(f"TeX did not finish within {seconds:g} s")
                if sum(path.stat().st_size for path in folder.iterdir()) > MAX_OUTPUT_BYTES:
                    raise TexTimeout(f"TeX wrote more than {MAX_OUTPUT_BYTES >> 20} MB")
        finally:
            process.kill()


def _ends_soon(process: "subprocess.Popen[bytes]") -> bool:
    try:
        process.wait(0.2)
    except subprocess.TimeoutExpired:
        return False
    return True
