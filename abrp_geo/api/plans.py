"""Making, comparing and loading plans."""

from typing import Unpack
from zoneinfo import ZoneInfo

from abrp_geo import messages
from abrp_geo.api.keywords import (
    FacilityInput,
    FilePath,
    FleetInput,
    PlanOptions,
    TableInput,
)
from abrp_geo.api.options import checked
from abrp_geo.api.reading import read_incident, read_matrix_incident
from abrp_geo.api.saved_zone import in_zone
from abrp_geo.errors import InputError, collect_warnings, warn
from abrp_geo.messages.stored import texts
from abrp_geo.model.settings import Method
from abrp_geo.model.stored_messages import with_warnings
from abrp_geo.planner import plan_on_roads, snap_to_roads
from abrp_geo.planning.comparison import compare_methods
from abrp_geo.planning.incident import lonlat_of
from abrp_geo.planning.output.advice import advise
from abrp_geo.planning.output.drawing import place_and_day
from abrp_geo.read.subjects.plan_file import read_plan
from abrp_geo.results import Comparison, Plan, promote


def plan(
    requests: TableInput,
    facility: FacilityInput,
    capacity: float | None = None,
    *,
    method: Method = "gr",
    vehicles: FleetInput = 1,
    **options: Unpack[PlanOptions],
) -> Plan:
    """Plan the trips that bring everyone to a facility soonest.

    `requests` is a path or a (Geo)DataFrame. `facility` is (lat, lon), an address, a path or a
    frame, and `vehicles` a number, a path or a frame. `capacity` is in seats; `math.inf` means no
    limit. The options are those of `abrp-geo plan`. Raises `InputError` for unusable input.
    """
    chosen = checked(options, PlanOptions, method=method)
    with collect_warnings() as warnings:
        incident = read_incident(requests, facility, capacity, vehicles, chosen)
        planned = plan_on_roads(incident, chosen.area)
        advise(planned)
    return promote(with_warnings(planned, warnings), Plan, reading=chosen.reading.notes.summary())


def compare(
    source: TableInput | None = None,
    /,
    facility: FacilityInput | None = None,
    capacity: float | None = None,
    *,
    requests: TableInput | None = None,
    vehicles: FleetInput = 1,
    **options: Unpack[PlanOptions],
) -> Comparison:
    """Run every method on the input of `plan` or of `solve_matrix`.

    `source` is the requests. It is a matrix if `requests` is given as well, or no facility.
    """
    if source is None:
        source, requests = requests, None
    if source is None:
        raise TypeError("compare() needs requests or a matrix")
    chosen = checked(options, PlanOptions, method="regroup")
    with collect_warnings() as warnings:
        on_roads = None
        if facility is None or requests is not None:
            if chosen.settings.walk:
                raise InputError(messages.walk_needs_roads())
            if chosen.zones is not None:
                raise InputError(messages.zones_need_positions())
            if options.get("closures") is not None or chosen.settings.slowdown != 1:
                warn(messages.matrix_has_no_roads_to_close())
            try:
                incident, locations = read_matrix_incident(
                    source, requests, facility, capacity, vehicles, chosen
                )
            except InputError as error:
                if requests is not None:
                    raise
                raise InputError(messages.requests_taken_for_matrix(error.message)) from error
        else:
            incident = read_incident(source, facility, capacity, vehicles, chosen)
            on_roads = snap_to_roads(incident, chosen.area)
            incident, locations = on_roads.incident, on_roads.locations
        outcomes = compare_methods(incident, locations, on_roads)
    roads = on_roads.roads if on_roads else None
    place, made_on = place_and_day(roads, lonlat_of(incident.requests), incident.settings)
    return Comparison(
        place=place,
        made_on=made_on,
        vehicles=incident.vehicles,
        settings=incident.settings,
        outcomes=outcomes,
        objective=incident.settings.objective,
        start=incident.settings.start,
        timezone=incident.settings.timezone,
        warnings=texts(warnings),
    )


def load_plan(path: FilePath, *, timezone: str | ZoneInfo | None = None) -> Plan:
    """Open a `plan.json`, or the folder that holds one.

    `timezone` is for a plan that has no zone, or the wrong one. It cannot move the start.
    """
    saved = read_plan(path, Plan)
    return saved if timezone is None else in_zone(saved, timezone)
