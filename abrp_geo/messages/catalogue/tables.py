"""The rows of requests, facilities, vehicles, closures and other tables.

A definition with the parameters `file` and `rows` is a fault: `read.table.Faults` fills in both.
`contents` is what a table holds, such as "requests", and `row_word` is what its format calls a row.
"""

from collections.abc import Iterable

from abrp_geo.messages.message import Message, define
from abrp_geo.messages.parameters import File, Id, Term, UserText

_MORE = "under “More about this file”"
_SAY_IN_MENUS = "Say which in the menus of its columns."
_GIVE_DATE_ORDER = "Give --date-order dmy or --date-order mdy."
_CHOOSE_DATE_ORDER = f"Choose the order of dates {_MORE}."
_MATRIX_SHAPE = "The first row and the first column list the same ids."

# The rows that have a fault.


@define("{row_word}s {rows}", one="{row_word} {rows}")
def listed_rows(row_word: Term, count: int, rows: Iterable[Message]) -> Message: ...


@define("{row_word}s {rows} and {more:,} more")
def listed_rows_and_more(row_word: Term, rows: Iterable[Message], more: int) -> Message: ...


@define("every {row_word} from {first} to {last}, such as {example}")
def every_row(row_word: Term, first: int, last: int, example: Message) -> Message: ...


@define("{number}")
def row_by_number(number: int) -> Message: ...


@define("{number} ({id})")
def row_with_id(number: int, id: Id) -> Message: ...


@define("{number} ({cell!r})")
def row_with_cell(number: int, cell: UserText) -> Message: ...


@define("{number} ({id}: {cell!r})")
def row_with_id_and_cell(number: int, id: Id, cell: UserText) -> Message: ...


@define("{cell}")
def cell_as_written(cell: UserText) -> Message: ...


# Opening a table.


@define("The {contents} must be a path or a data frame, not {type_name}.")
def table_of_wrong_type(contents: Term, type_name: UserText) -> Message: ...


@define(
    "{file}: it cannot be opened ({error}).",
    "Check the path. If it is open in Excel or another program, close it there.",
)
def input_file_cannot_be_opened(file: File, error: UserText) -> Message: ...


@define(
    "{file} holds {size_mb:,.0f} MB, and the limit is {limit_mb} MB.",
    "Export only the rows and columns that the plan needs.",
)
def file_too_large(file: File, size_mb: float, limit_mb: int) -> Message: ...


@define(
    "{file}: the limit is {limit:,} {contents}.",
    "Split them by district, or pick some with --where COLUMN=VALUE.",
    desk_remedy="Split them by district, or pick some with “Keep only rows where” COLUMN=VALUE.",
)
def too_many_rows(file: File, limit: int, contents: Term) -> Message: ...


@define("{file} holds no {contents}.", "Add a {row_word} for each.")
def table_has_no_rows(file: File, contents: Term, row_word: Term) -> Message: ...


@define("{file}: it is no whole spreadsheet ({error}).", "Save it again.")
def spreadsheet_damaged(file: File, error: UserText) -> Message: ...


@define("{file}: it has no sheet {sheet!r}.", "Check the file.")
def no_such_sheet(file: File, sheet: UserText) -> Message: ...


@define(
    "{file} has data in the sheets {sheets}.",
    'Choose one with --layer NAME for the requests, or for any file as "{name}|layername=NAME".',
    desk_remedy=f"Name one as the sheet or layer, {_MORE}.",
    option="layer",
)
def data_in_several_sheets(file: File, sheets: Iterable[UserText], name: File) -> Message: ...


@define(
    "{file} has no header row: it begins with data.",
    "Add a first line that names the columns, with lat and lon above the position.",
)
def no_header_row(file: File) -> Message: ...


@define(
    "{file}: there are more cells than columns in {rows}.",
    "Put quotation marks around any value that holds the separator.",
)
def more_cells_than_columns(file: File, rows: Message) -> Message: ...


@define("{file}: a comment, units or a total is left out in {rows}.", "Check that this is right.")
def non_data_rows_left_out(file: File, rows: Message) -> Message: ...


# Selecting rows.


