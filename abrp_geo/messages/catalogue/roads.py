"""Road files, downloads, and why a vehicle cannot come to a position."""

from abrp_geo.messages.message import Message, define
from abrp_geo.messages.parameters import File, PlaceName, Term, UserText

# Choosing the roads


@define(
    "Say which roads to use, with --roads, --place or --bbox.", desk_text="Say which roads to use."
)
def no_roads_given() -> Message: ...


@define("Give --place or --bbox, not both.", desk_text="Give a place or an area, not both.")
def both_place_and_bbox() -> Message: ...


@define(
    "--bbox must be west,south,east,north in degrees, not {bbox}.",
    desk_text="The area must be west,south,east,north in degrees, not {bbox}.",
)
def bbox_not_in_degrees(bbox: UserText) -> Message: ...


@define("`roads` must be a path, a GeoDataFrame of lines, or an OSMnx graph ({error}).")
def roads_of_unknown_type(error: UserText) -> Message: ...


@define(
    "--refresh renews only a download. These roads are used as they were given.",
    desk_text="Only a download can be renewed. These roads are used as they were given.",
)
def only_downloads_refresh() -> Message: ...


# Road files


@define(
    "{file}: there is no such road file.",
    "Check the path given to --roads.",
    desk_remedy="Put it back where it was, or choose another.",
)
def road_file_missing(file: File) -> Message: ...


@define("{file}: it cannot be opened ({error}).")
def road_file_not_permitted(file: File, error: UserText) -> Message: ...


@define(
    "{file}: this is not a whole road file ({error}).",
    "Fetch it again. --roads takes .osm.pbf, .osm (plain, gz or bz2), an Overpass reply in JSON, "
    "OSMnx GraphML, or a layer of lines.",
    desk_remedy="Fetch it again. The desk takes .osm.pbf, .osm (plain, gz or bz2), an Overpass "
    "reply in JSON, OSMnx GraphML, or a layer of lines.",
)
def road_file_damaged(file: File, error: UserText) -> Message: ...


@define(
    "{file}: the limit is {osm_limit_gb} GB for an .osm.pbf or .osm file, and {other_limit_mb} MB "
    "for any other.",
    "Cut out your region first, for example with `osmium extract`.",
)
def road_file_too_large(file: File, osm_limit_gb: int, other_limit_mb: int) -> Message: ...


@define(
    "{roads}: a road file of over {limit_mb} MB is read only in part.",
    "Say which, with --place or --bbox.",
    desk_remedy="Say which, by giving a facility's latitude and longitude.",
)
def road_file_needs_an_area(roads: PlaceName, limit_mb: int) -> Message: ...


@define(
    "The roads of {roads} are gone.",
    "Give them again with --roads.",
    desk_remedy="Give them again.",
)
def roads_are_gone(roads: PlaceName) -> Message: ...


@define("{roads} holds no roads.", "Give an extract that includes highways.")
def no_roads_in_source(roads: PlaceName) -> Message: ...


@define("{roads} holds no roads around the incident.", "Give an extract that includes highways.")
def no_roads_around_incident(roads: PlaceName) -> Message: ...


@define(
    "No facility and nobody lies on the roads of {roads}.",
    "Check the positions, or give roads that cover them.",
)
def incident_outside_road_file(roads: PlaceName) -> Message: ...


@define(
    "The incident covers {area_km2:,.0f} km² of {roads} ({box}), and the limit is {limit_km2:,}.",
    "Look for a misplaced point, such as the outermost at {outermost}, or plan each area on its "
    "own.",
)
def incident_area_too_large(
    roads: PlaceName, area_km2: float, limit_km2: int, box: UserText, outermost: UserText
) -> Message:
    """The box and the outermost point are text, because they may come from people's addresses."""


@define("{length_km:,.1f} km of road, in 1 connected piece.")
def roads_in_one_piece(length_km: float) -> Message: ...


@define(
    "{length_km:,.1f} km of road, in {count:,} disconnected pieces. The largest has "
    "{largest_share:.1%} of it, and the next is at {lat:.5f},{lon:.5f}."
)
def roads_in_several_pieces(
    length_km: float, count: int, largest_share: float, lat: float, lon: float
) -> Message: ...


# Downloads. A `topic` is "roads", "addresses" or "paths".


@define(
    "The {topic} to download cover {area_km2:,.0f} km², and the limit is {limit_km2:,}.",
    "Look for a misplaced point, give a smaller --bbox, or give an extract with --roads.",
    desk_remedy="Look for a misplaced point, give a smaller area, or give an extract.",
)
def download_too_large(topic: Term, area_km2: float, limit_km2: int) -> Message: ...


@define("OpenStreetMap has no roads in the box {box}.", "Check the coordinates.")
def no_roads_to_download(box: UserText) -> Message: ...


@define("The {topic} were downloaded {age} ago.", "--refresh fetches today's.", desk_remedy="")
def download_age(topic: Term, age: Message) -> Message: ...


@define("An earlier download that covers the area is used; it is {age} old. {failure}")
def earlier_download_used(age: Message, failure: Message) -> Message: ...


@define("{count:,} days", one="1 day")
def age_in_days(count: int) -> Message: ...


@define("{count} hours", one="1 hour")
def age_in_hours(count: int) -> Message: ...


@define("{count} minutes", one="1 minute")
def age_in_minutes(count: int) -> Message: ...


@define(
    "Nominatim knows no area called {place!r}.",
    "Add the country, or use --bbox.",
    desk_remedy="Add the country, or use a road file.",
)
def place_not_known(place: UserText) -> Message: ...


