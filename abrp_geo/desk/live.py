"""The incident as it stands: the plan in force, with the reports that have come in since."""

from collections.abc import Iterable
from contextlib import suppress
from copy import copy
from functools import cached_property

from abrp_geo import messages
from abrp_geo.desk.store.events import Reported
from abrp_geo.errors import InputError, collect_warnings
from abrp_geo.incident.folding import fold
from abrp_geo.incident.projection import Projection, assume
from abrp_geo.incident.state import state_of
from abrp_geo.messages import Message
from abrp_geo.model.events import Report
from abrp_geo.model.plan import PlanData
from abrp_geo.write.wording import Lookup


def as_events(entries: Iterable[Reported]) -> tuple[tuple[int, Report], ...]:
    """Return the reports of these lines of the log, each with the second at which it came in."""
    return tuple(
        (
            entry.at_s,
            Report(
                kind=form.kind,
                request=form.request,
                vehicle=form.vehicle,
                people=form.people,
                at_s=entry.at_s - form.ago_s if form.due_s is None else min(form.due_s, entry.at_s),
                is_timed=form.due_s is None,
                visit_s=form.due_s,
            ),
        )
        for entry in entries
        for form in entry.reports
    )


class Live:
    """What is known. It needs no roads, so a report shows at once."""

    def __init__(self, plan: PlanData) -> None:
        self.plan, self.state = plan, state_of(plan)
        # The reports that each of the log's entries has added, by the entry's number.
        self.added: dict[int, list[Report]] = {}
        self.warnings: tuple[Message, ...] = ()
        self._assumed: tuple[int, Projection] | None = None

    @cached_property
    def lookup(self) -> Lookup:
        """The plan's names and times."""
        return Lookup(self.plan)

    def after(self, entry: Reported) -> "Live":
        """Return what is known after more reports. Raise `InputError` if they cannot be true."""
        reports = (report for _, report in as_events([entry]))
        with collect_warnings(quietly=True) as warnings:
            state = fold(self.state, reports, entry.at_s)
        added = [e for e in state.events[len(self.state.events) :] if isinstance(e, Report)]
        if not added:
            raise InputError(warnings[0] if warnings else messages.report_known_already())
        new = copy(self)
        new.state, new._assumed = state, None
        new.added, new.warnings = self.added | {entry.number: added}, (*self.warnings, *warnings)
        return new

    def at(self, now_s: int) -> Projection:
        """Return where everyone is. What the plan orders for its own second is still to come."""
        if self._assumed is None or self._assumed[0] != now_s:
            is_new_plan = now_s == self.state.revision.at_s
            self._assumed = now_s, assume(self.state, now_s - 1 if is_new_plan else now_s)
        return self._assumed[1]


def live_after(plan: PlanData, entries: Iterable[Reported]) -> Live:
    """Return the plan with the reports that fit. The next re-plan names any that do not."""
    live = Live(plan)
    for entry in entries:
        with suppress(InputError):
            live = live.after(entry)
    return live
