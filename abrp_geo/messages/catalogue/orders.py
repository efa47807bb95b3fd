"""What drivers are told over the radio.

An instruction is one or more sentences. For a vehicle that is under way, the first is a clause that
says where to go, inside one of the `order…` messages, which adds any stops to leave out. The others
say what else differs from the driver's sheet.
"""

from collections.abc import Iterable

from abrp_geo.messages.message import Message, define, phrase
from abrp_geo.messages.parameters import Duration, Id, PlaceName, UserText

# Where to go: noun phrases.


@define("{id}")
def by_id(id: Id) -> Message: ...


@define("{name}")
def by_name(name: PlaceName) -> Message: ...


@phrase("the broken-down {vehicle}")
def broken_down_vehicle(vehicle: Id) -> Message: ...


@phrase("{who} (red)")
def marked_red(who: Message) -> Message: ...


@phrase("{who} at {point}")
def at_pick_up_point(who: Message, point: Message) -> Message: ...


@phrase("{who} in {street}")
def in_street(who: Message, street: Message) -> Message: ...


# Who boards, and the places for them: noun phrases.


@phrase("{count:,} walking")
def count_walking(count: int) -> Message: ...


@phrase("{count:,} wheelchairs", one="{count} wheelchair")
def count_wheelchairs(count: int) -> Message: ...


@phrase("{count:,} stretchers", one="{count} stretcher")
def count_stretchers(count: int) -> Message: ...


@phrase("{count:,} companions", one="{count} companion")
def count_companions(count: int) -> Message: ...


@phrase("{count:,} seats", one="{count} seat")
def count_seats(count: int) -> Message: ...


@phrase("{count:,} wheelchair places", one="{count} wheelchair place")
def count_wheelchair_places(count: int) -> Message: ...


@phrase("{count:,} stretcher places", one="{count} stretcher place")
def count_stretcher_places(count: int) -> Message: ...


@define("{places: + }")
def layout_places(places: Iterable[Message]) -> Message: ...


@phrase("{id} ({people})")
def stop_with_people(id: Id, people: Iterable[Message]) -> Message: ...


@phrase("{id} ({people}; needs {needs})")
def stop_with_needs(id: Id, people: Iterable[Message], needs: Iterable[UserText]) -> Message: ...


# For a vehicle that has yet to leave.


@phrase("Leave now for {place}, due {due}.")
def leave_now(place: Message, due: Message) -> Message: ...


@phrase("Leave at {departure} for {place}, due {due}.")
def leave_at(departure: Message, place: Message, due: Message) -> Message: ...


# For a vehicle that is under way. It is told how many to unload only if others stay aboard.


@phrase("Carry on to {place}, due {due}")
def carry_on(place: Message, due: Message) -> Message: ...


@phrase("Carry on to {place} and unload {people}, due {due}")
def carry_on_and_unload(place: Message, people: int, due: Message) -> Message: ...


@phrase("Go to {place}, due {due}")
def go_to(place: Message, due: Message) -> Message: ...


@phrase("Go to {place} and unload {people}, due {due}")
def go_to_and_unload(place: Message, people: int, due: Message) -> Message: ...


@phrase("NEW ROUTE to {place}, due {due}")
def new_route(place: Message, due: Message) -> Message: ...


@phrase("NEW ROUTE to {place} and unload {people}, due {due}")
def new_route_and_unload(place: Message, people: int, due: Message) -> Message: ...


@phrase("CHANGE: go to {place}, due {due}")
def change_course(place: Message, due: Message) -> Message: ...


@phrase("CHANGE: go to {place} and unload {people}, due {due}")
def change_course_and_unload(place: Message, people: int, due: Message) -> Message: ...


@phrase("{clause}.")
def order(clause: Message) -> Message: ...


@phrase("{clause}; skip {ids:some}.")
def order_with_skips(clause: Message, ids: Iterable[Id]) -> Message: ...


@phrase("Go back for {ids:some}: still waiting.")
def go_back_for(ids: Iterable[Id]) -> Message: ...


@phrase("On a later trip, go back for {ids:some}: still waiting.")
def go_back_later_for(ids: Iterable[Id]) -> Message: ...


@phrase("Still to fetch, unless they are aboard: {ids:some}.")
def still_to_fetch(ids: Iterable[Id]) -> Message: ...


@phrase("Still to unload at {facility}, unless you have.")
def still_to_unload(facility: Message) -> Message: ...


