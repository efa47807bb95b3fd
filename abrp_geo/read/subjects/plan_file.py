"""A saved `plan.json`."""

import os
from pathlib import Path
from typing import TypeVar

import msgspec

from abrp_geo.errors import InputError
from abrp_geo.model.plan import FORMAT, PlanData

AnyPlan = TypeVar("AnyPlan", bound=PlanData)


class _Header(msgspec.Struct):
    format: int


def plan_path(source: str | os.PathLike[str]) -> Path:
    """A plan may be named by its folder."""
    path = Path(source)
    return path / "plan.json" if path.is_dir() else path


def read_plan(source: str | os.PathLike[str], kind: type[AnyPlan]) -> AnyPlan:
    path = plan_path(source)
    try:
        content = path.read_bytes().removeprefix(b"\xef\xbb\xbf")
        if (found := msgspec.json.decode(content, type=_Header).format) > FORMAT:
            raise InputError(
                f"{path} is a plan of format {found}, and this version reads up to format "
                f"{FORMAT}. Upgrade abrp-geo."
            )
        plan = msgspec.json.decode(content, type=kind)
        _check_references(plan)
    except OSError as error:
        raise InputError(
            f"{path}: it cannot be opened ({error.strerror}). Check the path."
        ) from error
    except (msgspec.MsgspecError, ValueError) as error:
        raise InputError(
            f"{path}: this is not a whole plan ({error}). Give a plan.json as abrp-geo wrote it."
        ) from error
    return plan


def _check_references(plan: PlanData) -> None:
    stops = [stop for trip in plan.trips for stop in trip.stops]
    for used, known in (
        ({*(s.id for s in stops), *(u.id for u in plan.unserved)}, [r.id for r in plan.requests]),
        ({trip.vehicle for trip in plan.trips}, [vehicle.id for vehicle in plan.vehicles]),
        ({trip.facility for trip in plan.trips}, [facility.id for facility in plan.facilities]),
    ):
        if unknown := used.difference(known):
            raise ValueError(f"it mentions but does not list {', '.join(sorted(unknown))}")
    if plan.roads and any(len(trip.legs) != len(trip.stops) + 1 for trip in plan.trips):
        raise ValueError("a trip's stops and legs do not match")


def holds_plan(folder: Path, plan: PlanData) -> bool:
    """Whether the folder's `plan.json` is this very plan."""
    try:
        return read_plan(folder / "plan.json", type(plan)) == plan
    except InputError:
        return False
