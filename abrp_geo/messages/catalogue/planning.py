"""What a plan has to do without, and why people are unserved."""

from collections.abc import Iterable

from abrp_geo.messages.message import Message, define
from abrp_geo.messages.parameters import File, Id, PlaceName, Term, UserText

_SWAP_THEM = "Swap them, or name the columns with --column lat=NAME --column lon=NAME."
_SWAP_THEM_AT_THE_DESK = "Swap them, or say which is which in their menus."

# Incidents that cannot be planned as given.


@define(
    "{file}: {vehicle} starts at {start!r}, which is no facility.",
    "Write a facility's id, an address or LAT,LON.",
)
def start_is_no_facility(file: File, vehicle: Id, start: UserText) -> Message: ...


@define(
    "{file}: {vehicle} starts at {start!r}, which is no facility, nor an address: {reason}.",
    "Write a facility's id, an address or LAT,LON.",
)
def start_is_no_facility_or_address(
    file: File, vehicle: Id, start: UserText, reason: Message
) -> Message: ...


@define(
    "{file}: these calls come more than 30 days after --start {start}: {ids}.",
    "Check the dates.",
    desk_text="{file}: these calls come more than 30 days after the time when vehicles leave "
    "({start}): {ids}.",
)
def calls_long_after_start(file: File, start: UserText, ids: Iterable[Id]) -> Message: ...


@define(
    "{file}: {people:,} people would take more than the limit of {limit:,} trips.",
    "Check the people column and --capacity, or plan each district on its own.",
    desk_remedy="Check the people column and the seats, or plan each district on its own.",
)
def incident_needs_too_many_trips(file: File, people: int, limit: int) -> Message: ...


@define(
    "--max-delay has no effect without --method regroup.",
    desk_text="The longest extra wait has no effect without “Neighbours together”.",
)
def max_delay_needs_regroup() -> Message: ...


# Choosing the roads.


@define(
    "No facility can be used. {address} is not found: {reason}.",
    "Check --facility.",
    desk_remedy="Check the facilities.",
)
def no_facility_is_found(address: UserText, reason: Message) -> Message: ...


@define(
    "{file}: no facility lies within {km} km of the people.",
    "Are latitude and longitude swapped? If not, give the area with --bbox or --roads.",
    desk_remedy="Are latitude and longitude swapped? If not, choose a road file.",
)
def no_facility_near_the_people(file: File, km: int) -> Message: ...


@define(
    "{count} points lie over {km} km from the rest, and no roads are downloaded for them.",
    "If they are right, give the area with --bbox or --roads.",
    one="1 point lies over {km} km from the rest, and no roads are downloaded for it.",
    desk_remedy="If they are right, choose a road file.",
)
def stray_points_get_no_roads(count: int, km: int) -> Message: ...


@define("{roads}: {remark}")
def remark_on_roads(roads: PlaceName, remark: Message) -> Message: ...


@define(
    "There are no turn restrictions in {roads}, so a route may take a banned turn.",
    "A download or a full .osm.pbf extract has them.",
)
def roads_lack_turn_restrictions(roads: PlaceName) -> Message: ...


@define(
    "The map does not show the driving side, so right is assumed.",
    "Set it with --drive-on.",
    desk_remedy="Set it under “More settings”.",
)
def driving_side_assumed() -> Message: ...


@define("Only {area_km2:,.0f} km² of {roads} could be read, and {reason}.")
def part_cannot_be_widened(area_km2: float, roads: PlaceName, reason: Message) -> Message: ...


@define("it does not show the driving side")
def part_shows_no_driving_side() -> Message: ...


@define("a road further out may lead to a place that is cut off")
def outside_road_may_connect() -> Message: ...


@define("a route further out may be faster")
def outside_route_may_be_faster() -> Message: ...


@define("The paths cannot be had, so walks keep to the streets. {error}")
def walks_keep_to_streets(error: Message) -> Message: ...


# What cannot be used on those roads.


@define(
    "{file}: latitude and longitude look swapped for {ids}: only the other way round do they lie "
    "on {roads}.",
    _SWAP_THEM,
    desk_remedy=_SWAP_THEM_AT_THE_DESK,
)
def requests_on_roads_if_swapped(file: File, ids: Iterable[Id], roads: PlaceName) -> Message: ...


@define(
    "No facility can be used on {roads}: {facilities:some}.",
    _SWAP_THEM,
    desk_remedy=_SWAP_THEM_AT_THE_DESK,
)
def facilities_on_roads_if_swapped(roads: PlaceName, facilities: Iterable[Message]) -> Message: ...


