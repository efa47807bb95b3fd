"""`regroup` on the Bus Evacuation Problem, through the public API.

python benchmarks/evacuation.py REFERENCE.csv [mean|last]

REFERENCE.csv has the columns file, published_last and best_sum; the instances lie beside it.
"""

import sys
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import abrp_geo


def read_instance(path: Path) -> tuple[dict, int]:
    """The arguments of `solve_matrix`, and the seats of a bus.

    A trip takes one full load from one point, so a load counts as one person in one seat.
    """
    numbers = iter(map(int, path.read_text().split()))

    def take(count: int) -> np.ndarray:
        return np.array([next(numbers) for _ in range(count)])

    _, seats = take(2)
    buses = take(next(numbers))
    people, beds = (take(next(numbers) + 1)[1:] for _ in range(2))
    yards, points, shelters = (
        [f"{kind}-{number + 1}" for number in range(len(counts))]
        for kind, counts in (("yard", buses), ("point", people), ("shelter", beds))
    )
    ids = [*yards, *points, *shelters]
    matrix = pd.DataFrame(np.nan, ids, ids)
    for yard in yards:
        matrix.loc[yard, points] = take(1 + len(points))[1:]
    for point in points:
        matrix.loc[point, shelters] = matrix.loc[shelters, point] = take(1 + len(shelters))[1:]
    return {
        "matrix": matrix,
        "requests": pd.DataFrame({"id": points, "people": people // seats, "together": "no"}),
        "facility": pd.DataFrame({"id": shelters, "beds": beds // seats}),
        "vehicles": pd.DataFrame({"capacity": 1, "start": np.repeat(yards, buses)}),
    }, int(seats)


def run(path: Path, objective: str) -> tuple[int, float]:
    incident, seats = read_instance(path)
    began = time.perf_counter()
    plan = abrp_geo.solve_matrix(**incident, method="regroup", objective=objective)
    if plan.unserved:
        raise SystemExit(f"{path.name}: someone is unserved")
    found = (
        plan.summary.last_arrival_s if objective == "last" else seats * plan.summary.total_arrival_s
    )
    return found, time.perf_counter() - began


def main(reference: Path, objectives: list[str]) -> None:
    warnings.simplefilter("ignore", abrp_geo.AbrpWarning)
    cases = pd.read_csv(reference)
    # Compile and import before anything is timed.
    run(reference.with_name(cases.file[0]), "mean")
    for objective in objectives:
        column = "published_last" if objective == "last" else "best_sum"
        known = cases.dropna(subset=column)
        found, seconds = np.array([run(reference.with_name(f), objective) for f in known.file]).T
        excess = found / known[column].to_numpy() - 1
        print(
            f"{objective} against {column}: {excess.mean():+.2%} on average, "
            f"{excess.max():+.2%} at worst; "
            f"at or below it on {(excess <= 0).sum()} of {len(known)}; "
            f"{seconds.mean():.1f} s on average, {seconds.max():.1f} s at most"
        )
        for file, own, other in zip(known.file, found, known[column], strict=True):
            if own > other or file.startswith("BEP-5-"):
                print(f"  {file}: {own:,.0f} against {other:,.0f} ({own / other - 1:+.1%})")


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        raise SystemExit(__doc__)
    main(Path(sys.argv[1]), sys.argv[2:] or ["mean", "last"])
