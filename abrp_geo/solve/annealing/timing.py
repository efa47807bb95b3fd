"""The totals and times of trips and vehicles: the search's own copy of the evaluator."""

from abrp_geo.solve.annealing.compiling import compiled, inlined
from abrp_geo.solve.annealing.records import Ints, PersonRecord, PickupRecord, RecordArray
from abrp_geo.solve.annealing.satisfaction import loss_onward
from abrp_geo.solve.annealing.state import Instance, SearchState, touch
from abrp_geo.solve.core.problem import NEVER


@inlined
def sum_up(data: Instance, state: SearchState, trip_id: int) -> None:
    """Recompute a trip's totals from its stops. Call `retime` afterwards."""
    touch(state, trip_id)
    trip = state.trips[trip_id]
    times = data.times[data.vehicles[trip.vehicle].profile]
    people = companions = demand = weight = urgency = inner = ready = reds_only = 0
    due = call = NEVER
    last = first_red = last_red = -1
    for stop in range(trip.stop_count):
        pickup_id, count = state.stops[trip_id, stop], state.loads[trip_id, stop]
        pickup = data.pickups[pickup_id]
        drive = times[last, pickup_id] if stop else 0
        loading = count * pickup.load_s
        inner += drive + loading
        ready = max(ready + drive, pickup.ready_s) + loading
        people += count * pickup.size
        companions += count * pickup.companions
        demand += count * pickup.demand
        weight += count * pickup.weight
        urgency += count * pickup.urgency
        due, call = min(due, pickup.due_s), min(call, pickup.ready_s)
        if pickup.is_red:
            if first_red < 0:
                first_red = pickup_id
            else:
                reds_only += times[last_red, pickup_id]
            reds_only += loading
            last_red = pickup_id
        state.trip_of[pickup_id], last = trip_id, pickup_id
    trip.people, trip.companions, trip.demand = people, companions, demand
    trip.weight, trip.urgency = weight, urgency
    trip.inner_s, trip.ready_s, trip.due_s, trip.call_s = inner, ready, due, call
    trip.homeward_s = times[max(0, last), trip.facility]
    trip.first_red, trip.reds_only_s = first_red, reds_only + times[max(0, last_red), trip.facility]
    if data.has_equipment:
        _sum_up_equipment(data, state, trip_id)
    if data.minds_deadlines:
        _sum_up_deadlines(data, state, trip_id)
    _sum_up_classes(data.classes, state, trip_id)
    # No origin: `retime` then looks the outward drive up again.
    trip.origin = -1


@compiled
def _sum_up_equipment(data: Instance, state: SearchState, trip_id: int) -> None:
    """Add up the places that a trip's people take, and their claims."""
    trip = state.trips[trip_id]
    trip.seats = trip.wheelchairs = trip.stretchers = trip.makes = trip.any_yield = 0
    trip.all_yield = -1
    for stop in range(trip.stop_count):
        pickup, count = data.pickups[state.stops[trip_id, stop]], state.loads[trip_id, stop]
        trip.seats += count * pickup.seats
        trip.wheelchairs += count * pickup.wheelchairs
        trip.stretchers += count * pickup.stretchers
        trip.makes |= pickup.makes
        trip.all_yield &= pickup.yields
        trip.any_yield |= pickup.yields


@inlined
def _sum_up_classes(classes: Ints | None, state: SearchState, trip_id: int) -> None:
    """Count a trip's people by triage class."""
    if classes is None:
        return
    for rank in range(classes.shape[1]):
        count = 0
        for stop in range(state.trips[trip_id].stop_count):
            count += state.loads[trip_id, stop] * classes[state.stops[trip_id, stop], rank]
        state.classes[trip_id, rank] = count


@inlined
def lateness(
    persons: RecordArray[PersonRecord], pickup: PickupRecord, count: int, begin_s: int
) -> tuple[int, int, int]:
    """Return the urgency of the late, if `count` of a pickup's groups begin to board at `begin_s`.

    Return too the delay that the stop can take before more are late, and the urgency of those.
    """
    spare_s = safe_until_s(pickup, count) - begin_s
    if spare_s >= 0:
        return 0, spare_s, count * pickup.urgency
    if begin_s > pickup.last_deadline_s:
        return count * pickup.urgency, NEVER, 0
    return _lateness_of_each(persons, pickup, count, begin_s)


