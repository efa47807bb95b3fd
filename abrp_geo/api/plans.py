"""Making, comparing, loading and revising plans."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime, time
from typing import Unpack

from abrp_geo.api.keywords import (
    FacilityInput,
    FilePath,
    FleetInput,
    PlanOptions,
    ReplanOptions,
    TableInput,
)
from abrp_geo.api.options import checked, number, parse_clock
from abrp_geo.api.reading import check_columns_were_found, read_incident, read_matrix_incident
from abrp_geo.errors import InputError, collect_warnings
from abrp_geo.model.clock import LATEST_S, seconds_from
from abrp_geo.model.inputs import Requests
from abrp_geo.model.settings import Method
from abrp_geo.planner import lay_on_roads, plan_on_roads
from abrp_geo.planning.advice import advise
from abrp_geo.planning.comparing import compare_methods
from abrp_geo.planning.revising import News, revise
from abrp_geo.read.areas import read_closures
from abrp_geo.read.plan_file import read_plan
from abrp_geo.read.requests import read_requests
from abrp_geo.results import Comparison, Plan, promote
from abrp_geo.roads.loading import reopen_roads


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

    `requests` is a path or a (Geo)DataFrame. `facility` is (lat, lon), a path or a frame, and
    `vehicles` a number, a path or a frame. `capacity` is in seats; `math.inf` means no limit.
    The options are those of `abrp-geo plan`. Raises `InputError` if the input cannot be used.
    """
    chosen = checked(options, PlanOptions, method=method)
    with collect_warnings() as warnings:
        incident = read_incident(requests, facility, capacity, vehicles, chosen)
        planned = plan_on_roads(incident, chosen.area)
        advise(planned)
    return promote(planned, Plan, warnings=tuple(warnings))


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
        if facility is None or requests is not None:
            try:
                incident, places = read_matrix_incident(
                    source, requests, facility, capacity, vehicles, chosen
                )
            except InputError as error:
                if requests is not None:
                    raise
                raise InputError(
                    f"{error}\nFor requests and not a matrix, give --facility."
                ) from error
        else:
            incident = read_incident(source, facility, capacity, vehicles, chosen)
            on_roads = lay_on_roads(incident, chosen.area)
            incident, places = on_roads.incident, on_roads.places
        outcomes = compare_methods(incident, places)
    return Comparison(
        outcomes=outcomes,
        objective=incident.settings.objective,
        start=incident.settings.start,
        warnings=tuple(warnings),
    )


def load_plan(path: FilePath) -> Plan:
    """Open a `plan.json`, or the folder that holds one."""
    return read_plan(path, Plan)


def replan(
    plan: Plan | FilePath,
    at: float | str | datetime | time,
    *,
    requests: TableInput | None = None,
    cancel: Iterable[str] = (),
    out_of_service: Iterable[str] = (),
    method: Method | None = None,
    **options: Unpack[ReplanOptions],
) -> Plan:
    """Keep what has happened by `at`, and plan the rest afresh with what is new.

    `at` is in seconds or, if the plan has a start, a time. `requests` and `closures` are added to
    the plan's own.
    """
    old = plan if isinstance(plan, Plan) else load_plan(plan)
    if old.roads is None:
        raise InputError("A plan made from a matrix has no roads to plan again on. Use `plan`.")
    base = replace(old.settings, max_delay=None) if method in ("gr", "ordered") else old.settings
    chosen = checked(options, ReplanOptions, method=method or old.method, base=base)
    start = old.settings.start
    at_s = seconds_from(start, parse_clock("at", at))
    if at_s is None:
        raise InputError(f"--at {at}: this plan was made without --start, so give seconds.")
    at_s = number("at", at_s, 0, LATEST_S, whole=True)
    with collect_warnings() as warnings:
        reading, new = chosen.reading, Requests(source="", rows=())
        if requests is not None:
            first_number = len(old.requests) + len(old.skipped) + 1
            new = read_requests(
                requests, reading, start=start, now_s=at_s, first_number=first_number
            )
        closures = (
            read_closures(chosen.closures, reading, len(old.closures) + 1)
            if chosen.closures is not None
            else ()
        )
        check_columns_were_found(reading)
        news = News(
            at_s=at_s,
            settings=chosen.settings,
            requests=new.rows,
            skipped=new.skipped,
            cancelled=_ids(cancel),
            closures=closures,
            out_of_service=_ids(out_of_service),
        )
        roads = chosen.area.open() if chosen.area.is_named else reopen_roads(old.roads)
        revised = revise(old, news, roads)
        advise(revised)
    return promote(revised, Plan, warnings=tuple(warnings))


def _ids(ids: Iterable[str]) -> tuple[str, ...]:
    return (ids,) if isinstance(ids, str) else tuple(map(str, ids))
