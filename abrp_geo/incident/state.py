"""What is known of an incident: a saved plan, and the events since its first revision."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from copy import copy
from dataclasses import fields, replace
from typing import Any, NamedTuple, TypeVar

from msgspec import structs

from abrp_geo.incident.itinerary import Itinerary, Visit, trip_around, visits_of
from abrp_geo.model.events import (
    Call,
    Delay,
    Event,
    FacilityNews,
    Report,
    Rescue,
    Retraction,
    RoadNews,
    StatusChange,
    Subject,
    Update,
    VehicleNews,
)
from abrp_geo.model.plan import PlanData, Revision, Stop, Trip, VehicleState
from abrp_geo.model.settings import call_s

AnyEvent = TypeVar("AnyEvent", bound=Event)
_SUBJECTS: dict[type, Subject] = {Call: "request", FacilityNews: "facility", VehicleNews: "vehicle"}


class PickUp(NamedTuple):
    """A visit at which people of some request board."""

    vehicle: str
    number: int
    visit: Visit
    stop: Stop
    # True if their boarding is reported, or their arrival by name.
    is_certain: bool


class State:
    """The requests, facilities, vehicles and closures as they stand, and each vehicle's itinerary.

    Get one from `state_of`, and add events with `folding.fold`. Only a `copy` is ever changed.
    """

    def __init__(self, plan: PlanData) -> None:
        self.plan, self.revision = plan, _last_revision(plan)
        self.events: list[Event] = []
        self._last_number = max((int("0" + e.id[1:]) for e in plan.events), default=0)
        self.events += plan.events or map(self._numbered, _events_in(self.revision))
        self._saved, self._last_saved_number = len(self.events), self._last_number
        self._replay()
        self.itineraries = _itineraries(plan, self.revision, self.reports)
        self._stops = {vehicle: _stops_in(visits) for vehicle, visits in self.itineraries.items()}

    @property
    def news(self) -> list[Event]:
        """The events that the plan does not know of yet."""
        return self.events[self._saved :]

    @property
    def cancelled(self) -> dict[str, StatusChange]:
        """The requests that need no vehicle any more."""
        return self._statuses["request"]

    @property
    def closed(self) -> dict[str, StatusChange]:
        """The facilities that take nobody."""
        return self._statuses["facility"]

    @property
    def out_of_service(self) -> dict[str, StatusChange]:
        """The vehicles that begin no further trip, which includes the broken-down ones."""
        return self._statuses["vehicle"]

    @property
    def broken_down(self) -> dict[str, StatusChange]:
        """The vehicles that cannot move."""
        return {name: e for name, e in self.out_of_service.items() if e.status == "broken"}

    def rescued(self, request: str) -> int:
        """Return how many of a request were stranded, and have got away by other means."""
        return sum(people for (name, _), people in self._rescues.items() if name == request)

    def copy(self) -> "State":
        """Return a state that can be changed without changing this one."""
        other = copy(self)
        for name, value in vars(self).items():
            if isinstance(value, dict | list | set):
                setattr(other, name, copy(value))
        other._statuses = {subject: dict(own) for subject, own in self._statuses.items()}
        return other

    def record(self, event: AnyEvent, **changes: Any) -> AnyEvent:
        """Add an event to the log, with any changes, and return it with its id."""
        event = self._numbered(structs.replace(event, **changes))
        self.events.append(event)
        if isinstance(event, Retraction):
            self._replay()
        else:
            self._apply(event)
        return event

    def amend(self, report: Report, **changes: Any) -> Report:
        """Change what was filled in of a recorded report, since it was about another visit."""
        new = structs.replace(report, **changes)
        self.events = [new if event.id == new.id else event for event in self.events]
        self._replay()
        return new

    def reports_of(self, request: str) -> list[Report]:
        """Return the reports that name a request, but for those that are retracted."""
        return [r for r in self.ever_reported.get(request, ()) if r.id not in self.retracted]

    def vehicles_of(self, request: str) -> list[str]:
        """Return the vehicles that have a stop for a request."""
        return [vehicle for vehicle, stops in self._stops.items() if request in stops]

    def pick_ups(self, request: str) -> list[PickUp]:
        """Return the visits at which a request's people board, in order of time."""
        found = (
            PickUp(vehicle, number, visits[number], stop, is_certain(visits, number))
            for vehicle in self.vehicles_of(request)
            for visits in [self.itineraries[vehicle]]
            for number in self._stops[vehicle][request]
            if (stop := visits[number].pick_up)
        )
        return sorted(found, key=lambda pick_up: pick_up.visit.arrive_s)

    def reroute(self, vehicle: str, visits: Iterable[Visit]) -> None:
        """Give a vehicle an itinerary with more visits, or fewer."""
        self.itineraries[vehicle] = tuple(visits)
        self._stops[vehicle] = _stops_in(self.itineraries[vehicle])

    def replace_visit(self, vehicle: str, number: int, visit: Visit) -> None:
        """Put a visit in the place of another."""
        visits = self.itineraries[vehicle]
        self.itineraries[vehicle] = (*visits[:number], visit, *visits[number + 1 :])

    def known_s(self, vehicle: str) -> list[int]:
        """Return the seconds at which a saved revision was told how far a vehicle had come."""
        saved = (e for e in self.delays if int(e.id[1:]) <= self._last_saved_number)
        return [event.at_s for event in saved if event.vehicle == vehicle]

    def slips_s(self) -> Counter[str]:
        """Return, by vehicle, how far the reports that the plan lacks have put it behind."""
        reports = (e for e in self.news if isinstance(e, Report) and e.id not in self.retracted)
        slips = Counter[str]()
        # Each counts from where the one before had left the vehicle.
        for report in {(r.vehicle, r.visit_s): r for r in reports if r.slip_s}.values():
            slips[report.vehicle] += report.slip_s
        return slips

    def earliest_s(self, visit: Visit) -> int:
        """Return when a visit can begin: once its people are there, or its facility is open."""
        place = visit.place
        if place.queue_s:
            # Until a re-plan, it is taken to keep its turn at the bay.
            return place.arrive_s
        if isinstance(place, Trip):
            return 0 if visit.is_halt else self.facilities[place.facility].opens_s
        called_s = call_s(self.requests[place.id], self.plan.settings)
        return max(called_s, place.point.from_s if place.point else 0)

    def _numbered(self, event: AnyEvent) -> AnyEvent:
        self._last_number += 1
        return structs.replace(event, id=f"e{self._last_number}")

    def _replay(self) -> None:
        """Work out all but the itineraries, from the plan and the events that are not retracted."""
        plan = self.plan
        self.requests = {request.id: request for request in plan.requests}
        self.facilities = {facility.id: facility for facility in plan.facilities}
        self.vehicles = {vehicle.id: vehicle for vehicle in plan.vehicles}
        self.closures = {closure.id: closure for closure in plan.closures}
        self._statuses: dict[Subject, dict[str, StatusChange]] = {s: {} for s in _SUBJECTS.values()}
        # By request and second, the stranded people who were cancelled.
        self._rescues = Counter[tuple[str, int]]()
        self.reports: list[Report] = []
        # By the request that they name, or "". The retracted ones are here too.
        self.ever_reported: dict[str, tuple[Report, ...]] = {}
        self.delays: list[Delay] = []
        named: set[str] = set()
        for event in reversed(self.events):
            if isinstance(event, Retraction) and event.id not in named:
                named.add(event.event)
        self.retracted = named | {event.id for event in self.events if event.because in named}
        for event in reversed(self.events):
            if event.id in self.retracted and isinstance(event, Update):
                self._update(event, event.new, event.was)
        for event in self.events:
            self._apply(event)

    def _apply(self, event: Event) -> None:
        if isinstance(event, Report):
            self.ever_reported[event.request] = (*self.ever_reported.get(event.request, ()), event)
        if event.id in self.retracted:
            if isinstance(event, StatusChange):
                self._end_rescue(event)
            return
        if isinstance(event, Update):
            self._update(event, event.was, event.new)
        elif isinstance(event, StatusChange) and event.status == "in":
            if ended := self._statuses[event.subject].pop(event.name, None):
                self._end_rescue(ended)
        elif isinstance(event, StatusChange):
            self._statuses[event.subject][event.name] = event
        elif isinstance(event, Rescue):
            self._rescues[event.request, event.at_s] += event.people
        elif isinstance(event, Report):
            self.reports.append(event)
        elif isinstance(event, Delay):
            self.delays.append(event)

    def _end_rescue(self, change: StatusChange) -> None:
        """Count as stranded again those whom a cancellation took off, now that it is over."""
        if (change.subject, change.status) == ("request", "out"):
            self._rescues.pop((change.name, change.at_s), None)

    def _update(self, event: Update[Any], was: Any, new: Any) -> None:
        """Add something, or change the fields that differ. Only a closure is ever removed."""
        tables: dict[type, dict[str, Any]] = {
            Call: self.requests,
            FacilityNews: self.facilities,
            VehicleNews: self.vehicles,
            RoadNews: self.closures,
        }
        things = tables[type(event)]
        if new is None:
            if isinstance(event, RoadNews):
                things.pop(was.id, None)
            return
        # A call gives only the request's own deadline. That of its zone goes on holding.
        imposed = things[new.id].imposed if isinstance(event, Call) and new.id in things else None
        if imposed:
            things[new.id] = things[new.id].under(None)
        if was is None:
            things[new.id] = new
        elif new.id in things:
            things[new.id] = replace(things[new.id], **differences(was, new))
        if imposed:
            things[new.id] = things[new.id].under(imposed)


