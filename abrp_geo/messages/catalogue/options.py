"""Options and arguments that cannot be used."""

from collections.abc import Iterable

from abrp_geo.messages.message import Message, define
from abrp_geo.messages.parameters import Option, Term, UserText


@define("{option} must be a number from {low:,.10g} to {high:,.10g}, not {value}.")
def option_not_a_number_in_range(
    option: Option, low: float, high: float, value: UserText
) -> Message: ...


@define("{option} must be a whole number from {low:,} to {high:,}, not {value}.")
def option_not_a_whole_number_in_range(
    option: Option, low: int, high: int, value: UserText
) -> Message: ...


@define("{option} takes {choices}; not {value}.")
def option_not_a_choice(option: Option, choices: Iterable[Term], value: UserText) -> Message:
    """`value` is a `repr`, since a Python caller may have given something that is not text."""


@define("{option} {value} is not a time such as 14:30 or 2026-03-14T14:30.")
def option_not_a_time(option: Option, value: UserText) -> Message: ...


@define(
    "--column {role}={column}: no file has that column.",
    "Check its spelling.",
    desk_text="“{column}”: no file has that column.",
    desk_remedy="",
)
def named_column_in_no_file(role: Term, column: UserText) -> Message: ...


@define(
    "--where {column}: no file has that column.",
    "Check its spelling.",
    desk_text="“Keep only rows where” {column}: no file has that column.",
)
def where_column_in_no_file(column: UserText) -> Message: ...


@define(
    "--at {time}: this plan was made without --start, so give seconds.",
    desk_text="{time}: this plan was made without the time when vehicles leave, so give seconds.",
)
def replan_time_needs_start(time: UserText) -> Message: ...


@define("A plan made from a matrix has no roads to plan again on.", "Use `plan`.")
def matrix_plan_cannot_be_replanned() -> Message: ...
