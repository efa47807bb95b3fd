"""A trip under way whose road ahead has been closed."""

from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

import numpy as np
import shapely

from abrp_geo.model import polyline
from abrp_geo.model.plan import Leg, Stop, Trip, Unserved
from abrp_geo.model.settings import Settings
from abrp_geo.planning.drawing import draw_trip
from abrp_geo.planning.incident import Incident
from abrp_geo.planning.on_roads import snap
from abrp_geo.planning.suitability import Suitability
from abrp_geo.planning.timetable import to_trip
from abrp_geo.planning.to_problem import to_pickup
from abrp_geo.planning.usable_roads import UsableRoads
from abrp_geo.roads.geometry import Floats, bearing
from abrp_geo.roads.roadmap import RoadMap
from abrp_geo.roads.snapping import Spot
from abrp_geo.roads.travel import RoadTimes
from abrp_geo.solve.methods import solve
from abrp_geo.solve.problem import UNREACHABLE, Carrier, Destination, Pickup, Problem, Route
from abrp_geo.solve.schedule import time_route

# Routes follow the roads' own shapes, so a route on a closed road lies within this of it.
_ON_ROAD_M = 0.3
_LEAST_OVERLAP_M = 3.0


@dataclass(frozen=True)
class Progress:
    """How far a trip has come: `stops` are aboard, and `driven` is the start of the next leg."""

    stops: int
    driven: Floats
    ahead: Floats
    share: float
    heading: float
    resume_s: int


def progress_at(trip: Trip, at_s: int, roadmap: RoadMap) -> Progress:
    """Shapes are in metres. Within a leg the vehicle is taken to move at an even speed."""
    done = sum(stop.arrive_s <= at_s for stop in trip.stops)
    leg = trip.legs[done]
    share = min(1.0, max(0.0, (at_s - leg.depart_s) / max(1, leg.drive_s)))
    shapes = [roadmap.local.to_metres(polyline.decode(one.path)) for one in trip.legs]
    shape = shapes[done]
    along = np.append(0, np.hypot(*np.diff(shape, axis=0).T).cumsum())
    here = np.array([np.interp(share * along[-1], along, shape[:, axis]) for axis in (0, 1)])
    passed = max(1, int(np.searchsorted(along, share * along[-1])))
    driven, ahead = (
        np.vstack([shape[:passed], here]),
        np.vstack([here, *shape[passed:], *shapes[done + 1 :]]),
    )
    behind = [p for p in np.vstack([*shapes[:done], driven])[::-1] if np.hypot(*(p - here)) > 0.3]
    onward = [point for point in ahead if np.hypot(*(point - here)) > 0.3]
    heading = bearing(behind[0], here) if behind else bearing(here, onward[0] if onward else here)
    return Progress(done, driven, ahead, share, float(heading), max(at_s, leg.depart_s))


def is_blocked(progress: Progress, roadmap: RoadMap) -> bool:
    """Passing under a closed bridge is no overlap."""
    closed = roadmap.segments.lines[np.isinf(roadmap.segments.slowdowns)]
    route = shapely.LineString(progress.ahead).buffer(_ON_ROAD_M)
    shapely.prepare(route)
    closed = closed[shapely.intersects(route, closed)]
    overlaps = shapely.length(shapely.intersection(closed, route))
    return bool((overlaps > np.minimum(_LEAST_OVERLAP_M, 0.9 * shapely.length(closed))).any())