def state_of(plan: PlanData) -> State:
    """Return the state in which a plan was saved. A plan with no events is the first state."""
    return State(plan)


def subject_of(event: Update[Any]) -> Subject | None:
    """Return what kind of thing an update is about, unless it is a closure."""
    return _SUBJECTS.get(type(event))


def differences(was: Any, new: Any) -> dict[str, Any]:
    """Return the fields in which `new` differs, with their new values."""
    pairs = ((field.name, getattr(new, field.name)) for field in fields(new))
    return {name: value for name, value in pairs if value != getattr(was, name)}


def is_certain(visits: Itinerary, number: int) -> bool:
    """Tell whether someone has said that a stop's people boarded, or by name that they arrived."""
    stop, trip = visits[number].place, trip_around(visits, number)
    assert isinstance(stop, Stop)
    if visits[number].report_of("boarded"):
        return True
    said = [report for n in trip for report in visits[n].reports if report.request == stop.id]
    kinds = {report.kind for report in said}
    # If they boarded at another stop of the trip, the arrival is about those.
    if "arrived" not in kinds or "boarded" in kinds:
        return False
    counts = [r.people for r in said if r.kind == "arrived" and r.people is not None]
    return not counts or counts[-1] >= stop.people


def _itineraries(plan: PlanData, revision: Revision, reports: list[Report]) -> dict[str, Itinerary]:
    """Return each vehicle's visits, with the reports that are about them."""
    about = defaultdict(list)
    for report in reports:
        subject = (report.facility, True) if report.kind == "arrived" else (report.request, False)
        about[report.vehicle, report.visit_s, *subject].append(report)
    trips = [*((trip, False) for trip in plan.trips), *((trip, True) for trip in revision.halted)]
    visits: dict[str, list[Visit]] = {vehicle.id: [] for vehicle in plan.vehicles}
    for trip, is_halted in sorted(trips, key=lambda pair: (pair[0].depart_s, pair[0].arrive_s)):
        for visit in visits_of(trip, plan.settings.unload_time, is_halted=is_halted):
            place = visit.place
            if about and (visit.pick_up or (visit.is_end and not is_halted)):
                name = place.facility if isinstance(place, Trip) else place.id
                own = about.pop((trip.vehicle, visit.arrive_s, name, visit.is_end), ())
                visit = visit._replace(reports=tuple(own))
            visits[trip.vehicle].append(visit)
    return {vehicle: tuple(own) for vehicle, own in visits.items()}