@define(
    "Nominatim knows no area called {place!r}, only {found} ({kind}).",
    "Add the country, or use --bbox.",
    desk_remedy="Add the country, or use a road file.",
)
def place_is_no_area(place: UserText, found: UserText, kind: UserText) -> Message: ...


@define(
    "{place} is {found}, {area_km2:,.1f} km². The map has it only as a point, so the region is "
    "{radius_km:g} km around that.",
    "Give --bbox for another.",
    desk_remedy="Give a road file.",
)
def place_is_only_a_point(
    place: UserText, found: UserText, area_km2: float, radius_km: float
) -> Message: ...


# Servers. A `problem` and an `alternative` are each one of the clauses that follow.


@define("{problem}.", "Try later, name another server in {variable}, or {alternative}.")
def server_failed(problem: Message, variable: Term, alternative: Message) -> Message: ...


@define("{problem}. Trying again in {wait_s:.0f} s; or stop with Ctrl+C, and {alternative}")
def server_will_be_asked_again(
    problem: Message, wait_s: float, alternative: Message
) -> Message: ...


@define(
    "give a road file with --roads (an .osm.pbf extract)",
    desk_text="choose a road file (an .osm.pbf extract)",
)
def instead_of_overpass() -> Message: ...


@define("give --bbox or --roads in place of --place", desk_text="choose a road file")
def instead_of_nominatim() -> Message: ...


@define("{server} cannot be reached ({error})")
def server_unreachable(server: Term, error: UserText) -> Message: ...


@define("{server} lost the connection ({error})")
def server_lost_connection(server: Term, error: UserText) -> Message: ...


@define("{server} sent a reply that breaks off")
def server_reply_breaks_off(server: Term) -> Message: ...


@define("{server} is busy ({status})")
def server_busy(server: Term, status: Message) -> Message: ...


@define("{server} gave no usable answer ({status})")
def server_refused(server: Term, status: Message) -> Message: ...


@define("{server} gave no usable answer ({reply})")
def server_reply_unusable(server: Term, reply: UserText) -> Message: ...


@define(
    'Overpass sent only part of its reply ("{remark}"), for which a smaller --bbox may help',
    desk_text='Overpass sent only part of its reply ("{remark}"), for which a smaller area may '
    "help",
)
def overpass_reply_incomplete(remark: UserText) -> Message: ...


@define("HTTP {status}")
def http_status(status: int) -> Message: ...


@define('HTTP {status}: "{reply}"')
def http_status_with_reply(status: int, reply: UserText) -> Message: ...


# Why a vehicle cannot come to a position


@define("inside the closed area {closure}")
def inside_closed_area(closure: PlaceName) -> Message: ...


@define("cut off by a closure")
def cut_off_by_closure() -> Message: ...


@define("the map has no road on which this vehicle may stop")
def no_road_to_stop_on() -> Message: ...


@define("{distance_m:.0f} m from the nearest road")
def metres_from_nearest_road(distance_m: float) -> Message: ...


@define("{distance_km:,.1f} km from the nearest road")
def km_from_nearest_road(distance_km: float) -> Message: ...


@define("{reason}; with latitude and longitude swapped it would lie on the roads")
def on_roads_if_swapped(reason: Message) -> Message: ...


@define("cut off: no road leads here from a vehicle and a facility")
def no_road_leads_here() -> Message: ...


@define("one-way streets, banned turns or barriers allow no way both there and back")
def no_way_there_and_back() -> Message: ...


@define("cannot be reached because of {limit} on {street} at {lat:.5f},{lon:.5f}")
def blocked_on_street(limit: Message, street: PlaceName, lat: float, lon: float) -> Message: ...


@define("cannot be reached because of {limit} on a road at {lat:.5f},{lon:.5f}")
def blocked_on_unnamed_road(limit: Message, lat: float, lon: float) -> Message: ...


# The limits that those two name. `vehicle` is a profile's name, which every plan holds.


@define("damage that the map shows")
def limit_damage() -> Message: ...


@define("road works")
def limit_road_works() -> Message: ...


@define("a road that is out of use")
def limit_disused_road() -> Message: ...


@define("a surface for tractors or four-wheel drives")
def limit_rough_surface() -> Message: ...


@define("a ford")
def limit_ford() -> Message: ...


@define("a locked gate")
def limit_locked_gate() -> Message: ...


@define("a width of {width_m:.3g} m (the {vehicle}: {vehicle_m:g} m)")
def limit_narrow_road(width_m: float, vehicle: PlaceName, vehicle_m: float) -> Message: ...


@define("a height limit of {limit_m:.3g} m (the {vehicle}: {vehicle_m:g} m)")
def limit_on_height(limit_m: float, vehicle: PlaceName, vehicle_m: float) -> Message: ...


@define("a width limit of {limit_m:.3g} m (the {vehicle}: {vehicle_m:g} m)")
def limit_on_width(limit_m: float, vehicle: PlaceName, vehicle_m: float) -> Message: ...


@define("a length limit of {limit_m:.3g} m (the {vehicle}: {vehicle_m:g} m)")
def limit_on_length(limit_m: float, vehicle: PlaceName, vehicle_m: float) -> Message: ...


@define("a weight limit of {limit_t:.3g} t (the {vehicle}: {vehicle_t:g} t)")
def limit_on_weight(limit_t: float, vehicle: PlaceName, vehicle_t: float) -> Message: ...