@define(
    "--where {condition} is not COLUMN=VALUE or COLUMN!=VALUE, such as county=Harris.",
    desk_text="“Keep only rows where” {condition} is not COLUMN=VALUE or COLUMN!=VALUE, such as "
    "county=Harris.",
)
def where_malformed(condition: UserText) -> Message: ...


@define(
    "{file}: --where keeps {kept} of {total} rows",
    desk_text="{file}: “Keep only rows where” keeps {kept} of {total} rows",
)
def where_keeps_rows(file: File, kept: int, total: int) -> Message: ...


@define(
    "{file}: --where leaves no row. The column {column!r} holds {cells!r:some}.",
    desk_text="{file}: “Keep only rows where” leaves no row. The column {column!r} holds "
    "{cells!r:some}.",
)
def where_leaves_no_row(file: File, column: UserText, cells: Iterable[UserText]) -> Message: ...


# Whether a row is in force.


@define("{column} is {cell}")
def status_cell(column: UserText, cell: UserText) -> Message: ...


@define(
    "{file}: the status is not known in {row_word} {numbers:some}: {cells!r:some}. These rows stay "
    "in force.",
    "{remedy}",
)
def status_not_known(
    file: File, row_word: Term, numbers: Iterable[int], cells: Iterable[UserText], remedy: Message
) -> Message: ...


@define("{names:some} ({reason})")
def rows_with_status(names: Iterable[UserText], reason: Message) -> Message: ...


@define(
    "{file}: none of the {contents} is in force: {groups:some}.",
    "Correct the file, or have the status ignored with `--column status=`.",
    desk_remedy="Correct the file, or have the status ignored by setting its menu to “Not used”.",
)
def no_row_in_force(file: File, contents: Term, groups: Iterable[Message]) -> Message: ...


@define("{file}: {count:,} of {total:,} not in force, and left out: {groups:some}.")
def rows_not_in_force(file: File, count: int, total: int, groups: Iterable[Message]) -> Message: ...


@define("{file}: {count:,} of {total:,} not in force, and closing no road: {groups:some}.")
def closures_not_in_force(
    file: File, count: int, total: int, groups: Iterable[Message]
) -> Message: ...


# Ids.


@define(
    "{file}: the column {column!r} is not used for the ids, since it repeats {cell!r}.",
    "Check that no row is there twice.",
)
def guessed_id_repeated(file: File, column: UserText, cell: UserText) -> Message: ...


@define("{file}: an id is repeated in {rows}.", "Give each its own id, or remove the repeats.")
def id_repeated_in_table(file: File, rows: Message) -> Message: ...


@define("{file}: there is no id in {rows}. One was made up from the row's place.")
def id_made_up(file: File, rows: Message) -> Message: ...


@define(
    "{file} and {other_file} both have {ids:some}.", "Remove one of each, or give it another id."
)
def ids_in_two_parts(file: File, other_file: File, ids: Iterable[Id]) -> Message: ...


@define(
    "{file}: no column gives the id, which must name a row of the matrix.",
    "Name one with --column id=NAME.",
    desk_remedy=_SAY_IN_MENUS,
)
def no_id_column_for_matrix(file: File) -> Message: ...


@define(
    "{file}: the id is no row of the matrix in {rows}.",
    "Write it as the matrix does, or add it there.",
)
def id_not_in_matrix(file: File, rows: Message) -> Message: ...


# Positions.


@define(
    "{file}: no column gives the position. Its columns are {columns!r}.",
    "Name them with --column lat=NAME --column lon=NAME, or with --column address=NAME.",
    desk_remedy=_SAY_IN_MENUS,
)
def no_position_column(file: File, columns: Iterable[UserText]) -> Message: ...


@define(
    "{file}: no column gives the address. Its columns are {columns!r}.",
    "Name one with --column address=NAME.",
    desk_remedy=_SAY_IN_MENUS,
)
def no_address_column(file: File, columns: Iterable[UserText]) -> Message: ...


@define("no usable position in {row}: {cells}")
def row_position_unusable(row: Message, cells: Iterable[UserText]) -> Message: ...


@define("no position in {row}")
def row_without_position(row: Message) -> Message: ...


