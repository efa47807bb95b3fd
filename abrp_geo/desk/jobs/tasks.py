"""The functions that run in the worker's process. The roads stay loaded between jobs."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from typing import Any

import msgspec

import abrp_geo
from abrp_geo.api import previews, revisions, road_previews
from abrp_geo.api.loaded_roads import Roads
from abrp_geo.api.previews import Understood
from abrp_geo.api.revisions import Fork, FromTheDesk, TypedFields
from abrp_geo.api.road_previews import Addresses, ClosedStreets, Surroundings
from abrp_geo.desk import clock
from abrp_geo.desk.jobs import arguments
from abrp_geo.desk.live import as_events, live_after
from abrp_geo.desk.store.events import Reported
from abrp_geo.desk.store.forms import KINDS, CallForm, Change, Kind, RoadChoice, Setup
from abrp_geo.desk.store.uploads import path_of
from abrp_geo.errors import AbrpError, collect_warnings
from abrp_geo.incident.projection import beds_in_use
from abrp_geo.incident.snapshot import snapshot
from abrp_geo.messages import Message
from abrp_geo.model.inputs import Request
from abrp_geo.results import Plan


@dataclass(frozen=True)
class Survey:
    """What the readers made of a set-up. Addresses are looked up only once there are roads."""

    files: dict[Kind, Understood]
    typed: dict[Kind, list[Understood]]
    has_roads: bool = False
    surroundings: Surroundings | None = None
    warnings: tuple[Message, ...] = ()
    # By the id of each closure that was drawn.
    streets: dict[str, ClosedStreets] = field(default_factory=dict)

    def things(self, *kinds: Kind) -> list[Any]:
        """Return the requests, facilities or closures that were read, from files and forms."""
        parts = [self.files[kind] for kind in kinds if kind in self.files]
        parts += [part for kind in kinds for part in self.typed[kind]]
        return [thing for part in parts for _, thing in part.rows]


@dataclass(frozen=True)
class InForce:
    """The pack that is in force. If no roads were chosen, those that its plan names are used."""

    folder: Path
    pack: str
    roads: RoadChoice | None
    # The reports that it does not have.
    pending: tuple[Reported, ...] = ()


@dataclass(frozen=True)
class Proposal:
    """A revision that waits to be accepted."""

    plan: Plan
    # When the vehicles will have passed something that it relies on.
    fork: Fork | None
    # By the id of each new closure.
    streets: dict[str, ClosedStreets]


def read_setup(folder: Path, setup: Setup) -> Survey:
    """Read a set-up's files and typed rows, with no roads."""
    start, zone = clock.start_of(setup), clock.zone_for(setup.timezone, None)

    def understood(kind: Kind, part: Any, seats: int | None) -> Understood:
        return previews.understand(kind, part, start, zone, seats)

    files = {
        kind: understood(kind, arguments.file_part(folder, file), setup.seats)
        for kind in KINDS
        if (file := getattr(setup, kind))
    }
    typed: dict[Kind, list[Understood]] = {
        kind: [understood(kind, part, None) for part in arguments.typed_parts(rows)]
        for kind, rows in arguments.typed_rows(setup).items()
        if kind != "vehicles"
    }
    return Survey(files, typed)


def read_roads(folder: Path, choice: RoadChoice, setup: Setup) -> Understood | None:
    """Read the fields of a layer of streets. Any other roads have none."""
    if not choice.path or not previews.is_street_layer(path := path_of(folder, choice.path)):
        return None
    part = previews.uploaded(path, {}, **arguments.reading_keywords(choice))
    zone = clock.zone_for(setup.timezone, None)
    return previews.understand("roads", part, clock.start_of(setup), zone, None)


def place_setup(folder: Path, setup: Setup) -> Survey:
    """Read a set-up, load its roads, and look up its addresses."""
    assert setup.roads
    survey = read_setup(folder, setup)
    located = survey.things("requests", "facilities")
    with collect_warnings(quietly=True) as warnings:
        roads, road_warnings = _chosen_roads(folder, setup.roads)
        addresses = Addresses(roads, located)
        if not setup.roads.path:
            # There is a connection now, and there may be none when the first address comes in.
            addresses.load()

        def with_positions(kind: Kind, part: Understood) -> Understood:
            if kind not in ("requests", "facilities"):
                return part
            return replace(
                part, rows=tuple((n, addresses.with_position(one)) for n, one in part.rows)
            )

        survey = Survey(
            {kind: with_positions(kind, part) for kind, part in survey.files.items()},
            {
                kind: [with_positions(kind, part) for part in own]
                for kind, own in survey.typed.items()
            },
        )
        located = survey.things("requests", "facilities")
        around = road_previews.surroundings(roads, located)
        road_previews.warn_of_calls_off_the_roads(roads, located)
    drawn = [closure for part in survey.typed["closures"] for _, closure in part.rows]
    return replace(
        survey,
        has_roads=True,
        surroundings=around,
        warnings=(*warnings, *road_warnings),
        streets=road_previews.streets_closed_by(roads, located, drawn),
    )


