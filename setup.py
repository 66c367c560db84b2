"""Builds the Cython modules, and ships `grammars/` inside the package."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

OPTIMISE = [] if "-O" in os.environ.get("CXXFLAGS", "") else ["-O3"]
# No -march flag and no fused multiply-add: a wheel runs, and rounds alike, on any x86-64 or ARM machine.
FLAGS = (
    ["/O2", "/std:c++17"]
    if sys.platform == "win32"
    else [*OPTIMISE, "-g0", "-Wno-unused-function", "-std=c++17", "-ffp-contract=off"]
)
CACHE = os.environ.get("CYTHON_CACHE_DIR", False)  # spares translating again, between builds in fresh folders
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "initializedcheck": False,
}

extensions = [
    Extension(
        ".".join(source.with_suffix("").parts),
        [source.as_posix()],
        language="c++",
        include_dirs=["docgram_ext"],
        extra_compile_args=FLAGS,
    )
    for source in sorted(Path("docgram_ext").rglob("*.pyx"))
]

setup(
    packages=[*find_packages(include=["docgram", "docgram.*", "docgram_ext*"]), "docgram.grammars"],
    package_dir={"docgram.grammars": "grammars"},
    ext_modules=cythonize(
        extensions, build_dir="build/cython", compiler_directives=DIRECTIVES, quiet=True, cache=CACHE
    ),
    options={"build_ext": {"parallel": 2}},
)
