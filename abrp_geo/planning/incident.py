"""Everything that the user has told us, checked and in queue order."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from abrp_geo import messages
from abrp_geo.clock import LATEST_S, Clock
from abrp_geo.errors import InputError, warn
from abrp_geo.messages import Message
from abrp_geo.model.inputs import PRIORITIES, Closure, Facility, GivenTrip, Request, Vehicle, Zone
from abrp_geo.model.people import People
from abrp_geo.model.plan import Cause, Unserved
from abrp_geo.model.profile import Profile
from abrp_geo.model.settings import AnyMethod, Settings, call_s
from abrp_geo.model.stored_messages import doubt_of

MAX_TRIPS = 20_000


@dataclass(frozen=True, kw_only=True)
class Incident:
    """The input to a plan: requests in queue order, facilities, vehicles, closures and settings."""

    requests: tuple[Request, ...] = ()
    facilities: tuple[Facility, ...]
    vehicles: tuple[Vehicle, ...]
    profiles: tuple[Profile, ...]
    closures: tuple[Closure, ...] = ()
    # Not in the `repr`, from which the keys of a study's saved runs are made.
    zones: tuple[Zone, ...] = field(default=(), repr=False)
    # The user's own plan, if they gave one. It is not in the `repr` either.
    trips: tuple[GivenTrip, ...] | None = field(default=None, repr=False)
    settings: Settings
    skipped: tuple[str, ...] = ()
    # The requests' file, for messages.
    source: str = "the requests"

    @property
    def method(self) -> AnyMethod:
        """The method of its first plan."""
        return self.settings.method if self.trips is None else "given"

    def party_at_door(self, request: Request) -> list[Request]:
        """Return the request, with any others of its party that wait at the same position."""
        key = (request.party.casefold(), door_of(request))
        return self._parties_at_doors.get(key, [request]) if request.party else [request]

    def bays_at(self, request: Request) -> int | None:
        """Return how many vehicles can load at the request's position, by any request there."""
        return self._bays.get(door_of(request)) if self._bays else None

    @cached_property
    def _bays(self) -> dict[Hashable, int]:
        return bays_by_door(self.requests)

    @cached_property
    def _parties_at_doors(self) -> dict[tuple[str, Hashable], list[Request]]:
        found = defaultdict(list)
        for request in self.requests:
            found[request.party.casefold(), door_of(request)].append(request)
        return found


def door_of(request: Request) -> Hashable:
    """Return a key that requests share whose positions are the same to about a metre."""
    if request.lat is None or request.lon is None:
        return request.id
    return round(request.lat, 5), round(request.lon, 5)


def bays_by_door(
    requests: Sequence[Request], doors: Sequence[Hashable] = ()
) -> dict[Hashable, int]:
    """Return the bays at each position that has any. Where rows differ, the fewest hold.

    A matrix has no positions, so it gives the `doors` of the requests.
    """
    stated = ((r.bays, doors[n] if doors else door_of(r)) for n, r in enumerate(requests) if r.bays)
    return {door: bays for bays, door in sorted(stated, key=lambda pair: -pair[0])}


def left_unserved(request: Request, people: People, cause: Cause, reason: Message) -> Unserved:
    """Return the entry for people of a request who are on no trip."""
    return Unserved(
        id=request.id,
        **people.as_fields(),
        reason=reason.text,
        reason_message=reason,
        cause=cause,
        lat=request.lat,
        lon=request.lon,
    )


def lonlat_of(things: Sequence[Request | Facility | Vehicle]) -> NDArray[np.float64]:
    """Return a row of longitude and latitude for each of the things that has a position."""
    return np.reshape([(t.lon, t.lat) for t in things if t.lat is not None], (-1, 2))


def rank_of(request: Request) -> int:
    """Return the triage class as a number, 0 being the most urgent. No class counts as green."""
    return PRIORITIES.index(request.priority or "green")


def in_queue_order(requests: Iterable[Request], clock: Clock) -> tuple[Request, ...]:
    """Sort requests by triage class, then by call time, then as listed.

    Those with no call time come last in their class.
    """
    requests = tuple(requests)
    first = next((request.time for request in requests if request.time is not None), None)

    def queue_key(request: Request) -> tuple[int, bool, float]:
        rank, call = rank_of(request), request.time
        if isinstance(call, datetime) and isinstance(first, datetime):
            return rank, False, clock.unix_s(call)
        if isinstance(call, float) and isinstance(first, float):
            return rank, False, call
        return rank, True, 0.0

    return tuple(sorted(requests, key=queue_key))


def starting_at_a_facility(vehicle: Vehicle, facilities: Iterable[Facility]) -> Vehicle | None:
    """Return the vehicle with the id of the facility that its start names, or None if none.

    The start, or an address that stands in for one, may give the facility's id or its name.
    """
    start = vehicle.start_facility
    if start is None and vehicle.lat is None and vehicle.address:
        start = vehicle.address.line
    for facility in facilities:
        if start and start in (facility.id, facility.name):
            return replace(vehicle, start_facility=facility.id, address=None)
    return None


def with_known_start(vehicle: Vehicle, facilities: Iterable[Facility], source: str) -> Vehicle:
    """Resolve a vehicle's named start to a facility's id, or raise if it names no facility."""
    if vehicle.start_facility is None:
        return vehicle
    if at_facility := starting_at_a_facility(vehicle, facilities):
        return at_facility
    start = vehicle.start_facility
    if doubt := doubt_of(vehicle.address):
        raise InputError(messages.start_is_no_facility_or_address(source, vehicle.id, start, doubt))
    raise InputError(messages.start_is_no_facility(source, vehicle.id, start))


def check_incident(incident: Incident) -> None:
    """Refuse an incident that cannot be planned as it is, and warn of an unused `max_delay`."""
    settings = incident.settings
    classes = {request.priority or "green" for request in incident.requests}
    classes |= {"green" for request in incident.requests if request.companions}
    if settings.curves and (bare := sorted(classes - settings.curves.keys())):
        raise InputError(messages.no_curve_for(bare))
    if late := [r.id for r in incident.requests if call_s(r, settings) > LATEST_S]:
        raise InputError(messages.calls_long_after_start(incident.source, settings.start, late))
    people = sum(request.everyone.total for request in incident.requests)
    places = (max(map(sum, v.layouts), default=v.capacity or people) for v in incident.vehicles)
    if people > MAX_TRIPS * max(places):
        raise InputError(messages.incident_needs_too_many_trips(incident.source, people, MAX_TRIPS))
    if settings.max_delay is not None and settings.method != "regroup":
        warn(messages.max_delay_needs_regroup())
