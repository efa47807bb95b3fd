"""What drivers are told over the radio.

An instruction is one or more sentences. For a vehicle that is under way, the first is a clause that
says where to go, inside one of the `order…` messages, which adds any stops to leave out.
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


@define("{clause}; skip {ids: and }.")
def order_with_skips(clause: Message, ids: Iterable[Id]) -> Message: ...


@define("{clause}; {count} stops are off this trip.")
def order_with_many_skips(clause: Message, count: int) -> Message: ...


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
    """Tell whether an instruction is to carry on, so that the driver need not act at once."""
    return any(part.is_a(carry_on, carry_on_and_unload) for part in instruction.walk())
