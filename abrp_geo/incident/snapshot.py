"""A state as a plan, so that it can be written out between two revisions."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from abrp_geo import messages
from abrp_geo.incident.itinerary import as_trip, trip_spans
from abrp_geo.incident.projection import Projection, assume
from abrp_geo.incident.state import State
from abrp_geo.model.people import People
from abrp_geo.model.plan import FOLLOW_UP_CAUSES, PlanData, Trip, Unserved, counted_in
from abrp_geo.model.stored_messages import with_reason


def snapshot(state: State, at_s: int) -> PlanData:
    """Return the plan as the reports have left it at `at_s`. Nothing is planned again.

    Its summary and its orders are still those of the last revision, and it lists no follow-ups.
    """
    plan, projection = state.plan, assume(state, at_s)
    trips: list[Trip] = []
    halted: list[Trip] = []
    for course in projection.courses.values():
        for span in trip_spans(course.visits):
            visits = course.visits[span.start : span.stop]
            (halted if visits[-1].is_halt else trips).append(as_trip(visits, plan.settings.clock))
    return replace(
        plan,
        requests=tuple(state.requests.values()),
        trips=tuple(sorted(trips, key=lambda trip: trip.depart_s)),
        unserved=tuple(without_a_trip(state, projection)),
        events=tuple(state.events),
        revision=replace(state.revision, at_s=at_s, halted=tuple(halted)),
    )


def without_a_trip(state: State, projection: Projection) -> Iterator[Unserved]:
    """Yield those whom no trip is bringing in: the plan's unserved, and any whom reports left."""
    left = defaultdict[str, People](People)
    for part in projection.parts:
        if part.is_without_a_trip:
            left[part.id] = left[part.id].plus(part.people)
    for entry in state.plan.unserved:
        who = left[entry.id].pick(counted_in(entry))
        if entry.cause not in FOLLOW_UP_CAUSES and who.total:
            left[entry.id] = left[entry.id].minus(who)
            yield replace(entry, **who.as_fields())
    for name, who in left.items():
        if who.total:
            lat, lon = state.requests[name].lat, state.requests[name].lon
            entry = Unserved(
                id=name, **who.as_fields(), reason="", cause="no_vehicle", lat=lat, lon=lon
            )
            yield with_reason(entry, messages.awaits_next_revision())
