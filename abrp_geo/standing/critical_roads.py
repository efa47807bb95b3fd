"""The roads whose loss would cost a plan most: in people cut off, and then in delay.

The trips stay as they are. Planning again would hide a road's effect in the noise of the search.
"""

import logging
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from abrp_geo.model import polyline
from abrp_geo.model.inputs import Closure, Request
from abrp_geo.model.places import road_called
from abrp_geo.model.standing import CriticalRoad
from abrp_geo.planning.network.on_roads import OnRoads
from abrp_geo.roads.rules.passage import is_set
from abrp_geo.solve.core.problem import UNREACHABLE
from abrp_geo.solve.core.schedule import legs_of
from abrp_geo.solve.methods import Solution
from abrp_geo.standing.suspects import Detours, homes_behind

log = logging.getLogger(__name__)

# How many suspects are measured: of those that may cut off homes, may cut off a facility, or delay.
_CUTS_MEASURED, _FACILITIES_MEASURED, _DETOURS_MEASURED = 7, 3, 10
# If no way leads round a road to a stop, the stop moves. That is guessed to cost so many seconds.
_MOVED_STOP_S = 30

_Leg = tuple[int, int]


def critical_roads(
    base: OnRoads, planned: OnRoads, solution: Solution, homes: Sequence[Request]
) -> tuple[CriticalRoad, ...]:
    """Measure the likeliest roads, and return those whose loss costs anything, the worst first.

    `solution` is for `planned`. `base` is the same incident with a vehicle at each facility.
    `homes` are where everyone lives, each with how far they can walk.
    """
    losses = _Losses(base, planned, solution, homes)
    suspects = losses.suspects()
    roads = []
    for number, segment in enumerate(suspects):
        log.debug("Trying the loss of roads", extra={"done": number / len(suspects)})
        roads.append(losses.measure(segment))
    costly = (r for r in roads if r.people_cut_off or r.facilities_cut_off or r.total_delay_s)
    return tuple(
        sorted(costly, key=lambda r: (-r.people_cut_off - r.people_without_a_bed, -r.total_delay_s))
    )


