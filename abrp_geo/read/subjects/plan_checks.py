"""Checks that a saved plan is whole, beyond the types of its fields.

They find damage, such as a route that is cut short or a trip that is gone. They do not judge
whether the plan is a good one, and must pass for every plan that any release has saved.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields, is_dataclass
from datetime import datetime
from itertools import chain, pairwise
from operator import attrgetter
from typing import Any

import msgspec
import numpy as np
import shapely

from abrp_geo.incident.state import subject_of
from abrp_geo.model import events, polyline
from abrp_geo.model.inputs import PRIORITIES
from abrp_geo.model.plan import ClassSummary, Leg, PlanData, Summary, Trip
from abrp_geo.model.profile import BUS
from abrp_geo.model.settings import DEFAULT_SEATS

# No count in a user's file is as large. In seconds, it is over 60 years.
_LARGE = 2 * 10**9
# The limits of a number, by the end of its path. Any other is from 0 to `_LARGE`.
_LIMITS: dict[tuple[str, ...], tuple[float, float]] = {
    ("lat",): (-90, 90),
    ("lon",): (-360, 360),
    ("summary.total_arrival_s", "summary.drive_s", "objective", "lower_bound"): (0, np.inf),
    ("turn_s", "turn_across_s", "signal_s"): (0, 3_600),
    ("_s", "seconds", "sheet", "bearing", "gap"): (-_LARGE, _LARGE),
    (".time",): (-np.inf, np.inf),
    ("bays", "intake", "_kmh", "settings.seats"): (0.01, _LARGE),
    ("slowdown",): (1, 100),
    ("osm_nodes",): (-(2**62), 2**62),
    ("rank",): (0, 6),
    ("_share",): (0, 1.001),
}
# These hold what users wrote, or are checked in their own way.
_UNLIMITED = ("extra", "geometry", "_message", "_messages", "satisfaction", "seed")
_METRES_PER_DEGREE = 111_700


def check_whole(plan: PlanData) -> None:
    """Raise `ValueError`, which says what is wrong, if a plan is damaged."""
    _check_limits("", [plan])
    _check_references(plan)
    _check_head_count(plan)
    _check_lines(plan)
    _check_shapes(plan)
    _check_settings(plan)


def _require(holds: object, fault: str) -> None:
    if not holds:
        raise ValueError(fault)


def _check_limits(path: str, values: Sequence[Any]) -> None:
    """Check all the values at one path, such as `trips.stops.people`, and all that they hold."""
    if path.endswith(_UNLIMITED):
        return
    kinds: set[Any] = set(map(type, values))
    for kind in kinds - {str, bool, datetime, type(None)}:
        same: list[Any] = [value for value in values if type(value) is kind]
        if kind in (int, float):
            low, high = next((v for k, v in _LIMITS.items() if path.endswith(k)), (0, _LARGE))
            _require(low <= min(same) and max(same) <= high, f"{path} is out of range")
        elif issubclass(kind, tuple | dict):
            groups = (one.values() if kind is dict else one for one in same)
            _check_limits(path, list(chain.from_iterable(groups)))
        else:
            names = [f.name for f in fields(kind)] if is_dataclass(kind) else kind.__struct_fields__
            if "lat" in names:
                is_paired = all((one.lat is None) == (one.lon is None) for one in same)
                _require(is_paired, f"{path} has half of a position")
            for name in names:
                _check_limits(f"{path}.{name}".lstrip("."), list(map(attrgetter(name), same)))


def _all_trips(plan: PlanData) -> tuple[Trip, ...]:
    return plan.trips + (plan.revision.halted if plan.revision else ())


def _check_references(plan: PlanData) -> None:
    """Check that ids are distinct, and that each one which is mentioned is listed."""
    listed: dict[str, Iterable[str]] = {
        "request": [request.id for request in plan.requests],
        "vehicle": [vehicle.id for vehicle in plan.vehicles],
        "facility": [facility.id for facility in plan.facilities],
        "event": [event.id for event in plan.events],
        "profile": [profile.name for profile in plan.profiles],
        "zone": list(plan.summary.by_zone),
    }
    mentioned = defaultdict(set)
    for kind, name in _mentions(plan):
        mentioned[kind].add(name)
    for kind, names in listed.items():
        repeated = [name for name, count in Counter(names).items() if count > 1]
        _require(not repeated, f"it lists {', '.join(repeated)} twice")
        unknown = mentioned[kind].difference(names)
        _require(not unknown, f"it mentions but does not list {', '.join(sorted(unknown))}")
    _require(all(re.fullmatch("e[0-9]+", one.id) for one in plan.events), "an event has no id")
    _require(plan.facilities and plan.vehicles, "it lists no facility or no vehicle")


def _mentions(plan: PlanData) -> Iterator[tuple[str, str]]:
    """Yield the kind and the id of everything that must be listed."""
    revision = plan.revision
    for trip in _all_trips(plan):
        yield from (("vehicle", trip.vehicle), ("facility", trip.facility))
        yield from (("request", stop.id) for stop in trip.stops)
        yield from (("vehicle", stop.transfer_from) for stop in trip.stops if stop.transfer_from)
    for entry in (*plan.unserved, *(revision.stranded if revision else ())):
        yield "request", entry.id
        if entry.vehicle:
            yield "vehicle", entry.vehicle
    if plan.roads:
        yield from (("profile", vehicle.profile) for vehicle in plan.vehicles)
    if revision:
        yield from (("vehicle", state.id) for state in revision.vehicles)
        yield from (("vehicle", name) for name in revision.out_of_service + revision.broken_down)
        yield from (("facility", name) for name in revision.closed_facilities)
        yield from (("request", name) for name in revision.cancelled)
        yield from (("request", move.id) for move in revision.moves)
    yield from (("zone", zone.name) for zone in plan.zones)
    yield from _in_events(plan.events)


def _in_events(log: Sequence[events.Event]) -> Iterator[tuple[str, str]]:
    for event in log:
        if isinstance(event, events.Report | events.Rescue | events.Delay | events.Retraction):
            for kind in ("request", "vehicle", "facility", "event"):
                if name := getattr(event, kind, ""):
                    yield kind, name
        elif isinstance(event, events.StatusChange):
            yield event.subject, event.name
        elif isinstance(event, events.Update):
            _require(event.was or event.new, f"event {event.id} is empty")
            if event.new and (subject := subject_of(event)):
                yield subject, event.new.id
            if event.new and isinstance(event, events.VehicleNews):
                yield "profile", event.new.profile


def _check_head_count(plan: PlanData) -> None:
    """Check that the trips and the unserved add up to the summary, so that nobody is lost."""
    for trip in plan.trips:
        aboard = sum(stop.people for stop in trip.stops)
        _require(trip.people == aboard, f"the stops of a trip of {trip.vehicle} do not add up")
    served, unserved = (sum(one.people for one in part) for part in (plan.trips, plan.unserved))
    summary = plan.summary
    _require(
        (summary.people, summary.unserved_people) == (served, unserved),
        "its people do not add up to its summary",
    )
    # In a revision, some may have been cancelled.
    asked = sum(request.everyone.total for request in plan.requests)
    _require(
        plan.revision or asked == served + unserved, "its people do not add up to its requests"
    )
    summaries: list[Summary | ClassSummary] = [summary, *summary.by_priority.values()]
    times = [(one.mean_admitted_s, one.last_admitted_s) for one in summaries]
    _require(len({one is None for one in chain(*times)}) == 1, "its summary lacks a time")


def _check_lines(plan: PlanData) -> None:
    """Check that each stop has its leg and its place, and that every line can be drawn."""
    if not plan.roads:
        return
    legs: list[tuple[str, Leg]] = []
    for trip in _all_trips(plan):
        _require(len(trip.legs) == len(trip.stops) + 1, "a trip's stops and legs do not match")
        legs += [(trip.vehicle, leg) for leg in trip.legs]
        for stop in trip.stops:
            place = (stop.lat, stop.lon, stop.road_lat, stop.road_lon)
            _require(None not in place, f"a stop for {stop.id} has no position")
    for (vehicle, leg), line in zip(legs, _decoded([leg.path for _, leg in legs]), strict=True):
        # A route can be cut off between two of its points, and still be a line.
        is_whole = len(line) and _metres(line) >= 0.97 * leg.distance_m - 5
        _require(is_whole, f"a route of {vehicle} is cut off")
    _decoded([s.point.walk for trip in _all_trips(plan) for s in trip.stops if s.point])
    if ground := plan.background:
        streets = chain(*(street.paths for street in ground.streets))
        lines = [*streets, *chain(*ground.water_areas), *ground.water_lines, *ground.closed]
        _require(all(lines) and all(ground.water_areas), "a line of its map is empty")
        _decoded(lines, polyline.BACKGROUND_DECIMALS)


def _decoded(texts: Sequence[str], decimals: int = polyline.LEG_DECIMALS) -> list[Any]:
    _require(all(map(polyline.is_whole, texts)), "a route or another line is cut off")
    lines = polyline.decode_many(texts, decimals)
    farthest = np.abs(np.concatenate([np.zeros((1, 2)), *lines])).max(axis=0)
    _require((farthest <= (360, 90)).all(), "a route or another line is off the globe")
    return lines


def _metres(lonlat: Any) -> float:
    """Return a line's length, a little on the long side."""
    east, north = np.diff(lonlat, axis=0).T
    return (
        float(np.hypot(east * np.cos(np.radians(lonlat[1:, 1])), north).sum()) * _METRES_PER_DEGREE
    )


