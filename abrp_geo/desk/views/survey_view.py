"""A set-up as the page shows it: what was understood, what was not, and where things are."""

from typing import Any

from abrp_geo.api.previews import Understood, box_of
from abrp_geo.desk.jobs.tasks import Survey
from abrp_geo.desk.store.forms import Kind
from abrp_geo.desk.views.plan_view import Plainly
from abrp_geo.model.inputs import Facility, Request
from abrp_geo.write.wording import address_check, counted, people_text


def survey_view(survey: Survey, plainly: Plainly) -> dict[str, Any]:
    around = survey.surroundings
    typed = [part for parts in survey.typed.values() for part in parts]
    return {
        "files": {kind: _file(kind, part, plainly) for kind, part in survey.files.items()},
        "problems": [plainly(part.problem) for part in typed if part.problem],
        "warnings": [
            plainly(line) for line in (*survey.warnings, *(w for t in typed for w in t.warnings))
        ],
        "calls": _located(survey, "requests", plainly),
        "facilities": _located(survey, "facilities", plainly),
        "closures": survey.things("closures"),
        "box": box_of(survey.things("requests", "facilities")),
        "hasRoads": survey.has_roads,
        "roadsBox": around and around.box,
        "sites": [
            {"name": site.name, "kind": site.kind, "at": (site.lat, site.lon)}
            for site in (around.sites if around else ())
        ],
    }


def _file(kind: Kind, part: Understood, plainly: Plainly) -> dict[str, Any]:
    return {
        "total": "" if part.problem else _total(kind, [thing for _, thing in part.rows]),
        "columns": part.columns,
        "roles": part.roles,
        "hasGeometry": part.has_geometry,
        "problem": plainly(part.problem),
        "warnings": list(map(plainly, part.warnings)),
    }


def _total(kind: Kind, things: list[Any]) -> str:
    """For a person to check against the file."""
    if kind == "requests":
        red = sum(call.people for call in things if call.priority == "red")
        people = people_text(sum(call.people for call in things))
        return f"{counted(len(things), 'call')}, {people}" + f", {red:,} red" * bool(red)
    if kind == "closures":
        return counted(len(things), "closure")
    count, unit, room = (
        (counted(len(things), "vehicle"), "seat", [vehicle.capacity for vehicle in things])
        if kind == "vehicles"
        else (counted(len(things), "facility", "facilities"), "bed", [f.beds for f in things])
    )
    return f"{count}, {f'no limit on {unit}s' if None in room else counted(sum(room), unit)}"


def _located(survey: Survey, kind: Kind, plainly: Plainly) -> list[dict[str, Any]]:
    """Those of a file have their row's number."""
    rows: list[tuple[int | None, Any]] = list(
        survey.files[kind].rows if kind in survey.files else ()
    )
    rows += [(None, thing) for part in survey.typed[kind] for _, thing in part.rows]
    return [
        {
            "id": thing.id,
            "row": number,
            "name": thing.name,
            "at": None if thing.lat is None else (thing.lat, thing.lon),
            "address": str(thing.address or ""),
            "check": address_check(thing),
            "problem": plainly(_problem(thing, survey.has_roads)),
        }
        | {name: getattr(thing, name, None) for name in ("people", "priority", "mobility", "beds")}
        for number, thing in rows
    ]


def _problem(thing: Request | Facility, has_roads: bool) -> str:
    if thing.lat is not None or (thing.address and not has_roads):
        return ""
    if isinstance(thing, Request):
        return thing.position_problem
    return f"address not found: {thing.address.doubt}" if thing.address else "no position"