def divert(
    trip: Trip, progress: Progress, incident: Incident, usable: UsableRoads, beds: dict[str, int]
) -> Trip | list[Unserved]:
    """The trip by another way, less the stops now out of reach; or those aboard, if it is trapped.

    `beds` are those still free at each facility, counting this trip's own as free.
    """
    settings, roadmap = incident.settings, usable.network.roadmap
    lon, lat = here = roadmap.local.to_degrees(progress.driven[-1])[0]
    anywhere = usable.snapper(settings.snap_limit)
    ends = snap(anywhere, incident.facilities, kerb=False, to_door=True)
    spots = [
        anywhere.under_way(here, progress.heading),
        *(e if isinstance(e, Spot) else None for e in ends),
    ]
    to_ends = RoadTimes(usable.network, spots, UNREACHABLE).between([0], range(1, len(spots)))[0]

    suitability = Suitability(incident.facilities)
    numbers = {request.id: number for number, request in enumerate(incident.requests)}

    def pickup_of(stop: Stop, place: int) -> Pickup:
        request = replace(incident.requests[numbers[stop.id]], people=stop.people)
        return to_pickup(request, numbers[stop.id], place, settings, suitability)

    aboard = [stop for stop in trip.stops[: progress.stops] if stop.people]
    riders = [replace(pickup_of(stop, 0), aboard=0, ready_s=0) for stop in aboard]
    options = [
        (
            sum(index in p.unsuited for p in riders),
            f.id != trip.facility,
            to_ends[index],
            index,
            end,
        )
        for index, (f, end) in enumerate(zip(incident.facilities, spots[1:], strict=True))
        if end
        and to_ends[index] < UNREACHABLE
        and beds[f.id] >= sum(stop.people for stop in aboard)
        and not any(index in p.refused_at for p in riders)
    ]
    if not options:
        reason = f"aboard {trip.vehicle}, which a closure has cut off from any free bed"
        where: dict[str, Any] = {"lat": round(float(lat), 6), "lon": round(float(lon), 6)}
        return [
            Unserved(id=s.id, people=s.people, reason=reason, cause="cut_off", **where)
            for s in aboard
        ]
    *_, chosen, end = min(options)

    waiting = [stop for stop in trip.stops[progress.stops :] if stop.people]
    snapper = usable.snapper(settings.snap_limit, frozenset({end.component}))
    requests = [incident.requests[numbers[stop.id]] for stop in waiting]
    found = snap(snapper, requests, kerb=settings.stop_side == "kerb")
    pickups = []
    for stop, spot in zip(waiting, found, strict=True):
        pickup = pickup_of(stop, len(spots))
        is_due = pickup.ready_s <= progress.resume_s and chosen not in pickup.unsuited
        if isinstance(spot, Spot) and is_due:
            pickups.append(pickup)
            spots.append(spot)

    times = RoadTimes(usable.network, spots, UNREACHABLE)
    pickups = [*riders, *sorted(pickups, key=lambda pickup: pickup.request)]
    others = frozenset(range(1, 1 + len(ends))) - {1 + chosen}
    floor = sum(pickup.people * pickup.space for pickup in pickups)
    problem = Problem(
        pickups=tuple(pickups),
        carriers=(
            Carrier(start=0, space=floor, times=times, ready_s=progress.resume_s, barred=others),
        ),
        destinations=tuple(
            Destination(place=1 + index, beds=beds[facility.id])
            for index, facility in enumerate(incident.facilities)
        ),
    )
    solution = solve(problem, Settings(method="fill"))
    empty = Route(carrier=0, loads=(), destination=chosen)
    timed = next(iter(solution.schedule), None) or time_route(problem, empty, 0, progress.resume_s)
    rest = to_trip(incident, solution.problem, timed)
    return _joined(trip, progress, draw_trip(rest, usable, times, solution.problem, timed), roadmap)


def _joined(trip: Trip, progress: Progress, rest: Trip, roadmap: RoadMap) -> Trip:
    old, new = trip.legs[progress.stops], rest.legs[0]
    driven, driven_m = (
        roadmap.local.to_degrees(progress.driven),
        round(old.distance_m * progress.share),
    )
    begins = accumulate((step.distance_m for step in old.steps), initial=0)
    steps = [
        replace(step, distance_m=min(step.distance_m, driven_m - begin))
        for step, begin in zip(old.steps, begins, strict=False)
        if begin < driven_m
    ]
    leg = Leg(
        depart_s=old.depart_s,
        # Any time that it stood waiting for a call counts as driving.
        drive_s=progress.resume_s - old.depart_s + new.drive_s,
        distance_m=driven_m + new.distance_m,
        path=polyline.encode(np.vstack([driven, polyline.decode(new.path)[1:]])),
        steps=(*steps, *new.steps),
    )
    legs = (*trip.legs[: progress.stops], leg, *rest.legs[1:])
    stops = (*trip.stops[: progress.stops], *rest.stops)
    behind = np.vstack(
        [*(polyline.decode(one.path) for one in legs[: progress.stops]), driven[:-1]]
    )
    passed = _nodes_passed(trip.osm_nodes, behind, roadmap)
    return replace(
        trip,
        facility=rest.facility,
        arrive_s=rest.arrive_s,
        arrive_time=rest.arrive_time,
        people=sum(stop.people for stop in stops),
        drive_s=sum(one.drive_s for one in legs),
        tour_proven=False,
        stops=stops,
        legs=legs,
        osm_nodes=(*passed, *rest.osm_nodes[passed[-1:] == rest.osm_nodes[:1] :]),
    )


def _nodes_passed(nodes: tuple[int, ...], shape: Floats, roadmap: RoadMap) -> tuple[int, ...]:
    segments = roadmap.segments
    on_route = np.isin(segments.nodes, nodes)
    where = dict(zip(segments.nodes[on_route].tolist(), segments.lonlat[on_route], strict=True))
    count = 0
    for point in shape:
        # Look a little ahead: the node beyond a turn at a stop is listed but not driven to.
        for index in range(count, min(len(nodes), count + 3)):
            if np.abs(where.get(nodes[index], np.inf) - point).max() < 6e-7:
                count = index + 1
                break
    return nodes[:count]
