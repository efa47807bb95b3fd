"""Directions for drivers, and the names of roads and pick-up points."""

from abrp_geo.messages.message import Message, phrase
from abrp_geo.messages.parameters import PlaceName, Term

# Compass points.


@phrase("north")
def compass_north() -> Message: ...


@phrase("north-east")
def compass_north_east() -> Message: ...


@phrase("east")
def compass_east() -> Message: ...


@phrase("south-east")
def compass_south_east() -> Message: ...


@phrase("south")
def compass_south() -> Message: ...


@phrase("south-west")
def compass_south_west() -> Message: ...


@phrase("west")
def compass_west() -> Message: ...


@phrase("north-west")
def compass_north_west() -> Message: ...


# What to do at a junction.


@phrase("Head {direction}")
def turn_head(direction: Message) -> Message: ...


@phrase("Continue")
def turn_straight() -> Message: ...


@phrase("Go straight")
def turn_go_straight() -> Message: ...


@phrase("Bear left")
def turn_slight_left() -> Message: ...


@phrase("Turn left")
def turn_left() -> Message: ...


@phrase("Turn sharp left")
def turn_sharp_left() -> Message: ...


@phrase("Hairpin left")
def turn_hairpin_left() -> Message: ...


@phrase("Keep left")
def turn_keep_left() -> Message: ...


@phrase("Bear right")
def turn_slight_right() -> Message: ...


@phrase("Turn right")
def turn_right() -> Message: ...


@phrase("Turn sharp right")
def turn_sharp_right() -> Message: ...


@phrase("Hairpin right")
def turn_hairpin_right() -> Message: ...


@phrase("Keep right")
def turn_keep_right() -> Message: ...


@phrase("TURN ROUND")
def turn_round() -> Message: ...


@phrase("At the roundabout take exit {number}")
def turn_at_roundabout(number: int) -> Message:
    """`number` counts the exits."""


@phrase("Enter the roundabout")
def turn_into_roundabout() -> Message: ...


@phrase("{turn} at the mini-roundabout")
def turn_at_mini_roundabout(turn: Message) -> Message: ...


@phrase("Take exit {number}")
def turn_at_numbered_exit(number: PlaceName) -> Message:
    """`number` is that on the motorway's signs."""


@phrase("Take the exit")
def turn_at_exit() -> Message: ...


# A line of directions: a turn, and then any of these, in this order.


@phrase("{turn} on {street}")
def turn_on_street(turn: Message, street: Message) -> Message: ...


@phrase("{turn} onto {street}")
def turn_onto_street(turn: Message, street: Message) -> Message: ...


@phrase("{turn} to stay on {street}")
def turn_staying_on_street(turn: Message, street: Message) -> Message: ...


@phrase("{turn} towards {place}")
def turn_towards(turn: Message, place: Message) -> Message: ...


@phrase("{what}, {side}")
def on_side(what: Message, side: Message) -> Message:
    """`side` is one of the phrases whose codes begin with `side_`."""


@phrase("on the left")
def side_left() -> Message: ...


@phrase("on the right")
def side_right() -> Message: ...


@phrase("on both sides")
def side_both() -> Message: ...


@phrase("straight ahead")
def side_ahead() -> Message: ...


# Roads and pick-up points: noun phrases.


@phrase("road {number}")
def road_number(number: PlaceName) -> Message: ...


@phrase("near {street}")
def road_near(street: Message) -> Message: ...


@phrase("the roadside")
def point_roadside() -> Message: ...


@phrase("bus stop {name}")
def point_at_bus_stop(name: PlaceName) -> Message: ...


@phrase("bus stop {name}, {street}")
def point_at_bus_stop_in_street(name: PlaceName, street: Message) -> Message: ...


@phrase("{street} at {other}")
def point_at_corner(street: Message, other: Message) -> Message: ...


@phrase("the corner of {first} and {second}")
def point_by_corner(first: Message, second: Message) -> Message: ...


@phrase("{street}, {metres} m {direction} of {other}")
def point_from_corner(
    street: Message, metres: int, direction: Message, other: Message
) -> Message: ...


@phrase("{road} at {position}")
def point_at_position(road: Message, position: Term) -> Message:
    """`position` is a latitude and a longitude."""
