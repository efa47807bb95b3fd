"""What is said of the user's own trips: of their file, and of the rules that they break."""

from collections.abc import Iterable

from abrp_geo.messages.message import Message, define
from abrp_geo.messages.parameters import Duration, File, Id, Term, UserText


@define(
    "{file}: the trips have no column for {roles: or }. Its columns are {columns}.",
    "Give a row for each stop, with its vehicle, its trip and the request's id.",
)
def no_trip_columns(file: File, roles: Iterable[Term], columns: Iterable[UserText]) -> Message: ...


@define("{file}: {role} is blank in {rows}.", "Fill it in on every row.")
def trip_cell_is_blank(file: File, rows: Message, role: Term) -> Message: ...


@define(
    "{file}: no request that is in force has the id in {rows}.",
    "Correct the id, or remove the row.",
)
def trip_request_not_known(file: File, rows: Message) -> Message: ...


@define("{file}: the vehicle is not in the fleet in {rows}.", "Use one of {known:some}.")
def trip_vehicle_not_known(file: File, rows: Message, known: Iterable[Id]) -> Message: ...


@define("{file}: the facility is not known in {rows}.", "Use one of {known:some}.")
def trip_facility_not_known(file: File, rows: Message, known: Iterable[Id]) -> Message: ...


@define(
    "{file}: the trip has another facility in an earlier row than in {rows}.",
    "A trip ends at one facility, so make it two trips.",
)
def trip_has_two_facilities(file: File, rows: Message) -> Message: ...


@define(
    "{file}: the trips of {vehicles:some} are driven in the order of the rows, which is not that "
    "of their numbers.",
    "If the numbers are right, sort the rows by them.",
)
def trips_are_out_of_order(file: File, vehicles: Iterable[Id]) -> Message: ...


@define(
    "The trips name {count:,} vehicles, and the fleet can have at most {most:,}: {names:some}.",
    "Correct the names, or give more vehicles.",
)
def trips_need_more_vehicles(count: int, most: int, names: Iterable[UserText]) -> Message: ...


@define("Your trips stop at the doors, so nobody is asked to walk.")
def given_trips_have_no_walks() -> Message: ...


@define(
    "Trips of {vehicles:some} name no facility, so each goes to the nearest that suits its people.",
    "Add a column called facility to choose.",
)
def facilities_were_chosen(vehicles: Iterable[Id]) -> Message: ...


@define(
    "Your trips leave out {count:,} people: {ids:some}.",
    "Add them to a trip.",
    one="Your trips leave out 1 person: {ids:some}.",
)
def trips_leave_out(count: int, ids: Iterable[Id]) -> Message: ...


@define("on none of the given trips")
def on_no_trip() -> Message: ...


@define("{vehicle} was to fetch them, and cannot drive there and on to a facility")
def vehicle_cannot_come(vehicle: Id) -> Message: ...


@define("{vehicle} trip {number}")
def trip_of(vehicle: Id, number: int) -> Message: ...


@define("{trip} ({count:,} people)", one="{trip} (1 person)")
def trip_with_people(trip: Message, count: int) -> Message: ...


@define("BROKEN RULE: {rule}")
def rule_broken(rule: Message) -> Message: ...


# The rules. Each is said within `rule_broken`.


@define("The vehicle does not have the seats or the places for these trips: {trips}.")
def trips_are_overfull(trips: Iterable[Message]) -> Message: ...


@define("The vehicle does not offer what these need: {ids}.")
def equipment_is_missing(ids: Iterable[Id]) -> Message: ...


@define("The facility does not accept the triage class of these: {requests}.")
def class_is_refused(requests: Iterable[Message]) -> Message: ...


@define("{facility} is sent more people than it has beds for: {count:,}, against {beds:,}.")
def beds_are_exceeded(facility: Id, count: int, beds: int) -> Message: ...


@define("Fewer people are left than the trips would fetch at these: {ids}.")
def listed_too_often(ids: Iterable[Id]) -> Message: ...


@define("The vehicle cannot drive to these stops, so they are taken off its trip: {ids}.")
def stops_out_of_reach(ids: Iterable[Id]) -> Message: ...


@define("{vehicle} cannot drive to {facility}, so it goes to {other}.")
def diverted(vehicle: Id, facility: Id, other: Id) -> Message: ...


@define(
    "Trips of these vehicles would be caught by a closure that begins later, so they keep only "
    "the stops that they have time for: {vehicles}."
)
def trips_meet_a_closure(vehicles: Iterable[Id]) -> Message: ...


@define("These should share one trip, and do not: {ids}.")
def groups_ride_apart(ids: Iterable[Id]) -> Message: ...


@define("These are parted from others of their party or household: {ids}.")
def parties_go_apart(ids: Iterable[Id]) -> Message: ...


@define("The companions of these do not ride with their person: {ids}.")
def companions_go_alone(ids: Iterable[Id]) -> Message: ...


@define("These are red, yellow or on a stretcher, and go to no hospital: {requests}.")
def patients_miss_hospital(requests: Iterable[Message]) -> Message: ...


@define("These do not go to their destination: {requests}.")
def destination_is_missed(requests: Iterable[Message]) -> Message: ...


@define("These go to a facility that lacks what they need: {requests}.")
def needs_are_missed(requests: Iterable[Message]) -> Message: ...


@define("These vehicles work past the end of their shift: {vehicles}.")
def shift_is_overrun(vehicles: Iterable[Message]) -> Message: ...


@define("These are picked up after their deadline: {ids}.")
def deadline_is_missed(ids: Iterable[Id]) -> Message: ...


@define("These reds are in over {limit} after all the reds could be: {ids}.")
def reds_wait_too_long(limit: Duration, ids: Iterable[Id]) -> Message: ...


@define("Stops for others add over {limit} to these trips with reds: {trips}.")
def reds_ride_too_long(limit: Duration, trips: Iterable[Message]) -> Message: ...


@define("These trips leave while people wait who need that kind of vehicle more: {trips}.")
def scarce_vehicle_is_misused(trips: Iterable[Message]) -> Message: ...


@define("These trips wait for a later call, and hold up people who have called: {trips}.")
def vehicle_is_held(trips: Iterable[Message]) -> Message: ...
