"""The desk's own refusals and failures."""

from collections.abc import Iterable

from abrp_geo.messages.message import Message, define
from abrp_geo.messages.parameters import File, Id, PlaceName, Term, UserText


@define(
    "The incident was changed in another tab, so this was not done.",
    "The page is now up to date: check it, and try again.",
)
def page_is_stale() -> Message: ...


@define("No plan is in force.", "Reload the page.")
def no_plan_in_force() -> Message: ...


@define("Still needed: {needs}.")
def setup_incomplete(needs: Iterable[Term]) -> Message: ...


@define("This incident began with a plan, and has no set-up.")
def incident_has_no_setup() -> Message: ...


@define("Another change is waiting.", "Accept or discard that one first.")
def another_change_waiting() -> Message: ...


@define("There is no change to undo.")
def nothing_to_undo() -> Message: ...


@define("This plan is not for today, so its clock is moved by hand.")
def drill_clock_cannot_run() -> Message: ...


@define("The clock cannot go back beyond the last change.")
def clock_before_last_change() -> Message: ...


@define("Time has moved on since this was worked out.", "Work it out again.")
def proposal_outdated() -> Message: ...


@define("This plan was made from a matrix, and the desk needs roads.")
def desk_needs_roads() -> Message: ...


@define("The plan has no such vehicle.", "Reload the desk.")
def no_vehicle_to_print() -> Message: ...


@define("That is too much to enter at once.", "Drop it in as a file.")
def command_too_large() -> Message: ...


@define("The request does not say how long it is.")
def http_length_missing() -> Message: ...


@define("That cannot be used: {detail}.")
def command_malformed(detail: UserText) -> Message: ...


@define("Stopped.")
def job_stopped() -> Message: ...


@define("The work ended early, perhaps for want of memory. Nothing is lost.")
def job_died() -> Message: ...


@define(
    "Another desk is open on {folder}.", "Use that one, end it with Ctrl-C, or name another folder."
)
def desk_already_open(folder: File) -> Message: ...


@define(
    "{log} could not be written ({detail}), so nothing has changed.",
    "Close any program that has it open, or free some space, and try again.",
)
def log_not_written(log: File, detail: UserText) -> Message: ...


@define(
    "{log}: line {line} is damaged ({detail}).",
    "Restore the file, or serve the newest pack's folder to carry on from that.",
)
def log_damaged(log: File, line: int, detail: UserText) -> Message: ...


@define(
    "{log}: line {line} cannot follow the lines before it, so some are lost or out of place.",
    "Restore the file, or serve the newest pack's folder to carry on from that.",
)
def log_out_of_order(log: File, line: int) -> Message: ...


@define("{log} is from a later version.", "Upgrade abrp-geo.")
def log_too_new(log: File) -> Message: ...


@define("{folder} is a file.", "Name a folder to keep the incident in.")
def desk_folder_is_a_file(folder: File) -> Message: ...


@define("{file!r} is not a file in the desk's folder.", "Drop it in again.")
def upload_not_found(file: File) -> Message: ...


@define("This upload has no proper address.", "Reload the page.")
def upload_address_invalid() -> Message: ...


@define("{file} did not arrive whole.", "Drop it in again.")
def upload_incomplete(file: File) -> Message: ...


@define(
    "{file} is not a kind of file that can be read.",
    "Give a spreadsheet, CSV or a GIS layer, or for roads an .osm.pbf.",
)
def upload_of_unknown_kind(file: File) -> Message: ...


@define(
    "{file} holds {size_mb:,.0f} MB, and the limit is {limit_mb:,} MB.",
    "Export only the rows or the region that the plan needs.",
)
def upload_too_large(file: File, size_mb: float, limit_mb: int) -> Message: ...


@define("The disk has no room for {file}.", "Free some space.")
def upload_fills_disk(file: File) -> Message: ...


@define("{file} was dropped twice.", "Give each file a name of its own.")
def upload_repeated(file: File) -> Message: ...


@define("no trip yet: the plan has to be changed after the reports")
def awaits_next_revision() -> Message: ...


@define(
    "The report of {time} on {about} does not fit: {reason}",
    "If it was a mistake, take it back under “Reports”.",
)
def logged_report_refused(time: Message, about: Id, reason: Message) -> Message: ...


@define("That is known already.")
def report_known_already() -> Message: ...


@define("That report is in a revision by now.", "Find it under “Reports”, and take it back there.")
def report_is_in_a_revision() -> Message: ...


@define(
    "The {fact} of the {subject} {name} stays as it was entered here: {typed}. "
    "The list has: {listed}."
)
def list_differs_from_desk(
    subject: Term, name: Id, fact: Term, typed: UserText, listed: UserText
) -> Message: ...


@define("Waiting again, since no driver was told to fetch them in time: {ids:some}.")
def waiting_after_undoing(ids: Iterable[Id]) -> Message: ...


@define(
    "{count} rows that were changed or removed here now differ in {file}, which counts instead.",
    one="A row that was changed or removed here now differs in {file}, which counts instead.",
)
def edits_no_longer_apply(file: File, count: int) -> Message: ...


@define(
    "{count:,} of the {total:,} calls with a position are over {limit_m:,.0f} m from any road "
    "in {roads}: {ids:some}.",
    "Check that these are the right roads, and that latitude and longitude are not swapped.",
)
def calls_off_the_roads(
    count: int, total: int, limit_m: float, roads: PlaceName, ids: Iterable[Id]
) -> Message: ...


@define(
    "There are later packs than this desk knows of: {folders:some}. Their news is not in its plan.",
    "If the drivers have those, end this desk and serve the newest of those folders.",
)
def later_packs_exist(folders: Iterable[File]) -> Message: ...


@define("{field} is out of range or of the wrong kind.", "Correct it, and try again.")
def form_field_invalid(field: Term) -> Message: ...


@define("A latitude must lie between -90 and 90, and a longitude between -180 and 180.")
def position_out_of_range() -> Message: ...
