"""The methods beside PyVRP, OR-Tools routing and Held–Karp, in one run.

python benchmarks/solvers.py REFERENCE.csv [LARGE_MATRIX.csv]

REFERENCE.csv has the columns matrix, capacity, load_time_s and regroup_best_known; the matrices lie
beside it. `abrp-geo matrix` makes the large one. The peers get the time that `regroup` took.
"""

import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
from peers import with_every_window, with_or_tools, with_pyvrp

import abrp_geo


def timed(matrix: pd.DataFrame, capacity: int, load_s: int, **options) -> tuple[int, float]:
    began = time.perf_counter()
    plan = abrp_geo.solve_matrix(matrix, capacity, load_time=load_s, **options)
    return plan.summary.total_arrival_s, time.perf_counter() - began


def compare(
    name: str, matrix: pd.DataFrame, capacity: int, load_s: int, best_known: int | None
) -> None:
    times, problem = matrix.to_numpy(np.int64), (matrix, capacity, load_s)
    gr, _ = timed(*problem, method="gr")
    ordered, ordered_s = timed(*problem, method="ordered")
    regroup, regroup_s = timed(*problem, method="regroup")
    fair, _ = timed(*problem, method="regroup", max_delay=1800)
    peers = [peer(times, capacity, load_s, regroup_s) for peer in (with_pyvrp, with_or_tools)]
    speed = f"{ordered_s:.1f} s"
    if best_known:
        began = time.perf_counter()
        if with_every_window(times, capacity, load_s) != ordered:
            raise SystemExit(f"{name}: ordered is not the optimum")
        speed += f", {(time.perf_counter() - began) / ordered_s:.1f}×"
    cells = [f"{total / ordered - 1:+.1%}" for total in (gr, regroup, fair)]
    cells += [f"{total / regroup - 1:+.1%}" if total else "" for total in (*peers, best_known)]
    print("|", " | ".join([name, *cells, speed, f"{regroup_s:.1f} s"]), "|", flush=True)


def main(reference: Path, large: Path | None = None) -> None:
    cases = pd.read_csv(reference)
    matrices = {name: pd.read_csv(reference.with_name(name), index_col=0) for name in cases.matrix}
    small = next(iter(matrices.values())).iloc[:20, :20]
    # Compile and import before anything is timed.
    timed(small, 5, 0, method="regroup")
    with_every_window(small.to_numpy(np.int64), 5, 0)

    header = [
        "Matrix",
        "gr",
        "regroup",
        "regroup, 30 min delay",
        "PyVRP",
        "OR-Tools",
        "Best known",
        "ordered time",
        "regroup time",
    ]
    print("|", " | ".join(header), "|\n|" + " --- |" * len(header))
    for case in cases.itertuples():
        name = case.matrix.partition(".")[0]
        compare(
            name, matrices[case.matrix], case.capacity, case.load_time_s, case.regroup_best_known
        )
    if large:
        matrix = pd.read_csv(large, index_col=0)
        compare(large.name.partition(".")[0], matrix, 20, 60, None)
        starts = range(1, len(matrix) - 99, 100)
        parts = [matrix.iloc[rows, rows] for rows in ([0, *range(s, s + 100)] for s in starts)]
        part_s = np.mean([timed(part, 20, 60, method="ordered")[1] for part in parts])
        whole_s = timed(matrix, 20, 60, method="ordered")[1]
        print(
            f"\nordered takes {whole_s / part_s:.1f} times as long on the large matrix as on "
            "100 of its rows."
        )


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        raise SystemExit(__doc__)
    main(*map(Path, sys.argv[1:]))
