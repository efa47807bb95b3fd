"""What each driver is to be told, in words for the radio: all that differs from their sheet."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from abrp_geo import messages
from abrp_geo.messages import Message
from abrp_geo.model.people import People
from abrp_geo.model.places import road_called
from abrp_geo.model.plan import PlanData, Stop, Trip, VehicleState
from abrp_geo.model.stored_messages import name_of
from abrp_geo.planning.replan.errands import Duty, Errand
from abrp_geo.planning.replan.route_changes import ClosedRoads, turns_to_tell
from abrp_geo.write.riders import beds_taken, kinds_of


class Radio:
    """Words the orders of the revision `new`, for drivers who hold the sheets of `old`."""

    def __init__(self, old: PlanData, new: PlanData) -> None:
        assert new.revision
        self._plan, self._revision, self._clock = new, new.revision, new.settings.clock
        self._facilities = {
            facility.id: facility for facility in (*old.facilities, *new.facilities)
        }
        self._closed_roads = ClosedRoads(old, new)

    def order(self, state: VehicleState, duty: Duty, *, was_misled: bool) -> tuple[Message, bool]:
        """Return a driver's order, and whether they must hear it at once.

        One who `was_misled` by a change that is now undone is told to disregard that.
        """
        sentences = [messages.disregard_last_change()] if was_misled else []
        legs = ([errand.leg for errand in own] for own in (duty.held, duty.new))
        closed = [messages.roads_closed(roads)] if (roads := self._closed_roads.on(*legs)) else []
        if not duty.new:
            sentences += self._standing(state)
            if state.id not in self._revision.broken_down:
                sentences += [*closed, *_dropped(duty, [])]
            return messages.sentences(sentences), bool(duty.held)
        skipped = _skipped(duty) if duty.is_under_way else []
        now = [*_returns(duty), *self._this_trip(duty)]
        turns = list(self._turns(duty))
        is_urgent = bool(skipped or now or turns or was_misled) or not duty.is_on_course
        is_urgent = is_urgent or any(errand.is_done for errand in duty.held)
        if duty.is_under_way:
            clause = self._driving_on(duty, is_routine=not is_urgent)
            going = (
                messages.order_with_skips(clause, skipped) if skipped else messages.order(clause)
            )
        else:
            going = self._leaving(duty.new[0])
        sentences += [going, *closed, *turns, *now, *self._overdue(duty)]
        sentences += [*self._later_trips(duty), *_dropped(duty, skipped)]
        if state.id in self._revision.out_of_service:
            sentences.append(messages.last_trip())
        return messages.sentences(sentences), is_urgent

    def _leaving(self, first: Errand) -> Message:
        place, due, at_s = self._place(first), self._time(first.due_s), self._revision.at_s
        # News at second 0 may have come at any time before the start.
        if first.trip.depart_s < at_s + 60 and (at_s or not self._clock.start):
            return messages.leave_now(place, due)
        return messages.leave_at(self._time(first.trip.depart_s), place, due)

    def _driving_on(self, duty: Duty, *, is_routine: bool) -> Message:
        first = duty.new[0]
        if is_routine:
            go, go_and_unload = messages.carry_on, messages.carry_on_and_unload
        elif duty.held and duty.held[0].is_done:
            go, go_and_unload = messages.change_course, messages.change_course_and_unload
        elif duty.is_on_course or not duty.held:
            go, go_and_unload = messages.go_to, messages.go_to_and_unload
        elif duty.held[0].target == first.target:
            go, go_and_unload = messages.new_route, messages.new_route_and_unload
        else:
            go, go_and_unload = messages.change_course, messages.change_course_and_unload
        place, due = self._place(first), self._time(first.due_s)
        some_stay = first.stop is None and any(stop.onward for stop in first.trip.stops)
        return go_and_unload(place, first.trip.people, due) if some_stay else go(place, due)

    def _turns(self, duty: Duty) -> Iterator[Message]:
        """Tell a driver on the road where to turn, now and on any other changed way of the trip."""
        if not (duty.is_under_way and duty.trips):
            return
        (held, new), at_s = duty.trips[0], self._revision.at_s
        if not duty.is_on_course:
            leg = held[0].leg if held[0].target == new[0].target else None
            yield from turns_to_tell(new[0].leg, leg, self._place(new[0]), at_s, is_next=True)
        legs = {(a.target, b.target): b.leg for a, b in pairwise(held)}
        for before, errand in pairwise(new):
            if leg := legs.get((before.target, errand.target)):
                yield from turns_to_tell(errand.leg, leg, self._place(errand), at_s, is_next=False)

    def _this_trip(self, duty: Duty) -> Iterator[Message]:
        """Say what differs on the trip that is under way, or next."""
        held, new = duty.trips[0] if duty.trips else ([], duty.new[:1])
        if held and held[0].trip.facility != new[0].trip.facility:
            yield messages.trip_diverted(*self._instead(held[0].trip, new[0].trip))
        was, now = ({e.target: e for e in own if e.stop} for own in (held, new))
        if added := [self._place(e) for e in new[1:] if e.stop and e.target not in was]:
            yield messages.stops_added(dict.fromkeys(added))
        kept = [target for target in now if target in was]
        if kept != [target for target in was if target in now]:
            yield messages.stops_reordered(errand.name for errand in now.values())
        if moved := [now[t] for t in kept if _spot(now[t].stop) != _spot(was[t].stop)]:
            yield messages.stops_moved(dict.fromkeys(map(self._place, moved)))
        if duty.is_under_way:
            yield from _new_loads(held, new)

    def _overdue(self, duty: Duty) -> Iterator[Message]:
        """Name what the old plan would have done by now, and the vehicle has yet to do."""
        new, at_s = {errand.target for errand in duty.new}, self._revision.at_s
        overdue = [errand for errand in duty.held if errand.due_s < at_s and errand.target in new]
        if ids := [errand.name for errand in overdue if errand.stop]:
            yield messages.still_to_fetch(dict.fromkeys(ids))
        elif overdue and overdue[0].is_done:
            yield messages.still_to_unload(self._place(overdue[0]))

    def _later_trips(self, duty: Duty) -> Iterator[Message]:
        trips = [(held[0].trip, new[0].trip) for held, new in duty.trips[1:]]
        diverted = (self._instead(was, now) for was, now in trips if was.facility != now.facility)
        yield from (messages.later_trip_diverted(*pair) for pair in dict.fromkeys(diverted))
        known = {errand.target for errand in (*duty.held, *duty.returns)}
        later = (e for e in duty.new if e.stop and e.trip is not duty.new[0].trip)
        if duty.held and (added := [e.name for e in later if e.target not in known]):
            yield messages.later_stops_added(dict.fromkeys(added))

    def _instead(self, held: Trip, new: Trip) -> tuple[Message, Message]:
        """Name a trip's new facility, and the old one with any reason why it is of no use."""
        facility, old = self._facilities[held.facility], self._facility(held.facility)
        trips = [trip for trip in self._plan.trips if trip.facility == facility.id]
        taken = sum(beds_taken(t, facility) for t in trips if t.arrive_s <= self._revision.at_s)
        wanted = sum(beds_taken(trip, facility) for trip in (*trips, new))
        if facility.id in self._revision.closed_facilities:
            old = messages.facility_that_is_closed(old)
        elif facility.beds is not None and facility.beds <= taken:
            old = messages.facility_that_is_full(old)
        elif facility.beds is not None and facility.beds < wanted:
            old = messages.facility_that_would_be_full(old)
        return self._facility(new.facility), old

    def _standing(self, state: VehicleState) -> Iterator[Message]:
        aboard = sum(entry.people for entry in self._plan.unserved if entry.vehicle == state.id)
        if state.id in self._revision.broken_down:
            yield messages.stay_broken_down()
            if relief := self._relief(state.id):
                yield relief
            if aboard:
                yield messages.no_relief_for_some(aboard)
        elif state.is_cut_off:
            yield messages.stay_cut_off_with_people(aboard) if aboard else messages.stay_cut_off()
            yield messages.confirm_position_and_people()
        elif aboard:
            yield messages.wait_with_people(aboard)
            yield messages.confirm_position_and_people()
        elif state.id in self._revision.out_of_service:
            yield messages.stay_out_of_service()
        else:
            yield messages.stand_by()

    def _relief(self, broken: str) -> Message | None:
        due = []
        for trip in self._plan.trips:
            stops = [s for s in trip.stops if s.transfer_from == broken]
            if stops := [stop for stop in stops if stop.arrive_s >= self._revision.at_s]:
                people = sum(stop.people + stop.onward for stop in stops)
                due.append((stops[0].arrive_s, trip.vehicle, people))
        due.sort()
        if len(due) == 1:
            return messages.relief_comes(due[0][1], self._time(due[0][0]))
        groups = [messages.relief_group(n, vehicle, self._time(s)) for s, vehicle, n in due]
        if len(groups) > 3:
            groups[2:] = [messages.relief_of_the_rest(self._time(due[-1][0]))]
        return messages.relief_comes_in_groups(groups) if groups else None

    def _place(self, errand: Errand) -> Message:
        if (stop := errand.stop) is None:
            return self._facility(errand.trip.facility)
        if stop.transfer_from:
            who = messages.broken_down_vehicle(stop.transfer_from)
        else:
            who = messages.by_id(stop.id)
        if errand.riders and errand.riders.priority == "red":
            who = messages.marked_red(who)
        if stop.point:
            return messages.at_pick_up_point(who, name_of(stop.point))
        return messages.in_street(who, road_called(stop.street)) if stop.street else who

    def _facility(self, own_id: str) -> Message:
        name = self._facilities[own_id].name
        return messages.by_name(name) if name else messages.by_id(own_id)

    def _time(self, second: int) -> Message:
        return messages.moment(self._clock, second)


