"""Comparing, loading and revising plans."""

import os
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime, time
from typing import Any, Unpack

from abrp_geo.errors import InputError, collect_warnings
from abrp_geo.model.clock import LATEST_S, seconds_from
from abrp_geo.model.inputs import Requests
from abrp_geo.model.settings import Method
from abrp_geo.planning.comparing import compare_methods
from abrp_geo.planning.incident import read_incident
from abrp_geo.planning.on_matrix import read_matrix_incident
from abrp_geo.planning.on_roads import OnRoads
from abrp_geo.planning.options import (
    PlanOptions,
    ReplanOptions,
    check_columns_were_found,
    given,
    make_read_options,
    make_settings,
    number,
    parse_clock,
)
from abrp_geo.planning.revising import News, revise
from abrp_geo.planning.road_source import roads_for
from abrp_geo.read.areas import read_closures
from abrp_geo.read.plan_file import read_plan
from abrp_geo.read.requests import read_requests
from abrp_geo.results import Comparison, Plan, promote
from abrp_geo.roads.loading import open_roads, reopen_roads


def compare(
    requests: Any,
    facility: Any = None,
    capacity: float | None = None,
    *,
    vehicles: Any = 1,
    **options: Unpack[PlanOptions],
) -> Comparison:
    """Run every method on the input of `plan` or, with no facility, on a matrix."""
    chosen = given(options, PlanOptions) | {"method": "regroup"}
    with collect_warnings() as warnings:
        if facility is None:
            try:
                incident, places = read_matrix_incident(requests, capacity, vehicles, chosen)
            except InputError as error:
                raise InputError(
                    f"{error}\nFor requests and not a matrix, give --facility."
                ) from error
        else:
            incident = read_incident(requests, facility, capacity, vehicles, chosen)
            on_roads = OnRoads(incident, roads_for(incident, chosen))
            on_roads.check()
            incident, places = on_roads.incident, on_roads.places
        outcomes = compare_methods(incident, places)
    return Comparison(outcomes=outcomes, start=incident.settings.start, warnings=tuple(warnings))


def load_plan(path: str | os.PathLike[str]) -> Plan:
    """Open a `plan.json`, or the folder that holds one."""
    return read_plan(path, Plan)


def replan(
    plan: Plan | str | os.PathLike[str],
    at: float | str | datetime | time,
    *,
    requests: Any = None,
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
    chosen, start = (
        given(options, ReplanOptions) | {"method": method or old.method},
        old.settings.start,
    )
    at_s = seconds_from(start, parse_clock("at", at))
    if at_s is None:
        raise InputError(f"--at {at}: this plan was made without --start, so give seconds.")
    with collect_warnings() as warnings:
        reading, new = make_read_options(chosen), Requests(source="", rows=())
        if requests is not None:
            first_number = len(old.requests) + len(old.skipped) + 1
            new = read_requests(
                requests, reading, day=start and start.date(), first_number=first_number
            )
        closures = (
            read_closures(chosen["closures"], reading, len(old.closures) + 1)
            if "closures" in chosen
            else ()
        )
        check_columns_were_found(reading)
        news = News(
            at_s=number("at", at_s, 0, LATEST_S, whole=True),
            settings=make_settings(
                chosen,
                replace(old.settings, max_delay=None)
                if method in ("gr", "ordered")
                else old.settings,
            ),
            requests=new.rows,
            skipped=new.skipped,
            cancelled=_ids(cancel),
            closures=closures,
            out_of_service=_ids(out_of_service),
        )
        roads = open_roads(chosen["roads"]) if "roads" in chosen else reopen_roads(old.roads)
        revised = revise(old, news, roads)
    return promote(revised, Plan, warnings=tuple(warnings))


def _ids(ids: Iterable[str]) -> tuple[str, ...]:
    return (ids,) if isinstance(ids, str) else tuple(map(str, ids))