@phrase("New on this trip: {stops:some}.")
def stops_added(stops: Iterable[Message]) -> Message: ...


@phrase("New order of stops: {ids:some}.")
def stops_reordered(ids: Iterable[Id]) -> Message: ...


@phrase("Now at another place: {stops:some}.")
def stops_moved(stops: Iterable[Message]) -> Message: ...


@phrase("Off your sheet: {ids:some}.")
def stops_dropped(ids: Iterable[Id]) -> Message: ...


@phrase("New on later trips: {ids:some}.")
def later_stops_added(ids: Iterable[Id]) -> Message: ...


@phrase("This trip now ends at {new}, not at {old}.")
def trip_diverted(new: Message, old: Message) -> Message: ...


@phrase("A later trip now ends at {new}, not at {old}.")
def later_trip_diverted(new: Message, old: Message) -> Message: ...


@phrase("{facility}, which is closed")
def facility_that_is_closed(facility: Message) -> Message: ...


@phrase("{facility}, which is full")
def facility_that_is_full(facility: Message) -> Message: ...


@phrase("{facility}, which would be too full")
def facility_that_would_be_full(facility: Message) -> Message: ...


@phrase("Your old route is closed on {roads:some}.")
def roads_closed(roads: Iterable[Message]) -> Message: ...


@phrase("a road with no name")
def road_without_name() -> Message: ...


@phrase("{road} ({closure})")
def road_with_closure(road: Message, closure: PlaceName) -> Message: ...


@phrase("Next turn, if you are on {street}: {turn}.")
def next_turn_from_street(street: Message, turn: Message) -> Message:
    """`turn` is a line of directions."""


@phrase("Next turn, if you are where the plan has you: {turn}.")
def next_turn(turn: Message) -> Message: ...


@phrase("The way to {place} changes on {street}: {turn}.")
def way_changes_on_street(place: Message, street: Message, turn: Message) -> Message: ...


@phrase("The way to {place} changes: {turn}.")
def way_changes(place: Message, turn: Message) -> Message: ...


@phrase("Now to board: {stops:some}.")
def now_to_board(stops: Iterable[Message]) -> Message: ...


@phrase("Set up {layout}.")
def set_up_layout(layout: Message) -> Message: ...


@phrase("This is your last trip.")
def last_trip() -> Message: ...


@phrase("Disregard the last change.")
def disregard_last_change() -> Message: ...


# For a vehicle with no trip to make.


@phrase("Broken down: stay there.")
def stay_broken_down() -> Message: ...


@phrase("{vehicle} comes for your people at {time}.")
def relief_comes(vehicle: Id, time: Message) -> Message: ...


@phrase("Your people are fetched: {groups}.")
def relief_comes_in_groups(groups: Iterable[Message]) -> Message: ...


@phrase("{people} by {vehicle} at {time}")
def relief_group(people: int, vehicle: Id, time: Message) -> Message: ...


@phrase("the rest by {time}")
def relief_of_the_rest(time: Message) -> Message: ...


@phrase("No vehicle can take {people} of your people.")
def no_relief_for_some(people: int) -> Message: ...


@phrase("CUT OFF: stay there.")
def stay_cut_off() -> Message: ...


@phrase("CUT OFF: stay there, with {people} aboard.")
def stay_cut_off_with_people(people: int) -> Message: ...


@phrase("WAIT where you are: there is nowhere to take the {people} aboard.")
def wait_with_people(people: int) -> Message: ...


@phrase("That is assumed: confirm where you are, and who is aboard.")
def confirm_position_and_people() -> Message: ...


@phrase("Out of service.")
def stay_out_of_service() -> Message: ...


@phrase("No further trip: stand by.")
def stand_by() -> Message: ...


# What has become of the driver's sheet.


@phrase("Print the sheet.")
def print_sheet() -> Message: ...


@phrase("Reprint the sheet.")
def reprint_sheet() -> Message: ...


@phrase("The sheet is void.")
def sheet_is_void() -> Message: ...


@phrase("No reprint.")
def no_reprint() -> Message: ...


@phrase("No reprint, {seconds} later.")
def no_reprint_but_later(seconds: Duration) -> Message: ...


@phrase("No reprint, {seconds} earlier.")
def no_reprint_but_earlier(seconds: Duration) -> Message: ...


def is_routine(instruction: Message) -> bool:
    """Tell whether an instruction is to carry on, which means that the present trip stands."""
    return any(part.is_a(carry_on, carry_on_and_unload) for part in instruction.walk())
