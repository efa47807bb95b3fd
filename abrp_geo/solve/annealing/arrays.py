"""Conversions between the solvers' types and the search's arrays."""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from abrp_geo.solve.annealing.records import (
    BusyRecord,
    ClaimRecord,
    DriverRecord,
    FacilityRecord,
    Ints,
    LineRecord,
    PersonRecord,
    PickupRecord,
    RecordArray,
    TotalsRecord,
    TripRecord,
    VehicleRecord,
    new_records,
)
from abrp_geo.solve.annealing.state import ABSENT, Instance, SearchState
from abrp_geo.solve.core.beds import beds_left
from abrp_geo.solve.core.cargo import RANKS, RED
from abrp_geo.solve.core.problem import NEVER, UNREACHABLE, Bays, Load, Pickup, Problem, Route
from abrp_geo.solve.core.split_problem import count_smallest

_NEIGHBOURS = 100
# The price of a stop, as a share of what one typical hop costs the lightest person.
_STOP_PRICE = 0.05


def to_instance(problem: Problem, start: Sequence[Route]) -> Instance:
    """Return the problem as arrays. `start` sets how often each pickup is drawn."""
    pickups, vehicles, count = problem.pickups, problem.vehicles, len(problem.pickups)
    locations = [
        *(pickup.location for pickup in pickups),
        *(facility.location for facility in problem.facilities),
        *(vehicle.start for vehicle in vehicles),
    ]
    profiles, first_start = problem.profiles, len(locations) - len(vehicles)
    times = np.stack([p.between(locations, locations).astype(np.int32) for p in profiles.values()])
    # Neighbours are near each other both ways, and call at about the same time.
    among = times[:, :count, :count].min(axis=0)
    apart = among + among.T
    if (calls := np.array([pickup.ready_s for pickup in pickups], np.int32)).any():
        apart += np.abs(calls[:, None] - calls) // 2
    np.fill_diagonal(apart, -1)
    allowed = np.zeros((len(vehicles), len(locations)), np.bool_)
    for vehicle, kind in enumerate(problem.kinds):
        if vehicle == kind:
            allowed[kind, :count] = [kind in problem.kinds_for(pickup) for pickup in pickups]
            allowed[kind, [count + facility for facility in problem.reach[kind]]] = True
        allowed[vehicle] = allowed[kind]
    accepted = np.ones((count, len(problem.facilities)), np.bool_)
    for index, pickup in enumerate(pickups):
        accepted[index, list(pickup.refused_at)] = False
    for vehicle in problem.loaded:
        # Those aboard become stops that only their vehicle's start, and each other, lead to.
        aboard = np.array([index for index, p in enumerate(pickups) if p.aboard == vehicle])
        times[:, :, aboard] = UNREACHABLE
        times[:, np.append(aboard, first_start + vehicle)[:, None], aboard] = 0

    stops = Counter(load.pickup for route in start for load in route.loads)
    neighbours = np.argsort(apart, axis=1, kind="stable")[:, :_NEIGHBOURS].astype(np.int64)
    hop_s = _typical_hop_s(times[0], neighbours, len(problem.facilities))
    records, persons = _pickup_records(problem)
    lightest = min(person.weight for pickup in pickups for person in pickup.group)
    return Instance(
        times=times,
        pickups=records,
        vehicles=_vehicle_records(problem, first_start, allowed),
        persons=persons,
        layouts=_layouts(problem),
        allowed=allowed,
        accepted=accepted,
        **_arrays_for_queues_and_curves(problem),
        facilities=_facility_records(problem),
        neighbours=neighbours,
        draws=np.array(sorted(stops.elements()), np.int64),
        unload_s=problem.unload_s,
        red_detour_s=problem.red_detour_s,
        stop_price=max(1, round(_STOP_PRICE * hop_s * lightest)),
        work_price=0,
        horizon_price=0,
        horizon_s=NEVER,
        overtime_price=0.0,
        late_price=0.0,
        loss_price=0.0,
        hop_s=hop_s,
        has_late_calls=any(pickup.ready_s for pickup in pickups),
        has_equipment=problem.has_equipment,
        has_hours=problem.has_shifts or problem.last_opening_s > 0 or problem.has_bays,
        has_intake=problem.has_intake,
        exclusive_claims=problem.claims.exclusive,
        minds_deadlines=problem.minds_deadlines,
        minds_last=problem.minds_last,
        loss_is_a_limit=False,
    )


def _group_size(pickup: Pickup) -> int:
    """Return how many people the search moves at once. Those aboard all move together."""
    return pickup.least if pickup.aboard is None else pickup.people


def needs_full_kernel(problem: Problem) -> bool:
    """Tell whether the problem has queues or curves."""
    return problem.has_queues or problem.losses is not None


