"""From a plan and the news to the next revision."""

import logging
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from abrp_geo import messages
from abrp_geo.incident.state import State
from abrp_geo.messages.stored import texts
from abrp_geo.model import polyline
from abrp_geo.model.inputs import Vehicle
from abrp_geo.model.plan import PlanData, Revision, Trip, VehicleState
from abrp_geo.planning.incident import lonlat_of
from abrp_geo.planning.later_closures.urgency import ahead_of_closures
from abrp_geo.planning.network.on_roads import OnRoads
from abrp_geo.planning.network.road_parts import snap_to_enough_roads
from abrp_geo.planning.network.under_way import TRAPPED
from abrp_geo.planning.output.compromises import warn_of_compromises
from abrp_geo.planning.output.drawing import on_the_map
from abrp_geo.planning.output.timetable import plan_of, with_a_stop_for_each_request
from abrp_geo.planning.replan.changes import moves_between, what_changed
from abrp_geo.planning.replan.joining import Joined
from abrp_geo.planning.replan.left_behind import left_behind, out_of_time
from abrp_geo.planning.replan.news import News, check_news
from abrp_geo.planning.replan.promised import promises_of
from abrp_geo.planning.replan.remainder import Remainder
from abrp_geo.planning.replan.situation import Situation
from abrp_geo.planning.replan.telling import with_everyone_told
from abrp_geo.planning.replan.told_places import with_walks_as_told
from abrp_geo.planning.walking.pick_up_points import with_pick_up_points
from abrp_geo.planning.walking.walking_plans import at_points_in_use
from abrp_geo.roads.loading import RoadSource
from abrp_geo.roads.routing.snapping import Spot
from abrp_geo.solve.core.problem import Problem
from abrp_geo.solve.repair.choosing import Revised, solve_again

log = logging.getLogger(__name__)


def revise(old: PlanData, news: News, roads: RoadSource) -> PlanData:
    """Return the next revision of a plan."""
    check_news(old, news)
    remainder = _remainder(old, news, roads)
    remainder.on_roads.check(needs_facility=False)
    situation = remainder.situation

    log.info(messages.planning_the_rest_with(news.settings.method))
    revised = _solved(remainder)
    solution = revised.solution
    joined = Joined(remainder, with_a_stop_for_each_request(solution))
    unserved, stranded = left_behind(remainder, solution)

    # Trips that leave in the same second keep their order.
    order = {(trip.vehicle, trip.depart_s): number for number, trip in enumerate(old.trips)}
    trips = sorted(
        (trip for own in joined.trips.values() for trip in own),
        key=lambda trip: (trip.depart_s, order.get((trip.vehicle, trip.depart_s), len(order))),
    )
    whole, state = situation.incident, situation.state
    vehicles = tuple(
        _ready_in_time(vehicle, joined.trips[vehicle.id]) for vehicle in whole.vehicles
    )
    trips = with_walks_as_told(trips, old)
    plan = plan_of(replace(whole, vehicles=vehicles), trips, unserved)
    warn_of_compromises(plan, news.at_s)

    moves = moves_between(old.trips, trips)
    changes = tuple(what_changed(situation, plan, moves, revised))
    revision = Revision(
        number=situation.earlier.number + 1,
        at_s=news.at_s,
        changes=texts(changes),
        change_messages=changes,
        moves=moves,
        vehicles=tuple(_vehicle_states(joined)),
        out_of_service=tuple(state.out_of_service),
        broken_down=tuple(state.broken_down),
        closed_facilities=tuple(state.closed),
        cancelled=tuple(state.cancelled),
        rescued=_rescued(state, plan),
        stranded=tuple(stranded),
        halted=tuple(joined.halted),
        later_calls=situation.earlier.later_calls + len(whole.requests) - len(old.requests),
    )
    calibration = old.calibration and replace(
        old.calibration, predicted_mean_arrival_s=None, predicted_arrivals_s=()
    )
    plan = replace(plan, revision=revision, events=tuple(state.events), calibration=calibration)
    # A retraction may give a vehicle back a profile that none has now.
    in_use = {profile.name for profile in plan.profiles}
    unused = tuple(profile for profile in old.profiles if profile.name not in in_use)
    plan = replace(plan, profiles=plan.profiles + unused)
    return with_everyone_told(old, on_the_map(plan, remainder.on_roads, plan.trips))


