"""Time zones, the night on which the clocks change, and calls that are not where expected."""

from abrp_geo.messages.message import Message, define, phrase
from abrp_geo.messages.parameters import ClockTime, Duration, File, Option, Term, UserText

_ADD_THE_OFFSET = "To be sure, write the offset from UTC after the time, as in 02:30+01:00."

# Zones.


@define(
    "{name!r} is not a time zone.",
    "Give an IANA name, such as Europe/Paris, America/Chicago or UTC.",
)
def timezone_not_known(name: UserText) -> Message: ...


@define("{name!r} is not a time zone.", "Did you mean {alike}?")
def timezone_misspelled(name: UserText, alike: Term) -> Message: ...


@define(
    "{file}: the plan's time zone, {name!r}, is not known on this machine.",
    "Upgrade the Python package tzdata, or correct `timezone` in the file.",
)
def plan_timezone_not_known(file: File, name: UserText) -> Message: ...


@define(
    "An incident has one time zone. In {zone} this plan would start at {new}, but its sheets say "
    "{old}.",
    "Leave --timezone out, or make a new plan.",
    desk_remedy="Open the desk without naming a zone.",
)
def timezone_would_move_the_plan(zone: Term, new: ClockTime, old: ClockTime) -> Message: ...


@define("The plan's time zone was {old}, and is now {new}. It still starts at {start}.")
def timezone_replaced(old: Term, new: Term, start: ClockTime) -> Message: ...


@define("The incident that is under way keeps its time zone, {kept}. The next one gets {asked}.")
def incident_keeps_its_timezone(kept: Term, asked: Term) -> Message: ...


@define(
    "{file}: the calls are written in {offset}, but the incident's times are those of {zone}.",
    "If that is the wrong zone, give --timezone.",
    desk_remedy="If that is the wrong zone, change it in the settings.",
)
def calls_in_another_zone(file: File, offset: Term, zone: Term) -> Message: ...


@phrase("Times are in the zone {zone}.")
def times_are_in_zone(zone: Term) -> Message: ...


# The night on which the clocks change.


@phrase("At {old} the clocks change to {new}, and later times follow them.")
def clocks_change(old: ClockTime, new: ClockTime) -> Message: ...


@define("{option} {value} never comes, as the clocks go forward. It is taken as {taken}.")
def option_time_skipped(option: Option, value: ClockTime, taken: ClockTime) -> Message: ...


@define(
    "{option} {value} comes twice, as the clocks go back. It is taken as {value} {zone}.",
    "If the other is meant, give {option} {other}.",
)
def option_time_repeated(option: Option, value: ClockTime, zone: Term, other: Term) -> Message: ...


@define(
    "{file}: the clocks go forward over the time in {rows}. It is read as on a clock that nobody "
    "has changed yet."
)
def time_skipped(file: File, rows: Message) -> Message: ...


@define(
    "{file}: the time in {rows} comes twice, as the clocks go back. The first is taken.",
    _ADD_THE_OFFSET,
)
def repeated_time_taken_as_first(file: File, rows: Message) -> Message: ...


@define(
    "{file}: the time in {rows} comes twice, as the clocks go back. The second is taken.",
    _ADD_THE_OFFSET,
)
def repeated_time_taken_as_second(file: File, rows: Message) -> Message: ...


# Times with no date, and calls that lie ahead.


@define(
    "The start is taken to be on {day}, {since} after the last call. On the day before, the calls "
    "would lie hours after the start.",
    "If that is wrong, give the start's date. If the calls are in UTC, add “UTC” to their header.",
)
def start_on_the_day_after(day: Term, since: Duration) -> Message: ...


@define(
    "{file}: the time is taken to lie over 12 hours ahead in {rows}.",
    "If it has passed, add its date.",
)
def time_taken_as_far_ahead(file: File, rows: Message) -> Message: ...


@define("{file}: the time is taken to be on the day before in {rows}.", "If not, add dates.")
def time_on_the_day_before(file: File, rows: Message) -> Message: ...


@define(
    "{file}: most calls lie hours after the start, by {ahead} or more, and nobody is picked up "
    "before their call.",
    "Check --start, --timezone and the calls' dates. If they are in UTC, add “UTC” to the header.",
    desk_remedy="Check when vehicles can leave, the time zone and the calls' dates. If they are in "
    "UTC, add “UTC” to the header.",
)
def most_calls_after_the_start(file: File, ahead: Duration) -> Message: ...


@define(
    "{file}: most calls lie hours after this change, by {ahead} or more, and nobody is picked up "
    "before their call.",
    "Check --at and the calls' dates. If they are in UTC, add “UTC” to the header.",
    desk_remedy="Check the calls' dates. If they are in UTC, add “UTC” to the header.",
)
def most_calls_after_the_replan(file: File, ahead: Duration) -> Message: ...
