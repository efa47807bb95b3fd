"""Which column plays which role, and cells that cannot be read as their role needs.

These serve every role, so a new one needs no message of its own.
"""

from collections.abc import Iterable

from abrp_geo.messages.message import Message, define
from abrp_geo.messages.parameters import File, Term, UserText

_END_WARNING = "`--column {role}=` ends this warning."

# Which column plays which role.


@define(
    "{file}: none of its columns is understood. They are {columns!r:some}.",
    "Name each after its role, or say which is which with --column ROLE=NAME. The roles are "
    "{roles}.",
    desk_remedy="Say what each holds in its menu.",
)
def no_column_understood(
    file: File, columns: Iterable[UserText], roles: Iterable[Term]
) -> Message: ...


@define(
    "{file}: the columns {columns!r: and } could each be the {role}.",
    "Choose one with --column {role}=NAME, or rename the others.",
    desk_remedy="Choose one in the menus of its columns.",
)
def several_columns_for_role(file: File, columns: Iterable[UserText], role: Term) -> Message: ...


@define("{role} from {column}")
def role_guessed(role: Term, column: UserText) -> Message: ...


@define("{cells!r:some} as {meaning}")
def words_read_as(cells: Iterable[UserText], meaning: Term) -> Message: ...


@define(
    "{file}: the column {column!r} is left out, since only an ordinary plan takes it into account."
)
def column_plays_no_part(file: File, column: UserText) -> Message: ...


@define("The column {column!r} looked like the {role}, but is not used. {error}")
def guess_dropped(column: UserText, role: Term, error: Message) -> Message: ...


@define(
    "{file}: the columns {columns!r:some} are not used, but may give {meaning}. {assumption}",
    f"{{advice}} {_END_WARNING}",
    one="{file}: the column {columns!r} is not used, but may give {meaning}. {assumption}",
    desk_remedy="{advice}",
)
def unused_column_may_give_role(
    file: File,
    count: int,
    columns: Iterable[UserText],
    role: Term,
    meaning: Message,
    assumption: Message,
    advice: Message,
) -> Message: ...


@define(
    "{file}: no column is known to give {meaning}. {assumption}",
    f"Add a column called {{role}}, or name one with `--column {{role}}=NAME`. {_END_WARNING}",
    desk_remedy="Add a column called {role}, or choose it in a column's menu.",
)
def role_without_column(
    file: File, role: Term, meaning: Message, assumption: Message
) -> Message: ...


# What to do about a column that is not used.


@define(
    "To use it, add `--column {argument}`.",
    desk_text="To use it, choose it in that column's menu.",
)
def use_the_column(argument: UserText) -> Message: ...


@define(
    "To use one, add a flag such as `--column {argument}`.",
    desk_text="To use one, choose it in that column's menu.",
)
def use_one_of_the_columns(argument: UserText) -> Message: ...


@define(
    "If so, name it with `--column {role}=NAME`.",
    desk_text="If so, choose it in that column's menu.",
)
def name_the_column(role: Term) -> Message: ...


@define("It holds values such as {cell!r}.")
def column_holds(cell: UserText) -> Message: ...


@define("Parts are not added up, so add a column called {role} with the total.")
def add_a_column_with_the_total(role: Term) -> Message: ...


# What a role gives.


@define("the value of `{role}`")
def meaning_of_role(role: Term) -> Message: ...


@define("the triage class")
def meaning_of_priority() -> Message: ...


@define("who needs a wheelchair or a stretcher")
def meaning_of_mobility() -> Message: ...


@define("the time of each call")
def meaning_of_time() -> Message: ...


@define("the number of people")
def meaning_of_people() -> Message: ...


@define("the beds")
def meaning_of_beds() -> Message: ...


@define("how many beds are taken")
def meaning_of_occupied() -> Message: ...


@define("the seats")
def meaning_of_capacity() -> Message: ...


@define("the kind of vehicle")
def meaning_of_profile() -> Message: ...


@define("how many companions ride along")
def meaning_of_companions() -> Message: ...


@define("which rows stay together")
def meaning_of_party() -> Message: ...


@define("what people need")
def meaning_of_needs() -> Message: ...


@define("the facility to go to")
def meaning_of_destination() -> Message: ...


@define("the needs that each meets")
def meaning_of_offers() -> Message: ...


@define("the places for {role}")
def meaning_of_places(role: Term) -> Message: ...


