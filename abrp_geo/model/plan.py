"""A finished plan. `plan.json` is these types, field for field.

A plan made from a matrix has no geography: its positions are None and its trips have no legs.
Each field whose name ends in `_message` or `_messages` is the sentence before it, as data. Read and
write those pairs with `model.stored_messages`.
"""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

from abrp_geo.messages import Message
from abrp_geo.model.events import Booking as Booking
from abrp_geo.model.events import Event
from abrp_geo.model.inputs import Closure, Facility, Priority, Request, Vehicle, Zone
from abrp_geo.model.people import People
from abrp_geo.model.profile import Profile
from abrp_geo.model.settings import AnyMethod, Settings

FORMAT = 1

Turn = Literal[
    "depart",
    "straight",
    "slight_left",
    "left",
    "sharp_left",
    "slight_right",
    "right",
    "sharp_right",
    "hairpin_left",
    "hairpin_right",
    "keep_left",
    "keep_right",
    "roundabout",
    "turn_round",
]
Cause = Literal[
    "no_position",
    "off_road",
    "unreachable",
    "vehicle_limit",
    "in_closure",
    "cut_off",
    "no_beds",
    "no_vehicle",
    "not_accepted",
    "no_answer",
    "refused",
    "left_out",
]
# Nobody can reach these people by road: they need a boat or a helicopter.
RESCUE_CAUSES: tuple[Cause, ...] = ("in_closure", "cut_off")
# No facility would take these people.
NO_BED_CAUSES: tuple[Cause, ...] = ("no_beds", "not_accepted")
# A vehicle came for these people. None comes again until they are reported as waiting.
FOLLOW_UP_CAUSES: tuple[Cause, ...] = ("no_answer", "refused")


@dataclass(frozen=True, kw_only=True)
class Guide:
    """What a driver can go by at a turn, besides the street's name."""

    # The signed destination or, on a road with no name, the next street that has one.
    towards: str = ""
    # Where the turn leaves a motorway: the exit's number, or "" if it has none.
    motorway_exit: str | None = None
    mini_roundabout: bool = False


@dataclass(frozen=True, kw_only=True)
class Step:
    """One line of directions: make the turn, then follow `street` for `distance_m`."""

    turn: Turn
    # Empty where the road has no name.
    street: str
    distance_m: int
    # Which exit of a roundabout; None where the leg ends on the roundabout itself.
    exit: int | None = None
    # The compass bearing on setting off, in degrees.
    bearing: int | None = None
    # A private or service road, used only for the last stretch.
    private: bool = False
    guide: Guide | None = None


@dataclass(frozen=True, kw_only=True)
class Leg:
    """The drive to one stop, or from the last stop to the facility."""

    depart_s: int
    drive_s: int
    distance_m: int
    # The road's own shape as an encoded polyline with six decimals; see `model.polyline`.
    path: str
    steps: tuple[Step, ...]
    # If a re-plan changed it on the way: when the vehicle drove on, and from what share of `path`.
    resume_s: int | None = None
    resume_share: float = 0.0


@dataclass(frozen=True, kw_only=True)
class PickUpPoint:
    """A spot where walkers meet a vehicle. All who board there have the same name for it."""

    name: str
    name_message: Message | None = field(default=None, compare=False, repr=False)
    # The way that the vehicle faces, in degrees.
    bearing: int
    # From their door, as an encoded polyline with six decimals. Empty if this is their door.
    walk: str = ""
    # The turns of that walk, if no landmark marks the point. The first has a bearing, and its turn
    # is the way to go with their door behind them, if that is clear.
    steps: tuple[Step, ...] = ()
    # The soonest that they can be there.
    from_s: int = 0


