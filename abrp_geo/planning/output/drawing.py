"""The geography of a plan's trips: where each vehicle stops, the roads it takes, and directions."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime

import numpy as np

from abrp_geo.model import polyline
from abrp_geo.model.plan import Background, PlanData, Trip
from abrp_geo.model.settings import Settings
from abrp_geo.planning.incident import lonlat_of
from abrp_geo.planning.network.on_roads import OnRoads
from abrp_geo.planning.output.timetable import with_a_stop_for_each_request
from abrp_geo.roads.geometry import Floats
from abrp_geo.roads.loading import RoadSource
from abrp_geo.roads.map.background import background_around, town_near
from abrp_geo.solve.core.problem import Problem
from abrp_geo.solve.core.schedule import TimedRoute, legs_of
from abrp_geo.solve.methods import Solution


def draw_trips(plan: PlanData, on_roads: OnRoads, solution: Solution) -> tuple[Trip, ...]:
    """Return every trip of the plan, drawn by `draw_trip`."""
    solution = with_a_stop_for_each_request(solution)
    return tuple(
        draw_trip(trip, on_roads, solution.problem, timed)
        for trip, timed in zip(plan.trips, solution.schedule, strict=True)
    )


def draw_trip(trip: Trip, on_roads: OnRoads, problem: Problem, timed: TimedRoute) -> Trip:
    """Return the trip with its legs, its OSM nodes, and each stop's position on the road."""
    snapped, legs = on_roads.snapped_for(timed.route.vehicle), legs_of(problem, timed)
    drives = [snapped.timed.drive(*leg) for leg in legs]
    spots = (snapped.times.spots[target] for _, target, _ in legs[:-1])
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
            drive.usable.legs.describe(drive.times, drive.path, depart_s)
            for drive, (_, _, depart_s) in zip(drives, legs, strict=True)
        ),
        osm_nodes=snapped.usable.legs.nodes(
            snapped.usable.network.roadmap, [drive.path for drive in drives]
        ),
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


def place_and_day(roads: RoadSource | None, lonlat: Floats, settings: Settings) -> tuple[str, date]:
    """Return what a report calls the place around some points, if on roads, and today's date."""
    today = datetime.now(settings.clock.zone).date()
    if roads is None:
        return "", today
    town = town_near(roads.roadmap, lonlat)
    return f"{town} ({roads.name})" if town else roads.name, today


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