@define("no position or address in {row}")
def row_without_position_or_address(row: Message) -> Message: ...


@define(
    "{file}: the coordinates are not degrees in {rows}.",
    "If they are metres, name their system, such as --crs EPSG:32632.",
    desk_remedy=f"If they are metres, name their system, such as EPSG:32632, {_MORE}.",
    option="crs",
)
def coordinates_not_degrees(file: File, rows: Message) -> Message: ...


@define(
    "{file}: latitude and longitude look swapped in {rows}.",
    "Swap them, or name the columns with --column lat=NAME --column lon=NAME.",
    desk_remedy="Swap them, or say which is which in their menus.",
)
def coordinates_swapped_in_rows(file: File, rows: Message) -> Message: ...


@define(
    "{file}: in every {row_word}, {x!r} looks like the latitude, because it comes first in "
    "{column!r}; X usually means longitude.",
    'Say which is which: --column "lat={x}" --column "lon={y}", or the other way round.',
    desk_remedy="Say which is which in the menus of its columns.",
)
def x_looks_like_latitude(
    file: File, row_word: Term, x: UserText, y: UserText, column: UserText
) -> Message: ...


@define(
    "--crs {crs} is not known.",
    "Give a code such as EPSG:32632.",
    desk_text="The coordinate system {crs} is not known.",
)
def crs_not_known(crs: UserText) -> Message: ...


@define(
    "{file}: its coordinate system, {crs}, is not tied to the earth.",
    "Assign the right one in a GIS, and export it again.",
)
def crs_not_tied_to_earth(file: File, crs: UserText) -> Message: ...


# Call times.


@define("{file}: there is no time in {rows}. These queue behind those that have one.")
def call_time_missing(file: File, rows: Message) -> Message: ...


@define("{file}: the time cannot be read in {rows}.", "Write it as 2026-03-14 09:30.")
def call_time_unreadable(file: File, rows: Message) -> Message: ...


@define("{file}: the time is not {form} as the first is in {rows}.", "Write all alike.")
def call_times_in_mixed_forms(file: File, rows: Message, form: Message) -> Message: ...


@define("a plain number")
def form_plain_number() -> Message: ...


@define("a date and time with a time zone")
def form_date_and_time_with_zone() -> Message: ...


@define("a date and time without a time zone")
def form_date_and_time_without_zone() -> Message: ...


@define("a time of day with a time zone")
def form_time_of_day_with_zone() -> Message: ...


@define("a time of day without a time zone")
def form_time_of_day_without_zone() -> Message: ...


@define(
    "{file}: day and month could be swapped in {rows}.",
    _GIVE_DATE_ORDER,
    desk_remedy=_CHOOSE_DATE_ORDER,
    option="date_order",
)
def call_date_ambiguous(file: File, rows: Message) -> Message: ...


@define(
    "{file}: day and month could be swapped in {rows}. The queue is the same either way.",
    _GIVE_DATE_ORDER,
    desk_remedy=_CHOOSE_DATE_ORDER,
    option="date_order",
)
def call_date_ambiguous_same_queue(file: File, rows: Message) -> Message: ...


@define("{file}: the time is taken to be after midnight in {rows}.", "If not, add dates.")
def call_time_after_midnight(file: File, rows: Message) -> Message: ...


# Deadlines.


@define(
    "{file}: the deadline is taken as seconds from the start in {rows}.",
    "For a time of day, write 14:30.",
)
def deadline_taken_as_seconds(file: File, rows: Message) -> Message: ...


@define(
    "{file}: the deadline cannot be read in {rows}.",
    "Write it as 14:30 or 2026-03-14 14:30, or leave it blank.",
)
def deadline_unreadable(file: File, rows: Message) -> Message: ...


@define(
    "{file}: deadlines such as {cell!r} in {row} are on the clock.",
    "Give --start, write them in seconds, or leave the column out with `--column deadline=`.",
    desk_remedy="Give the time when vehicles leave, write them in seconds, or leave the column out "
    "by setting its menu to “Not used”.",
)
def clock_deadlines_need_start(file: File, cell: UserText, row: Message) -> Message: ...


