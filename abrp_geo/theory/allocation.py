"""Trip sizes in whole people: the golden-ratio rule, and the optimum of the paper's [P3]."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from numbers import Integral

import numpy as np

from abrp_geo import messages
from abrp_geo.errors import InputError

MAX_ALLOCATED = 1_000_000
MAX_EXACT = 50_000


@dataclass(frozen=True)
class Allocation:
    """The number of people on each trip, and the total satisfaction z."""

    sizes: tuple[int, ...]
    satisfaction: float


def golden_share(remaining: int, vehicles: int = 1) -> int:
    """Return how many go in the next round, if each vehicle takes 86.7% of its share of the rest.

    For one vehicle this is ⌈0.867·remaining⌉, in integers so that rounding cannot add a person.
    """
    return min(remaining, vehicles * -(-867 * remaining // (1000 * vehicles)))


def gr_sizes(people: int, capacity: int | None = None) -> tuple[int, ...]:
    """Return the sizes by the paper's Algorithm 1: ⌈min(C, 0.867·R)⌉ of the R who remain."""
    _check(people, capacity, MAX_ALLOCATED)
    sizes = []
    while people:
        sizes.append(min(golden_share(people), capacity or people))
        people -= sizes[-1]
    return tuple(sizes)


def exact_sizes(people: int, capacity: int | None = None) -> tuple[int, ...]:
    """Return the optimal sizes for [P3], from f(R) = min over n ≤ C of R·√n + f(R − n)."""
    _check(people, capacity, MAX_EXACT)
    roots = np.sqrt(np.arange(1, min(people, capacity or people) + 1))
    least = np.zeros(people + 1)
    first_trip = [0]
    for remaining in range(1, people + 1):
        most = min(remaining, len(roots))
        costs = remaining * roots[:most] + least[remaining - most : remaining][::-1]
        first_trip.append(int(costs.argmin()) + 1)
        least[remaining] = costs[first_trip[-1] - 1]
    sizes = []
    while people:
        sizes.append(first_trip[people])
        people -= sizes[-1]
    return tuple(sizes)


def satisfaction_of(
    sizes: Sequence[float], *, satisfaction: tuple[float, float] = (1.0, 0.01), kappa: float = 1.0
) -> float:
    """Return z = Σ nᵢ·(a − b·Tᵢ), where trip i arrives at Tᵢ = κ·(√n₁ + … + √nᵢ)."""
    a, b = satisfaction
    arrivals = accumulate(kappa * math.sqrt(size) for size in sizes)
    return sum(size * (a - b * arrival) for size, arrival in zip(sizes, arrivals, strict=True))


def allocate(
    people: int,
    capacity: int | None = None,
    *,
    exact: bool = False,
    satisfaction: tuple[float, float] = (1.0, 0.01),
    kappa: float = 1.0,
) -> Allocation:
    """Size the trips of one vehicle by the golden-ratio rule or, with `exact`, optimally."""
    if not all(map(math.isfinite, (*satisfaction, kappa))) or min(kappa, satisfaction[1]) < 0:
        raise InputError(messages.bad_satisfaction_or_kappa())
    sizes = (exact_sizes if exact else gr_sizes)(people, capacity)
    return Allocation(sizes, satisfaction_of(sizes, satisfaction=satisfaction, kappa=kappa))


def _check(people: object, capacity: object, limit: int) -> None:
    """Raise an error unless the people and the capacity are whole numbers in range."""
    if not isinstance(people, Integral) or not 0 <= int(people) <= limit:
        raise InputError(messages.bad_people_to_allocate(people, limit))
    if capacity is not None and (not isinstance(capacity, Integral) or int(capacity) < 1):
        raise InputError(messages.bad_capacity_to_allocate(capacity))
