"""The geography of a plan's trips: where each vehicle stops, the roads it takes, and directions."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from abrp_geo.model import polyline
from abrp_geo.model.plan import Background, PlanData, Trip
from abrp_geo.planning.incident import lonlat_of
from abrp_geo.planning.network.on_roads import OnRoads
from abrp_geo.planning.network.usable_roads import UsableRoads
from abrp_geo.planning.output.timetable import with_a_stop_for_each_request
from abrp_geo.roads.map.background import background_around
from abrp_geo.roads.routing.travel_times import RoadTimes
from abrp_geo.solve.core.problem import Problem
from abrp_geo.solve.core.schedule import TimedRoute
from abrp_geo.solve.methods import Solution


def draw_trips(plan: PlanData, on_roads: OnRoads, solution: Solution) -> tuple[Trip, ...]:
    """Return every trip of the plan, drawn by `draw_trip`."""
    trips, solution = [], with_a_stop_for_each_request(solution)
    for trip, timed in zip(plan.trips, solution.schedule, strict=True):
        snapped = on_roads.by_profile[on_roads.incident.vehicles[timed.route.vehicle].profile]
        trips.append(draw_trip(trip, snapped.usable, snapped.times, solution.problem, timed))
    return tuple(trips)


def draw_trip(
    trip: Trip, usable: UsableRoads, times: RoadTimes, problem: Problem, timed: TimedRoute
) -> Trip:
    """Return the trip with its legs, its OSM nodes, and each stop's position on the road."""
    stop_locations = [problem.pickups[visit.load.pickup].location for visit in timed.visits]
    locations = [timed.origin, *stop_locations, problem.facilities[timed.route.facility].location]
    paths = [times.path(here, there) for here, there in pairwise(locations)]
    departures = [trip.depart_s, *(stop.depart_s for stop in trip.stops)]
    spots = (times.spots[location] for location in stop_locations)
    return replace(
        trip,
        stops=tuple(
            replace(
                stop,
                road_lat=spot.lat,
                road_lon=spot.lon,
                snap_m=spot.snap_m,
                street=spot.street,
                private=spot.private,
                walk_m=spot.walk_m,
                point=spot.point,
            )
            for stop, spot in zip(trip.stops, filter(None, spots), strict=True)
        ),
        legs=tuple(
            usable.legs.describe(times, path, depart_s)
            for path, depart_s in zip(paths, departures, strict=True)
        ),
        osm_nodes=usable.legs.nodes(usable.network.roadmap, paths),
    )


def on_the_map(plan: PlanData, on_roads: OnRoads, trips: Sequence[Trip]) -> PlanData:
    """Return the plan with these drawn trips, and all else that a map of it needs."""
    turns = sum(step.turn == "turn_round" for t in trips for leg in t.legs for step in leg.steps)
    return replace(
        plan,
        summary=replace(plan.summary, turns_round=turns),
        trips=tuple(trips),
        closures=on_roads.incident.closures,
        roads=on_roads.info(),
        background=_background(plan, on_roads, trips),
    )


def _background(plan: PlanData, on_roads: OnRoads, trips: Sequence[Trip]) -> Background:
    """Return the streets and water around the routes, the facilities and the unserved."""
    usable = [f for location, f in enumerate(plan.facilities) if not on_roads.refusal(location)]
    stranded = [
        (u.lon, u.lat) for u in plan.unserved if u.lat is not None and u.cause != "off_road"
    ]
    paths = [leg.path for trip in trips for leg in trip.legs]
    routes = [points[::10] for points in polyline.decode_many(paths)]
    lonlat = np.vstack([lonlat_of(usable), np.array(stranded).reshape(-1, 2), *routes])
    if not len(lonlat):
        lonlat = lonlat_of(plan.facilities)
    return background_around(on_roads.main.usable.network.roadmap, lonlat)
