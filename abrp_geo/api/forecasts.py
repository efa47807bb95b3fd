"""The public functions for preparing before a disaster: calibrate, forecast and study."""

import math
import os
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any, Unpack

import numpy as np
import shapely

from abrp_geo import messages
from abrp_geo.api.keywords import (
    CalibrationOptions,
    FacilityInput,
    FilePath,
    RegionOptions,
    StudyOptions,
    TableInput,
)
from abrp_geo.api.options import Options, checked, number
from abrp_geo.api.reading import for_roads_alone, read_incident, read_scenario, without_requests
from abrp_geo.clock import LATEST_S
from abrp_geo.errors import InputError, collect_warnings, warn
from abrp_geo.forecast.calibration import calibrate_sizes
from abrp_geo.forecast.fleets import MAX_FORECAST_CAPACITY, USUAL_FLEETS, Forecaster, tours_for
from abrp_geo.forecast.region import Region
from abrp_geo.forecast.study import Design, run_study
from abrp_geo.messages.stored import texts
from abrp_geo.model.inputs import MAX_PEOPLE, MAX_REQUESTS, MAX_VEHICLES, Closure
from abrp_geo.model.plan import Calibration
from abrp_geo.model.settings import Method
from abrp_geo.planner import snap_to_roads
from abrp_geo.planning.incident import MAX_TRIPS, lonlat_of
from abrp_geo.planning.network.road_parts import part_around, positions_of
from abrp_geo.planning.network.road_source import roads_for
from abrp_geo.planning.zoning import outline_of
from abrp_geo.read.subjects.closures import read_closures
from abrp_geo.read.subjects.population import read_population
from abrp_geo.read.table import ReadOptions
from abrp_geo.results import Forecast, Study, promote
from abrp_geo.solve.methods import check_size
from abrp_geo.theory import gr_sizes
from abrp_geo.write.folder import check_folder


def calibrate(
    facility: FacilityInput,
    capacity: int = 20,
    *,
    requests: TableInput | None = None,
    **options: Unpack[CalibrationOptions],
) -> Calibration:
    """Fit the tour constants β and κ for a region.

    The region is the place or box if there is one, else the hull of the requests or of the
    `population`, else all the roads.
    """
    chosen = checked(options, CalibrationOptions)
    capacity = number("capacity", capacity, 1, MAX_FORECAST_CAPACITY, whole=True)
    if requests is None:
        return Forecaster(_region(facility, chosen), 1, capacity).fit.calibration
    if chosen.population is not None:
        raise InputError(messages.calibrate_on_one_kind())
    incident = read_incident(requests, facility, capacity, 1, for_roads_alone(chosen))
    on_roads = snap_to_roads(incident, chosen.area)
    served = [r for i, r in enumerate(incident.requests) if i not in on_roads.locations.unserved]
    sizes = gr_sizes(len(served), capacity)
    fit = None
    if served:
        fit = calibrate_sizes(on_roads, lonlat_of(served), sizes, tours_for(sizes[0]))
    if fit is None:
        raise InputError(messages.no_request_to_calibrate_on(incident.source))
    return fit


