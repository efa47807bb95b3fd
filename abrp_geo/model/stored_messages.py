"""Read and write the pairs of fields in which a plan keeps a sentence and its message."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from abrp_geo import messages
from abrp_geo.messages import Message
from abrp_geo.messages.stored import restored, restored_lines, texts
from abrp_geo.model.inputs import Address, Request
from abrp_geo.model.plan import PickUpPoint, PlanData, Revision, Unserved, VehicleState

AnyPlan = TypeVar("AnyPlan", bound=PlanData)


def warnings_of(plan: PlanData) -> tuple[Message, ...]:
    """Return a plan's warnings as messages."""
    return restored_lines(plan.warnings, plan.warning_messages)


def with_warnings(plan: AnyPlan, warnings: Sequence[Message]) -> AnyPlan:
    """Return the plan with these warnings in place of its own."""
    return replace(plan, warnings=texts(warnings), warning_messages=tuple(warnings))


def reason_of(entry: Unserved) -> Message:
    """Return why people are unserved."""
    # Only the reason for having no position quotes the user's own cells.
    if_missing = messages.uncoded if entry.cause == "no_position" else messages.uncoded_with_ids
    return restored(entry.reason, entry.reason_message, if_missing)


def with_reason(entry: Unserved, reason: Message) -> Unserved:
    """Return the entry with another reason."""
    return replace(entry, reason=reason.text, reason_message=reason)


def changes_of(revision: Revision) -> tuple[Message, ...]:
    """Return the lines that say what a revision changed."""
    return restored_lines(revision.changes, revision.change_messages, messages.uncoded_with_ids)


def with_changes(revision: Revision, changes: Sequence[Message]) -> Revision:
    """Return the revision with these lines."""
    return replace(revision, changes=texts(changes), change_messages=tuple(changes))


def instruction_of(state: VehicleState) -> Message:
    """Return what a driver is to be told."""
    return restored(state.instruction, state.instruction_message, messages.uncoded_with_ids)


def sheet_note_of(state: VehicleState) -> Message:
    """Return whether a driver's sheet must be reprinted."""
    return restored(state.sheet_note, state.sheet_note_message, messages.uncoded_with_ids)


def with_orders(state: VehicleState, instruction: Message, sheet_note: Message) -> VehicleState:
    """Return the state with what its driver is to be told."""
    return replace(
        state,
        instruction=instruction.text,
        instruction_message=instruction,
        sheet_note=sheet_note.text,
        sheet_note_message=sheet_note,
    )


def name_of(point: PickUpPoint) -> Message:
    """Return what a pick-up point is called."""
    return restored(point.name, point.name_message, messages.by_name)


def doubt_of(address: Address | None) -> Message | None:
    """Return why an address is not an exact match, if it is not."""
    if address is None or not address.doubt:
        return None
    return restored(address.doubt, address.doubt_message)


def with_doubt(address: Address, doubt: Message | None) -> Address:
    """Return the address with this doubt, or with none."""
    return replace(address, doubt=doubt.text if doubt else "", doubt_message=doubt)


def position_problem_of(request: Request) -> Message | None:
    """Return why a request has no position, if it has none."""
    if not request.position_problem:
        return None
    return restored(request.position_problem, request.position_problem_message)


def with_position_problem(request: Request, problem: Message | None) -> Request:
    """Return the request with this problem, or with none."""
    text = problem.text if problem else ""
    return replace(request, position_problem=text, position_problem_message=problem)