def look_up(folder: Path, setup: Setup) -> Request:
    """Find the address that the user asks to see, near the rest of the set-up."""
    assert setup.roads
    asked = Setup(calls=(CallForm(id="asked", address=setup.look_up),), timezone=setup.timezone)
    (request,) = read_setup(folder, asked).things("requests")
    among = read_setup(folder, setup).things("requests", "facilities")
    found: Request = Addresses(_chosen_roads(folder, setup.roads)[0], among).with_position(request)
    return found


def first_plan(folder: Path, setup: Setup, start: datetime, method: str) -> Plan:
    """Plan a set-up by one method."""
    assert setup.roads
    roads, _ = _chosen_roads(folder, setup.roads)
    return abrp_geo.plan(**arguments.for_plan(folder, setup, start, method), roads=roads)


def next_plan(now: InForce, change: Change, at_s: int, typed: TypedFields) -> Proposal:
    """Revise the plan in force with a change, and with the reports since."""
    plan, roads = _saved(now.folder / now.pack), _roads_in_force(now)
    live = live_after(plan, now.pending)
    taken = beds_in_use(live.state, live.at(at_s)) if change.places else Counter[str]()
    news = arguments.for_replan(now.folder, change, plan, at_s, taken)
    news["reports"] = FromTheDesk(as_events(now.pending), typed, keeps_trips=False)
    new = abrp_geo.replan(plan, at_s, **news, roads=roads)
    # These are not where the plan in force has them.
    off_plan = {*change.late, *change.broken_down}
    fork = revisions.first_fork(snapshot(live.state, at_s) if now.pending else plan, new, off_plan)
    closures = [closure for closure in new.closures if closure not in plan.closures]
    streets = road_previews.streets_closed_by(roads, [*plan.facilities, *plan.requests], closures)
    return Proposal(new, fork, streets)


def undone(now: InForce, earlier_pack: str, since: tuple[Reported, ...], at_s: int) -> Proposal:
    """Make the revision that takes back the last change, but not the reports `since` that pack."""
    mistaken, earlier = (_saved(now.folder / pack) for pack in (now.pack, earlier_pack))
    driven = snapshot(live_after(mistaken, now.pending).state, at_s) if now.pending else mistaken
    new = revisions.undo(mistaken, earlier, at_s, _roads_in_force(now), as_events(since), driven)
    return Proposal(new, revisions.first_fork(driven, new), {})


def must_change(now: InForce, at_s: int) -> bool:
    """Tell whether the reports since the plan in force leave anything to tell anyone."""
    plan = _saved(now.folder / now.pack)
    reports: Any = FromTheDesk(as_events(now.pending), TypedFields(), keeps_trips=True)
    new = abrp_geo.replan(plan, at_s, reports=reports, roads=_roads_in_force(now))
    return revisions.changes_anything(plan, new)


def load(now: InForce) -> None:
    """Read the plan in force, so that the next call need not wait for that."""
    _saved(now.folder / now.pack)


def rehearse(now: InForce) -> None:
    """Re-plan with a made-up call, to load all that the first real call will need."""
    plan = _saved(now.folder / now.pack)
    at = next(((f.lat, f.lon) for f in plan.facilities if f.lat and f.lon), None)
    with suppress(AbrpError):
        call = CallForm(id="rehearsal", at=at)
        next_plan(now, Change(calls=(call,)), clock.revised_s(plan), TypedFields())
        if now.roads:
            Addresses(_roads_in_force(now), [*plan.facilities, *plan.requests]).load()


def surroundings(now: InForce) -> Surroundings | None:
    """Return the streets and sites around the plan in force."""
    plan = _saved(now.folder / now.pack)
    return road_previews.surroundings(_roads_in_force(now), [*plan.facilities, *plan.requests])


@lru_cache(maxsize=2)
def _saved(pack: Path) -> Plan:
    return abrp_geo.load_plan(pack)


def _chosen_roads(folder: Path, choice: RoadChoice) -> tuple[Roads, list[Message]]:
    """Load the chosen roads, and return them with the warnings that this gave."""
    return _loaded_roads(folder, msgspec.json.encode(choice))


@lru_cache(maxsize=1)
def _loaded_roads(folder: Path, encoded: bytes) -> tuple[Roads, list[Message]]:
    # The choice comes as JSON, since a cache cannot hold its dicts.
    choice = msgspec.json.decode(encoded, type=RoadChoice)
    with collect_warnings(quietly=True) as warnings:
        if choice.path:
            reading = arguments.reading_keywords(choice)
            return abrp_geo.load_roads(path_of(folder, choice.path), **reading), warnings
        return abrp_geo.load_roads(place=choice.place, bbox=choice.bbox), warnings


_roads_by_key: dict[str, Roads] = {}


def _roads_in_force(now: InForce) -> Roads:
    if now.roads:
        return _chosen_roads(now.folder, now.roads)[0]
    plan = _saved(now.folder / now.pack)
    assert plan.roads
    if plan.roads.key not in _roads_by_key:
        _roads_by_key[plan.roads.key] = revisions.roads_of_plan(plan)
    return _roads_by_key[plan.roads.key]
