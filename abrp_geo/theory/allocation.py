"""Trip sizes in whole people: the golden-ratio rule, and the optimum for a straight line."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from numbers import Integral, Real

import numpy as np

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.model.curves import CurveFunction, Line, falling_values_of, values_of
from abrp_geo.theory.curves import best_sizes

MAX_ALLOCATED = 1_000_000
MAX_EXACT = 50_000
_TIMES_CHECKED = 10_001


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


def gr_sizes(people: int, capacity: float | None = None) -> tuple[int, ...]:
    """Return the sizes by the paper's Algorithm 1: ⌈min(C, 0.867·R)⌉ of the R who remain."""
    most = _most_on_a_trip(people, capacity, MAX_ALLOCATED)
    sizes = []
    while people:
        sizes.append(min(golden_share(people), most))
        people -= sizes[-1]
    return tuple(sizes)


def exact_sizes(people: int, capacity: float | None = None) -> tuple[int, ...]:
    """Return the optimal sizes for [P3], from f(R) = min over n ≤ C of R·√n + f(R − n)."""
    roots = np.sqrt(np.arange(1, _most_on_a_trip(people, capacity, MAX_EXACT) + 1))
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
    sizes: Sequence[float], *, satisfaction: Line | CurveFunction = (1.0, 0.01), kappa: float = 1.0
) -> float:
    """Return z = Σ nᵢ·S(Tᵢ), where trip i arrives at Tᵢ = κ·(√n₁ + … + √nᵢ).

    S is a function, or the pair a, b of the straight line a − b·t.
    """
    arrivals = accumulate(kappa * math.sqrt(size) for size in sizes)
    if callable(satisfaction):
        return float(np.dot(sizes, values_of(satisfaction, np.array(list(arrivals)))))
    a, b = satisfaction
    return sum(size * (a - b * arrival) for size, arrival in zip(sizes, arrivals, strict=True))


def allocate(
    people: int,
    capacity: float | None = None,
    *,
    exact: bool = False,
    satisfaction: Line | CurveFunction = (1.0, 0.01),
    kappa: float = 1.0,
) -> Allocation:
    """Size the trips of one vehicle by the golden-ratio rule or, with `exact`, optimally."""
    a, b = (0, 0) if callable(satisfaction) else satisfaction
    if not all(map(math.isfinite, (a, b, kappa))) or min(kappa, b) < 0:
        raise InputError(messages.bad_satisfaction_or_kappa())
    most = _most_on_a_trip(people, capacity, MAX_EXACT if exact else MAX_ALLOCATED)
    if callable(satisfaction):
        # No plan takes longer than one with a trip for each person.
        falling_values_of(satisfaction, np.linspace(0, kappa * people, _TIMES_CHECKED))
    if exact and callable(satisfaction):
        sizes = best_sizes(people, most, satisfaction, kappa)
    else:
        sizes = (exact_sizes if exact else gr_sizes)(people, capacity)
    return Allocation(sizes, satisfaction_of(sizes, satisfaction=satisfaction, kappa=kappa))


def _most_on_a_trip(people: int, capacity: float | None, limit: int) -> int:
    """Return the size of the largest trip. Refuse people or a capacity that are out of range."""
    if not isinstance(people, Integral) or not 0 <= int(people) <= limit:
        raise InputError(messages.bad_people_to_allocate(people, limit))
    if capacity is None or capacity == math.inf:
        return int(people)
    if not isinstance(capacity, Real) or not float(capacity) >= 1 or capacity % 1:
        raise InputError(messages.bad_capacity_to_allocate(capacity))
    return int(min(people, capacity))
