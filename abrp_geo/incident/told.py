"""What callers have been told. Orders and promises count from that, not from the last revision."""

from collections import defaultdict
from collections.abc import Iterable

from abrp_geo.model.events import Booking, ToldCallers
from abrp_geo.model.plan import PlanData, Trip

Bookings = dict[str, tuple[Booking, ...]]


def bookings_of(trips: Iterable[Trip]) -> Bookings:
    """Return each request's bookings on these trips, in order of arrival."""
    bookings = defaultdict(list)
    for trip in sorted(trips, key=lambda trip: trip.arrive_s):
        for stop in (stop for stop in trip.stops if stop.people):
            bookings[stop.id].append(
                Booking(
                    people=stop.people,
                    vehicle=trip.vehicle,
                    facility=trip.facility,
                    pickup_s=stop.arrive_s,
                    arrive_s=trip.arrive_s,
                    point=stop.point.name if stop.point and stop.walk_m else "",
                )
            )
    return {request: tuple(own) for request, own in bookings.items()}


def last_told(plan: PlanData) -> Bookings:
    """Return what each caller last heard. If no event says, it is what the plan has."""
    told = bookings_of(plan.trips)
    for event in plan.events:
        if isinstance(event, ToldCallers):
            told |= event.bookings
    return told


def first_told(plan: PlanData) -> Bookings:
    """Return the first trips that each caller was promised."""
    told = bookings_of(plan.trips)
    for event in reversed(plan.events):
        if isinstance(event, ToldCallers):
            told |= {request: own for request, own in event.bookings.items() if own}
    return told
