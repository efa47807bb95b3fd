"""What has happened since the first plan. The package `incident` makes sense of these events."""

from dataclasses import dataclass
from typing import Generic, Literal, TypeAlias

import msgspec

from abrp_geo.model.inputs import Closure, Facility, Request, Status, Thing, Vehicle

ReportKind = Literal["boarded", "no_answer", "refused", "waiting", "arrived"]
Subject = Literal["request", "facility", "vehicle"]


@dataclass(frozen=True, kw_only=True)
class Booking:
    """How some of a request's people are brought in."""

    people: int
    vehicle: str
    facility: str
    pickup_s: int
    arrive_s: int
    # The pick-up point that they walk to; empty for their door.
    point: str = ""
    walk_m: int = 0
    # How long others at the same place take to board first.
    queue_s: int = 0

    @property
    def due_s(self) -> int:
        """When the vehicle comes, which is the time that the caller is told."""
        return self.pickup_s - self.queue_s


class BaseEvent(msgspec.Struct, frozen=True, kw_only=True, omit_defaults=True):
    """Something that happened at second `at_s`. In JSON, the key `type` says what."""

    # Such as "e12". It is given when the event is added to an incident.
    id: str = ""
    at_s: int
    # The id of the event that it follows from. They are retracted together.
    because: str = ""


class Update(BaseEvent, Generic[Thing], frozen=True, kw_only=True):
    """Something is added, changed or removed. Only the fields that differ from `was` count."""

    was: Thing | None = None
    new: Thing | None = None


class Call(Update[Request], frozen=True, tag="call"):
    """A new request, or a change to one."""


class FacilityNews(Update[Facility], frozen=True, tag="facility"):
    """A new facility, or a change to one, such as its beds."""


class VehicleNews(Update[Vehicle], frozen=True, tag="vehicle"):
    """A new vehicle, or a change to one."""


class RoadNews(Update[Closure], frozen=True, tag="road"):
    """A closure begins, changes or ends."""


class StatusChange(BaseEvent, frozen=True, kw_only=True, tag="status"):
    """A request is cancelled, a facility closes, or a vehicle drops out; or they are back."""

    subject: Subject
    # The subject's id.
    name: str
    status: Status
    # True if the request's people were taken to have been picked up, but were not.
    undoes_pick_ups: bool = False


class Rescue(BaseEvent, frozen=True, kw_only=True, tag="rescue"):
    """People who were stranded with a vehicle have got away by other means."""

    request: str
    people: int


class Delay(BaseEvent, frozen=True, kw_only=True, tag="delay"):
    """A vehicle is behind the plan that it has or, if `seconds` is negative, ahead of it."""

    vehicle: str
    seconds: int


class Report(BaseEvent, frozen=True, kw_only=True, tag="report"):
    """What a driver, a facility or a caller says has happened.

    When it is added to an incident, its blank fields are filled from the plan. An arrival's
    `request` and `people` stay blank, since they say who has been seen to arrive.
    """

    kind: ReportKind
    request: str = ""
    vehicle: str = ""
    facility: str = ""
    people: int | None = None
    # False if the report gave no time, so that `at_s` is the plan's.
    is_timed: bool = True
    # The `arrive_s` of the stop or the trip that it is about, which no later re-plan changes.
    visit_s: int | None = None
    # What the plan had for that. None if it had no such stop or trip.
    planned_s: int | None = None

    @property
    def slip_s(self) -> int:
        """How much later than planned the vehicle was there, or 0 if that is not known."""
        if self.visit_s is None or self.planned_s is None:
            return 0
        return self.visit_s - self.planned_s


class ToldCallers(BaseEvent, frozen=True, kw_only=True, tag="told_callers"):
    """What callers are told, by request. No booking means that they are on no trip."""

    bookings: dict[str, tuple[Booking, ...]]


class ToldDriver(BaseEvent, frozen=True, kw_only=True, tag="told_driver"):
    """The sheet that a driver is given."""

    vehicle: str
    # For each stop and arrival on it, the request's or the facility's id, and its second.
    sheet: tuple[tuple[str, int], ...]


class Retraction(BaseEvent, frozen=True, kw_only=True, tag="retraction"):
    """An earlier event was a mistake."""

    event: str


Event: TypeAlias = (
    Call
    | FacilityNews
    | VehicleNews
    | RoadNews
    | StatusChange
    | Rescue
    | Delay
    | Report
    | ToldCallers
    | ToldDriver
    | Retraction
)