@define(
    "No facility can be used on {roads}: {facilities:some}.",
    "Check --facility, or give roads that cover it.",
    desk_remedy="Check the facilities, or give roads that cover it.",
)
def no_facility_on_roads(roads: PlaceName, facilities: Iterable[Message]) -> Message: ...


@define("{count} of the facilities cannot be used: {facilities:some}.")
def some_facilities_unusable(count: int, facilities: Iterable[Message]) -> Message: ...


@define("{vehicle} is not used, because of where it starts: {reason}.")
def vehicle_start_unusable(vehicle: Id, reason: Message) -> Message: ...


@define("it cannot drive to any facility")
def vehicle_is_trapped() -> Message: ...


@define("no facility can be used")
def vehicle_has_no_facility() -> Message: ...


@define(
    "These are fetched from the door whatever their `walk` says, because of their triage class or "
    "mobility: {ids:some}."
)
def unfit_to_walk(ids: Iterable[Id]) -> Message: ...


@define(
    "No road is closed or slowed by {closures:some}.",
    "Check the position and the coordinate system of the closures.",
)
def closures_touch_no_road(closures: Iterable[PlaceName]) -> Message: ...


@define(
    "No road near the incident is closed or slowed by {closures:some}.",
    "Check the position and the coordinate system of the closures.",
)
def closures_touch_no_road_nearby(closures: Iterable[PlaceName]) -> Message: ...


@define(
    "Only the two ends are given for {closures:some}, and no one street on the map joins them. The "
    "wrong road, or only a part of it, may be closed.",
    "Check the closed roads on the map, and add a line along any that is missing.",
)
def road_between_ends_in_doubt(closures: Iterable[PlaceName]) -> Message: ...


# What cannot be used in a matrix.


@define("{vehicles}: with a matrix, a vehicle's start must be one of its ids.")
def start_not_in_matrix(vehicles: Iterable[Id]) -> Message: ...


@define("The matrix has no route to a facility from the start of {vehicles:some}.")
def no_matrix_route_from_start(vehicles: Iterable[Id]) -> Message: ...


@define(
    "{count} of the facilities cannot be used, as the matrix has no route both there and back: "
    "{ids:some}."
)
def no_matrix_route_to_facilities(count: int, ids: Iterable[Id]) -> Message: ...


@define("The matrix has blank cells. Those journeys go by way of its other places.")
def matrix_gaps_filled() -> Message: ...


# Why people are unserved. The reasons that come from the roads are in `roads`.


@define("no position")
def has_no_position() -> Message: ...


@define("address not found: {reason}")
def address_not_found(reason: Message) -> Message: ...


@define("the matrix has no route both there and back")
def no_matrix_route() -> Message: ...


@define("no bed is left: the facilities are {beds} beds short")
def no_bed_left(beds: int) -> Message: ...


@define("no facility within reach accepts {priority}")
def class_not_accepted(priority: Term) -> Message: ...


@define("no vehicle can come with room ({mobility}: {seats:g} seats)")
def no_vehicle_with_capacity(mobility: Term, seats: float) -> Message: ...


# What a finished plan falls short of.


@define("Beds run out: the facilities are {beds} short.", "Add beds or a facility.")
def beds_run_out(beds: int) -> Message: ...


@define(
    "No hospital within reach has room for everyone who is red, yellow or on a stretcher, with "
    "their party and their needs, so some go elsewhere: {requests:some}.",
    "Add a hospital or beds, or send medical staff there.",
)
def patients_go_elsewhere(requests: Iterable[Message]) -> Message: ...


@define("{request} to {facility}")
def request_to_facility(request: Id, facility: Id) -> Message: ...


@define(
    "These cannot stay together, since no vehicle or facility has room for all of them: {ids:some}."
)
def groups_are_split(ids: Iterable[Id]) -> Message: ...


@define(
    "{count:,} people are picked up after the deadline.",
    "Add vehicles, or send other help.",
    one="1 person is picked up after the deadline.",
)
def people_are_late(count: int) -> Message: ...


@define(
    "{count:,} people are picked up after the deadline.",
    "{method} does not look at deadlines; --method regroup may make fewer late.",
    one="1 person is picked up after the deadline.",
    desk_remedy="{method} does not look at deadlines; “Neighbours together” may make fewer late.",
)
def people_are_late_in_request_order(count: int, method: Term) -> Message: ...


@define(
    "The rule of gr is for the mean arrival, and --objective does not change it.",
    "Use --method regroup, or ordered.",
    desk_text="“In order of calling” is for the mean arrival, and another aim does not change it.",
    desk_remedy="Use one of the other two plans.",
)
def gr_is_for_the_mean() -> Message: ...


@define("Planning with {method}")
def planning_with(method: Term) -> Message: ...


@define("Planning the rest with {method}")
def planning_the_rest_with(method: Term) -> Message: ...