@define("{file}: the deadline is over 30 days from the start in {rows}.", "Check it.")
def deadline_too_far_off(file: File, rows: Message) -> Message: ...


@define(
    "{file}: the deadline lies before the start or the call in {rows}. These are fetched, and "
    "count as late."
)
def deadline_already_past(file: File, rows: Message) -> Message: ...


@define(
    "{file}: the deadline's day and month could be swapped in {rows}.",
    _GIVE_DATE_ORDER,
    desk_remedy=_CHOOSE_DATE_ORDER,
    option="date_order",
)
def deadline_date_ambiguous(file: File, rows: Message) -> Message: ...


@define("{file}: the deadline is taken to be after midnight in {rows}.", "If not, add its date.")
def deadline_after_midnight(file: File, rows: Message) -> Message: ...


# The other columns of requests.


@define(
    "{file}: the priority {cell} in {row_word} {numbers:some} is read as black, which means "
    "expected to die. They go to the back of the queue.",
    "If it is only the lowest priority, add `--value {argument}`.",
    desk_remedy="If it is only the lowest priority, write green there.",
)
def number_taken_for_black(
    file: File, cell: UserText, row_word: Term, numbers: Iterable[int], argument: UserText
) -> Message: ...


@define(
    "{file}: the needs name a {mobility} in {rows}, so everyone there is planned with one.",
    "If not all need it, count those who do in the column of {mobility}s.",
)
def mobility_taken_from_needs(file: File, rows: Message, mobility: Term) -> Message: ...


@define(
    "{file}: there are companions but 0 people in {rows}. Nobody is fetched there.",
    "If they need a ride, count them as people.",
)
def companions_without_people(file: File, rows: Message) -> Message: ...


@define(
    "{file}: the column {column!r} is not used, since its numbers may be the parties' sizes.",
    "If they count the people, add `--column {as_people}`. If rows with the same number belong "
    "together, add `--column {as_party}`.",
    desk_remedy="Choose people or party in that column's menu.",
)
def party_may_be_sizes(
    file: File, column: UserText, as_people: UserText, as_party: UserText
) -> Message: ...


@define(
    "{file}: rows with the same number under {column!r} are kept together, though they wait at "
    "different places.",
    "If the numbers are the parties' sizes, add `--column party=`.",
    desk_remedy="If the numbers are the parties' sizes, set that column's menu to “Not used”.",
)
def party_numbers_taken_as_names(file: File, column: UserText) -> Message: ...


@define(
    "{file}: there are more wheelchairs and stretchers than people in {rows}. One person is "
    "planned for each.",
    "Count everyone in the column of people.",
)
def more_aids_than_people(file: File, rows: Message) -> Message: ...


@define(
    "{file} holds {people:,} people, and the limit is {limit:,}.",
    "Check the people column, or split the file by district.",
)
def too_many_people_in_file(file: File, people: int, limit: int) -> Message: ...


# Facilities.


@define(
    "{file}: the kind is not known in {rows}. These are not taken for hospitals.",
    "Write hospital or shelter.",
)
def facility_kind_not_known(file: File, rows: Message) -> Message: ...


@define(
    "--facility {given} is neither a file nor an id of the matrix.",
    desk_text="The facility {given} is neither a file nor an id of the matrix.",
)
def facility_not_file_or_matrix_id(given: UserText) -> Message: ...


@define(
    "--facility {given} is neither a file nor a position such as 43.73,7.42, nor an address.",
    desk_text="The facility {given} is neither a file nor a position such as 43.73,7.42, nor an "
    "address.",
)
def facility_not_file_or_position(given: UserText) -> Message: ...


@define(
    "--facility {lat:g},{lon:g} is not LAT,LON.",
    "Are the two swapped?",
    desk_text="The facility {lat:g},{lon:g} is not LAT,LON.",
)
def facility_position_out_of_range(lat: float, lon: float) -> Message: ...


# Vehicles.


@define(
    "--vehicle {name} is not known.",
    "Give bus, ambulance or a TOML file.",
    desk_text="The profile {name} is not known.",
)
def default_profile_not_known(name: UserText) -> Message: ...


