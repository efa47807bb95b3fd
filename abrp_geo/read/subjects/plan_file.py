"""Reads a saved `plan.json`."""

import os
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

import msgspec

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.model.plan import FORMAT, PlanData, Stop, people_of
from abrp_geo.read.subjects.plan_checks import check_whole
from abrp_geo.zones import zone_names

AnyPlan = TypeVar("AnyPlan", bound=PlanData)


class _Header(msgspec.Struct):
    """The one field of a plan that every format has."""

    format: int


def plan_path(source: str | os.PathLike[str]) -> Path:
    """Return the path of a plan, which may be given as the folder that holds it."""
    path = Path(source)
    return path / "plan.json" if path.is_dir() else path


def read_plan(source: str | os.PathLike[str], kind: type[AnyPlan]) -> AnyPlan:
    """Read a saved plan as the class `kind`, and check that it is whole."""
    path = plan_path(source)
    try:
        content = path.read_bytes().removeprefix(b"\xef\xbb\xbf")
        if (found := msgspec.json.decode(content, type=_Header).format) > FORMAT:
            raise InputError(messages.plan_format_too_new(path, found, FORMAT))
        plan = msgspec.json.decode(content, type=kind)
        check_whole(plan)
        if (name := plan.settings.timezone) is not None and name not in zone_names():
            raise InputError(messages.plan_timezone_not_known(path, name))
    except OSError as error:
        raise InputError(messages.input_file_cannot_be_opened(path, error.strerror)) from error
    except (msgspec.MsgspecError, ValueError, RecursionError) as error:
        raise InputError(messages.plan_file_damaged(path, error)) from error
    # Only the plans of releases 1 and 2, and their revisions, name no zone.
    return _with_mobilities(plan) if plan.settings.timezone is None else plan


def _with_mobilities(plan: AnyPlan) -> AnyPlan:
    """Count the wheelchairs and stretchers at each stop, which releases 1 and 2 did not."""
    requests = {request.id: request for request in plan.requests}

    def counted(stop: Stop) -> Stop:
        who = people_of(stop, requests[stop.id])
        return replace(stop, wheelchairs=who.wheelchairs, stretchers=who.stretchers)

    trips = (replace(trip, stops=tuple(map(counted, trip.stops))) for trip in plan.trips)
    return replace(plan, trips=tuple(trips))


def holds_plan(folder: Path, plan: PlanData) -> bool:
    """Tell whether the folder's `plan.json` is this very plan, perhaps in another time zone."""
    try:
        saved = read_plan(folder / "plan.json", type(plan))
    except InputError:
        return False
    if saved.settings.timezone != plan.settings.timezone:
        settings = replace(saved.settings, timezone=plan.settings.timezone)
        saved = replace(saved, settings=settings, trips=plan.trips)
    return saved == plan
