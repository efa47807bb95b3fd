"""Speed and size against release 1, which is taken from the git history.

python benchmarks/release.py EXTRACT.osm.pbf LAT,LON REQUESTS.csv
"""

import io
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from functools import partial
from pathlib import Path

import pandas as pd
from measuring import medians_in_turns, run

ROOT, RELEASE = Path(__file__).resolve().parent.parent, "b1b1d3b"
REPEATS = 7


class Copy:
    """A copy of the package, with caches of its own."""

    def __init__(self, source: Path, folder: Path) -> None:
        self.source, self.folder, self.runs = source, folder, 0

    def seconds(self, *arguments: object, compiled: bool = True) -> float:
        self.runs += 1
        os.environ["PYTHONPATH"] = str(self.source)
        os.environ["ABRP_GEO_CACHE"] = str(self.folder / "cache")
        os.environ["NUMBA_CACHE_DIR"] = str(self.folder / "numba")
        if not compiled:
            shutil.rmtree(self.folder / "numba", ignore_errors=True)
        return run(sys.executable, "-P", "-m", "abrp_geo", *arguments, "--out", self.out).seconds

    @property
    def out(self) -> Path:
        return self.folder / f"out-{self.runs}"

    def compiling_s(self, *arguments: object) -> float:
        return self.seconds(*arguments, compiled=False) - self.seconds(*arguments)

    def pack_mb(self, *arguments: object) -> float:
        self.seconds(*arguments)
        return sum(path.stat().st_size for path in self.out.rglob("*") if path.is_file()) / 1e6


def main(extract: Path, facility: str, requests: Path, folder: Path) -> None:
    archive = subprocess.check_output(["git", "-C", ROOT, "archive", RELEASE])
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder / "source", filter="data")
    both = Copy(ROOT, folder / "now"), Copy(folder / "source", folder / "released")
    pd.read_csv(requests).head(17).assign(people=2_700).to_csv(folder / "crowds.csv", index=False)
    plan = ("plan", "--facility", facility, "--roads", extract)

    def row(work: str, unit: str, ours: float, theirs: float) -> None:
        print(f"| {work} | {ours:.1f} {unit} | {theirs:.1f} {unit} | {ours / theirs:.2f} |")

    print("| Work | Now | Release 1 | Ratio |\n| --- | --- | --- | --- |")
    cached = (partial(c.seconds, *plan, requests, "--capacity", 20) for c in both)
    row("Cached `gr` run", "s", *medians_in_turns(REPEATS, *cached, warm_ups=1))
    compiling = (partial(c.compiling_s, "demo") for c in both)
    row("The first `demo`, less a later one", "s", *medians_in_turns(3, *compiling))
    crowds = (folder / "crowds.csv", "--capacity", 50, "--vehicles", 300)
    row("The pack for 45,900 people", "MB", *(c.pack_mb(*plan, *crowds) for c in both))


if __name__ == "__main__":
    if len(sys.argv) != 4:
        raise SystemExit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]), sys.argv[2], Path(sys.argv[3]), Path(scratch))
