"""Where everyone is, if all that nobody has reported went to plan."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from abrp_geo.incident.itinerary import Itinerary, trip_around
from abrp_geo.incident.ledger import Ledger
from abrp_geo.incident.parts import Miscount
from abrp_geo.incident.parts import Part as Part
from abrp_geo.incident.state import State, state_of
from abrp_geo.model.events import Delay, Report
from abrp_geo.model.plan import PlanData


class Course(NamedTuple):
    """How far a vehicle has come along its itinerary."""

    # Those that are made count the people who can have been there.
    visits: Itinerary
    made: int
    # Whether it has set off on the trip of its next visit.
    is_under_way: bool
    # The second of the itinerary that it has reached, and by how much it is said to be behind.
    own_s: int
    late_s: int


@dataclass(frozen=True)
class Projection:
    """An incident at one moment."""

    # Everyone, once. The requests come in the plan's order.
    parts: list[Part]
    miscounts: list[Miscount]
    # By vehicle.
    courses: dict[str, Course]
    heard: dict[str, Report]


def assume(state: State, at_s: int) -> Projection:
    """Take the vehicles to have followed their itineraries until `at_s`, and say who is where.

    Only those parts are confirmed that a report, or a cancellation, speaks for.
    """
    courses = {vehicle: _course(state, vehicle, at_s) for vehicle in state.vehicles}
    ledger = Ledger(state, {vehicle: course.made for vehicle, course in courses.items()})
    seen = sorted((r for r in state.reports if r.visit_s is not None), key=lambda r: r.at_s)
    return Projection(
        parts=ledger.parts,
        miscounts=ledger.miscounts,
        courses={v: own._replace(visits=tuple(ledger.visits[v])) for v, own in courses.items()},
        heard={report.vehicle: report for report in seen},
    )


def whereabouts(plan: PlanData) -> Projection:
    """Return the incident at the time of a plan. What it orders for that very second is to come."""
    state = state_of(plan)
    return assume(state, state.revision.at_s - 1)


def fetched(projection: Projection) -> Counter[str]:
    """Count, by request, the people who have left home in a vehicle."""
    people = Counter[str]()
    for part in projection.parts:
        if part.state in ("aboard", "arrived") or part.beside:
            people[part.id] += part.people.total
    return people


def beds_in_use(state: State, projection: Projection) -> Counter[str]:
    """Count the beds that are taken at each facility, by the larger of two counts that differ."""
    taken = Counter[str]()
    for part in projection.parts:
        if part.state == "arrived":
            taken[part.facility] += part.people.total
            if state.facilities[part.facility].kind == "hospital":
                taken[part.facility] -= part.people.companions
    unknown = Counter[tuple[str, str, int | None]]()
    for report, expected in projection.miscounts:
        trip = report.facility, report.vehicle, report.visit_s
        unknown[trip] = max(unknown[trip], (report.people or 0) - expected)
    for (facility, *_), people in unknown.items():
        taken[facility] += people
    return taken


def _course(state: State, vehicle: str, at_s: int) -> Course:
    visits = state.itineraries.get(vehicle, ())
    late_s = sum(
        max(0, event.seconds)
        for event in state.news
        if isinstance(event, Delay) and event.vehicle == vehicle
    )
    if breakdown := state.broken_down.get(vehicle):
        # Nothing is ordered of it for this very second, so that second counts as past.
        at_s = min(at_s + 1, breakdown.at_s)
    own_s = max(at_s - late_s, min(0, at_s))
    made, known_s = _count_made(visits, own_s), max([own_s, *state.known_s(vehicle)])
    if made == _count_made(visits, known_s):
        own_s = known_s
    else:
        # It is back before an earlier delay, whose time is still lost.
        earlier = (e for e in state.delays if e.vehicle == vehicle and e not in state.news)
        late_s += sum(max(0, event.seconds) for event in earlier if event.at_s > own_s)
    is_under_way = False
    if made < len(visits):
        span = trip_around(visits, made)
        is_under_way = _has_set_off(visits[span.start : span.stop], own_s)
        made = made if is_under_way else span.start
    if made:
        own_s = max(own_s, visits[made - 1].arrive_s)
    return Course(visits, made, is_under_way, own_s, late_s)


def _count_made(visits: Itinerary, own_s: int) -> int:
    """Count the visits up to the last one that is reported, or due by that second."""
    made = (number for number, v in enumerate(visits, 1) if v.reports or v.arrive_s <= own_s)
    return max(made, default=0)


def _has_set_off(trip: Itinerary, own_s: int) -> bool:
    """Tell whether a trip has begun. One that is due this very second can still be changed."""
    if trip[0].set_off_s == own_s and any(visit.leg.resume_s is not None for visit in trip):
        return True
    return trip[0].set_off_s < own_s or any(visit.reports for visit in trip)
