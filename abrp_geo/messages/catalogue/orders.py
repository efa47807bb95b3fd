"""What drivers are told over the radio.

An instruction is one or more sentences. For a vehicle that is under way, the first is a clause that
says where to go, inside one of the `order…` messages, which adds any stops to leave out. The others
say what else differs from the driver's sheet.
"""

from collections.abc import Iterable

from abrp_geo.messages.message import Message, define
from abrp_geo.messages.parameters import Duration, Id, PlaceName, UserText

# Where to go: noun phrases.


@define("{id}")
def by_id(id: Id) -> Message: ...


@define("{name}")
def by_name(name: PlaceName) -> Message: ...


@define("the broken-down {vehicle}")
def broken_down_vehicle(vehicle: Id) -> Message: ...


@define("{who} (red)")
def marked_red(who: Message) -> Message: ...


@define("{who} at {point}")
def at_pick_up_point(who: Message, point: PlaceName) -> Message: ...


@define("{who} in {street}")
def in_street(who: Message, street: PlaceName) -> Message: ...


# Who boards, and the places for them: noun phrases.


@define("{count:,} walking")
def count_walking(count: int) -> Message: ...


@define("{count:,} wheelchairs", one="{count} wheelchair")
def count_wheelchairs(count: int) -> Message: ...


@define("{count:,} stretchers", one="{count} stretcher")
def count_stretchers(count: int) -> Message: ...


@define("{count:,} companions", one="{count} companion")
def count_companions(count: int) -> Message: ...


@define("{count:,} seats", one="{count} seat")
def count_seats(count: int) -> Message: ...


@define("{count:,} wheelchair places", one="{count} wheelchair place")
def count_wheelchair_places(count: int) -> Message: ...


@define("{count:,} stretcher places", one="{count} stretcher place")
def count_stretcher_places(count: int) -> Message: ...


@define("{places: + }")
def layout_places(places: Iterable[Message]) -> Message: ...


@define("{id} ({people})")
def stop_with_people(id: Id, people: Iterable[Message]) -> Message: ...


@define("{id} ({people}; needs {needs})")
def stop_with_needs(id: Id, people: Iterable[Message], needs: Iterable[UserText]) -> Message: ...


# For a vehicle that has yet to leave.


@define("Leave now for {place}, due {due}.")
def leave_now(place: Message, due: Message) -> Message: ...


@define("Leave at {departure} for {place}, due {due}.")
def leave_at(departure: Message, place: Message, due: Message) -> Message: ...


# For a vehicle that is under way. It is told how many to unload only if others stay aboard.


@define("Carry on to {place}, due {due}")
def carry_on(place: Message, due: Message) -> Message: ...


@define("Carry on to {place} and unload {people}, due {due}")
def carry_on_and_unload(place: Message, people: int, due: Message) -> Message: ...


@define("Go to {place}, due {due}")
def go_to(place: Message, due: Message) -> Message: ...


@define("Go to {place} and unload {people}, due {due}")
def go_to_and_unload(place: Message, people: int, due: Message) -> Message: ...


@define("NEW ROUTE to {place}, due {due}")
def new_route(place: Message, due: Message) -> Message: ...


@define("NEW ROUTE to {place} and unload {people}, due {due}")
def new_route_and_unload(place: Message, people: int, due: Message) -> Message: ...


@define("CHANGE: go to {place}, due {due}")
def change_course(place: Message, due: Message) -> Message: ...


@define("CHANGE: go to {place} and unload {people}, due {due}")
def change_course_and_unload(place: Message, people: int, due: Message) -> Message: ...


@define("{clause}.")
def order(clause: Message) -> Message: ...


@define("{clause}; skip {ids:some}.")
def order_with_skips(clause: Message, ids: Iterable[Id]) -> Message: ...


@define("Go back for {ids:some}: still waiting.")
def go_back_for(ids: Iterable[Id]) -> Message: ...


@define("On a later trip, go back for {ids:some}: still waiting.")
def go_back_later_for(ids: Iterable[Id]) -> Message: ...


@define("Still to fetch, unless they are aboard: {ids:some}.")
def still_to_fetch(ids: Iterable[Id]) -> Message: ...


@define("Still to unload at {facility}, unless you have.")
def still_to_unload(facility: Message) -> Message: ...