def _arrays_for_queues_and_curves(problem: Problem) -> dict[str, Any]:
    """Return the fields of an `Instance` that only the full kernel has."""
    if not needs_full_kernel(problem):
        return dict.fromkeys(["classes", "losses", "waiting", "class_weights", "bays"], ABSENT)
    groups = ([Load(index, _group_size(pickup))] for index, pickup in enumerate(problem.pickups))
    waiting = np.zeros((len(problem.pickups) + len(problem.facilities), RANKS), np.int64)
    for location, facility in enumerate(problem.facilities, len(problem.pickups)):
        if facility.intake:
            waiting[location] = facility.intake.waiting
    return {
        "classes": np.array(list(map(problem.classes, groups)), np.int64),
        "losses": problem.losses.table if problem.losses else np.zeros((RANKS, 0), np.int64),
        "waiting": waiting,
        "class_weights": np.array(problem.weights, np.int64),
        "bays": np.array([s for bays in _first_bays(problem) for s in bays.free_s], np.int64),
    }


def _space_for_queues_and_curves(problem: Problem, trips: int) -> dict[str, Any]:
    """Return the fields of a `SearchState` that only the full kernel has."""
    space = {
        "classes": np.zeros((trips, RANKS), np.int64),
        "drivers": new_records(DriverRecord, len(problem.vehicles)),
        "bays": np.zeros(sum(len(bays.free_s) for bays in _first_bays(problem)), np.int64),
        "arrivals": np.arange(trips, dtype=np.int64),
        "sort_keys": np.zeros(trips, np.int64),
        "lines": new_records(LineRecord, RANKS),
        "busy": new_records(BusyRecord, len(problem.pickups) + len(problem.facilities)),
    }
    return space if needs_full_kernel(problem) else dict.fromkeys(space, ABSENT)


def _first_bays(problem: Problem) -> dict[Bays, int]:
    """Number the bays of all the doors and facilities in a row. Return where each place's begin."""
    places = [*(p.bays for p in problem.pickups), *(f.bays for f in problem.facilities)]
    distinct = list(dict.fromkeys(filter(None, places)))
    firsts = accumulate((len(bays.free_s) for bays in distinct), initial=0)
    return dict(zip(distinct, firsts, strict=False))


def _pickup_records(
    problem: Problem,
) -> tuple[RecordArray[PickupRecord], RecordArray[PersonRecord]]:
    records, persons = new_records(PickupRecord, len(problem.pickups)), list[tuple[int, ...]]()
    first_bays = _first_bays(problem)
    for index, pickup in enumerate(problem.pickups):
        record, each = records[index], pickup.cargo(_group_size(pickup))
        record.groups, record.size = pickup.people // each.people, each.people
        record.demand, record.companions = each.demand, each.companions
        record.seats, record.wheelchairs, record.stretchers = each.amount
        record.weight = record.urgency = each.weight
        record.rank = pickup.rank
        record.is_red = pickup.rank == RED and problem.red_detour_s < NEVER
        record.makes, record.yields = problem.claims.makes[index], problem.claims.yields[index]
        record.due_s, record.deadline_s, record.last_deadline_s = pickup.due_s, NEVER, NEVER
        if pickup.aboard is not None:
            record.due_s = min(pickup.due_s, UNREACHABLE - 1)
            continue
        record.ready_s, record.load_s = pickup.ready_s, each.load_s
        if pickup.bays:
            record.first_bay, record.bay_count = first_bays[pickup.bays], len(pickup.bays.free_s)
        if problem.minds_deadlines and pickup.deadline_s < NEVER:
            record.deadline_s, record.last_load_s = pickup.deadline_s, pickup.group[-1].load_s
            record.last_deadline_s = pickup.deadline_s + max(p.grace_s for p in pickup.group)
            record.first_person, record.person_count = len(persons), each.people
            persons += [(p.load_s, p.weight, pickup.deadline_s + p.grace_s) for p in pickup.group]
    person_records = new_records(PersonRecord, len(persons))
    for number, person in enumerate(persons):
        person_records[number] = person
    return records, person_records


def _vehicle_records(
    problem: Problem, first_start: int, allowed: NDArray[np.bool_]
) -> RecordArray[VehicleRecord]:
    records, profiles = new_records(VehicleRecord, len(problem.vehicles)), list(problem.profiles)
    makes = np.array(problem.claims.makes, np.int64)
    for index, vehicle in enumerate(problem.vehicles):
        record = records[index]
        record.profile, record.start = profiles.index(id(vehicle.times)), first_start + index
        record.has_layouts = bool(vehicle.layouts)
        record.capacity = NEVER if vehicle.layouts else vehicle.capacity
        record.ready_s, record.until_s = vehicle.ready_s, vehicle.until_s
        record.serves = np.bitwise_or.reduce(makes[allowed[index, : len(makes)]])
    return records