@define(
    "{file}: this is not a vehicle profile ({error}).",
    'Write lines such as base = "bus" and height_m = 3.8.',
)
def not_a_vehicle_profile(file: File, error: UserText) -> Message: ...


@define(
    "--capacity must be a whole number of 1 or more, not {given}.",
    desk_text="The seats must be a whole number of 1 or more, not {given}.",
)
def default_capacity_invalid(given: UserText) -> Message: ...


@define(
    "Say how many seats a vehicle has, with --capacity.",
    desk_text="Say how many seats a vehicle has.",
)
def default_capacity_needed() -> Message: ...


@define(
    "--vehicles must be from 1 to {limit:,}, not {given}.",
    desk_text="The number of vehicles must be from 1 to {limit:,}, not {given}.",
)
def vehicle_count_out_of_range(limit: int, given: int) -> Message: ...


@define(
    "{file}: there is no capacity in {rows}.",
    "Fill it in, or give --capacity for all.",
    desk_remedy="Fill it in, or give the seats for all.",
)
def capacity_missing(file: File, rows: Message) -> Message: ...


@define("{file}: there is no capacity in {rows}.", "Fill it in.")
def capacity_missing_in_replan(file: File, rows: Message) -> Message: ...


@define(
    "{file}: there are places but no capacity in {rows}. No seats are assumed.",
    "Fill in the seats, or write 0.",
)
def vehicle_taken_to_have_no_seats(file: File, rows: Message) -> Message: ...


@define(
    "{file}: the number under {role} is that of none of the layouts in {rows}. The layouts are "
    "used."
)
def places_contradict_layouts(file: File, rows: Message, role: Term) -> Message: ...


@define(
    "{file}: the offers name a wheelchair or a stretcher in {rows}. That is no tag, and has no "
    "effect.",
    "Give a vehicle's places in the columns wheelchairs and stretchers.",
)
def mobility_among_offers(file: File, rows: Message) -> Message: ...


@define("{file}: the start cannot be read in {rows}.", "Write it in degrees, or leave it blank.")
def vehicle_start_unreadable(file: File, rows: Message) -> Message: ...


@define(
    "{file}: the profile is in another folder in {rows}.",
    "Write its name alone, and drop it in together with this list.",
)
def profile_in_another_folder(file: File, rows: Message) -> Message: ...


@define(
    "{file}: the ready time cannot be used in {rows}.",
    "Write seconds or, with --start, a time such as 14:30 or 2026-03-14 14:30.",
    desk_remedy="Write seconds or, with the time when vehicles leave, a time such as 14:30 or "
    "2026-03-14 14:30.",
)
def ready_time_unusable(file: File, rows: Message) -> Message: ...


# Reports.


@define(
    "{file}: no column says what happened. Its columns are {columns}.",
    "Add a column called event, or name one with --column event=NAME.",
    desk_remedy="Add a column called event.",
)
def no_event_column(file: File, columns: Iterable[UserText]) -> Message: ...


@define(
    "{file}: event is missing in {rows}.",
    "Write boarded, no_answer, refused, waiting or arrived.",
)
def report_without_event(file: File, rows: Message) -> Message: ...


@define(
    "{file}: the time cannot be read in {rows}.",
    "Write seconds from the start or, if the plan has a start time, a time such as 14:30 or "
    "2026-03-14 14:30.",
)
def report_time_unusable(file: File, rows: Message) -> Message: ...


# The end of a shift, and when a facility opens.


@define(
    "{file}: the time under {role} cannot be used in {rows}.",
    "Write a time such as 14:30 or 2026-03-14 14:30, or seconds from the start.",
)
def hour_unusable(file: File, rows: Message, role: Term) -> Message: ...


@define(
    "{file}: the time under {role} is on the clock in {rows}, but the plan has no start.",
    "Give the plan a --start, write seconds, or leave the column out with `--column {role}=`.",
    desk_remedy="Give the time when vehicles leave, or write seconds.",
)
def hour_needs_start(file: File, rows: Message, role: Term) -> Message: ...


@define(
    "{file}: the number under {role} is taken as seconds from the start in {rows}.",
    "If it is a time of day, write it as 14:30.",
)
def hour_taken_as_seconds(file: File, rows: Message, role: Term) -> Message: ...


