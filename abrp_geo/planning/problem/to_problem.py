"""From an incident and its travel times, on roads or in a matrix, to the solvers' problem."""

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from abrp_geo.model.inputs import Mobility, Request
from abrp_geo.model.people import People
from abrp_geo.model.plan import Unserved
from abrp_geo.model.settings import Settings, call_s
from abrp_geo.planning.incident import Incident, bays_by_door, rank_of
from abrp_geo.planning.problem.queues import free_bays, intake_of
from abrp_geo.planning.problem.suitability import Suitability, bond_of, is_casualty, party_of
from abrp_geo.solve.core.cargo import EMPTY, GREEN, SEAT, UNIT_WEIGHT, Amount, Person
from abrp_geo.solve.core.problem import NEVER, Bays, Facility, Pickup, Problem, TravelTimes, Vehicle


@dataclass(frozen=True, kw_only=True)
class LocationIndex:
    """The location (row of the travel times) of each facility, vehicle start and request."""

    facilities: Sequence[int]
    starts: Sequence[int]
    requests: Sequence[int]
    # By request, a key that those at one position share.
    doors: Sequence[Hashable]
    # By vehicle.
    times: Sequence[TravelTimes]
    barred: Sequence[frozenset[int]]
    # By request, those that no vehicle can get to.
    unserved: dict[int, Unserved]
    # By request, the vehicle that holds them already.
    aboard: Mapping[int, int] = field(default_factory=dict)


class PartySoFar(NamedTuple):
    """What a re-plan knows of a party: its key, and where it has gone or been told that it goes.

    For a request that is in no party, the key is empty and the facilities are its own.
    """

    key: str
    arrived_at: frozenset[int] = frozenset()
    promised: frozenset[int] = frozenset()


def weight_of(people: People, request: Request, settings: Settings) -> int:
    """Return the weight of some of a request's people. Companions and the untriaged are green."""
    own, green = (
        round(UNIT_WEIGHT * settings.weights[c]) for c in (request.priority or "green", "green")
    )
    return (people.total - people.companions) * own + people.companions * green


def to_problem(
    incident: Incident, locations: LocationIndex, parties: Sequence[PartySoFar] | None = None
) -> Problem:
    """Build the solvers' problem, with pickups for each request that a vehicle can get to.

    A re-plan gives the `parties` of the requests.
    """
    parties = parties or [PartySoFar(party_of(request)) for request in incident.requests]
    pickups = tuple(_Pickups(incident, locations, parties).all())
    everyone = EMPTY
    for pickup in pickups:
        everyone = everyone.plus(pickup.each, pickup.people)
    vehicles = tuple(
        Vehicle(
            start=locations.starts[index],
            capacity=max(SEAT, everyone.demand) if own.capacity is None else SEAT * own.capacity,
            layouts=tuple(Amount(SEAT * seats, *others) for seats, *others in own.layouts),
            offers=frozenset(own.offers),
            times=locations.times[index],
            ready_s=own.ready_s,
            until_s=NEVER if own.until_s is None else own.until_s,
            barred=locations.barred[index],
        )
        for index, own in enumerate(incident.vehicles)
    )
    ends = enumerate(zip(locations.facilities, incident.facilities, strict=True))
    facilities = tuple(
        Facility(
            location=location,
            beds=f.beds,
            is_hospital=f.kind == "hospital",
            opens_s=f.opens_s,
            intake=intake_of(f),
            bays=free_bays(number, f.bays, len(vehicles))
            if incident.settings.unload_time
            else None,
        )
        for number, (location, f) in ends
    )
    return Problem(
        pickups=pickups,
        vehicles=vehicles,
        facilities=facilities,
        unload_s=incident.settings.unload_time,
    )


