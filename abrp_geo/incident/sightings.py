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
_ROUNDING_S = 59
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
    """Tell whether a reported time is that of a visit."""
    return visit.arrive_s - _ROUNDING_S <= at_s <= visit.leave_s + _ROUNDING_S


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
        first_s, last_s = self.window(index)
        if not first_s - _ROUNDING_S <= at_s <= last_s + _ROUNDING_S:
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
            (lon, lat), stay_s = new.ends[1], place.depart_s - place.arrive_s
            new = new._replace(
                leave_s=arrive_s + stay_s, place=replace(place, road_lat=lat, road_lon=lon)
            )
        is_before_last_halt = index == len(visits) - 1 and visits[-1].is_halt
        if is_last or (is_before_last_halt and visits[-1].arrive_s <= self.at_s):
            # It had nothing left to do, so it is taken to stand where it was seen.
            visits[index:] = [new] if new.is_end else [new, self._halt_after(new)]
        else:
            visits[index : index + 1] = [new, self._redrawn(visits[index], new.ends[1])]
        self._state.itineraries[self.vehicle] = tuple(visits)
        return index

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
        if breakdown and not visit.reports and self.at_s > breakdown.at_s + _ROUNDING_S:
            since = messages.moment(self._state.plan.settings.clock, breakdown.at_s)
            raise InputError(messages.reported_vehicle_is_broken(self.vehicle, since))
        reported = [(v, v.reports[0]) for v in self.visits if v.reports and not visit.reports]
        for other, first in reported if report.is_timed else ():
            metres = _metres(visit.ends[1], other.ends[1])
            gap_s = abs(self.at_s - first.at_s) + _ROUNDING_S
            if first.is_timed and metres > _FASTEST_M_S * gap_s:
                raise InputError(
                    messages.reported_too_far(
                        self.vehicle, metres / 1000, cited(self._state, first)
                    )
                )
        report = self._state.record(report, vehicle=self.vehicle, visit_s=visit.arrive_s)
        own = visit._replace(reports=(*visit.reports, report))
        self._state.replace_visit(self.vehicle, index, own)
        return report

    def window(self, index: int) -> tuple[int, int]:
        """Return the seconds between which the reported visits leave room for this one."""
        before = (visit.arrive_s for visit in reversed(self.visits[:index]) if visit.reports)
        after = (visit.arrive_s for visit in self.visits[index + 1 :] if visit.reports)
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
            drive_s = self._draw(self.vehicle, visit.ends[1], position).drive_s
            if visit.arrive_s + drive_s <= self.at_s + _ROUNDING_S:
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


def empty_trip(vehicle: str, facility: str) -> Trip:
    """Return a trip that the plan did not have. It gets its stops and times from its visits."""
    return Trip(
        vehicle=vehicle, facility=facility, depart_s=0, arrive_s=0, people=0, drive_s=0, stops=()
    )
