"""Runs the manual: README.md and each page of docs/.

A page's ```sh blocks run in order, in one `bash -e` shell, in a scratch folder with copies of examples/ and
grammars/. Its ```python blocks then run there as one script, and a ```make block is that folder's Makefile.
Other blocks do not run: ```console is for commands that install, need the real data or take long.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return "".join(re.findall(rf"(?ms)^```{language}\n(.*?)^```$", page.read_text("utf-8")))


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "(?:sh|python)")], ids=lambda page: page.name)
def test_its_commands_work(page, tmp_path):
    for folder in ("examples", "grammars"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (tmp_path / "Makefile").write_text(blocks(page, "make"))
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for command in (["bash", "-exc", blocks(page, "sh")], [sys.executable, "-c", blocks(page, "python")]):
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, stdin=subprocess.DEVNULL
        )
        assert done.returncode == 0 and b"Traceback" not in done.stderr, done.stderr.decode()[-3000:]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_its_links_lead_somewhere(page):
    text = re.sub(r"(?s)```.*?```|`[^`\n]*`", "", page.read_text("utf-8"))
    targets = [target for target in re.findall(r"\]\(([^)#]+)", text) if "://" not in target]
    assert not [target for target in targets if not (page.parent / target).exists()]