class _Pickups:
    """The making of an incident's pickups: one for each kind of group in each request."""

    def __init__(
        self, incident: Incident, locations: LocationIndex, parties: Sequence[PartySoFar]
    ) -> None:
        self._settings, self._locations, self._parties = incident.settings, locations, parties
        self._suitability = Suitability(incident.facilities, incident.vehicles)
        self._requests = {
            n: r for n, r in enumerate(incident.requests) if n not in locations.unserved
        }
        self._groups = {
            n: list(_groups_of(request.everyone)) for n, request in self._requests.items()
        }
        self._persons: dict[object, Person] = {}
        at_door, in_party = Counter[Hashable](), Counter[str]()
        for number, groups in self._groups.items():
            at_door[locations.doors[number]] += len(groups)
            in_party[parties[number].key] += sum(count for *_, count in groups)
        self._doors = {door: n for n, (door, count) in enumerate(at_door.items()) if count > 1}
        self._bays = _bays_by_door(incident, locations)
        # A single group is no party, unless others have gone before it.
        keys = (p.key for p in parties if p.key and (in_party[p.key] > 1 or p.arrived_at))
        self._party_numbers = {key: number for number, key in enumerate(dict.fromkeys(keys))}

    def all(self) -> Iterator[Pickup]:
        """Yield the pickups in queue order, and those of one request the neediest first."""
        for number, groups in self._groups.items():
            for mobility, companions, count in groups:
                yield self._pickup(number, mobility, companions, count)

    def _pickup(
        self, number: int, mobility: Mobility | None, companions: int, count: int
    ) -> Pickup:
        request, locations, suitability = self._requests[number], self._locations, self._suitability
        group = (self._person(request, None),) * companions
        if mobility:
            group += (self._person(request, mobility),)
        so_far, aboard = self._parties[number], locations.aboard.get(number)
        party, needs = self._party_numbers.get(so_far.key), suitability.needs(request)
        hospital = [suitability.for_patients] if mobility == "stretcher" else []
        is_patient = mobility == "stretcher" or is_casualty(request)
        avoids = frozenset() if is_patient else suitability.scarce
        if party is None:
            needs, prefers = [*needs, *hospital], []
            if avoids and so_far.promised and so_far.promised.isdisjoint(avoids):
                # If shelters are short, those who were promised one choose before the others.
                prefers = [suitability.everywhere - avoids]
        else:
            prefers = [so_far.arrived_at, *hospital, so_far.promised]
        refused_at = suitability.refusing(request)
        if not mobility:
            # Companions need no bed at a hospital, but go to a full one only to join their person.
            refused_at |= suitability.full - so_far.arrived_at
        return Pickup(
            request=number,
            location=locations.requests[number] if aboard is None else locations.starts[aboard],
            people=count * len(group),
            group=group,
            rank=rank_of(request) if mobility else max(rank_of(request), GREEN),
            ready_s=call_s(request, self._settings),
            deadline_s=NEVER if request.deadline_s is None else request.deadline_s,
            equipment=suitability.equipment(request) if mobility else frozenset(),
            refused_at=refused_at,
            aboard=aboard,
            door=self._doors.get(locations.doors[number]) if aboard is None else None,
            bays=self._bays.get(locations.doors[number]) if aboard is None else None,
            bond=bond_of(request),
            party=party,
            needs=tuple(needs),
            prefers=tuple(filter(None, prefers)),
            avoids=avoids,
        )

    def _person(self, request: Request, mobility: Mobility | None) -> Person:
        """Return a person of the request's class. With no mobility, it is a companion."""
        if (key := (request.priority, mobility)) not in self._persons:
            settings, own = self._settings, mobility or "walking"
            demand = round(SEAT * settings.seats[own])
            places = {"wheelchair": Amount(wheelchairs=1), "stretcher": Amount(stretchers=1)}
            who = People(walking=1) if mobility else People(companions=1)
            self._persons[key] = Person(
                amount=places.get(own, Amount(seats=demand)),
                demand=demand,
                load_s=settings.load_time + settings.extra_load_time[own],
                weight=weight_of(who, request, settings),
                rank=rank_of(request) if mobility else GREEN,
                is_companion=not mobility,
            )
        return self._persons[key]


def _bays_by_door(incident: Incident, locations: LocationIndex) -> dict[Hashable, Bays | None]:
    """Return the bays at each door that has any, numbered after the facilities'."""
    counts = bays_by_door(incident.requests, locations.doors)
    return {
        door: free_bays(number, count, len(incident.vehicles))
        for number, (door, count) in enumerate(counts.items(), len(incident.facilities))
    }


def _groups_of(people: People) -> Iterator[tuple[Mobility | None, int, int]]:
    """Yield each kind of group: its person's mobility, their companions, and the number of such.

    Companions are shared out one by one, first to those who need most.
    """
    if people.companions == people.total:
        yield None, 1, people.companions
        return
    each, more = divmod(people.companions, people.total - people.companions)
    counts: dict[Mobility, int] = {
        "stretcher": people.stretchers,
        "wheelchair": people.wheelchairs,
        "walking": people.walking,
    }
    for mobility, count in counts.items():
        if with_more := min(count, more):
            yield mobility, each + 1, with_more
        if count > with_more:
            yield mobility, each, count - with_more
        more -= with_more
