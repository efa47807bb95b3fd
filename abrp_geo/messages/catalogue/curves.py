"""Satisfaction curves, which only the command line and Python take."""

from collections.abc import Iterable

from abrp_geo.messages.message import Message, define
from abrp_geo.messages.parameters import File, Term, UserText


@define(
    "--satisfaction must be A,B with B of 0 or more, such as 1,0.00001, or a table of points. In "
    "Python it may also be a function, or a dict of functions by triage class."
)
def satisfaction_not_valid() -> Message: ...


@define(
    "{file}: a curve needs a column called seconds, and one called satisfaction or one for each "
    "triage class. Its columns are {columns}.",
    "Rename them, or name them with --column seconds=NAME and --column satisfaction=NAME.",
)
def no_curve_columns(file: File, columns: Iterable[UserText]) -> Message: ...


@define(
    "{file}: {role} is not a number in range in {rows}.",
    "Write plain digits, and no seconds below 0.",
)
def curve_cell_unusable(file: File, rows: Message, role: Term) -> Message: ...


@define(
    "{file}: the comma in seconds may mark decimals or thousands in {rows}.",
    "Write 3600 for an hour, and 3.6 for a fraction.",
)
def curve_number_in_doubt(file: File, rows: Message) -> Message: ...


@define(
    "{file}: {role} rises in {rows}, but a later arrival cannot be worth more.",
    "Make each value no higher than the one before it in time.",
)
def curve_rises(file: File, rows: Message, role: Term) -> Message: ...


@define("The satisfaction function rises at t = {seconds:g}.", "Give one that never rises.")
def function_rises(seconds: float) -> Message: ...


@define(
    "The satisfaction function gives no number for t = {seconds:g}.",
    "Define it for every time from 0 on.",
)
def curve_has_no_value(seconds: float) -> Message: ...


@define(
    "--satisfaction has no curve for {classes: or }. Companions, and people with no triage class, "
    "count as green.",
    "Add a column for each, or one called satisfaction for all the rest.",
    desk_text="The plan has no satisfaction curve for {classes: or }.",
    desk_remedy="Make the plan again, with a curve for every triage class.",
)
def no_curve_for(classes: Iterable[Term]) -> Message: ...


@define(
    "The exact sizes for {people:,} people would take more than {limit:,} steps with this curve.",
    "Give fewer people, or leave out --exact.",
)
def too_many_for_a_curve(people: int, limit: int) -> Message: ...


@define(
    "--objective satisfaction has only a straight line to go by, so it aims for the mean arrival "
    "and gives every triage class the same weight.",
    "Give a curve with --satisfaction FILE.",
)
def satisfaction_is_a_line() -> Message: ...
