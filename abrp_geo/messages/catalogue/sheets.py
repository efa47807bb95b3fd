"""The words on a driver's sheet, besides its directions and its order."""

from collections.abc import Iterable

from abrp_geo.messages.message import Message, phrase
from abrp_geo.messages.parameters import Duration, Id, PlaceName, Term, UserText

# The head of each page.


@phrase("{vehicles:some}: driver sheet")
def sheet_title(vehicles: Iterable[Id]) -> Message: ...


@phrase("Trip {number} of {total}")
def sheet_trip(number: int, total: int) -> Message: ...


@phrase("No trips in this plan")
def sheet_no_trips() -> Message: ...


@phrase("No trips are left")
def sheet_no_trips_left() -> Message: ...


@phrase("First plan")
def sheet_first_plan() -> Message: ...


@phrase("First plan, from {time}")
def sheet_first_plan_from(time: Message) -> Message: ...


@phrase("Revision {number}, at {time}")
def sheet_revision(number: int, time: Message) -> Message: ...


@phrase("Revision {number}, {time} after the start")
def sheet_revision_after_start(number: int, time: Message) -> Message: ...


@phrase("This replaces earlier sheets.")
def sheet_replaces_earlier() -> Message: ...


@phrase("Sheets from revision {number} on still hold.")
def sheets_hold_from(number: int) -> Message: ...


@phrase("Earlier sheets still hold.")
def sheets_still_hold() -> Message: ...


# The trip and its vehicle.


@phrase("Leave {time}")
def sheet_leave(time: Message) -> Message: ...


@phrase("Under way")
def sheet_under_way() -> Message: ...


@phrase("{distance} to go")
def sheet_distance_left(distance: Message) -> Message: ...


@phrase("{count:,} people", one="{count} person")
def count_people(count: int) -> Message: ...


@phrase("{count:,} stops", one="{count} stop")
def count_stops(count: int) -> Message: ...


@phrase("This vehicle: {about}.")
def sheet_this_vehicle(about: UserText) -> Message: ...


@phrase("{first}, or {second}")
def layouts_either(first: Message, second: Message) -> Message: ...


@phrase("offers {tags}")
def vehicle_offers(tags: Iterable[UserText]) -> Message: ...


@phrase("shift ends {time}")
def vehicle_shift_ends(time: Message) -> Message: ...


@phrase("Wait {seconds} at {facility}, which opens at {time}.")
def trip_waits_for_opening(seconds: Duration, facility: PlaceName, time: Message) -> Message: ...


@phrase("Expect to queue for {seconds} at {facility}.")
def trip_queues(seconds: Duration, facility: PlaceName) -> Message: ...


@phrase("This plan failed a check. Ask dispatch before you leave.")
def plan_breaks_a_rule() -> Message: ...


@phrase("OVERTIME: ends {seconds} after the shift.")
def trip_in_overtime(seconds: Duration) -> Message: ...


@phrase("The map data has no turn restrictions. Watch for banned turns.")
def sheet_no_turn_restrictions() -> Message: ...


@phrase("This sheet starts from where the plan has you: {street}. If you are elsewhere, say so.")
def sheet_where_you_are(street: Message) -> Message: ...


# The map. Its labels have room for one short word.


@phrase("The route of trip {number}")
def map_of_trip(number: int) -> Message: ...


@phrase("Start")
def map_start() -> Message: ...


@phrase("You")
def map_here() -> Message:
    """It marks where the vehicle is."""


@phrase("End")
def map_end() -> Message: ...


@phrase("N")
def map_north() -> Message: ...


# The table of stops.


@phrase("Stop")
def column_stop() -> Message: ...


@phrase("Where and who")
def column_who() -> Message: ...


@phrase("People")
def column_people() -> Message: ...


@phrase("Boarded")
def column_boarded() -> Message:
    """The driver writes a number under it."""


@phrase("No answer")
def column_no_answer() -> Message: ...


@phrase("Behind you, by the plan or by your reports")
def stops_behind() -> Message: ...


@phrase("pick-up point")
def stop_is_point() -> Message: ...


@phrase("unnamed road")
def stop_on_unnamed_road() -> Message: ...


@phrase("private road")
def stop_is_private() -> Message: ...


@phrase("before this trip")
def stop_before_trip() -> Message:
    """It stands in place of a street, for people who boarded earlier."""


