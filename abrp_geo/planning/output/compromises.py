"""Warnings of what a plan could not give people, and of what it only assumes about the fleet."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple, TypeVar

from abrp_geo import messages
from abrp_geo.errors import warn
from abrp_geo.messages import Message
from abrp_geo.model.inputs import Request
from abrp_geo.model.people import People
from abrp_geo.model.plan import PlanData, Trip, people_of
from abrp_geo.planning.output.crowding import warn_of_crowding
from abrp_geo.planning.problem.suitability import Suitability, is_casualty, party_of

Item = TypeVar("Item")

# A method gives these up only if it must, and says why. In the user's trips they are broken rules.
_AS_RULES: dict[object, Callable[[Any], Message]] = {
    messages.patients_go_elsewhere: messages.patients_miss_hospital,
    messages.destination_not_reached: messages.destination_is_missed,
    messages.needs_not_met: messages.needs_are_missed,
    messages.groups_are_split: messages.groups_ride_apart,
    messages.parties_are_split: messages.parties_go_apart,
    messages.companions_ride_apart: messages.companions_go_alone,
    messages.overtime: messages.shift_is_overrun,
}


class _Ride(NamedTuple):
    """Some people of a request on one trip, and the index of that trip's facility."""

    request: Request
    who: People
    trip: Trip
    facility: int


def warn_of_compromises(plan: PlanData, now_s: int = -1) -> None:
    """Warn of each kind of compromise. A re-plan leaves out the trips that are over by `now_s`."""
    requests = {request.id: request for request in plan.requests}
    numbers = {facility.id: number for number, facility in enumerate(plan.facilities)}
    rides = [
        _Ride(requests[stop.id], people_of(stop, requests[stop.id]), trip, numbers[trip.facility])
        for trip in plan.trips
        for stop in trip.stops
        if stop.people
    ]
    to_come = [ride for ride in rides if ride.trip.arrive_s > now_s]
    suitability = Suitability(plan.facilities, plan.vehicles)
    _warn_of_places(plan, to_come)
    _warn_of_facilities(plan, to_come, suitability)
    _warn_of_unknown_wishes(plan, to_come, suitability)
    _warn_of_partings(plan, rides, to_come)
    trips = [trip for trip in plan.trips if trip.arrive_s > now_s]
    _warn_of_hours(plan, trips)
    warn_of_crowding(plan, trips)


def _warn_of(
    plan: PlanData, items: Iterable[Item], warning: Callable[[list[Item]], Message]
) -> None:
    """Warn of the distinct items, if there are any."""
    if distinct := list(dict.fromkeys(items)):
        rule = _AS_RULES.get(warning) if plan.method == "given" else None
        warn(messages.rule_broken(rule(distinct)) if rule else warning(distinct))


def _warn_of_places(plan: PlanData, rides: list[_Ride]) -> None:
    unknown = {vehicle.id for vehicle in plan.vehicles if not vehicle.layouts}
    counts: Counter[str] = Counter()
    for ride in rides:
        if ride.trip.vehicle in unknown:
            counts[ride.trip.vehicle] += ride.who.wheelchairs + ride.who.stretchers
    if counts.total():
        warn(messages.places_are_assumed(counts.total(), list(+counts)))


def _warn_of_facilities(plan: PlanData, rides: list[_Ride], suitability: Suitability) -> None:
    patients, as_asked, diverted, unmet = (list[Message]() for _ in range(4))
    for request, who, trip, facility in rides:
        destination = suitability.destination(request)
        is_patient = who.stretchers or (is_casualty(request) and who.companions < who.total)
        if is_patient and facility not in suitability.for_patients:
            own = as_asked if facility in destination else patients
            own.append(messages.request_to_facility(request.id, trip.facility))
        if destination and facility not in destination:
            diverted.append(messages.request_to_facility(request.id, trip.facility))
        offering = {tag: suitability.offering(tag) for tag in request.needs}
        if tags := [tag for tag, having in offering.items() if having and facility not in having]:
            unmet.append(messages.request_to_facility_without(request.id, trip.facility, tags))
    _warn_of(plan, patients, messages.patients_go_elsewhere)
    _warn_of(plan, as_asked, messages.destination_is_no_hospital)
    _warn_of(plan, diverted, messages.destination_not_reached)
    _warn_of(plan, unmet, messages.needs_not_met)


def _warn_of_unknown_wishes(plan: PlanData, rides: list[_Ride], suitability: Suitability) -> None:
    """Warn of destinations that are no facility, and of tags that nothing offers."""
    requests = {ride.request.id: ride.request for ride in rides}.values()
    lost = (r.id for r in requests if r.destination and not suitability.destination(r))
    _warn_of(plan, lost, messages.destination_unknown)
    unoffered = [
        (tag, request.id)
        for request in requests
        for tag in request.needs
        if not suitability.offering(tag) and tag not in suitability.equipment(request)
    ]
    if unoffered:
        tags, ids = (sorted(set(own)) for own in zip(*unoffered, strict=True))
        warn(messages.nothing_offers(tags, ids))


def _warn_of_partings(plan: PlanData, rides: list[_Ride], to_come: list[_Ride]) -> None:
    """Warn of requests, parties and companions that do not stay together."""
    # None stands for being unserved.
    trips: dict[str, set[int | None]] = defaultdict(set)
    facilities: dict[str, set[int | None]] = defaultdict(set)
    alone = [entry.id for entry in plan.unserved if entry.companions == entry.people]
    for ride in rides:
        trips[ride.request.id].add(id(ride.trip))
        facilities[party_of(ride.request)].add(ride.facility)
    unserved = {entry.id for entry in plan.unserved}
    for request in (request for request in plan.requests if request.id in unserved):
        trips[request.id].add(None)
        facilities[party_of(request)].add(None)
    requests = [ride.request for ride in to_come]
    _warn_of(
        plan,
        (r.id for r in requests if r.together and len(trips[r.id]) > 1),
        messages.groups_are_split,
    )
    split = (r.id for r in requests if party_of(r) and len(facilities[party_of(r)]) > 1)
    _warn_of(plan, split, messages.parties_are_split)
    _warn_of(plan, [*_riding_alone(to_come), *alone], messages.companions_ride_apart)


def _riding_alone(rides: list[_Ride]) -> Iterator[str]:
    """Yield the ids of the requests of which a trip has only companions."""
    others: Counter[tuple[str, int]] = Counter()
    for request, who, trip, _ in rides:
        others[request.id, id(trip)] += who.total - who.companions
    return (request_id for (request_id, _), count in others.items() if not count)


def _warn_of_hours(plan: PlanData, trips: list[Trip]) -> None:
    # Each vehicle's last trip has the most.
    overtime = {trip.vehicle: trip.overtime_s for trip in trips if trip.overtime_s}
    _warn_of(plan, map(messages.id_with_duration, overtime, overtime.values()), messages.overtime)
    waits: dict[str, int] = {}
    for trip in sorted(trips, key=lambda trip: trip.wait_s - trip.queue_s):
        if trip.wait_s > trip.queue_s:
            waits[trip.facility] = trip.wait_s - trip.queue_s
    _warn_of(plan, map(messages.id_with_duration, waits, waits.values()), messages.wait_for_opening)
