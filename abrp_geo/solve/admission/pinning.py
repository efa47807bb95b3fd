"""The facility of each party that needs several trips.

The methods choose facilities trip by trip, so such a party is pinned to one beforehand. A pinned
pickup keeps its `party`, and `prefers` then holds the facilities that the party could have had.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice, product

import numpy as np

from abrp_geo.solve.core.beds import bed_counts, can_house, needs_of
from abrp_geo.solve.core.problem import Load, Pickup, Problem, Route

_MOST_OTHER_PINNINGS = 26


def quickest_first(
    problem: Problem, party: Sequence[Pickup], facilities: frozenset[int]
) -> list[int]:
    """Sort the facilities by about when the party's people could be there."""
    ends = [problem.facilities[facility] for facility in sorted(facilities)]
    stops, locations = [pickup.location for pickup in party], [end.location for end in ends]
    drives = np.min(
        [times.between(stops, locations) for times in problem.profiles.values()], axis=0
    )
    # A shuttle drives each way.
    arrivals = np.maximum(2 * drives, [end.opens_s for end in ends])
    totals = np.array([pickup.cargo(pickup.people).weight for pickup in party]) @ arrivals
    return [sorted(facilities)[column] for column in totals.argsort(kind="stable")]


def other_pinnings(problem: Problem) -> Iterator[Problem]:
    """Yield the problem with its parties pinned in some other ways that the beds allow."""
    choices = {p.party: sorted(p.prefers[0]) for p in problem.pickups if p.party is not None}
    everyone = [Load(index, pickup.people) for index, pickup in enumerate(problem.pickups)]
    for facilities in islice(product(*choices.values()), _MOST_OTHER_PINNINGS + 1):
        other = _pinned(problem, dict(zip(choices, facilities, strict=True)))
        is_new = other.pickups != problem.pickups
        if is_new and can_house(needs_of(other, everyone), bed_counts(other)):
            yield other


def pinned_as_in(problem: Problem, routes: Sequence[Route]) -> Problem:
    """Return the problem with each party pinned to where these routes take it."""
    pins = {
        party: route.facility
        for route in routes
        for load in route.loads
        if (party := problem.pickups[load.pickup].party) is not None
    }
    return _pinned(problem, pins) if pins else problem


def _pinned(problem: Problem, pins: Mapping[int, int]) -> Problem:
    everywhere = frozenset(range(len(problem.facilities)))
    pickups = (
        p if p.party is None else replace(p, refused_at=everywhere - {pins[p.party]})
        for p in problem.pickups
    )
    return replace(problem, pickups=tuple(pickups))
