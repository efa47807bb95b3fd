"""The data that the map's scripts draw, in `map.html` and at the desk."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from anyascii import anyascii

from abrp_geo.clock import LATEST_S, Clock, duration_text
from abrp_geo.model.halts import Halt, halts_of, with_due_times
from abrp_geo.model.inputs import Closure, Facility, Request
from abrp_geo.model.places import road_called
from abrp_geo.model.plan import Leg, Stop, Trip, Unserved
from abrp_geo.model.settings import Units
from abrp_geo.write.riders import Riders, beds_taken
from abrp_geo.write.wording import (
    Lookup,
    address_check,
    distance_text,
    is_follow_up,
    lateness,
    needs_rescue,
    trip_numbers,
)
from abrp_geo.write.zone_text import ZONE_HEADINGS, zone_rows


def map_data(lookup: Lookup, units: Units) -> dict[str, Any]:
    """Return the map's data. Keys that few people need are left out where they are empty."""
    plan, start = lookup.plan, lookup.plan.settings.start
    # A shuttle drives the same legs again and again.
    paths: dict[str, int] = {}
    numbered = zip(plan.trips, trip_numbers(plan), strict=True)
    cancelled = (
        lookup.requests[name] for name in (plan.revision.cancelled if plan.revision else ())
    )
    return {
        "trips": [_trip(lookup, trip, number, units, paths) for trip, number in numbered],
        "stopped": list(_stopped_vehicles(lookup, paths)),
        "paths": list(paths),
        "vehicles": [vehicle.id for vehicle in plan.vehicles],
        "vehicleTexts": list(map(lookup.vehicle_text, plan.vehicles)),
        "unserved": [_unserved(lookup, entry) for entry in plan.unserved],
        "cancelled": [_person(lookup, Riders(one, one.everyone)) for one in cancelled],
        "facilities": [_facility(lookup, one) for one in plan.facilities if one.lat is not None],
        "closures": [_closure(lookup, closure) for closure in plan.closures],
        "zones": list(_zones(lookup)),
        "background": plan.background,
        "miles": units == "miles",
        "revisedS": plan.revision.at_s if plan.revision else 0,
        "startDay": start and lookup.clock.local(0).date(),
        "startOfDayS": start and lookup.clock.second_of_day(start),
        "clockChange": _clock_change(lookup.clock),
    }


def _trip(
    lookup: Lookup, trip: Trip, number: int, units: Units, paths: dict[str, int]
) -> dict[str, Any]:
    halts = ((order, halt) for order, halt in enumerate(halts_of(trip), 1) for _ in halt.stops)
    return {
        "vehicle": trip.vehicle,
        "number": number,
        "facility": lookup.facility_names[trip.facility],
        "people": trip.people,
        "departS": trip.depart_s,
        "arriveS": trip.arrive_s,
        "span": f"{lookup.when(trip.depart_s)} – {lookup.when(trip.arrive_s)}",
        "arrives": _clock_and_elapsed(lookup, trip.arrive_s),
        "distance": distance_text(sum(leg.distance_m for leg in trip.legs), units),
        "mix": lookup.trip_mix(trip),
        "notes": lookup.trip_notes(trip),
        "arrived": lookup.progress.trip_text(trip),
        "legs": [_leg(leg, paths) for leg in trip.legs],
        "stops": [
            _stop(lookup, trip, stop, due_s, units)
            | {"number": order}
            | _at_point(stop, halt, units)
            for (stop, due_s), (order, halt) in zip(with_due_times(trip), halts, strict=False)
        ],
    }


def _leg(leg: Leg, paths: dict[str, int]) -> dict[str, Any]:
    path = paths.setdefault(leg.path, len(paths))
    resume = {} if leg.resume_s is None else {"resumeS": leg.resume_s, "share": leg.resume_share}
    return {"path": path, "departS": leg.depart_s, "driveS": leg.drive_s} | resume


def _stop(lookup: Lookup, trip: Trip, stop: Stop, due_s: int, units: Units) -> dict[str, Any]:
    return _person(lookup, Riders.of(stop, lookup.requests[stop.id])) | {
        "people": stop.people,
        "boarding": lookup.boarding_text(trip, stop),
        "status": lookup.progress.stop_text(trip, stop),
        "at": (stop.lat, stop.lon),
        "road": (stop.road_lat, stop.road_lon),
        "street": stop.street and road_called(stop.street).text,
        "offset": distance_text(stop.snap_m or 0, units),
        "arriveS": stop.arrive_s,
        "time": lookup.when(due_s),
        "pickedUp": _clock_and_elapsed(lookup, due_s),
        "lateS": stop.late_s,
        "late": lateness(stop),
        "latePeople": stop.late_people,
    }


def _at_point(stop: Stop, halt: Halt, units: Units) -> dict[str, str]:
    """Return the fields for a stop at a pick-up point. A stop at a door has none."""
    if stop.point and stop.walk_m:
        walk = distance_text(stop.walk_m, units)
        return {"point": halt.point_name, "walk": walk, "walkPath": stop.point.walk}
    return {"point": halt.point_name} if halt.point else {}


