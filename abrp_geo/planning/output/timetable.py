"""From a solution to a plan's trips and its list of the unserved."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, groupby

from abrp_geo import messages
from abrp_geo.errors import warn
from abrp_geo.messages import Message
from abrp_geo.model.people import People
from abrp_geo.model.plan import PlanData, Stop, Trip, Unserved
from abrp_geo.model.settings import AnyMethod
from abrp_geo.planning.incident import Incident, left_unserved
from abrp_geo.planning.output.admissions import batches_by_facility, with_admissions
from abrp_geo.planning.output.compromises import warn_of_compromises
from abrp_geo.planning.output.summary import summarise
from abrp_geo.planning.problem.suitability import Suitability
from abrp_geo.planning.problem.to_problem import LocationIndex
from abrp_geo.solve.admission.admit import Cause
from abrp_geo.solve.admission.groups import joined
from abrp_geo.solve.core.problem import Load, Problem
from abrp_geo.solve.core.schedule import TimedRoute, time_route
from abrp_geo.solve.core.traffic import with_queues
from abrp_geo.solve.methods import Solution


def to_timetable(
    incident: Incident,
    locations: LocationIndex,
    solution: Solution,
    method: AnyMethod | None = None,
) -> PlanData:
    """Turn a solution into a plan that has times but no drawn routes, and warn of compromises.

    `method` is needed only if it is not the incident's own.
    """
    solution = with_a_stop_for_each_request(solution)
    trips = tuple(to_trip(incident, solution.problem, timed) for timed in solution.schedule)
    unserved = [entry for _, entry in unserved_by_request(incident, locations, solution)]
    plan = plan_of(incident, trips, unserved, solution.lower_bound)
    plan = replace(plan, method=method or incident.method)
    warn_of_compromises(plan)
    return replace(plan, proven_optimal=solution.proven_optimal)


def with_a_stop_for_each_request(solution: Solution) -> Solution:
    """Return the solution with each visit for one request, as a plan's stops are.

    A group of several requests becomes a visit for each, and a request's pickups become one visit
    where they follow one another. No trip's times change.
    """
    pickups, routes = list(solution.problem.pickups), {}
    for number, timed in enumerate(solution.schedule):
        visited = [(pickups[visit.load.pickup], visit.load.people) for visit in timed.visits]
        parts = ((whole, *part) for whole, count in visited for part in whole.parts_of(count))
        runs = [
            list(run) for _, run in groupby(parts, lambda one: (one[1].request, one[0].location))
        ]
        if [run[0][0] for run in runs] == [whole for whole, _ in visited]:
            continue
        loads = list(timed.route.loads[: timed.riders])
        for run in runs:
            whole, one = run[0][0], joined([replace(part, people=n) for _, part, n in run])
            loads.append(Load(len(pickups), one.people))
            pickups.append(replace(one, location=whole.location, ready_s=whole.ready_s))
        routes[number] = replace(timed.route, loads=tuple(loads))
    problem = replace(solution.problem, pickups=tuple(pickups))
    schedule = (
        time_route(problem, routes[n], t.origin, t.depart_s - t.idle_s) if n in routes else t
        for n, t in enumerate(solution.schedule)
    )
    return replace(solution, problem=problem, schedule=with_queues(problem, schedule))


def plan_of(
    incident: Incident,
    trips: Sequence[Trip],
    unserved: Sequence[Unserved],
    lower_bound: int | None = None,
) -> PlanData:
    """Put trips and unserved people together as a plan of the incident, with its summary."""
    batches = list(chain.from_iterable(batches_by_facility(incident, trips).values()))
    return PlanData(
        method=incident.settings.method,
        proven_optimal=False,
        summary=summarise(incident, trips, unserved, batches, lower_bound),
        trips=with_admissions(trips, batches),
        unserved=tuple(unserved),
        skipped=incident.skipped,
        settings=incident.settings,
        requests=incident.requests,
        facilities=incident.facilities,
        vehicles=incident.vehicles,
        profiles=incident.profiles,
        zones=incident.zones,
    )


def unserved_by_request(
    incident: Incident, locations: LocationIndex, solution: Solution
) -> list[tuple[int, Unserved]]:
    """Return those who cannot be reached or are turned away, by request index, in queue order."""
    entries = [*locations.unserved.items(), *_turned_away(incident, solution)]
    return sorted(entries, key=lambda entry: entry[0])


def to_trip(incident: Incident, problem: Problem, timed: TimedRoute) -> Trip:
    """Turn a timed route, in the solvers' numbers, into a trip with ids and clock times."""
    stops, clock = [], incident.settings.clock
    for visit in timed.visits:
        pickup = problem.pickups[visit.load.pickup]
        request = incident.requests[pickup.request]
        stops.append(
            Stop(
                id=request.id,
                **pickup.cargo(visit.load.people).by_mobility.as_fields(),
                arrive_s=visit.arrive_s,
                depart_s=visit.depart_s,
                wait_s=visit.wait_s + visit.queue_s,
                queue_s=visit.queue_s,
                late_s=visit.late.seconds,
                in_time=visit.load.people - visit.late.people if visit.late.people else 0,
                arrive_time=clock.time_at(visit.arrive_s),
                lat=request.lat,
                lon=request.lon,
            )
        )
    return Trip(
        vehicle=incident.vehicles[timed.route.vehicle].id,
        facility=incident.facilities[timed.route.facility].id,
        depart_s=timed.depart_s,
        arrive_s=timed.arrive_s,
        wait_s=timed.wait_s + timed.queue_s,
        queue_s=timed.queue_s,
        admitted_s=timed.arrive_s,
        overtime_s=timed.overtime_s,
        depart_time=clock.time_at(timed.depart_s),
        arrive_time=clock.time_at(timed.arrive_s),
        people=timed.people,
        drive_s=sum(visit.drive_s for visit in timed.visits) + timed.last_drive_s,
        tour_proven=timed.route.tour_proven,
        stops=tuple(stops),
    )


def _turned_away(incident: Incident, solution: Solution) -> list[tuple[int, Unserved]]:
    """Return those whom the solver turned away, by request index, and warn if beds ran out."""
    people: dict[tuple[int, Cause, Message | None], People] = defaultdict(People)
    for turned in solution.turned_away:
        key = turned.request, turned.cause, turned.reason
        people[key] = people[key].plus(turned.cargo.by_mobility)
    short = sum(who.total for (_, cause, _), who in people.items() if cause == "no_beds")
    if short:
        warn(messages.beds_run_out(short))
    unserved, suitability = [], Suitability(incident.facilities, incident.vehicles)
    for (number, cause, reason), who in people.items():
        request = incident.requests[number]
        if cause == "no_beds":
            reason = messages.no_bed_left(short)
        elif cause == "not_accepted":
            reason = messages.class_not_accepted(request.priority or "green")
        elif reason is None:
            reason = _why_no_vehicle(incident, who, suitability.equipment(request))
        unserved.append((number, left_unserved(request, who, cause, reason)))
    return unserved


def _why_no_vehicle(incident: Incident, who: People, equipment: frozenset[str]) -> Message:
    if equipment:
        return messages.no_vehicle_with_equipment(who.neediest, sorted(equipment))
    if any(vehicle.layouts for vehicle in incident.vehicles):
        return messages.no_vehicle_with_place(who.neediest)
    return messages.no_vehicle_with_capacity(who.neediest, incident.settings.seats[who.neediest])
