"""Runs docgram and the judges as a user would, and measures them."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, NamedTuple


class Run(NamedTuple):
    seconds: float  # of CPU time, with that of its workers
    megabytes: float  # the peak of its largest process
    output: str

    def json(self) -> Any:
        return json.loads(self.output)


def python(*arguments: object) -> Run:
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as messages:
        process = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=output, stderr=messages)
        _, status, usage = os.wait4(process.pid, 0)
        output.seek(0)
        messages.seek(0)
        if status:
            sys.exit(f"failed: {arguments}\n{messages.read()}")
        return Run(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, output.read())


def docgram(*arguments: object) -> Run:
    return python("-m", "docgram", *arguments)


def judge(shared: Path, name: str, *arguments: object) -> Any:
    return python(shared / "judge" / f"{name}.py", *arguments).json()
