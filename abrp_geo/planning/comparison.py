"""A comparison of every method on one incident."""

from collections import Counter, defaultdict
from itertools import accumulate

from abrp_geo.model.comparison import Outcome
from abrp_geo.model.plan import PlanData
from abrp_geo.model.settings import AnyMethod
from abrp_geo.planning.incident import Incident
from abrp_geo.planning.network.on_roads import OnRoads
from abrp_geo.planning.output.timetable import to_timetable
from abrp_geo.planning.problem.to_problem import LocationIndex
from abrp_geo.planning.solving import solve_on_matrix, solve_on_roads

_METHODS: tuple[AnyMethod, ...] = ("fill", "gr", "ordered", "regroup")

_Arrivals = dict[str, list[int]]


def compare_methods(
    incident: Incident, locations: LocationIndex, on_roads: OnRoads | None
) -> tuple[Outcome, ...]:
    """Plan with each method and any given trips, and measure the delays against `ordered`."""
    methods: list[AnyMethod] = [*_METHODS] if incident.trips is None else [*_METHODS, "given"]
    if on_roads:
        solutions = solve_on_roads(on_roads, methods)
    else:
        solutions = solve_on_matrix(incident, locations, methods)
    plans = [
        to_timetable(incident, locations, solution, method)
        for method, solution in zip(methods, solutions, strict=True)
    ]
    in_order = _arrivals(plans[_METHODS.index("ordered")])
    return tuple(_outcome(plan, in_order) for plan in plans)


def delays_against(plan: PlanData, other: PlanData) -> list[int]:
    """Return the delay in seconds of each person who arrives later than in the other plan."""
    return _delays(_arrivals(plan), _arrivals(other))


def _delays(arrivals: _Arrivals, baseline: _Arrivals) -> list[int]:
    """Return the delays of those whom both plans serve."""
    return [
        arrival_s - baseline_s
        for request, seconds in arrivals.items()
        for arrival_s, baseline_s in zip(seconds, baseline[request], strict=False)
        if arrival_s > baseline_s
    ]


def _arrivals(plan: PlanData) -> _Arrivals:
    """Return, for each request, when each of its people arrives, the earliest first."""
    arrivals: dict[str, list[int]] = defaultdict(list)
    for trip in sorted(plan.trips, key=lambda trip: trip.arrive_s):
        for stop in trip.stops:
            arrivals[stop.id] += [trip.arrive_s] * stop.people
    return arrivals


def _outcome(plan: PlanData, in_order: _Arrivals) -> Outcome:
    arrivals = _arrivals(plan)
    delays = _delays(arrivals, in_order)
    people_by_second = Counter(second for seconds in arrivals.values() for second in seconds)
    return Outcome(
        method=plan.method,
        proven_optimal=plan.proven_optimal,
        summary=plan.summary,
        worse_off=len(delays),
        worst_delay_s=max(delays, default=0),
        delivered=tuple(
            zip(
                sorted(people_by_second),
                accumulate(people_by_second[second] for second in sorted(people_by_second)),
                strict=True,
            )
        ),
    )
