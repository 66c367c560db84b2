"""The sdist, the wheel and a git URL each install outside the checkout, and do the main job there.

Nothing is downloaded: the new environments see this one's libraries, but not its docgram.
"""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PARTS = [
    "docgram",
    "docgram_ext",
    "grammars",
    "LICENSE",
    "MANIFEST.in",
    "README.md",
    "pyproject.toml",
    "setup.py",
]
OFFLINE = ["--quiet", "--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir"]
PDF = b"""%PDF-1.4
1 0 obj <</Type/Catalog/Pages 2 0 R>> endobj
2 0 obj <</Type/Pages/Kids[3 0 R]/Count 1>> endobj
3 0 obj <</Type/Page/Parent 2 0 R/MediaBox[0 0 612 792]/Contents 4 0 R
/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Times-Roman>>>>>>>> endobj
4 0 obj <</Length 61>> stream
BT /F 11 Tf 72 500 Td (The harbour was quiet all day.) Tj ET
endstream endobj
trailer <</Root 1 0 R>>
%%EOF
"""


def run(*command, cwd):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    # Unoptimised code compiles several times as fast, and the second build reuses the first one's C++.
    environment |= {"CXXFLAGS": "-O0", "CYTHON_CACHE_DIR": str(cwd.parent / "cython")}
    done = subprocess.run(list(map(str, command)), cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The sources as they stand, committed to a repository of their own."""
    folder = tmp_path_factory.mktemp("repository")
    for part in PARTS:
        if (ROOT / part).is_dir():
            shutil.copytree(ROOT / part, folder / part, ignore=shutil.ignore_patterns("*.so", "__pycache__"))
        else:
            shutil.copy(ROOT / part, folder)
    run("git", "init", "--quiet", cwd=folder)
    run("git", "add", ".", cwd=folder)
    run(
        "git",
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@localhost",
        "commit",
        "--quiet",
        "-m",
        "All",
        cwd=folder,
    )
    return folder


def install_and_use(package, folder):
    venv.create(folder / "venv", symlinks=True)
    (site,) = folder.glob("venv/lib/*/site-packages")
    (site / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    python, program = folder / "venv/bin/python", folder / "venv/bin/docgram"
    run(python, "-m", "pip", "install", "--ignore-installed", *OFFLINE, package, cwd=folder)
    assert run(python, "-c", "import docgram; print(docgram.__file__)", cwd=folder).startswith(str(site))
    (folder / "a.pdf").write_bytes(PDF)
    assert "The harbour was quiet all day." in run(program, "parse", "a.pdf", "-f", "markdown", cwd=folder)
    assert "Reading" in run(program, "parse", "a.pdf", "-f", "html", cwd=folder)
    assert "Record" in run(program, "info", "register.grammar", cwd=folder)


def test_a_git_url(repository, tmp_path):
    install_and_use(f"git+{repository.as_uri()}", tmp_path)


def test_the_sdist_and_the_wheel_that_it_builds(repository, tmp_path):
    """pip installs an sdist by building its wheel, so one compilation serves for both."""
    run(
        sys.executable,
        "-m",
        "build",
        "--sdist",
        "--no-isolation",
        "--skip-dependency-check",
        "-o",
        tmp_path,
        cwd=repository,
    )
    run(sys.executable, "-m", "pip", "wheel", *OFFLINE, *tmp_path.glob("*.tar.gz"), cwd=tmp_path)
    (wheel,) = tmp_path.glob("*.whl")
    wanted = run("git", "ls-files", "docgram", "grammars", cwd=repository).replace(
        "\ngrammars", "\ndocgram/grammars"
    )
    with zipfile.ZipFile(wheel) as archive:
        assert not set(wanted.split()) - set(archive.namelist())
    install_and_use(wheel, tmp_path)
