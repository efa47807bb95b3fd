"""The to-do list: orders to radio, sheets to print, and callers to ring again."""

from collections.abc import Iterable, Iterator

from abrp_geo import messages
from abrp_geo.api.revisions import moves_worth_a_call
from abrp_geo.desk.store.events import Task
from abrp_geo.model.plan import Booking, PlanData
from abrp_geo.model.stored_messages import instruction_of
from abrp_geo.write.language import Language
from abrp_geo.write.wording import Lookup


def tasks_of(
    plan: PlanData, pack: str, language: Language, before: PlanData | None = None
) -> Iterator[Task]:
    """Yield what has to be done when a plan takes the place of the one `before`."""
    revision, busy, lookup = plan.revision, _busy_vehicles(plan), Lookup(plan)
    if revision is None or not revision.vehicles:
        yield from (Task(pack, "sheet", own.id, 0) for own in plan.vehicles if own.id in busy)
        return
    earlier = before.revision.vehicles if before and before.revision else ()
    heard = {own.id: own.instruction for own in earlier}
    for own in revision.vehicles:
        is_new_sheet = own.sheet_revision == revision.number
        # One that stands on the road has no sheet, but must hear what becomes of its people.
        is_standing = own.is_halted and own.id not in busy
        if is_new_sheet or (is_standing and own.instruction != heard.get(own.id)):
            order = instruction_of(own)
            text, is_urgent = language.render(order), not messages.is_routine(order)
            yield Task(pack, "order", own.id, revision.at_s, text, is_urgent)
        if is_new_sheet and own.id in busy:
            yield Task(pack, "sheet", own.id, revision.at_s)
    # Release 2 kept no call-backs, but only the moves.
    moves = revision.call_backs if plan.events else moves_worth_a_call(plan)
    for request, told in {move.id: move.old for move in reversed(moves)}.items():
        yield Task(pack, "call", request, revision.at_s, booking_text(told, lookup))


def carried_over(
    earlier: Iterable[Task], tasks: Iterable[Task], plan: PlanData
) -> tuple[Task, ...]:
    """Return the list after a new plan has brought these `tasks`.

    A newer sheet overtakes an older one. An order says only what has changed since the last, so
    both stand, unless the vehicle has nothing left to do.
    """
    new = {(task.kind, task.subject): task for task in tasks}
    busy, kept = _busy_vehicles(plan), []
    for task in earlier:
        key = task.kind, task.subject
        if task.kind == "call":
            # They still go by what they heard before the first call that was missed.
            new.pop(key, None)
        elif key in new and (task.kind == "sheet" or task.subject not in busy):
            continue
        kept.append(task)
    return (*kept, *new.values())


def booking_text(booking: Booking | None, lookup: Lookup) -> str:
    """Word a booking, such as "bus-1 at 09:20, to the school". It is empty for none."""
    if booking is None:
        return ""
    facility = lookup.facility_names.get(booking.facility, booking.facility)
    point = f" from {booking.point}" if booking.point else ""
    return f"{booking.vehicle} at {lookup.when(booking.due_s)}{point}, to {facility}"


def _busy_vehicles(plan: PlanData) -> set[str]:
    at_s = plan.revision.at_s if plan.revision else -1
    return {trip.vehicle for trip in plan.trips if trip.arrive_s > at_s}
