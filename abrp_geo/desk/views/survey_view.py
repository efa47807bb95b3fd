"""A set-up as the page shows it: what was understood, what was not, and where things are."""

from typing import Any

from abrp_geo import messages
from abrp_geo.api.previews import Understood, box_of
from abrp_geo.desk.jobs.tasks import Survey
from abrp_geo.desk.store.forms import Kind
from abrp_geo.desk.wording import DeskRenderer, asks_how_to_read, streets_in
from abrp_geo.messages import Message
from abrp_geo.model.inputs import Facility, Request
from abrp_geo.model.stored_messages import doubt_of, position_problem_of
from abrp_geo.write.map_page import rider_facts
from abrp_geo.write.riders import Riders
from abrp_geo.write.wording import address_check, counted, fleet_totals, people_totals


def survey_view(survey: Survey, renderer: DeskRenderer) -> dict[str, Any]:
    """Return the document for a set-up."""
    around = survey.surroundings
    typed = [part for parts in survey.typed.values() for part in parts]
    warnings = [*survey.warnings, *(warning for part in typed for warning in part.warnings)]
    return {
        "files": {kind: _file(kind, part, renderer) for kind, part in survey.files.items()},
        "problems": [renderer.render(part.problem) for part in typed if part.problem],
        "warnings": list(map(renderer.render, warnings)),
        "calls": _located(survey, "requests", renderer),
        "facilities": _located(survey, "facilities", renderer),
        "closures": survey.things("closures"),
        "box": box_of(survey.things("requests", "facilities")),
        "hasRoads": survey.has_roads,
        "roadsBox": around and around.box,
        "sites": [
            {"name": site.name, "kind": site.kind, "at": (site.lat, site.lon)}
            for site in (around.sites if around else ())
        ],
    }


def _file(kind: Kind, part: Understood, renderer: DeskRenderer) -> dict[str, Any]:
    return {
        "total": "" if part.problem else _total(kind, [thing for _, thing in part.rows]),
        "columns": part.columns,
        "roles": part.roles,
        "hasGeometry": part.has_geometry,
        "problem": renderer.text_of(part.problem),
        "warnings": list(map(renderer.render, part.warnings)),
        "asksHowToRead": any(map(asks_how_to_read, filter(None, (part.problem, *part.warnings)))),
    }


def _total(kind: Kind, things: list[Any]) -> str:
    """Sum up a list in a few words, for a person to check against the file."""
    if kind == "requests":
        return f"{counted(len(things), 'call')}, {people_totals(things)}"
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
    located = []
    for number, thing in rows:
        problem = _problem(thing, survey.has_roads)
        located.append(
            {
                "id": thing.id,
                "row": number,
                "name": thing.name,
                "at": None if thing.lat is None else (thing.lat, thing.lon),
                "address": str(thing.address or ""),
                "check": address_check(thing),
                "problem": renderer.text_of(problem),
                "streets": streets_in(problem) if problem else [],
                **_facts(thing),
            }
        )
    return located


def _facts(thing: Request | Facility) -> dict[str, Any]:
    """Return what the map's pop-up says of a request's people, or of a facility."""
    if isinstance(thing, Request):
        return {"people": thing.everyone.total} | rider_facts(Riders(thing, thing.everyone))
    return {"beds": thing.beds, "offers": ", ".join(thing.offers)}


def _problem(thing: Request | Facility, has_roads: bool) -> Message | None:
    """Say why it has no position. An address is no problem until it has been looked up."""
    if thing.lat is not None or (thing.address and not has_roads):
        return None
    if isinstance(thing, Request):
        return position_problem_of(thing)
    doubt = doubt_of(thing.address)
    return messages.address_not_found(doubt) if doubt else messages.has_no_position()
