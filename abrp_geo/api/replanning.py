"""`replan`: reads the news, and has `planning.replan` revise the plan."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import datetime, time
from typing import NamedTuple, Unpack

from abrp_geo import messages
from abrp_geo.api.keywords import FacilityInput, FilePath, ReplanOptions, TableInput
from abrp_geo.api.options import checked, number, parse_clock
from abrp_geo.api.plans import load_plan
from abrp_geo.api.reading import check_columns_were_found
from abrp_geo.api.saved_zone import in_zone
from abrp_geo.api.successors import as_successor, warn_of_successors
from abrp_geo.clock import LATEST_S
from abrp_geo.errors import InputError, collect_warnings
from abrp_geo.model.events import Report
from abrp_geo.model.inputs import Facility, Listing, Request
from abrp_geo.model.profile import BUS
from abrp_geo.model.settings import Method
from abrp_geo.model.stored_messages import with_warnings
from abrp_geo.planning.network.road_source import roads_of
from abrp_geo.planning.output.advice import advise
from abrp_geo.planning.replan.new_addresses import news_with_positions
from abrp_geo.planning.replan.news import News
from abrp_geo.planning.replan.revise import revise
from abrp_geo.planning.replan.typed_fields import TypedFields
from abrp_geo.read.subjects.closures import list_closures
from abrp_geo.read.subjects.facilities import list_facilities
from abrp_geo.read.subjects.listings import in_force
from abrp_geo.read.subjects.reports import list_reports
from abrp_geo.read.subjects.requests import list_requests
from abrp_geo.read.subjects.vehicles import list_fleet
from abrp_geo.read.table import ReadOptions
from abrp_geo.read.values.option_times import replan_second
from abrp_geo.results import Plan, promote


class FromTheDesk(NamedTuple):
    """What the desk gives in place of a table of reports. These are fields of `News`."""

    logged: tuple[tuple[int, Report], ...]
    typed: TypedFields
    keeps_trips: bool


def replan(
    plan: Plan | FilePath,
    at: float | str | datetime | time,
    *,
    requests: TableInput | None = None,
    vehicles: TableInput | None = None,
    facility: FacilityInput | None = None,
    reports: TableInput | None = None,
    retract: Iterable[str] = (),
    cancel: Iterable[str] = (),
    out_of_service: Iterable[str] = (),
    broken_down: Iterable[str] = (),
    late: Mapping[str, int] | None = None,
    reopen: Iterable[str] = (),
    afresh: bool = False,
    method: Method | None = None,
    **options: Unpack[ReplanOptions],
) -> Plan:
    """Keep what has happened by `at`, and change the rest as little as the news allows.

    `at` is in seconds or, if the plan has a start, a time. In `requests`, `vehicles` and
    `facility` a new id is added and a known one updated. `late` gives seconds by vehicle.
    `reports` say what really happened, and `retract` takes back events by their ids. All else
    is assumed to have gone to plan.
    """
    saved = plan if isinstance(plan, Plan) else load_plan(plan)
    if saved.roads is None:
        raise InputError(messages.matrix_plan_cannot_be_replanned())
    if not isinstance(plan, Plan):
        warn_of_successors(saved, plan)
    with collect_warnings() as of_the_clock:
        old = in_zone(saved, options.get("timezone"))
        at_s = _seconds(old, at)
    base = replace(old.settings, max_delay=None) if method in ("gr", "ordered") else old.settings
    chosen = checked(options, ReplanOptions, method=method or old.settings.method, base=base)
    news = News(
        at_s=at_s,
        settings=chosen.settings,
        afresh=bool(afresh),
        retract=_ids(retract),
        cancel=_ids(cancel),
        out_of_service=_ids(out_of_service),
        broken_down=_ids(broken_down),
        late={
            str(name): number("late", seconds, -LATEST_S, LATEST_S, whole=True)
            for name, seconds in (late or {}).items()
        },
        reopen=_ids(reopen),
    )
    with collect_warnings() as warnings:
        reading = chosen.reading
        if requests is not None:
            news = replace(news, requests=_list_requests(requests, reading, old, news.at_s))
        if facility is not None:
            news = replace(news, facilities=_list_facilities(facility, reading, old, news.at_s))
        if vehicles is not None:
            news = _with_vehicles(news, vehicles, reading, old)
        if isinstance(reports, FromTheDesk):
            news = replace(news, **reports._asdict())
        elif reports is not None:
            listed = list_reports(reports, reading, start=old.settings.start, now_s=at_s)
            news = replace(news, reports=listed)
        if chosen.closures is not None:
            now = old.settings.clock.time_at(news.at_s)
            listing = list_closures(chosen.closures, reading, now, len(old.closures) + 1, at_s)
            ended = tuple(entry.thing for entry in listing.entries if entry.status == "out")
            news = replace(news, closures=in_force(listing, "closures", reading), ended=ended)
        check_columns_were_found(chosen)
        roads = roads_of(saved.roads, chosen.area)
        revised = revise(old, news_with_positions(news, old, roads, chosen.area.refresh), roads)
        advise(revised)
    revised = with_warnings(as_successor(revised, saved), [*of_the_clock, *warnings])
    return promote(revised, Plan, reading=chosen.reading.notes.summary(), language=saved.language)


def _seconds(old: Plan, at: float | str | datetime | time) -> int:
    """Convert the time of a re-plan to seconds from the plan's start."""
    clock = old.settings.clock
    moment = parse_clock("at", at, clock.zone)
    if not isinstance(moment, datetime | time):
        at_s = clock.seconds_to(moment)
    elif clock.start is None:
        raise InputError(messages.replan_time_needs_start(at))
    else:
        at_s = replan_second(clock, moment, old.revision.at_s if old.revision else 0)
    return int(number("at", at_s, 0, LATEST_S, whole=True))


def _list_requests(
    source: TableInput, reading: ReadOptions, old: Plan, at_s: int
) -> Listing[Request]:
    """Read new and changed requests."""
    known = {request.id: request for request in old.requests}
    return list_requests(source, reading, start=old.settings.start, now_s=at_s, known=known)[0]


def _list_facilities(
    source: FacilityInput, reading: ReadOptions, old: Plan, at_s: int
) -> Listing[Facility]:
    """Read new and changed facilities."""
    known = {label: f for f in old.facilities for label in (f.id, f.name) if label}
    return list_facilities(source, reading, start=old.settings.start, now_s=at_s, known=known)


def _with_vehicles(news: News, source: TableInput, reading: ReadOptions, old: Plan) -> News:
    """Add a table of vehicles to the news.

    A new vehicle with no profile gets the fleet's, if the fleet has only one, and is otherwise a
    bus.
    """
    profiles = sorted(old.profiles, key=lambda profile: profile.name != BUS.name)
    if len(profiles) > 1 and profiles[0].name != BUS.name:
        profiles.insert(0, BUS)
    known = {vehicle.id: vehicle for vehicle in old.vehicles}
    listing, used = list_fleet(
        source, None, profiles, reading, old.settings.start, now_s=news.at_s, known=known
    )
    return replace(news, vehicles=listing, profiles=used)


def _ids(ids: Iterable[str]) -> tuple[str, ...]:
    return (ids,) if isinstance(ids, str) else tuple(dict.fromkeys(map(str, ids)))
