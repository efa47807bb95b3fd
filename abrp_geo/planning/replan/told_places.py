"""Where people have been told to be: at their door, or at a pick-up point."""

from abrp_geo.model.plan import Stop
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


def told(stop: Stop, situation: Situation) -> PromisedPoint:
    assert stop.point
    here = stop.road_lon or 0.0, stop.road_lat or 0.0
    is_at_home = situation.news.at_s < stop.arrive_s - walking_s(stop.walk_m)
    is_in_doubt = is_at_home and situation.incident.closures != situation.old.closures
    return PromisedPoint(here, stop.walk_m, stop.point, is_in_doubt and stop.walk_m > 0)
