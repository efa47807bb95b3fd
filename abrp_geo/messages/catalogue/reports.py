"""Reports from drivers and facilities: those that cannot be true, and what the others change."""

from collections.abc import Iterable

from abrp_geo.messages.message import Message, define
from abrp_geo.messages.parameters import Duration, File, Id, Term, UserText


@define("report {id}, of {time}")
def report_cited(id: Term, time: Message) -> Message: ...


# Why a report is refused.


@define("{file}, {row}: {reason}")
def report_refused(file: File, row: Message, reason: Message) -> Message: ...


@define("{count:,} more reports are refused.", one="1 more report is refused.")
def more_reports_refused(count: int) -> Message: ...


@define(
    "{time} is not between the start, {start}, and the time of this re-plan, {now}.",
    "Correct the report's time, or give a later --at.",
    desk_remedy="Correct the report's time.",
)
def reported_time_is_outside(time: Message, start: Message, now: Message) -> Message: ...


@define("The plan has no {subject} {unknown}.", "Use its ids as written: {known:some}.")
def reported_id_is_unknown(
    subject: Term, unknown: UserText, known: Iterable[UserText]
) -> Message: ...


@define("The event {kind} is about a request, and none is named.", "Give its id.")
def report_needs_request(kind: Term) -> Message: ...


@define("{request} is on no trip, so the plan cannot tell what they boarded.", "Name the vehicle.")
def report_needs_vehicle(request: Id) -> Message: ...


@define("No trip of the plan can have arrived then.", "Name the vehicle.")
def reported_arrival_needs_vehicle() -> Message: ...


@define("{vehicle} has no trip that can have arrived then.", "Name the facility.")
def reported_arrival_needs_facility(vehicle: Id) -> Message: ...


@define(
    "No trip of the plan can have brought {request} in by then.",
    "Name the vehicle or, if they came by other means, cancel the request.",
)
def reported_arrival_fits_no_trip(request: Id) -> Message: ...


@define(
    "{request} cannot have arrived before they boarded, by {report}.",
    "Correct the time, or --retract that report.",
    desk_remedy="Correct the time, or take that report back.",
)
def reported_arrival_too_soon(request: Id, report: Message) -> Message: ...


@define(
    "Everyone of {request} has left on {vehicle}, by {report}.",
    "If that was wrong, --retract it. If there are more of them, raise their number.",
    desk_remedy="If that was wrong, take it back. If there are more of them, raise their number.",
)
def reported_aboard_already(request: Id, vehicle: Id, report: Message) -> Message: ...


@define(
    "{vehicle} has been broken down since {time}.",
    "If it is repaired, list it in --vehicles too.",
    desk_remedy="If it is repaired, return it to service first.",
)
def reported_vehicle_is_broken(vehicle: Id, time: Message) -> Message: ...


@define(
    "{vehicle} was {km:.1f} km away, by {report}, and cannot have been at both places.",
    "Correct the time or the vehicle, or --retract that report.",
    desk_remedy="If it happened earlier, say so under “All stops”. Or take that report back.",
)
def reported_too_far(vehicle: Id, km: float, report: Message) -> Message: ...


@define(
    "That puts {people:,} people on {vehicle}, which has places for {places:,}.",
    "Correct the number, or the vehicle's capacity.",
)
def reported_load_is_too_large(people: int, vehicle: Id, places: int) -> Message: ...


@define(
    "{event} is no event that can be retracted.",
    "The latest that can are: {known:some}.",
)
def event_cannot_be_retracted(event: UserText, known: Iterable[Term]) -> Message: ...


@define("The plan has no event that can be retracted.")
def no_event_to_retract() -> Message: ...


# Warnings.


@define(
    "A row repeats {report}, which has been retracted or corrected, so it is not taken.",
    "If it is true after all, give it another minute.",
)
def report_stays_retracted(report: Message) -> Message: ...


@define("By the reports, {vehicle} is overloaded, with {people:,} aboard.")
def vehicle_is_overloaded(vehicle: Id, people: int) -> Message: ...


@define(
    "By the reports, {facility} has received {people:,}, which is more than its {beds:,} beds.",
    "Ask whether it can keep them.",
)
def facility_is_overfull(facility: Id, people: int, beds: int) -> Message: ...


@define(
    "{facility} counted {counted:,} from {who}, but {expected:,} are thought to have boarded "
    "({report}).",
    "Ask the driver, and report who boarded or the right count.",
)
def count_differs(
    facility: Id, counted: int, who: Id, expected: int, report: Message
) -> Message: ...


@define(
    "These are cancelled, though the plan had them aboard or brought in: {ids:some}.",
    "Nobody had reported that. Ask the driver whether they boarded.",
)
def cancelled_though_assumed_aboard(ids: Iterable[Id]) -> Message: ...


@define(
    "These stay on the follow-up list: {ids:some}.", "To have them fetched, report them as waiting."
)
def follow_ups_stay(ids: Iterable[Id]) -> Message: ...


# Why people are on no trip.


@define("no answer at {time}; follow up")
def follow_up_no_answer(time: Message) -> Message: ...


@define("refused to leave at {time}; follow up")
def follow_up_refused(time: Message) -> Message: ...


# Lines of `Revision.changes`.


@define("Reports: {reports:some}.")
def reports_taken(reports: Iterable[Message]) -> Message: ...


@define("{id} {request} boarded {vehicle} ({people:,})")
def reported_boarded(id: Term, request: Id, vehicle: Id, people: int) -> Message: ...


@define("{id} no answer from {request} ({people:,})")
def reported_no_answer(id: Term, request: Id, people: int) -> Message: ...


@define("{id} {request} refused ({people:,})")
def reported_refused(id: Term, request: Id, people: int) -> Message: ...


@define("{id} {request} still waiting ({people:,})")
def reported_waiting(id: Term, request: Id, people: int) -> Message: ...


@define("{id} {who} arrived at {facility}")
def reported_arrived(id: Term, who: Id, facility: Id) -> Message: ...


@define("Reports that the plan had already: {count:,}.")
def reports_known_already(count: int) -> Message: ...


@define("Retracted: {ids:some}.")
def events_retracted(ids: Iterable[Term]) -> Message: ...


@define("By its reports, {vehicle} was {seconds} behind the plan at {time}.")
def reported_behind(vehicle: Id, seconds: Duration, time: Message) -> Message: ...


@define("By its reports, {vehicle} was {seconds} ahead of the plan at {time}.")
def reported_ahead(vehicle: Id, seconds: Duration, time: Message) -> Message: ...


@define("Still waiting, though the plan had them picked up by now: {ids:some}.")
def pick_ups_reopened(ids: Iterable[Id]) -> Message: ...
