"""A region with a facility and its people, whose sampled tours are kept in the cache."""

import hashlib
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import msgspec
import numpy as np
import shapely

from abrp_geo.errors import collect_warnings, warn
from abrp_geo.forecast.calibration import region_area
from abrp_geo.forecast.sampling import Sampler, along_streets, where_they_live
from abrp_geo.forecast.tours import Tours, sample_tours
from abrp_geo.messages import Message
from abrp_geo.messages.stored import is_known
from abrp_geo.model.inputs import Population
from abrp_geo.planning.incident import Incident
from abrp_geo.planning.network.on_roads import OnRoads
from abrp_geo.planning.zoning import outline_of
from abrp_geo.roads.loading import RoadSource
from abrp_geo.roads.map.cache import EDITION
from abrp_geo.storage import cache_key, cache_path, keep_in_cache


class CachedTours(msgspec.Struct):
    """Sampled tours as the cache holds them, with the warnings to repeat when they are reused."""

    tours: Tours
    area_km2: float
    warnings: list[Message]


@dataclass(eq=False)
class Region:
    """A facility, the roads around it, and where people live.

    `scenario` is an incident with no requests. Nothing reads the roads until a tour is missing from
    the cache.
    """

    scenario: Incident
    roads: RoadSource
    population: Population | None

    @cached_property
    def _on_roads(self) -> tuple[OnRoads, list[Message]]:
        """The scenario placed on the roads and checked, with the warnings that this gave."""
        with collect_warnings() as warnings:
            on_roads = OnRoads(self.scenario, self.roads)
            on_roads.check()
        return on_roads, warnings

    @cached_property
    def _outline(self) -> Any:
        """Where people are drawn, in degrees: the zones, else any named region, else None."""
        return outline_of(self.scenario.zones) or self.roads.region

    @cached_property
    def area(self) -> Any:
        """The region's outline in metres."""
        if self.scenario.zones:
            return self.roads.roadmap.local.project(shapely.segmentize(self._outline, 0.005))
        if self.population:
            return region_area(self.roads, shapely.get_coordinates(self.population.shapes))
        return region_area(self.roads, self.roads.roadmap.segments.lonlat[::5])

    @cached_property
    def sampler(self) -> Sampler:
        """The source of made-up people: the population if there is one, else the streets."""
        if self.population:
            return where_they_live(self.population, self._outline, self.scenario.zones != ())
        return along_streets(self.roads.roadmap, self.area)

    @cached_property
    def key(self) -> str:
        """A hash that changes with anything that changes a tour. A study's keys rest on it."""
        people = hashlib.sha256()
        if self.population:
            people.update(b"".join(shapely.to_wkb(self.population.shapes)))
            people.update(np.array(self.population.counts).tobytes())
        settings = replace(
            self.scenario.settings, load_time=0, unload_time=0, time_limit=None, max_delay=None
        )
        region = None if self.roads.region is None else self.roads.region.wkb
        scenario = replace(self.scenario, vehicles=(), settings=settings)
        # Only where they are set, so that released studies keep their keys.
        extras: list[object] = [profile.name for profile in scenario.profiles if profile.fords]
        extras += [*scenario.zones, *(c.from_s for c in scenario.closures if c.from_s is not None)]
        extras += [c.ends_of for c in scenario.closures if c.ends_of is not None]
        # The made-up people are green, and a kind matters only beside another facility.
        facilities = scenario.facilities
        extras += [f.id for f in facilities if f.accepts is not None and "green" not in f.accepts]
        if len(facilities) > 1:
            extras += [(f.id, f.kind) for f in facilities if f.kind]
        return cache_key(self.roads.key, region, scenario, people.hexdigest(), *extras)

    def sample(self, stops: int, count: int) -> CachedTours:
        """Return `count` shortest tours of `stops` stops, from the cache if they are there."""
        path = cache_path("tours", f"{self.key}-{EDITION}-{stops}-{count}.json")
        with suppress(OSError, msgspec.MsgspecError):
            sample = msgspec.json.decode(path.read_bytes(), type=CachedTours)
            # Another build may have cached warnings that this catalogue cannot word.
            if all(map(is_known, sample.warnings)):
                for warning in sample.warnings:
                    warn(warning)
                return sample
        on_roads, warnings = self._on_roads
        tours = sample_tours(on_roads, self.sampler, stops, count, exact=True)
        sample = CachedTours(tours, self.area.area / 1e6, warnings)
        keep_in_cache(path, msgspec.json.encode(sample))
        return sample
