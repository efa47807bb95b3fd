"""The tour constant: Beardwood, Halton and Hammersley's length ≈ β·√(n·area)."""

import logging
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from scipy.special import stdtrit

from abrp_geo.forecast.sampling import along_streets
from abrp_geo.forecast.tours import Tours, sample_tours
from abrp_geo.model.plan import Calibration, PlanData, SampledTour
from abrp_geo.planning.network.on_roads import OnRoads
from abrp_geo.roads.geometry import Floats
from abrp_geo.roads.loading import RoadSource

log = logging.getLogger(__name__)

# A plan's own calibration has to be a small share of its run time.
_PLAN_TOURS = 12
_MOST_STOPS_TO_PROVE = 25
_MOST_STOPS_SAMPLED = 150
# Gives people who stand in one spot, or along one line, an area.
_LEAST_WIDTH_M = 100


def fit_constants(samples: Sequence[Tours], area_km2: float) -> Calibration:
    """Fit β and κ to two tours or more.

    It is least squares through the origin, weighted for errors that grow with √n.
    """
    roots = np.sqrt([tours.stops for tours in samples for _ in tours.seconds])
    kappas = np.concatenate([tours.seconds for tours in samples]) / roots
    betas = np.concatenate([tours.metres for tours in samples]) / roots / math.sqrt(area_km2 * 1e6)
    mean_of_others = (kappas.sum() - kappas) / (len(kappas) - 1)
    return Calibration(
        area_km2=round(area_km2, 4),
        beta=round(float(betas.mean()), 4),
        beta_interval=_interval(betas, 4),
        kappa_s=round(float(kappas.mean()), 1),
        kappa_interval_s=_interval(kappas, 1),
        holdout_error=round(
            float(np.mean(np.abs(mean_of_others - kappas) / np.maximum(kappas, 1))), 4
        ),
        tours=len(kappas),
        sampled_tours=tuple(
            SampledTour(stops=tours.stops, seconds=seconds, metres=round(metres))
            for tours in samples
            for seconds, metres in zip(tours.seconds, tours.metres, strict=True)
        ),
    )


def _interval(values: Floats, decimals: int) -> tuple[float, float]:
    """Return the 95% confidence interval of the mean."""
    half = stdtrit(len(values) - 1, 0.975) * values.std(ddof=1) / math.sqrt(len(values))
    return round(float(values.mean() - half), decimals), round(
        float(values.mean() + half), decimals
    )


def region_area(roads: RoadSource, lonlat: Floats) -> Any:
    """Return the region in metres: the user's place or box, or else the hull of the points."""
    local = roads.roadmap.local
    if roads.region is not None:
        return shapely.make_valid(local.project(shapely.segmentize(roads.region, 0.01)))
    hull = shapely.multipoints(local.to_metres(lonlat)).convex_hull
    return hull if hull.area > _LEAST_WIDTH_M**2 else hull.buffer(_LEAST_WIDTH_M / 2)


def calibrate_sizes(
    on_roads: OnRoads, lonlat: Floats, sizes: Sequence[int], tours: int
) -> Calibration | None:
    """Fit on tours sized like the trips that people ride on. None if too few can be driven."""
    area = region_area(on_roads.roads, lonlat)
    roadmap, servable = on_roads.main.usable.network.roadmap, on_roads.main.snapper.servable
    nearby = area.buffer(on_roads.incident.settings.snap_limit)
    areas = [
        a for a in (area, nearby) if shapely.intersects(a, roadmap.segments.lines[servable]).any()
    ]
    if not areas:
        return None
    sampler = along_streets(roadmap, areas[0], servable)
    riders = np.sort(np.repeat(sizes, sizes))
    wanted = riders[((np.arange(tours) + 0.5) * len(riders) / tours).astype(int)]
    samples = [
        sample_tours(on_roads, sampler, stops, count, exact=stops <= _MOST_STOPS_TO_PROVE)
        for stops, count in Counter(wanted.clip(max=_MOST_STOPS_SAMPLED).tolist()).items()
    ]
    if sum(len(sample.seconds) for sample in samples) < 2:
        return None
    return fit_constants(samples, area.area / 1e6)


def calibrate_plan(plan: PlanData, on_roads: OnRoads) -> Calibration | None:
    """Fit β and κ for a plan's region, and predict the arrival times of its trips from them."""
    if not plan.trips:
        return None
    log.info("Calibrating the tour constant")
    lonlat = np.array([(stop.lon, stop.lat) for trip in plan.trips for stop in trip.stops])
    fitted = calibrate_sizes(
        on_roads, lonlat, [len(trip.stops) for trip in plan.trips], _PLAN_TOURS
    )
    if fitted is None:
        return None
    free_s = {vehicle.id: float(vehicle.ready_s) for vehicle in plan.vehicles}
    arrivals = []
    for trip in plan.trips:
        loading_s = sum(stop.depart_s - stop.arrive_s for stop in trip.stops)
        arrivals.append(
            free_s[trip.vehicle] + fitted.kappa_s * math.sqrt(len(trip.stops)) + loading_s
        )
        free_s[trip.vehicle] = arrivals[-1] + trip.people * plan.settings.unload_time
    mean_s = np.average(arrivals, weights=[trip.people for trip in plan.trips])
    return replace(
        fitted,
        predicted_mean_arrival_s=round(float(mean_s), 1),
        predicted_arrivals_s=tuple(map(round, arrivals)),
    )
