"""What the rules of the road need to know about a kind of vehicle."""

from dataclasses import dataclass, field, replace

# Typical free-flowing speeds in km/h, used where a road has no usable speed limit.
_ROAD_SPEEDS: dict[str, float] = {
    "motorway": 90.0,
    "motorway_link": 45.0,
    "trunk": 70.0,
    "trunk_link": 40.0,
    "primary": 50.0,
    "primary_link": 30.0,
    "secondary": 45.0,
    "secondary_link": 25.0,
    "tertiary": 38.0,
    "tertiary_link": 20.0,
    "busway": 35.0,
    "unclassified": 25.0,
    "residential": 25.0,
    "road": 20.0,
    "service": 15.0,
    "living_street": 10.0,
    "pedestrian": 10.0,
    "track": 10.0,
}


@dataclass(frozen=True, kw_only=True)
class Profile:
    """A kind of vehicle: its size, its access rights and its speeds. The default is a bus."""

    name: str = "bus"
    # OSM access keys that apply to it, the most specific first.
    access_keys: tuple[str, ...] = ("bus", "psv", "motor_vehicle", "vehicle")
    height_m: float = 3.4
    width_m: float = 2.6
    length_m: float = 12.2
    weight_t: float = 16.0
    top_speed_kmh: float = 90.0
    speeds_kmh: dict[str, float] = field(default_factory=_ROAD_SPEEDS.copy)
    # The time lost at a right-angled turn to the kerb side, and at one across the traffic.
    turn_s: float = 5.0
    turn_across_s: float = 9.0
    signal_s: float = 8.0
    # The time to turn round in a turning circle. Without one it is longer: see `roads.graph.arcs`.
    dead_end_turn_s: float = 45.0
    junction_turn_s: float = 150.0
    # Kept out of `repr`, from which the keys of saved studies are made.
    fords: bool = field(default=False, repr=False)


BUS = Profile()
AMBULANCE = replace(
    BUS,
    name="ambulance",
    access_keys=("motorcar", "motor_vehicle", "vehicle"),
    height_m=2.7,
    width_m=2.1,
    length_m=6.5,
    weight_t=3.5,
    top_speed_kmh=120.0,
    speeds_kmh=_ROAD_SPEEDS | {"motorway": 105.0, "trunk": 80.0},
    turn_s=3.0,
    turn_across_s=6.0,
    dead_end_turn_s=15.0,
    junction_turn_s=45.0,
)
PROFILES = {profile.name: profile for profile in (BUS, AMBULANCE)}
