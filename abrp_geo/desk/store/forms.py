"""The forms that a person can fill in. The page sends them as JSON, and the log keeps them."""

from datetime import datetime
from typing import Annotated, Literal

from msgspec import Meta, Struct

from abrp_geo.model.events import ReportKind, Subject
from abrp_geo.model.inputs import MAX_VEHICLES, FacilityKind, Mobility, Priority
from abrp_geo.model.settings import Method, Side, StopSide, Units

Text = Annotated[str, Meta(max_length=2_000)]
Id = Annotated[str, Meta(min_length=1, max_length=2_000)]
Count = Annotated[int, Meta(ge=0, le=1_000_000)]
Fleet = Annotated[int, Meta(ge=0, le=MAX_VEHICLES)]
# (lat, lon).
Position = tuple[Annotated[float, Meta(ge=-90, le=90)], Annotated[float, Meta(ge=-180, le=180)]]
Kind = Literal["requests", "facilities", "vehicles", "closures"]
KINDS: tuple[Kind, ...] = ("requests", "facilities", "vehicles", "closures")


class Form(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """The base of all forms. Their field names are part of the log's released format."""


class RowEdit(Form, frozen=True):
    """The changes to one row of a file."""

    # The new cells, by the number of their column.
    cells: dict[Count, Text] = {}
    is_removed: bool = False
    # The row's id and the roles of those cells, so that a newer list leaves them alone.
    id: Text = ""
    roles: tuple[Text, ...] = ()


class Reading(Form, frozen=True, kw_only=True):
    """How to read a file. The fields are keywords of `plan`."""

    columns: dict[Text, Text] = {}
    values: dict[Text, dict[Text, Text]] = {}
    where: Text | None = None
    layer: Text | None = None
    # Only codes: a longer text could name a file.
    crs: Annotated[str, Meta(pattern=r"^([A-Za-z]+:)?[0-9]{3,6}$")] | None = None
    encoding: Annotated[str, Meta(pattern=r"^[A-Za-z0-9_-]{1,20}$")] | None = None
    date_order: Literal["dmy", "mdy"] | None = None


class File(Reading, frozen=True):
    """A list in the desk's folder, with what the user has changed. See `ReadOptions`."""

    path: Id
    placed: dict[int, Position] = {}
    placed_before: dict[Id, Position] = {}
    edits: dict[Id, RowEdit] = {}


class RoadChoice(Reading, frozen=True):
    """A file in the desk's folder, or else a place or a box to download."""

    path: Id | None = None
    place: Id | None = None
    bbox: tuple[float, float, float, float] | None = None


class CallForm(Form, frozen=True):
    """A request. Here and in the next two forms, None leaves a known value as it is."""

    id: Id
    at: Position | None = None
    address: Text | None = None
    people: Count | None = None
    priority: Priority | None = None
    mobility: Mobility | None = None
    deadline: Text | None = None
    name: Text | None = None
    phone: Text | None = None
    notes: Text | None = None
    wheelchairs: Count | None = None
    stretchers: Count | None = None
    companions: Count | None = None
    party: Text | None = None
    needs: Text | None = None
    destination: Text | None = None
    status: Literal["open"] | None = None


class FacilityForm(Form, frozen=True):
    """A facility."""

    id: Id
    at: Position | None = None
    address: Text | None = None
    kind: FacilityKind | None = None
    # Those who have arrived already do not count against these.
    free_beds: Count | None = None
    offers: Text | None = None
    opens: Text | None = None
    status: Literal["open", "closed"] | None = None


class VehicleForm(Form, frozen=True):
    """A vehicle."""

    id: Id
    capacity: Count | None = None
    profile: Literal["bus", "ambulance"] | None = None
    at: Position | None = None
    address: Text | None = None
    ready: Text | None = None
    wheelchairs: Count | None = None
    stretchers: Count | None = None
    layouts: Text | None = None
    offers: Text | None = None
    until: Text | None = None
    status: Literal["in service"] | None = None


class ClosureForm(Form, frozen=True):
    """A closure: a point, a line of two points, or the corners of an area."""

    id: Id
    points: Annotated[tuple[Position, ...], Meta(min_length=1, max_length=1_000)]
    name: Text | None = None
    slowdown: float | None = None


class ReportForm(Form, frozen=True):
    """A report of a pick-up or an arrival. Blank fields are taken from the plan."""

    kind: ReportKind
    request: Text = ""
    vehicle: Text = ""
    people: Count | None = None
    # How long ago it happened.
    ago_s: Count = 0
    # Set if it went as planned: the second at which the visit was due.
    due_s: Count | None = None


class Setup(Form, frozen=True):
    """Everything that is entered before the first plan."""

    requests: File | None = None
    facilities: File | None = None
    vehicles: File | None = None
    closures: File | None = None
    roads: RoadChoice | None = None
    calls: tuple[CallForm, ...] = ()
    places: tuple[FacilityForm, ...] = ()
    drawn: tuple[ClosureForm, ...] = ()
    # A file of vehicles takes the place of the two counts.
    buses: Fleet = 0
    seats: Count | None = None
    ambulances: Fleet = 0
    ambulance_seats: Count = 2
    # The places in each, besides its seats. None if they are not known.
    bus_wheelchairs: Count | None = None
    bus_stretchers: Count | None = None
    ambulance_wheelchairs: Count | None = None
    ambulance_stretchers: Count | None = None
    # In the incident's zone. None is soon after the plans are made.
    start: datetime | None = None
    # An IANA name. None in a log from before there were zones.
    timezone: Text | None = None
    units: Units = "km"
    # The address that the user has last asked to see on the map. No plan uses it.
    look_up: Text | None = None
    # The rest are keywords of `plan`.
    load_time: Count = 30
    unload_time: Count = 0
    walk: Count = 0
    objective: Literal["mean", "last"] = "mean"
    max_delay: Count | None = None
    slowdown: float = 1.0
    stop_side: StopSide = "kerb"
    drive_on: Side | None = None
    emergency: bool = False


class Change(Form, frozen=True):
    """The news for one re-plan."""

    calls: tuple[CallForm, ...] = ()
    places: tuple[FacilityForm, ...] = ()
    carriers: tuple[VehicleForm, ...] = ()
    drawn: tuple[ClosureForm, ...] = ()
    requests: File | None = None
    facilities: File | None = None
    vehicles: File | None = None
    closures: File | None = None
    # These are keywords of `replan`.
    cancel: tuple[Id, ...] = ()
    reopen: tuple[Id, ...] = ()
    late: dict[Id, int] = {}
    broken_down: tuple[Id, ...] = ()
    out_of_service: tuple[Id, ...] = ()
    retract: tuple[Id, ...] = ()
    afresh: bool = False
    method: Method | None = None
    # The typed facts that its lists may overwrite. Each has its subject, its id and its name.
    overruled: tuple[tuple[Literal[Subject, "closure"], Id, Id], ...] = ()
    # No news, but the last change is taken back.
    undo: bool = False
