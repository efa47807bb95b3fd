"""`map.html`: a Folium page that needs no network."""

import re
from pathlib import Path
from typing import Any

import folium
import msgspec
from xstatic.pkg import leaflet

from abrp_geo.clock import LATEST_S, Clock, duration_text
from abrp_geo.model.inputs import Facility
from abrp_geo.model.plan import PlanData, Stop, Unserved
from abrp_geo.model.settings import Units
from abrp_geo.write.halts import Halt, halts_of
from abrp_geo.write.riders import Riders, beds_taken
from abrp_geo.write.templates import asset, render
from abrp_geo.write.wording import (
    WEIGHTS_NOTE,
    Lookup,
    address_check,
    distance_text,
    is_follow_up,
    lateness,
    method_text,
    needs_rescue,
    trip_numbers,
    understood_text,
)

# The desk loads these too.
MAP_SCRIPTS = ("geometry.js", "background.js", "symbols.js", "map.js", "people.js")
_HEAD = "<!-- abrp-geo head -->"


def map_html(plan: PlanData, units: Units) -> str:
    """Return `map.html`.

    Folium runs whatever it is given as a template, so our part goes in after it has finished.
    """
    frame = folium.Map(tiles=None, max_zoom=19, prefer_canvas=True, zoom_snap=0.25)
    frame.default_js, frame.default_css = [], []
    frame.glyphicons_css = ""
    frame._id = "plan"
    root: Any = frame.get_root()
    root.header.add_child(folium.Element(_HEAD))
    page: str = root.render()

    lookup = Lookup(plan)
    head = render("map_head.html", leaflet_js=leaflet_script(), leaflet_css=leaflet_style())
    # With "<" escaped, no text can end the script element or open a comment in it.
    data = msgspec.json.encode(map_data(lookup, units)).decode().replace("<", "\\u003c")
    on_trips = {stop.id for trip in plan.trips for stop in trip.stops}
    body = render(
        "map_body.html",
        plan=plan,
        lookup=lookup,
        unserved=[entry for entry in plan.unserved if not is_follow_up(entry)],
        follow_ups=list(filter(is_follow_up, plan.unserved)),
        method=method_text(plan),
        understood=understood_text(plan),
        doubts=plan.reading.doubts if plan.reading else (),
        inexact=sum(bool(address_check(r)) for r in plan.requests if r.id in on_trips),
        weights_note=WEIGHTS_NOTE,
        data=data,
        script="\n".join(map(asset, (*MAP_SCRIPTS, "panel.js"))),
    )
    before, after = re.sub(r"<html>", '<html lang="en">', page).split(_HEAD)
    # Folium forbids zooming the page, which people with poor sight need.
    after = re.sub(r'<meta name="viewport".*?>', "", after, flags=re.DOTALL)
    return before + head + after.replace("</html>", "") + body + "</html>\n"


def leaflet_script() -> str:
    """Return Leaflet's script, without the link to its source map."""
    script = Path(leaflet.BASE_DIR, "leaflet.js").read_text("utf-8")
    return re.sub(r"//# sourceMappingURL=.*", "", script)


def leaflet_style() -> str:
    """Return Leaflet's style sheet, without its pictures, which are separate files."""
    style = Path(leaflet.BASE_DIR, "leaflet.css").read_text("utf-8")
    return re.sub(r"[\w-]+: url\(.*?\);", "", style)


def _at_point(stop: Stop, halt: Halt, units: Units) -> dict[str, str]:
    """Return the map's fields for a stop at a pick-up point. A stop at a door has none."""
    if stop.point and stop.walk_m:
        walk = distance_text(stop.walk_m, units)
        return {"point": halt.point, "walk": walk, "walkPath": stop.point.walk}
    return {"point": halt.point} if halt.point else {}


def rider_facts(riders: Riders) -> dict[str, Any]:
    """Return the map's fields for some people. The rare ones are left out if they are empty."""
    request = riders.request
    rare = {
        "mix": riders.mix,
        "needs": riders.needs,
        "party": request.party,
        "destination": request.destination,
    }
    facts = {"priority": riders.priority, "mobility": riders.mobility}
    return facts | {key: text for key, text in rare.items() if text}


def _receives(facility: Facility, plan: PlanData) -> dict[str, int]:
    """Count the people whom a facility receives, and the beds that they take."""
    trips = [trip for trip in plan.trips if trip.facility == facility.id]
    return {
        "people": sum(trip.people for trip in trips),
        "bedsTaken": sum(beds_taken(trip, facility) for trip in trips),
    }


