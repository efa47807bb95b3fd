"""What the user tells us: who waits where, the facilities, the fleet and the closed roads."""

from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any, Generic, Literal, NamedTuple, TypeVar, get_args

from abrp_geo.messages import Message
from abrp_geo.model.people import Mobility as Mobility
from abrp_geo.model.people import People

Priority = Literal["red", "yellow", "green", "black"]
FacilityKind = Literal["hospital", "shelter"]
Match = Literal["number", "interpolated", "junction", "place", "street", "given", "none"]
PRIORITIES: tuple[Priority, ...] = get_args(Priority)

Cell = str | int | float | bool | None
# Whether a row is in force. Only a vehicle can be broken.
Status = Literal["in", "out", "broken"]
Thing = TypeVar("Thing")

# In a file that `locate` writes, this comes between what was matched and the doubt about it.
CHECK = " (check: "

MAX_REQUESTS = 50_000
MAX_PEOPLE = 1_000_000
MAX_WALK_M = 2_000
MAX_VEHICLES = 1_000
MAX_FACILITIES = 1_000


@dataclass(frozen=True, kw_only=True)
class Address:
    """An address as it was typed, and what was made of it."""

    line: str
    # These two are set only if the file had columns for them.
    postcode: str = ""
    town: str = ""
    # "given" if the row has coordinates, which are then used.
    match: Match = "none"
    # What the map calls the position.
    matched: str = ""
    # Why the match is short of exact, or why a facility or a vehicle has none; else empty.
    doubt: str = ""
    doubt_message: Message | None = field(default=None, compare=False, repr=False)

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.line, f"{self.postcode} {self.town}".strip())))


@dataclass(frozen=True, kw_only=True)
class Imposed:
    """The times that hold for a request because of where it is: in zones, or in a later closure."""

    # The names of its zones, and the second before which no vehicle fetches it.
    zones: tuple[str, ...] = ()
    order_s: int = 0
    # The earliest deadline of those zones and closures.
    deadline_s: int | None = None
    # The deadline that the request has without them.
    own_deadline_s: int | None = None


@dataclass(frozen=True, kw_only=True)
class Request:
    """People waiting at one position."""

    id: str
    lat: float | None = None
    lon: float | None = None
    people: int = 1
    # When they called: a clock time, or seconds from the start.
    time: datetime | float | None = None
    # Each is late whose boarding begins after this many seconds from the start.
    deadline_s: int | None = None
    priority: Priority | None = None
    # That of whoever needs most. It holds for all the people, unless they are counted below.
    mobility: Mobility = "walking"
    # How many of the people need each, if the user has counted them.
    wheelchairs: int = 0
    stretchers: int = 0
    # People on foot who ride with them, in addition to `people`.
    companions: int = 0
    # Requests that share this go to one facility.
    party: str = ""
    # Tags in lower case, such as "oxygen", for vehicles or facilities to offer.
    needs: tuple[str, ...] = ()
    # The id or name of the facility that they should go to.
    destination: str = ""
    # Whether the group must, or need not, share one trip; None leaves it to the rule.
    together: bool | None = None
    # How many metres they can walk; None leaves it to the settings.
    walk: float | None = None
    # How many vehicles can load at their position at once; None means no limit.
    bays: int | None = None
    # How long after the call or the order they are all there, if they come from their homes.
    gather_s: int = 0
    imposed: Imposed | None = None
    name: str = ""
    phone: str = ""
    notes: str = ""
    # Why `lat` and `lon` are missing, worded as a reason for being unserved.
    position_problem: str = ""
    position_problem_message: Message | None = field(default=None, compare=False, repr=False)
    address: Address | None = None
    # The user's other columns, carried through to the GIS layers.
    extra: dict[str, Cell] = field(default_factory=dict)

    @property
    def everyone(self) -> People:
        """The people by how they travel, and their companions."""
        stretchers = min(self.stretchers, self.people)
        wheelchairs = min(self.wheelchairs, self.people - stretchers)
        others = self.people - stretchers - wheelchairs
        if self.mobility == "stretcher" and not stretchers:
            return People(0, wheelchairs, others, self.companions)
        if self.mobility == "wheelchair" and not wheelchairs:
            return People(0, others, stretchers, self.companions)
        return People(others, wheelchairs, stretchers, self.companions)

    def under(self, imposed: Imposed | None) -> "Request":
        """Return the request under these times instead of its present ones. None lifts them."""
        if not imposed and not self.imposed:
            return self
        own_s = self.imposed.own_deadline_s if self.imposed else self.deadline_s
        if not imposed:
            return replace(self, deadline_s=own_s, imposed=None)
        deadline_s = min((s for s in (own_s, imposed.deadline_s) if s is not None), default=None)
        return replace(self, deadline_s=deadline_s, imposed=replace(imposed, own_deadline_s=own_s))


