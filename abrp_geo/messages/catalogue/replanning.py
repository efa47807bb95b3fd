"""News that cannot be taken as given, and what a revision has changed."""

from collections.abc import Iterable

from abrp_geo.messages.message import Message, define
from abrp_geo.messages.parameters import Duration, File, Id, Option, PlaceName, Term, UserText

# News that does not fit the plan.


@define(
    "--at is before this plan's own beginning, {beginning}.",
    "Give a later time.",
    desk_text="That time is before this plan's own beginning, {beginning}.",
)
def news_before_the_revision(beginning: Message) -> Message: ...


@define(
    "{flag}: the plan has no {unknown}.",
    "Use its ids as written: {known:some}.",
    desk_text="The plan has no {unknown}.",
)
def ids_not_in_the_plan(
    flag: Option, unknown: Iterable[UserText], known: Iterable[UserText]
) -> Message: ...


@define(
    "{flag}: the plan has no {unknown}.",
    "Use its ids as written; it has none.",
    desk_text="The plan has no {unknown}.",
)
def plan_has_no_such_ids(flag: Option, unknown: Iterable[UserText]) -> Message: ...


@define(
    "This takes it that no driver acted on the change.",
    "Ask whether these have been picked up: {ids}. If a driver did act on it, keep the change and "
    "enter its opposite.",
)
def undone_pick_ups_in_doubt(ids: Iterable[Id]) -> Message: ...


# Matching a list of requests with the plan's.


@define("{row} ({id})")
def row_with_plan_id(row: Message, id: Id) -> Message: ...


@define(
    "{file}: these reuse an id of the plan with another name and place: {rows:some}.",
    "Give them new ids, and --cancel the old ones if they replace them.",
    desk_remedy="Give them new ids, and cancel the old ones if they replace them.",
)
def rows_reuse_plan_ids(file: File, rows: Iterable[Message]) -> Message: ...


@define(
    "{file}: these ids have changed places, so the rows cannot be told apart: {rows:some}.",
    "Use the plan's ids, or leave the column out with `--column id=`.",
    desk_remedy="Use the plan's ids, or leave the column out by setting its menu to “Not used”.",
)
def ids_have_changed_places(file: File, rows: Iterable[Message]) -> Message: ...


@define(
    "{file}: these rows cannot be told apart from requests that the plan has at the same place: "
    "{rows:some}.",
    "Add an id column: the plan's id for the same people, or a new id for others.",
)
def rows_like_known_requests(file: File, rows: Iterable[Message]) -> Message: ...


@define(
    "{file}: these rows have new ids, but cannot otherwise be told apart from the plan's "
    "requests: {rows:some}.",
    "Use the plan's ids. If they are other people, give them a name or a time of call.",
)
def known_requests_under_new_ids(file: File, rows: Iterable[Message]) -> Message: ...


@define("{new_id} is {plan_id}")
def new_id_is_plan_id(new_id: Id, plan_id: Id) -> Message: ...


@define("{file} repeats the plan's list, which keeps its own ids: {pairs:some}.")
def list_repeated_under_new_ids(file: File, pairs: Iterable[Message]) -> Message: ...


@define(
    "{file} repeats most of the list, but not {ids:some}.",
    "They stay in the plan; --cancel them if they have gone, or if a new row stands for them.",
    desk_remedy="They stay in the plan; cancel them if they have gone, or if a new row stands for "
    "them.",
)
def requests_missing_from_list(file: File, ids: Iterable[Id]) -> Message: ...


# Updates to requests that are not taken, or only in part.


@define("Left out by their status: {ids:some}.")
def new_requests_left_out(ids: Iterable[Id]) -> Message: ...


@define("These stay cancelled: {ids:some}.", "To fetch them, give them the status open.")
def requests_stay_cancelled(ids: Iterable[Id]) -> Message: ...


@define("The new address is not found, so the old one stays: {ids:some}.")
def old_address_stays(ids: Iterable[Id]) -> Message: ...


@define("The new position cannot be read, so the old one stays: {ids:some}.")
def old_position_stays(ids: Iterable[Id]) -> Message: ...


@define(
    "More people are reported or assumed to be picked up than the row has: {ids:some}.",
    "Report how many boarded, or how many are still waiting.",
)
def more_picked_up_than_listed(ids: Iterable[Id]) -> Message: ...


@define(
    "These are reported or assumed to be picked up, so not all of their row is taken: {ids:some}.",
    "If they are still there, report them as waiting. If it is someone else, give it a new id.",
)
def update_after_pick_up(ids: Iterable[Id]) -> Message: ...