@define(
    "{file}: the shift has ended before the vehicle can leave in {rows}. Any trip of it is "
    "overtime.",
    "If a later day is meant, add the date.",
)
def shift_already_over(file: File, rows: Message) -> Message: ...


@define(
    "{file}: the facility is taken to open on the next day in {rows}.",
    "If it is open already, write “open” there.",
)
def opens_on_the_next_day(file: File, rows: Message) -> Message: ...


# Closures, and feeds of road events.


@define("The closures file has no features, so no road is closed.")
def closures_file_empty() -> Message: ...


@define(
    "{file}: the slowdown cannot be used in {rows}.",
    "Write how many times longer the drive takes, 1 to 100; a blank closes the road.",
)
def closure_slowdown_unusable(file: File, rows: Message) -> Message: ...


@define("{file}: the closure has no usable shape in {rows}.", "Draw it again, or remove it.")
def closure_shape_unusable(file: File, rows: Message) -> Message: ...


@define("{file}: the times in {rows} cannot be read, so the road is taken to be closed.")
def closure_times_unreadable(file: File, rows: Message) -> Message: ...


@define(
    "{file}: the end has passed in {rows}, but it is only an estimate, so the road is taken to be "
    "still closed."
)
def event_end_not_verified(file: File, rows: Message) -> Message: ...


@define("a {event_type}, and no closure")
def event_is_no_closure(event_type: UserText) -> Message: ...


@define(
    "{file}: whether the road is closed in {rows} depends on the order of day and month, so it is "
    "taken to be closed.",
    "Add --date-order dmy or --date-order mdy.",
    desk_remedy="Choose the order of dates, under “More about this file”.",
    option="date_order",
)
def closure_date_order_unknown(file: File, rows: Message) -> Message: ...


@define(
    "{file}: one cell says that traffic can pass in {rows}, and another that the road is closed. "
    "It is taken to be closed."
)
def closure_cells_disagree(file: File, rows: Message) -> Message: ...


@define(
    "{file} does not say whether traffic can pass in {rows}, so the road is taken to be closed."
)
def closure_effect_not_given(file: File, rows: Message) -> Message: ...


@define("already over")
def closure_over() -> Message: ...


@define("not for {hours} hours yet")
def closure_begins_later(hours: int) -> Message: ...


@define("not scheduled for the next {hours} hours")
def closure_not_scheduled(hours: int) -> Message: ...


@define(
    "{file}: without --start, its start and end times are not checked, so a closure that is over, "
    "or has not begun, still closes its road.",
    desk_text="{file}: without the time when vehicles leave, its start and end times are not "
    "checked, so a closure that is over, or has not begun, still closes its road.",
)
def event_times_not_checked(file: File) -> Message: ...


# Population.


@define(
    "{file}: no column counts the people. Its columns are {columns!r}.",
    "Name one with --column people=NAME.",
    desk_remedy=_SAY_IN_MENUS,
)
def no_population_column(file: File, columns: Iterable[UserText]) -> Message: ...


@define("{file}: the count is not a number of 0 or more in {rows}.", "Mend or blank it.")
def population_count_unusable(file: File, rows: Message) -> Message: ...


@define("{file}: the count is read as a decimal in {rows}.", "Remove any thousands mark.")
def population_count_read_as_decimal(file: File, rows: Message) -> Message: ...


@define("{file}: there is no usable position in {rows}. Nobody is drawn from there.")
def population_position_unusable(file: File, rows: Message) -> Message: ...


@define("{file}: nobody lives in it.", "Check the column that counts people.")
def population_empty(file: File) -> Message: ...


# A matrix of travel times.


@define("it is no row of the matrix")
def no_row_of_the_matrix() -> Message: ...


@define("{file} holds no matrix.", _MATRIX_SHAPE)
def no_matrix_in_grid(file: File) -> Message: ...


@define("{file} holds no matrix.", "Give the columns origin_id, destination_id and seconds.")
def no_matrix_in_layer(file: File) -> Message: ...


@define("{file}: the id is repeated, or does not head one column in {rows}.", _MATRIX_SHAPE)
def matrix_id_without_column(file: File, rows: Message) -> Message: ...