@dataclass(frozen=True, kw_only=True)
class Stop:
    """A pick-up of `people` whom this trip brings in. A split group has a stop in each trip."""

    id: str
    people: int
    # How many of `people` are each of these. Read them with `people_of`.
    wheelchairs: int = 0
    stretchers: int = 0
    companions: int = 0
    # When loading begins. For a call, a walk or a bay, the vehicle may stand `wait_s` first.
    arrive_s: int
    depart_s: int
    wait_s: int = 0
    # The part of that wait which is for a bay.
    queue_s: int = 0
    # How long after the request's deadline the last of them begins to board.
    late_s: int = 0
    # How many of them begin to board before it, if some do not. Read it with `late_people`.
    in_time: int = 0
    # With a start, the same moment on the clock.
    arrive_time: datetime | None = None
    # Where the people are, and where on the road the vehicle stands.
    lat: float | None = None
    lon: float | None = None
    road_lat: float | None = None
    road_lon: float | None = None
    snap_m: float | None = None
    street: str = ""
    private: bool = False
    # On foot, from `lat`, `lon` to the pick-up point; 0 for those who are fetched from the door.
    walk_m: int = 0
    point: PickUpPoint | None = None
    # Further people who boarded here, but stay aboard beyond this trip or were left at a breakdown.
    onward: int = 0
    # True if they boarded on an earlier trip. Such stops come first, and take no time.
    aboard: bool = False
    # The broken-down vehicle beside which they wait.
    transfer_from: str = ""

    @property
    def late_people(self) -> int:
        """How many of `people` begin to board after their deadline."""
        return max(0, self.people - self.in_time) if self.late_s else 0


@dataclass(frozen=True, kw_only=True)
class Trip:
    """Pick-ups that end at a facility. Leg i leads to stop i, and the last leg to the facility."""

    vehicle: str
    facility: str
    depart_s: int
    # When unloading begins. For the opening or a bay, the vehicle may stand `wait_s` first.
    arrive_s: int
    wait_s: int = 0
    # The part of that wait which is for a bay.
    queue_s: int = 0
    # When the last of its people is in. None in a plan of release 1 or 2, so use `last_in_s`.
    admitted_s: int | None = field(default=None, compare=False)
    # How long after the end of the vehicle's shift its unloading is over.
    overtime_s: int = 0
    depart_time: datetime | None = None
    arrive_time: datetime | None = None
    people: int
    drive_s: int
    # True if no other order of these stops is faster.
    tour_proven: bool = False
    stops: tuple[Stop, ...]
    legs: tuple[Leg, ...] = ()
    osm_nodes: tuple[int, ...] = ()

    @property
    def last_in_s(self) -> int:
        """When the last of its people is in. Only an intake makes that later than the arrival."""
        return self.arrive_s if self.admitted_s is None else self.admitted_s


@dataclass(frozen=True, kw_only=True)
class Unserved:
    """People on no trip: `cause` is for programs, `reason` for people."""

    id: str
    people: int
    # As in `Stop`.
    wheelchairs: int = 0
    stretchers: int = 0
    companions: int = 0
    reason: str
    reason_message: Message | None = field(default=None, compare=False, repr=False)
    cause: Cause
    lat: float | None = None
    lon: float | None = None
    # The vehicle that they are aboard or, if it has broken down, wait beside.
    vehicle: str = ""


def people_of(part: Stop | Unserved, request: Request) -> People:
    """Return who of the request's people the stop or the entry counts."""
    return request.everyone.pick(counted_in(part))


def counted_in(part: Stop | Unserved) -> People:
    """Return the people as they were saved. In a plan of release 1 or 2, all seem to walk."""
    others = (part.wheelchairs, part.stretchers, part.companions)
    return People(max(0, part.people - sum(others)), *others)


@dataclass(frozen=True, kw_only=True)
class ClassSummary:
    """Arrival times of one triage class. Companions count as green."""

    people: int
    mean_arrival_s: float
    last_arrival_s: int
    # As in `Summary`.
    mean_admitted_s: float | None = None
    last_admitted_s: int | None = None


@dataclass(frozen=True, kw_only=True)
class ZoneSummary:
    """How one zone is cleared. The times are None if nobody in it is served."""

    order_s: int
    deadline_s: int | None
    people: int
    unserved_people: int
    late_people: int
    # When the last of them has boarded, and when the last arrives.
    clearance_s: int | None
    last_arrival_s: int | None
    mean_wait_s: float | None


