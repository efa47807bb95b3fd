"""Forecast a `gr` plan without routing it, by drawing trip times from a fit to sampled tours."""

import math
from bisect import bisect_left
from dataclasses import replace

import numpy as np

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.forecast.calibration import fit_constants
from abrp_geo.forecast.region import Region
from abrp_geo.model.inputs import MAX_VEHICLES
from abrp_geo.model.study import SURE_ENOUGH, Estimate, TourFit
from abrp_geo.roads.geometry import Floats, Ints
from abrp_geo.theory.allocation import golden_share

MAX_FORECAST_CAPACITY = 100
USUAL_FLEETS = (1, 2, 4, 8, 16)
_DRAWS = 1_000
# The same for every capacity, so that their forecasts share tours and can be compared.
_SIZES_SAMPLED = (1, 2, 5, 10, 20, 30, 50)


def fleet_trip_sizes(people: int, capacity: int, vehicles: int) -> list[int]:
    """Return the trip sizes that `gr` gives to identical vehicles, in order of departure."""
    sizes: list[int] = []
    while people:
        this_round = golden_share(people, vehicles)
        for waiting in range(vehicles, 0, -1):
            if this_round:
                sizes.append(min(capacity, math.ceil(this_round / waiting)))
                this_round -= sizes[-1]
                people -= sizes[-1]
    return sizes


def tours_for(stops: int) -> int:
    """Return how many tours of this size to sample. Long ones vary less, and cost more to prove."""
    for most_stops, tours in ((24, 120), (36, 40), (60, 20)):
        if stops <= most_stops:
            return tours
    return 8


class Forecaster:
    """Forecasts for one region and one capacity. Making one samples the tours and fits them.

    With a `beta`, every tour is stretched or shrunk, so that those of full vehicles have that β.
    """

    def __init__(
        self, region: Region, people: int, capacity: int, beta: float | None = None
    ) -> None:
        self.settings, self.capacity = region.scenario.settings, capacity
        sizes = [*(stops for stops in _SIZES_SAMPLED if stops < capacity), capacity]
        samples = [region.sample(stops, tours_for(stops)) for stops in sizes]
        tours, area_km2 = [sample.tours for sample in samples], samples[0].area_km2
        if any(len(one.seconds) < 2 for one in tours):
            raise InputError(messages.too_few_reached_to_forecast())
        if beta is not None:
            own = np.mean(tours[-1].metres) / math.sqrt(capacity * area_km2 * 1e6)
            tours = [one.stretched(beta / float(own)) for one in tours]
        self._tours = tours
        self.unserved_share = 1 - sum(t.reached for t in tours) / sum(t.drawn for t in tours)
        self.served = max(1, round(people * (1 - self.unserved_share)))

        # Each draw refits on resampled tours, so that the intervals hold the fit's own error too.
        random = np.random.default_rng(self.settings.seed)
        means = [random.choice(t.seconds, (_DRAWS, len(t.seconds))).mean(axis=1) for t in tours]
        weights = np.sqrt([len(t.seconds) for t in tours])[:, None]
        terms = _terms(np.array(sizes)) * weights
        self._curves = np.linalg.lstsq(terms, np.array(means) * weights, rcond=None)[0]
        fixed_s, root_s, stop_s = self._curves.mean(axis=1).round(1).tolist()
        self.fit = TourFit(
            capacity=capacity,
            calibration=fit_constants(tours[-1:], area_km2),
            fixed_s=fixed_s,
            root_s=root_s,
            stop_s=stop_s,
            tours=tuple((t.stops, seconds) for t in tours for seconds in t.seconds),
        )

    def estimate(self, vehicles: int, deadline_s: int | None) -> Estimate:
        """Forecast one fleet's arrival times, by simulating many draws of its trip times."""
        sizes = np.array(fleet_trip_sizes(self.served, self.capacity, vehicles))
        random = np.random.default_rng([self.settings.seed, 1])
        draws = max(100, min(_DRAWS, 2_000_000 // len(sizes)))
        durations = _terms(sizes) @ self._curves[:, :draws]
        for trip, size in enumerate(sizes):
            similar = min(self._tours, key=lambda tours: abs(np.log(tours.stops / size))).seconds
            durations[trip] *= random.choice(similar, draws) / max(1.0, float(np.mean(similar)))
        durations += self.settings.load_time * sizes[:, None]
        mean_s, last_s, p90_s = _dispatch(sizes, durations, vehicles, self.settings.unload_time)
        paper = _dispatch(
            sizes, self.fit.calibration.kappa_s * np.sqrt(sizes)[:, None], vehicles, 0
        )
        mean, last = (
            np.quantile(a, [0.05, 0.5, 0.95]).round().astype(int).tolist() for a in (mean_s, last_s)
        )
        return Estimate(
            vehicles=vehicles,
            capacity=self.capacity,
            trips=len(sizes),
            mean_arrival_s=mean[1],
            mean_arrival_interval_s=(mean[0], mean[2]),
            p90_arrival_s=round(np.median(p90_s)),
            last_arrival_s=last[1],
            last_arrival_interval_s=(last[0], last[2]),
            paper_mean_arrival_s=round(paper[0][0]),
            paper_last_arrival_s=round(paper[1][0]),
            deadline_chance=None if deadline_s is None else float((last_s <= deadline_s).mean()),
            simulations=draws,
        )

    def fit_for(self, deadline_s: int | None) -> TourFit:
        """Return the fit, with the smallest fleet that meets the deadline if any does."""
        if deadline_s is None:
            return self.fit

        def is_enough(vehicles: int) -> bool:
            return (self.estimate(vehicles, deadline_s).deadline_chance or 0) >= SURE_ENOUGH

        fleets = range(1, min(self.served, MAX_VEHICLES) + 1)
        found = bisect_left(fleets, True, key=is_enough)
        if found == len(fleets):
            return self.fit
        # One more vehicle can change the rounds for the worse, so look a little further down.
        smallest = next(filter(is_enough, fleets[max(0, found - 8) : found + 1]))
        return replace(self.fit, smallest_fleet=smallest)


def _terms(sizes: Ints) -> Floats:
    """Return the columns 1, √n and n, to which tour times are fitted."""
    return np.column_stack([np.ones(len(sizes)), np.sqrt(sizes), sizes])


def _dispatch(
    sizes: Ints, durations: Floats, vehicles: int, unload_s: int
) -> tuple[Floats, Floats, Floats]:
    """Return the mean, last and 90% arrival of each draw, which is a column of `durations`.

    Each trip goes to the vehicle that is free first.
    """
    draws = np.arange(durations.shape[1])
    free_s, arrivals = np.zeros((len(draws), vehicles)), np.empty_like(durations)
    for trip, size in enumerate(sizes):
        vehicle = free_s.argmin(axis=1)
        arrivals[trip] = free_s[draws, vehicle] + durations[trip]
        free_s[draws, vehicle] = arrivals[trip] + size * unload_s
    order = arrivals.argsort(axis=0)
    most_are_in = (10 * sizes[order].cumsum(axis=0) >= 9 * sizes.sum()).argmax(axis=0)
    p90_s = arrivals[order[most_are_in, draws], draws]
    return sizes @ arrivals / sizes.sum(), arrivals.max(axis=0), p90_s
