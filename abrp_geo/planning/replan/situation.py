"""The incident as it stands at the moment of a re-plan: the news folded in, the rest assumed."""

from collections.abc import Iterator
from dataclasses import replace

from abrp_geo import messages
from abrp_geo.errors import InputError, warn
from abrp_geo.incident.folding import fold
from abrp_geo.incident.projection import Projection, assume, beds_in_use, fetched
from abrp_geo.incident.sightings import Draw, cited
from abrp_geo.incident.state import State, state_of
from abrp_geo.model.events import Delay, Event, FacilityNews, Report, Retraction, StatusChange
from abrp_geo.model.inputs import Facility
from abrp_geo.model.plan import PlanData
from abrp_geo.planning.incident import Incident, check_incident
from abrp_geo.planning.replan.cohorts import cohorts_of
from abrp_geo.planning.replan.detours import fastest_way
from abrp_geo.planning.replan.news import News
from abrp_geo.planning.replan.progress import Tracker, VehicleProgress
from abrp_geo.planning.replan.queue import queued
from abrp_geo.planning.replan.request_updates import RequestUpdates
from abrp_geo.planning.replan.stage_updates import StageUpdates
from abrp_geo.planning.zoning import with_imposed_times
from abrp_geo.roads.loading import RoadSource

_MOST_REFUSALS_SHOWN = 10


class Situation:
    """`incident` is the whole of it, with those who are in already. `events` are the new ones."""

    def __init__(self, old: PlanData, news: News, roads: RoadSource) -> None:
        self.old, self.news, self._roadmap, at_s = old, news, roads.roadmap, news.at_s
        self.first = state_of(old)
        self.earlier = self.first.revision
        draw = fastest_way(old, roads)
        state = _with_logged_reports(self.first, news, draw)
        state = fold(state, (Retraction(at_s=at_s, event=e) for e in news.retract), at_s)
        state = fold(state, (_still_at_home(request, at_s) for request in news.passed_by), at_s)
        # Reports may name what is new, and whether a request can still change depends on them.
        progress = self._track(state, assume(state, at_s)) if news.vehicles.entries else {}
        stage, requests = StageUpdates(state, news, progress), RequestUpdates(state, news)
        state = fold(state, [*stage.events, *requests.additions], at_s)
        state, self.known_reports = _with_reports(state, news, draw)
        state = fold(state, _delays(state, news), at_s)
        self.state = state = fold(state, requests.changes(state), at_s)
        self.events: list[Event] = state.news
        # The rows that made no event.
        self.left_out, self.known_rows = stage.left_out, requests.repeats

        self.projection = assume(state, at_s)
        self.progress = self._track(state, self.projection)
        self.cohorts = cohorts_of(self.projection.parts, state, self.progress)
        self.breakdowns = {
            vehicle: fix.rounded
            for vehicle in state.broken_down
            if (fix := self.progress[vehicle].fix)
        }
        self.beds_taken = beds_in_use(state, self.projection)
        self._warn_of_miscounts()

        vehicles = tuple(state.vehicles.values())
        profiles = {profile.name: profile for profile in old.profiles} | dict(news.profiles)
        incident = Incident(
            requests=queued(old.requests, state.requests, old.settings.clock),
            facilities=tuple(map(self._with_beds_taken, state.facilities.values())),
            vehicles=vehicles,
            profiles=tuple({v.profile: profiles[v.profile] for v in vehicles}.values()),
            closures=tuple(state.closures.values()),
            zones=old.zones,
            settings=news.settings,
            skipped=tuple(requests.skipped),
            source=news.requests.source or "the plan",
        )
        self.incident = with_imposed_times(incident)
        check_incident(self.incident)
        self.old_requests = {request.id: request for request in old.requests}
        self.new_requests = {request.id: request for request in self.incident.requests}

    @property
    def is_afresh(self) -> bool:
        """The old plan is of no use to another method, or under another promise of delay."""
        old, new = self.old.settings, self.news.settings
        return self.news.afresh or (old.method, old.max_delay) != (new.method, new.max_delay)

    @property
    def has_new_means(self) -> bool:
        """Whether there is a vehicle or a facility to use that the old plan did not have."""
        return bool(_means(self.state) - _means(self.first))

    def reopened(self) -> list[str]:
        """Return the requests with people still at home whom the old plan had picked up by now."""
        if not any(isinstance(event, Report | Delay | Retraction) for event in self.events):
            return []
        gone = fetched(assume(self.first, self.news.at_s))
        for part in self.projection.parts:
            if part.state != "waiting" or part.beside:
                gone[part.id] -= part.people.total
        return list(+gone)

    def _track(self, state: State, projection: Projection) -> dict[str, VehicleProgress]:
        tracker = Tracker(state, self.news.at_s, self._roadmap)
        return {name: tracker.progress(name, own) for name, own in projection.courses.items()}

    def _warn_of_miscounts(self) -> None:
        for report, expected in self.projection.miscounts:
            counted, who = report.people or 0, report.request or report.vehicle
            source = cited(self.state, report)
            warn(messages.count_differs(report.facility, counted, who, expected, source))

    def _with_beds_taken(self, facility: Facility) -> Facility:
        """Return a facility that has said it is full with as many beds as are taken."""
        taken = self.beds_taken[facility.id]
        if facility.beds is None or taken <= facility.beds:
            return facility
        told = (e for e in self.state.events if isinstance(e, FacilityNews))
        if any(
            e.was and e.new and e.was.id == facility.id and e.was.beds != e.new.beds for e in told
        ):
            return replace(facility, beds=taken)
        warn(messages.facility_is_overfull(facility.id, taken, facility.beds))
        return facility