@dataclass(frozen=True, kw_only=True)
class Summary:
    """Totals over the people who are served, companions included."""

    people: int
    unserved_people: int
    # Those of `people` who are picked up after their deadline.
    late_people: int = 0
    trips: int
    total_arrival_s: int
    mean_arrival_s: float
    # As that, but from each call or order. None in a plan of release 1 or 2.
    mean_wait_s: float | None = None
    median_arrival_s: int
    p90_arrival_s: int
    last_arrival_s: int
    # When people are in, after any wait for admission. None unless a facility has an intake.
    mean_admitted_s: float | None = None
    last_admitted_s: int | None = None
    drive_s: int
    # How often a vehicle is asked to turn round; None in a plan of the first release.
    turns_round: int | None = None
    satisfaction: float
    # The sum of the times at which people are in, weighted by priority: what --objective mean
    # minimises.
    objective: float
    # No plan that obeys the method's rules has a lower objective; `gap` is the distance to it.
    lower_bound: float | None = None
    gap: float | None = None
    by_priority: dict[Priority, ClassSummary] = field(default_factory=dict)
    by_zone: dict[str, ZoneSummary] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class SampledTour:
    """The fastest tour from the facility through so many made-up people, and back."""

    stops: int
    seconds: int
    metres: int


@dataclass(frozen=True, kw_only=True)
class Calibration:
    """The tour constants: length ≈ β·√(n·area) and time ≈ κ·√n, fitted on tours of n stops."""

    area_km2: float
    beta: float
    # 95% confidence intervals.
    beta_interval: tuple[float, float]
    kappa_s: float
    kappa_interval_s: tuple[float, float]
    # The mean relative error of κ·√n on tours left out of the fit.
    holdout_error: float
    # How many tours the fit rests on, and those tours. A plan of release 1 or 2 does not list them.
    tours: int
    sampled_tours: tuple[SampledTour, ...] = field(default=(), repr=False)
    # What κ·√n and the loading times predict for this plan's trips.
    predicted_mean_arrival_s: float | None = None
    predicted_arrivals_s: tuple[int, ...] = ()


@dataclass(frozen=True, kw_only=True)
class RoadInfo:
    """Which roads the plan was made on."""

    name: str
    # Finds the network in the cache again; failing that, `path` does.
    key: str
    path: str | None = None
    # The date of the map data, YYYY-MM-DD, where the source tells it.
    date: str | None = None
    has_turn_restrictions: bool = True
    # The share of road length whose speed comes from its class, for want of a speed limit.
    guessed_speed_share: float = 0.0
    closed_roads: int = 0
    slowed_roads: int = 0


@dataclass(frozen=True, kw_only=True)
class Street:
    """Background roads that share a name and a rank."""

    name: str
    # 0 motorway or trunk, 1 primary, 2 secondary or tertiary, 3 local, 4 service.
    rank: int
    paths: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class District:
    """A named part of a city, or a settlement."""

    name: str
    # From 0 for a city to 6 for a hamlet.
    rank: int
    lat: float
    lon: float


