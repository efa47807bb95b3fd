"""What callers and drivers were told. Changes count from that, not from the last revision."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from msgspec import structs

from abrp_geo.model.events import Booking, Event, ToldCallers, ToldDriver
from abrp_geo.model.halts import with_due_times
from abrp_geo.model.plan import PlanData, Stop, Trip

Bookings = dict[str, tuple[Booking, ...]]


def bookings_on(trip: Trip) -> Iterator[tuple[Stop, Booking]]:
    """Yield each stop from which a trip brings people in, with their booking."""
    for stop, due_s in with_due_times(trip):
        if stop.people:
            booking = Booking(
                people=stop.people,
                vehicle=trip.vehicle,
                facility=trip.facility,
                pickup_s=stop.arrive_s,
                arrive_s=trip.arrive_s,
                point=stop.point.name if stop.point and stop.walk_m else "",
                walk_m=stop.walk_m,
                queue_s=stop.arrive_s - due_s,
            )
            yield stop, booking


def bookings_of(trips: Iterable[Trip]) -> Bookings:
    """Return each request's bookings on these trips, in order of arrival."""
    bookings = defaultdict(list)
    for trip in sorted(trips, key=lambda trip: trip.arrive_s):
        for stop, booking in bookings_on(trip):
            bookings[stop.id].append(booking)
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


def sheets_given(plan: PlanData) -> dict[str, list[ToldDriver]]:
    """Return the sheets in a plan's log, by vehicle, the newest last."""
    sheets = defaultdict(list)
    for event in plan.events:
        if isinstance(event, ToldDriver):
            sheets[event.vehicle].append(event)
    return dict(sheets)


def log_with_told(
    old: PlanData, new: PlanData, calls: Sequence[ToldCallers], sheets: Sequence[ToldDriver]
) -> tuple[Event, ...]:
    """Return the new plan's log with all that callers were told, and with only these sheets.

    What was told comes from the old plan, since it stays told even if its cause is undone.
    """
    log: list[Event] = [e for e in new.events if not isinstance(e, ToldCallers | ToldDriver)]
    log += (event for event in old.events if isinstance(event, ToldCallers))
    number = max(map(_number, (*old.events, *new.events)), default=0)
    told: list[Event] = [*calls, *sheets]
    for event in sorted(told, key=lambda event: event.at_s):
        if event.id:
            log.append(event)
        else:
            number += 1
            log.append(structs.replace(event, id=f"e{number}"))
    return tuple(sorted(log, key=_number))


def _number(event: Event) -> int:
    return int("0" + event.id[1:])
