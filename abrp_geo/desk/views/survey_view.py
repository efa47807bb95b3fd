"""A set-up as the page shows it: what was understood, what was not, and where things are."""

from typing import Any

from abrp_geo import messages
from abrp_geo.api.previews import Kind as ListKind
from abrp_geo.api.previews import Understood
from abrp_geo.api.road_previews import box_of
from abrp_geo.desk.jobs.tasks import Survey
from abrp_geo.desk.store.forms import Kind
from abrp_geo.desk.views.proposal_view import streets_view
from abrp_geo.desk.wording import DeskRenderer, asks_how_to_read, streets_in
from abrp_geo.messages import Message
from abrp_geo.model.inputs import Facility, Request
from abrp_geo.model.stored_messages import doubt_of, position_problem_of
from abrp_geo.write.map_data import rider_facts
from abrp_geo.write.riders import Riders
from abrp_geo.write.wording import address_check, counted, fleet_totals, people_totals


def survey_view(survey: Survey, renderer: DeskRenderer) -> dict[str, Any]:
    """Return the document for a set-up."""
    around = survey.surroundings
    typed = [part for parts in survey.typed.values() for part in parts]
    warnings = [*survey.warnings, *(warning for part in typed for warning in part.warnings)]
    return {
        "files": {kind: file_view(kind, part, renderer) for kind, part in survey.files.items()},
        "problems": [renderer.render(part.problem) for part in typed if part.problem],
        "warnings": list(map(renderer.render, warnings)),
        "calls": _located(survey, "requests", renderer),
        "facilities": _located(survey, "facilities", renderer),
        "closures": survey.things("closures"),
        "closedStreets": {name: streets_view(own) for name, own in survey.streets.items()},
        "box": box_of(survey.things("requests", "facilities")),
        "hasRoads": survey.has_roads,
        "roadsBox": around and around.box,
        "sites": [
            {"name": site.name, "kind": site.kind, "at": (site.lat, site.lon)}
            for site in (around.sites if around else ())
        ],
    }


def rows_view(part: Understood) -> list[dict[str, Any]]:
    """Return a list's rows as its file has them, each with the id that it was read with."""
    ids = {number: thing.id for number, thing in part.rows}
    return [row._asdict() | {"id": ids.get(row.number, "")} for row in part.written]


def file_view(kind: ListKind, part: Understood, renderer: DeskRenderer) -> dict[str, Any]:
    """Return how a list or a layer of streets was read."""
    return {
        "total": "" if part.problem else _total(kind, [thing for _, thing in part.rows]),
        "columns": part.columns,
        "roles": part.roles,
        "hasGeometry": part.has_geometry,
        "placed": part.placed,
        "problem": renderer.text_of(part.problem),
        "warnings": list(map(renderer.render, part.warnings)),
        "asksHowToRead": any(map(asks_how_to_read, filter(None, (part.problem, *part.warnings)))),
    }


def _total(kind: ListKind, things: list[Any]) -> str:
    """Sum up a list in a few words, for a person to check against the file."""
    if kind == "requests":
        return f"{counted(len(things), 'call')}, {people_totals(things)}"
    if kind == "roads":
        return "A layer of streets"
    if kind == "closures":
        return counted(len(things), "closure")
    if kind == "vehicles":
        return fleet_totals(things)
    count, beds = counted(len(things), "facility", "facilities"), [f.beds for f in things]
    return f"{count}, {'no limit on beds' if None in beds else counted(sum(beds), 'bed')}"


def _located(survey: Survey, kind: Kind, renderer: DeskRenderer) -> list[dict[str, Any]]:
    """List the requests or facilities with their positions. Those of a file have a row number."""
    rows: list[tuple[int | None, Any]] = list(
        survey.files[kind].rows if kind in survey.files else ()
    )
    rows += [(None, thing) for part in survey.typed[kind] for _, thing in part.rows]
    return [located_view(thing, renderer, survey.has_roads) | {"row": n} for n, thing in rows]


def located_view(
    thing: Request | Facility, renderer: DeskRenderer, has_roads: bool = True
) -> dict[str, Any]:
    """Return a request or a facility with its position, or with why it has none."""
    problem = _problem(thing, has_roads)
    return {
        "id": thing.id,
        "name": thing.name,
        "at": None if thing.lat is None else (thing.lat, thing.lon),
        "address": str(thing.address or ""),
        "check": address_check(thing),
        "problem": renderer.text_of(problem),
        "streets": streets_in(problem) if problem else [],
        **_facts(thing),
    }


def _facts(thing: Request | Facility) -> dict[str, Any]:
    """Return what the map's pop-up says of a request's people, or of a facility."""
    if isinstance(thing, Request):
        return {"people": thing.everyone.total} | rider_facts(Riders(thing, thing.everyone))
    return {"kind": thing.kind, "beds": thing.beds, "offers": ", ".join(thing.offers)}


def _problem(thing: Request | Facility, has_roads: bool) -> Message | None:
    """Say why it has no position. An address is no problem until it has been looked up."""
    if thing.lat is not None or (thing.address and not has_roads):
        return None
    if isinstance(thing, Request):
        return position_problem_of(thing)
    doubt = doubt_of(thing.address)
    return messages.address_not_found(doubt) if doubt else messages.has_no_position()
