"""What each driver is to be told, in words for the radio."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from abrp_geo import messages
from abrp_geo.messages import Message
from abrp_geo.model.inputs import Facility, Request, Vehicle
from abrp_geo.model.plan import Stop, Trip, Unserved, VehicleState
from abrp_geo.model.stored_messages import with_orders
from abrp_geo.planning.network.under_way import TRAPPED
from abrp_geo.planning.replan.joining import Joined
from abrp_geo.roads.routing.snapping import Spot
from abrp_geo.write.riders import Riders, kinds_of, layout_to_set_up

# A sheet whose times are out by less still serves.
TIMES_HOLD_S = 600


@dataclass(frozen=True)
class _Errand:
    """A drive that is yet to be finished, to a stop or else to the trip's facility."""

    trip: Trip
    stop: Stop | None
    path: str
    # Who boards at the stop.
    riders: Riders | None
    # For a vehicle with several layouts, that of the trip.
    layout: Message | None
    # When the facility opens, and when the vehicle's shift ends.
    hours: tuple[int, int | None]

    @property
    def due_s(self) -> int:
        return self.stop.arrive_s if self.stop else self.trip.arrive_s

    @property
    def target(self) -> tuple[str, str, bool]:
        return (
            (self.stop.id, self.stop.transfer_from, True)
            if self.stop
            else (self.trip.facility, "", False)
        )

    @property
    def printed(self) -> tuple[object, ...]:
        """What a sheet says of it, but for the time."""
        if self.riders is None:
            return self.target, self.path, self.layout, self.hours
        r, people = self.riders
        return self.target, self.path, people, r.priority, r.needs, r.party, r.notes

    @property
    def to_prepare_for(self) -> tuple[object, ...]:
        """The wheelchairs, stretchers, companions and needs at the stop. Most stops have none."""
        if self.riders is None:
            return ()
        request, people = self.riders
        special = (people.wheelchairs, people.stretchers, people.companions, request.needs)
        return special if any(special) else ()


def _errands(
    trips: Sequence[Trip],
    made: int,
    vehicle: Vehicle,
    requests: Mapping[str, Request],
    facilities: Mapping[str, Facility],
) -> list[_Errand]:
    """List the drives of a vehicle's trips.

    `made` is how many stops of the first trip lie behind, not counting those for riders.
    """
    errands = []
    for trip in trips:
        layout = layout_to_set_up(trip, vehicle, requests)
        hours = facilities[trip.facility].opens_s, vehicle.until_s
        for stop, leg in zip([*trip.stops, None], trip.legs, strict=True):
            if not (stop and stop.aboard):
                riders = Riders.of(stop, requests[stop.id]) if stop else None
                errands.append(_Errand(trip, stop, leg.path, riders, layout, hours))
    return errands[made:]


def _new_loads(old: list[_Errand], new: list[_Errand]) -> Iterator[Message]:
    """Tell a driver who is under way what the sheet does not say of the rest of this trip.

    That is another layout, and other aids, companions or needs at a stop. Of the stops that the
    sheet lacks, only the next is told, as in the order itself.
    """
    first = new[0]
    if first.layout and not (old and old[0].layout == first.layout):
        yield messages.set_up_layout(first.layout)
    told = {e.target: e.to_prepare_for for e in old if e.trip is old[0].trip}
    told.setdefault(first.target, ())
    stops = []
    for errand in new:
        is_told = told.get(errand.target, errand.to_prepare_for) == errand.to_prepare_for
        if errand.trip is first.trip and errand.riders and not is_told:
            request, kinds = errand.riders.request, kinds_of(errand.riders.people)
            if request.needs:
                stops.append(messages.stop_with_needs(request.id, kinds, request.needs))
            else:
                stops.append(messages.stop_with_people(request.id, kinds))
    if stops:
        yield messages.now_to_board(stops)


