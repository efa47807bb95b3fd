"""The words and numbers that every output shares."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import timedelta
from functools import cached_property, lru_cache, reduce

from abrp_geo import messages
from abrp_geo.clock import Clock, duration_text, with_fixed_offset
from abrp_geo.incident.parts import Miscount, Part
from abrp_geo.incident.told import Bookings, bookings_of
from abrp_geo.messages import Message
from abrp_geo.model.events import Report
from abrp_geo.model.inputs import Facility, Request, Vehicle
from abrp_geo.model.people import People
from abrp_geo.model.plan import (
    FOLLOW_UP_CAUSES,
    RESCUE_CAUSES,
    PlanData,
    Revision,
    Stop,
    Trip,
    Unserved,
    people_of,
)
from abrp_geo.model.settings import Objective, Units
from abrp_geo.model.stored_messages import doubt_of, warnings_of
from abrp_geo.write.language import ENGLISH, Language
from abrp_geo.write.progress import Progress, in_words, states_text
from abrp_geo.write.riders import everyone_aboard, kinds_of, layout_to_set_up, places_of

METHOD_NAMES = {
    "fill": "fill every bus",
    "gr": "golden-ratio trips, in request order",
    "ordered": "best cuts, in request order",
    "regroup": "grouped by place",
    "given": "your own trips",
}
AIMS = {"last": "the last arrival", "satisfaction": "the most satisfaction"}
WEIGHTS_NOTE = "Triage weights are planning assumptions, not medical advice."
METRES_PER_MILE, _METRES_PER_FOOT = 1609.344, 0.3048


def counted(count: int, one: str, many: str = "") -> str:
    """Return a count with its noun, such as "1 trip" or "2,000 trips"."""
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def people_text(count: int) -> str:
    """Return "1 person" or "2 people"."""
    return counted(count, "person", "people")


def distance(metres: float, units: Units) -> Message:
    """Round a distance, and give it in the unit that suits its size."""
    if units == "miles":
        if (miles := metres / METRES_PER_MILE) >= 0.1:
            return messages.distance_in_miles(miles)
        return messages.distance_in_feet(round(metres / _METRES_PER_FOOT, -1))
    if metres >= 995:
        return messages.distance_in_kilometres(metres / 1000)
    return messages.distance_in_metres(round(metres, -1 if metres >= 10 else 0))


@lru_cache(maxsize=4096)
def distance_text(metres: float, units: Units, language: Language = ENGLISH) -> str:
    """Return a distance such as "1.2 km". A large pack asks for the same ones again and again."""
    return language.render(distance(metres, units))


def needs_rescue(entry: Unserved) -> bool:
    """Tell whether no road leads to these people, so that they need a boat or a helicopter."""
    return entry.cause in RESCUE_CAUSES


def is_follow_up(entry: Unserved) -> bool:
    """Tell whether a vehicle came for these people, and they did not answer or refused."""
    return entry.cause in FOLLOW_UP_CAUSES


def address_text(request: Request) -> str:
    """Return a request's address as it was typed, or nothing."""
    return str(request.address or "")


def address_check(thing: Request | Facility, language: Language = ENGLISH) -> str:
    """Say what to check about a position that was found from an address, but not exactly.

    For any other position it is empty.
    """
    if not (thing.address and (doubt := doubt_of(thing.address)) and thing.lat is not None):
        return ""
    if matched := thing.address.matched:
        doubt = messages.stop_address_taken_for(matched, doubt)
    return language.render(doubt)


def how_late(stop: Stop) -> Message:
    """Return "5 min late" or, for people who board one after another, "up to 5 min late"."""
    board_in_turn = stop.late_people > 1 and stop.depart_s > stop.arrive_s
    return (messages.stop_late_up_to if board_in_turn else messages.stop_late)(stop.late_s)


def lateness(stop: Stop, language: Language = ENGLISH) -> str:
    """Say how late a stop is, and for how many if not for all. It is empty if nobody is late."""
    if not stop.late_people:
        return ""
    late = how_late(stop)
    if stop.late_people < stop.people:
        late = messages.stop_late_for_some(stop.late_people, stop.people, late)
    return language.render(late)


def method_text(plan: PlanData) -> str:
    """Name and describe the plan's method."""
    text, aim = f"{plan.method}: {METHOD_NAMES[plan.method]}", AIMS.get(plan.settings.objective)
    return f"{text}, for {aim}" if aim and plan.method in ("ordered", "regroup") else text


