"""What the user says has happened since a plan was made."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from abrp_geo.clock import moment_text
from abrp_geo.errors import InputError
from abrp_geo.messages.message import some_of
from abrp_geo.model.inputs import Closure, Facility, Listing, Request, Vehicle
from abrp_geo.model.plan import PlanData, Revision, VehicleState
from abrp_geo.model.profile import Profile
from abrp_geo.model.settings import Settings


@dataclass(frozen=True, kw_only=True)
class News:
    """As of second `at_s`. Each field is the option of the same name."""

    at_s: int
    settings: Settings
    afresh: bool = False
    requests: Listing[Request] = field(default_factory=Listing)
    facilities: Listing[Facility] = field(default_factory=Listing)
    vehicles: Listing[Vehicle] = field(default_factory=Listing)
    profiles: Mapping[str, Profile] = field(default_factory=dict)
    closures: tuple[Closure, ...] = ()
    # Those that the same file has as no longer in force.
    ended: tuple[Closure, ...] = ()
    reopen: tuple[str, ...] = ()
    cancel: tuple[str, ...] = ()
    late: Mapping[str, int] = field(default_factory=dict)
    out_of_service: tuple[str, ...] = ()
    broken_down: tuple[str, ...] = ()
    # No option, but for undoing: a fresh plan is not even tried.
    keeps_trips: bool = False


def check_news(old: PlanData, news: News) -> None:
    if old.revision and news.at_s < old.revision.at_s:
        began = moment_text(old.settings.start, old.revision.at_s)
        raise InputError(f"--at is before this plan's own beginning, {began}. Give a later time.")
    vehicles = [vehicle.id for vehicle in old.vehicles]
    closures = [label for c in old.closures for label in (c.id, c.name) if label]
    for flag, named, known in (
        ("--cancel", news.cancel, [request.id for request in old.requests]),
        ("--out-of-service", news.out_of_service, vehicles),
        ("--broken-down", news.broken_down, vehicles),
        ("--late", news.late, vehicles),
        ("--reopen", news.reopen, closures),
    ):
        if unknown := sorted(set(named).difference(known)):
            raise InputError(
                f"{flag}: the plan has no {', '.join(unknown)}. Use its ids as written"
                + (f": {some_of(known)}." if known else "; it has none.")
            )


def last_revision(old: PlanData) -> Revision:
    """That of a first plan is empty."""
    revision = old.revision or Revision(number=0, at_s=0, changes=())
    if revision.vehicles:
        return revision
    # Release 1 named a trapped vehicle, and gave its position, only in its people's entries.
    stranded = tuple(
        replace(entry, vehicle=re.sub(r"(?s)^aboard (.*), which a closure .*", r"\1", entry.reason))
        for entry in revision.stranded
    )
    states = {
        entry.vehicle: VehicleState(
            id=entry.vehicle, ready_s=revision.at_s, lat=entry.lat, lon=entry.lon
        )
        for entry in stranded
    }
    return replace(revision, stranded=stranded, vehicles=tuple(states.values()))
