"""The lines of the log, and the state that they add up to."""

import re
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Annotated, Any, Literal, NamedTuple

import msgspec
from msgspec import Meta, Struct

from abrp_geo.clock import LATEST_S
from abrp_geo.desk.store.forms import Change, ReportForm, Setup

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
    # How often in a row it has been outdated before anyone could read it.
    misses: int = 0


class Discarded(_Event, frozen=True):
    """What waited to be accepted was dropped."""


class Task(Struct, frozen=True, omit_defaults=True):
    """An order to radio, a sheet to print or a caller to ring, because of the plan in `pack`."""

    pack: str
    kind: Literal["order", "sheet", "call"]
    # The id of the vehicle or the request.
    subject: str
    at_s: int
    # The order, or what the caller had been told.
    text: str = ""
    is_urgent: bool = False

    @property
    def id(self) -> str:
        return f"{self.pack}/{self.kind}/{self.subject}"


class Accepted(_Event, frozen=True):
    """A plan was put in force. `what` is its line in the history."""

    # The folder of its pack.
    pack: Annotated[str, Meta(pattern=PACK_NAME)]
    revision: int
    what: str
    # All that is now to do. None in a log of release 2.
    todo: tuple[Task, ...] | None = None


class Ticked(_Event, frozen=True):
    """Tasks were ticked off, or put back on the list."""

    tasks: tuple[str, ...]
    is_done: bool


class Reported(_Event, frozen=True):
    """Reports came in at the second `at_s`. They hold at once, and join the next revision."""

    number: int
    at_s: Second
    reports: Annotated[tuple[ReportForm, ...], Meta(min_length=1)]


class Unreported(_Event, frozen=True):
    """The reports of that number were taken back, before any revision had them."""

    number: int


class Clocked(_Event, frozen=True):
    """The clock was held, moved or let run."""

    # None lets the clock run with the machine's.
    held_s: Second | None


class Withdrawn(_Event, frozen=True):
    """The plan was withdrawn, and the incident is back at its set-up."""


class Closed(_Event, frozen=True):
    """The incident was closed."""


class Reopened(_Event, frozen=True):
    """An incident was reopened: that of this index, or else the last one that had a plan."""

    incident: int | None = None


Event = (
    Begun
    | SetUp
    | Compared
    | Entered
    | Discarded
    | Accepted
    | Ticked
    | Reported
    | Unreported
    | Clocked
    | Withdrawn
    | Closed
    | Reopened
)


class Step(NamedTuple):
    """A change that undoing can take back. The first step is the first plan."""

    # The newest pack that has this change and no later one.
    pack: str
    what: str
    change: Change
    # Those that this pack has, and that of the step before has not.
    reports: tuple[Reported, ...]


@dataclass(frozen=True)
class State:
    """What the events of the log add up to."""

    # How many events there have been, but for reports and ticks. A page must name it to add one.
    version: int = 0
    begun: Begun | None = None
    setup: Setup = field(default_factory=Setup)
    compared: Compared | None = None
    entered: Entered | None = None
    history: tuple[Accepted, ...] = ()
    # The last is in force.
    steps: tuple[Step, ...] = ()
    # The reports that the plan in force does not have.
    pending: tuple[Reported, ...] = ()
    last_report: int = 0
    # The ids of the tasks that are done.
    ticked: frozenset[str] = frozenset()
    held_s: int | None = None
    # So that the number of a call that was undone is not used again.
    last_call: int = 0
    # The folder's other incidents, in the order in which they were closed.
    closed: tuple["State", ...] = ()

    @property
    def origin(self) -> Origin | None:
        return self.begun.origin if self.begun else None

    @property
    def packs(self) -> tuple[str, ...]:
        """The packs that undoing leads back through. The last is in force."""
        return tuple(step.pack for step in self.steps)

    @property
    def stage(self) -> Literal["welcome", "setup", "running"]:
        return "running" if self.steps else "setup" if self.begun else "welcome"

    @property
    def proposed_s(self) -> int:
        """The second for which a change is worked out, which is never before a report."""
        entries = (*self.pending, self.entered)
        return max((entry.at_s for entry in entries if entry), default=0)

    def can_take(self, event: Event) -> bool:
        """Tell whether an event can come next. If not, the log has lost a line or gained one."""
        match event:
            case Begun() | Reopened():
                return self.stage == "welcome"
            case SetUp() | Compared():
                return self.stage == "setup"
            case Entered():
                return len(self.steps) > (1 if event.change.undo else 0)
            case Accepted():
                return bool(self.entered) if self.steps else self.stage == "setup"
            case Discarded() | Closed():
                return True
        return self.stage == "running"

    def after(self, event: Event) -> "State":
        """Return the state after an event. Raise msgspec.ValidationError for an invalid set-up."""
        match event:
            case Reported():
                return replace(self, pending=(*self.pending, event), last_report=event.number)
            case Unreported():
                others = (entry for entry in self.pending if entry.number != event.number)
                return replace(self, pending=tuple(others))
            case Ticked(tasks=tasks, is_done=is_done):
                ticked = self.ticked.union(tasks) if is_done else self.ticked.difference(tasks)
                return replace(self, ticked=ticked)
        return replace(self._changed_by(event), version=self.version + 1)

    def _changed_by(self, event: Event) -> "State":
        match event:
            case Begun():
                return State(begun=event, setup=Setup(timezone=event.timezone), closed=self.closed)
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
                return replace(self, steps=(), pending=(), entered=None, held_s=None)
            case Closed():
                is_empty = not self.history and self.setup == Setup(timezone=self.setup.timezone)
                own = () if is_empty else (replace(self, closed=()),)
                return State(closed=(*self.closed, *own))
            case Reopened() if self.closed:
                return self._reopening(event.incident)
        return self

    def _reopening(self, index: int | None) -> "State":
        if index is None or not 0 <= index < len(self.closed):
            planned = (number for number, one in enumerate(self.closed) if one.history)
            index = max(planned, default=len(self.closed) - 1)
        return replace(self.closed[index], closed=self.closed[:index] + self.closed[index + 1 :])

    def _accepting(self, event: Accepted) -> "State":
        change = self.entered.change if self.entered else Change()
        numbered = (re.fullmatch(r"call-([0-9]{1,9})", call.id) for call in change.calls)
        steps, step = self.steps, Step(event.pack, event.what, change, self.pending)
        # Reports are never undone, so a revision that has nothing else is no step of its own.
        if change.undo or (self.pending and change == Change()):
            merged = steps[-2:] if change.undo else steps[-1:]
            reports = tuple(entry for one in (*merged, step) for entry in one.reports)
            steps, step = (
                steps[: -len(merged)],
                merged[0]._replace(pack=event.pack, reports=reports),
            )
        return replace(
            self,
            compared=None,
            entered=None,
            history=(*self.history, event),
            steps=(*steps, step),
            pending=(),
            ticked=frozenset(),
            last_call=max([self.last_call, *(int(found[1]) for found in numbered if found)]),
        )