def _check_shapes(plan: PlanData) -> None:
    news = (e for e in plan.events if isinstance(e, events.RoadNews))
    closures = (*plan.closures, *(one for e in news for one in (e.was, e.new) if one))
    named = [(one.id, one.geometry) for one in closures]
    for name, geometry in (*named, *((zone.name, zone.geometry) for zone in plan.zones)):
        shape = shapely.from_geojson(msgspec.json.encode(geometry), on_invalid="ignore")
        is_whole = shape is not None and (np.abs(shape.bounds) <= (360, 90, 360, 90)).all()
        _require(is_whole, f"the shape of {name} is damaged")


def _check_settings(plan: PlanData) -> None:
    settings = plan.settings
    # Every second of the plan must be a date too.
    _require(not settings.start or 100 < settings.start.year < 9_900, "its start is out of range")
    _require(
        settings.weights.keys() == set(PRIORITIES)
        and settings.seats.keys() == settings.extra_load_time.keys() == DEFAULT_SEATS.keys(),
        "its settings lack a triage class or a mobility",
    )
    for profile in plan.profiles:
        _require(
            profile.speeds_kmh.keys() >= BUS.speeds_kmh.keys(), f"{profile.name} lacks a speed"
        )
    for curve in settings.curves.values():
        _require(
            0 < len(curve.seconds) == len(curve.satisfaction)
            and all(early <= late for early, late in pairwise(curve.seconds))
            and all(early >= late for early, late in pairwise(curve.satisfaction)),
            "a satisfaction curve is damaged",
        )