@define(
    "Only those who were stranded are cancelled, and the rest still wait: {ids:some}.",
    "If they have gone too, cancel again.",
)
def only_the_stranded_cancelled(ids: Iterable[Id]) -> Message: ...


@define(
    "These cannot be cancelled, since they are reported as picked up: {ids:some}.",
    "If that was wrong, --retract the report.",
    desk_remedy="If that was wrong, take the report back.",
)
def cancelled_after_pick_up(ids: Iterable[Id]) -> Message: ...


# The same for facilities and vehicles.


@define("{facility} stays where it was, since its address is not found: {reason}.")
def facility_stays_where_it_was(facility: Id, reason: Message) -> Message: ...


@define("{facility} stays closed.", "To use it again, give it the status open.")
def facility_stays_closed(facility: Id) -> Message: ...


@define(
    "{file}: the vehicle in {row} has no id, so it cannot be told apart from those of the plan.",
    "Add an id column.",
)
def vehicle_update_without_id(file: File, row: Message) -> Message: ...


@define(
    "{file} lists {vehicle}, so it is back in service.",
    "If it is not, give it the status out of service.",
)
def listed_vehicle_back_in_service(file: File, vehicle: Id) -> Message: ...


@define(
    "{vehicle} is on a trip, so its start and ready time are not taken.",
    "Use --late.",
    desk_remedy="Mark it as late.",
)
def start_of_vehicle_on_a_trip(vehicle: Id) -> Message: ...


# Why a re-plan leaves people unserved.


@define("there is nowhere to take them: no facility is open, within reach and has a free bed")
def nowhere_to_take_them() -> Message: ...


@define("aboard {vehicle}, which a closure has cut off from every facility")
def aboard_cut_off_vehicle(vehicle: Id) -> Message: ...


@define("aboard {vehicle}, and {reason}")
def aboard_and_unserved(vehicle: Id, reason: Message) -> Message: ...


@define("beside the broken-down {vehicle}; {reason}")
def beside_broken_down_vehicle(vehicle: Id, reason: Message) -> Message: ...


# The lines of `Revision.changes`: the heading, and then the news of the requests.


@define(
    "Revision {number}, at {time}. Trips: {finished} finished, {under_way} under way, assumed "
    "unless reported."
)
def revision_heading(number: int, time: Message, finished: int, under_way: int) -> Message: ...


@define("New requests: {ids:some}.")
def requests_added(ids: Iterable[Id]) -> Message: ...


@define("Updated: {requests:some}.")
def requests_updated(requests: Iterable[Message]) -> Message: ...


@define("{id} ({fields})")
def updated_request(id: Id, fields: Iterable[Message]) -> Message: ...


@define("{field}")
def updated_field(field: Term) -> Message: ...


@define("people {old} → {new}")
def updated_people(old: int, new: int) -> Message: ...


@define("{field} {old} → {new}")
def updated_category(field: Term, old: Term, new: Term) -> Message:
    """A `Priority` or a `Mobility`: our word for it, whatever the cell said."""


@define("Cancelled: {ids:some}.")
def requests_cancelled(ids: Iterable[Id]) -> Message: ...


@define("Wanted again: {ids:some}.")
def requests_wanted_again(ids: Iterable[Id]) -> Message: ...


@define("Rows that the plan had already: {count:,}.")
def rows_known_already(count: int) -> Message: ...


# The news of the facilities, vehicles and closures.


@define("Left out by their status: {names:some}.")
def facilities_or_vehicles_left_out(names: Iterable[Message]) -> Message: ...


@define("New facilities: {ids:some}.")
def facilities_added(ids: Iterable[Id]) -> Message: ...


@define("Beds: {facilities:some}.")
def beds_updated(facilities: Iterable[Message]) -> Message: ...


@define("{facility} has {beds:,} in all, of which {free_beds:,} are free")
def beds_of_facility(facility: Id, beds: int, free_beds: int) -> Message: ...


@define("Updated facilities: {ids:some}.")
def facilities_updated(ids: Iterable[Id]) -> Message: ...


@define("Closed facilities: {ids:some}.")
def facilities_closed(ids: Iterable[Id]) -> Message: ...


@define("Open again: {ids:some}.")
def facilities_open_again(ids: Iterable[Id]) -> Message: ...


@define("New vehicles: {ids:some}.")
def vehicles_added(ids: Iterable[Id]) -> Message: ...


@define("Updated vehicles: {ids:some}.")
def vehicles_updated(ids: Iterable[Id]) -> Message: ...


@define("{file}: {id} is given places, but has no limit on its seats.", "Give its capacity too.")
def places_need_seats(file: File, id: Id) -> Message: ...


