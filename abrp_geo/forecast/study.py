"""Many made-up incidents, each planned in full under every option."""

import logging
import math
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np

from abrp_geo import messages
from abrp_geo.errors import InputError, warn
from abrp_geo.forecast.findings import finding_of, next_fleets
from abrp_geo.forecast.fleets import MAX_FORECAST_CAPACITY, USUAL_FLEETS, Forecaster
from abrp_geo.forecast.journal import RunJournal, open_journal
from abrp_geo.forecast.region import Region
from abrp_geo.forecast.task import Task
from abrp_geo.forecast.workers import executor_for, run_all
from abrp_geo.model.inputs import Closure, Facility, Vehicle
from abrp_geo.model.settings import AnyMethod
from abrp_geo.model.study import Option, Run, StudyData, TourFit
from abrp_geo.planning.network.on_roads import OnRoads
from abrp_geo.planning.output.drawing import place_and_day
from abrp_geo.planning.zoning import later_closures, warn_of_zones
from abrp_geo.roads.geometry import Floats
from abrp_geo.roads.map.background import background_around
from abrp_geo.storage import cache_key

log = logging.getLogger(__name__)

MAX_RUNS = 100_000


@dataclass(frozen=True, kw_only=True)
class Design:
    """What a study tries: every combination of these lists, on the same incidents."""

    people: int
    incidents: int
    deadline_s: int | None
    # Empty to let the forecast choose.
    fleets: Sequence[int]
    capacities: Sequence[int]
    methods: Sequence[AnyMethod]
    closures: Mapping[str, tuple[Closure, ...]]
    # Whether the facilities are used all at once, and not each on its own.
    together: bool


def run_study(
    base: Region,
    design: Design,
    folder: Path | None,
    executor: Executor | None,
    scheduler: str | None,
) -> StudyData:
    """Plan every run that the folder's journal lacks, and sum up the results."""
    _check_size(base, design)
    scenario = base.scenario
    on_roads = OnRoads(scenario, base.roads)
    on_roads.check()
    warn_of_zones(scenario)
    if scenario.settings.walk:
        # This loads the footpaths, which the workers are sent with the roads.
        _ = on_roads.main.walking.footways
    usable = tuple(f for n, f in enumerate(scenario.facilities) if not on_roads.refusal(n))
    choices = [usable] if design.together else [(facility,) for facility in usable]
    cases = [
        _case(base, design, *choice)
        for choice in product(choices, design.closures, design.methods, design.capacities)
    ]
    seeds = ([scenario.settings.seed, 0, incident] for incident in range(design.incidents))
    incidents = [base.sampler(np.random.default_rng(seed), design.people) for seed in seeds]

    runs: list[list[Run]] = [[] for _ in cases]
    fleets = [design.fleets or _fleets_worth_trying(cases)] * len(cases)
    with open_journal(folder) as journal, ExitStack() as stack:
        pool = cache(lambda: stack.enter_context(executor_for(executor, scheduler, base.roads)))
        while any(fleets):
            tasks = [
                [task for fleet in own for task in _tasks(case, fleet, incidents)]
                for case, own in zip(cases, fleets, strict=True)
            ]
            everything = [task for own in tasks for task in own]
            pending = [task for task in everything if not _is_done(task, journal)]
            done = len(everything) - len(pending)
            log.info("%d runs, of which %d were done before", len(everything), done)
            if pending:
                pending.sort(key=lambda task: task.incident)
                run_all(pending, base.roads, pool(), lambda t, run: journal.record(t.key, run))
            for own, new in zip(runs, tasks, strict=True):
                own += (_with_beds_known(journal.runs[task.key]) for task in new)
            fleets = [() if design.fleets else next_fleets(own, design.deadline_s) for own in runs]

    positions = {f.id: (f.lon or 0.0, f.lat or 0.0) for f in usable}
    place, made_on = place_and_day(base.roads, incidents[0], scenario.settings)
    return StudyData(
        people=design.people,
        objective=scenario.settings.objective,
        deadline_s=design.deadline_s,
        runs=tuple(run for own in runs for run in sorted(own, key=lambda run: run.vehicles)),
        findings=tuple(
            finding_of(own, design.deadline_s, case.fit, case.region.scenario.facilities)
            for case, own in zip(cases, runs, strict=True)
        ),
        incidents=tuple(tuple((lon, lat) for lon, lat in lonlat.tolist()) for lonlat in incidents),
        facilities=positions,
        background=background_around(
            base.roads.roadmap, np.vstack([*incidents, list(positions.values())])
        ),
        place=place,
        made_on=made_on,
        population=Path(base.population.source).name if base.population else "",
        settings=scenario.settings,
        zones=scenario.zones,
        facility_kinds={facility.id: facility.kind for facility in usable},
    )