@define("{file}: there is no row for {columns}.", _MATRIX_SHAPE)
def matrix_columns_without_row(file: File, columns: Iterable[UserText]) -> Message: ...


@define("{file}: there is no row for any request.", _MATRIX_SHAPE)
def matrix_without_requests(file: File) -> Message: ...


@define("{file}: there is not one time for each column in {rows}.", "Add or remove cells.")
def matrix_row_of_wrong_length(file: File, rows: Message) -> Message: ...


@define(
    "{file}: a time cannot be used in {rows}.",
    "Write seconds, 0 or more, or leave the cell blank where there is no route.",
)
def matrix_time_unusable(file: File, rows: Message) -> Message: ...


# A saved plan.


@define(
    "{file} is a plan of format {found}, and this version reads up to format {newest}.",
    "Upgrade abrp-geo.",
)
def plan_format_too_new(file: File, found: int, newest: int) -> Message: ...


@define("{file}: this is not a whole plan ({error}).", "Give a plan.json as abrp-geo wrote it.")
def plan_file_damaged(file: File, error: UserText) -> Message: ...


# A layer of streets.


@define(
    "{file} holds no lines that are roads.",
    'Give --roads a layer of streets, such as "FILE|layername=NAME", or an OpenStreetMap file.',
    desk_remedy="Choose a layer of streets, or an OSM file.",
)
def no_street_lines(file: File) -> Message: ...


@define(
    "{file}: the direction is not known in {rows}.",
    "Write yes or FT (along the line), -1 or TF (against it), or no. To drive every line both "
    "ways, give --column oneway=.",
    desk_remedy="Write yes or FT (along the line), -1 or TF (against it), or no. To drive every "
    "line both ways, take that field out of the file.",
)
def street_direction_not_known(file: File, rows: Message) -> Message: ...


@define("Left out: {groups:some}.")
def street_rows_left_out(groups: Iterable[Message]) -> Message: ...


@define("{count:,} ({reason})")
def street_rows_with_reason(count: int, reason: Message) -> Message: ...


@define("not lines")
def street_rows_not_lines() -> Message: ...


@define("no class")
def street_rows_without_class() -> Message: ...


@define(
    "No field gives the oneway, so every street is driven both ways.",
    "If one does, name it with --column oneway=NAME.",
    desk_remedy="If one does, rename it to “oneway” in the file.",
)
def streets_lack_oneway() -> Message: ...


@define(
    "No field gives the name, so the directions name no street.",
    "If one does, name it with --column name=NAME.",
    desk_remedy="If one does, rename it to “name” in the file.",
)
def streets_lack_name() -> Message: ...


@define(
    "No field gives the class, so paths and motorways count as streets.",
    "If one does, name it with --column class=NAME.",
    desk_remedy="If one does, rename it to “class” in the file.",
)
def streets_lack_class() -> Message: ...


@define("No field gives the speed either, so every street is driven at the same speed.")
def streets_lack_speed() -> Message: ...


@define("Speeds are taken as {unit}.", "If that is wrong, end the field in _mph or _kmh.")
def street_speed_unit_assumed(unit: Term) -> Message: ...


@define(
    "The classes {classes:some} are not known, and count as streets.",
    'Leave out any that are no roads with --where "{column}!=A,B".',
    desk_remedy='Leave out any that are no roads with “Keep only rows where” "{column}!=A,B".',
)
def street_classes_not_known(classes: Iterable[UserText], column: UserText) -> Message: ...


@define("In the one-way field, T is taken as true and F as false.")
def street_oneway_read_as_true_false() -> Message: ...


@define(
    "A layer of lines has no turn restrictions, height, width or weight limits, barriers or water. "
    "A route may take a banned turn or a road that is closed to the vehicle, and a stop may lie "
    "across a river."
)
def street_layer_lacks_rules() -> Message: ...


@define(
    "A layer of lines has no turn restrictions, barriers or water. A route may take a banned turn "
    "or a road that is closed to the vehicle, and a stop may lie across a river."
)
def osm_street_layer_lacks_rules() -> Message: ...
