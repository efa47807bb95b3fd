"""Checks that a re-plan leaves the past alone, and that its future can be driven."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from abrp_geo.model import polyline
from abrp_geo.model.events import Report, StatusChange
from abrp_geo.model.people import People

METRES_PER_DEGREE = np.array([80_400, 111_100])


def driven(plan):
    """By vehicle, all its trips."""
    halted = plan.revision.halted if plan.revision else ()
    trips = sorted([*plan.trips, *halted], key=lambda t: (t.depart_s, t.arrive_s))
    return {v.id: [trip for trip in trips if trip.vehicle == v.id] for v in plan.vehicles}


def boardings(trips, until_s):
    return Counter(
        (stop.id, stop.arrive_s, stop.people + stop.onward, stop.road_lat, stop.road_lon)
        for trip in trips
        for stop in trip.stops
        if stop.arrive_s <= until_s and not stop.aboard
    )


def line(leg):
    return shapely.LineString(polyline.decode(leg.path) * METRES_PER_DEGREE)


def position(trips, second):
    legs = [leg for trip in trips for leg in trip.legs]
    leg = next((leg for leg in reversed(legs) if leg.depart_s <= second), legs[0])
    from_s = leg.resume_s or leg.depart_s
    part = np.clip((second - from_s) / max(1, leg.depart_s + leg.drive_s - from_s), 0, 1)
    return line(leg).interpolate(leg.resume_share + (1 - leg.resume_share) * part, normalized=True)


def check_the_past(old, new, news):
    """Only `--late` may open stops again, and only `--cancel` may empty one."""
    at_s, earlier_s = new.revision.at_s, old.revision.at_s if old.revision else 0
    emptied = {e.name for e in _statuses(new) if e.undoes_pick_ups and e not in old.events}
    assert emptied <= set(news.get("cancel", ()))
    for vehicle, before in driven(old).items():
        after, late_s = driven(new)[vehicle], news.get("late", {}).get(vehicle, 0)
        known_s = at_s
        if vehicle in new.revision.broken_down and late_s > 0:
            known_s = [e.at_s for e in _statuses(new) if e.name == vehicle][-1]
        known_s -= max(0, late_s)
        kept = [_without(trip, emptied) for trip in before]
        assert boardings(kept, known_s - 1) <= boardings(after, at_s)
        assert boardings(after, at_s - 1) <= boardings(kept, at_s)
        for trip, rest in zip(before, kept, strict=True):
            assert trip not in old.trips or trip.arrive_s > known_s or rest in after
        if before and after and late_s >= 0 and known_s >= earlier_s:
            # A boarding that has begun is finished first.
            assert position(before, known_s).distance(position(after, at_s)) < 10
        elif before and after and late_s >= 0:
            legs = (leg for trip in before for leg in trip.legs if leg.depart_s <= earlier_s)
            way = shapely.GeometryCollection([position(before, 0), *map(line, legs)])
            assert way.distance(position(after, at_s)) < 10


def _statuses(plan):
    return [event for event in plan.events if isinstance(event, StatusChange)]


def _without(trip, requests):
    """Return a trip with nobody boarding at the stops of these requests."""
    nobody = {"onward": 0, **People().as_fields()}
    stops = tuple(replace(stop, **nobody) if stop.id in requests else stop for stop in trip.stops)
    return replace(trip, stops=stops, people=sum(stop.people for stop in stops))


def _is_as_reported(plan, trip):
    """Tell whether reports have put people on the vehicle, and the trip fetches no others."""
    reports = (event for event in plan.events if isinstance(event, Report))
    is_over = all(stop.arrive_s <= plan.revision.at_s for stop in trip.stops if stop.people)
    return is_over and any(report.vehicle == trip.vehicle for report in reports)


def check_the_driving(plan):
    closed = [shapely.geometry.shape(c.geometry) for c in plan.closures if not c.slowdown]
    capacities = {vehicle.id: vehicle.capacity for vehicle in plan.vehicles}
    for vehicle, trips in driven(plan).items():
        for one, following in pairwise(leg for trip in trips for leg in trip.legs):
            assert (
                shapely.get_point(line(one), -1).distance(shapely.get_point(line(following), 0)) < 1
            )
            assert following.depart_s >= one.depart_s + one.drive_s
        stranded = sum(e.people for e in plan.revision.stranded if e.vehicle == vehicle)
        for number, trip in enumerate(trips):
            if trip in plan.trips and trip.arrive_s > plan.revision.at_s:
                staying = sum(s.people for t in trips[number + 1 :] for s in t.stops if s.aboard)
                load = trip.people + staying + stranded
                assert load <= capacities[vehicle] or _is_as_reported(plan, trip)
                assert trip.facility not in plan.revision.closed_facilities
                assert vehicle not in plan.revision.broken_down
            for leg in (
                leg for leg in trip.legs if leg.depart_s > plan.revision.at_s and leg.distance_m
            ):
                assert not shapely.intersects(
                    shapely.LineString(polyline.decode(leg.path)), closed
                ).any()
