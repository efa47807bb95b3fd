"""The commands that the page can send."""

from typing import Annotated, Any

from msgspec import Meta, Struct

from abrp_geo.desk.store.events import Origin, Second
from abrp_geo.desk.store.forms import Change, ReportForm


class _Command(Struct, frozen=True, tag_field="do", tag=str.lower, forbid_unknown_fields=True):
    # The version of the state that the page showed.
    version: int


class Begin(_Command, frozen=True):
    """Begin an incident: a new one, the example, or the plan that is in the folder."""

    origin: Origin


class Set(_Command, frozen=True):
    """Change some fields of the set-up."""

    fields: dict[str, Any]


class Compare(_Command, frozen=True):
    """Make a first plan by each method."""


class Enter(_Command, frozen=True):
    """Enter a change, and work out its effect."""

    change: Change


class Discard(_Command, frozen=True):
    """Drop the plans or the change that wait to be accepted."""


class Accept(_Command, frozen=True):
    """Put a proposed plan in force."""

    # The key of the plan that the page showed.
    plan: str


class Clock(_Command, frozen=True):
    """Hold the clock at a second or, with None, let it run."""

    held_s: Second | None


class Withdraw(_Command, frozen=True):
    """Withdraw the plan, and go back to the set-up."""


class Close(_Command, frozen=True):
    """Close the incident."""


class Reopen(_Command, frozen=True):
    """Reopen an incident: that of this index, or else the last one that had a plan."""

    incident: int | None = None


class AtOnce(_Command, frozen=True):
    """A command that holds whatever another tab has done meanwhile, so its version is ignored."""


class Report(AtOnce, frozen=True):
    """Take in reports."""

    reports: Annotated[tuple[ReportForm, ...], Meta(min_length=1)]


class Unreport(AtOnce, frozen=True):
    """Take back the reports of that number."""

    number: int


class Tick(AtOnce, frozen=True):
    """Tick tasks off, or put them back on the list."""

    tasks: tuple[str, ...]
    is_done: bool = True


class Refresh(AtOnce, frozen=True):
    """Work the waiting change out again, if it is outdated."""

    # Whether its effect was on the page for long enough to be accepted.
    was_shown: bool = False


Command = (
    Begin
    | Set
    | Compare
    | Enter
    | Discard
    | Accept
    | Clock
    | Withdraw
    | Close
    | Reopen
    | Report
    | Unreport
    | Tick
    | Refresh
)