def _skipped(duty: Duty) -> list[str]:
    """Return the requests that the trip under way no longer fetches."""
    held, new = duty.trips[0] if duty.trips else ([], [])
    kept = {errand.target for errand in new}
    return list(dict.fromkeys(e.name for e in held if e.stop and e.target not in kept))


def _dropped(duty: Duty, skipped: Sequence[str]) -> Iterator[Message]:
    """Name the other requests that the vehicle no longer fetches at all."""
    kept = {errand.target for errand in duty.new}
    gone = (e.name for e in duty.held if e.stop and e.target not in kept)
    if ids := [own_id for own_id in dict.fromkeys(gone) if own_id not in skipped]:
        yield messages.stops_dropped(ids)


def _returns(duty: Duty) -> Iterator[Message]:
    """Name the stops that the vehicle has made, and must make again."""
    if ids := [e.name for e in duty.returns if e.trip is duty.new[0].trip]:
        yield messages.go_back_for(dict.fromkeys(ids))
    if ids := [e.name for e in duty.returns if e.trip is not duty.new[0].trip]:
        yield messages.go_back_later_for(dict.fromkeys(ids))


def _new_loads(held: Sequence[Errand], new: Sequence[Errand]) -> Iterator[Message]:
    """Tell of another layout, other people at a known stop, and aids or needs at a new one."""
    first = new[0]
    if first.layout and not (held and held[0].layout == first.layout):
        yield messages.set_up_layout(first.layout)
    told = {e.target: (e.riders.people, e.riders.request.needs) for e in held if e.riders}
    stops = []
    for errand in new:
        if errand.riders:
            request, people = errand.riders
            on_foot = People(people.total), ()
            if (people, request.needs) == told.get(errand.target, on_foot):
                continue
            if request.needs:
                stops.append(messages.stop_with_needs(request.id, kinds_of(people), request.needs))
            else:
                stops.append(messages.stop_with_people(request.id, kinds_of(people)))
    if stops:
        yield messages.now_to_board(stops)


def _spot(stop: Stop | None) -> object:
    """Return where a stop's people wait, and whether they walk."""
    return stop and (stop.lat, stop.lon, stop.point.name if stop.point and stop.walk_m else "")
