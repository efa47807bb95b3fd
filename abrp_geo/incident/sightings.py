"""Fit an itinerary to a report that its vehicle was at some place at some time."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.incident.itinerary import LonLat, Visit, trip_around
from abrp_geo.incident.retiming import retimed
from abrp_geo.incident.state import State
from abrp_geo.messages import Message
from abrp_geo.model import polyline
from abrp_geo.model.events import Report
from abrp_geo.model.inputs import Facility, Vehicle
from abrp_geo.model.plan import Leg, Stop, Trip, VehicleState

# Gives a vehicle's drive from one position to another, leaving at second 0.
Draw = Callable[[str, LonLat, LonLat], Leg]

# Reports give their times to the minute.
ROUNDING_S = 59
# To take a vehicle for early marks more people as fetched, so it needs more evidence.
DOUBT = 3
_FASTEST_M_S = 45
_METRES_PER_DEGREE = 111_200


def straight_line(_vehicle: str, start: LonLat, end: LonLat) -> Leg:
    """Return a leg for a drive whose roads are not known."""
    path = polyline.encode(np.array([start, end]))
    return Leg(depart_s=0, drive_s=0, distance_m=round(_metres(start, end)), path=path, steps=())


def _metres(one: LonLat, other: LonLat) -> float:
    east = (one[0] - other[0]) * math.cos(math.radians(one[1]))
    return _METRES_PER_DEGREE * math.hypot(east, one[1] - other[1])


def agrees(visit: Visit, at_s: int) -> bool:
    """Tell whether a reported time is that of a visit, or that of its report."""
    return _is_during(visit, at_s) or abs(_seen_s(visit) - at_s) <= ROUNDING_S


def _is_during(visit: Visit, at_s: int) -> bool:
    """Tell whether the itinerary has the vehicle there at a reported time."""
    return visit.arrive_s - ROUNDING_S <= at_s <= visit.leave_s + ROUNDING_S


def _begins_s(visit: Visit) -> int:
    return visit.arrive_s


def _seen_s(visit: Visit) -> int:
    """Return the reported time of a visit. That of names taken down later does not count."""
    return next((r.at_s for r in visit.reports if _is_during(visit, r.at_s)), visit.arrive_s)


def misfit_s(visit: Visit, at_s: int) -> int:
    """Return how badly a reported time fits a visit."""
    if agrees(visit, at_s):
        return 0
    return max(at_s - visit.leave_s, DOUBT * (visit.arrive_s - at_s))


def cited(state: State, report: Report) -> Message:
    """Name a report by its id and its time."""
    return messages.report_cited(report.id, messages.moment(state.plan.settings.clock, report.at_s))


class Sighting:
    """A vehicle as it was seen at second `at_s`, which is no later than `now_s`."""

    def __init__(self, state: State, vehicle: str, at_s: int, now_s: int, draw: Draw) -> None:
        self._state, self.vehicle, self.at_s, self._now_s = state, vehicle, at_s, now_s
        self._draw = draw
        state.itineraries.setdefault(vehicle, ())

    @property
    def visits(self) -> tuple[Visit, ...]:
        """The vehicle's itinerary as it stands."""
        return self._state.itineraries[self.vehicle]

    def is_in_turn(self, index: int) -> bool:
        """Tell whether the vehicle can have made this visit then, in the planned order.

        The reported visits must stay in order. The others before it can be made early, but not
        in less than half their time, nor before their people have called.
        """
        visits, at_s = self.visits, self.at_s
        first_s, last_s = self.window(index, _seen_s)
        if not first_s - ROUNDING_S <= at_s <= last_s + ROUNDING_S:
            return False
        since_s = self._since_s(index)
        assumed = [v for v in visits[:index] if v.arrive_s > since_s and not v.reports]
        if any(self._state.earliest_s(visit) > at_s for visit in assumed):
            return False
        return not assumed or visits[index].arrive_s - at_s <= at_s - since_s

    def move(self, index: int) -> None:
        """Re-time a visit that is not yet reported, by as little as the report needs."""
        visit, (first_s, last_s) = self.visits[index], self.window(index)
        arrive_s = visit.arrive_s
        if not agrees(visit, self.at_s):
            # The time may be that of the end of a long boarding.
            stay_s = 0 if visit.is_end else visit.leave_s - visit.arrive_s
            arrive_s = self.at_s if self.at_s < arrive_s else self.at_s - stay_s
        arrive_s = max(first_s, min(arrive_s, last_s, self._now_s))
        self.move_to(index, arrive_s)

    def move_to(self, index: int, arrive_s: int) -> None:
        """Put a visit at that second."""
        self._state.itineraries[self.vehicle] = retimed(
            self.visits,
            index,
            arrive_s,
            since_s=min(arrive_s, self._since_s(index)),
            known_s=self._state.known_s(self.vehicle),
            earliest_s=self._state.earliest_s,
        )

    def insert(self, place: Stop | Trip, position: LonLat | None, index: int | None = None) -> int:
        """Add a visit that the plan did not have, where its time puts it. Return its index.

        With no position, it is made where the vehicle was.
        """
        visits = list(self.visits)
        if index is None:
            index = self._made_before(position)
        while index < len(visits) and not (visits[index].pick_up or visits[index].is_end):
            index += 1
        if index == len(visits) and visits and visits[-1].is_halt:
            index -= 1
        start, is_last = self._position_before(index), index == len(visits)
        leg = self._draw(self.vehicle, start, position or start)
        set_off_s = visits[index - 1].leave_s if index else 0
        if not index or visits[index - 1].is_end:
            set_off_s = max(set_off_s, self.at_s - leg.drive_s)
        arrive_s = set_off_s + leg.drive_s
        new = Visit(set_off_s, arrive_s, arrive_s, arrive_s, leg, place)
        if isinstance(place, Stop):
            leave_s = arrive_s + place.depart_s - place.arrive_s
            new = new._replace(leave_s=leave_s, place=_at_end_of(new, place))
        is_before_last_halt = index == len(visits) - 1 and visits[-1].is_halt
        if is_last or (is_before_last_halt and visits[-1].arrive_s <= self.at_s):
            # It had nothing left to do, so it is taken to stand where it was seen.
            visits[index:] = [new] if new.is_end else [new, self._halt_after(new)]
        else:
            visits[index : index + 1] = [new, self._redrawn(visits[index], new.ends[1])]
        self._state.reroute(self.vehicle, visits)
        return index

    def fit_in(self, index: int) -> None:
        """Time a visit that was just inserted, and of which no time is known, between the two."""
        visits = list(self.visits)
        new, following = visits[index : index + 2]
        from_s = min(visits[index - 1].leave_s if index else 0, following.reach_s)
        there_s, on_s = new.leg.drive_s, following.leg.drive_s
        reach_s = from_s + min(
            there_s, (following.reach_s - from_s) * there_s // (there_s + on_s + 1)
        )
        visits[index] = Visit(from_s, reach_s, reach_s, reach_s, *new[4:])
        visits[index + 1] = following._replace(set_off_s=reach_s)
        self._state.itineraries[self.vehicle] = tuple(visits)

    def drop_end(self, index: int) -> None:
        """Have a trip go on into the next, whose end gets any reports of the one that goes."""
        visits = list(self.visits)
        end = visits.pop(index)
        visits[index] = self._redrawn(visits[index], end.ends[0])._replace(set_off_s=end.set_off_s)
        number = trip_around(visits, index)[-1]
        last = visits[number]
        moved = [self._state.amend(report, visit_s=last.arrive_s) for report in end.reports]
        visits[number] = last._replace(reports=(*last.reports, *moved))
        self._state.reroute(self.vehicle, visits)

    def drive_s(self, visit: Visit, position: LonLat) -> int:
        """Return how long the vehicle takes from a visit to a position."""
        return self._draw(self.vehicle, visit.ends[1], position).drive_s

    def divert(self, index: int, end: Trip, position: LonLat | None) -> None:
        """Have a trip end at another place."""
        visits = list(self.visits)
        visit = visits[index]._replace(place=end, is_halt=False)
        leg = self._draw(self.vehicle, visit.ends[0], position or visit.ends[1])
        visits[index] = visit._replace(leg=leg)
        for number in range(index + 1, len(visits))[:1]:
            visits[number] = self._redrawn(visits[number], visits[index].ends[1])
        self._state.itineraries[self.vehicle] = tuple(visits)

    def attach(self, index: int, report: Report) -> Report:
        """Record a report as being about a visit, unless the vehicle cannot have been there."""
        visit, breakdown = self.visits[index], self._state.broken_down.get(self.vehicle)
        if breakdown and not visit.reports and self.at_s > breakdown.at_s + ROUNDING_S:
            since = messages.moment(self._state.plan.settings.clock, breakdown.at_s)
            raise InputError(messages.reported_vehicle_is_broken(self.vehicle, since))
        if report.is_timed and not visit.reports:
            self._check_speed(index)
        keep = self._state.amend if report.id else self._state.record
        report = keep(report, vehicle=self.vehicle, visit_s=visit.arrive_s)
        own = visit._replace(reports=(*visit.reports, report))
        self._state.replace_visit(self.vehicle, index, own)
        return report

    def _check_speed(self, index: int) -> None:
        """Refuse a visit that is too far from the reported one before or after it."""
        visits = self.visits
        for side in (reversed(visits[:index]), visits[index + 1 :]):
            if other := next((v for v in side if v.reports and v.reports[0].is_timed), None):
                metres, first = _metres(visits[index].position, other.position), other.reports[0]
                if metres > _FASTEST_M_S * (abs(self.at_s - first.at_s) + ROUNDING_S):
                    proof = cited(self._state, first)
                    raise InputError(messages.reported_too_far(self.vehicle, metres / 1000, proof))

    def window(self, index: int, second: Callable[[Visit], int] = _begins_s) -> tuple[int, int]:
        """Return the seconds between which the reported visits leave room for this one."""
        before = (second(visit) for visit in reversed(self.visits[:index]) if visit.reports)
        after = (second(visit) for visit in self.visits[index + 1 :] if visit.reports)
        return next(before, 0), next(after, self._now_s)

    def _since_s(self, index: int) -> int:
        """Return from when the vehicle may have gained time: on this trip, since last heard of."""
        visits = self.visits
        present = next((n for n, v in enumerate(visits[:index]) if v.arrive_s > self.at_s), index)
        left_s = visits[trip_around(visits, present)[0]].set_off_s
        if left_s > self.at_s:
            # It set off early.
            left_s = visits[present - 1].leave_s if present else 0
        known_s = (s for s in self._state.known_s(self.vehicle) if s <= self.at_s)
        return max(min(left_s, self.at_s), self.window(index)[0], *known_s)

    def _made_before(self, position: LonLat | None) -> int:
        """Count the visits that the vehicle can have made before it drove to this position."""
        made = sum(visit.arrive_s <= self.at_s for visit in self.visits)
        known_s = max((s for s in self._state.known_s(self.vehicle) if s <= self.at_s), default=-1)
        for visit in reversed(self.visits[:made]):
            if not position or visit.reports or visit.is_halt or visit.arrive_s <= known_s:
                break
            if visit.arrive_s + self.drive_s(visit, position) <= self.at_s + ROUNDING_S:
                break
            made -= 1
        return made

    def _position_before(self, index: int) -> LonLat:
        if self.visits:
            return (
                self.visits[index].ends[0] if index < len(self.visits) else self.visits[-1].ends[1]
            )
        state = self._state
        vehicle = state.vehicles[self.vehicle]
        places: tuple[VehicleState | Vehicle | Facility, ...] = (
            *(one for one in state.revision.vehicles if one.id == vehicle.id),
            vehicle,
            *(one for one in state.facilities.values() if one.id == vehicle.start_facility),
            *state.facilities.values(),
        )
        return next((p.lon, p.lat) for p in places if p.lon is not None and p.lat is not None)

    def _redrawn(self, visit: Visit, start: LonLat) -> Visit:
        """Return the visit with a drive from another position. It keeps its time for now."""
        leg = self._draw(self.vehicle, start, visit.ends[1])
        return visit._replace(leg=leg, set_off_s=visit.reach_s - leg.drive_s)

    def _halt_after(self, visit: Visit) -> Visit:
        here, second = visit.ends[1], visit.leave_s
        trip = empty_trip(self.vehicle, next(iter(self._state.facilities)))
        leg = straight_line(self.vehicle, here, here)
        return Visit(second, second, second, second, leg, trip, is_halt=True)


def _at_end_of(visit: Visit, stop: Stop) -> Stop:
    """Put a stop on the road where a drive ends. Those with no position are taken to be there."""
    lon, lat = road = visit.ends[1]
    door = road if stop.lon is None or stop.lat is None else (stop.lon, stop.lat)
    return replace(
        stop,
        lon=door[0],
        lat=door[1],
        road_lon=lon,
        road_lat=lat,
        snap_m=round(_metres(door, road), 1),
        street=stop.street or "".join(step.street for step in visit.leg.steps[-1:]),
    )


def empty_trip(vehicle: str, facility: str) -> Trip:
    """Return a trip that the plan did not have. It gets its stops and times from its visits."""
    return Trip(
        vehicle=vehicle, facility=facility, depart_s=0, arrive_s=0, people=0, drive_s=0, stops=()
    )
