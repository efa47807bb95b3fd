"""Zones, and closures that begin later."""

from collections.abc import Iterable

from abrp_geo.messages.message import Message, define
from abrp_geo.messages.parameters import File, Id, PlaceName

_NO_TIME = "{count:,} people cannot be fetched before a closure begins, and are listed for rescue."
_NO_TIME_FOR_ONE = "1 person cannot be fetched before a closure begins, and is listed for rescue."

# Reading the zones.


@define("the time of each zone's order")
def meaning_of_order() -> Message: ...


@define("All are ordered to leave at the start.")
def assumed_ordered_at_once() -> Message: ...


@define("{file}: the zone is no polygon in {rows}.", "Draw its outline, or remove it.")
def zone_is_no_polygon(file: File, rows: Message) -> Message: ...


@define(
    "{file}: the order is taken to come on the next day in {rows}.",
    "If it has been given already, add its date.",
)
def order_on_the_next_day(file: File, rows: Message) -> Message: ...


@define(
    "{file}: the deadline has passed by the time of the order, or of the start, in {rows}.",
    "If a later day is meant, add the date.",
)
def zone_deadline_before_order(file: File, rows: Message) -> Message: ...


@define("Zones need positions, and a matrix has none.", "Give a facility and requests.")
def zones_need_positions() -> Message: ...


# Zones in a plan.


@define(
    "These facilities lie in a zone that is being evacuated: {ids:some}.",
    "Remove them, unless they are safe.",
)
def facilities_in_zones(ids: Iterable[Id]) -> Message: ...


@define("These requests lie in no zone, and are fetched without an order: {ids:some}.")
def requests_in_no_zone(ids: Iterable[Id]) -> Message: ...


# Closures that begin later.


@define(
    "{file}: the closure's start has no date in {rows}, so it is taken to have begun.",
    "If it begins later, add the date, as in 2026-03-14 18:00.",
)
def closure_start_has_no_date(file: File, rows: Message) -> Message: ...


@define("inside {closure}, which is closed from {time}")
def inside_area_that_closes(closure: PlaceName, time: Message) -> Message: ...


@define("no vehicle has time to fetch them before {closure} is closed, at {time}")
def not_fetched_before_closure(closure: PlaceName, time: Message) -> Message: ...


@define("no vehicle has time to fetch them before a closure cuts them off")
def cut_off_before_fetched() -> Message: ...


@define(_NO_TIME, "Add vehicles, or send other help.", one=_NO_TIME_FOR_ONE)
def no_time_before_closure(count: int) -> Message: ...


@define(
    _NO_TIME,
    "Add vehicles. --method regroup may save more with the same ones.",
    one=_NO_TIME_FOR_ONE,
    desk_remedy="Add vehicles. “Neighbours together” may save more with the same ones.",
)
def no_time_in_order(count: int) -> Message: ...


@define(
    "These vehicles have people aboard, and no way out before a closure begins: {ids:some}. "
    "They are sent the fastest way, which meets it.",
    "Call their drivers now.",
)
def vehicles_caught(ids: Iterable[Id]) -> Message: ...