def _means(state: State) -> set[tuple[str, str]]:
    vehicles = (("vehicle", name) for name in state.vehicles if name not in state.out_of_service)
    return {*vehicles, *(("facility", n) for n in state.facilities if n not in state.closed)}


def _with_logged_reports(state: State, news: News, draw: Draw) -> State:
    """Add the reports that the desk has taken, in its order."""
    for known_s, report in news.logged:
        try:
            state = fold(state, [report], known_s, draw)
        except InputError as error:
            time = messages.moment(state.plan.settings.clock, known_s)
            about = report.request or report.vehicle
            raise InputError(messages.logged_report_refused(time, about, error.message)) from error
    return state


def _still_at_home(request: str, at_s: int) -> StatusChange:
    """Return the event that takes a request off the stops that are only assumed."""
    return StatusChange(
        at_s=at_s, subject="request", name=request, status="in", undoes_pick_ups=True
    )


def _with_reports(state: State, news: News, draw: Draw) -> tuple[State, int]:
    """Return the state with the reports in it, and how many were known. Refuse any untrue ones."""
    refusals, known = [], 0
    for entry in sorted(news.reports.entries, key=lambda entry: _turn(entry.thing)):
        try:
            before, state = state, fold(state, [entry.thing], news.at_s, draw)
            if len(state.events) == len(before.events):
                known += 1
        except InputError as error:
            assert entry.where
            refusal = messages.report_refused(news.reports.source, entry.where, error.message)
            refusals.append((entry.number, refusal))
    if refusals:
        shown = [refusal for _, refusal in sorted(refusals, key=lambda pair: pair[0])]
        if more := shown[_MOST_REFUSALS_SHOWN:]:
            shown[_MOST_REFUSALS_SHOWN:] = [messages.more_reports_refused(len(more))]
        raise InputError(messages.several_problems(shown))
    return state, known


def _turn(report: Report) -> tuple[int, bool, bool]:
    """Order reports by time. In one minute, arrivals go last, and blanks after what is stated."""
    return report.at_s, report.kind == "arrived", report.people is None


def _delays(state: State, news: News) -> Iterator[Delay]:
    """Yield `--late` as events. It counts from the old plan, so the reports' slip is taken off."""
    for vehicle, seconds in news.late.items():
        slip_s = state.slips_s()[vehicle]
        rest_s = max(0, seconds - slip_s) if seconds >= 0 else min(0, seconds - slip_s)
        yield Delay(at_s=news.at_s, vehicle=vehicle, seconds=rest_s)