def _rescued(state: State, plan: PlanData) -> dict[str, int]:
    """Count the rescued by request, but for any whom a report has since put on a trip."""
    missing = Counter({one.id: one.everyone.total for one in plan.requests})
    for stop in (stop for trip in plan.trips for stop in trip.stops):
        missing[stop.id] -= stop.people
    for entry in plan.unserved:
        missing[entry.id] -= entry.people
    return dict(missing & Counter({name: state.rescued(name) for name in +missing}))


def _solved(remainder: Remainder) -> Revised:
    """Repair the old plan, or make a fresh one if that saves more people from a later closure."""
    on_roads, settings = remainder.on_roads, remainder.situation.news.settings
    problem = at_points_in_use(remainder.problem(), on_roads, remainder.settled)
    promises = promises_of(remainder)

    def attempt(problem: Problem, afresh: bool) -> Revised:
        found = solve_again(problem, promises, settings, afresh=afresh)
        solution = with_pick_up_points(found.solution, on_roads, settings.method, remainder.settled)
        return replace(found, solution=solution)

    # Those who are listed for rescue must not displace anyone who has been promised a vehicle.
    is_afresh = remainder.situation.is_afresh
    stay_listed = on_roads.has_closures_to_come and not (promises.has_new_conditions or is_afresh)
    rest, listed = out_of_time(problem, remainder) if stay_listed else (problem, [])
    first = attempt(rest, is_afresh)
    solution, is_second = ahead_of_closures(
        replace(first.solution, turned_away=[*first.solution.turned_away, *listed]),
        problem,
        on_roads,
        lambda urgent: attempt(urgent, True).solution,
        promises.retiring,
    )
    return Revised(solution, is_fresh=True) if is_second else replace(first, solution=solution)


def _vehicle_states(joined: Joined) -> Iterator[VehicleState]:
    """Yield where each vehicle is, as yet with no orders."""
    for index, vehicle in enumerate(joined.trips):
        progress, start = joined.situation.progress[vehicle], joined.on_roads.start_of(index)
        lon, lat = (start.lon, start.lat) if isinstance(start, Spot) else (None, None)
        if progress.fix:
            lon, lat = progress.fix.rounded
        yield VehicleState(
            id=vehicle,
            ready_s=progress.ready_s,
            lat=lat,
            lon=lon,
            is_halted=vehicle in joined.standing,
            is_cut_off=start == TRAPPED,
        )


def _remainder(old: PlanData, news: News, roads: RoadSource) -> Remainder:
    tried: list[Remainder] = []

    def lay(part: RoadSource) -> OnRoads:
        tried[:] = [Remainder(Situation(old, news, part), part)]
        return tried[0].on_roads

    listings = (news.requests, news.facilities, news.vehicles)
    named = [entry.thing for listing in listings for entry in listing.entries]
    lonlat = lonlat_of([*old.requests, *old.facilities, *old.vehicles, *named])
    if roads.whole:
        # The vehicles are somewhere on their routes.
        routes = polyline.decode_many([leg.path for trip in old.trips for leg in trip.legs])
        lonlat = np.vstack([lonlat, *(route[::10] for route in routes)])
    snap_to_enough_roads(roads, lonlat, news.settings, lay)
    return tried[0]


def _ready_in_time(vehicle: Vehicle, trips: list[Trip]) -> Vehicle:
    """`ready_s` goes on saying when it could first leave, whatever pause has come since."""
    return replace(vehicle, ready_s=min(vehicle.ready_s, trips[0].depart_s)) if trips else vehicle
