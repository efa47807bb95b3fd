"""Plan again from a moment in a plan: keep what has happened, and plan the rest afresh."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from abrp_geo.errors import InputError, some_of, warn
from abrp_geo.model.clock import duration_text, moment_text
from abrp_geo.model.inputs import Closure, Request, Vehicle
from abrp_geo.model.plan import PlanData, Revision, Trip, Unserved
from abrp_geo.model.settings import Settings
from abrp_geo.planning.diversion import divert, is_blocked, progress_at
from abrp_geo.planning.drawing import draw_trips, on_the_map
from abrp_geo.planning.incident import Incident, check_incident, in_queue_order
from abrp_geo.planning.on_roads import OnRoads
from abrp_geo.planning.summary import summarise
from abrp_geo.planning.timetable import to_timetable
from abrp_geo.planning.to_problem import to_problem
from abrp_geo.planning.usable_roads import usable_roads
from abrp_geo.roads.loading import RoadSource
from abrp_geo.solve.beds import NO_LIMIT
from abrp_geo.solve.methods import solve


@dataclass(frozen=True, kw_only=True)
class News:
    """What has changed by second `at_s`."""

    at_s: int
    settings: Settings
    requests: tuple[Request, ...]
    skipped: tuple[str, ...]
    cancelled: tuple[str, ...]
    closures: tuple[Closure, ...]
    out_of_service: tuple[str, ...]


def revise(old: PlanData, news: News, roads: RoadSource) -> PlanData:
    earlier = old.revision or Revision(at_s=0, changes=())
    _check(old, news, earlier)
    whole = Incident(
        requests=in_queue_order([*old.requests, *_really_new(old, news.requests)]),
        facilities=old.facilities,
        vehicles=old.vehicles,
        profiles=old.profiles,
        closures=(*old.closures, *news.closures),
        settings=news.settings,
        skipped=(*old.skipped, *news.skipped),
    )
    check_incident(whole)
    kept, stranded, trapped, changes = _trips_begun(old, news, whole, roads)
    stranded = [*earlier.stranded, *stranded]
    out = tuple(dict.fromkeys([*earlier.out_of_service, *news.out_of_service, *trapped]))
    cancelled = tuple(dict.fromkeys([*earlier.cancelled, *news.cancelled]))

    on_roads = OnRoads(_what_is_left(whole, kept, stranded, cancelled, news.at_s), roads)
    on_roads.check()
    nowhere = frozenset([*on_roads.places.facilities, *on_roads.places.requests])
    barred = [
        nowhere if v.id in out else b
        for v, b in zip(old.vehicles, on_roads.places.barred, strict=True)
    ]
    solution = solve(
        to_problem(on_roads.incident, replace(on_roads.places, barred=barred)), news.settings
    )
    rest = to_timetable(on_roads.incident, on_roads.places, solution)

    trips = (*kept, *draw_trips(rest, on_roads, solution))
    unserved = (*stranded, *rest.unserved)
    plan = replace(
        rest,
        proven_optimal=False,
        summary=summarise(whole, trips, unserved),
        calibration=old.calibration
        and replace(old.calibration, predicted_mean_arrival_s=None, predicted_arrivals_s=()),
        trips=trips,
        unserved=unserved,
        requests=whole.requests,
        facilities=old.facilities,
        vehicles=old.vehicles,
    )
    changes = [*_what_we_were_told(old, plan, news, len(kept)), *changes, *_effects(old, plan)]
    revision = Revision(
        at_s=news.at_s,
        changes=tuple(changes),
        out_of_service=out,
        cancelled=cancelled,
        stranded=tuple(stranded),
    )
    return on_the_map(replace(plan, revision=revision), on_roads, trips)


def _check(old: PlanData, news: News, earlier: Revision) -> None:
    if news.at_s < earlier.at_s:
        began = moment_text(old.settings.start, earlier.at_s)
        raise InputError(f"--at is before this plan's own beginning, {began}. Give a later time.")
    for flag, named, known in (
        ("--cancel", news.cancelled, [request.id for request in old.requests]),
        ("--out-of-service", news.out_of_service, [vehicle.id for vehicle in old.vehicles]),
    ):
        if unknown := [name for name in named if name not in known]:
            raise InputError(
                f"{flag}: the plan has no {', '.join(unknown)}. Use its ids as written."
            )


def _really_new(old: PlanData, requests: Sequence[Request]) -> list[Request]:
    """The whole call list may be given again, with its new rows."""

    def facts(request: Request) -> tuple[object, ...]:
        return request.lat, request.lon, request.people, request.priority, request.mobility

    known = {request.id: facts(request) for request in old.requests}
    if clashes := [r.id for r in requests if known.get(r.id, facts(r)) != facts(r)]:
        raise InputError(
            f"These new requests reuse an id of the plan: {', '.join(clashes)}. "
            "Give them new ids, and --cancel the old ones if they replace them."
        )
    deadlines = {request.id: request.deadline_s for request in old.requests}
    if moved := [r.id for r in requests if deadlines.get(r.id, r.deadline_s) != r.deadline_s]:
        warn(
            f"These keep the deadline that they have in the plan: {some_of(moved)}. "
            "To change it, --cancel them and give them new ids."
        )
    return [request for request in requests if request.id not in known]


def _trips_begun(
    old: PlanData, news: News, whole: Incident, roads: RoadSource
) -> tuple[list[Trip], list[Unserved], list[str], list[str]]:
    """The trips that stay, the people and vehicles that are trapped, and notes on both."""
    begun = [_less_cancelled(trip, news) for trip in old.trips if trip.depart_s < news.at_s]
    beds = _free_beds(whole, begun)
    profiles = {v.id: p for v in old.vehicles for p in old.profiles if p.name == v.profile}
    kept, stranded, trapped, notes = [], [], [], []
    for trip in begun:
        if trip.arrive_s > news.at_s and news.closures:
            usable = usable_roads(roads, whole, profiles[trip.vehicle])
            progress = progress_at(trip, news.at_s, usable.network.roadmap)
            if is_blocked(progress, usable.network.roadmap):
                beds[trip.facility] += trip.people
                outcome = divert(trip, progress, whole, usable, beds)
                if not isinstance(outcome, Trip):
                    stranded += outcome
                    trapped.append(trip.vehicle)
                    notes.append(f"{trip.vehicle} is trapped by a closure and takes no more trips.")
                    continue
                trip = outcome
                beds[trip.facility] -= trip.people
                arrival = moment_text(old.settings.start, trip.arrive_s)
                notes.append(
                    f"{trip.vehicle} is diverted, and reaches {trip.facility} at {arrival}."
                )
        kept.append(trip)
    return kept, stranded, trapped, notes


def _less_cancelled(trip: Trip, news: News) -> Trip:
    """The route and its times stay; the driver just takes nobody on at a cancelled stop."""
    stops = []
    for stop in trip.stops:
        if stop.id in news.cancelled and stop.arrive_s <= news.at_s:
            warn(f"{stop.id} was cancelled, but {trip.vehicle} had picked them up already.")
        gone = stop.id in news.cancelled and stop.arrive_s > news.at_s
        stops.append(replace(stop, people=0, late_s=0) if gone else stop)
    return replace(trip, stops=tuple(stops), people=sum(stop.people for stop in stops))


def _free_beds(incident: Incident, trips: Sequence[Trip]) -> dict[str, int]:
    beds = {f.id: NO_LIMIT if f.beds is None else f.beds for f in incident.facilities}
    for trip in trips:
        beds[trip.facility] -= trip.people
    return beds


def _what_is_left(
    whole: Incident,
    kept: Sequence[Trip],
    stranded: Sequence[Unserved],
    cancelled: Sequence[str],
    at_s: int,
) -> Incident:
    aboard: Counter[str] = Counter()
    for own_id, people in [(s.id, s.people) for t in kept for s in t.stops] + [
        (u.id, u.people) for u in stranded
    ]:
        aboard[own_id] += people
    beds, last_trips = _free_beds(whole, kept), {trip.vehicle: trip for trip in kept}

    def comes_free(vehicle: Vehicle) -> Vehicle:
        if trip := last_trips.get(vehicle.id):
            free_s = trip.arrive_s + trip.people * whole.settings.unload_time
            vehicle = replace(
                vehicle, lat=None, lon=None, start_facility=trip.facility, ready_s=free_s
            )
        return replace(vehicle, ready_s=max(at_s, vehicle.ready_s))

    return replace(
        whole,
        requests=tuple(
            replace(request, people=request.people - aboard[request.id])
            for request in whole.requests
            if request.people > aboard[request.id] and request.id not in cancelled
        ),
        facilities=tuple(
            f if f.beds is None else replace(f, beds=beds[f.id]) for f in whole.facilities
        ),
        vehicles=tuple(map(comes_free, whole.vehicles)),
    )


def _what_we_were_told(old: PlanData, plan: PlanData, news: News, kept: int) -> list[str]:
    finished = sum(trip.arrive_s <= news.at_s for trip in plan.trips[:kept])
    known = {request.id for request in old.requests}
    lists = {
        "New requests": [request.id for request in plan.requests if request.id not in known],
        "Cancelled": news.cancelled,
        "New closures": [closure.name or closure.id for closure in news.closures],
        "Out of service after any trip under way": news.out_of_service,
    }
    return [
        f"Trips: {finished} finished, {kept - finished} under way, {len(plan.trips) - kept} "
        "planned afresh.",
        *(f"{label}: {', '.join(names)}." for label, names in lists.items() if names),
    ]


def _effects(old: PlanData, plan: PlanData) -> list[str]:
    before, after = ({s.id: t for t in p.trips for s in t.stops if s.people} for p in (old, plan))
    both = [name for name in after if name in before]
    was_unserved = {entry.id for entry in old.unserved}
    lists = {
        "Now unserved": [entry.id for entry in plan.unserved if entry.id not in was_unserved],
        "Now served": [name for name in after if name in was_unserved and name not in before],
        "On another vehicle": [n for n in both if before[n].vehicle != after[n].vehicle],
        "To another facility": [n for n in both if before[n].facility != after[n].facility],
    }
    was, now = (p.summary for p in (old, plan))
    return [
        *(f"{label}: {', '.join(names)}." for label, names in lists.items() if names),
        f"Mean arrival {duration_text(now.mean_arrival_s)} (was "
        f"{duration_text(was.mean_arrival_s)}), "
        f"90% by {duration_text(now.p90_arrival_s)} (was {duration_text(was.p90_arrival_s)}), "
        f"last {duration_text(now.last_arrival_s)} (was {duration_text(was.last_arrival_s)}).",
    ]