def _facility_records(problem: Problem) -> RecordArray[FacilityRecord]:
    records = new_records(FacilityRecord, len(problem.pickups) + len(problem.facilities))
    first_bays = _first_bays(problem)
    for location, facility in enumerate(problem.facilities, len(problem.pickups)):
        record = records[location]
        record.is_hospital, record.opens_s = facility.is_hospital, facility.opens_s
        if bays := facility.bays:
            record.first_bay, record.bay_count = first_bays[bays], len(bays.free_s)
        if intake := facility.intake:
            record.gap_ms, record.free_ms = intake.gap_ms, intake.free_ms
    return records


def _layouts(problem: Problem) -> Ints:
    most = max(1, *(len(vehicle.layouts) for vehicle in problem.vehicles))
    layouts = np.full((len(problem.vehicles), most, 3), -1, np.int64)
    for index, vehicle in enumerate(problem.vehicles):
        for number, layout in enumerate(vehicle.layouts):
            layouts[index, number] = layout
    return layouts


def _typical_hop_s(times: NDArray[np.int32], neighbours: Ints, facility_count: int) -> float:
    """Return the median drive to a near neighbour, or to the nearest facility if that is less."""
    count = len(neighbours)
    hops = times[np.arange(count)[:, None], neighbours[:, 1:6]]
    to_facility = times[:count, count : count + facility_count].min(axis=1)
    drives = [seconds[(seconds > 0) & (seconds < UNREACHABLE)] for seconds in (hops, to_facility)]
    medians = [np.median(seconds) for seconds in drives if len(seconds)]
    return float(min(medians, default=1))


def to_state(problem: Problem, routes: Sequence[Route]) -> SearchState:
    """Return the routes as arrays, with space for more trips. The kernel fills in the times."""
    pickups, vehicles = len(problem.pickups), len(problem.vehicles)
    most_stops = min(
        pickups, _most_groups(problem) + sum(p.aboard is not None for p in problem.pickups)
    )
    # One trip's record always stays empty, so that the search for a free one ends.
    trips = 1 + min(count_smallest(problem), pickups + 2 * len(routes) + 4 * vehicles)
    state = SearchState(
        trips=new_records(TripRecord, trips),
        stops=np.zeros((trips, most_stops + 1), np.int32),
        loads=np.zeros((trips, most_stops + 1), np.int32),
        trip_of=np.zeros(pickups, np.int64),
        series=np.zeros((vehicles, trips), np.int32),
        trip_counts=np.zeros(vehicles, np.int64),
        free_beds=np.array([0] * pickups + beds_left(problem, routes), np.int64),
        totals=new_records(TotalsRecord, vehicles),
        claims=new_records(ClaimRecord, problem.claims.count),
        **_space_for_queues_and_curves(problem, trips),
        touched=np.zeros(trips + 1, np.int64),
        moved=np.zeros(vehicles, np.bool_),
    )
    # An empty trip, as `sum_up` would leave it. New trips are estimated from this one.
    state.trips[trips - 1].all_yield = -1
    for number in range(problem.claims.count):
        makers = zip(problem.pickups, problem.claims.makes, strict=True)
        state.claims[number].first_call_s = min(
            p.ready_s for p, bit in makers if bit == 1 << number
        )
    for trip_id, route in enumerate(routes):
        stop_count, facility = len(route.loads), pickups + route.facility
        trip = state.trips[trip_id]
        trip.stop_count, trip.facility, trip.vehicle = stop_count, facility, route.vehicle
        state.stops[trip_id, :stop_count] = [load.pickup for load in route.loads]
        state.loads[trip_id, :stop_count] = [
            people // _group_size(problem.pickups[index]) for index, people in route.loads
        ]
        state.series[route.vehicle, state.trip_counts[route.vehicle]] = trip_id
        state.trip_counts[route.vehicle] += 1
    return state


def _most_groups(problem: Problem) -> int:
    """Return a number that the groups on one trip cannot exceed."""
    groups, most = {pickup.each for pickup in problem.pickups}, 0
    least_demand = min(group.demand for group in groups)
    least_seats = min((group.seats for group in groups if group.seats), default=NEVER)
    for vehicle in problem.vehicles:
        places = (seats // least_seats + sum(others) for seats, *others in vehicle.layouts)
        most = max(most, max(places, default=vehicle.capacity // least_demand))
    return most


def to_routes(problem: Problem, state: SearchState) -> list[Route]:
    """Return the state's trips as routes, vehicle by vehicle and in driving order."""
    routes = []
    for vehicle, count in enumerate(state.trip_counts):
        for trip_id in state.series[vehicle, :count]:
            trip = state.trips[trip_id]
            stops = state.stops[trip_id, : trip.stop_count].tolist()
            groups = state.loads[trip_id, : trip.stop_count].tolist()
            people = (
                n * _group_size(problem.pickups[i]) for i, n in zip(stops, groups, strict=True)
            )
            loads, facility = map(Load, stops, people), int(trip.facility) - len(state.trip_of)
            routes.append(Route(vehicle=vehicle, loads=tuple(loads), facility=facility))
    return routes