@define("New on this trip: {stops:some}.")
def stops_added(stops: Iterable[Message]) -> Message: ...


@define("New order of stops: {ids:some}.")
def stops_reordered(ids: Iterable[Id]) -> Message: ...


@define("Now at another place: {stops:some}.")
def stops_moved(stops: Iterable[Message]) -> Message: ...


@define("Off your sheet: {ids:some}.")
def stops_dropped(ids: Iterable[Id]) -> Message: ...


@define("New on later trips: {ids:some}.")
def later_stops_added(ids: Iterable[Id]) -> Message: ...


@define("This trip now ends at {new}, not at {old}.")
def trip_diverted(new: Message, old: Message) -> Message: ...


@define("A later trip now ends at {new}, not at {old}.")
def later_trip_diverted(new: Message, old: Message) -> Message: ...


@define("{facility}, which is closed")
def facility_that_is_closed(facility: Message) -> Message: ...


@define("{facility}, which is full")
def facility_that_is_full(facility: Message) -> Message: ...


@define("{facility}, which would be too full")
def facility_that_would_be_full(facility: Message) -> Message: ...


@define("Your old route is closed on {roads:some}.")
def roads_closed(roads: Iterable[Message]) -> Message: ...


@define("a road with no name")
def road_without_name() -> Message: ...


@define("{road} ({closure})")
def road_with_closure(road: Message, closure: PlaceName) -> Message: ...


@define("Next turn, if you are on {street}: {turn}.")
def next_turn_from_street(street: PlaceName, turn: PlaceName) -> Message:
    """`turn` is a line of directions, which holds only our own words and names from the map."""


@define("Next turn, if you are where the plan has you: {turn}.")
def next_turn(turn: PlaceName) -> Message: ...


@define("The way to {place} changes on {street}: {turn}.")
def way_changes_on_street(place: Message, street: PlaceName, turn: PlaceName) -> Message: ...


@define("The way to {place} changes: {turn}.")
def way_changes(place: Message, turn: PlaceName) -> Message: ...


@define("Now to board: {stops:some}.")
def now_to_board(stops: Iterable[Message]) -> Message: ...


@define("Set up {layout}.")
def set_up_layout(layout: Message) -> Message: ...


@define("This is your last trip.")
def last_trip() -> Message: ...


@define("Disregard the last change.")
def disregard_last_change() -> Message: ...


# For a vehicle with no trip to make.


@define("Broken down: stay there.")
def stay_broken_down() -> Message: ...


@define("{vehicle} comes for your people at {time}.")
def relief_comes(vehicle: Id, time: Message) -> Message: ...


@define("Your people are fetched: {groups}.")
def relief_comes_in_groups(groups: Iterable[Message]) -> Message: ...


@define("{people} by {vehicle} at {time}")
def relief_group(people: int, vehicle: Id, time: Message) -> Message: ...


@define("the rest by {time}")
def relief_of_the_rest(time: Message) -> Message: ...


@define("No vehicle can take {people} of your people.")
def no_relief_for_some(people: int) -> Message: ...


@define("CUT OFF: stay there.")
def stay_cut_off() -> Message: ...


@define("CUT OFF: stay there, with {people} aboard.")
def stay_cut_off_with_people(people: int) -> Message: ...


@define("WAIT where you are: there is nowhere to take the {people} aboard.")
def wait_with_people(people: int) -> Message: ...


@define("That is assumed: confirm where you are, and who is aboard.")
def confirm_position_and_people() -> Message: ...


@define("Out of service.")
def stay_out_of_service() -> Message: ...


@define("No further trip: stand by.")
def stand_by() -> Message: ...


# What has become of the driver's sheet.


@define("Print the sheet.")
def print_sheet() -> Message: ...


@define("Reprint the sheet.")
def reprint_sheet() -> Message: ...


@define("The sheet is void.")
def sheet_is_void() -> Message: ...


@define("No reprint.")
def no_reprint() -> Message: ...


@define("No reprint, {seconds} later.")
def no_reprint_but_later(seconds: Duration) -> Message: ...


@define("No reprint, {seconds} earlier.")
def no_reprint_but_earlier(seconds: Duration) -> Message: ...


def is_routine(instruction: Message) -> bool:
    """Tell whether an instruction is to carry on, which means that the present trip stands."""
    return any(part.is_a(carry_on, carry_on_and_unload) for part in instruction.walk())
