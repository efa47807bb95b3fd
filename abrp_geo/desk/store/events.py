"""The lines of the log, and the state that they add up to."""

import re
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Annotated, Any, Literal

import msgspec
from msgspec import Meta, Struct

from abrp_geo.clock import LATEST_S
from abrp_geo.desk.store.forms import Change, Setup

FORMAT = 1
PACK_NAME = r"^[0-9]{3,}-revision-[0-9]+$"

Origin = Literal["new", "example", "pack"]
Second = Annotated[int, Meta(ge=0, le=LATEST_S)]


class _Event(Struct, frozen=True, tag_field="event", tag=str.lower):
    at: datetime


class Begun(_Event, frozen=True):
    """An incident was begun."""

    origin: Origin
    format: int = FORMAT
    # The zone that the set-up begins with. None in a log from before there were zones.
    timezone: str | None = None


class SetUp(_Event, frozen=True):
    """The set-up was changed."""

    # The fields of `Setup` that changed.
    fields: dict[str, Any]


class Compared(_Event, frozen=True):
    """The plans of every method were asked for."""

    start: datetime


class Entered(_Event, frozen=True):
    """A change was entered, and waits to be accepted."""

    change: Change
    at_s: Second


class Discarded(_Event, frozen=True):
    """What waited to be accepted was dropped."""


class Accepted(_Event, frozen=True):
    """A plan was put in force. `what` is its line in the history."""

    # The folder of its pack.
    pack: Annotated[str, Meta(pattern=PACK_NAME)]
    revision: int
    what: str


class Clocked(_Event, frozen=True):
    """The clock was held, moved or let run."""

    # None lets the clock run with the machine's.
    held_s: Second | None


class Withdrawn(_Event, frozen=True):
    """The plan was withdrawn, and the incident is back at its set-up."""


class Closed(_Event, frozen=True):
    """The incident was closed."""


class Reopened(_Event, frozen=True):
    """The incident that was closed last was reopened."""


Event = (
    Begun
    | SetUp
    | Compared
    | Entered
    | Discarded
    | Accepted
    | Clocked
    | Withdrawn
    | Closed
    | Reopened
)


@dataclass(frozen=True)
class State:
    """What the events of the log add up to."""

    # How many events there have been. A page must name it to add one.
    version: int = 0
    origin: Origin | None = None
    setup: Setup = field(default_factory=Setup)
    compared: Compared | None = None
    entered: Entered | None = None
    history: tuple[Accepted, ...] = ()
    # The packs that undoing leads back through. The last is in force.
    packs: tuple[str, ...] = ()
    held_s: int | None = None
    # So that the number of a call that was undone is not used again.
    last_call: int = 0
    # The incident before this one, which can be reopened.
    closed: "State | None" = None

    @property
    def stage(self) -> Literal["welcome", "setup", "running"]:
        return "running" if self.packs else "setup" if self.origin else "welcome"

    def after(self, event: Event) -> "State":
        """Return the state after an event. Raise msgspec.ValidationError for an invalid set-up."""
        return replace(self._changed_by(event), version=self.version + 1)

    def _changed_by(self, event: Event) -> "State":
        match event:
            case Begun():
                setup = Setup(timezone=event.timezone)
                return State(origin=event.origin, setup=setup, closed=self.closed)
            case SetUp():
                fields = msgspec.to_builtins(self.setup, str_keys=True) | event.fields
                return replace(
                    self, setup=msgspec.convert(fields, Setup, str_keys=True), compared=None
                )
            case Compared():
                return replace(self, compared=event)
            case Entered():
                return replace(self, entered=event)
            case Discarded():
                return replace(self, compared=None, entered=None)
            case Accepted():
                return self._accepting(event)
            case Clocked():
                return replace(self, held_s=event.held_s)
            case Withdrawn():
                return replace(self, packs=(), entered=None, held_s=None)
            case Closed():
                # One that never had a plan is not worth coming back to.
                return State(closed=self if self.history else self.closed)
            case Reopened():
                return self.closed or self

    def _accepting(self, event: Accepted) -> "State":
        change = self.entered.change if self.entered else Change()
        numbered = (re.fullmatch(r"call-([0-9]{1,9})", call.id) for call in change.calls)
        return replace(
            self,
            compared=None,
            entered=None,
            history=(*self.history, event),
            packs=(*(self.packs[:-2] if change.undo else self.packs), event.pack),
            last_call=max([self.last_call, *(int(found[1]) for found in numbered if found)]),
        )
