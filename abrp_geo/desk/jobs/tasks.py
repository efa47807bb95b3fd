"""The functions that run in the worker's process. The roads stay loaded between jobs."""

from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from typing import Any

import abrp_geo
from abrp_geo.api import previews, revisions
from abrp_geo.api.loaded_roads import Roads
from abrp_geo.api.previews import Surroundings, Understood
from abrp_geo.desk import clock
from abrp_geo.desk.jobs import arguments
from abrp_geo.desk.store.forms import KINDS, CallForm, Change, Kind, RoadChoice, Setup
from abrp_geo.desk.store.uploads import path_of
from abrp_geo.errors import AbrpError, collect_warnings
from abrp_geo.messages import Message
from abrp_geo.results import Plan


@dataclass(frozen=True)
class Survey:
    """What the readers made of a set-up. Addresses are looked up only once there are roads."""

    files: dict[Kind, Understood]
    typed: dict[Kind, list[Understood]]
    has_roads: bool = False
    surroundings: Surroundings | None = None
    warnings: tuple[Message, ...] = ()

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


def place_setup(folder: Path, setup: Setup) -> Survey:
    """Read a set-up, load its roads, and look up its addresses."""
    assert setup.roads
    survey = read_setup(folder, setup)
    located = survey.things("requests", "facilities")
    with collect_warnings(quietly=True) as warnings:
        roads, road_warnings = _chosen_roads(folder, setup.roads)
        addresses = previews.Addresses(roads, located)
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
        around = previews.surroundings(roads, survey.things("requests", "facilities"))
    return replace(
        survey, has_roads=True, surroundings=around, warnings=(*road_warnings, *warnings)
    )


def first_plan(folder: Path, setup: Setup, start: datetime, method: str) -> Plan:
    """Plan a set-up by one method."""
    assert setup.roads
    roads, _ = _chosen_roads(folder, setup.roads)
    return abrp_geo.plan(**arguments.for_plan(folder, setup, start, method), roads=roads)


def next_plan(now: InForce, change: Change, at_s: int) -> Plan:
    """Revise the plan in force with a change."""
    plan = _saved(now.folder / now.pack)
    news = arguments.for_replan(now.folder, change, plan, at_s)
    return abrp_geo.replan(plan, at_s, **news, roads=_roads_in_force(now))


def undone(now: InForce, earlier_pack: str, at_s: int) -> Plan:
    """Make the revision that takes back the last change."""
    mistaken, earlier = (_saved(now.folder / pack) for pack in (now.pack, earlier_pack))
    return revisions.undo(mistaken, earlier, at_s, _roads_in_force(now))


def rehearse(now: InForce) -> None:
    """Re-plan with a made-up call, to load all that the first real call will need."""
    plan = _saved(now.folder / now.pack)
    at = next(((f.lat, f.lon) for f in plan.facilities if f.lat and f.lon), None)
    with suppress(AbrpError):
        call = CallForm(id="rehearsal", at=at)
        next_plan(now, Change(calls=(call,)), plan.revision.at_s if plan.revision else 0)
        if now.roads:
            previews.Addresses(_roads_in_force(now), [*plan.facilities, *plan.requests]).load()


def surroundings(now: InForce) -> Surroundings | None:
    """Return the streets and sites around the plan in force."""
    plan = _saved(now.folder / now.pack)
    return previews.surroundings(_roads_in_force(now), [*plan.facilities, *plan.requests])


@lru_cache(maxsize=2)
def _saved(pack: Path) -> Plan:
    return abrp_geo.load_plan(pack)


@lru_cache(maxsize=1)
def _chosen_roads(folder: Path, choice: RoadChoice) -> tuple[Roads, list[Message]]:
    """Load the chosen roads, and return them with the warnings that this gave."""
    with collect_warnings(quietly=True) as warnings:
        if choice.path:
            return abrp_geo.load_roads(path_of(folder, choice.path)), warnings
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
