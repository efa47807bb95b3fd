"""Conversions between the solvers' types and the search's arrays."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from abrp_geo.solve.annealing.records import (
    Ints,
    PickupRecord,
    RecordArray,
    TotalsRecord,
    TripRecord,
    VehicleRecord,
    new_records,
)
from abrp_geo.solve.annealing.state import Instance, SearchState
from abrp_geo.solve.core.beds import bed_counts
from abrp_geo.solve.core.problem import (
    NEVER,
    RED,
    UNREACHABLE,
    Bond,
    Load,
    Problem,
    Route,
    head_count,
)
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
    allowed = np.array(
        [[location not in vehicle.barred for location in locations] for vehicle in vehicles]
    )
    for vehicle in problem.loaded:
        # Those aboard become stops that only their vehicle's start, and each other, lead to.
        aboard = np.array([index for index, p in enumerate(pickups) if p.aboard == vehicle])
        times[:, :, aboard], allowed[:, aboard] = UNREACHABLE, False
        times[:, np.append(aboard, first_start + vehicle)[:, None], aboard] = 0
        allowed[vehicle, aboard] = True

    distinct = dict.fromkeys(pickup.refused_at for pickup in pickups)
    bits = {refused_at: 1 << index for index, refused_at in enumerate(distinct)}
    refuses = [
        sum(bit for refused_at, bit in bits.items() if facility in refused_at)
        for facility in range(len(problem.facilities))
    ]
    stops = Counter(load.pickup for route in start for load in route.loads)
    neighbours = np.argsort(apart, axis=1, kind="stable")[:, :_NEIGHBOURS].astype(np.int64)
    hop_s = _typical_hop_s(times[0], neighbours, len(problem.facilities))
    return Instance(
        times=times,
        pickups=_pickup_records(problem, bits),
        vehicles=_vehicle_records(problem, first_start),
        allowed=allowed,
        refuses=np.array([0] * count + refuses, np.int64),
        neighbours=neighbours,
        draws=np.array(sorted(stops.elements()), np.int64),
        unload_s=problem.unload_s,
        red_detour_s=problem.red_detour_s,
        stop_price=max(1, round(_STOP_PRICE * hop_s * min(pickup.weight for pickup in pickups))),
        work_price=0,
        overtime_price=0,
        horizon_s=NEVER,
        late_price=0.0,
        hop_s=hop_s,
        has_late_calls=any(pickup.ready_s for pickup in pickups),
        minds_deadlines=problem.minds_deadlines,
        minds_last=problem.minds_last,
    )


def _pickup_records(problem: Problem, bits: dict[frozenset[int], int]) -> RecordArray[PickupRecord]:
    records = new_records(PickupRecord, len(problem.pickups))
    for index, pickup in enumerate(problem.pickups):
        if pickup.aboard is not None:
            due_s = min(pickup.due_s, UNREACHABLE - 1)
            pickup = replace(
                pickup, ready_s=0, load_s=0, bond=Bond.ASKED, due_s=due_s, deadline_s=NEVER
            )
        record = records[index]
        record.people, record.least, record.demand = pickup.people, pickup.least, pickup.demand
        record.weight = record.urgency = pickup.weight
        record.ready_s, record.load_s, record.due_s = pickup.ready_s, pickup.load_s, pickup.due_s
        record.deadline_s = pickup.deadline_s if problem.minds_deadlines else NEVER
        record.is_red = pickup.rank == RED and problem.red_detour_s < NEVER
        record.needs = bits[pickup.refused_at]
    return records


def _vehicle_records(problem: Problem, first_start: int) -> RecordArray[VehicleRecord]:
    records, profiles = new_records(VehicleRecord, len(problem.vehicles)), list(problem.profiles)
    for index, vehicle in enumerate(problem.vehicles):
        record = records[index]
        record.profile, record.start = profiles.index(id(vehicle.times)), first_start + index
        record.capacity, record.ready_s = vehicle.capacity, vehicle.ready_s
    return records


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
    capacity = max(vehicle.capacity for vehicle in problem.vehicles)
    most_stops = min(pickups, capacity // min(p.least * p.demand for p in problem.pickups))
    # One trip's record always stays empty, so that the search for a free one ends.
    trips = 1 + min(count_smallest(problem), pickups + 2 * len(routes) + 4 * vehicles)
    state = SearchState(
        trips=new_records(TripRecord, trips),
        stops=np.zeros((trips, most_stops + 1), np.int32),
        loads=np.zeros((trips, most_stops + 1), np.int32),
        trip_of=np.zeros(pickups, np.int64),
        series=np.zeros((vehicles, trips), np.int32),
        trip_counts=np.zeros(vehicles, np.int64),
        free_beds=np.array([0] * pickups + list(bed_counts(problem)), np.int64),
        totals=new_records(TotalsRecord, vehicles),
        touched=np.zeros(trips + 1, np.int64),
        moved=np.zeros(vehicles, np.bool_),
    )
    for trip_id, route in enumerate(routes):
        stop_count, facility = len(route.loads), pickups + route.facility
        trip = state.trips[trip_id]
        trip.stop_count, trip.facility, trip.vehicle = stop_count, facility, route.vehicle
        state.stops[trip_id, :stop_count] = [load.pickup for load in route.loads]
        state.loads[trip_id, :stop_count] = [load.people for load in route.loads]
        state.series[route.vehicle, state.trip_counts[route.vehicle]] = trip_id
        state.trip_counts[route.vehicle] += 1
        state.free_beds[facility] -= head_count(route.loads)
    return state


def to_routes(state: SearchState) -> list[Route]:
    """Return the state's trips as routes, vehicle by vehicle and in driving order."""
    routes = []
    for vehicle, count in enumerate(state.trip_counts):
        for trip_id in state.series[vehicle, :count]:
            trip = state.trips[trip_id]
            stops = state.stops[trip_id, : trip.stop_count].tolist()
            people = state.loads[trip_id, : trip.stop_count].tolist()
            loads, facility = map(Load, stops, people), int(trip.facility) - len(state.trip_of)
            routes.append(Route(vehicle=vehicle, loads=tuple(loads), facility=facility))
    return routes
