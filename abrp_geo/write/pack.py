"""The pack: every file that a plan is written as."""

import logging

import msgspec

from abrp_geo import messages
from abrp_geo.errors import warn
from abrp_geo.model.plan import PlanData
from abrp_geo.model.settings import Units
from abrp_geo.write.event_log import events_csv
from abrp_geo.write.folder import file_stems
from abrp_geo.write.gpx import vehicle_gpx
from abrp_geo.write.language import ENGLISH, Language
from abrp_geo.write.notices import notices_csv
from abrp_geo.write.shapes import shapes_for_files
from abrp_geo.write.sheets import SheetMaker
from abrp_geo.write.situation import situation_html
from abrp_geo.write.spreadsheets import (
    changes_csv,
    manifest_csv,
    people_csv,
    radio_csv,
    unserved_csv,
)
from abrp_geo.write.wording import Lookup

log = logging.getLogger(__name__)

MAIN_FILES = ("plan.json", "map.html", "manifest.csv", "people.csv", "plan.gpkg")
# Anything longer is not worth the third that indenting adds.
_MOST_BYTES_INDENTED = 2_000_000


def as_json(data: object) -> bytes:
    """Encode data as JSON, indented unless it is very long."""
    compact = msgspec.json.encode(data)
    if len(compact) < _MOST_BYTES_INDENTED:
        return msgspec.json.format(compact, indent=1) + b"\n"
    return compact + b"\n"


def pack_files(
    plan: PlanData, *, units: Units, geojson: bool, language: Language = ENGLISH
) -> dict[str, bytes]:
    """Return the content of each file of the pack, by its path.

    `plan.json` comes last: it is the file from which all the others can be made again.
    """
    english, translated = Lookup(plan), Lookup(plan, language)
    if language.translations and _has_uncoded_text(plan):
        warn(messages.saved_text_stays_in_english())
    files = {"manifest.csv": manifest_csv(plan), "notices.csv": notices_csv(translated, units)}
    files |= {"people.csv": people_csv(plan), "situation.html": situation_html(plan).encode()}
    if plan.unserved:
        files["unserved.csv"] = unserved_csv(plan)
    if plan.revision:
        files["events.csv"] = events_csv(plan)
    if plan.revision and plan.revision.vehicles:
        files["changes.csv"] = changes_csv(plan, plan.revision)
        files["radio.csv"] = radio_csv(plan.revision, language)
    if plan.roads:
        from abrp_geo.write.gis_files import geojson_files, geopackage
        from abrp_geo.write.layers import plan_layers
        from abrp_geo.write.map_page import map_html

        log.info("Writing the map, the sheets and the layers")
        files["map.html"] = map_html(plan, units).encode()
        shapes = shapes_for_files(plan)
        sheets, layers = SheetMaker(translated, units, shapes), plan_layers(plan, shapes)
        for vehicle, stem in file_stems(vehicle.id for vehicle in plan.vehicles).items():
            files[f"sheets/{stem}.html"] = sheets.html([vehicle]).encode()
            files[f"gpx/{stem}.gpx"] = vehicle_gpx(english, vehicle, shapes)
        files["plan.gpkg"] = geopackage(layers)
        if geojson:
            files |= geojson_files(layers)
    return files | {"plan.json": as_json(plan)}


def _has_uncoded_text(plan: PlanData) -> bool:
    """Tell whether any order or pick-up point was saved as a sentence alone."""
    points = (stop.point for trip in plan.trips for stop in trip.stops if stop.point)
    states = plan.revision.vehicles if plan.revision else ()
    stored = [*(one.name_message for one in points), *(one.instruction_message for one in states)]
    return None in stored
