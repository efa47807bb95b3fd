"""What fits a vehicle and a facility: the search's own copy of the rules in `core/problem.py`."""

from abrp_geo.solve.annealing.compiling import compiled, inlined
from abrp_geo.solve.annealing.records import Ints, PickupRecord, TripRecord
from abrp_geo.solve.annealing.state import Instance, SearchState
from abrp_geo.solve.core.problem import NEVER


@inlined
def beds_for(data: Instance, facility: int, people: int, companions: int) -> int:
    """Return how many beds these people take at the facility."""
    return people - companions if companions and data.facilities[facility].is_hospital else people


@inlined
def may_house(
    data: Instance, state: SearchState, facility: int, pickup_id: int, groups: int
) -> bool:
    """Return whether the facility takes a pickup, and has beds for so many of its groups."""
    pickup = data.pickups[pickup_id]
    beds = groups * beds_for(data, facility, pickup.size, pickup.companions)
    return bool(beds <= state.free_beds[facility] and accepts(data, facility, pickup_id))


@inlined
def accepts(data: Instance, facility: int, pickup_id: int) -> bool:
    """Return whether a pickup may go to the facility."""
    return bool(data.accepted[pickup_id, facility - len(data.pickups)])


@inlined
def groups_with_beds(
    data: Instance, state: SearchState, facility: int, pickup: PickupRecord
) -> int:
    """Return how many of a pickup's groups the facility has beds for."""
    each = beds_for(data, facility, pickup.size, pickup.companions)
    return int(state.free_beds[facility] // each) if each else NEVER


@inlined
def groups_with_places(data: Instance, vehicle: int, pickup: PickupRecord, trip: TripRecord) -> int:
    """Return how many of a pickup's groups the vehicle has places for, beside the trip's people."""
    record = data.vehicles[vehicle]
    if record.has_layouts:
        return _most_in_a_layout(data.layouts[vehicle], pickup, trip)
    return (record.capacity - trip.demand) // pickup.demand


@inlined
def holds(data: Instance, trip: TripRecord) -> bool:
    """Return whether the trip's people fit into its vehicle."""
    if not data.vehicles[trip.vehicle].has_layouts:
        return trip.demand <= data.vehicles[trip.vehicle].capacity
    fits = False
    for number in range(data.layouts.shape[1]):
        fits = fits or _fits_layout(data.layouts[trip.vehicle, number], trip)
    return fits


@inlined
def _fits_layout(layout: Ints, trip: TripRecord) -> bool:
    return bool(
        trip.seats <= layout[0] and trip.wheelchairs <= layout[1] and trip.stretchers <= layout[2]
    )


@compiled
def _most_in_a_layout(layouts: Ints, pickup: PickupRecord, trip: TripRecord) -> int:
    most = 0
    for number in range(len(layouts)):
        layout = layouts[number]
        if _fits_layout(layout, trip):
            count = NEVER
            if pickup.seats:
                count = (layout[0] - trip.seats) // pickup.seats
            if pickup.wheelchairs:
                count = min(count, (layout[1] - trip.wheelchairs) // pickup.wheelchairs)
            if pickup.stretchers:
                count = min(count, (layout[2] - trip.stretchers) // pickup.stretchers)
            most = max(most, count)
    return most