@define(
    "{file}: {id} would have no seat and no other place.",
    "Give its capacity, or take it out of service.",
)
def vehicle_left_without_places(file: File, id: Id) -> Message: ...


@define(
    "{file}: to fit its new numbers, the layouts of {id} are now {layouts:; }.",
    "If that is wrong, give its layouts.",
)
def layouts_adjusted(file: File, id: Id, layouts: Iterable[Term]) -> Message: ...


@define("Back in service: {ids:some}.")
def vehicles_back_in_service(ids: Iterable[Id]) -> Message: ...


@define("Behind the plan: {vehicles:some}.")
def vehicles_behind(vehicles: Iterable[Message]) -> Message: ...


@define("Ahead of the plan: {vehicles:some}.")
def vehicles_ahead(vehicles: Iterable[Message]) -> Message: ...


@define("{vehicle} by {seconds}")
def vehicle_off_schedule(vehicle: Id, seconds: Duration) -> Message: ...


@define("Broken down: {ids:some}.")
def vehicles_broken_down(ids: Iterable[Id]) -> Message: ...


@define("Out of service after any trip under way: {ids:some}.")
def vehicles_out_of_service(ids: Iterable[Id]) -> Message: ...


@define("New closures: {closures:some}.")
def closures_added(closures: Iterable[Message]) -> Message: ...


@define("{name} ({id})")
def closure_with_id(name: PlaceName, id: Id) -> Message: ...


@define("Changed closures: {names:some}.")
def closures_updated(names: Iterable[PlaceName]) -> Message: ...


@define("Reopened: {names:some}.")
def closures_reopened(names: Iterable[PlaceName]) -> Message: ...


# What the news has done to the plan.


@define("Now unserved: {ids:some}.")
def now_unserved(ids: Iterable[Id]) -> Message: ...


@define("Now served: {ids:some}.")
def now_served(ids: Iterable[Id]) -> Message: ...


@define("The rest is planned afresh, by {method}.")
def planned_afresh(method: Term) -> Message: ...


@define("The rest is planned anew, since the old trips no longer fit.")
def old_trips_no_longer_fit() -> Message: ...


@define("People: {groups}.", "See changes.csv.", desk_remedy="")
def people_moved(groups: Iterable[Message]) -> Message: ...


@define("{people:,} on another vehicle")
def people_on_another_vehicle(people: int) -> Message: ...


@define("{people:,} fetched from another place")
def people_from_another_point(people: int) -> Message: ...


@define("{people:,} to another facility")
def people_to_another_facility(people: int) -> Message: ...


@define("{people:,} picked up over {seconds} earlier or later")
def people_at_another_time(people: int, seconds: Duration) -> Message: ...


@define("Nobody changes vehicle or facility, or pick-up by over {seconds}.")
def nobody_moved(seconds: Duration) -> Message: ...


@define("Callers to ring again: {ids:some}.")
def callers_to_ring(ids: Iterable[Id]) -> Message: ...


@define("Up to {seconds} later than they were told, not yet worth a call: {ids:some}.")
def later_than_told(seconds: Duration, ids: Iterable[Id]) -> Message: ...


@define("Mean arrival {mean} (was {old_mean}), last {last} (was {old_last}).")
def arrivals_now_and_before(
    mean: Duration, old_mean: Duration, last: Duration, old_last: Duration
) -> Message: ...


@define(
    "--afresh would gain {share:.1%}, but would void most sheets.",
    desk_text="Planning afresh would gain {share:.1%}, but would void most sheets.",
)
def afresh_would_gain(share: float) -> Message: ...


# The lines of a revision that undoes another.


@define("Revision {number}, at {time}.")
def undoing_heading(number: int, time: Message) -> Message: ...


@define("Undone: the change of {time}.")
def change_undone(time: Message) -> Message: ...


@define("Calls that are taken off the plan: {ids:some}.")
def requests_taken_off(ids: Iterable[Id]) -> Message: ...


@define("Vehicles that are taken off the plan, and must be told: {ids:some}.")
def vehicles_taken_off(ids: Iterable[Id]) -> Message: ...


# The last lines of any revision.


@define("{vehicle}: {instruction} {sheet_note}")
def radio_call(vehicle: Id, instruction: Message, sheet_note: Message) -> Message: ...


@define(
    "{count:,} more vehicles are in radio.csv: {urgent} change course, {reprints} need a new sheet."
)
def more_radio_calls(count: int, urgent: int, reprints: int) -> Message: ...


def is_news(change: Message) -> bool:
    """Tell whether a line of `Revision.changes` is neither its heading nor for the radio."""
    return not change.is_a(revision_heading, undoing_heading, radio_call, more_radio_calls)
