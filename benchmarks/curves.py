"""For which satisfaction curves the golden-ratio rule is near the optimum of the paper's [P2].

python benchmarks/curves.py

Each curve falls from 1 to a half at some multiple of the time that GR's trips take in all.
"""

import math
from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np

from abrp_geo import allocate

# As functions of the time over that at which they are a half.
SHAPES: dict[str, Callable] = {
    "Line, 1 − x/2": lambda x: 1 - x / 2,
    "Line that stops at 0": lambda x: np.maximum(0, 1 - x / 2),
    "Slow decay, 1 / (1 + x)": lambda x: 1 / (1 + x),
    "Exponential, 2⁻ˣ": lambda x: 2.0**-x,
    "Gentle drop, 1 / (1 + x²)": lambda x: 1 / (1 + x**2),
    "Steep drop, 1 / (1 + x⁴)": lambda x: 1 / (1 + x**4),
    "Cliff, 1 / (1 + x¹⁶)": lambda x: 1 / (1 + x**16),
    "Deadline, 1 and then 0": lambda x: np.where(x <= 1, 1.0, 0.0),
}
HALVED_AT = (4, 2, 1, 0.5, 0.25, 0.1)
# The sizes of the paper's table.
PEOPLE, CAPACITIES = (20, 40, 100), (16, 18, 20, math.inf)


def shortfall(shape: Callable, halved_at: float, people: int, capacity: float) -> float:
    """Return the share of the optimum that GR misses."""
    half = halved_at * sum(map(math.sqrt, allocate(people, capacity).sizes))
    sized = partial(allocate, people, capacity, satisfaction=lambda t: shape(t / half))
    best = sized(exact=True).satisfaction
    return (best - sized().satisfaction) / abs(best) if best else 0.0


def main() -> None:
    print("| Curve | " + " | ".join(f"{x:g}×" for x in HALVED_AT) + " |")
    print("| --- " * (1 + len(HALVED_AT)) + "|")
    for name, shape in SHAPES.items():
        worst = (
            max(shortfall(shape, x, *size) for size in product(PEOPLE, CAPACITIES))
            for x in HALVED_AT
        )
        cells = (f"**{share:.1%}**" if share <= 0.01 else f"{share:.1%}" for share in worst)
        print(f"| {name} | " + " | ".join(cells) + " |")


if __name__ == "__main__":
    main()
