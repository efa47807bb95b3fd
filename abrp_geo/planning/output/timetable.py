"""From a solution to a plan's trips and its list of the unserved."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from abrp_geo import messages
from abrp_geo.errors import warn
from abrp_geo.messages import Message
from abrp_geo.model.plan import PlanData, Stop, Trip, Unserved
from abrp_geo.planning.incident import Incident
from abrp_geo.planning.output.summary import summarise
from abrp_geo.planning.problem.to_problem import LocationIndex
from abrp_geo.solve.core.problem import Problem
from abrp_geo.solve.core.schedule import TimedRoute
from abrp_geo.solve.methods import Solution


def to_timetable(incident: Incident, locations: LocationIndex, solution: Solution) -> PlanData:
    """Turn a solution into a plan that has times but no drawn routes, and warn of compromises."""
    trips = tuple(to_trip(incident, solution.problem, timed) for timed in solution.schedule)
    warn_of_compromises(incident, solution)
    unserved = list(unserved_by_request(incident, locations, solution).values())
    plan = plan_of(incident, trips, unserved, solution.lower_bound)
    return replace(plan, proven_optimal=solution.proven_optimal)


def plan_of(
    incident: Incident,
    trips: Sequence[Trip],
    unserved: Sequence[Unserved],
    lower_bound: int | None = None,
) -> PlanData:
    """Put trips and unserved people together as a plan of the incident, with its summary."""
    return PlanData(
        method=incident.settings.method,
        proven_optimal=False,
        summary=summarise(incident, trips, unserved, lower_bound),
        trips=tuple(trips),
        unserved=tuple(unserved),
        skipped=incident.skipped,
        settings=incident.settings,
        requests=incident.requests,
        facilities=incident.facilities,
        vehicles=incident.vehicles,
        profiles=incident.profiles,
    )


def unserved_by_request(
    incident: Incident, locations: LocationIndex, solution: Solution
) -> dict[int, Unserved]:
    """Return those who cannot be reached or are turned away, by request index, in queue order."""
    return dict(sorted((locations.unserved | _turned_away(incident, solution)).items()))


def to_trip(incident: Incident, problem: Problem, timed: TimedRoute) -> Trip:
    """Turn a timed route, in the solvers' numbers, into a trip with ids and clock times."""
    stops, clock = [], incident.settings.clock
    for visit in timed.visits:
        pickup = problem.pickups[visit.load.pickup]
        request = incident.requests[pickup.request]
        stops.append(
            Stop(
                id=request.id,
                people=visit.load.people,
                arrive_s=visit.arrive_s,
                depart_s=visit.depart_s,
                wait_s=visit.wait_s,
                late_s=visit.late_s,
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
        depart_time=clock.time_at(timed.depart_s),
        arrive_time=clock.time_at(timed.arrive_s),
        people=timed.people,
        drive_s=sum(visit.drive_s for visit in timed.visits) + timed.last_drive_s,
        tour_proven=timed.route.tour_proven,
        stops=tuple(stops),
    )


def warn_of_compromises(incident: Incident, solution: Solution) -> None:
    """Warn of patients who go to no hospital, and of groups that are split against their wish."""
    misplaced: dict[Message, None] = {}
    parts: Counter[int] = Counter(turned.request for turned in solution.turned_away)
    for timed in solution.schedule:
        for pickup in (solution.problem.pickups[load.pickup] for load in timed.route.loads):
            parts[pickup.request] += 1
            if timed.route.facility in pickup.unsuited:
                facility = incident.facilities[timed.route.facility]
                request = incident.requests[pickup.request]
                misplaced[messages.request_to_facility(request.id, facility.id)] = None
    if misplaced:
        warn(messages.patients_go_elsewhere(misplaced))
    requests = incident.requests
    if split := [r.id for number, r in enumerate(requests) if r.together and parts[number] > 1]:
        warn(messages.groups_are_split(split))


def _turned_away(incident: Incident, solution: Solution) -> dict[int, Unserved]:
    """Return those whom the solver turned away, by request index, and warn if beds ran out."""
    people: Counter[int] = Counter()
    for turned in solution.turned_away:
        people[turned.request] += turned.people
    causes = {turned.request: turned.cause for turned in solution.turned_away}
    short = sum(count for number, count in people.items() if causes[number] == "no_beds")
    if short:
        warn(messages.beds_run_out(short))
    unserved = {}
    for number, count in people.items():
        request = incident.requests[number]
        if causes[number] == "no_beds":
            reason = messages.no_bed_left(short)
        elif causes[number] == "not_accepted":
            reason = messages.class_not_accepted(request.priority or "green")
        else:
            seats = incident.settings.seats[request.mobility]
            reason = messages.no_vehicle_with_capacity(request.mobility, seats)
        unserved[number] = Unserved(
            id=request.id,
            people=count,
            reason=reason.text,
            reason_message=reason,
            cause=causes[number],
            lat=request.lat,
            lon=request.lon,
        )
    return unserved