@define("the end of each shift")
def meaning_of_until() -> Message: ...


@define("when each opens")
def meaning_of_opens() -> Message: ...


@define("which rows are in force")
def meaning_of_status() -> Message: ...


@define("which streets are one-way")
def meaning_of_oneway() -> Message: ...


# What is assumed without it, for a whole column or for some cells.


@define("None is assumed.")
def assumed_none() -> Message: ...


@define("It is taken from the plan.")
def assumed_as_planned() -> Message: ...


@define("Green is assumed.")
def assumed_green() -> Message: ...


@define("Walking is assumed.")
def assumed_walking() -> Message: ...


@define("The calls queue in the order of the rows.")
def assumed_row_order() -> Message: ...


@define("Each row counts as one person.")
def assumed_one_person() -> Message: ...


@define("Only households are kept together.")
def assumed_households_together() -> Message: ...


@define("No limit is assumed.")
def assumed_unlimited_beds() -> Message: ...


@define("All beds count as free.")
def assumed_empty_facility() -> Message: ...


@define("No triage class is turned away.")
def assumed_no_restriction() -> Message: ...


@define("They share the floor of any vehicle whose places are not given.")
def assumed_shared_floor() -> Message: ...


@define("No shift ends.")
def assumed_no_end_of_shift() -> Message: ...


@define("All are taken to be open.")
def assumed_open() -> Message: ...


@define("All are taken to be.")
def assumed_in_force() -> Message: ...


@define("Streets are driven both ways.")
def assumed_two_way() -> Message: ...


@define("--capacity is used.", desk_text="The seats that you give are used.")
def assumed_default_capacity() -> Message: ...


@define("The default profile is used: a bus, or --vehicle.", desk_text="A bus is assumed.")
def assumed_default_profile() -> Message: ...


# Cells that cannot be read. `read.table.Faults` fills in `file` and `rows`.


@define("{file}: {role} is {problem} in {rows}.", "{remedy}")
def cell_unusable(
    file: File, rows: Message, role: Term, problem: Message, remedy: Message
) -> Message: ...


@define("{file}: {role} is {problem} in {rows}. {outcome}")
def cell_doubtful(
    file: File, rows: Message, role: Term, problem: Message, outcome: Message
) -> Message: ...


@define("missing")
def cell_missing() -> Message: ...


@define("not known")
def cell_not_known() -> Message: ...


@define("only partly known")
def cell_partly_known() -> Message: ...


@define("not a whole number")
def cell_not_whole() -> Message: ...


@define("a code for not known")
def cell_coded_as_unknown() -> Message: ...


@define("not a distance")
def cell_not_a_distance() -> Message: ...


@define("not a whole number up to {limit}")
def cell_not_places(limit: int) -> Message: ...


@define("not a list of seats+wheelchairs+stretchers")
def cell_not_layouts() -> Message: ...


@define("not a plain list of tags")
def cell_not_tags() -> Message: ...


@define("Each word is taken as a tag, unless it follows “no” or “not”.")
def words_taken_as_tags() -> Message: ...


@define("No tag is taken from it.")
def no_tag_taken() -> Message: ...


@define("It is rounded up.")
def rounded_up() -> Message: ...


@define("It is rounded down.")
def rounded_down() -> Message: ...


@define("It is taken as {meaning}.")
def taken_as(meaning: Term) -> Message: ...


@define("These are fetched from the door. Write metres, such as 200.")
def fetched_from_the_door() -> Message: ...


@define("Write tags such as oxygen pets.")
def write_tags() -> Message: ...


@define("Write all three numbers of each layout, as in 12+0+0; 6+2+0.")
def write_layouts() -> Message: ...


@define("Give the rows of each party one name, such as H1.")
def name_each_party() -> Message: ...


@define("Write plain digits, such as 12.")
def write_plain_digits() -> Message: ...


@define("Write times such as 14:30 or 2026-03-14 14:30.")
def write_times() -> Message: ...


@define("List triage classes, such as red yellow, or write all or none.")
def list_triage_classes() -> Message: ...


@define("Use {words} or {last_word}.")
def use_these_words(words: Iterable[Term], last_word: Term) -> Message: ...


@define(
    "Or add `--value {arguments: --value }`, with one of those in place of MEANING.",
    desk_text="Or say what each means, in the menus under its column.",
)
def explain_values(arguments: Iterable[UserText]) -> Message: ...
