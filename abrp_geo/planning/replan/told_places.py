"""Where people have been told to be: at their door, or at a pick-up point."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from abrp_geo.incident.told import last_told
from abrp_geo.model.plan import Booking, PlanData, Stop, Trip
from abrp_geo.model.settings import WALKERS_EARLY_S
from abrp_geo.planning.network.walk_options import PromisedPoint, allowance_m, walking_s
from abrp_geo.planning.replan.situation import Situation


def places_promised(situation: Situation) -> dict[str, Stop]:
    """By request, its next stop; unless they have moved, or can no longer walk that far."""
    stops = (stop for own in situation.progress.values() for _, left in own.left for stop in left)
    promised: dict[str, Stop] = {}
    for stop in sorted(stops, key=lambda stop: stop.arrive_s):
        old, new = situation.old_requests[stop.id], situation.new_requests[stop.id]
        can_walk = stop.walk_m <= allowance_m(new, situation.incident)
        if can_walk and (old.lat, old.lon) == (new.lat, new.lon) and not stop.transfer_from:
            promised.setdefault(stop.id, stop)
    return promised


def points_promised(stops: Mapping[int, Stop], situation: Situation) -> dict[int, PromisedPoint]:
    """Return the pick-up points of those of the stops that have one, under the same keys."""
    told = last_told(situation.old)
    return {
        key: _point(stop, told.get(stop.id, ()), situation)
        for key, stop in stops.items()
        if stop.point
    }


def _point(stop: Stop, told: Sequence[Booking], situation: Situation) -> PromisedPoint:
    """Return a stop's pick-up point, with the soonest that its people can be there.

    They set off in time for what they were last told. Until then, their walk counts from now.
    """
    assert stop.point
    here, at_s = (stop.road_lon or 0.0, stop.road_lat or 0.0), situation.news.at_s
    booking = min(told, key=lambda one: abs(one.pickup_s - stop.arrive_s), default=None)
    told_s = booking.due_s if booking else stop.arrive_s
    walk_s, point = walking_s(stop.walk_m), stop.point
    if stop.walk_m:
        there_s = min(at_s + walk_s, told_s - WALKERS_EARLY_S)
        point = replace(point, from_s=max(point.from_s, there_s))
    is_in_doubt = at_s < told_s - walk_s and situation.incident.closures != situation.old.closures
    return PromisedPoint(here, stop.walk_m, point, is_in_doubt and stop.walk_m > 0)


def with_walks_as_told(trips: Iterable[Trip], old: PlanData) -> list[Trip]:
    """Return the trips with each walk as it was, unless its pick-up has come forward."""
    walks = defaultdict(list)
    for stop in (stop for trip in old.trips for stop in trip.stops if stop.walk_m):
        walks[stop.id].append(stop)

    def as_told(stop: Stop) -> Stop:
        own = walks.get(stop.id, ())
        was = min(own, key=lambda one: abs(one.arrive_s - stop.arrive_s), default=None)
        if not (stop.point and was and was.point) or stop.arrive_s < was.arrive_s:
            return stop
        point = replace(stop.point, from_s=was.point.from_s)
        return replace(stop, point=point) if point == was.point else stop

    return [replace(t, stops=tuple(map(as_told, t.stops))) if walks else t for t in trips]
