"""The limits of the methods, searches that end early, and bad input to the paper's formulas."""

from abrp_geo.messages.message import Message, define
from abrp_geo.messages.parameters import Term, UserText


@define("The search was interrupted: this is the best plan that it had found.")
def search_interrupted() -> Message: ...


@define(
    "regroup takes at most {limit:,} pick-ups, and there are {count:,}.",
    "Use --method ordered, or plan each district on its own.",
    desk_text="“Neighbours together” takes at most {limit:,} pick-ups, and there are {count:,}.",
    desk_remedy="Use “In order of calling, fine-tuned”, or plan each district on its own.",
)
def too_many_pickups_for_regroup(count: int, limit: int) -> Message: ...


@define(
    "One trip could have {count:,} stops, and the limit is {limit:,}.",
    "Give a smaller --capacity.",
    desk_remedy="Give the vehicles fewer seats.",
)
def too_many_stops_on_a_trip(count: int, limit: int) -> Message: ...


@define(
    "The groups could not be fitted into the beds that are left.",
    "Add a few beds, or let the largest groups be split, with a `together` column.",
)
def groups_do_not_fit_the_beds() -> Message: ...


@define(
    "So that fewer people miss their deadline, reds wait or ride longer than the usual limits "
    "allow.",
    "Give reds a deadline, or more weight, to change that.",
)
def reds_delayed_for_deadlines() -> Message: ...


@define(
    "Within --time-limit {limit_s:g}, regroup gained little or nothing on request order.",
    desk_text="Within the time limit of {limit_s:g} s, “Neighbours together” gained little or "
    "nothing on request order.",
)
def time_limit_left_regroup_no_gain(limit_s: float) -> Message: ...


@define(
    "--max-delay {max_delay_s} could not be promised: --time-limit {limit_s:g} ended before the "
    "ordered plan was finished. It holds only against the unfinished one.",
    "Give more time, or no limit.",
    desk_text="The longest extra wait of {max_delay_s} s could not be promised: the time limit of "
    "{limit_s:g} s ended before the plan in order of calling was finished. It holds only "
    "against the unfinished one.",
)
def max_delay_not_promised(max_delay_s: int, limit_s: float) -> Message: ...


@define(
    "--time-limit {limit_s:g} ended before {method} had finished.",
    "More time may give a better plan.",
    desk_text="The time limit of {limit_s:g} s ended before {method} had finished.",
)
def time_limit_ended_method(limit_s: float, method: Term) -> Message: ...


@define(
    "--time-limit {limit_s:g} could not be kept. Loading the travel times and the search, which "
    "is compiled on first use, took {overrun_s} s more.",
    desk_text="The time limit of {limit_s:g} s could not be kept. Loading the travel times and "
    "the search, which is compiled on first use, took {overrun_s} s more.",
)
def time_limit_overrun_by_loading(limit_s: float, overrun_s: int) -> Message: ...


@define(
    "--time-limit {limit_s:g} could not be kept. Finishing a first plan took {overrun_s} s more.",
    desk_text="The time limit of {limit_s:g} s could not be kept. Finishing a first plan took "
    "{overrun_s} s more.",
)
def time_limit_overrun_by_first_plan(limit_s: float, overrun_s: int) -> Message: ...


@define("Satisfaction A,B and kappa must be numbers, with B and kappa 0 or more.")
def bad_satisfaction_or_kappa() -> Message: ...


@define("People must be a whole number from 0 to {limit:,}, not {given}.")
def bad_people_to_allocate(given: UserText, limit: int) -> Message: ...


@define("Capacity must be a whole number of 1 or more, not {given}.")
def bad_capacity_to_allocate(given: UserText) -> Message: ...


@define("{trips} trips of at most {capacity} cannot carry {people} people.")
def trips_cannot_carry_people(trips: UserText, capacity: UserText, people: UserText) -> Message: ...
