"""The desk's logic: check each command against the state, and log its events."""

import threading
from dataclasses import replace
from datetime import datetime
from functools import cache, partial
from pathlib import Path
from typing import Any

import abrp_geo
from abrp_geo import messages
from abrp_geo.api.bundled import flood_folder
from abrp_geo.api.options import checked_zone
from abrp_geo.api.revisions import Fork
from abrp_geo.desk import clock, commands
from abrp_geo.desk.checks import check_change, check_paths, lacking
from abrp_geo.desk.commands import AtOnce
from abrp_geo.desk.jobs.runner import Job, JobRunner
from abrp_geo.desk.jobs.tasks import Proposal
from abrp_geo.desk.jobs.wanted import wanted_jobs
from abrp_geo.desk.later_packs import later_packs
from abrp_geo.desk.live import Live, live_after
from abrp_geo.desk.store import events, uploads
from abrp_geo.desk.store.events import Event, Reported, State, Task
from abrp_geo.desk.store.forms import Change, ReportForm
from abrp_geo.desk.store.journal import Journal
from abrp_geo.desk.todo import carried_over, tasks_of
from abrp_geo.desk.wording import METHODS, DeskRenderer, headline_of
from abrp_geo.errors import AbrpError, InputError, warn
from abrp_geo.results import Plan
from abrp_geo.write.catalogues import load_language
from abrp_geo.write.language import Language

