"""What is left to plan, laid on the roads."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import shapely

from abrp_geo.model import polyline
from abrp_geo.model.inputs import Closure, Facility, Request
from abrp_geo.model.people import People
from abrp_geo.model.plan import Stop, Trip
from abrp_geo.planning.network.on_roads import OnRoads, ReplanState
from abrp_geo.planning.problem.suitability import bond_of, party_of
from abrp_geo.planning.problem.to_problem import PartySoFar, to_problem
from abrp_geo.planning.replan.cohorts import Cohort, cohort_at
from abrp_geo.planning.replan.progress import Begun
from abrp_geo.planning.replan.queues_so_far import with_queues_so_far
from abrp_geo.planning.replan.situation import Situation
from abrp_geo.planning.replan.told_places import places_promised, points_promised
from abrp_geo.roads.geometry import Floats
from abrp_geo.roads.loading import RoadSource
from abrp_geo.roads.map.roadmap import RoadMap
from abrp_geo.roads.routing.vehicle_positions import Fix, LonLat
from abrp_geo.solve.core.problem import Problem

_SAME_WAY_M = 3.0


class Remainder:
    """Its incident has one request for each of the `cohorts`, and the beds that are free."""

    def __init__(self, situation: Situation, roads: RoadSource) -> None:
        self.situation, whole = situation, situation.incident
        requests = dict(self._cohorts())
        self.cohorts = list(requests)
        self.numbers = {cohort: number for number, cohort in enumerate(self.cohorts)}
        self.vehicles = {vehicle.id: number for number, vehicle in enumerate(whole.vehicles)}
        self.ends = {facility.id: number for number, facility in enumerate(whole.facilities)}
        progress = [situation.progress[vehicle.id] for vehicle in whole.vehicles]
        self.incident = replace(
            whole,
            requests=tuple(requests.values()),
            facilities=tuple(map(self._with_free_beds, whole.facilities)),
            vehicles=tuple(
                replace(vehicle, ready_s=own.ready_s)
                for vehicle, own in zip(whole.vehicles, progress, strict=True)
            ),
        )
        kept = {
            self.numbers[Cohort(own_id)]: stop
            for own_id, stop in places_promised(situation).items()
            if Cohort(own_id) in self.numbers
        }
        midway = ReplanState(
            promised_points=points_promised(kept, situation),
            now_s=situation.news.at_s,
            vehicles={number: own.fix for number, own in enumerate(progress) if own.fix},
            roadside={
                n: self._beside(p.vehicle, p.roadside)
                for p, n in self.numbers.items()
                if p.roadside
            },
            aboard={n: self.vehicles[p.vehicle] for p, n in self.numbers.items() if p.is_aboard},
        )
        self.on_roads = OnRoads(self.incident, roads, midway)
        # Whose place is not for choosing again.
        self.settled = {n for cohort, n in self.numbers.items() if cohort.vehicle}
        self.settled |= {n for n, stop in kept.items() if self._is_still_at(n, stop)}
        if _slowdowns(situation.old.closures) == _slowdowns(whole.closures):
            for number, own in enumerate(progress):
                if own.begun and own.begun.whole:
                    self._keep_time_of_leg(number, own.begun, own.begun.whole)

    def _cohorts(self) -> Iterator[tuple[Cohort, Request]]:
        """Yield each cohort in queue order. Those who were picked up have met any deadline."""
        for request in self.situation.incident.requests:
            own = self.situation.cohorts.get(request.id, {})
            for cohort in sorted((cohort for cohort in own if cohort.vehicle), key=repr):
                lon, lat = cohort.roadside or (None, None)
                part = _only(own[cohort], request)
                yield cohort, replace(part, lat=lat, lon=lon, deadline_s=None, walk=0.0, bays=None)
            if who := own.get(Cohort(request.id)):
                # The row that gave the bays may have been fetched already.
                bays = self.situation.incident.bays_at(request)
                yield (
                    Cohort(request.id),
                    _only(who, replace(request, bays=bays) if bays else request),
                )

    def _parties_so_far(self) -> list[PartySoFar]:
        """Return, for each of the incident's requests, where its party has gone or is to go."""
        situation = self.situation
        parties = {own_id: party_of(request) for own_id, request in situation.new_requests.items()}
        keys = {own_id: party or f"request {own_id}" for own_id, party in parties.items()}
        arrived: dict[str, set[int]] = defaultdict(set)
        promised: dict[str, set[int]] = defaultdict(set)
        trips = [(trip, arrived) for own in situation.progress.values() for trip in own.done]
        if not situation.is_afresh:
            trips += [(t, promised) for own in situation.progress.values() for t, _ in own.left]
        for trip, facilities in trips:
            if trip.facility not in situation.state.closed:
                for stop in (stop for stop in trip.stops if stop.people):
                    facilities[keys[stop.id]].add(self.ends[trip.facility])
        return [
            PartySoFar(parties[own], frozenset(arrived[keys[own]]), frozenset(promised[keys[own]]))
            for own in (cohort.id for cohort in self.cohorts)
        ]

    def _is_still_at(self, number: int, stop: Stop) -> bool:
        location = self.on_roads.locations.requests[number]
        spots = (view.spots[location] for view in self.on_roads.by_profile.values())
        if stop.point is None:
            return any(spot and not spot.walk_m for spot in spots)
        return any(
            spot and (spot.lon, spot.lat) == (stop.road_lon, stop.road_lat) for spot in spots
        )

    def _beside(self, vehicle: str, location: LonLat) -> Fix:
        """While the vehicle stands there, its people are on its side of the road."""
        fix = self.situation.progress[vehicle].fix
        return fix if fix and fix.rounded == location else Fix(location)

    def _with_free_beds(self, facility: Facility) -> Facility:
        if facility.id in self.situation.state.closed:
            return replace(facility, beds=0)
        if facility.beds is None:
            return facility
        return replace(
            facility, beds=max(0, facility.beds - self.situation.beds_taken[facility.id])
        )

    def _keep_time_of_leg(self, vehicle: int, begun: Begun, trip: Trip) -> None:
        """Its position is a guess at an even speed, which must not shift the times it was given."""
        locations, made = self.on_roads.locations, len(begun.past.stops)
        target = locations.facilities[self.ends[trip.facility]]
        if made < len(trip.stops):
            if (number := self.numbers.get(cohort_at(trip.stops[made]))) is None:
                return
            target = locations.requests[number]
        if target not in locations.barred[vehicle]:
            roads, start = self.on_roads.snapped_for(vehicle).timed, locations.starts[vehicle]
            usable, times, path, _ = roads.drive(
                start, target, self.incident.vehicles[vehicle].ready_s
            )
            shape = polyline.decode(usable.legs.describe(times, path, 0).path)
            if is_same_way(usable.network.roadmap, shape, begun.ahead):
                times.set_leg(start, target, begun.left_s)
                roads.forget_drives()

    def problem(self) -> Problem:
        """To the solvers, whoever has called by now has been waiting all along."""
        problem = to_problem(self.incident, self.on_roads.locations, self._parties_so_far())
        at_s = self.situation.news.at_s
        pickups = (replace(p, ready_s=0) if 0 < p.ready_s <= at_s else p for p in problem.pickups)
        problem = replace(problem, pickups=tuple(pickups))
        return with_queues_so_far(problem, self.incident, self.situation)


def _only(who: People, request: Request) -> Request:
    """Return the request with only these of its people."""
    if who == request.everyone:
        return request
    counts = who.as_fields()
    counts["people"] -= who.companions
    # The last few of a large group are no household.
    together = request.together if bond_of(request) else False
    return replace(request, **counts, mobility=who.neediest, together=together)


def is_same_way(roadmap: RoadMap, one: Floats, other: Floats | None) -> bool:
    if other is None:
        return False
    first, second = (shapely.LineString(roadmap.local.to_metres(s)) for s in (one, other))
    if abs(first.length - second.length) > _SAME_WAY_M:
        return False
    return bool(
        shapely.hausdorff_distance(first, second) < _SAME_WAY_M or first.length < _SAME_WAY_M
    )


def _slowdowns(closures: tuple[Closure, ...]) -> list[Closure]:
    return [closure for closure in closures if closure.slowdown]
