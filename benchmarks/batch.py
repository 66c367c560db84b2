"""Batches: `-j 2` against `-j 1`, the cluster's bytes, and memory over 10,000 files.

The speeds are by the clock, so the machine must be idle.

python benchmarks/batch.py ../shared [--cluster] [--memory]
"""

import hashlib
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import click


def make_batch(pages: list[Path], folder: Path, count: int) -> Path:
    folder.mkdir()
    for number in range(count):
        (folder / f"{number:05}.xml").symlink_to(pages[number % len(pages)].resolve())
    return folder


def parse(folder: Path, output: Path, *options: str) -> tuple[float, float, str]:
    """Seconds on the clock, the peak memory in MB of the largest process, and a digest of all results."""
    command = [
        sys.executable,
        "-m",
        "docgram",
        "parse",
        str(folder),
        "-f",
        "page",
        "-o",
        f"{output}/",
        *options,
    ]
    start = time.perf_counter()
    _, status, usage = os.wait4(subprocess.Popen(command).pid, 0)
    seconds = time.perf_counter() - start
    if status:
        sys.exit(f"failed: {command}")
    digest = hashlib.sha256()
    for path in sorted(output.iterdir()):
        digest.update(path.name.encode() + path.read_bytes())
        path.unlink()
    return seconds, usage.ru_maxrss / 1024, digest.hexdigest()


def on_cluster(folder: Path, output: Path) -> tuple[float, float, str]:
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        return parse(folder, output, "--cluster", cluster.scheduler_address)


@click.command(help=__doc__)
@click.argument("shared", type=click.Path(exists=True, path_type=Path))
@click.option("--files", default=3000, show_default=True)
@click.option("--cluster", is_flag=True, help="Also on two Dask workers on loopback.")
@click.option("--memory", is_flag=True, help="Instead: peak memory for 1,000 and for 10,000 files.")
def main(shared: Path, files: int, cluster: bool, memory: bool) -> None:
    pages = sorted((shared / "data/layout/papers").rglob("*.xml"))
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        if memory:
            for count in (1000, 10_000):
                peak = parse(make_batch(pages, work / str(count), count), work / "out")[1]
                print(f"{count} files: {peak:.0f} MB")
            return
        folder = make_batch(pages, work / "in", files)
        runs = {f"-j {jobs}": parse(folder, work / "out", "-j", str(jobs)) for jobs in (1, 2)}
        if cluster:
            runs["cluster"] = on_cluster(folder, work / "out")
    alone, _, wanted = runs["-j 1"]
    for name, (seconds, _, digest) in runs.items():
        same = "the same bytes" if digest == wanted else "OTHER BYTES"
        print(f"{name}: {files / seconds:.0f} pages a second, {alone / seconds:.2f} times -j 1, {same}")
    sys.exit(any(digest != wanted for _, _, digest in runs.values()))


if __name__ == "__main__":
    main()
