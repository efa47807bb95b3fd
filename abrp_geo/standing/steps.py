"""The steps from a population and candidate shelters to a standing plan."""

import logging
from collections import Counter
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from abrp_geo import messages
from abrp_geo.errors import InputError, warn
from abrp_geo.model.inputs import Population, Request
from abrp_geo.model.plan import PlanData
from abrp_geo.model.standing import Home, Proof, Shelter, StandingData
from abrp_geo.planning.incident import Incident, check_incident, in_queue_order
from abrp_geo.planning.network.on_roads import OnRoads
from abrp_geo.planning.network.road_parts import positions_of, snap_to_enough_roads
from abrp_geo.planning.network.road_source import Area, roads_for
from abrp_geo.planning.output.advice import advise
from abrp_geo.planning.output.drawing import draw_trips, on_the_map, place_and_day
from abrp_geo.planning.zoning import outline_of, warn_of_zones, with_imposed_times
from abrp_geo.solve.methods import MAX_REGROUP_REQUESTS
from abrp_geo.solve.siting.programs import Choice
from abrp_geo.standing.critical_roads import critical_roads
from abrp_geo.standing.fleets import FleetSearch, with_vehicles_at
from abrp_geo.standing.gathering import Gathering, gather
from abrp_geo.standing.homes import Homes, cells_in, spread
from abrp_geo.standing.shelters import check_beds, choose_shelters, problems_of
from abrp_geo.standing.sites import choose_sites, judge_sites

log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class Question:
    """What a council asks, besides what an incident holds."""

    population: Population
    share: float
    deadline_s: int
    # How many facilities open; None for all that can.
    open: int | None
    # How many points there are, or the city's own; None for the fewest that cover everyone.
    points: int | tuple[Request, ...] | None


class Answer(NamedTuple):
    """A standing plan's answers, its routed plan, and the homes that were made up for it."""

    data: StandingData
    plan: PlanData
    homes: tuple[Home, ...]


def make_standing_plan(scenario: Incident, question: Question, area: Area) -> Answer:
    """Answer the question. The scenario has the candidates, one vehicle and any register."""
    everywhere, homes = _on_enough_roads(scenario, question, area)
    scenario, roads = everywhere.incident, everywhere.roads
    problems = problems_of(everywhere)
    usable = tuple(facility for facility in scenario.facilities if facility.id not in problems)
    registered = sum(request.everyone.total for request in scenario.requests)
    people = int(homes.people.sum()) + registered
    count = min(question.open or len(usable), len(usable))
    check_beds(usable, people, count)

    def with_a_vehicle_at_each(incident: Incident) -> OnRoads:
        return OnRoads(with_vehicles_at(incident, range(len(incident.facilities))), roads)

    candidates = with_a_vehicle_at_each(replace(scenario, facilities=usable))
    gathering, points_choice = _gathered(candidates, homes, question)
    incident = _with_everyone(candidates.incident, gathering)
    choice, expected = choose_shelters(with_a_vehicle_at_each(incident), count)
    base = with_a_vehicle_at_each(
        replace(incident, facilities=tuple(usable[n] for n in choice.chosen))
    )

    search = FleetSearch(base, expected[choice.chosen] + 1e-6, question.deadline_s)
    fleet, timetable, on_roads, solution, warnings = search.smallest()
    on_roads.check()
    for warning in warnings:
        warn(warning)
    plan = on_the_map(timetable, on_roads, draw_trips(timetable, on_roads, solution))
    advise(plan)
    warn(messages.people_are_estimated(Path(question.population.source).name))

    limit_m, taken = scenario.settings.walk, Counter[str]()
    for trip in plan.trips:
        taken[trip.facility] += trip.people
    doors = [
        Request(id="", lat=h.lat, lon=h.lon, people=h.people, walk=limit_m) for h in gathering.homes
    ]
    left_out = sum(home.people for home in gathering.homes if not home.point)
    opened = tuple(facility.id for facility in plan.facilities)
    place, made_on = place_and_day(roads, homes.lonlat, scenario.settings)
    data = StandingData(
        place=place,
        made_on=made_on,
        people=people,
        registered_people=registered,
        covered_share=1 - left_out / (people - registered),
        left_out_people=left_out,
        points=gathering.points,
        facilities=opened,
        vehicles=fleet.vehicles,
        last_arrival_s=fleet.last_arrival_s,
        is_enough=fleet.is_in_time and not plan.unserved,
        critical_roads=critical_roads(base, on_roads, solution, [*doors, *scenario.requests]),
        fleets=search.fleets,
        shelters=tuple(
            Shelter(
                **{name: getattr(facility, name) for name in ("id", "name", "lat", "lon", "beds")},
                people=taken[facility.id],
                is_open=facility.id in opened,
                problem=problems[facility.id].text if facility.id in problems else "",
            )
            for facility in scenario.facilities
        ),
        points_proof=points_choice and _proof(points_choice),
        shelters_proof=_proof(choice) if count < len(usable) else None,
        share=question.share,
        walk_m=limit_m,
        deadline_s=question.deadline_s,
        most_points=question.points if isinstance(question.points, int) else None,
    )
    return Answer(data, plan, gathering.homes)


