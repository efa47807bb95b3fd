"""The desk's logic: check each command against the state, and log its events."""

import threading
from collections.abc import Iterable
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

import abrp_geo
from abrp_geo import messages
from abrp_geo.api.bundled import flood_folder
from abrp_geo.api.options import checked_zone
from abrp_geo.desk import clock, commands
from abrp_geo.desk.jobs.runner import Job, JobRunner
from abrp_geo.desk.jobs.wanted import wanted_jobs
from abrp_geo.desk.store import events, uploads
from abrp_geo.desk.store.events import Event, State
from abrp_geo.desk.store.forms import KINDS, Change, Setup
from abrp_geo.desk.store.journal import Journal
from abrp_geo.desk.wording import METHODS, DeskRenderer, news_of
from abrp_geo.errors import AbrpError, InputError, warn
from abrp_geo.results import Plan

_STAGES = {
    commands.Begin: ("welcome",),
    commands.Reopen: ("welcome",),
    commands.Set: ("setup",),
    commands.Compare: ("setup",),
    commands.Enter: ("running",),
    commands.Clock: ("running",),
    commands.Withdraw: ("running",),
}
_EXAMPLE_FILES = {
    "requests": "requests.csv",
    "facilities": "hospitals.csv",
    "vehicles": "vehicles.csv",
    "closures": "flood.geojson",
}


class StaleError(AbrpError):
    """The command came from a page that showed an earlier state."""

    def __init__(self) -> None:
        super().__init__(messages.page_is_stale())


