"""Many made-up incidents, each planned in full under every option."""

import logging
import math
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

import numpy as np

from abrp_geo import messages
from abrp_geo.clock import duration_text
from abrp_geo.errors import InputError, warn
from abrp_geo.forecast.fleets import MAX_FORECAST_CAPACITY, USUAL_FLEETS, Forecaster
from abrp_geo.forecast.journal import open_journal
from abrp_geo.forecast.region import Region
from abrp_geo.forecast.task import Task
from abrp_geo.forecast.workers import executor_for, run_all
from abrp_geo.model.inputs import Closure, Facility, Vehicle
from abrp_geo.model.settings import AnyMethod
from abrp_geo.model.study import SURE_ENOUGH, Finding, Option, Run, StudyData, TourFit
from abrp_geo.planning.network.on_roads import OnRoads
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


def run_study(
    base: Region,
    design: Design,
    folder: Path | None,
    executor: Executor | None,
    scheduler: str | None,
) -> StudyData:
    """Plan every run that the folder's journal lacks, and sum up the results.

    Each facility of `base` is a candidate on its own.
    """
    _check_size(base, design)
    on_roads = OnRoads(base.scenario, base.roads)
    on_roads.check()
    candidates = [
        f for location, f in enumerate(base.scenario.facilities) if not on_roads.refusal(location)
    ]
    cases = [
        _case(base, design, *choice)
        for choice in product(candidates, design.closures, design.methods, design.capacities)
    ]
    design = replace(design, fleets=design.fleets or _fleets_worth_trying(cases))
    seeds = ([base.scenario.settings.seed, 0, incident] for incident in range(design.incidents))
    incidents = [base.sampler(np.random.default_rng(seed), design.people) for seed in seeds]
    tasks = [
        task for case in cases for fleet in design.fleets for task in _tasks(case, fleet, incidents)
    ]

    with open_journal(folder) as journal:
        pending = sorted((t for t in tasks if t.key not in journal.runs), key=lambda t: t.incident)
        log.info("%d runs, of which %d were done before", len(tasks), len(tasks) - len(pending))
        if pending:
            with executor_for(executor, scheduler, base.roads) as pool:
                run_all(pending, base.roads, pool, lambda task, run: journal.record(task.key, run))
        runs = tuple(journal.runs[task.key] for task in tasks)

    positions = {f.id: (f.lon or 0.0, f.lat or 0.0) for f in candidates}
    return StudyData(
        people=design.people,
        objective=base.scenario.settings.objective,
        deadline_s=design.deadline_s,
        runs=runs,
        findings=tuple(_finding(case, design, runs) for case in cases),
        incidents=tuple(tuple((lon, lat) for lon, lat in lonlat.tolist()) for lonlat in incidents),
        facilities=positions,
        background=background_around(
            base.roads.roadmap, np.vstack([*incidents, list(positions.values())])
        ),
    )


def _check_size(base: Region, design: Design) -> None:
    choices = (base.scenario.facilities, design.closures, design.methods, design.capacities)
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
    facility: Facility,
    closures: str,
    method: AnyMethod,
    capacity: int,
) -> _Case:
    """Set up one combination of options, and forecast it if that is possible."""
    scenario = replace(base.scenario, facilities=(facility,), closures=design.closures[closures])
    region, fit = replace(base, scenario=scenario), None
    if capacity <= MAX_FORECAST_CAPACITY:
        try:
            fit = Forecaster(region, design.people, capacity).fit_for(design.deadline_s)
        except InputError as error:
            warn(messages.no_forecast_for_case(facility.id, closures, error.message))
    return _Case(
        Option(facility=facility.id, closures=closures, method=method, capacity=capacity),
        region,
        method,
        fit,
    )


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
    for number, lonlat in enumerate(incidents):
        yield Task(
            key=f"{key}-{number}",
            roads_id=(case.region.roads.key, case.region.roads.box),
            scenario=scenario,
            lonlat=lonlat,
            option=option,
            incident=number,
        )


def _finding(case: _Case, design: Design, every_run: Sequence[Run]) -> Finding:
    """Find the smallest fleet that was enough in one case, and set it beside the forecast's."""
    option, deadline_s = case.option, design.deadline_s
    runs = [run for run in every_run if run.option == option]
    enough = [
        fleet
        for fleet in design.fleets
        if deadline_s is not None
        and np.mean([run.meets(deadline_s) for run in runs if run.vehicles == fleet]) >= SURE_ENOUGH
    ]
    smallest, forecast = min(enough, default=None), case.fit.smallest_fleet if case.fit else None
    remark = "" if deadline_s is None else _remark(option, design, runs, smallest, forecast)
    return Finding(
        option=option, smallest_fleet=smallest, forecast_fleet=forecast, remark=remark, fit=case.fit
    )


def _remark(
    option: Option, design: Design, runs: Sequence[Run], smallest: int | None, forecast: int | None
) -> str:
    """Say whether study and forecast agree and, if not, what reason the runs show."""
    if not any(run.people for run in runs):
        return "Nobody can be brought to this facility."
    if forecast is None:
        return "The forecast finds no fleet that is enough."
    if smallest is not None and abs(smallest - forecast) <= 1:
        return "The study and the forecast agree to within one vehicle."
    if option.method != "gr" and smallest is not None and smallest < forecast:
        return f"They differ because the forecast is for gr, and {option.method} needs fewer."
    tried_near_forecast = forecast in design.fleets or forecast + 1 in design.fleets
    fewer_may_do = smallest and smallest < forecast and smallest - 1 not in design.fleets
    if not tried_near_forecast or fewer_may_do:
        return f"They differ because the study tried few fleets near the forecast's {forecast}."
    nearest = min(design.fleets, key=lambda fleet: abs(fleet - forecast))
    slow_s = np.quantile(
        [run.last_arrival_s for run in runs if run.vehicles == nearest], SURE_ENOUGH
    )
    return (
        f"They differ: with {nearest} vehicles, 9 in 10 of the {design.incidents} incidents "
        "were cleared "
        f"within {duration_text(float(slow_s))}. Near the deadline a few minutes move the answer; "
        "more incidents narrow it."
    )