@inlined
def safe_until_s(pickup: PickupRecord, count: int) -> int:
    """Return a time up to which so many groups can begin to board, with nobody late."""
    return pickup.deadline_s - count * pickup.load_s + pickup.last_load_s


@compiled
def _lateness_of_each(
    persons: RecordArray[PersonRecord], pickup: PickupRecord, count: int, begin_s: int
) -> tuple[int, int, int]:
    late, spare, spare_urgency = 0, NEVER, 0
    for number in range(pickup.first_person, pickup.first_person + pickup.person_count):
        person = persons[number]
        left_s, in_time = person.deadline_s - begin_s, 0
        if left_s >= 0:
            in_time = min(count, left_s // person.load_s + 1) if person.load_s else count
            left_s -= (in_time - 1) * person.load_s
            if left_s <= spare:
                # Those before them in the group are soon late too.
                spare, spare_urgency = left_s, count * pickup.urgency
        late += (count - in_time) * person.urgency
        begin_s += count * person.load_s
    return late, spare, min(spare_urgency, count * pickup.urgency - late)


@compiled
def _sum_up_deadlines(data: Instance, state: SearchState, trip_id: int) -> None:
    """Work out how late the trip may reach its first stop before people miss deadlines."""
    trip = state.trips[trip_id]
    times = data.times[data.vehicles[trip.vehicle].profile]
    trip.safe_until_s, trip.tightest_urgency = NEVER, 0
    trip.all_late_after_s, trip.urgency_at_risk = -NEVER, 0
    offset = 0
    for stop in range(trip.stop_count):
        pickup_id, count = state.stops[trip_id, stop], state.loads[trip_id, stop]
        pickup = data.pickups[pickup_id]
        if stop:
            offset += times[state.stops[trip_id, stop - 1], pickup_id]
        if pickup.deadline_s < NEVER:
            latest_start = safe_until_s(pickup, count) - offset
            trip.urgency_at_risk += count * pickup.urgency
            trip.all_late_after_s = max(trip.all_late_after_s, pickup.last_deadline_s - offset)
            if latest_start < trip.safe_until_s:
                trip.safe_until_s, trip.tightest_urgency = latest_start, count * pickup.urgency
        offset += count * pickup.load_s


@compiled
def _late_urgency(data: Instance, state: SearchState, vehicle: int) -> int:
    """Return the urgency of a vehicle's late people, and set each trip's `spare_s`.

    It is exact unless the vehicle waits with people aboard, or queues at a door.
    """
    times = data.times[data.vehicles[vehicle].profile]
    late, spare, urgency = 0, NEVER, 0
    for turn in range(state.trip_counts[vehicle] - 1, -1, -1):
        trip_id = state.series[vehicle, turn]
        trip = state.trips[trip_id]
        clock = trip.arrive_s - trip.wait_s - trip.homeward_s - trip.inner_s
        if clock <= trip.safe_until_s:
            if trip.safe_until_s - clock < spare:
                spare, urgency = trip.safe_until_s - clock, trip.tightest_urgency
        elif clock > trip.all_late_after_s:
            late += trip.urgency_at_risk
        else:
            for stop in range(trip.stop_count):
                pickup_id, count = state.stops[trip_id, stop], state.loads[trip_id, stop]
                pickup = data.pickups[pickup_id]
                if stop:
                    clock += times[state.stops[trip_id, stop - 1], pickup_id]
                own_late, own_spare, own_urgency = lateness(data.persons, pickup, count, clock)
                late += own_late
                if own_spare < spare:
                    spare, urgency = own_spare, own_urgency
                clock += count * pickup.load_s
        trip.spare_s, trip.spare_urgency = spare, urgency
    return late


@inlined
def finish_cost(data: Instance, finish_s: int) -> int:
    """Return the price of a vehicle's work, if it finishes at `finish_s`."""
    return data.work_price * finish_s + data.horizon_price * max(0, finish_s - data.horizon_s)


@inlined
def penalised_cost(data: Instance, state: SearchState, vehicle: int, penalty: float) -> float:
    """Return a vehicle's cost, plus the prices of the other terms of the score."""
    totals = state.totals[vehicle]
    cost = totals.cost + penalty * totals.broken_s + data.late_price * totals.late
    return float(cost + data.overtime_price * totals.overtime + data.loss_price * totals.loss)


@compiled
def _sum_up_shift(data: Instance, state: SearchState, vehicle: int) -> None:
    """Work out when the vehicle's trips leave, and who is in overtime or near to it."""
    totals = state.totals[vehicle]
    totals.overtime, totals.shift_spare_s, totals.shift_urgency = 0, NEVER, 0
    for turn in range(state.trip_counts[vehicle]):
        trip_id = state.series[vehicle, turn]
        trip, first = state.trips[trip_id], data.pickups[state.stops[trip_id, 0]]
        trip.leave_s = max(trip.depart_s, first.ready_s - trip.outward_s)
        spare_s = data.vehicles[vehicle].until_s - trip.arrive_s - trip.people * data.unload_s
        if spare_s < 0:
            totals.overtime += trip.urgency
        else:
            totals.shift_spare_s, totals.shift_urgency = spare_s, trip.urgency


@inlined
def retime(data: Instance, state: SearchState, vehicle: int) -> None:
    """Recompute the times of a vehicle's trips, and its cost."""
    times = data.times[data.vehicles[vehicle].profile]
    here, clock = data.vehicles[vehicle].start, data.vehicles[vehicle].ready_s
    cost = broken = waited = 0
    finish = clock
    for turn in range(state.trip_counts[vehicle]):
        trip_id = state.series[vehicle, turn]
        trip = state.trips[trip_id]
        if trip.origin != here:
            trip.origin, trip.outward_s = here, times[here, state.stops[trip_id, 0]]
            trip.red_detour_s = 0
            if trip.first_red >= 0:
                reds_only = times[here, trip.first_red] + trip.reds_only_s
                trip.red_detour_s = trip.outward_s + trip.inner_s + trip.homeward_s - reds_only
        trip.depart_s = clock
        clock += trip.outward_s + trip.inner_s
        if trip.ready_s > clock:
            clock, waited = trip.ready_s, trip.ready_s - trip.inner_s
        clock += trip.homeward_s
        if data.has_hours:
            clock += trip.queue_at_doors_s
            trip.wait_s = max(0, data.facilities[trip.facility].opens_s - clock) + trip.queue_s
            clock += trip.wait_s
        trip.arrive_s, trip.waited_until_s = clock, waited
        here, finish = trip.facility, clock
        cost += clock * trip.weight + data.stop_price * trip.stop_count
        broken += max(0, clock - trip.due_s) + max(0, trip.red_detour_s - data.red_detour_s)
        clock += trip.people * data.unload_s
    weight_onward, slack, call = 0, NEVER, NEVER
    for turn in range(state.trip_counts[vehicle] - 1, -1, -1):
        trip = state.trips[state.series[vehicle, turn]]
        weight_onward += trip.weight
        slack = min(slack, max(0, trip.due_s - trip.arrive_s))
        trip.weight_onward, trip.slack_s = weight_onward, slack
        if data.has_late_calls:
            trip.call_onward_s = call = min(call, trip.call_s)
            # A wait for one call breaks a limit once anyone else whom it will fetch has called.
            holds_others_from = max(trip.depart_s + trip.outward_s, call)
            broken += max(0, trip.ready_s - trip.inner_s - holds_others_from)
    state.moved[vehicle] = True
    totals = state.totals[vehicle]
    totals.cost, totals.broken_s, totals.finish_s = cost + finish_cost(data, finish), broken, finish
    if data.has_hours or data.has_equipment:
        _sum_up_shift(data, state, vehicle)
    if data.minds_deadlines:
        totals.late = _late_urgency(data, state, vehicle)
    totals.loss = loss_onward(data.losses, state, vehicle, 0, 0)