class Desk:
    """The incident in one folder, with its log and its jobs.

    Hold `lock` to read several of its attributes.
    """

    def __init__(self, folder: Path, timezone: str | None = None) -> None:
        # The zone that the desk was opened with, if one was named.
        self._timezone = None if timezone is None else checked_zone(timezone).key
        self.folder, self.lock = folder.resolve(), threading.RLock()
        self.renderer = DeskRenderer(self.folder)
        self._journal = Journal(self.folder)
        self._loaded: tuple[str, Plan] | None = None
        self.runner = JobRunner()
        self.jobs: dict[str, Job] = {}
        try:
            self._take_timezone()
            self._catch_up()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        """Stop the jobs, and let another desk open the folder."""
        self.runner.close()
        self._journal.close()

    @property
    def state(self) -> State:
        return self._journal.state

    @property
    def plan(self) -> Plan:
        """The plan in force."""
        if not self.state.packs:
            raise InputError(messages.no_plan_in_force())
        if self._loaded is None or self._loaded[0] != self.state.packs[-1]:
            pack = self.state.packs[-1]
            self._loaded = pack, abrp_geo.load_plan(self.folder / pack)
        return self._loaded[1]

    @property
    def now_s(self) -> int:
        return clock.now_s(self.plan, self.state.held_s)

    @property
    def is_outdated(self) -> bool:
        """Whether the plan that waits to be accepted was worked out too long ago."""
        state = self.state
        if state.entered:
            return abs(self.now_s - state.entered.at_s) > clock.FRESH_S
        if state.compared and not state.setup.start:
            return (clock.now() - state.compared.start).total_seconds() > clock.FRESH_S
        return False

    def obey(self, command: commands.Command) -> None:
        """Carry out a command, or raise an error and change nothing."""
        with self.lock:
            stages = _STAGES.get(type(command), ("setup", "running"))
            if command.version != self.state.version or self.state.stage not in stages:
                raise StaleError
            if isinstance(command, commands.Accept):
                self._accept(command.plan)
            elif isinstance(command, commands.Begin) and command.origin == "pack":
                self._adopt()
            else:
                self._journal.add(*self._events_of(command, clock.now()))
            self._catch_up()

    def _take_timezone(self) -> None:
        """Give the named zone to an incident that is being set up. One under way keeps its own."""
        if self._timezone is None:
            return
        if self.state.stage == "setup" and self.state.setup.timezone != self._timezone:
            self._journal.add(events.SetUp(clock.now(), {"timezone": self._timezone}))
        elif self.state.stage == "running":
            kept = str(clock.running_clock(self.plan).zone)
            if kept != self._timezone:
                warn(messages.incident_keeps_its_timezone(kept, self._timezone))

    def _begun(self, at: datetime, origin: events.Origin) -> Event:
        return events.Begun(at, origin, timezone=checked_zone(self._timezone).key)

    def _catch_up(self) -> None:
        """Load the plan in force, and ask for the jobs that the state now calls for."""
        if self.state.packs:
            _ = self.plan
        self.jobs = wanted_jobs(self.folder, self.state)
        self.runner.want(list(self.jobs.values()))

    def _events_of(self, command: commands.Command, at: datetime) -> list[Event]:
        match command:
            case commands.Begin(origin="example"):
                return [self._begun(at, "example"), events.SetUp(at, self._example())]
            case commands.Begin():
                return [self._begun(at, "new")]
            case commands.Set():
                return [events.SetUp(at, self._checked_fields(at, command.fields))]
            case commands.Compare():
                if lacks := lacking(self.state.setup):
                    raise InputError(messages.setup_incomplete(lacks))
                return [events.Compared(at, clock.start_of(self.state.setup))]
            case commands.Enter():
                self._check_change(command.change)
                return [events.Entered(at, command.change, self.now_s)]
            case commands.Clock():
                return [events.Clocked(at, self._checked_clock(command.held_s))]
            case commands.Withdraw():
                if self.state.origin == "pack":
                    raise InputError(messages.incident_has_no_setup())
                return [events.Withdrawn(at)]
            case commands.Close():
                return [events.Closed(at)]
            case commands.Reopen():
                return [events.Reopened(at)]
        return [events.Discarded(at)]

    def _checked_fields(self, at: datetime, fields: dict[str, Any]) -> dict[str, Any]:
        """Check some fields of the set-up, and spell out the zone. An empty one is the desk's."""
        setup = self.state.after(events.SetUp(at, fields)).setup
        self._check_paths(setup, fields)
        if "timezone" in fields:
            return fields | {"timezone": checked_zone(setup.timezone or self._timezone).key}
        return fields

    def _check_change(self, change: Change) -> None:
        self._check_paths(change, KINDS)
        if self.state.entered and self.state.entered.change != change:
            raise InputError(messages.another_change_waiting())
        if change.undo and len(self.state.packs) < 2:
            raise InputError(messages.nothing_to_undo())

    def _check_paths(self, entry: Setup | Change, fields: Iterable[str]) -> None:
        for name in fields:
            if path := getattr(getattr(entry, name), "path", None):
                uploads.path_of(self.folder, path)

    def _checked_clock(self, held_s: int | None) -> int | None:
        if held_s is None and clock.is_drill(self.plan):
            raise InputError(messages.drill_clock_cannot_run())
        if held_s is not None and held_s < clock.revised_s(self.plan):
            raise InputError(messages.clock_before_last_change())
        return held_s

    def _example(self) -> dict[str, object]:
        """Copy the flood example into the folder, and return its set-up."""
        sources = {kind: flood_folder() / name for kind, name in _EXAMPLE_FILES.items()}
        sources["roads"] = Path(str(abrp_geo.demo_inputs()["roads"]))
        files = {kind: {"path": uploads.copy_in(self.folder, own)} for kind, own in sources.items()}
        return {**files, "start": "2026-03-14T09:00:00", "load_time": 20, "unload_time": 10}

    def _accept(self, key: str) -> None:
        names = [name for name in (*METHODS, "effect") if name in self.jobs]
        outcome = self.runner.outcomes().get(key)
        if not (outcome and outcome.value and key in (self.jobs[name].key for name in names)):
            raise StaleError
        if self.is_outdated:
            raise InputError(messages.proposal_outdated())
        plan: Plan = outcome.value
        if plan.revision:
            self._put_in_force(plan, self.renderer.render(messages.sentences(news_of(plan)[:1])))
        else:
            self._put_in_force(plan, f"The first plan: {METHODS[plan.method].lower()}.")

    def _adopt(self) -> None:
        """Begin an incident from the `plan.json` that is in the folder."""
        plan = abrp_geo.load_plan(self.folder / "plan.json", timezone=self._timezone)
        if not plan.roads:
            raise InputError(messages.desk_needs_roads())
        self._put_in_force(
            plan, "The plan that was in the folder.", events.Begun(clock.now(), "pack")
        )

    def _put_in_force(self, plan: Plan, what: str, *before: Event) -> None:
        """Save the plan's pack and log it. `what` is its line in the history."""
        at, number = clock.now(), plan.revision.number if plan.revision else 0
        pack = self._journal.next_pack(number)
        logged: list[Event] = [*before, events.Accepted(at, pack, number, what)]
        if not self.state.packs and clock.is_drill(plan):
            logged.append(events.Clocked(at, clock.revised_s(plan)))
        self._journal.add_with_pack(pack, partial(plan.save, units=self.state.setup.units), *logged)
        self._loaded = pack, plan


def lacking(setup: Setup) -> list[str]:
    """List what a first plan needs and the set-up does not have."""
    needs = {
        "roads": setup.roads,
        "a call": setup.requests or setup.calls,
        "a facility": setup.facilities or setup.places,
        "a vehicle": setup.vehicles or setup.buses or setup.ambulances,
        "the seats of a bus": setup.vehicles or not setup.buses or setup.seats,
    }
    return [name for name, given in needs.items() if not given]
