"""A plan's totals, from the times that the evaluator gave its trips."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from abrp_geo.model.inputs import PRIORITIES, Priority
from abrp_geo.model.plan import ClassSummary, Summary, Trip, Unserved, people_of
from abrp_geo.planning.incident import Incident
from abrp_geo.planning.problem.to_problem import weight_of
from abrp_geo.solve.core import score
from abrp_geo.solve.core.cargo import UNIT_WEIGHT


def summarise(
    incident: Incident,
    trips: Sequence[Trip],
    unserved: Sequence[Unserved],
    bound: int | None = None,
) -> Summary:
    """Total up the trips and the unserved. `bound` is the solver's lower bound on the objective."""
    requests = {request.id: request for request in incident.requests}
    by_class: dict[Priority, list[int]] = defaultdict(list)
    weighted = []
    for trip in trips:
        for stop in trip.stops:
            request = requests[stop.id]
            who = people_of(stop, request)
            by_class[request.priority or "green"] += [trip.arrive_s] * (
                stop.people - who.companions
            )
            by_class["green"] += [trip.arrive_s] * who.companions
            weighted.append((weight_of(who, request, incident.settings), trip.arrive_s))
    objective = score.objective(weighted)
    arrivals = [second for seconds in by_class.values() for second in seconds]
    total, (a, b) = sum(arrivals), incident.settings.satisfaction
    median, p90, last = np.quantile(arrivals or [0], [0.5, 0.9, 1], method="inverted_cdf")
    triaged = any(request.priority for request in incident.requests)
    return Summary(
        people=len(arrivals),
        unserved_people=sum(entry.people for entry in unserved),
        late_people=sum(stop.late_people for trip in trips for stop in trip.stops),
        trips=len(trips),
        total_arrival_s=total,
        mean_arrival_s=total / max(1, len(arrivals)),
        median_arrival_s=int(median),
        p90_arrival_s=int(p90),
        last_arrival_s=int(last),
        drive_s=sum(trip.drive_s for trip in trips),
        turns_round=0,
        satisfaction=round(a * len(arrivals) - b * total, 6),
        objective=objective / UNIT_WEIGHT,
        lower_bound=None if bound is None else bound / UNIT_WEIGHT,
        gap=None if bound is None else round((objective - bound) / max(1, objective), 6),
        by_priority={
            priority: ClassSummary(
                people=len(seconds),
                mean_arrival_s=sum(seconds) / len(seconds),
                last_arrival_s=max(seconds),
            )
            for priority in PRIORITIES
            if triaged and (seconds := by_class[priority])
        },
    )