_STAGES = {
    commands.Begin: ("welcome",),
    commands.Reopen: ("welcome",),
    commands.Set: ("setup",),
    commands.Compare: ("setup",),
    commands.Enter: ("running",),
    commands.Clock: ("running",),
    commands.Withdraw: ("running",),
    commands.Report: ("running",),
    commands.Unreport: ("running",),
    commands.Tick: ("running",),
    commands.Refresh: ("running",),
}
_MOST_MISSES = 2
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

    def __init__(
        self, folder: Path, timezone: str | None = None, language: str | None = None
    ) -> None:
        # The zone that the desk was opened with, if one was named.
        self._timezone = None if timezone is None else checked_zone(timezone).key
        # A catalogue is read once, and one that cannot be used is refused before anything begins.
        self._language, self._load_language = language, cache(load_language)
        self._load_language(language or "")
        self.folder, self.lock = folder.resolve(), threading.RLock()
        self.renderer = DeskRenderer(self.folder)
        self._journal = Journal(self.folder)
        self._loaded: tuple[str, Plan] | None = None
        self._live: tuple[tuple[Reported, ...], Live] | None = None
        # Packs that the log does not know. They are looked for when a plan is loaded.
        self.later_packs: list[Path] = []
        self.runner = JobRunner()
        self.jobs: dict[str, Job] = {}
        try:
            self._take_timezone()
            self._catch_up()
            _ = self.language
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
        self._journal.confirm_packs()
        if self._loaded is None or self._loaded[0] != self.state.packs[-1]:
            pack = self.state.packs[-1]
            self._loaded = pack, abrp_geo.load_plan(self.folder / pack)
            self.later_packs = later_packs(self.folder, self.state, self._loaded[1])
        return self._loaded[1]

    @property
    def language(self) -> Language:
        """That of sheets, orders and notices."""
        return self._language_for(self.plan if self.state.packs else None)

    def _language_for(self, plan: Plan | None) -> Language:
        """Return the language that the desk was opened with, or else the plan's own."""
        return self._load_language(self._language or (plan.language if plan else ""))

    @property
    def live(self) -> Live:
        """The plan in force, with the reports since."""
        pending = self.state.pending
        if self._live is None or self._live[0] != pending or self._live[1].plan is not self.plan:
            self._live = pending, live_after(self.plan, pending)
        return self._live[1]

    @property
    def todo(self) -> tuple[Task, ...]:
        """The tasks of the plan in force, and those that were left over when it came in."""
        last = self.state.history[-1]
        return (
            tuple(tasks_of(self.plan, last.pack, self.language)) if last.todo is None else last.todo
        )

    @property
    def passed_fork(self) -> str | None:
        """The vehicle, if any, that has passed something on which the waiting change relies."""
        outcome = "effect" in self.jobs and self.runner.outcomes().get(self.jobs["effect"].key)
        fork: Fork | None = outcome.value.fork if outcome and outcome.value else None
        return fork.vehicle if fork and fork.at_s < self.now_s else None

    @property
    def now_s(self) -> int:
        return max(clock.now_s(self.plan, self.state.held_s), self._earliest_s())

    @property
    def is_outdated(self) -> bool:
        """Whether the plan that waits to be accepted is overtaken by time or by a vehicle."""
        state = self.state
        if state.entered:
            # If vehicles pass turns faster than it is worked out, the user has to decide.
            can_catch_up = state.held_s is not None or state.entered.misses < _MOST_MISSES
            is_old = abs(self.now_s - state.proposed_s) > clock.FRESH_S
            return is_old or (can_catch_up and self.passed_fork is not None)
        if state.compared and not state.setup.start:
            return (clock.now() - state.compared.start).total_seconds() > clock.FRESH_S
        return False

    def obey(self, command: commands.Command) -> None:
        """Carry out a command, or raise an error and change nothing."""
        with self.lock:
            stages = _STAGES.get(type(command), ("setup", "running"))
            is_behind = command.version != self.state.version
            if self.state.stage not in stages or (is_behind and not isinstance(command, AtOnce)):
                raise StaleError
            if isinstance(command, commands.Accept):
                self._accept(command.plan)
            elif isinstance(command, commands.Report):
                self._report(command.reports)
            elif isinstance(command, commands.Begin) and command.origin == "pack":
                self._adopt()
            elif logged := self._events_of(command, clock.now()):
                self._journal.add(*logged)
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
        self.jobs = wanted_jobs(self.folder, self.state)
        try:
            if self.state.packs:
                _ = self.plan
        finally:
            # Even if the pack is not in place yet, the last state's jobs must not stay.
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
                check_change(self.folder, self.state, command.change)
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
                return [events.Reopened(at, command.incident)]
            case AtOnce():
                return self._events_at_once(command, at)
        return [events.Discarded(at)]

    def _events_at_once(self, command: AtOnce, at: datetime) -> list[Event]:
        match command:
            case commands.Unreport():
                if all(entry.number != command.number for entry in self.state.pending):
                    raise InputError(messages.report_is_in_a_revision())
                return [events.Unreported(at, command.number)]
            case commands.Tick():
                known = tuple(task.id for task in self.todo if task.id in command.tasks)
                return [events.Ticked(at, known, command.is_done)] if known else []
            case commands.Refresh() if self.state.entered and self.is_outdated:
                misses = 0 if command.was_shown else self.state.entered.misses + 1
                return [events.Entered(at, self.state.entered.change, self.now_s, misses)]
        return []

    def _checked_fields(self, at: datetime, fields: dict[str, Any]) -> dict[str, Any]:
        """Check some fields of the set-up, and spell out the zone. An empty one is the desk's."""
        setup = self.state.after(events.SetUp(at, fields)).setup
        check_paths(self.folder, setup, fields)
        if "timezone" in fields:
            return fields | {"timezone": checked_zone(setup.timezone or self._timezone).key}
        return fields

    def _checked_clock(self, held_s: int | None) -> int | None:
        if held_s is None and clock.is_drill(self.plan):
            raise InputError(messages.drill_clock_cannot_run())
        if held_s is not None and held_s < self._earliest_s():
            raise InputError(messages.clock_before_last_change())
        return held_s

    def _earliest_s(self) -> int:
        """Return the second of the last revision or report."""
        return max([clock.revised_s(self.plan), *(entry.at_s for entry in self.state.pending)])

    def _report(self, reports: tuple[ReportForm, ...]) -> None:
        entry = Reported(clock.now(), self.state.last_report + 1, self.now_s, reports)
        live = self.live.after(entry)
        self._journal.add(entry)
        self._live = self.state.pending, live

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
        if isinstance(outcome.value, Proposal):
            self._put_in_force(outcome.value.plan, self._what_changes(outcome.value))
        else:
            plan: Plan = outcome.value
            self._put_in_force(plan, f"The first plan: {METHODS[plan.settings.method].lower()}.")

    def _what_changes(self, proposal: Proposal) -> str:
        assert self.state.entered
        change, plan = self.state.entered.change, proposal.plan
        if change.undo:
            return f"Undone: {self.state.steps[-1].what}"
        headline = headline_of(plan, is_for_reports=change == Change())
        return self.renderer.naming(plan, callers=True).render(headline)

    def _adopt(self) -> None:
        """Begin an incident from the folder's `plan.json`, or reopen the one that began so."""
        plan = abrp_geo.load_plan(self.folder / "plan.json", timezone=self._timezone)
        if not plan.roads:
            raise InputError(messages.desk_needs_roads())
        for index, closed in reversed(list(enumerate(self.state.closed))):
            if closed.origin == "pack":
                first = abrp_geo.load_plan(self.folder / closed.history[0].pack)
                if (first.requests, first.trips) == (plan.requests, plan.trips):
                    self._journal.add(events.Reopened(clock.now(), index))
                    return
        self._put_in_force(
            plan, "The plan that was in the folder.", events.Begun(clock.now(), "pack")
        )
        self.later_packs = later_packs(self.folder, self.state, plan)

    def _put_in_force(self, plan: Plan, what: str, *before: Event) -> None:
        """Save the plan's pack and log it. `what` is its line in the history."""
        at, number = clock.now(), plan.revision.number if plan.revision else 0
        pack = self._journal.next_pack(number)
        old = self.plan if self.state.packs else None
        left = [task for task in self.todo if task.id not in self.state.ticked] if old else []
        language = self._language_for(old or plan)
        todo = carried_over(left, tasks_of(plan, pack, language, old), plan)
        logged: list[Event] = [*before, events.Accepted(at, pack, number, what, todo)]
        if not self.state.packs and clock.is_drill(plan):
            logged.append(events.Clocked(at, clock.revised_s(plan)))
        plan = replace(plan, language=language.name)
        self._journal.add_with_pack(pack, partial(plan.save, units=self.state.setup.units), *logged)
        self._loaded, self.later_packs = (pack, plan), []