class Radio:
    def __init__(self, joined: Joined, unserved: Sequence[Unserved]) -> None:
        self.joined, self.situation, self.unserved = joined, joined.situation, unserved
        self._earlier = {state.id: state for state in self.situation.earlier.vehicles}
        self._old_vehicles = {vehicle.id: vehicle for vehicle in self.situation.old.vehicles}
        self._old_facilities = {facility.id: facility for facility in self.situation.old.facilities}
        # The vehicles whose drivers must hear of it at once.
        self.urgent: set[str] = set()

    def states(self) -> tuple[VehicleState, ...]:
        return tuple(self._state(*pair) for pair in enumerate(self.joined.trips))

    def _old_and_new(self, vehicle: str) -> tuple[list[_Errand], list[_Errand]]:
        """Return the drives that a vehicle has left, by the old plan and by the new one."""
        situation, state = self.situation, self.situation.state
        progress = situation.progress[vehicle]
        made = sum(not stop.aboard for stop in progress.begun.past.stops) if progress.begun else 0
        old = _errands(
            [trip for trip, _ in progress.left],
            made if progress.begun and progress.begun.whole else 0,
            self._old_vehicles.get(vehicle, state.vehicles[vehicle]),
            situation.old_requests,
            self._old_facilities,
        )
        trips = self.joined.trips[vehicle][len(progress.done) :]
        new = _errands(
            trips, made, state.vehicles[vehicle], situation.new_requests, state.facilities
        )
        return old, new

    def _state(self, index: int, vehicle: str) -> VehicleState:
        progress, start = self.situation.progress[vehicle], self.joined.on_roads.start_of(index)
        old, new = self._old_and_new(vehicle)
        is_same_sheet = [e.printed for e in old] == [e.printed for e in new]
        slip_s = max(
            (b.due_s - a.due_s for a, b in zip(old, new, strict=False)), key=abs, default=0
        )
        number, earlier = self.situation.earlier.number, self._earlier.get(vehicle)
        sheet = earlier.sheet_revision if earlier else number
        if new and not (is_same_sheet and abs(slip_s) < TIMES_HOLD_S):
            sheet, note = number + 1, messages.reprint_sheet() if old else messages.print_sheet()
        elif new:
            note = _no_reprint(slip_s)
        elif old:
            sheet, note = number + 1, messages.sheet_is_void()
        else:
            note = messages.no_reprint()
        if [(e.target, e.path) for e in old[:1]] != [(e.target, e.path) for e in new[:1]]:
            self.urgent.add(vehicle)
        if new:
            sentences = [self._going(vehicle, old, new)]
            if progress.begun:
                sentences += _new_loads(old, new)
            if vehicle in self.situation.state.out_of_service:
                sentences.append(messages.last_trip())
        else:
            sentences = list(self._standing(vehicle, start == TRAPPED))
        lon, lat = (start.lon, start.lat) if isinstance(start, Spot) else (None, None)
        if progress.fix:
            lon, lat = progress.fix.rounded
        state = VehicleState(
            id=vehicle,
            ready_s=progress.ready_s,
            lat=lat,
            lon=lon,
            is_halted=vehicle in self.joined.standing,
            sheet_revision=sheet,
        )
        return with_orders(state, messages.sentences(sentences), note)

    def _going(self, vehicle: str, old: list[_Errand], new: list[_Errand]) -> Message:
        first, clock = new[0], self.situation.incident.settings.clock
        place, due = self._place(first), messages.moment(clock, first.due_s)
        if self.situation.progress[vehicle].begun is None:
            at_s = self.situation.news.at_s
            # News at second 0 may have come at any time before the start.
            if first.trip.depart_s < at_s + 60 and (at_s or not clock.start):
                return messages.leave_now(place, due)
            return messages.leave_at(messages.moment(clock, first.trip.depart_s), place, due)
        kept = {errand.target for errand in new if errand.trip is first.trip}
        skipped = [
            e.stop.id for e in old if e.trip is old[0].trip and e.stop and e.target not in kept
        ]
        if vehicle not in self.urgent:
            go, go_and_unload = messages.carry_on, messages.carry_on_and_unload
        elif old and old[0].target == first.target:
            go, go_and_unload = messages.new_route, messages.new_route_and_unload
        else:
            go, go_and_unload = messages.change_course, messages.change_course_and_unload
        some_stay = first.stop is None and any(stop.onward for stop in first.trip.stops)
        clause = go_and_unload(place, first.trip.people, due) if some_stay else go(place, due)
        if len(skipped) > 2:
            return messages.order_with_many_skips(clause, len(skipped))
        return messages.order_with_skips(clause, skipped) if skipped else messages.order(clause)

    def _place(self, errand: _Errand) -> Message:
        if (stop := errand.stop) is None:
            facility = self.situation.state.facilities[errand.trip.facility]
            return messages.by_name(facility.name) if facility.name else messages.by_id(facility.id)
        if stop.transfer_from:
            who = messages.broken_down_vehicle(stop.transfer_from)
        else:
            who = messages.by_id(stop.id)
        if errand.riders and errand.riders.priority == "red":
            who = messages.marked_red(who)
        if stop.point:
            return messages.at_pick_up_point(who, stop.point.name)
        return messages.in_street(who, stop.street) if stop.street else who

    def _relief(self, broken: str) -> Message | None:
        visits: dict[tuple[str, int], list[Stop]] = {}
        for vehicle, trips in self.joined.trips.items():
            for number, trip in enumerate(trips):
                for stop in trip.stops:
                    if stop.transfer_from == broken and stop.arrive_s >= self.situation.news.at_s:
                        visits.setdefault((vehicle, number), []).append(stop)
        clock, due = self.situation.incident.settings.clock, []
        for (vehicle, _), stops in sorted(visits.items(), key=lambda visit: visit[1][0].arrive_s):
            people = sum(stop.people + stop.onward for stop in stops)
            due.append((vehicle, people, messages.moment(clock, stops[0].arrive_s)))
        if len(due) == 1:
            return messages.relief_comes(due[0][0], due[0][2])
        groups = [messages.relief_group(people, vehicle, time) for vehicle, people, time in due]
        if len(groups) > 3:
            groups[2:] = [messages.relief_of_the_rest(due[-1][2])]
        return messages.relief_comes_in_groups(groups) if groups else None

    def _standing(self, vehicle: str, is_trapped: bool) -> Iterator[Message]:
        state = self.situation.state
        aboard = sum(entry.people for entry in self.unserved if entry.vehicle == vehicle)
        if vehicle in state.broken_down:
            yield messages.stay_broken_down()
            if relief := self._relief(vehicle):
                yield relief
            if aboard:
                yield messages.no_relief_for_some(aboard)
        elif is_trapped:
            yield messages.stay_cut_off_with_people(aboard) if aboard else messages.stay_cut_off()
        elif aboard:
            yield messages.wait_with_people(aboard)
        else:
            yield (
                messages.stay_out_of_service()
                if vehicle in state.out_of_service
                else messages.stand_by()
            )


def _no_reprint(slip_s: int) -> Message:
    if slip_s >= 60:
        return messages.no_reprint_but_later(slip_s)
    return messages.no_reprint_but_earlier(-slip_s) if slip_s <= -60 else messages.no_reprint()