@phrase("at the door")
def stop_at_door() -> Message: ...


@phrase("they are {distance} from the road")
def stop_far_from_road(distance: Message) -> Message: ...


@phrase("walks {distance}")
def stop_walk(distance: Message) -> Message: ...


@phrase("{time}, after a wait of {seconds}")
def stop_after_wait(time: Message, seconds: Duration) -> Message: ...


@phrase("deadline {time}")
def stop_deadline(time: Message) -> Message: ...


@phrase("{seconds} late")
def stop_late(seconds: Duration) -> Message: ...


@phrase("up to {seconds} late")
def stop_late_up_to(seconds: Duration) -> Message: ...


@phrase("{people:,} of {total:,} {lateness}")
def stop_late_for_some(people: int, total: int, lateness: Message) -> Message: ...


@phrase("{people:,} of {total:,}")
def stop_part_of_group(people: int, total: int) -> Message: ...


@phrase("tel.")
def stop_phone() -> Message: ...


@phrase("needs")
def stop_needs() -> Message:
    """A label before tags such as "oxygen"."""


@phrase("party {party}")
def stop_party(party: UserText) -> Message:
    """A group that stays together."""


@phrase("check address")
def stop_check_address() -> Message: ...


@phrase("taken for {matched}; {doubt}")
def stop_address_taken_for(matched: UserText, doubt: Message) -> Message: ...


@phrase("red")
def triage_red() -> Message: ...


@phrase("yellow")
def triage_yellow() -> Message: ...


@phrase("green")
def triage_green() -> Message: ...


@phrase("black")
def triage_black() -> Message: ...


# What has happened at a stop.


@phrase("assumed")
def boarding_assumed() -> Message:
    """The plan has them aboard, but nobody has confirmed it."""


@phrase("no answer")
def boarding_no_answer() -> Message: ...


@phrase("refused")
def boarding_refused() -> Message: ...


@phrase("cancelled")
def boarding_cancelled() -> Message: ...


@phrase("no pick-up")
def boarding_nobody() -> Message: ...


@phrase("others: {what}")
def boarding_of_others(what: Message) -> Message: ...


@phrase("already aboard")
def boarding_done() -> Message: ...


@phrase("assumed aboard")
def boarding_done_assumed() -> Message: ...


@phrase("at the broken-down {vehicle}")
def boarding_at_breakdown(vehicle: Id) -> Message: ...


@phrase("{people} not brought in by this trip")
def boarding_onward(people: int) -> Message: ...


# Around the directions.


@phrase("To stop {number}: {place}")
def leg_to_stop(number: int, place: Message) -> Message: ...


@phrase("To {facility}")
def leg_to_facility(facility: PlaceName) -> Message: ...


@phrase("from where you are")
def leg_from_here() -> Message: ...


@phrase("Pick up {count:,} people", one="Pick up {count} person")
def leg_pick_up(count: int) -> Message: ...


@phrase("Nobody to pick up: drive on")
def leg_drive_on() -> Message: ...


@phrase("Arrive at {facility}")
def leg_arrive(facility: PlaceName) -> Message: ...


@phrase("unload {count:,} people", one="unload {count} person")
def leg_unload(count: int) -> Message: ...


@phrase("Unload when it opens")
def leg_unload_when_open() -> Message: ...


@phrase("Unload when a bay is free")
def leg_unload_in_turn() -> Message: ...


# The small print.


@phrase("Times are estimates.")
def print_estimates() -> Message: ...


@phrase("The plan starts {start}.")
def print_start(start: Term) -> Message: ...


@phrase("They count from the start of the plan.")
def print_no_start() -> Message: ...


@phrase("Roads from {name}.")
def print_own_roads(name: PlaceName) -> Message: ...


@phrase("Map data of {date}, © OpenStreetMap contributors (ODbL).")
def print_map_date(date: Term) -> Message: ...


@phrase("Map data of unknown date, © OpenStreetMap contributors (ODbL).")
def print_map_undated() -> Message: ...


@phrase("Each distance is the drive after its turn.")
def print_distances() -> Message: ...


@phrase("Positions are latitude and longitude, and then MGRS/USNG.")
def print_positions() -> Message: ...


@phrase("Striped roads are closed.")
def print_closed_roads() -> Message: ...


@phrase("Signs and officers overrule this sheet.")
def print_signs_overrule() -> Message: ...
