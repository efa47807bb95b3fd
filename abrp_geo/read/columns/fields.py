"""The table of fields: which roles each kind of file has, and how each is read.

To add a role, add a `Field` here. Its own name is recognised at once. Other names for it, and the
words of its cells, go into `read/vocabulary`.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from abrp_geo import messages
from abrp_geo.messages import Message
from abrp_geo.model.inputs import PRIORITIES
from abrp_geo.read.columns.addresses import HouseNumber
from abrp_geo.read.columns.parsers import counts, labels, simple, times, words
from abrp_geo.read.columns.parsers.base import Column, Parser
from abrp_geo.read.columns.parsers.effects import ClosureStatus
from abrp_geo.read.columns.parsers.status import RowStatus
from abrp_geo.read.columns.parsers.streets import Direction, RoadClass, StreetName
from abrp_geo.read.columns.parsers.walks import Walk
from abrp_geo.read.table import POSITION_ROLES, Table
from abrp_geo.read.vocabulary.loading import vocabulary


@dataclass(frozen=True)
class Field:
    """One role that a column can play."""

    role: str
    parser: Callable[[Column], Parser] = Parser
    # What is assumed without it. The user is told of a column that may give such a role.
    default: Message | None = None
    # How that warning calls it, if not by the role's name.
    meaning: Message | None = None
    # Whether `records` reads it, cell by cell. The subject's reader sees to the others.
    is_recorded: bool = False
    # Whether a blank cell of a new row gets a warning.
    warns_if_blank: bool = False
    # Whether a column of this very name is left out if none of its cells can be read.
    may_be_dropped: bool = False
    # Whether the GIS layers also get the column as it was written, as they do a guessed one.
    is_carried: bool = False
    # Whether several columns can play it. Only a status can.
    is_repeatable: bool = False
    # Whether two columns that are as good stop the run, since there is no default to fall back on.
    is_required: bool = False
    # Whether the role is of any use, beside the others that the table has.
    applies: Callable[[Table], bool] = lambda table: True


Fields = Mapping[str, Field]


def _time_applies(table: Table) -> bool:
    """Tell whether a time is needed, which a guessed one is not if the dates have their own."""
    dates = (table.text(row, "date") for row in table.rows[:20])
    return "time" in table.sure or not any(":" in date for date in dates)


def _address_applies(table: Table) -> bool:
    """Tell whether an address is needed, which a guessed one is not beside a column of streets."""
    return "address" in table.sure or "street" not in table.roles


def _beds_are_a_total(table: Table) -> bool:
    """Tell whether there is a column of beds, and it does not count only the free ones."""
    free = vocabulary("facilities", "beds").first
    return "beds" in table.roles and not free.is_in(table.headers[table.roles["beds"]])


def _fields(*fields: Field) -> Fields:
    return {field.role: field for field in fields}


def without_positions(fields: Fields) -> Fields:
    """Return the fields for a plan on a matrix, where ids take the place of positions."""
    return {role: field for role, field in fields.items() if role not in (*POSITION_ROLES, "walk")}


_ID = Field("id", simple.Id)
_POSITION = (
    *(Field(role, simple.Angle, is_required=True) for role in ("lat", "lon", "x", "y")),
    Field("position", simple.Position, is_required=True),
)
_ADDRESS = (
    Field("address", simple.Name, is_carried=True, is_required=True, applies=_address_applies),
    Field("number", HouseNumber, is_carried=True),
    *(Field(role, is_carried=True) for role in ("address_more", "street", "postcode", "town")),
)
_STATUS = Field(
    "status",
    RowStatus,
    messages.assumed_in_force(),
    messages.meaning_of_status(),
    is_repeatable=True,
)

_OFFERS = Field(
    "offers",
    labels.Tags,
    messages.assumed_none(),
    messages.meaning_of_offers(),
    is_recorded=True,
    may_be_dropped=True,
)

_BAYS = Field(
    "bays",
    counts.Bays,
    messages.assumed_unlimited_beds(),
    is_recorded=True,
    may_be_dropped=True,
    is_carried=True,
)

REQUESTS = _fields(
    *(_ID, *_POSITION, *_ADDRESS),
    Field(
        "time",
        times.TimeOfCall,
        messages.assumed_row_order(),
        messages.meaning_of_time(),
        applies=_time_applies,
    ),
    Field("date", times.AnyTime),
    Field("deadline", times.AnyTime, messages.assumed_none(), may_be_dropped=True, is_carried=True),
    Field(
        "people",
        counts.Count,
        messages.assumed_one_person(),
        messages.meaning_of_people(),
        is_recorded=True,
        warns_if_blank=True,
    ),
    Field(
        "priority",
        words.Triage,
        messages.assumed_green(),
        messages.meaning_of_priority(),
        is_recorded=True,
        warns_if_blank=True,
    ),
    Field(
        "mobility",
        words.Mobility,
        messages.assumed_walking(),
        messages.meaning_of_mobility(),
        is_recorded=True,
    ),
    *(
        Field(
            role,
            counts.CountOrYes,
            messages.assumed_none(),
            messages.meaning_of_mobility(),
            is_recorded=True,
        )
        for role in ("wheelchairs", "stretchers")
    ),
    # Care homes count their residents by mobility, and often give no total.
    Field(
        "on_foot",
        counts.NamedCount,
        messages.assumed_none(),
        is_recorded=True,
        applies=lambda table: "people" not in table.roles,
    ),
    Field(
        "companions",
        counts.CountOrYes,
        messages.assumed_none(),
        messages.meaning_of_companions(),
        is_recorded=True,
    ),
    *(
        Field(
            role,
            parser,
            messages.assumed_none(),
            meaning,
            is_recorded=True,
            may_be_dropped=True,
            # Its cells may be sentences, which the tags do not repeat.
            is_carried=role == "needs",
        )
        for role, parser, meaning in (
            ("party", labels.Party, messages.meaning_of_party()),
            ("needs", labels.Needs, messages.meaning_of_needs()),
            ("destination", labels.Label, messages.meaning_of_destination()),
        )
    ),
    Field(
        "together",
        simple.YesNo,
        messages.assumed_households_together(),
        is_recorded=True,
        may_be_dropped=True,
        is_carried=True,
    ),
    Field("walk", Walk, is_recorded=True, is_carried=True),
    _BAYS,
    Field("name", simple.Name, is_recorded=True),
    Field("phone", simple.Phone, is_recorded=True, is_carried=True),
    Field("notes", is_recorded=True),
    _STATUS,
)
FACILITIES = _fields(
    *(_ID, *_POSITION, *_ADDRESS),
    Field("name", simple.Name, is_recorded=True),
    Field(
        "beds",
        counts.Beds,
        messages.assumed_unlimited_beds(),
        messages.meaning_of_beds(),
        is_recorded=True,
    ),
    Field(
        "occupied",
        counts.NamedCount,
        messages.assumed_empty_facility(),
        messages.meaning_of_occupied(),
        is_recorded=True,
        is_carried=True,
        applies=_beds_are_a_total,
    ),
    Field(
        "accepts",
        words.TriageList,
        messages.assumed_no_restriction(),
        is_recorded=True,
        may_be_dropped=True,
        is_carried=True,
    ),
    Field("kind", words.FacilityKind, is_recorded=True, may_be_dropped=True, is_carried=True),
    _OFFERS,
    Field(
        "opens",
        times.Hour,
        messages.assumed_open(),
        messages.meaning_of_opens(),
        may_be_dropped=True,
        is_carried=True,
    ),
    replace(_BAYS, role="intake", parser=counts.Intake),
    _BAYS,
    _STATUS,
)
VEHICLES = _fields(
    *(Field("id", words.VehicleId), *_POSITION, *_ADDRESS),
    # It serves as the id.
    Field("name", words.VehicleId, applies=lambda table: "id" not in table.roles),
    Field(
        "capacity",
        counts.Seats,
        messages.assumed_default_capacity(),
        messages.meaning_of_capacity(),
        is_recorded=True,
    ),
    *(
        Field(
            role,
            counts.Places,
            messages.assumed_shared_floor(),
            messages.meaning_of_places(role),
            is_recorded=True,
        )
        for role in ("wheelchairs", "stretchers")
    ),
    Field("layouts", counts.Layouts, is_recorded=True),
    _OFFERS,
    Field(
        "profile",
        words.VehicleType,
        messages.assumed_default_profile(),
        messages.meaning_of_profile(),
        is_recorded=True,
    ),
    Field("start"),
    Field("ready", times.ReadyTime),
    Field(
        "until",
        times.Hour,
        messages.assumed_no_end_of_shift(),
        messages.meaning_of_until(),
        may_be_dropped=True,
    ),
    _STATUS,
)
CLOSURES = _fields(
    *(Field("id"), *_POSITION, replace(_STATUS, parser=ClosureStatus)),
    Field("name"),
    Field("slowdown", simple.Number),
    *(Field(role, times.Dated, may_be_dropped=True) for role in ("from", "until")),
    *(Field(role, times.TimeOfDay) for role in ("from_time", "until_time")),
)
REPORTS = _fields(
    Field("time", times.AnyTime, messages.assumed_as_planned(), applies=_time_applies),
    Field("date", times.AnyTime),
    Field("event", words.ReportKind, is_recorded=True, is_required=True),
    *(
        Field(role, simple.Reference, messages.assumed_as_planned(), is_recorded=True)
        for role in ("request", "vehicle", "facility")
    ),
    Field(
        "people",
        counts.NamedCount,
        messages.assumed_as_planned(),
        messages.meaning_of_people(),
        is_recorded=True,
    ),
)
POPULATION = _fields(_ID, *_POSITION, Field("people", simple.Number, is_required=True))
ZONES = _fields(
    *(Field("id"), *_POSITION, Field("name")),
    Field("time", times.AnyTime, messages.assumed_ordered_at_once(), messages.meaning_of_order()),
    Field("deadline", times.AnyTime, messages.assumed_none()),
)
POINTS = _fields(_ID, *_POSITION, Field("name", simple.Name), _STATUS)
TRIPS = _fields(
    *(Field(role, simple.Reference, is_required=True) for role in ("vehicle", "trip", "id")),
    Field("facility", simple.Reference, is_recorded=True),
    Field("people", counts.NamedCount, is_recorded=True),
)
CURVES = _fields(
    *(Field(role, simple.Number) for role in ("seconds", "satisfaction", *PRIORITIES)),
)
ANY_ROWS = _fields(_ID, *_POSITION, *_ADDRESS)
STREETS = _fields(
    Field("position", simple.Position),
    Field("street", StreetName),
    Field("name"),
    Field("class", RoadClass),
    Field("speed", simple.Number),
    Field("oneway", Direction, messages.assumed_two_way(), messages.meaning_of_oneway()),
    *map(Field, ("status", "bridge", "tunnel", "from_level", "to_level")),
)

BY_CONTENTS = {
    "requests": REQUESTS,
    "facilities": FACILITIES,
    "vehicles": VEHICLES,
    "closures": CLOSURES,
    "reports": REPORTS,
    "population": POPULATION,
    "zones": ZONES,
    "points": POINTS,
    "trips": TRIPS,
    "curves": CURVES,
    "roads": STREETS,
}
ROLES = tuple(dict.fromkeys(role for fields in BY_CONTENTS.values() for role in fields))
