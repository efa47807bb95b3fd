"""Every file that a plan is written as."""

import logging
from dataclasses import replace

import msgspec

from abrp_geo.model.inputs import Request
from abrp_geo.model.plan import PlanData, Unserved
from abrp_geo.model.settings import Units
from abrp_geo.write.folder import file_stems
from abrp_geo.write.gpx import vehicle_gpx
from abrp_geo.write.sheets import SheetMaker
from abrp_geo.write.spreadsheets import manifest_csv, unserved_csv

log = logging.getLogger(__name__)

MAIN_FILES = ("plan.json", "map.html", "manifest.csv", "plan.gpkg")


def as_json(data: object) -> bytes:
    return msgspec.json.format(msgspec.json.encode(data), indent=1) + b"\n"


def pack_files(plan: PlanData, *, units: Units, geojson: bool) -> dict[str, bytes]:
    """`plan.json` comes last: it is the file from which all the others can be made again."""
    files = {"manifest.csv": manifest_csv(plan)}
    if plan.unserved:
        files["unserved.csv"] = unserved_csv(plan)
    if plan.roads:
        from abrp_geo.write.gis_files import geojson_files, geopackage
        from abrp_geo.write.layers import plan_layers
        from abrp_geo.write.map_page import map_html

        log.info("Writing the map, the sheets and the layers")
        files["map.html"] = map_html(plan, units).encode()
        sheets, layers = SheetMaker(plan, units), plan_layers(plan)
        for vehicle, stem in file_stems(vehicle.id for vehicle in plan.vehicles).items():
            files[f"sheets/{stem}.html"] = sheets.html(vehicle).encode()
            files[f"gpx/{stem}.gpx"] = vehicle_gpx(plan, vehicle)
        files["plan.gpkg"] = geopackage(layers)
        files |= geojson_files(layers) if geojson else {}
    return files | {"plan.json": as_json(plan)}


def anonymised(plan: PlanData) -> PlanData:
    """Without names, notes, the user's own columns or local paths. Ids and positions remain."""
    taken = {request.id for request in plan.requests}
    # A placemark's name is its id too.
    aliases = {
        request.id: f"request-{number}" + "+" * (f"request-{number}" in taken)
        for number, request in enumerate(plan.requests, 1)
        if request.id == request.name
    }
    private = {text for r in plan.requests for text in (r.name, r.notes) if len(text) > 2} | set(
        aliases
    )

    def alias(own_id: str) -> str:
        return aliases.get(own_id, own_id)

    def harmless(lines: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(line for line in lines if not any(text in line for text in private))

    def bare(request: Request) -> Request:
        problem = request.position_problem and "no usable position"
        return replace(
            request, id=alias(request.id), name="", notes="", extra={}, position_problem=problem
        )

    def unnamed(entries: tuple[Unserved, ...]) -> tuple[Unserved, ...]:
        return tuple(
            replace(
                e,
                id=alias(e.id),
                reason="no usable position" if e.cause == "no_position" else e.reason,
            )
            for e in entries
        )

    revision = plan.revision and replace(
        plan.revision,
        changes=harmless(plan.revision.changes),
        cancelled=tuple(map(alias, plan.revision.cancelled)),
        stranded=unnamed(plan.revision.stranded),
    )
    return replace(
        plan,
        requests=tuple(map(bare, plan.requests)),
        trips=tuple(
            replace(trip, stops=tuple(replace(stop, id=alias(stop.id)) for stop in trip.stops))
            for trip in plan.trips
        ),
        unserved=unnamed(plan.unserved),
        warnings=harmless(plan.warnings),
        revision=revision,
        roads=plan.roads and replace(plan.roads, path=None),
    )