def _unserved(lookup: Lookup, entry: Unserved) -> dict[str, Any]:
    return _person(lookup, Riders.of(entry, lookup.requests[entry.id])) | {
        "people": entry.people,
        "at": None if entry.lat is None else (entry.lat, entry.lon),
        "reason": entry.reason,
        "rescue": needs_rescue(entry),
        "isFollowUp": is_follow_up(entry),
        "offMap": entry.cause == "off_road",
    }


def _person(lookup: Lookup, riders: Riders) -> dict[str, Any]:
    request = riders.request
    facts = {key: getattr(request, key) for key in ("id", "name", "notes")}
    facts |= rider_facts(riders) | {"deadline": lookup.deadline(request.id)}
    if request.address:
        facts |= {"address": str(request.address), "check": address_check(request)}
    rare = {"phone": request.phone, "latin": _in_latin_letters(request)}
    return facts | {key: text for key, text in rare.items() if text}


def _in_latin_letters(request: Request) -> str:
    """Spell a name and an address for the search, if they have other letters than a to z."""
    text = f"{request.name or request.id}\n{request.address or ''}"
    return "" if text.isascii() else anyascii(text)


def rider_facts(riders: Riders) -> dict[str, Any]:
    """Return the fields for some people. The rare ones are left out if they are empty."""
    request = riders.request
    rare = {
        "mix": riders.mix,
        "needs": riders.needs,
        "party": request.party,
        "destination": request.destination,
    }
    facts = {"priority": riders.priority, "mobility": riders.mobility}
    return facts | {key: text for key, text in rare.items() if text}


def _stopped_vehicles(lookup: Lookup, paths: dict[str, int]) -> Iterator[dict[str, Any]]:
    """Yield the vehicles that a re-plan has stopped on the road, or that have no trip left.

    `legs` are those of their trips that ended on the road. They are at `at` from `sinceS` on.
    """
    if not (revision := lookup.plan.revision):
        return
    ends_s = {trip.vehicle: trip.arrive_s for trip in lookup.plan.trips}
    for state in revision.vehicles:
        halted = [trip for trip in revision.halted if trip.vehicle == state.id]
        stands = state.lat is not None and ends_s.get(state.id, 0) <= revision.at_s
        status = "cut off" if state.is_cut_off else ""
        if state.id in revision.out_of_service:
            status = "broken down" if state.id in revision.broken_down else "stood down"
        if halted or stands:
            yield {
                "id": state.id,
                "legs": [_leg(leg, paths) for trip in halted for leg in trip.legs],
                "at": (state.lat, state.lon) if stands else None,
                "sinceS": halted[-1].arrive_s if halted and state.is_halted else revision.at_s,
                "status": status,
            }


def _facility(lookup: Lookup, facility: Facility) -> dict[str, Any]:
    plan = lookup.plan
    is_closed = plan.revision and facility.id in plan.revision.closed_facilities
    trips = [trip for trip in plan.trips if trip.facility == facility.id]
    return {
        "id": facility.id,
        "name": (facility.name or facility.id) + (" (closed)" if is_closed else ""),
        "at": (facility.lat, facility.lon),
        "kind": facility.kind,
        "beds": facility.beds,
        "address": str(facility.address or ""),
        "check": address_check(facility),
        "offers": ", ".join(facility.offers),
        "opens": lookup.opens(facility),
        "people": sum(trip.people for trip in trips),
        "bedsTaken": sum(beds_taken(trip, facility) for trip in trips),
    }


def _closure(lookup: Lookup, closure: Closure) -> dict[str, Any]:
    revision = lookup.plan.revision
    if closure.from_s is None or closure.holds_at(revision.at_s if revision else 0):
        return asdict(closure)
    return asdict(closure) | {"begins": lookup.when(closure.from_s)}


def _zones(lookup: Lookup) -> Iterator[dict[str, Any]]:
    rows = {row.zone: row for row in zone_rows(lookup)}
    for zone in lookup.plan.zones:
        row = rows[zone.name]
        facts = dict(zip(ZONE_HEADINGS[1:], row[1:], strict=True))
        yield {"name": zone.name, "geometry": zone.geometry, "facts": facts}


def _clock_and_elapsed(lookup: Lookup, seconds: int) -> str:
    when = lookup.when(seconds)
    return f"{when} (after {duration_text(seconds)})" if lookup.clock.start else when


def _clock_change(clock: Clock) -> dict[str, Any] | None:
    """Tell the scripts when the clocks next change, by how much, and what each time is called."""
    if (change := clock.change_by(LATEST_S)) is None:
        return None
    at_s, shift_s = change
    before, after = (clock.local(second).tzname() for second in (at_s - 1, at_s))
    return {"atS": at_s, "shiftS": shift_s, "before": before, "after": after}
