"""The paper's [P4] and [P5]: trip sizes when fractions of a person are allowed."""

import math

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.theory.allocation import satisfaction_of


def relaxed_sizes(people: float, trips: int, capacity: float | None = None) -> tuple[float, ...]:
    """Return the real-valued sizes of `trips` trips that minimise Σ nᵢ·(√n₁ + … + √nᵢ).

    Without a capacity, k trips cost cₖ·R^1.5 for R people, with c₁ = 1 and
    cₖ = min over η of √η + cₖ₋₁·(1 − η)^1.5. The minimum has η(1 − η) = 1/(9·cₖ₋₁²), and η tends
    to √3/2. With a capacity, some full trips come first and the rest follow that rule.
    """
    most = people if capacity in (None, math.inf) else capacity
    if trips < 1 or not 0 < people <= trips * most:
        raise InputError(messages.trips_cannot_carry_people(trips, most, people))
    shares = _first_trip_shares(trips)
    candidates = []
    for full in range(min(trips - 1, int(people // most)) + 1):
        remaining = people - full * most
        if shares[trips - full - 1] * remaining > most * (1 + 1e-12):
            continue
        sizes = [float(most)] * full
        for share in reversed(shares[: trips - full]):
            sizes.append(share * remaining)
            remaining -= sizes[-1]
        candidates.append(tuple(sizes))
    return max(candidates, key=satisfaction_of)


def _first_trip_shares(trips: int) -> list[float]:
    """Return η, the first trip's share of the people, for 1, 2, … trips."""
    shares, cost = [1.0], 1.0
    while len(shares) < trips:
        share = (1 + math.sqrt(1 - 4 / (9 * cost**2))) / 2
        cost = math.sqrt(share) + cost * (1 - share) ** 1.5
        shares.append(share)
    return shares
