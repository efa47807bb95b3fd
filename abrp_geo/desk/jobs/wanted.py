"""The jobs that a state calls for. They follow from the state alone, so a restart resumes them."""

import hashlib
from dataclasses import replace
from functools import partial
from pathlib import Path

import msgspec

from abrp_geo.api.road_previews import is_read_in_parts
from abrp_geo.desk.jobs import tasks
from abrp_geo.desk.jobs.runner import Job
from abrp_geo.desk.jobs.typed_facts import typed_facts
from abrp_geo.desk.store.events import State
from abrp_geo.desk.store.forms import KINDS, Setup
from abrp_geo.desk.wording import METHODS, RECOMMENDED

# What a survey depends on, besides the roads.
_READ = (*KINDS, "calls", "places", "drawn", "start", "timezone")


def wanted_jobs(folder: Path, state: State) -> dict[str, Job]:
    """Return the jobs by name, in the order in which they should run."""
    if state.stage == "running":
        return _while_running(folder, state)
    return _while_setting_up(folder, state) if state.stage == "setup" else {}


def _while_setting_up(folder: Path, state: State) -> dict[str, Job]:
    setup = state.setup
    read = Setup(**{name: getattr(setup, name) for name in _READ})
    read = msgspec.structs.replace(read, seats=setup.seats if setup.vehicles else None)
    label = "Getting ready" if read == Setup(timezone=setup.timezone) else "Reading"
    wanted = {"read": Job(_key(read), label, partial(tasks.read_setup, folder, read))}
    if setup.roads:
        fields = partial(tasks.read_roads, folder, setup.roads, Setup(timezone=setup.timezone))
        wanted["streets"] = Job(_key(setup.roads, "fields"), "Reading the roads", fields)
        placed = msgspec.structs.replace(read, roads=setup.roads)
        label, work = "Loading the map", partial(tasks.place_setup, folder, placed)
        wanted["place"] = Job(_key(placed), label, work, loads=_loaded_by(folder, setup))
        if setup.look_up:
            key, find = _key(setup.roads, setup.look_up), partial(tasks.look_up, folder, setup)
            wanted["look_up"] = Job(key, "Looking up the address", find)
    if state.compared:
        start = state.compared.start
        # The quickest comes first, so that there is soon a plan to start with.
        for method in dict.fromkeys(["gr", RECOMMENDED, *METHODS]):
            title = METHODS[method]
            work_out = partial(tasks.first_plan, folder, setup, start, method)
            wanted[method] = Job(_key(setup, start, method), f"Planning “{title}”", work_out)
    return wanted


def _loaded_by(folder: Path, setup: Setup) -> str:
    """Return a key for the roads that placing this set-up loads, or "" if not worth waiting for.

    With nothing to place, a region's file is read whole, and no later job should wait for that.
    """
    assert setup.roads
    has_places = any((setup.requests, setup.facilities, setup.calls, setup.places))
    if not has_places and setup.roads.path and is_read_in_parts(folder / setup.roads.path):
        return ""
    return _key(setup.roads)


def _while_running(folder: Path, state: State) -> dict[str, Job]:
    plain = tasks.InForce(folder, state.packs[-1], state.setup.roads)
    now, at_s, wanted = replace(plain, pending=state.pending), state.proposed_s, {}
    first, label = state.history[0].pack, "Getting ready for calls"
    if state.entered:
        change, key = state.entered.change, _key(now.pack, state.entered, state.pending)
        if change.undo:
            since = state.steps[-1].reports + state.pending
            work = partial(tasks.undone, now, state.packs[-2], since, at_s)
        else:
            work = partial(tasks.next_plan, now, change, at_s, typed_facts(state, change))
        wanted["effect"] = Job(key, "Working out the effect", work)
    elif state.pending:
        # It is short, and to kill it for the next report would unload the roads.
        review = partial(tasks.must_change, now, at_s)
        wanted["review"] = Job(_key(now.pack, now.pending), "Checking the reports", review, first)
    rehearse, look_around = (partial(task, plain) for task in (tasks.rehearse, tasks.surroundings))
    return wanted | {
        "load": Job(_key(now.pack), label, partial(tasks.load, plain), loads=first),
        "rehearsal": Job(_key(first, 1), label, rehearse, is_rehearsal=True),
        "surroundings": Job(_key(first, 2), label, look_around, loads=first),
    }


def _key(*parts: object) -> str:
    return hashlib.sha256(msgspec.json.encode(parts)).hexdigest()[:24]
