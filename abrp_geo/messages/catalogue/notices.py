"""What callers are told. Each is a whole sentence or two, so that it can be translated.

A sentence with a time has two forms: one for a time of day, and one, named `after_start`, for a
plan that has no start.
"""

from collections.abc import Iterable

from abrp_geo.messages.message import Message, phrase
from abrp_geo.messages.parameters import Id


@phrase("Be ready at your door.")
def notice_wait_at_door() -> Message: ...


@phrase("Stay with {vehicle}.")
def notice_stay_with_vehicle(vehicle: Id) -> Message: ...


@phrase("Walk to {point} ({distance}, allow {minutes} min).")
def notice_walk_to_point(point: Message, distance: Message, minutes: int) -> Message: ...


@phrase("From your door, {steps}.")
def notice_way_from_door(steps: Iterable[Message]) -> Message:
    """`steps` are the clauses whose codes begin with `walk_`."""


@phrase("go {direction} for {distance}")
def walk_off(direction: Message, distance: Message) -> Message:
    """`direction` is a compass point."""


@phrase("go left ({direction}) for {distance}")
def walk_off_left(direction: Message, distance: Message) -> Message: ...


@phrase("go right ({direction}) for {distance}")
def walk_off_right(direction: Message, distance: Message) -> Message: ...


@phrase("turn left and go {distance}")
def walk_left(distance: Message) -> Message: ...


@phrase("turn right and go {distance}")
def walk_right(distance: Message) -> Message: ...


@phrase("keep left and go {distance}")
def walk_keep_left(distance: Message) -> Message: ...


@phrase("keep right and go {distance}")
def walk_keep_right(distance: Message) -> Message: ...


@phrase("Be there by {time}.")
def notice_be_there(time: Message) -> Message: ...


@phrase("Be there by {time} after the start.")
def notice_be_there_after_start(time: Message) -> Message: ...


@phrase("{vehicle} comes at about {time}.")
def notice_comes(vehicle: Id, time: Message) -> Message: ...


@phrase("{vehicle} comes about {time} after the start.")
def notice_comes_after_start(vehicle: Id, time: Message) -> Message: ...


@phrase(
    "{vehicle} comes for {count:,} people at about {time}.",
    one="{vehicle} comes for {count} person at about {time}.",
)
def notice_comes_for_some(vehicle: Id, count: int, time: Message) -> Message: ...


@phrase(
    "{vehicle} comes for {count:,} people about {time} after the start.",
    one="{vehicle} comes for {count} person about {time} after the start.",
)
def notice_comes_for_some_after_start(vehicle: Id, count: int, time: Message) -> Message: ...


@phrase("{vehicle} comes at about {time}, heading {heading}.")
def notice_comes_to_point(vehicle: Id, time: Message, heading: Message) -> Message: ...


@phrase("{vehicle} comes about {time} after the start, heading {heading}.")
def notice_comes_to_point_after_start(vehicle: Id, time: Message, heading: Message) -> Message: ...


@phrase(
    "{vehicle} comes for {count:,} people at about {time}, heading {heading}.",
    one="{vehicle} comes for {count} person at about {time}, heading {heading}.",
)
def notice_comes_to_point_for_some(
    vehicle: Id, count: int, time: Message, heading: Message
) -> Message: ...


@phrase(
    "{vehicle} comes for {count:,} people about {time} after the start, heading {heading}.",
    one="{vehicle} comes for {count} person about {time} after the start, heading {heading}.",
)
def notice_comes_to_point_for_some_after_start(
    vehicle: Id, count: int, time: Message, heading: Message
) -> Message: ...


@phrase("It takes {people}.")
def notice_takes(people: Iterable[Message]) -> Message: ...


_IF_IN_DANGER = "If you are in danger, call the emergency number."


@phrase("No vehicle is planned for you yet.", _IF_IN_DANGER)
def notice_no_vehicle() -> Message: ...


@phrase(
    "No vehicle is planned for {count:,} people of your group yet.",
    _IF_IN_DANGER,
    one="No vehicle is planned for {count} person of your group yet.",
)
def notice_no_vehicle_for_some(count: int) -> Message: ...


@phrase("No vehicle is planned yet for these of your group: {people}.", _IF_IN_DANGER)
def notice_no_vehicle_for_these(people: Iterable[Message]) -> Message: ...


_IF_STILL_THERE = "Tell us if you need a vehicle, since none is coming for you now."


@phrase("A vehicle came for you, and nobody answered.", _IF_STILL_THERE)
def notice_no_answer() -> Message: ...


@phrase("We were told that you chose to stay.", _IF_STILL_THERE)
def notice_refused() -> Message: ...


@phrase("We could not find where you are.", "Please give us the nearest junction.")
def notice_position_unknown() -> Message: ...
