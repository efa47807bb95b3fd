"""The queues for bays: the search's own copy of the simulation in `core/traffic.py`."""

from abrp_geo.solve.annealing.compiling import compiled, inlined
from abrp_geo.solve.annealing.records import Ints
from abrp_geo.solve.annealing.state import Instance, SearchState
from abrp_geo.solve.annealing.timing import retime
from abrp_geo.solve.core.problem import NEVER


@inlined
def queue_for_bays(bays: Ints | None, data: Instance, state: SearchState) -> None:
    """Drive the whole fleet, give each trip its waits for bays, and time it again with them."""
    if bays is None:
        return
    if len(bays):
        _queue_for_bays(data, state)


@compiled
def _queue_for_bays(data: Instance, state: SearchState) -> None:
    for bay in range(len(state.bays)):
        state.bays[bay] = data.bays[bay]
    for vehicle in range(len(state.drivers)):
        driver, own = state.drivers[vehicle], data.vehicles[vehicle]
        driver.here, driver.clock_s, driver.depart_s = own.start, own.ready_s, own.ready_s
        driver.turn = driver.stop = driver.bay_count = 0
        # Before any turn at a bay, so that each vehicle first drives up to one.
        driver.ready_s, driver.there_s, driver.first_bay, driver.has_changed = -1, 0, -1, False
    while True:
        vehicle = 0
        for other in range(1, len(state.drivers)):
            rival, first = state.drivers[other], state.drivers[vehicle]
            if (rival.ready_s, rival.there_s) < (first.ready_s, first.there_s):
                vehicle = other
        driver = state.drivers[vehicle]
        if driver.ready_s == NEVER:
            break
        driver.bay = driver.first_bay
        for bay in range(driver.first_bay + 1, driver.first_bay + driver.bay_count):
            if state.bays[bay] < state.bays[driver.bay]:
                driver.bay = bay
        _drive_on(data, state, vehicle)
    for vehicle in range(len(state.drivers)):
        if state.drivers[vehicle].has_changed:
            retime(data, state, vehicle)


@inlined
def _drive_on(data: Instance, state: SearchState, vehicle: int) -> None:
    """Use the bay that the vehicle has been given, and drive on until it needs another."""
    driver, times = state.drivers[vehicle], data.times[data.vehicles[vehicle].profile]
    while driver.turn < state.trip_counts[vehicle]:
        trip_id = state.series[vehicle, driver.turn]
        trip = state.trips[trip_id]
        is_stop = driver.stop < trip.stop_count
        if is_stop:
            location = state.stops[trip_id, driver.stop]
            pickup = data.pickups[location]
            first_bay, bay_count, from_s = pickup.first_bay, pickup.bay_count, pickup.ready_s
            stay_s = state.loads[trip_id, driver.stop] * pickup.load_s
        else:
            location, facility = trip.facility, data.facilities[trip.facility]
            first_bay, bay_count, from_s = facility.first_bay, facility.bay_count, facility.opens_s
            stay_s = trip.people * data.unload_s
        there_s = driver.clock_s + times[driver.here, location]
        begin_s = ready_s = max(there_s, from_s)
        if bay_count and first_bay != driver.first_bay:
            # An empty vehicle waits for a call where it is.
            driver.ready_s, driver.there_s = ready_s, there_s if driver.stop else ready_s
            driver.first_bay, driver.bay_count = first_bay, bay_count
            return
        if bay_count:
            begin_s = max(ready_s, state.bays[driver.bay])
            state.bays[driver.bay] = begin_s + stay_s
        if not (bay_count and is_stop):
            driver.first_bay = -1
        if is_stop:
            driver.stop += 1
        else:
            alone_s = max(driver.depart_s + trip.outward_s + trip.inner_s, trip.ready_s)
            waits = driver.clock_s - alone_s, begin_s - ready_s
            driver.has_changed |= waits != (trip.queue_at_doors_s, trip.queue_s)
            trip.queue_at_doors_s, trip.queue_s = waits
            driver.turn, driver.stop, driver.depart_s = driver.turn + 1, 0, begin_s + stay_s
        driver.here, driver.clock_s = location, begin_s + stay_s
    driver.ready_s = NEVER
