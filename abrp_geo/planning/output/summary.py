"""A plan's totals, from the times that the evaluator gave its trips."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from abrp_geo.model.inputs import PRIORITIES, Priority, Request
from abrp_geo.model.plan import ClassSummary, Stop, Summary, Trip, Unserved, ZoneSummary, people_of
from abrp_geo.model.settings import Settings, waits_from_s
from abrp_geo.planning.incident import Incident
from abrp_geo.planning.problem.to_problem import weight_of
from abrp_geo.solve.core import score
from abrp_geo.solve.core.cargo import UNIT_WEIGHT
from abrp_geo.solve.core.intake import Batch, cost_of_waiting


def summarise(
    incident: Incident,
    trips: Sequence[Trip],
    unserved: Sequence[Unserved],
    batches: Sequence[Batch],
    bound: int | None,
) -> Summary:
    """Total up the trips and the unserved.

    `batches` are the admissions where there is an intake, and `bound` is the solver's lower bound
    on the objective.
    """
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
    weights = [round(UNIT_WEIGHT * incident.settings.weights[c]) for c in PRIORITIES]
    objective = score.objective(weighted) + cost_of_waiting(weights, batches)
    admitted = _admitted(by_class, batches)
    has_intake = any(facility.intake for facility in incident.facilities)
    arrivals = [second for seconds in by_class.values() for second in seconds]
    total = sum(arrivals)
    median, p90, last = np.quantile(arrivals or [0], [0.5, 0.9, 1], method="inverted_cdf")
    rides = [(stop, trip) for trip in trips for stop in trip.stops]
    triaged = any(request.priority for request in incident.requests)
    return Summary(
        people=len(arrivals),
        unserved_people=sum(entry.people for entry in unserved),
        late_people=sum(stop.late_people for trip in trips for stop in trip.stops),
        trips=len(trips),
        total_arrival_s=total,
        mean_arrival_s=total / max(1, len(arrivals)),
        mean_wait_s=_mean_wait_s(incident, requests, rides) or 0.0,
        median_arrival_s=int(median),
        p90_arrival_s=int(p90),
        last_arrival_s=int(last),
        **_in_times([s for own in admitted.values() for s in own] if has_intake else []),
        drive_s=sum(trip.drive_s for trip in trips),
        turns_round=0,
        satisfaction=round(_satisfaction(admitted, incident.settings), 6),
        objective=objective / UNIT_WEIGHT,
        lower_bound=None if bound is None else bound / UNIT_WEIGHT,
        gap=None if bound is None else round((objective - bound) / max(1, objective), 6),
        by_priority={
            priority: ClassSummary(
                people=len(seconds),
                mean_arrival_s=sum(seconds) / len(seconds),
                last_arrival_s=max(seconds),
                **_in_times(admitted[priority] if has_intake else []),
            )
            for priority in PRIORITIES
            if triaged and (seconds := by_class[priority])
        },
        by_zone=dict(_zones(incident, requests, rides, unserved)),
    )


def _admitted(
    arrivals: Mapping[Priority, list[int]], batches: Sequence[Batch]
) -> Mapping[Priority, list[int]]:
    """Return, for each class, when each person is in: their arrival, unless a batch has them."""
    if not batches:
        return arrivals
    seconds = {priority: Counter(own) for priority, own in arrivals.items()}
    for batch in batches:
        seconds[PRIORITIES[batch.rank]][batch.arrival.second] -= batch.people
        seconds[PRIORITIES[batch.rank]].update(batch.seconds)
    return {priority: list(own.elements()) for priority, own in seconds.items()}


def _in_times(seconds: Sequence[int]) -> dict[str, Any]:
    """Return a summary's fields for these times of admission, or none if there are none."""
    if not seconds:
        return {}
    return {"mean_admitted_s": sum(seconds) / len(seconds), "last_admitted_s": max(seconds)}


def _satisfaction(by_class: Mapping[Priority, list[int]], settings: Settings) -> float:
    """Return the sum of what everyone's arrival is worth."""
    if settings.curves:
        return sum(float(settings.curve_of(c)(own).sum()) for c, own in by_class.items())
    a, b = settings.satisfaction
    return a * sum(map(len, by_class.values())) - b * sum(map(sum, by_class.values()))


def _mean_wait_s(
    incident: Incident, requests: Mapping[str, Request], rides: Sequence[tuple[Stop, Trip]]
) -> float | None:
    """Return the mean time from the call or the order to the arrival, or None if nobody rides."""
    total_s = sum(
        stop.people * (trip.arrive_s - waits_from_s(requests[stop.id], incident.settings))
        for stop, trip in rides
    )
    people = sum(stop.people for stop, _ in rides)
    return total_s / people if people else None


def _zones(
    incident: Incident,
    requests: Mapping[str, Request],
    rides: Sequence[tuple[Stop, Trip]],
    unserved: Sequence[Unserved],
) -> Iterator[tuple[str, ZoneSummary]]:
    """Yield each zone's name and totals. Someone in two zones counts in both."""

    def zones_of(part: Stop | Unserved) -> tuple[str, ...]:
        imposed = requests[part.id].imposed
        return imposed.zones if imposed else ()

    rides_in, unserved_in, parts = defaultdict(list), defaultdict[str, int](int), defaultdict(list)
    for stop, trip in rides if incident.zones else ():
        for name in zones_of(stop):
            rides_in[name].append((stop, trip))
    for entry in unserved:
        for name in zones_of(entry):
            unserved_in[name] += entry.people
    for zone in incident.zones:
        parts[zone.name].append(zone)
    for name, own in parts.items():
        stops = [stop for stop, _ in rides_in[name]]
        at_home = (stop for stop in stops if not stop.aboard and not stop.transfer_from)
        deadlines = (zone.deadline_s for zone in own if zone.deadline_s is not None)
        summary = ZoneSummary(
            order_s=min(zone.order_s for zone in own),
            deadline_s=max(deadlines, default=None),
            people=sum(stop.people for stop in stops),
            unserved_people=unserved_in[name],
            late_people=sum(stop.late_people for stop in stops),
            clearance_s=max((stop.depart_s for stop in at_home), default=None),
            last_arrival_s=max((t.arrive_s for s, t in rides_in[name] if s.people), default=None),
            mean_wait_s=_mean_wait_s(incident, requests, rides_in[name]),
        )
        yield name, summary