class _Losses:
    """A plan's legs and its people's homes, in the locations of `base`."""

    def __init__(
        self, base: OnRoads, planned: OnRoads, solution: Solution, homes: Sequence[Request]
    ) -> None:
        self._base, self._schedule = base, solution.schedule
        self._roadmap = base.main.usable.network.roadmap
        ids = [facility.id for facility in base.incident.facilities]
        starts = (ids.index(vehicle.start_facility or "") for vehicle in planned.incident.vehicles)
        own = [*base.locations.facilities, *starts, *base.locations.requests]
        self._legs = [
            [(own[source], own[target]) for source, target, _ in legs_of(solution.problem, timed)]
            for timed in solution.schedule
        ]
        self._paths = {leg: base.main.times.path(*leg) for legs in self._legs for leg in legs}
        at_home = OnRoads(replace(base.incident, requests=tuple(homes)), base.roads)
        spots = (at_home.main.spots[location] for location in at_home.locations.requests)
        reached = [(home, spot) for home, spot in zip(homes, spots, strict=True) if spot]
        self._homes = [home for home, _ in reached]
        self._behind = homes_behind(
            base.main.usable.network,
            list(filter(None, base.main.spots[: len(ids)])),
            [spot for _, spot in reached],
            [home.walk or 0 for home in self._homes],
        )

    def suspects(self) -> list[int]:
        """Return the segments that are likely to cost most, and of each street only its worst."""
        cut_off = {
            segment: float(sum(self._homes[home].everyone.total for home in own))
            for segment, own in self._behind.items()
        }
        cuts: list[int] = []
        counted: set[int] = set()
        for segment in self._worst(cut_off):
            # One that lies behind another suspect would tell nothing new.
            if len(cuts) < _CUTS_MEASURED and not counted.issuperset(self._behind[segment]):
                cuts.append(segment)
                counted.update(self._behind[segment])
        delays, only_ways = self._estimates()
        taken = Counter[int]()
        for timed in self._schedule:
            taken[timed.route.facility] += timed.people
        ways_in = (self._worst(dict.fromkeys(only_ways[n], 1)) for n, _ in taken.most_common())
        cuts += [own[0] for own in ways_in if own and own[0] not in cuts][:_FACILITIES_MEASURED]
        others = [segment for segment in self._worst(delays) if segment not in cuts]
        return cuts + others[:_DETOURS_MEASURED]

    def _estimates(self) -> tuple[dict[int, float], dict[int, set[int]]]:
        """Estimate the total delay by segment, and by facility the segments of its only way in."""
        # A late leg delays its own trip, and the vehicle's later ones.
        riders, later = Counter[_Leg](), Counter[int]()
        for timed, legs in zip(self._schedule[::-1], self._legs[::-1], strict=True):
            later[timed.route.vehicle] += timed.people
            riders.update(dict.fromkeys(legs, later[timed.route.vehicle]))
        detours, spots = Detours(self._base.main.usable.network), self._base.main.spots
        delays: dict[int, float] = defaultdict(float)
        only_ways: dict[int, set[int]] = {}
        for number, ((source, target), people) in enumerate(sorted(riders.items())):
            log.debug("Looking for the roads that matter", extra={"done": number / len(riders)})
            start, end = spots[source], spots[target]
            extra_s = detours.of(start, end) if start and end else {}
            for segment, seconds in extra_s.items():
                delays[segment] += people * (_MOVED_STOP_S if math.isinf(seconds) else seconds)
            needed = {segment for segment, seconds in extra_s.items() if math.isinf(seconds)}
            only_ways[target] = only_ways.get(target, needed) & needed
        return delays, only_ways

    def _worst(self, costs: Mapping[int, float]) -> list[int]:
        """Sort segments by cost, a bridge first among equals, and keep the first of each street."""
        order = sorted(costs, key=lambda one: (-round(costs[one]), not self._is_bridge(one), one))
        firsts: dict[object, int] = {}
        for segment in order:
            if costs[segment]:
                firsts.setdefault(self._street(segment), segment)
        return list(firsts.values())

    def _is_bridge(self, segment: int) -> bool:
        roadmap = self._roadmap
        return is_set(roadmap.details.tag_sets[roadmap.segments.tag_sets[segment]], "bridge")

    def _street(self, segment: int) -> object:
        """Return a key for a segment's street. A bridge or an unnamed way is one of its own."""
        name = "" if self._is_bridge(segment) else self._roadmap.name_of(segment)
        return name or int(self._roadmap.segments.ways[segment])

    def measure(self, segment: int) -> CriticalRoad:
        """Close the middle of a segment as a user's closure would, and drive the same trips."""
        roadmap, base = self._roadmap, self._base
        roads, incident = roadmap.segments, base.incident
        middle_m = roads.lengths[segment] / 2
        lon, lat = roadmap.local.to_degrees(roads.point_at(segment, middle_m))[0].round(7).tolist()
        closure = Closure(id="", geometry={"type": "Point", "coordinates": [lon, lat]})
        homes = [self._homes[home] for home in self._behind.get(segment, ())]
        # Those at a pick-up point can move to another street.
        stops = (replace(r, walk=None) if r.gather_s else r for r in incident.requests)
        lost = OnRoads(
            replace(incident, requests=(*stops, *homes), closures=(*incident.closures, closure)),
            base.roads,
        )
        cut_off = sum(
            e.people for n, e in lost.locations.unserved.items() if n >= len(incident.requests)
        )
        extra_s, out_of_reach = self._extra_s(lost)
        delays = list(self._delays_s(extra_s))
        return CriticalRoad(
            name=road_called(roadmap.name_of(segment)).text,
            where=base.main.walking.points.landmarks.name(segment, middle_m).text,
            is_bridge=self._is_bridge(segment),
            lat=lat,
            lon=lon,
            path=polyline.encode(roads.lonlat[roads.starts[segment] : roads.starts[segment + 1]]),
            people_cut_off=cut_off,
            people_without_a_bed=self._without_a_bed(out_of_reach),
            facilities_cut_off=tuple(incident.facilities[n].id for n in sorted(out_of_reach)),
            detour_s=sum(extra_s.get(leg, 0) for legs in self._legs for leg in legs),
            people_delayed=sum(t.people for t, s in zip(self._schedule, delays, strict=True) if s),
            total_delay_s=sum(t.people * s for t, s in zip(self._schedule, delays, strict=True)),
            last_arrival_s=max(
                (t.arrive_s + s for t, s in zip(self._schedule, delays, strict=True)), default=0
            ),
        )

    def _extra_s(self, lost: OnRoads) -> tuple[dict[_Leg, int], set[int]]:
        """Return the seconds that the loss adds to each leg, and the facilities that it cuts off.

        The nearest other facility stands in for such a one. A stop that is cut off adds nothing.
        """
        roads, times = lost.main.usable.network.roadmap.segments, lost.main.times
        closed = np.isin(self._roadmap.segments.ways, roads.ways[np.isinf(roads.slowdowns)])
        facilities, extra_s = list(lost.locations.facilities), {}
        failed, reached = set(), set()
        for (source, target), path in self._paths.items():
            seconds = path.seconds
            if closed[path.arcs // 2].any():
                seconds = int(times.between([source], [target])[0, 0])
            if seconds < UNREACHABLE:
                reached.add(target)
            elif source in facilities or target in facilities:
                ends = ([source], facilities) if target in facilities else (facilities, [target])
                if (seconds := int(times.between(*ends).min())) < UNREACHABLE:
                    failed.add(target)
            if path.seconds < seconds < UNREACHABLE:
                extra_s[source, target] = seconds - path.seconds
        return extra_s, (failed - reached).intersection(facilities)

    def _delays_s(self, extra_s: Mapping[_Leg, int]) -> Iterator[int]:
        """Yield each trip's delay. Time that the vehicle would have stood waiting is made up."""
        behind_s = Counter[int]()
        for timed, legs in zip(self._schedule, self._legs, strict=True):
            late_s = max(0, behind_s[timed.route.vehicle] - timed.idle_s)
            waits = [*(visit.wait_s for visit in timed.visits), timed.wait_s]
            for leg, wait_s in zip(legs, waits, strict=True):
                late_s = max(0, late_s + extra_s.get(leg, 0) - wait_s)
            behind_s[timed.route.vehicle] = late_s
            yield late_s

    def _without_a_bed(self, out_of_reach: set[int]) -> int:
        """Count those for whom the other facilities have no room."""
        others = (f for n, f in enumerate(self._base.incident.facilities) if n not in out_of_reach)
        beds = sum(math.inf if facility.beds is None else facility.beds for facility in others)
        return (
            int(max(0, sum(timed.people for timed in self._schedule) - beds)) if out_of_reach else 0
        )