def map_data(lookup: Lookup, units: Units) -> dict[str, Any]:
    """Return the data that the map's scripts draw, in `map.html` and at the desk."""
    plan, start = lookup.plan, lookup.plan.settings.start

    def person(part: Stop | Unserved) -> dict[str, Any]:
        request = lookup.requests[part.id]
        facts = {key: getattr(request, key) for key in ("id", "name", "notes")}
        facts |= rider_facts(Riders.of(part, request)) | {"deadline": lookup.deadline(part.id)}
        if request.address:
            facts |= {"address": str(request.address), "check": address_check(request)}
        return facts

    def clock_and_elapsed(seconds: int) -> str:
        when = lookup.when(seconds)
        return f"{when} (after {duration_text(seconds)})" if start else when

    # A shuttle drives the same legs again and again.
    paths: dict[str, int] = {}
    trips = [
        {
            "vehicle": trip.vehicle,
            "number": number,
            "facility": lookup.facility_names[trip.facility],
            "people": trip.people,
            "departS": trip.depart_s,
            "arriveS": trip.arrive_s,
            "span": f"{lookup.when(trip.depart_s)} – {lookup.when(trip.arrive_s)}",
            "arrives": clock_and_elapsed(trip.arrive_s),
            "distance": distance_text(sum(leg.distance_m for leg in trip.legs), units),
            "mix": lookup.trip_mix(trip),
            "notes": lookup.trip_notes(trip),
            "arrived": lookup.progress.trip_text(trip),
            "legs": [
                {
                    "path": paths.setdefault(leg.path, len(paths)),
                    "departS": leg.depart_s,
                    "driveS": leg.drive_s,
                }
                for leg in trip.legs
            ],
            "stops": [
                person(stop)
                | {
                    "people": stop.people,
                    "boarding": lookup.progress.boarding_text(trip, stop),
                    "status": lookup.progress.stop_text(trip, stop),
                    "at": (stop.lat, stop.lon),
                    "road": (stop.road_lat, stop.road_lon),
                    "street": stop.street,
                    "offset": distance_text(stop.snap_m or 0, units),
                    "arriveS": stop.arrive_s,
                    "time": lookup.when(stop.arrive_s),
                    "pickedUp": clock_and_elapsed(stop.arrive_s),
                    "lateS": stop.late_s,
                    "late": lateness(stop),
                    "latePeople": stop.late_people,
                    "number": order,
                }
                | _at_point(stop, halt, units)
                for order, halt in enumerate(halts_of(trip), 1)
                for stop in halt.stops
            ],
        }
        for trip, number in zip(plan.trips, trip_numbers(plan), strict=True)
    ]
    unserved = [
        person(entry)
        | {
            "people": entry.people,
            "at": None if entry.lat is None else (entry.lat, entry.lon),
            "reason": entry.reason,
            "rescue": needs_rescue(entry),
            "isFollowUp": is_follow_up(entry),
            "offMap": entry.cause == "off_road",
        }
        for entry in plan.unserved
    ]
    closed = plan.revision.closed_facilities if plan.revision else ()
    facilities = [
        {
            "id": facility.id,
            "name": (facility.name or facility.id) + (" (closed)" if facility.id in closed else ""),
            "at": (facility.lat, facility.lon),
            "kind": facility.kind,
            "beds": facility.beds,
            "address": str(facility.address or ""),
            "check": address_check(facility),
            "offers": ", ".join(facility.offers),
            "opens": lookup.opens(facility),
        }
        | _receives(facility, plan)
        for facility in plan.facilities
        if facility.lat is not None
    ]
    return {
        "trips": trips,
        "paths": list(paths),
        "vehicles": [vehicle.id for vehicle in plan.vehicles],
        "vehicleTexts": list(map(lookup.vehicle_text, plan.vehicles)),
        "unserved": unserved,
        "facilities": facilities,
        "closures": plan.closures,
        "background": plan.background,
        "miles": units == "miles",
        "startOfDayS": start and lookup.clock.second_of_day(start),
        "clockChange": _clock_change(lookup.clock),
    }


def _clock_change(clock: Clock) -> dict[str, Any] | None:
    """Tell the scripts when the clocks next change, by how much, and what each time is called."""
    if (change := clock.change_by(LATEST_S)) is None:
        return None
    at_s, shift_s = change
    before, after = (clock.local(second).tzname() for second in (at_s - 1, at_s))
    return {"atS": at_s, "shiftS": shift_s, "before": before, "after": after}