def forecast_fleet(
    people: int,
    facility: FacilityInput,
    capacity: int | Sequence[int],
    *,
    vehicles: int | Sequence[int] | None = None,
    deadline: int | None = None,
    beta: float | None = None,
    **options: Unpack[RegionOptions],
) -> Forecast:
    """Forecast `gr` plans from the calibration alone, and the smallest fleet for a deadline.

    Given one capacity or one fleet size, the table adds others around it. `beta` takes the place
    of the tour constant that is fitted to the roads.
    """
    chosen = checked(options, RegionOptions)
    capacities = _numbers("capacity", capacity, MAX_FORECAST_CAPACITY)
    people = number("people", people, 1, min(MAX_PEOPLE, MAX_TRIPS * min(capacities)), whole=True)
    fleets = [] if vehicles is None else _numbers("vehicles", vehicles, MAX_VEHICLES)
    deadline = _deadline(deadline)
    beta = None if beta is None else number("beta", beta, 0.01, 100)
    if len(capacities) == 1:
        others = {math.ceil(capacities[0] / 2), min(30, capacities[0] * 3 // 2)}
        capacities += sorted(others - {capacities[0]})
    with collect_warnings() as warnings:
        region = _region(facility, chosen)
        if len(region.scenario.facilities) > 1:
            raise InputError(messages.forecast_needs_one_facility())
        if (beds := region.scenario.facilities[0].beds) is not None and beds < people:
            warn(messages.forecast_ignores_beds(beds, people))
        forecasters = [Forecaster(region, people, each, beta) for each in capacities]
    fits = [forecaster.fit_for(deadline) for forecaster in forecasters]
    estimates = []
    for forecaster, fit in zip(forecasters, fits, strict=True):
        needed = [fit.smallest_fleet, fit.smallest_fleet - 1] if fit.smallest_fleet else []
        sizes = dict.fromkeys([*fleets, *needed, *(USUAL_FLEETS if len(fleets) < 2 else ())])
        estimates += [forecaster.estimate(size, deadline) for size in sizes if size]
    return Forecast(
        people=people,
        unserved_share=round(forecasters[0].unserved_share, 4),
        deadline_s=deadline,
        estimates=tuple(estimates),
        fits=tuple(fits),
        beds=beds,
        given_beta=beta,
        warnings=texts(warnings),
    )


def study(
    people: int,
    facility: FacilityInput,
    capacity: int | Sequence[int],
    *,
    vehicles: int | Sequence[int] | None = None,
    method: Method | Sequence[Method] = "gr",
    incidents: int = 20,
    deadline: int | None = None,
    together: bool = False,
    out: FilePath | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
    **options: Unpack[StudyOptions],
) -> Study:
    """Plan the same made-up incidents under every combination of the listed options.

    Each facility, and each item of a list of `closures` (None for none), is tried on its own; or,
    if `together`, all the facilities at once. With `out` the study is saved there, and resumes from
    there. It runs on all cores, on `executor`, or on the Dask cluster at `scheduler`.
    """
    chosen = checked(options, StudyOptions)
    if chosen.settings.objective == "satisfaction":
        raise InputError(
            messages.option_not_a_choice("objective", ("mean", "last"), "satisfaction")
        )
    folder = None if out is None else Path(out)
    methods = [method] if isinstance(method, str) else list(dict.fromkeys(method))
    people = number("people", people, 1, MAX_REQUESTS, whole=True)
    for name in methods:
        check_size(people, checked({}, StudyOptions, method=name).settings.method)
    if folder:
        check_folder(folder, "study", ["study.csv", "report.html"])
    with collect_warnings() as warnings:
        if "gr" in methods and chosen.settings.objective == "last":
            warn(messages.gr_is_for_the_mean())
        design = Design(
            people=people,
            incidents=number("incidents", incidents, 1, 10_000, whole=True),
            deadline_s=_deadline(deadline),
            fleets=[] if vehicles is None else sorted(_numbers("vehicles", vehicles, MAX_VEHICLES)),
            capacities=_numbers("capacity", capacity, 1_000),
            methods=methods,
            closures=_closure_sets(chosen.closures, chosen.reading, without_requests(chosen).start),
            together=bool(together),
        )
        region = _region(facility, replace(chosen, closures=None))
        data = run_study(region, design, folder, executor, scheduler)
    result = promote(data, Study, warnings=texts(warnings))
    if folder:
        result.save(folder)
    return result


def _region(facility: FacilityInput, options: Options) -> Region:
    """Read the facility, the roads and the population from which incidents are made up."""
    homes = options.population
    population = None if homes is None else read_population(homes, options.reading)
    if not population and not options.area.is_named and options.zones is None:
        raise InputError(messages.forecast_region_not_named())
    scenario = read_scenario(facility, 1, 1, for_roads_alone(options), without_requests(options))
    shapes = outline_of(scenario.zones) or (population and population.shapes)
    lonlat = shapely.get_coordinates(shapes) if shapes else None
    roads = roads_for(scenario, options.area, lonlat)
    if roads.region is not None and not scenario.zones:
        roads = part_around(roads, positions_of(scenario))
    elif lonlat is not None:
        roads = part_around(roads, np.vstack([positions_of(scenario), lonlat]))
    return Region(scenario, roads, population)


def _closure_sets(
    sources: Any, reading: ReadOptions, start: datetime | None
) -> dict[str, tuple[Closure, ...]]:
    """Read the sets of closures that a study tries, and name each after its file."""
    sets: dict[str, tuple[Closure, ...]] = {}
    for index, source in enumerate(sources if isinstance(sources, list | tuple) else [sources], 1):
        name = Path(source).stem if isinstance(source, str | os.PathLike) else f"closures-{index}"
        if source is None or (isinstance(source, str) and source == "none"):
            sets["none"] = ()
        else:
            sets[f"{name}-{index}" if name in sets else name] = read_closures(
                source, reading, start
            )
    return sets or {"none": ()}


def _numbers(name: str, values: Any, most: int) -> list[int]:
    """Check an option that is one whole number or several, and list them without repeats."""
    listed = list(values) if isinstance(values, Iterable) else [values]
    return list(
        dict.fromkeys(number(name, value, 1, most, whole=True) for value in listed or [None])
    )


def _deadline(seconds: int | None) -> Any:
    return None if seconds is None else number("deadline", seconds, 1, LATEST_S, whole=True)
