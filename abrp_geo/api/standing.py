"""`standing_plan`: reads a council's question, and has `standing` answer it."""

from dataclasses import replace
from numbers import Real
from typing import Unpack

from abrp_geo.api.keywords import FacilityInput, StandingOptions, TableInput
from abrp_geo.api.options import checked, number
from abrp_geo.api.reading import ignoring, read_scenario, without_requests
from abrp_geo.clock import LATEST_S
from abrp_geo.errors import collect_warnings
from abrp_geo.messages.stored import texts
from abrp_geo.model.inputs import MAX_FACILITIES, Request
from abrp_geo.model.settings import Settings
from abrp_geo.model.stored_messages import with_warnings
from abrp_geo.read.subjects.points import MAX_POINTS, read_points
from abrp_geo.read.subjects.population import read_population
from abrp_geo.read.subjects.requests import read_requests
from abrp_geo.results import Plan, StandingPlan, promote
from abrp_geo.solve.methods import MAX_REGROUP_REQUESTS, prepare
from abrp_geo.standing.steps import Question, make_standing_plan

# The walk is the usual one to a bus stop.
_DEFAULTS = Settings(walk=400.0, objective="last")


def standing_plan(
    population: TableInput,
    facility: FacilityInput,
    capacity: int,
    *,
    deadline: int,
    share: float = 1.0,
    open: int | None = None,
    points: int | TableInput | None = None,
    requests: TableInput | None = None,
    **options: Unpack[StandingOptions],
) -> StandingPlan:
    """Choose pick-up points, shelters and the smallest fleet, and find the roads that matter.

    `share` of the `population` within the `zones` need a vehicle, and should be in a shelter within
    `deadline` seconds. `open` of the facilities open. `points` is how many pick-up points to
    choose, or a table of the city's own. `requests` are fetched from the door as well.
    """
    chosen = checked(options, StandingOptions, method="regroup", base=_DEFAULTS)
    # Its deadline is for reaching a shelter, which more buses can bring forward.
    chosen = ignoring(chosen, "intake")
    capacity = number("capacity", capacity, 1, 1_000, whole=True)
    share = number("share", share, 0, 1)
    deadline_s = number("deadline", deadline, 1, LATEST_S, whole=True)
    open = None if open is None else number("open", open, 1, MAX_FACILITIES, whole=True)
    prepare(MAX_REGROUP_REQUESTS, "regroup")
    with collect_warnings() as warnings:
        reading = chosen.reading
        own_points: int | tuple[Request, ...] | None = None
        if isinstance(points, Real):
            own_points = number("points", points, 1, MAX_POINTS, whole=True)
        elif points is not None:
            own_points = read_points(points, reading)
        question = Question(
            population=read_population(population, reading),
            share=share,
            deadline_s=deadline_s,
            open=open,
            points=own_points,
        )
        if requests is None:
            register = without_requests(chosen)
        else:
            register = read_requests(requests, reading, start=chosen.start)
        scenario = read_scenario(facility, capacity, 1, chosen, register)
        at_doors = tuple(replace(request, walk=0.0) for request in scenario.requests)
        scenario = replace(scenario, requests=at_doors, skipped=register.skipped)
        data, plan, homes = make_standing_plan(scenario, question, chosen.area)
    routed = promote(with_warnings(plan, warnings), Plan, reading=reading.notes.summary())
    return promote(data, StandingPlan, plan=routed, homes=homes, warnings=texts(warnings))
