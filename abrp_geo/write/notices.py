"""`notices.csv`: what to tell each caller."""

import math
from collections.abc import Iterator

from abrp_geo.model.compass import compass_point
from abrp_geo.model.plan import PlanData, Stop, Trip, Unserved
from abrp_geo.model.settings import PACE_M_S, Units
from abrp_geo.write.halts import halts_of
from abrp_geo.write.spreadsheets import as_csv, clock_text
from abrp_geo.write.wording import Lookup, address_text, distance_text, people_text

_HEADER = (
    *("id", "name", "address", "people", "status", "where", "lat", "lon", "walk_m"),
    *("pickup_s", "pickup_time", "vehicle", "facility", "message"),
)
# Times are estimates, and a vehicle may be early.
_EARLY_S = 300
_AT_THE_DOOR = "door"


def notices_csv(plan: PlanData, units: Units) -> bytes:
    """In queue order, with a row for each vehicle that takes some of a request."""
    return as_csv([_HEADER, *(row for own in _rows(plan, units).values() for row in own)])


def messages(plan: PlanData, units: Units) -> dict[str, str]:
    """By request. Empty for those who have been picked up."""
    return {
        request_id: " ".join(dict.fromkeys(str(row[-1]) for row in own if row[-1]))
        for request_id, own in _rows(plan, units).items()
    }


def _rows(plan: PlanData, units: Units) -> dict[str, list[list[object]]]:
    lookup = Lookup(plan)
    rows: dict[str, list[list[object]]] = {request.id: [] for request in plan.requests}
    for trip in plan.trips:
        for stop, due_s in _with_times(trip):
            if stop.people:
                rows[stop.id].append(_served(lookup, trip, stop, due_s, units))
    for entry in plan.unserved:
        rows[entry.id].append(_unserved(lookup, entry))
    return rows


def _with_times(trip: Trip) -> Iterator[tuple[Stop, int]]:
    """Everyone at a point is told when the vehicle comes, if they can be there by then."""
    if not trip.legs:
        yield from ((stop, stop.arrive_s) for stop in trip.stops)
    for halt in halts_of(trip):
        for stop in halt.stops:
            yield stop, max(halt.stops[0].arrive_s, stop.point.from_s if stop.point else 0)


def _served(lookup: Lookup, trip: Trip, stop: Stop, due_s: int, units: Units) -> list[object]:
    plan, request = lookup.plan, lookup.requests[stop.id]
    is_aboard = stop.aboard or bool(plan.revision and stop.arrive_s < plan.revision.at_s)
    where = stop.point.name if stop.point and stop.walk_m else _AT_THE_DOOR
    where = f"the broken-down {stop.transfer_from}" if stop.transfer_from else where
    message = "" if is_aboard else _message(lookup, trip, stop, due_s, units)
    return [
        *(request.id, request.name, address_text(request), stop.people),
        *("picked up" if is_aboard else "waiting", where),
        *((stop.road_lat, stop.road_lon) if stop.walk_m else (stop.lat, stop.lon)),
        *(stop.walk_m, stop.arrive_s, clock_text(stop.arrive_time)),
        *(trip.vehicle, lookup.facility_names[trip.facility], message),
    ]


def _message(lookup: Lookup, trip: Trip, stop: Stop, due_s: int, units: Units) -> str:
    def moment(seconds: int) -> str:
        return lookup.when(seconds) + " after the start" * (not lookup.plan.settings.start)

    at = "at about" if lookup.plan.settings.start else "about"
    is_split = stop.people < lookup.requests[stop.id].people
    comes = (
        f"{trip.vehicle} comes{f' for {people_text(stop.people)}' * is_split} {at} {moment(due_s)}"
    )
    if stop.transfer_from:
        return f"Stay with {stop.transfer_from}. {comes}."
    if not (stop.point and stop.walk_m):
        return f"Be ready at your door. {comes}."
    by_s = max(stop.point.from_s, due_s - _EARLY_S)
    minutes = math.ceil(stop.walk_m / PACE_M_S / 60)
    walk = f"{distance_text(stop.walk_m, units)}, allow {minutes} min"
    comes += f", heading {compass_point(stop.point.bearing)}"
    return f"Walk to {stop.point.name} ({walk}). Be there by {moment(by_s)}. {comes}."


def _unserved(lookup: Lookup, entry: Unserved) -> list[object]:
    request = lookup.requests[entry.id]
    message = "No vehicle is planned for you yet. If you are in danger, call the emergency number."
    if entry.cause in ("no_position", "off_road"):
        message = "We could not find where you are. Please give us the nearest junction."
    elif entry.people < request.people:
        message = message.replace("for you", f"for {people_text(entry.people)} of your group")
    who = [request.id, request.name, address_text(request), entry.people, "unserved"]
    return [*who, "", entry.lat, entry.lon, *[None] * 5, message]
