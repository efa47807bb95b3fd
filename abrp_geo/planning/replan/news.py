"""What the user says has happened since a plan was made."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.model.events import Report
from abrp_geo.model.inputs import Closure, Facility, Listing, Request, Vehicle
from abrp_geo.model.plan import PlanData
from abrp_geo.model.profile import Profile
from abrp_geo.model.settings import Settings
from abrp_geo.planning.replan.typed_fields import TypedFields


@dataclass(frozen=True, kw_only=True)
class News:
    """As of second `at_s`. Most fields are options of the same name."""

    at_s: int
    settings: Settings
    afresh: bool = False
    requests: Listing[Request] = field(default_factory=Listing)
    facilities: Listing[Facility] = field(default_factory=Listing)
    vehicles: Listing[Vehicle] = field(default_factory=Listing)
    reports: Listing[Report] = field(default_factory=Listing)
    retract: tuple[str, ...] = ()
    profiles: Mapping[str, Profile] = field(default_factory=dict)
    closures: tuple[Closure, ...] = ()
    # Those that the same file has as no longer in force.
    ended: tuple[Closure, ...] = ()
    reopen: tuple[str, ...] = ()
    cancel: tuple[str, ...] = ()
    late: Mapping[str, int] = field(default_factory=dict)
    out_of_service: tuple[str, ...] = ()
    broken_down: tuple[str, ...] = ()
    # The rest are no options, and only the desk sets them.
    # Only what must change does, and a fresh plan is not even tried.
    keeps_trips: bool = False
    # Reports that are checked already, each with the second at which it came in.
    logged: tuple[tuple[int, Report], ...] = ()
    # Requests that the drivers have not fetched, whatever the plan assumes.
    passed_by: tuple[str, ...] = ()
    typed: TypedFields = field(default_factory=TypedFields)


def check_news(old: PlanData, news: News) -> None:
    """Refuse news from before the plan, and ids that it does not have."""
    if old.revision and news.at_s < old.revision.at_s:
        began = messages.moment(old.settings.clock, old.revision.at_s)
        raise InputError(messages.news_before_the_revision(began))
    vehicles = [vehicle.id for vehicle in old.vehicles]
    closures = [label for c in old.closures for label in (c.id, c.name) if label]
    for option, named, known in (
        ("cancel", news.cancel, [request.id for request in old.requests]),
        ("out_of_service", news.out_of_service, vehicles),
        ("broken_down", news.broken_down, vehicles),
        ("late", news.late, vehicles),
        ("reopen", news.reopen, closures),
    ):
        if unknown := sorted(set(named).difference(known)):
            if known:
                raise InputError(messages.ids_not_in_the_plan(option, unknown, known))
            raise InputError(messages.plan_has_no_such_ids(option, unknown))
