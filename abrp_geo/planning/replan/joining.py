"""Join a solution for the remainder to what the vehicles have driven."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from abrp_geo.model import polyline
from abrp_geo.model.people import People
from abrp_geo.model.plan import Leg, Stop, Trip, counted_in
from abrp_geo.planning.output.drawing import draw_trip
from abrp_geo.planning.output.timetable import to_trip
from abrp_geo.planning.replan.progress import Begun
from abrp_geo.planning.replan.remainder import Remainder, is_same_way
from abrp_geo.roads.geometry import bearing, metres_along, turn_angle
from abrp_geo.roads.routing.vehicle_positions import Fix
from abrp_geo.solve.core.problem import Route
from abrp_geo.solve.core.schedule import TimedRoute, legs_of, time_route
from abrp_geo.solve.methods import Solution

_TURNING_ROUND_DEGREES = 150


class Joined:
    """`trips` holds every trip of the new plan, by vehicle."""

    def __init__(self, remainder: Remainder, solution: Solution) -> None:
        self.remainder, self.problem = remainder, solution.problem
        self.situation, self.on_roads = remainder.situation, remainder.on_roads
        self._roadmap = self.on_roads.roads.roadmap
        self.trips: dict[str, list[Trip]] = {}
        self.halted: list[Trip] = []
        # The vehicles that stand on the road, at the end of a halted trip.
        self.standing: set[str] = set()
        series: list[list[TimedRoute]] = [[] for _ in remainder.incident.vehicles]
        for timed in solution.schedule:
            series[timed.route.vehicle].append(timed)
        for index, vehicle in enumerate(remainder.incident.vehicles):
            self.trips[vehicle.id] = list(self._trips_of(index, vehicle.id, series[index]))
        self.halted.sort(key=lambda trip: trip.arrive_s)

    def _trips_of(self, vehicle: int, vehicle_id: str, series: list[TimedRoute]) -> Iterator[Trip]:
        progress = self.situation.progress[vehicle_id]
        yield from progress.done
        self.halted += map(self._halted, progress.abandoned)
        if begun := progress.begun:
            if first := series.pop(0) if series else self._empty_run(vehicle, vehicle_id):
                yield self._resumed(begun, first, progress.fix)
            else:
                self.halted.append(self._halted(begun.past))
                self.standing.add(vehicle_id)
        for timed in series:
            yield _with_riders(self._drawn(timed), self._riders(timed))

    def _empty_run(self, vehicle: int, vehicle_id: str) -> TimedRoute | None:
        """With nobody to bring in, it still leaves the road for the nearest open facility."""
        state, locations = self.situation.state, self.on_roads.locations
        if vehicle_id in state.broken_down:
            return None
        own = self.problem.vehicles[vehicle]
        runs = (
            time_route(
                self.problem,
                Route(vehicle=vehicle, loads=(), facility=end),
                own.start,
                own.ready_s,
            )
            for end, name in enumerate(state.facilities)
            if name not in state.closed
            and locations.facilities[end] not in locations.barred[vehicle]
        )
        roads = self.on_roads.snapped_for(vehicle).timed

        def drawback(timed: TimedRoute) -> tuple[bool, int]:
            return not roads.drive(*legs_of(self.problem, timed)[0]).is_clear, timed.arrive_s

        return min(runs, key=drawback, default=None)

    def _drawn(self, timed: TimedRoute) -> Trip:
        trip = to_trip(self.remainder.incident, self.problem, timed)
        trip = draw_trip(trip, self.on_roads, self.problem, timed)
        cohorts = (
            self.remainder.cohorts[self.problem.pickups[v.load.pickup].request]
            for v in timed.visits
        )
        stops = (
            replace(s, transfer_from=p.vehicle) for s, p in zip(trip.stops, cohorts, strict=True)
        )
        return replace(trip, stops=tuple(stops))

    def _riders(self, timed: TimedRoute) -> dict[str, People]:
        riders: dict[str, People] = defaultdict(People)
        for index, count in timed.route.loads[: timed.riders]:
            for part, people in self.problem.pickups[index].parts_of(count):
                own_id = self.remainder.cohorts[part.request].id
                riders[own_id] = riders[own_id].plus(part.cargo(people).by_mobility)
        return riders

    def _resumed(self, begun: Begun, timed: TimedRoute, fix: Fix | None) -> Trip:
        past, rest, riders = begun.past, self._drawn(timed), self._riders(timed)
        made = _brought_in(past.stops, riders)
        legs = (*past.legs[:-1], self._present_leg(begun, rest, fix), *rest.legs[1:])
        nodes = rest.osm_nodes[past.osm_nodes[-1:] == rest.osm_nodes[:1] :]
        trip = replace(
            rest,
            depart_s=past.depart_s,
            depart_time=past.depart_time,
            drive_s=sum(leg.drive_s for leg in legs),
            tour_proven=False,
            stops=(*made, *rest.stops),
            legs=legs,
            osm_nodes=(*past.osm_nodes, *nodes),
        )
        if (whole := begun.whole) and [leg.path for leg in legs] == [
            leg.path for leg in whole.legs
        ]:
            trip = replace(trip, osm_nodes=whole.osm_nodes, tour_proven=whole.tour_proven)
        return _with_riders(trip, riders)

    def _present_leg(self, begun: Begun, rest: Trip, fix: Fix | None) -> Leg:
        """Any time that the vehicle stood on the way counts as driving."""
        driven, new = begun.past.legs[-1], rest.legs[0]
        shape, drive_s = polyline.decode(new.path), rest.depart_s - driven.depart_s + new.drive_s
        if begun.whole and is_same_way(self._roadmap, shape, begun.ahead):
            old = begun.whole.legs[len(begun.past.stops)]
            if (old.depart_s, old.drive_s) == (driven.depart_s, drive_s):
                return old
            return replace(
                old,
                depart_s=driven.depart_s,
                drive_s=drive_s,
                resume_s=rest.depart_s,
                resume_share=begun.share,
            )
        steps = list(new.steps)
        if fix and fix.behind and steps and steps[0].bearing is not None:
            heading = bearing(*self._roadmap.local.to_metres([fix.behind, fix.here]))
            if abs(turn_angle(heading, steps[0].bearing)) > _TURNING_ROUND_DEGREES:
                steps[0] = replace(steps[0], turn="turn_round")
        behind = polyline.decode(driven.path)
        before_m, after_m = (
            float(metres_along(one)[-1]) for one in (behind, np.vstack([behind[-1], shape[1:]]))
        )
        return Leg(
            depart_s=driven.depart_s,
            drive_s=drive_s,
            distance_m=driven.distance_m + new.distance_m,
            path=polyline.encode(np.vstack([behind, shape[1:]])),
            steps=(*driven.steps, *steps),
            resume_s=rest.depart_s,
            resume_share=before_m / max(1e-9, before_m + after_m),
        )

    def _halted(self, past: Trip) -> Trip:
        """Return a trip as ending on the road, where its last leg does."""
        arrive_s = past.legs[-1].depart_s + past.legs[-1].drive_s
        return replace(
            past,
            arrive_s=arrive_s,
            arrive_time=self.situation.incident.settings.clock.time_at(arrive_s),
            wait_s=0,
            queue_s=0,
            admitted_s=arrive_s,
            overtime_s=0,
            people=0,
            drive_s=sum(leg.drive_s for leg in past.legs),
            tour_proven=False,
            stops=_brought_in(past.stops, defaultdict(People)),
        )


def _brought_in(stops: Sequence[Stop], riders: dict[str, People]) -> tuple[Stop, ...]:
    """The stops made, with as many of those who boarded as `riders` has. It keeps the others."""
    people = [People()] * len(stops)
    for is_onward in (False, True):
        for number, stop in enumerate(stops):
            who = riders[stop.id].pick(People(stop.onward) if is_onward else counted_in(stop))
            people[number] = people[number].plus(who)
            riders[stop.id] = riders[stop.id].minus(who)
    return tuple(
        replace(stop, **who.as_fields(), onward=stop.people + stop.onward - who.total)
        for stop, who in zip(stops, people, strict=True)
    )


def _with_riders(trip: Trip, riders: dict[str, People]) -> Trip:
    """Those who were aboard before it began get a stop there."""
    here = polyline.decode(trip.legs[0].path)[0]
    (lon, lat), second = here.tolist(), trip.depart_s
    stops = [
        Stop(
            id=request_id,
            **who.as_fields(),
            arrive_s=second,
            depart_s=second,
            arrive_time=trip.depart_time,
            lat=lat,
            lon=lon,
            road_lat=lat,
            road_lon=lon,
            snap_m=0.0,
            aboard=True,
        )
        for request_id, who in riders.items()
        if who.total
    ]
    path = polyline.encode(np.vstack([here, here]))
    leg = Leg(depart_s=second, drive_s=0, distance_m=0, path=path, steps=())
    return replace(trip, stops=(*stops, *trip.stops), legs=(*[leg] * len(stops), *trip.legs))
