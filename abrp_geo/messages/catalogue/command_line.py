"""Flags and arguments that only the command line and Python have. The desk never shows these."""

from collections.abc import Iterable

from abrp_geo.messages.message import Message, define
from abrp_geo.messages.parameters import File, Id, PlaceName, Term, UserText


@define("A calibration takes requests or --population, not both.", "Leave one of them out.")
def calibrate_on_one_kind() -> Message: ...


@define("--walk needs roads, and a matrix has none.", "Give --facility.")
def walk_needs_roads() -> Message: ...


@define("{problem}\nFor requests and not a matrix, give --facility.")
def requests_taken_for_matrix(problem: Message) -> Message: ...


@define("A matrix has one facility, whose id no request shares.", "Give --facility LAT,LON.")
def matrix_needs_one_facility() -> Message: ...


@define("{file}: a matrix holds at most {limit:,} requests.")
def too_many_requests_for_matrix(file: File, limit: int) -> Message: ...


@define("These cannot be served, and their times are blank: {requests}.")
def matrix_times_left_blank(requests: Iterable[Message]) -> Message: ...


@define(
    "Nobody waits at {count} rows of the matrix: {ids:some}",
    one="Nobody waits at 1 row of the matrix: {ids:some}",
)
def matrix_rows_unused(count: int, ids: Iterable[Id]) -> Message: ...


@define("There is no hospital or shelter in {roads}.", "Add your own to the file.")
def no_facility_on_the_map(roads: PlaceName) -> Message: ...


@define("{folder} holds the old plan, which is kept.", "Choose another --out.")
def out_holds_old_plan(folder: File) -> Message: ...


@define("{file} is one of the inputs.", "Choose another --out.")
def out_is_an_input(file: File) -> Message: ...


@define("{file} exists, and may hold your edits.", "Remove it, or choose another --out.")
def out_exists(file: File) -> Message: ...


@define("--port must be from 1 to 65535, not {port}.")
def port_out_of_range(port: int) -> Message: ...


@define(
    "Port {port} is in use by another program, or reserved. The system says: {detail}.",
    "Give another --port, or leave it out.",
)
def port_unusable(port: int, detail: UserText) -> Message: ...


@define("--value {role}:{cell}={meaning}: that meaning is not known.", "{remedy}")
def meaning_not_known(
    role: Term, cell: UserText, meaning: UserText, remedy: Message
) -> Message: ...


@define("The values of {role} must be a dict from each cell's text to its meaning.")
def meanings_not_a_mapping(role: Term) -> Message: ...


@define(
    "A matrix has no roads, so --closures and --slowdown are not applied.",
    "Give them to `matrix` when you make it.",
)
def matrix_has_no_roads_to_close() -> Message: ...