def _is_done(task: Task, journal: RunJournal) -> bool:
    """Tell whether the journal has the run. An old one may not say why people are unserved."""
    if (run := journal.runs.get(task.key)) is None:
        return False
    has_limits = any(f.beds is not None or f.accepts is not None for f in task.scenario.facilities)
    return not (run.people_without_a_bed is None and run.unserved_people and has_limits)


def _with_beds_known(run: Run) -> Run:
    return replace(run, people_without_a_bed=run.people_without_a_bed or 0)


def _check_size(base: Region, design: Design) -> None:
    facilities = base.scenario.facilities[: 1 if design.together else None]
    choices = (facilities, design.closures, design.methods, design.capacities)
    count = design.incidents * len(design.fleets or USUAL_FLEETS) * math.prod(map(len, choices))
    if count > MAX_RUNS:
        raise InputError(messages.study_too_large(count, MAX_RUNS))


@dataclass(frozen=True)
class _Case:
    """An option with its region, and the forecast for it if one can be made."""

    option: Option
    region: Region
    method: AnyMethod
    fit: TourFit | None


def _case(
    base: Region,
    design: Design,
    facilities: tuple[Facility, ...],
    closures: str,
    method: AnyMethod,
    capacity: int,
) -> _Case:
    """Set up one combination of options, and forecast it if that is possible."""
    scenario = replace(base.scenario, facilities=facilities, closures=design.closures[closures])
    region, fit = replace(base, scenario=scenario), None
    name = " + ".join(facility.id for facility in facilities)
    # A forecast knows only doors, one facility, and roads and orders that hold from the start.
    is_plain = len(facilities) == 1 and not scenario.settings.walk and not later_closures(scenario)
    has_times = any(zone.order_s or zone.deadline_s is not None for zone in scenario.zones)
    if capacity <= MAX_FORECAST_CAPACITY and is_plain and not has_times:
        try:
            fit = Forecaster(region, design.people, capacity).fit_for(design.deadline_s)
        except InputError as error:
            warn(messages.no_forecast_for_case(name, closures, error.message))
    option = Option(facility=name, closures=closures, method=method, capacity=capacity)
    return _Case(option, region, method, fit)


def _fleets_worth_trying(cases: Sequence[_Case]) -> Sequence[int]:
    """Return the fleet sizes around those that the forecasts say the deadline needs."""
    needed = {case.fit.smallest_fleet for case in cases if case.fit and case.fit.smallest_fleet}
    return (
        sorted({max(1, fleet + step) for fleet in needed for step in range(-2, 3)}) or USUAL_FLEETS
    )


def _tasks(case: _Case, fleet: int, incidents: Sequence[Floats]) -> Iterator[Task]:
    """Yield a task for each incident, under one case and one fleet size."""
    option, scenario = case.option, case.region.scenario
    profile = scenario.profiles[0].name
    vehicles = (
        Vehicle(id=f"{profile}-{n + 1}", capacity=option.capacity, profile=profile)
        for n in range(fleet)
    )
    scenario = replace(
        scenario, vehicles=tuple(vehicles), settings=replace(scenario.settings, method=case.method)
    )
    key = cache_key(case.region.key, scenario.settings, option, fleet, len(incidents[0]))
    if scenario.settings.objective != "mean":
        # The keys of the mean stay as released studies have saved them.
        key = cache_key(key, scenario.settings.objective)
    if scenario.settings.walk:
        key = cache_key(key, scenario.settings.walk)
    for number, lonlat in enumerate(incidents):
        yield Task(
            key=f"{key}-{number}",
            roads_id=(case.region.roads.key, case.region.roads.box),
            scenario=scenario,
            lonlat=lonlat,
            option=option,
            incident=number,
        )
