"""Warnings about queues: those that the plan has, and those that it has not allowed for."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import accumulate, groupby

from abrp_geo import messages
from abrp_geo.errors import warn
from abrp_geo.model.plan import PlanData, Stop, Trip
from abrp_geo.planning.incident import bays_by_door, door_of

MOST_AT_A_DOOR = 4
# A shorter wait for admission is no news.
_LONG_WAIT_S = 15 * 60


def warn_of_crowding(plan: PlanData, trips: Sequence[Trip]) -> None:
    """Warn of doors with too many of these trips' vehicles at once, and of long waits to get in."""
    crowded = [
        messages.id_with_vehicles(name, most)
        for name, spells in _spells_without_bays(plan, trips)
        if len(spells) > MOST_AT_A_DOOR and (most := _most_at_once(spells)) > MOST_AT_A_DOOR
    ]
    if crowded:
        warn(messages.doors_are_crowded(MOST_AT_A_DOOR, crowded))
    waits = sorted((t.last_in_s - t.arrive_s, t.facility) for t in trips)
    if longest := {facility: wait_s for wait_s, facility in waits if wait_s >= _LONG_WAIT_S}:
        warn(
            messages.wait_for_admission(
                list(map(messages.id_with_duration, longest, longest.values()))
            )
        )
    used = {trip.facility for trip in trips}
    if not plan.settings.unload_time and any(f.bays for f in plan.facilities if f.id in used):
        warn(messages.bays_need_time("unload_time"))
    with_bays = {request.id for request in plan.requests if request.bays}
    stops = (stop for trip in trips for stop in trip.stops if stop.id in with_bays)
    if not plan.settings.load_time and any(stop.depart_s == stop.arrive_s for stop in stops):
        warn(messages.bays_need_time("load_time"))


def _spells_without_bays(
    plan: PlanData, trips: Sequence[Trip]
) -> Iterator[tuple[str, list[tuple[int, int]]]]:
    """Yield the id of each place that has no `bays`, and from when to when vehicles stand there."""
    requests, bays = {r.id: r for r in plan.requests}, bays_by_door(plan.requests)
    at_doors: dict[Hashable, tuple[str, list[tuple[int, int]]]] = {}
    at_facilities = defaultdict(list)

    def place_of(stop: Stop) -> Hashable:
        door = door_of(requests[stop.id])
        return stop.point.name if stop.point and door not in bays else door

    for trip in trips:
        from_homes = (stop for stop in trip.stops if not stop.aboard and not stop.transfer_from)
        for place, run in groupby(from_homes, place_of):
            stops = list(run)
            if place not in bays:
                spell = stops[0].arrive_s - stops[0].wait_s, stops[-1].depart_s
                at_doors.setdefault(place, (stops[0].id, []))[1].append(spell)
        end_s = trip.arrive_s + trip.people * plan.settings.unload_time
        at_facilities[trip.facility].append((trip.arrive_s - trip.wait_s, end_s))
    yield from at_doors.values()
    yield from ((f.id, at_facilities[f.id]) for f in plan.facilities if not f.bays)


def _most_at_once(spells: list[tuple[int, int]]) -> int:
    """Return how many of the spells overlap at most. Each lasts at least a second."""
    steps = [step for a, b in spells for step in ((a, 1), (max(b, a + 1), -1))]
    return max(accumulate(change for _, change in sorted(steps)))