def _on_enough_roads(scenario: Incident, question: Question, area: Area) -> tuple[OnRoads, Homes]:
    """Load the roads around the people and the facilities, and make up the homes on them."""
    population, outline = question.population, outline_of(scenario.zones)
    if outline is None and area.is_named:
        outline = area.open().region
    shapes = shapely.make_valid(np.array(population.shapes)[cells_in(population, outline)])
    lonlat = shapely.get_coordinates(
        shapes if outline is None else shapely.intersection(shapes, outline)
    )
    roads = roads_for(scenario, area, lonlat)
    everything = np.vstack([positions_of(scenario), lonlat])
    # The cells stand in for their people while the part of the roads is chosen.
    middles = shapely.get_coordinates(shapely.point_on_surface(shapes[:: 1 + len(shapes) // 500]))
    cells = tuple(Request(id="", lon=lon, lat=lat, walk=0.0) for lon, lat in middles.tolist())
    snap_to = partial(OnRoads, replace(scenario, requests=scenario.requests + cells))
    found = snap_to_enough_roads(roads, everything, scenario.settings, snap_to)
    homes = spread(population, question.share, outline, found.roads.roadmap)
    if not len(homes.people):
        raise InputError(messages.share_is_nobody(population.source, question.share))
    log.info(
        "%s people need a vehicle, from %s made-up homes",
        f"{homes.people.sum():,}",
        f"{len(homes.people):,}",
    )
    return OnRoads(replace(found.incident, requests=scenario.requests), found.roads), homes


def _gathered(
    on_roads: OnRoads, homes: Homes, question: Question
) -> tuple[Gathering, Choice | None]:
    """Choose or judge the pick-up points, and gather the people at them."""
    incident, snapped = on_roads.incident, on_roads.main
    if isinstance(question.points, tuple):
        sites = judge_sites(snapped, question.points, homes, incident.settings.walk)
    else:
        components = {spot.component for spot in snapped.spots[: len(incident.facilities)] if spot}
        sites = choose_sites(snapped, components, homes, incident.settings.walk, question.points)
    used_ids = {request.id for request in incident.requests}
    return gather(homes, sites, incident.zones, used_ids), sites.choice


def _with_everyone(incident: Incident, gathering: Gathering) -> Incident:
    """Add the gathered people to the register's, and check the whole."""
    requests = in_queue_order([*incident.requests, *gathering.requests], incident.settings.clock)
    if len(requests) > MAX_REGROUP_REQUESTS:
        raise InputError(messages.too_many_doors(len(requests), MAX_REGROUP_REQUESTS))
    incident = with_imposed_times(replace(incident, requests=requests))
    warn_of_zones(incident)
    check_incident(incident)
    return incident


def _proof(choice: Choice) -> Proof:
    value, bound = float(choice.value), float(choice.bound)
    return Proof(value=value, bound=bound, gap=round(abs(value - bound) / max(1, value, bound), 4))
