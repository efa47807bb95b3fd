"""Who is told what of a revision, and the record of that in the incident's log."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from abrp_geo import messages
from abrp_geo.incident.told import bookings_of, log_with_told, sheets_given
from abrp_geo.messages import Message
from abrp_geo.model.events import ToldCallers, ToldDriver
from abrp_geo.model.plan import PlanData, VehicleState
from abrp_geo.model.stored_messages import (
    changes_of,
    instruction_of,
    sheet_note_of,
    with_changes,
    with_orders,
)
from abrp_geo.planning.replan.call_backs import CallBacks
from abrp_geo.planning.replan.errands import Duty, errands_of
from abrp_geo.planning.replan.instructions import Radio

_MOST_VEHICLES_LISTED = 12


def with_everyone_told(old: PlanData, new: PlanData, *, is_undoing: bool = False) -> PlanData:
    """Return the revision `new` with its orders and call-backs, and with those in its log.

    They count from what people know under `old`. Their lines are added to "What changed".
    """
    revision = new.revision
    assert revision
    earlier, old_s = (old.revision.vehicles, old.revision.at_s) if old.revision else ((), 0)
    last_printed = {state.id: state.sheet_revision for state in earlier}
    radio, given = Radio(old, new), sheets_given(old)
    old_errands, new_errands = errands_of(old), errands_of(new)
    states, urgent, sheets = [], set(), list[ToldDriver]()
    for state in revision.vehicles:
        duty = Duty(old_errands.get(state.id, ()), new_errands.get(state.id, ()), revision.at_s)
        own_sheets, slip_s = duty.sheets(state.id, given.get(state.id, ()), old_s)
        sheets += own_sheets
        is_new = slip_s is None
        order, is_urgent = radio.order(state, duty, was_misled=is_undoing and is_new)
        if is_urgent:
            urgent.add(state.id)
        printed = revision.number if is_new else last_printed.get(state.id, revision.number - 1)
        note = _sheet_note(duty, slip_s, has_sheet=bool(duty.held) or is_undoing)
        states.append(with_orders(replace(state, sheet_revision=printed), order, note))

    callers, calls = CallBacks(old, new), []
    if not any(isinstance(event, ToldCallers) for event in old.events):
        calls.append(ToldCallers(at_s=old_s, bookings=bookings_of(old.trips)))
    if callers.heard:
        calls.append(ToldCallers(at_s=revision.at_s, bookings=callers.heard))

    lines = list(changes_of(revision))
    if new.summary.people or callers.calls:
        lines += callers.lines()
    lines += _radio_calls(states, urgent, revision.number)
    revision = replace(revision, vehicles=tuple(states), call_backs=tuple(callers.calls))
    events = log_with_told(old, new, calls, sheets)
    return replace(new, revision=with_changes(revision, lines), events=events)


def _sheet_note(duty: Duty, slip_s: int | None, *, has_sheet: bool) -> Message:
    """Say what has become of a sheet whose times are out by `slip_s`, or that is replaced."""
    if slip_s is None:
        if not duty.new:
            return messages.sheet_is_void()
        return messages.reprint_sheet() if has_sheet else messages.print_sheet()
    if slip_s >= 60:
        return messages.no_reprint_but_later(slip_s)
    return messages.no_reprint_but_earlier(-slip_s) if slip_s <= -60 else messages.no_reprint()


def _radio_calls(
    states: Sequence[VehicleState], urgent: Collection[str], number: int
) -> list[Message]:
    """List the orders. Of a large fleet, the urgent come first, then those with a new sheet."""
    if len(states) <= _MOST_VEHICLES_LISTED + 1:
        return list(map(_radio_call, states))
    ranked = sorted(
        states, key=lambda state: (state.id not in urgent, state.sheet_revision < number)
    )
    listed, rest = ranked[:_MOST_VEHICLES_LISTED], ranked[_MOST_VEHICLES_LISTED:]
    more = messages.more_radio_calls(
        len(rest),
        urgent=sum(state.id in urgent for state in rest),
        reprints=sum(state.sheet_revision == number for state in rest),
    )
    return [*map(_radio_call, listed), more]


def _radio_call(state: VehicleState) -> Message:
    return messages.radio_call(state.id, instruction_of(state), sheet_note_of(state))