@dataclass(frozen=True, kw_only=True)
class Background:
    """What a map draws under the routes. Shapes are encoded polylines with five decimals."""

    streets: tuple[Street, ...] = ()
    # Each area is its outer ring, then its holes.
    water_areas: tuple[tuple[str, ...], ...] = ()
    # Rivers, canals and coastline.
    water_lines: tuple[str, ...] = ()
    # The stretches of road that closures have closed.
    closed: tuple[str, ...] = ()
    # False for the user's own layer of lines, for which OpenStreetMap is owed no credit.
    is_osm: bool = True
    districts: tuple[District, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Reading:
    """What was made of the files, for the user to check."""

    # Roles that were told from a column's values, such as "beds from EVAC_CAPACITY".
    guessed: tuple[str, ...] = ()
    guess_messages: tuple[Message, ...] = field(default=(), compare=False, repr=False)
    # By kind of file, the columns that play no role.
    unused: dict[str, tuple[str, ...]] = field(default_factory=dict)
    # How many rows were not in force, or not selected.
    left_out: dict[str, int] = field(default_factory=dict)
    # Those of the plan's warnings that say what may have been missed.
    doubts: tuple[str, ...] = ()
    doubt_messages: tuple[Message, ...] = field(default=(), compare=False, repr=False)


@dataclass(frozen=True, kw_only=True)
class VehicleState:
    """A vehicle at the moment of a re-plan, and what its driver is to be told."""

    id: str
    # When it can drive on.
    ready_s: int
    # Where it is on the road; None if its start cannot be used.
    lat: float | None = None
    lon: float | None = None
    # True if it stands at the end of its last trip in `halted`.
    is_halted: bool = False
    # True if no road leads from there to a facility.
    is_cut_off: bool = False
    instruction: str = ""
    instruction_message: Message | None = field(default=None, compare=False, repr=False)
    # Whether its sheet must be reprinted, in words.
    sheet_note: str = ""
    sheet_note_message: Message | None = field(default=None, compare=False, repr=False)
    # The revision in which its sheet last changed. Copies from then on still hold.
    sheet_revision: int = 0


@dataclass(frozen=True, kw_only=True)
class Move:
    """A booking that a re-plan has changed. None stands for being on no trip."""

    id: str
    old: Booking | None
    new: Booking | None


@dataclass(frozen=True, kw_only=True)
class Revision:
    """How a re-plan differs from the plan before it, and what the next one needs to know."""

    # The first plan counts as 0.
    number: int = 1
    at_s: int
    changes: tuple[str, ...]
    change_messages: tuple[Message, ...] = field(default=(), compare=False, repr=False)
    moves: tuple[Move, ...] = ()
    # The moves for which a caller must be rung again. Here `old` is what they were last told.
    call_backs: tuple[Move, ...] = ()
    vehicles: tuple[VehicleState, ...] = ()
    # The broken-down vehicles are out of service too.
    out_of_service: tuple[str, ...] = ()
    broken_down: tuple[str, ...] = ()
    closed_facilities: tuple[str, ...] = ()
    cancelled: tuple[str, ...] = ()
    # By request: how many were cancelled away from home, while the rest still waited there.
    rescued: dict[str, int] = field(default_factory=dict)
    # People aboard a vehicle that cannot bring them in. They are in `unserved` too.
    stranded: tuple[Unserved, ...] = ()
    # Trips that ended on the road, as far as they were driven. They bring nobody to `facility`.
    halted: tuple[Trip, ...] = ()
    # No longer used. It stays because saved plans have it.
    drift: float = 0.0
    # How many requests re-plans have added, this one included.
    later_calls: int = 0
    # A digest of the plan that it was made from.
    follows: str = ""


@dataclass(frozen=True, kw_only=True)
class PlanData:
    """A whole plan. Trips come in order of departure, and `requests` in queue order."""

    format: int = FORMAT
    method: AnyMethod
    proven_optimal: bool
    summary: Summary
    calibration: Calibration | None = None
    warnings: tuple[str, ...] = ()
    warning_messages: tuple[Message, ...] = field(default=(), compare=False, repr=False)
    reading: Reading | None = None
    trips: tuple[Trip, ...]
    unserved: tuple[Unserved, ...]
    # Ids of rows with 0 people.
    skipped: tuple[str, ...] = ()
    revision: Revision | None = None
    # What has happened since the first plan, in the order in which it became known.
    events: tuple[Event, ...] = ()
    settings: Settings
    requests: tuple[Request, ...]
    facilities: tuple[Facility, ...]
    vehicles: tuple[Vehicle, ...]
    profiles: tuple[Profile, ...] = ()
    closures: tuple[Closure, ...] = ()
    zones: tuple[Zone, ...] = ()
    roads: RoadInfo | None = None
    background: Background | None = None
    # That of the pack in which it was saved, and so of its next one. Empty for English.
    language: str = field(default="", compare=False, repr=False)
