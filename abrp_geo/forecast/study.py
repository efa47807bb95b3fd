"""Many made-up incidents, each planned in full under every option."""

import logging
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

import numpy as np

from abrp_geo.errors import InputError, warn
from abrp_geo.forecast.fleets import MAX_FORECAST_CAPACITY, Forecaster
from abrp_geo.forecast.journal import open_journal
from abrp_geo.forecast.region import Region
from abrp_geo.forecast.workers import Task, executor_for, run_all
from abrp_geo.model.clock import duration_text
from abrp_geo.model.inputs import Closure, Facility, Vehicle
from abrp_geo.model.settings import AnyMethod
from abrp_geo.model.study import SURE_ENOUGH, Finding, Option, Run, StudyData
from abrp_geo.planning.scene import Scene
from abrp_geo.roads.background import background_around
from abrp_geo.storage import cache_key

log = logging.getLogger(__name__)

MAX_RUNS = 100_000


@dataclass(frozen=True, kw_only=True)
class Design:
    people: int
    incidents: int
    deadline_s: int | None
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
    """Each facility of `base` is a candidate on its own."""
    choices = (
        base.stage.facilities,
        design.closures,
        design.methods,
        design.capacities,
        design.fleets,
    )
    if (count := design.incidents * int(np.prod([len(one) for one in choices]))) > MAX_RUNS:
        raise InputError(
            f"That makes {count:,} runs, and the limit is {MAX_RUNS:,}. List fewer options."
        )
    scene = Scene(base.stage, base.roads)
    scene.check()
    candidates = [f for place, f in enumerate(base.stage.facilities) if not scene.refusal(place)]
    regions = {
        (facility.id, name): _variant(base, scene, facility, closures)
        for facility, (name, closures) in product(candidates, design.closures.items())
    }
    seed = base.stage.settings.seed
    incidents = [
        base.sampler(np.random.default_rng([seed, 0, i]), design.people)
        for i in range(design.incidents)
    ]
    options = {
        Option(facility=site, closures=name, method=method, capacity=capacity): (region, method)
        for ((site, name), region), method, capacity in product(
            regions.items(), design.methods, design.capacities
        )
    }
    tasks = []
    for (option, (region, method)), fleet in product(options.items(), design.fleets):
        profile = region.stage.profiles[0].name
        vehicles = (
            Vehicle(id=f"{profile}-{i + 1}", capacity=option.capacity, profile=profile)
            for i in range(fleet)
        )
        stage = replace(
            region.stage,
            vehicles=tuple(vehicles),
            settings=replace(region.stage.settings, method=method),
        )
        key = cache_key(region.key, stage.settings, option, fleet, design.people)
        tasks += [
            Task(
                key=f"{key}-{i}",
                roads_key=base.roads.key,
                stage=stage,
                people=people,
                option=option,
                incident=i,
            )
            for i, people in enumerate(incidents)
        ]

    with open_journal(folder) as journal:
        pending = sorted((t for t in tasks if t.key not in journal.runs), key=lambda t: t.incident)
        log.info("%d runs, of which %d were done before", len(tasks), len(tasks) - len(pending))
        if pending:
            with executor_for(executor, scheduler, base.roads) as pool:
                run_all(pending, base.roads, pool, lambda task, run: journal.record(task.key, run))
        runs = tuple(journal.runs[task.key] for task in tasks)
    sites = {f.id: (f.lon or 0.0, f.lat or 0.0) for f in candidates}
    return StudyData(
        people=design.people,
        deadline_s=design.deadline_s,
        runs=runs,
        findings=tuple(
            _finding(option, region, design, [run for run in runs if run.option == option])
            for option, (region, _) in options.items()
        ),
        incidents=tuple(tuple((lon, lat) for lon, lat in people.tolist()) for people in incidents),
        facilities=sites,
        background=background_around(
            base.roads.roadmap, np.vstack([*incidents, list(sites.values())])
        ),
    )


def _variant(
    base: Region, scene: Scene, facility: Facility, closures: tuple[Closure, ...]
) -> Region:
    stage = replace(
        base.stage, facilities=(facility,), closures=closures, settings=scene.incident.settings
    )
    return replace(base, stage=stage)


def _finding(option: Option, region: Region, design: Design, runs: Sequence[Run]) -> Finding:
    deadline_s, fit = design.deadline_s, None
    if option.capacity <= MAX_FORECAST_CAPACITY:
        try:
            fit = Forecaster(region, design.people, option.capacity).fit_for(deadline_s)
        except InputError as error:
            warn(f"With closures {option.closures}: {error}")
    enough = [
        fleet
        for fleet in design.fleets
        if deadline_s is not None
        and np.mean([run.meets(deadline_s) for run in runs if run.vehicles == fleet]) >= SURE_ENOUGH
    ]
    smallest, forecast = min(enough, default=None), fit.smallest_fleet if fit else None
    remark = "" if deadline_s is None else _compare(option, design, runs, smallest, forecast)
    return Finding(
        option=option, smallest_fleet=smallest, forecast_fleet=forecast, remark=remark, fit=fit
    )


def _compare(
    option: Option, design: Design, runs: Sequence[Run], smallest: int | None, forecast: int | None
) -> str:
    """Whether study and forecast agree and, if not, the reason that the runs show."""
    if not any(run.people for run in runs):
        return "Nobody can be brought to this facility."
    if forecast is None:
        return "The forecast finds no fleet that is enough."
    if smallest is not None and abs(smallest - forecast) <= 1:
        return "The study and the forecast agree to within one vehicle."
    if option.method != "gr" and smallest is not None and smallest < forecast:
        return f"They differ because the forecast is for gr, and {option.method} needs fewer."
    if not {forecast, forecast + 1} & set(design.fleets) or (
        smallest and smallest < forecast and smallest - 1 not in design.fleets
    ):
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