@dataclass(frozen=True, kw_only=True)
class Entry(Generic[Thing]):
    """A row of a file. In a re-plan it may update something that the plan has already."""

    thing: Thing
    # The fields that the row itself gives. The others hold defaults.
    stated: frozenset[str]
    status: Status | None = None
    # Why it has that status, such as "STATUS is CLOSED".
    reason: Message | None = None
    # The row's number in its file, and the same in words, such as "line 12".
    number: int = 0
    where: Message | None = None


@dataclass(frozen=True)
class Listing(Generic[Thing]):
    """Every row of one file, in force or not."""

    source: str = ""
    entries: tuple[Entry[Thing], ...] = ()


@dataclass(frozen=True, kw_only=True)
class Requests:
    """One file of requests, in the file's order."""

    source: str
    rows: tuple[Request, ...]
    # Ids of the rows with 0 people, which are not in `rows`.
    skipped: tuple[str, ...] = ()
    # The plan's start, with the date that the calls give it.
    start: datetime | None = None


@dataclass(frozen=True, kw_only=True)
class Facility:
    """A hospital or shelter. `beds` of None means no limit."""

    id: str
    lat: float | None = None
    lon: float | None = None
    name: str = ""
    beds: int | None = None
    # Later fields are not in the `repr`, from which the keys of a study's saved runs are made.
    kind: FacilityKind | None = field(default=None, repr=False)
    # The triage classes that it takes; None where the user did not say.
    accepts: tuple[Priority, ...] | None = field(default=None, repr=False)
    address: Address | None = field(default=None, repr=False)
    # Tags in lower case: the needs that it meets.
    offers: tuple[str, ...] = field(default=(), repr=False)
    # Nobody is unloaded before this many seconds from the start.
    opens_s: int = field(default=0, repr=False)
    # The people whom it admits in an hour, and the vehicles that can unload at once. None means no
    # limit.
    intake: float | None = field(default=None, repr=False)
    bays: int | None = field(default=None, repr=False)
    extra: dict[str, Cell] = field(default_factory=dict)


class Layout(NamedTuple):
    """The places in a vehicle, as it is set up for one trip."""

    seats: int
    wheelchairs: int
    stretchers: int


@dataclass(frozen=True, kw_only=True)
class Vehicle:
    """One vehicle. It starts at `lat`, `lon`, else at `start_facility`, else the first facility."""

    id: str
    # Seats; None means no limit. With `layouts`, the most seats that any of them has.
    capacity: int | None
    # The name of a vehicle profile.
    profile: str = "bus"
    lat: float | None = None
    lon: float | None = None
    start_facility: str | None = None
    ready_s: int = 0
    address: Address | None = field(default=None, repr=False)
    # Each trip uses one of them. With none, its places are not known: wheelchairs and stretchers
    # then share the floor with the seats.
    layouts: tuple[Layout, ...] = field(default=(), repr=False)
    # Tags in lower case: the needs that it meets.
    offers: tuple[str, ...] = field(default=(), repr=False)
    # The end of its shift, in seconds from the start.
    until_s: int | None = field(default=None, repr=False)


@dataclass(frozen=True, kw_only=True)
class Closure:
    """A shape whose roads are closed or, with `slowdown`, take that many times as long."""

    id: str
    # A GeoJSON geometry.
    geometry: dict[str, Any]
    name: str = ""
    slowdown: float | None = None
    # Set if the geometry gives only the ends of a stretch of road. It holds the road's names, which
    # may be none.
    ends_of: tuple[str, ...] | None = field(default=None, repr=False)
    # If it had not begun when it became known: the second at which it does.
    from_s: int | None = field(default=None, repr=False)

    def holds_at(self, second: float) -> bool:
        """Tell whether it has begun by then."""
        return self.from_s is None or self.from_s <= second


@dataclass(frozen=True, kw_only=True)
class Zone:
    """An area that is to be evacuated. Several may share a name, and then count as one."""

    name: str
    # A GeoJSON geometry.
    geometry: dict[str, Any]
    # When its people are ordered to leave, and by when they should have boarded.
    order_s: int = 0
    deadline_s: int | None = None


@dataclass(frozen=True, kw_only=True)
class GivenTrip:
    """A trip of the user's own plan."""

    vehicle: str
    # In driving order, each request's id with how many of its people board, if that is given.
    stops: tuple[tuple[str, int | None], ...]
    # The id of its facility, or empty.
    facility: str = ""


@dataclass(frozen=True, eq=False)
class Streets:
    """A layer of centre-lines: Shapely lines in degrees, and what each is in OSM's tags."""

    source: str
    lines: tuple[Any, ...]
    tags: tuple[dict[str, str], ...]
    # What the layer lacks, and what was assumed of it.
    cautions: tuple[Message, ...]
    # It was exported from OpenStreetMap, which is owed its credit.
    is_osm: bool
    # Such as "|layername=roads", if the file's name ended so.
    layer: str = ""


@dataclass(frozen=True, eq=False)
class Population:
    """Where people live: Shapely points or polygons, and how many live in each."""

    source: str
    shapes: tuple[Any, ...]
    counts: tuple[float, ...]
