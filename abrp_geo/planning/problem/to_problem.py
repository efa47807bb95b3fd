"""From an incident and its travel times, on roads or in a matrix, to the solvers' problem."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from abrp_geo.model.inputs import Request
from abrp_geo.model.plan import Unserved
from abrp_geo.model.settings import Settings
from abrp_geo.planning.incident import Incident, call_s, rank_of
from abrp_geo.planning.problem.suitability import Suitability, bond_of
from abrp_geo.solve.core.problem import (
    NEVER,
    SEAT,
    UNIT_WEIGHT,
    Facility,
    Pickup,
    Problem,
    TravelTimes,
    Vehicle,
)


@dataclass(frozen=True, kw_only=True)
class LocationIndex:
    """The location (row of the travel times) of each facility, vehicle start and request."""

    facilities: Sequence[int]
    starts: Sequence[int]
    requests: Sequence[int]
    # By vehicle.
    times: Sequence[TravelTimes]
    barred: Sequence[frozenset[int]]
    # By request, those that no vehicle can get to.
    unserved: dict[int, Unserved]
    # By request, the vehicle that holds them already.
    aboard: Mapping[int, int] = field(default_factory=dict)


def weight_of(request: Request, settings: Settings) -> int:
    """Return each person's weight in the objective. No triage class counts as green."""
    return round(UNIT_WEIGHT * settings.weights[request.priority or "green"])


def _to_pickup(
    request: Request,
    number: int,
    locations: LocationIndex,
    settings: Settings,
    suitability: Suitability,
) -> Pickup:
    aboard = locations.aboard.get(number)
    return Pickup(
        request=number,
        location=locations.requests[number] if aboard is None else locations.starts[aboard],
        people=request.people,
        demand=round(SEAT * settings.seats[request.mobility]),
        load_s=settings.load_time + settings.extra_load_time[request.mobility],
        weight=weight_of(request, settings),
        rank=rank_of(request),
        bond=bond_of(request),
        ready_s=call_s(request, settings),
        deadline_s=NEVER if request.deadline_s is None else request.deadline_s,
        refused_at=suitability.refusing(request),
        unsuited=suitability.unsuited(request),
        aboard=aboard,
    )


def to_problem(incident: Incident, locations: LocationIndex) -> Problem:
    """Build the solvers' problem, with a pickup for each request that a vehicle can get to."""
    suitability = Suitability(incident.facilities)
    pickups = tuple(
        _to_pickup(request, number, locations, incident.settings, suitability)
        for number, request in enumerate(incident.requests)
        if number not in locations.unserved
    )
    everyone = sum(pickup.people * pickup.demand for pickup in pickups)
    vehicles = tuple(
        Vehicle(
            start=locations.starts[index],
            capacity=SEAT * vehicle.capacity if vehicle.capacity else max(SEAT, everyone),
            times=locations.times[index],
            ready_s=vehicle.ready_s,
            barred=locations.barred[index],
        )
        for index, vehicle in enumerate(incident.vehicles)
    )
    facilities = tuple(
        Facility(location=location, beds=facility.beds)
        for location, facility in zip(locations.facilities, incident.facilities, strict=True)
    )
    return Problem(
        pickups=pickups,
        vehicles=vehicles,
        facilities=facilities,
        unload_s=incident.settings.unload_time,
    )