def aim_notes(objective: Objective) -> list[str]:
    """Return a note that only some methods follow the objective, unless that is the mean."""
    verb = "minimise" if objective == "last" else "seek"
    aim = AIMS.get(objective)
    return [f"ordered and regroup {verb} {aim}. The rule of gr is for the mean."] if aim else []


def understood_text(plan: PlanData) -> str:
    """Return the totals that were read, for a person to check against their own files."""
    revision = plan.revision or Revision(at_s=0, changes=())
    cancelled, closed = set(revision.cancelled), set(revision.closed_facilities)
    requests = [request for request in plan.requests if request.id not in cancelled]
    facilities = [facility for facility in plan.facilities if facility.id not in closed]
    beds = [facility.beds for facility in facilities]
    parts = [
        f"{counted(len(requests), 'request')}, {people_totals(requests)}",
        _with_total(counted(len(facilities), "facility", "facilities"), beds, "bed"),
        fleet_totals(plan.vehicles),
    ]
    if plan.closures:
        parts.append(counted(len(plan.closures), "closure"))
    if plan.zones:
        parts.append(counted(len(plan.summary.by_zone), "zone"))
    if reading := plan.reading:
        lists = {
            "read": reading.guessed,
            "left out": [f"{count:,} of the {what}" for what, count in reading.left_out.items()],
            "not used": [
                messages.columns_of_subject(names, subject).text
                for subject, names in reading.unused.items()
            ],
        }
        parts += [f"{label}: {', '.join(items)}" for label, items in lists.items() if items]
    return f"Understood: {'; '.join(parts)}."


def people_totals(requests: Sequence[Request]) -> str:
    """Count the people, and among them the reds, wheelchairs, stretchers and companions."""
    everyone = _sum(request.everyone for request in requests)
    totals = [people_text(everyone.total)]
    if red := sum(request.people for request in requests if request.priority == "red"):
        totals.append(f"{red:,} red")
    totals += [kind.text for kind in kinds_of(everyone._replace(walking=0))]
    return ", ".join(totals)


def _sum(groups: Iterable[People]) -> People:
    return reduce(People.plus, groups, People())


def fleet_totals(vehicles: Sequence[Vehicle]) -> str:
    """Count the vehicles and their seats, and any wheelchair and stretcher places."""
    seats = [vehicle.capacity for vehicle in vehicles]
    text = _with_total(counted(len(vehicles), "vehicle"), seats, "seat")
    known = [vehicle.layouts for vehicle in vehicles if vehicle.layouts]
    if not known:
        return text
    wheelchairs = sum(max(layout.wheelchairs for layout in layouts) for layouts in known)
    stretchers = sum(max(layout.stretchers for layout in layouts) for layouts in known)
    text += f", {messages.count_wheelchair_places(wheelchairs)}"
    text += f", {messages.count_stretcher_places(stretchers)}"
    if any(len(layouts) > 1 for layouts in known):
        text += " (each at most, and not all at once)"
    if unknown := len(vehicles) - len(known):
        text += f", places not given for {counted(unknown, 'vehicle')}"
    return text


def _with_total(things: str, limits: list[int | None], unit: str) -> str:
    """Add the total of beds or seats to a count of things. A limit of None means no limit."""
    known = [limit for limit in limits if limit is not None]
    if not known:
        return f"{things}, no limit on {unit}s"
    text = f"{things}, {counted(sum(known), unit)}"
    if unlimited := len(limits) - len(known):
        text += f" and {unlimited:,} with no limit"
    return text


def trip_numbers(plan: PlanData) -> list[int]:
    """Return each trip's number among the trips of its vehicle, from 1."""
    counts: Counter[str] = Counter()
    numbers = []
    for trip in plan.trips:
        counts[trip.vehicle] += 1
        numbers.append(counts[trip.vehicle])
    return numbers


@lru_cache(maxsize=20_000)
def _moment_text(clock: Clock, seconds: float, language: Language) -> str:
    """Word a time. Most of a revision's times are those of the one before."""
    return language.render(messages.moment(clock, seconds))


