"""From an incident and its travel times, on roads or in a matrix, to the solvers' problem."""

from collections.abc import Sequence
from dataclasses import dataclass

from abrp_geo.model.inputs import PRIORITIES, Request
from abrp_geo.model.plan import Unserved
from abrp_geo.model.settings import Settings
from abrp_geo.planning.incident import Incident, call_s
from abrp_geo.planning.suitability import Suitability, bond_of
from abrp_geo.solve.problem import (
    NEVER,
    SEAT,
    UNIT_WEIGHT,
    Carrier,
    Destination,
    Pickup,
    Problem,
    TravelTimes,
)


@dataclass(frozen=True, kw_only=True)
class PlaceIndex:
    """Which row of the travel times each facility, vehicle and request is."""

    facilities: Sequence[int]
    starts: Sequence[int]
    requests: Sequence[int]
    # By vehicle.
    times: Sequence[TravelTimes]
    barred: Sequence[frozenset[int]]
    # By request, those that no vehicle can get to.
    unserved: dict[int, Unserved]


def weight_of(request: Request, settings: Settings) -> int:
    """Per person. Someone with no triage class counts as green."""
    return round(UNIT_WEIGHT * settings.weights[request.priority or "green"])


def to_pickup(
    request: Request, number: int, place: int, settings: Settings, suitability: Suitability
) -> Pickup:
    return Pickup(
        request=number,
        place=place,
        people=request.people,
        space=round(SEAT * settings.seats[request.mobility]),
        load_s=settings.load_time + settings.extra_load_time[request.mobility],
        weight=weight_of(request, settings),
        rank=PRIORITIES.index(request.priority or "green"),
        bond=bond_of(request),
        ready_s=call_s(request, settings),
        deadline_s=NEVER if request.deadline_s is None else request.deadline_s,
        refused_at=suitability.refusing(request),
        unsuited=suitability.unsuited(request),
    )


def to_problem(incident: Incident, places: PlaceIndex) -> Problem:
    suitability = Suitability(incident.facilities)
    pickups = tuple(
        to_pickup(request, number, places.requests[number], incident.settings, suitability)
        for number, request in enumerate(incident.requests)
        if number not in places.unserved
    )
    everyone = sum(pickup.people * pickup.space for pickup in pickups)
    carriers = tuple(
        Carrier(
            start=places.starts[index],
            space=SEAT * vehicle.capacity if vehicle.capacity else max(SEAT, everyone),
            times=places.times[index],
            ready_s=vehicle.ready_s,
            barred=places.barred[index],
        )
        for index, vehicle in enumerate(incident.vehicles)
    )
    destinations = tuple(
        Destination(place=place, beds=facility.beds)
        for place, facility in zip(places.facilities, incident.facilities, strict=True)
    )
    return Problem(
        pickups=pickups,
        carriers=carriers,
        destinations=destinations,
        unload_s=incident.settings.unload_time,
    )