def _stops_in(visits: Itinerary) -> dict[str, list[int]]:
    """Return the indexes of each request's stops."""
    stops = defaultdict(list)
    for number, visit in enumerate(visits):
        if isinstance(visit.place, Stop):
            stops[visit.place.id].append(number)
    return stops


def _events_in(revision: Revision) -> Iterator[Event]:
    """Yield the events that a revision of release 1 or 2 implies. It kept only their outcome."""
    at_s = revision.at_s
    for name in revision.cancelled:
        yield StatusChange(at_s=at_s, subject="request", name=name, status="out")
    for name in revision.closed_facilities:
        yield StatusChange(at_s=at_s, subject="facility", name=name, status="out")
    for name in revision.out_of_service:
        is_broken = name in revision.broken_down
        yield StatusChange(
            at_s=at_s, subject="vehicle", name=name, status="broken" if is_broken else "out"
        )
    for request, people in revision.rescued.items():
        yield Rescue(at_s=at_s, request=request, people=people)


def _last_revision(plan: PlanData) -> Revision:
    """Return a plan's revision. That of a first plan is empty."""
    revision = plan.revision or Revision(number=0, at_s=0, changes=())
    if revision.vehicles:
        return revision
    # Release 1 named a trapped vehicle, and gave its position, only in its people's entries.
    stranded = tuple(
        replace(entry, vehicle=re.sub(r"(?s)^aboard (.*), which a closure .*", r"\1", entry.reason))
        for entry in revision.stranded
    )
    states = {
        entry.vehicle: VehicleState(
            id=entry.vehicle, ready_s=revision.at_s, lat=entry.lat, lon=entry.lon
        )
        for entry in stranded
    }
    return replace(revision, stranded=stranded, vehicles=tuple(states.values()))
