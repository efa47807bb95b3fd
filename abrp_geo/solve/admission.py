"""Before any method runs: who gets a seat and a bed, and which groups have to be split."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from abrp_geo.solve.beds import bed_counts, destinations_for, pack
from abrp_geo.solve.problem import Pickup, Problem


@dataclass(frozen=True)
class TurnedAway:
    request: int
    people: int
    cause: Literal["no_vehicle", "no_beds"]


def admit(problem: Problem) -> tuple[Problem, list[TurnedAway]]:
    """Return a problem whose pickups can all be served, each without being split further."""
    working = [carrier for carrier in problem.carriers if problem.open_to(carrier)]
    parts: list[Pickup] = []
    turned_away = []
    for pickup in problem.pickups:
        floor = max((c.space for c in working if pickup.place not in c.barred), default=0)
        if floor < pickup.space:
            turned_away.append(TurnedAway(pickup.request, pickup.people, "no_vehicle"))
        else:
            parts.extend(_split(pickup, floor // pickup.space))

    shares = _share_out_beds(problem, parts)
    housed = []
    for part, share in zip(parts, shares, strict=True):
        if sum(share):
            housed.append(replace(part, people=sum(share)))
        if sum(share) < part.people:
            turned_away.append(TurnedAway(part.request, part.people - sum(share), "no_beds"))
    people = [part.people for part in housed]
    if pack(people, destinations_for(problem, housed), bed_counts(problem)) is None:
        housed = [
            replace(part, people=count)
            for part, share in zip(parts, shares, strict=True)
            for count in share
        ]
    return replace(problem, pickups=tuple(housed)), turned_away


def _split(pickup: Pickup, most: int) -> Iterator[Pickup]:
    for taken in range(0, pickup.people, most):
        yield replace(pickup, people=min(most, pickup.people - taken))


def _share_out_beds(problem: Problem, pickups: list[Pickup]) -> list[list[int]]:
    """Hand out beds in queue order; for each pickup, how many it gets at each facility it uses."""
    beds = list(bed_counts(problem))
    shares = []
    for pickup, ends in zip(pickups, destinations_for(problem, pickups), strict=True):
        share, waiting = [], pickup.people
        for end in sorted(ends, key=lambda end: beds[end] < pickup.people):
            if taken := min(waiting, beds[end]):
                share.append(taken)
                beds[end] -= taken
                waiting -= taken
        shares.append(share)
    return shares