class Lookup:
    """A plan's requests and facilities by id, its progress, and its times as people read them.

    The `language` holds for all that a sheet shows.
    """

    def __init__(self, plan: PlanData, language: Language = ENGLISH) -> None:
        self.plan, self.language = plan, language
        self.clock, self.progress = plan.settings.clock, Progress(plan)
        self.requests: dict[str, Request] = {request.id: request for request in plan.requests}
        self.facilities = {facility.id: facility for facility in plan.facilities}
        self.vehicles = {vehicle.id: vehicle for vehicle in plan.vehicles}
        self.facility_names = {
            facility.id: facility.name or facility.id for facility in plan.facilities
        }

    def when(self, seconds: float) -> str:
        """Return the time of day or, if the plan has no start, the time since it began."""
        return _moment_text(self.clock, seconds, self.language)

    def moment(self, seconds: float) -> Message:
        """Return `when` as a part for another message."""
        return messages.moment(self.clock, seconds)

    def due_s(self, part: Part) -> int | None:
        """Return when the vehicle comes for some people, who may have to let others board first."""
        if (pickup_s := part.pickup_s) is None:
            return None
        # Reports may have moved their time since the plan was made.
        own = (one for one in self._bookings.get(part.id, ()) if one.vehicle == part.vehicle)
        booking = min(own, key=lambda one: abs(one.pickup_s - pickup_s), default=None)
        return pickup_s - booking.queue_s if booking else pickup_s

    @cached_property
    def broken_rules(self) -> int:
        """How many rules the user's own trips break."""
        return sum(warning.is_a(messages.rule_broken) for warning in warnings_of(self.plan))

    @cached_property
    def _bookings(self) -> Bookings:
        return bookings_of(self.plan.trips)

    def deadline(self, request_id: str) -> str:
        """Return a request's deadline as a time, or nothing if it has none."""
        seconds = self.requests[request_id].deadline_s
        return "" if seconds is None else self.when(seconds)

    def opens(self, facility: Facility) -> str:
        """Return when a facility opens, or nothing if it is open from the start."""
        return self.when(facility.opens_s) if facility.opens_s > 0 else ""

    def shift_end(self, vehicle: Vehicle) -> str:
        """Return when a vehicle's shift ends, or nothing if it has no end."""
        return "" if vehicle.until_s is None else self.when(vehicle.until_s)

    def vehicle_text(self, vehicle: Vehicle) -> str:
        """Give a vehicle's places, what it offers and the end of its shift, if known."""
        layouts = list(map(places_of, vehicle.layouts))
        parts = [reduce(messages.layouts_either, layouts)] if layouts else []
        if vehicle.offers:
            parts.append(messages.vehicle_offers(vehicle.offers))
        if vehicle.until_s is not None:
            parts.append(messages.vehicle_shift_ends(self.moment(vehicle.until_s)))
        return self.language.join(parts, "; ")

    def layout(self, trip: Trip) -> str:
        """Return the layout to set up for a trip, or nothing if the vehicle has no choice."""
        return str(layout_to_set_up(trip, self.vehicles[trip.vehicle], self.requests) or "")

    def trip_mix(self, trip: Trip) -> str:
        """Count a trip's people by kind, if any are companions or take a place of their own."""
        aboard = everyone_aboard(trip, self.requests)
        take_places = self.vehicles[trip.vehicle].layouts and aboard.walking < aboard.total
        kinds = kinds_of(aboard) if aboard.companions or take_places else ()
        return self.language.join(kinds, self.language.comma())

    def trip_notes(self, trip: Trip) -> list[str]:
        """Return what a driver must know of a trip's layout, wait at the facility and overtime."""
        notes = [messages.plan_breaks_a_rule()] if self.broken_rules else []
        if layout := layout_to_set_up(trip, self.vehicles[trip.vehicle], self.requests):
            notes.append(messages.set_up_layout(layout))
        name = self.facility_names[trip.facility]
        if wait_s := trip.wait_s - trip.queue_s:
            opens = self.moment(trip.arrive_s - trip.queue_s)
            notes.append(messages.trip_waits_for_opening(wait_s, name, opens))
        if trip.queue_s:
            notes.append(messages.trip_queues(trip.queue_s, name))
        if trip.overtime_s:
            notes.append(messages.trip_in_overtime(trip.overtime_s))
        return list(map(self.language.render, notes))

    def boarding_text(self, trip: Trip, stop: Stop) -> str:
        """Say what is unusual about who boards at a stop. For most stops it is empty."""
        return self.language.join(self.progress.boarding_notes(trip, stop), "; ")

    def head_count_text(self) -> str:
        """Count everyone by state at the time of a re-plan. Empty for a first plan."""
        if not (revision := self.plan.revision):
            return ""
        counts = states_text(self.progress.projection.parts)
        at = "At" if self.clock.start else "After"
        everyone = people_text(sum(request.everyone.total for request in self.plan.requests))
        return f"{at} {self.when(revision.at_s)}, of {everyone}: {counts}."

    def report_text(self, report: Report) -> str:
        """Say what a report is of, such as "r7 boarded (3 people)"."""
        words = f"{report.request} {in_words(report.kind)}".lstrip()
        if report.kind == "arrived":
            words += f" at {self.facility_names.get(report.facility, report.facility)}"
        return words if report.people is None else f"{words} ({people_text(report.people)})"

    def miscount_text(self, miscount: Miscount) -> str:
        """Say how a count at a facility differs from the number who are thought to have boarded."""
        report, expected = miscount
        facility = self.facility_names.get(report.facility, report.facility)
        who = f"{report.request} on {report.vehicle}" if report.request else report.vehicle
        return (
            f"{who}, {self.when(report.at_s)}: {facility} counted {report.people:,}, "
            f"but expected {expected:,} ({report.id})."
        )

    def miscount_texts(self) -> list[str]:
        """Return a line for each count that differs."""
        miscounts = self.progress.projection.miscounts if self.plan.revision else ()
        return list(map(self.miscount_text, miscounts))

    def mean_wait(self) -> str:
        """Return the mean wait, or nothing if it reads the same as the mean arrival."""
        summary = self.plan.summary
        wait = "" if summary.mean_wait_s is None else duration_text(summary.mean_wait_s)
        return "" if wait == duration_text(summary.mean_arrival_s) else wait

    def headline(self) -> list[tuple[str, str]]:
        """Return the labels and values of the figures that head the map."""
        summary = self.plan.summary
        figures = [
            ("people", f"{summary.people:,}"),
            ("trips", f"{summary.trips:,}"),
            ("mean wait", self.mean_wait())
            if self.mean_wait()
            else ("mean time to arrive", duration_text(summary.mean_arrival_s)),
            ("90% are in", self.when(summary.p90_arrival_s)),
            ("last arrival", self.when(summary.last_arrival_s)),
        ]
        if summary.last_admitted_s is not None:
            figures[3] = ("90% arrive", figures[3][1])
            figures.append(("last admitted", self.when(summary.last_admitted_s)))
        if summary.turns_round:
            figures.append(("turns round", f"{summary.turns_round:,}"))
        stops = (stop for trip in self.plan.trips for stop in trip.stops)
        served = _sum(people_of(stop, self.requests[stop.id]) for stop in stops)
        if served.companions or any(vehicle.layouts for vehicle in self.plan.vehicles):
            kinds = {
                "in wheelchairs": served.wheelchairs,
                "on stretchers": served.stretchers,
                "are companions": served.companions,
            }
            figures += [(label, f"{count:,}") for label, count in kinds.items() if count]
        return figures

    def zone_note(self) -> str:
        """Name the time zone, and any change of the clocks. Empty without a start or a zone."""
        settings = self.plan.settings
        if not (settings.start and settings.timezone):
            return ""
        name = settings.timezone
        if name.startswith("Etc/"):
            # These names mislead: Etc/GMT-1 is an hour ahead of UTC.
            name = str(with_fixed_offset(self.clock.local(0)).tzinfo)
        notes = [messages.times_are_in_zone(name)]
        if change := self.clock.change_by(self.plan.summary.last_arrival_s):
            at_s, shift_s = change
            new = self.clock.local(at_s)
            notes.append(messages.clocks_change(new - timedelta(seconds=shift_s), new))
        return self.language.join(notes)

    def small_print(self) -> str:
        """Return the footnote on what times count from, and where the roads come from."""
        start, roads = self.plan.settings.start, self.plan.roads
        origin = messages.print_no_start()
        if start:
            origin = messages.print_start(f"{start:%Y-%m-%d %H:%M}")
        credit = messages.print_map_undated()
        if roads and self.plan.background and not self.plan.background.is_osm:
            credit = messages.print_own_roads(roads.name)
        elif roads and roads.date:
            credit = messages.print_map_date(roads.date)
        times = self.language.join([messages.print_estimates(), origin])
        return " ".join(filter(None, (times, self.zone_note(), self.language.render(credit))))
