"""A vehicle's trips as one row of visits, which is the form in which reports change them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from abrp_geo.clock import Clock
from abrp_geo.model import polyline
from abrp_geo.model.events import Report
from abrp_geo.model.people import People
from abrp_geo.model.plan import Leg, Stop, Trip, counted_in

LonLat = tuple[float, float]
# Stands in for the legs that a plan on a matrix lacks.
_NO_LEG = Leg(depart_s=0, drive_s=0, distance_m=0, path="", steps=())


class Visit(NamedTuple):
    """A drive, and what it leads to: a stop, or the end of a trip.

    The four seconds count, and not those in `leg` and `place`.
    """

    set_off_s: int
    reach_s: int
    # When loading or unloading begins, after any wait, and when it is over.
    arrive_s: int
    leave_s: int
    leg: Leg
    place: Stop | Trip
    # True if the trip ended on the road.
    is_halt: bool = False
    reports: tuple[Report, ...] = ()

    @property
    def is_end(self) -> bool:
        """Whether a trip ends here."""
        return isinstance(self.place, Trip)

    @property
    def pick_up(self) -> Stop | None:
        """The stop, if it is one at which people board."""
        return self.place if isinstance(self.place, Stop) and not self.place.aboard else None

    @property
    def boarders(self) -> int:
        """How many board here, or are aboard from the trip before."""
        return self.place.people + self.place.onward if isinstance(self.place, Stop) else 0

    @property
    def ends(self) -> tuple[LonLat, LonLat]:
        """Where the drive begins, and where it ends."""
        first, last = polyline.decode(self.leg.path)[[0, -1]].tolist()
        return (first[0], first[1]), (last[0], last[1])

    @property
    def position(self) -> LonLat:
        """Where the vehicle stands."""
        place = self.place
        if isinstance(place, Stop) and place.road_lon is not None and place.road_lat is not None:
            return place.road_lon, place.road_lat
        return self.ends[1]

    def report_of(self, kind: str) -> Report | None:
        """Return the last report of that kind about this visit."""
        return next((report for report in reversed(self.reports) if report.kind == kind), None)

    def with_boarders(self, count: int) -> "Visit":
        """Return the visit with so many boarding. Those who were to stay aboard still do."""
        assert isinstance(self.place, Stop)
        onward, planned = min(count, self.place.onward), counted_in(self.place)
        who = planned.pick(People(count - onward))
        who = who.plus(People(count - onward - who.total))
        return self._replace(place=replace(self.place, **who.as_fields(), onward=onward))


Itinerary = tuple[Visit, ...]


def visits_of(trip: Trip, unload_s: int, *, is_halted: bool) -> Iterator[Visit]:
    """Yield a visit for each of a trip's stops, and one for its end."""
    legs, set_off_s = trip.legs or [_NO_LEG] * (len(trip.stops) + 1), trip.depart_s
    for stop, leg in zip(trip.stops, legs, strict=False):
        yield Visit(set_off_s, stop.arrive_s - stop.wait_s, stop.arrive_s, stop.depart_s, leg, stop)
        set_off_s = stop.depart_s
    reach_s, leave_s = trip.arrive_s - trip.wait_s, trip.arrive_s + trip.people * unload_s
    yield Visit(set_off_s, reach_s, trip.arrive_s, leave_s, legs[-1], trip, is_halted)


def trip_spans(visits: Sequence[Visit]) -> Iterator[range]:
    """Yield the indexes of each trip's visits."""
    first = 0
    for index, visit in enumerate(visits):
        if visit.is_end:
            yield range(first, index + 1)
            first = index + 1


def trip_around(visits: Sequence[Visit], index: int) -> range:
    """Return the indexes of the visits that are on the same trip as this one."""
    first = end = index
    while first and not visits[first - 1].is_end:
        first -= 1
    while not visits[end].is_end:
        end += 1
    return range(first, end + 1)


def as_trip(visits: Sequence[Visit], clock: Clock) -> Trip:
    """Put the visits of one trip together again."""
    end, trip = visits[-1], visits[-1].place
    assert isinstance(trip, Trip)
    stops, legs = tuple(_stops(visits, clock)), tuple(map(_leg, visits))
    if (stops, legs, end.arrive_s) == (trip.stops, trip.legs, trip.arrive_s):
        return trip
    is_same_route = [leg.path for leg in legs] == [leg.path for leg in trip.legs]
    return replace(
        trip,
        depart_s=visits[0].set_off_s,
        arrive_s=end.arrive_s,
        wait_s=end.arrive_s - end.reach_s,
        queue_s=_queue_s(end),
        admitted_s=trip.last_in_s + end.arrive_s - trip.arrive_s,
        overtime_s=_shifted(trip.overtime_s, end),
        depart_time=clock.time_at(visits[0].set_off_s),
        arrive_time=clock.time_at(end.arrive_s),
        people=sum(stop.people for stop in stops),
        drive_s=sum(leg.drive_s for leg in legs),
        tour_proven=trip.tour_proven and is_same_route,
        stops=stops,
        legs=legs,
        osm_nodes=trip.osm_nodes if is_same_route else (),
    )


def _stops(visits: Iterable[Visit], clock: Clock) -> Iterator[Stop]:
    for visit in visits:
        if isinstance(stop := visit.place, Stop):
            wait_s = visit.arrive_s - visit.reach_s
            if (visit.arrive_s, visit.leave_s, wait_s) != (
                stop.arrive_s,
                stop.depart_s,
                stop.wait_s,
            ):
                stop = replace(
                    stop,
                    arrive_s=visit.arrive_s,
                    depart_s=visit.leave_s,
                    wait_s=wait_s,
                    queue_s=_queue_s(visit),
                    late_s=_shifted(stop.late_s, visit),
                    arrive_time=clock.time_at(visit.arrive_s),
                )
            yield stop


def _queue_s(visit: Visit) -> int:
    """Return how much of a visit's wait is for a bay, now that its times have changed."""
    place, wait_s = visit.place, visit.arrive_s - visit.reach_s
    return wait_s if place.queue_s == place.wait_s > 0 else min(place.queue_s, wait_s)


def _shifted(excess_s: int, visit: Visit) -> int:
    """Return the seconds by which a visit that was past some limit is past it now."""
    return max(0, excess_s + visit.arrive_s - visit.place.arrive_s) if excess_s else 0


def _leg(visit: Visit) -> Leg:
    leg, drive_s = visit.leg, visit.reach_s - visit.set_off_s
    if (leg.depart_s, leg.drive_s) == (visit.set_off_s, drive_s):
        return leg
    moved = replace(leg, depart_s=visit.set_off_s, drive_s=drive_s)
    # Where a re-plan took the vehicle to be holds only while the drive ends as it assumed.
    is_as_assumed = visit.reach_s == leg.depart_s + leg.drive_s
    if is_as_assumed and (leg.resume_s or 0) >= visit.set_off_s:
        return moved
    return replace(moved, resume_s=None, resume_share=0.0)
