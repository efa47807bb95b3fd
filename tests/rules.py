"""The rules on places, needs, parties and hours, checked on a plan's JSON.

This shares no code with the planner. Each rule is a function that yields what breaks it. Those in
`ALWAYS` hold for any plan. The others take it that every vehicle can drive everywhere, and in a
re-plan they judge only the trips that have not left.
"""

from collections import Counter, defaultdict
from datetime import datetime
from functools import cached_property
from itertools import combinations, pairwise
from math import inf
from typing import NamedTuple
from zoneinfo import ZoneInfo

CLASSES = ["red", "yellow", "green", "black"]
NEEDIEST_FIRST = ["stretcher", "wheelchair", "walking"]
HOUSEHOLD = 8


class Person(NamedTuple):
    """Someone of the request `id`, and how many companions ride with them."""

    id: str
    mobility: str
    companions: int


def count(persons):
    """Count people by mobility, and their "companions"."""
    people = Counter(person.mobility for person in persons)
    return people + Counter(companions=sum(person.companions for person in persons))


def share_out(id_, people):
    """Give a count's companions to its people one by one, the neediest first."""
    mobilities = [mobility for mobility in NEEDIEST_FIRST for _ in range(people[mobility])]
    each, more = divmod(people["companions"], len(mobilities) or 1)
    return [
        Person(id_, mobility, each + 1 if number < more else each)
        for number, mobility in enumerate(mobilities)
    ]


def everyone(request):
    people = Counter(
        wheelchair=request.get("wheelchairs", 0), stretcher=request.get("stretchers", 0)
    )
    others = "walking" if people[request["mobility"]] else request["mobility"]
    people[others] = request["people"] - people.total()
    return people + Counter(companions=request.get("companions", 0))


def stated(part):
    """Who a stop or an unserved entry says that its people are."""
    people = Counter(
        wheelchair=part.get("wheelchairs", 0),
        stretcher=part.get("stretchers", 0),
        companions=part.get("companions", 0),
    )
    return people + Counter(walking=part["people"] - people.total())


class Incident:
    """What a plan was asked to do. A plan with no roads needs its `matrix`, a dict of rows."""

    def __init__(self, data, matrix=None):
        self.data, self.matrix, self.settings = data, matrix, data["settings"]
        self.requests, self.vehicles, self.facilities = (
            {thing["id"]: thing for thing in data[key]}
            for key in ("requests", "vehicles", "facilities")
        )
        self.queue = {id_: place for place, id_ in enumerate(self.requests)}
        self.revision = revision = data.get("revision") or {}
        self.at_s = revision.get("at_s", -1)
        self.fleet = [v for v in self.vehicles if v not in revision.get("out_of_service", ())]
        self.open = [f for f in self.facilities if f not in revision.get("closed_facilities", ())]
        self.vehicle_tags, self.facility_tags = (
            {tag for thing in data[key] for tag in thing.get("offers", ())}
            for key in ("vehicles", "facilities")
        )

    @cached_property
    def reports(self):
        return [event for event in self.data.get("events", ()) if event["type"] == "report"]

    def triage(self, id_, mobility=None):
        return "green" if mobility == "companions" else self.requests[id_]["priority"] or "green"

    def needs(self, id_):
        return set(self.requests[id_].get("needs", ()))

    def called_s(self, id_):
        def unix_s(text):
            moment = datetime.fromisoformat(text)
            zone = ZoneInfo(self.settings.get("timezone") or "UTC")
            return moment.replace(tzinfo=moment.tzinfo or zone).timestamp()

        time, start = self.requests[id_]["time"], self.settings["start"]
        if not (start and time):
            return 0
        return unix_s(time) - unix_s(start) if isinstance(time, str) else time

    def same_door(self, one, other):
        if self.matrix:
            return self.matrix[one][other] == self.matrix[other][one] == 0
        return all(self.requests[one][key] == self.requests[other][key] for key in ("lat", "lon"))

    def boardings(self, people):
        """Who boards, in their order, and how long each takes."""
        extra_s = self.settings["extra_load_time"]
        return [
            (kind, self.settings["load_time"] + extra_s.get(kind, extra_s["walking"]))
            for kind in ("companions", "walking", "wheelchair", "stretcher")
            for _ in range(people[kind])
        ]

    def boarding_s(self, people):
        return sum(seconds for _, seconds in self.boardings(people))

    def fits(self, vehicle, people):
        vehicle, on_foot = self.vehicles[vehicle], people["walking"] + people["companions"]
        wanted = {"walking": on_foot} | {m: people[m] for m in ("wheelchair", "stretcher")}
        if layouts := vehicle.get("layouts"):
            return any(all(map(int.__le__, wanted.values(), layout)) for layout in layouts)
        floor = sum(number * self.settings["seats"][m] for m, number in wanted.items())
        return vehicle["capacity"] is None or floor <= vehicle["capacity"] + 1e-9

    def has_tags(self, vehicle, persons):
        needs = {t for p in persons if p.mobility != "companions" for t in self.needs(p.id)}
        return needs & self.vehicle_tags <= set(self.vehicles[vehicle].get("offers", ()))

    def carriers(self, persons):
        """The vehicles in service that can take these people at once."""
        people = count(persons)
        return {v for v in self.fleet if self.fits(v, people) and self.has_tags(v, persons)}

    def with_those_who_fit(self, person):
        """The person without the companions whom no vehicle could take along."""
        while person.companions and not self.carriers([person]):
            person = person._replace(companions=person.companions - 1)
        return person

    def persons(self, id_):
        return share_out(id_, everyone(self.requests[id_]))

    def is_family(self, id_):
        request = self.requests[id_]
        is_small = self.triage(id_) == "green" and everyone(request).total() <= HOUSEHOLD
        return is_small if request.get("together") is None else request["together"]

    def is_household(self, id_):
        return self.is_family(id_) and bool(self.carriers(self.persons(id_)))

    @cached_property
    def riding_together(self):
        """By request, all who must share a trip with its people: a party's door, or a household."""
        found = {}
        for id_, request in self.requests.items():
            door = [
                other
                for other in self.requests
                if request.get("party")
                and self.requests[other]["party"] == request["party"]
                and self.same_door(id_, other)
            ]
            persons = [person for other in door for person in self.persons(other)]
            last_call_s = max(map(self.called_s, door), default=0)
            red_waits = any(
                self.triage(i) == "red" and self.called_s(i) < last_call_s for i in door
            )
            if door and not red_waits and self.carriers(persons):
                found[id_] = persons
            elif self.is_household(id_):
                found[id_] = self.persons(id_)
        return found

    def are_lone_stretchers(self, persons):
        return all(mate.mobility == "stretcher" for p in persons for mate in self.persons(p.id))

    def is_hospital(self, facility):
        return self.facilities[facility].get("kind") == "hospital"

    def accepts(self, facility, id_):
        return self.triage(id_) in (self.facilities[facility].get("accepts") or CLASSES)

    def beds(self, facility, people):
        return people.total() - (people["companions"] if self.is_hospital(facility) else 0)

    def destination(self, id_):
        wanted = self.requests[id_].get("destination", "").casefold()
        return {
            f
            for f, facility in self.facilities.items()
            if wanted and wanted in (f.casefold(), facility["name"].casefold())
        }

    def unmet(self, person, facility):
        """What the person would lack there, the most important first."""
        id_, offered = person.id, self.facilities[facility]
        is_no_hospital = offered["kind"] == "shelter" and offered["accepts"] is None
        return (
            bool(self.destination(id_)) and facility not in self.destination(id_),
            is_no_hospital and self.triage(id_) in ("red", "yellow"),
            len(self.needs(id_) & self.facility_tags - set(offered["offers"])),
            is_no_hospital and person.mobility == "stretcher",
        )


class Plan:
    """The trips that answer an incident."""

    def __init__(self, incident, trips, unserved=()):
        self.incident, self.trips, self.unserved = incident, trips, unserved
        self.stops = [(trip, stop) for trip in trips for stop in trip["stops"] if stop["people"]]
        self.ahead = [trip for trip in trips if trip["depart_s"] > incident.at_s]

    def people(self, part):
        """Earlier releases did not say who boards, and their rows had one mobility."""
        kinds = list(everyone(self.incident.requests[part["id"]]))
        is_silent = stated(part)["walking"] == part["people"]
        return (
            Counter({kinds[0]: part["people"]}) if is_silent and len(kinds) == 1 else stated(part)
        )

    def load(self, trip):
        return sum(map(self.people, trip["stops"]), Counter())

    def stranded(self, vehicle):
        """Those who stay aboard for want of a bed."""
        entries = [entry for entry in self.unserved if entry.get("vehicle") == vehicle]
        return sum(map(self.people, entries), Counter())

    def persons(self, *parts):
        return [person for part in parts for person in share_out(part["id"], self.people(part))]

    def ends_s(self, trip):
        return trip["arrive_s"] + trip["people"] * self.incident.settings["unload_time"]

    def trips_of(self, ids):
        return [trip for trip in self.trips if any(stop["id"] in ids for stop in trip["stops"])]

    def bundles(self, trip):
        """The trip's people, in the groups that cannot be parted."""
        persons = self.persons(*trip["stops"])
        for person in persons:
            mates = {mate.id for mate in self.incident.riding_together.get(person.id, ())}
            yield [other for other in persons if other.id in mates] or [person]
        for stop in trip["stops"]:
            if stop["people"] and not self.persons(stop):
                yield [Person(stop["id"], "companions", 0)]

    def drive_s(self, origin, target):
        """On roads, a generous guess."""
        if self.incident.matrix:
            return self.incident.matrix[origin][target]
        return 2 * max(leg["drive_s"] for trip in self.trips for leg in trip["legs"])

    def origin(self, vehicle, before_s):
        """Where the vehicle stands for a trip that leaves then."""
        start = self.incident.vehicles[vehicle]["start_facility"] or self.incident.open[0]
        done = [t for t in self.trips if t["vehicle"] == vehicle and t["depart_s"] < before_s]
        return done[-1]["facility"] if done else start

    def would_arrive_s(self, vehicle, depart_s, stops, facility):
        clock, here = depart_s, self.origin(vehicle, depart_s)
        for stop in stops:
            clock = max(clock + self.drive_s(here, stop["id"]), self.incident.called_s(stop["id"]))
            clock, here = clock + self.incident.boarding_s(self.people(stop)), stop["id"]
        opens_s = self.incident.facilities[facility]["opens_s"]
        return max(clock + self.drive_s(here, facility), opens_s)

    @cached_property
    def free_beds(self):
        free = {
            f: inf if x["beds"] is None else x["beds"] for f, x in self.incident.facilities.items()
        }
        for trip in self.trips:
            free[trip["facility"]] -= self.incident.beds(trip["facility"], self.load(trip))
        return free

    @cached_property
    def guests(self):
        """Who goes where: those of one party or household at a facility, or else one person."""
        incident, counts, groups = self.incident, defaultdict(Counter), defaultdict(list)
        for trip, stop in self.stops:
            counts[stop["id"], trip["facility"], trip not in self.ahead] += self.people(stop)
        for (id_, facility, has_left), people in counts.items():
            party = incident.requests[id_]["party"]
            for number, person in enumerate(share_out(id_, people)):
                name = party or (
                    id_ if incident.is_household(id_) else (id_, facility, has_left, number)
                )
                groups[name, facility].append((person, has_left))
        return [
            Guests(name, facility, [person for person, _ in found], any(left for _, left in found))
            for (name, facility), found in groups.items()
        ]

    def suits(self, guests, facility, levels=4):
        """Whether each of them is accepted there, and no worse off."""
        incident = self.incident
        return facility in incident.open and all(
            incident.accepts(facility, person.id)
            and incident.unmet(person, facility)[:levels]
            <= incident.unmet(person, guests.facility)[:levels]
            for person in guests.persons
        )

    def has_room(self, facility, persons, leaving=(), levels=0):
        """Whether these people fit in, once others have made way.

        Anyone moves to as good a bed. Those behind them in the queue move to one that is as good
        on the first `levels` of need, or go without if the people are `leaving` no bed.
        """
        incident, free = self.incident, dict(self.free_beds)
        place = max(incident.queue[person.id] for person in persons)
        for guests in leaving:
            free[guests.facility] += incident.beds(guests.facility, count(guests.persons))
        for guests in self.guests:
            if guests.facility != facility or guests.has_left or guests in leaving:
                continue
            people = count(guests.persons)
            kin = [p for other in self.guests if other.name == guests.name for p in other.persons]
            is_behind = min(incident.queue[person.id] for person in kin) > place
            # Lone stretchers get a hospital's beds before a group that would take further ones.
            if levels == 3 and incident.are_lone_stretchers(kin):
                is_behind &= incident.are_lone_stretchers(persons)
            elsewhere = [
                f
                for f in incident.open
                if f != facility
                and incident.beds(f, people) <= free[f]
                and self.suits(guests, f, levels=levels if is_behind else 4)
            ]
            if elsewhere:
                free[elsewhere[0]] -= incident.beds(elsewhere[0], people)
            if elsewhere or (is_behind and not leaving):
                free[facility] += incident.beds(facility, people)
        return incident.beds(facility, count(persons)) <= free[facility]

    def claims(self, trip, bundle):
        """The stops whose people wait for this trip's vehicle, with a claim over the bundle."""
        incident, vehicle = self.incident, trip["vehicle"]

        def have_the_place(persons):
            return set.intersection(
                *(incident.carriers([p._replace(companions=0)]) for p in persons)
            )

        def urgency(persons):
            return min(CLASSES.index(incident.triage(p.id, p.mobility)) for p in persons)

        for later in (other for other in self.trips if other["depart_s"] > trip["depart_s"]):
            for waiting in self.bundles(later):
                if (
                    vehicle in incident.carriers(waiting)
                    and have_the_place(waiting) < have_the_place(bundle)
                    and incident.carriers(bundle) - have_the_place(waiting)
                    and urgency(waiting) <= urgency(bundle)
                    and all(incident.called_s(p.id) <= trip["depart_s"] for p in waiting)
                    and not any(self.is_aboard(later, person) for person in waiting)
                ):
                    yield later, waiting

    def is_aboard(self, trip, person):
        return any(stop.get("aboard") for stop in trip["stops"] if stop["id"] == person.id)


class Guests(NamedTuple):
    name: object
    facility: str
    persons: list
    has_left: bool


def everyone_is_counted(plan, incident):
    counted = defaultdict(Counter)
    for part in [*(stop for _, stop in plan.stops), *plan.unserved]:
        counted[part["id"]] += plan.people(part)
    for id_, request in incident.requests.items():
        total = counted[id_].total() + incident.revision.get("rescued", {}).get(id_, 0)
        missing = everyone(request).total() - total
        if missing < 0 or (missing and id_ not in incident.revision.get("cancelled", ())):
            yield f"{id_} is counted as {total}"
        # A re-plan may change the mobility of people who have arrived.
        elif not incident.revision and counted[id_] != everyone(request):
            yield f"{id_} is counted as {counted[id_]}"


def places(plan, incident):
    for trip in plan.trips:
        stranded = plan.stranded(trip["vehicle"]) if trip in plan.ahead else Counter()
        # Reports may show that too many have boarded. Then nobody else does.
        is_over = all(s["arrive_s"] <= incident.at_s for s in trip["stops"] if s["people"])
        if is_over and any(report.get("vehicle") == trip["vehicle"] for report in incident.reports):
            continue
        if not incident.fits(trip["vehicle"], plan.load(trip) + stranded):
            yield f"{trip['vehicle']} has no layout for {plan.load(trip)}"


def vehicle_tags(plan, incident):
    for trip in plan.ahead:
        for stop in trip["stops"]:
            if not (stop.get("aboard") or incident.has_tags(trip["vehicle"], plan.persons(stop))):
                yield f"{trip['vehicle']} lacks what {stop['id']} needs"


def beds(plan, incident):
    # Reports may show that a facility has taken too many. Then nobody else is sent there.
    sent_to = {t["facility"] for t in plan.trips if t["people"] and t["arrive_s"] > incident.at_s}
    for facility, free in plan.free_beds.items():
        if free < 0 and (facility in sent_to or not incident.reports):
            yield f"{facility} is {-free} beds short"
    yield from (
        f"{t['facility']} is closed" for t in plan.ahead if t["facility"] not in incident.open
    )
    for trip, stop in plan.stops:
        if not incident.accepts(trip["facility"], stop["id"]):
            yield f"{trip['facility']} does not accept {stop['id']}"


def hours(plan, incident):
    for trip in (trip for trip in plan.trips if trip["arrive_s"] > incident.at_s):
        opens_s = incident.facilities[trip["facility"]].get("opens_s", 0)
        queue_s = trip.get("queue_s", 0)
        wait_s = trip.get("wait_s", 0) - queue_s
        if trip["arrive_s"] < opens_s or (wait_s and trip["arrive_s"] - queue_s != opens_s):
            yield f"{trip['facility']} opens at {opens_s}, and unloading at {trip['arrive_s']}"
        until_s = incident.vehicles[trip["vehicle"]].get("until_s")
        overtime_s = 0 if until_s is None else max(0, plan.ends_s(trip) - until_s)
        if trip.get("overtime_s", 0) != overtime_s:
            yield f"{trip['vehicle']} is {overtime_s} s over, not {trip['overtime_s']}"


def lateness(plan, incident):
    total = 0
    for _, stop in plan.stops:
        said = stop.get("late_s", 0), stop["people"] - stop.get("in_time", 0)
        total += said[1] if said[0] else 0
        # These had been picked up before, or boarded among others whom the stop does not describe.
        if any(stop.get(key) for key in ("aboard", "transfer_from", "onward")):
            continue
        deadline_s = incident.requests[stop["id"]].get("deadline_s")
        clock, late = stop["arrive_s"], []
        for _, seconds in incident.boardings(plan.people(stop)):
            late += [clock - deadline_s] if deadline_s is not None and clock > deadline_s else []
            # Earlier releases timed a whole group by its first.
            clock += seconds if "in_time" in stop else 0
        if (said != (late[-1], len(late))) if late else said[0]:
            yield f"{stop['id']} boards {late} s late, but the plan says {said}"
    if total != incident.data["summary"].get("late_people", 0):
        yield f"{total} are late, which the summary does not say"


def companions(plan, incident):
    for trip in plan.ahead:
        for stop in trip["stops"]:
            persons, people = incident.persons(stop["id"]), plan.people(stop)
            riding = list(map(incident.with_those_who_fit, persons))
            least, most = 0, count(persons)["companions"] - count(riding)["companions"]
            for mobility in NEEDIEST_FIRST:
                shares = sorted(p.companions for p in riding if p.mobility == mobility)
                least += sum(shares[: people[mobility]])
                most += sum(shares[::-1][: people[mobility]])
            if not least <= people["companions"] <= most:
                yield f"{stop['id']} boards as {people}"
    by_facility = defaultdict(Counter)
    for trip, stop in plan.stops:
        by_facility[stop["id"], trip["facility"]] += plan.people(stop)
    for (id_, facility), people in by_facility.items():
        shares = [person.companions for person in incident.persons(id_)]
        number = people.total() - people["companions"]
        if not min(shares) * number <= people["companions"] <= max(shares) * number:
            yield f"{id_} reaches {facility} as {people}"


def one_trip(plan, incident):
    """Households, and a party's rows at one door. Those who go to different facilities cannot."""
    for id_, persons in incident.riding_together.items():
        ids = {person.id for person in persons}
        trips = plan.trips_of(ids)
        is_whole = not any(entry["id"] in ids for entry in plan.unserved)
        is_moved = any(s["transfer_from"] for _, s in plan.stops if s["id"] in ids)
        is_free = is_whole and not is_moved and all(trip in plan.ahead for trip in trips)
        is_free &= not all(map(plan.stranded, incident.carriers(persons)))
        if is_free and len(trips) > 1 and len({trip["facility"] for trip in trips}) == 1:
            yield f"{id_} is on {len(trips)} trips with {sorted(ids)}"


def one_facility(plan, incident):
    """No two parts of a party or a household could have been joined."""
    for parts in combinations(plan.guests, 2):
        if parts[0].name != parts[1].name:
            continue
        for facility in incident.open:
            if all(
                part.facility == facility if part.has_left else plan.suits(part, facility, levels=3)
                for part in parts
            ) and plan.has_room(facility, parts[0].persons + parts[1].persons, parts, levels=3):
                yield f"{parts[0].name} is split, though {facility} could take both parts"


def facility_needs(plan, incident):
    """Nobody lacks what another facility with room for their group would give them."""
    for guests in (guests for guests in plan.guests if not guests.has_left):
        for facility in incident.open:
            gains = [
                level
                for person in guests.persons
                for level, lack in enumerate(incident.unmet(person, facility))
                if lack < incident.unmet(person, guests.facility)[level]
            ]
            if (
                gains
                and plan.suits(guests, facility)
                and plan.has_room(facility, guests.persons, [guests], levels=min(gains))
            ):
                yield f"{guests.name} goes to {guests.facility}, though {facility} has room"


def conflicting_needs(plan, incident):
    """A party is split before a member goes without a destination, a hospital or a tag."""
    for guests in (guests for guests in plan.guests if not guests.has_left):
        for person in guests.persons:
            for facility in incident.open:
                if (
                    incident.unmet(person, facility)[:3]
                    < incident.unmet(person, guests.facility)[:3]
                    and incident.accepts(facility, person.id)
                    and plan.free_beds[facility] >= count(guests.persons).total()
                    and not plan.suits(guests, facility, levels=3)
                ):
                    yield f"{person.id} follows {guests.name} to {guests.facility}, not {facility}"


def hospital_beds(plan, incident):
    limited = {f for f in incident.open if incident.is_hospital(f) and plan.free_beds[f] < inf}
    for guests in plan.guests:
        is_patient = any(
            incident.triage(person.id) in ("red", "yellow")
            or person.mobility == "stretcher"
            or (incident.is_family(person.id) and count(incident.persons(person.id))["stretcher"])
            for person in guests.persons
        )
        if guests.facility in limited and not guests.has_left and not is_patient:
            for facility in set(incident.open) - limited:
                has_room = (
                    incident.beds(facility, count(guests.persons)) <= plan.free_beds[facility]
                )
                if has_room and plan.suits(guests, facility):
                    yield f"{guests.name} takes beds at {guests.facility}, beside {facility}"


def scarce_vehicles(plan, incident):
    def is_excused(trip, later, waiting):
        """In request order: another vehicle is sooner, or this one's shift is too short."""
        stops = [stop for stop in later["stops"] if stop["id"] in {p.id for p in waiting}]
        arrive_s = plan.would_arrive_s(trip["vehicle"], trip["depart_s"], stops, later["facility"])
        until_s = incident.vehicles[trip["vehicle"]]["until_s"]
        ends_s = plan.ends_s(later | {"arrive_s": arrive_s})
        return incident.data["method"] != "regroup" and (
            (later["vehicle"] != trip["vehicle"] and later["arrive_s"] <= arrive_s)
            or (until_s is not None and ends_s > until_s)
        )

    for trip in plan.ahead:
        claims = [
            [
                p
                for later, ps in plan.claims(trip, bundle)
                if not is_excused(trip, later, ps)
                for p in ps
            ]
            for bundle in plan.bundles(trip)
        ]
        waiting = {person for persons in claims for person in persons}
        if waiting and (all(claims) or count(waiting)["stretcher"]):
            ids = [stop["id"] for stop in trip["stops"]]
            yield f"{trip['vehicle']} takes {ids} at {trip['depart_s']}, before {sorted(waiting)}"


def shifts(plan, incident):
    """No other vehicle could add a trip in overtime to its own."""
    for trip in (trip for trip in plan.ahead if trip["overtime_s"]):
        for other in incident.fleet:
            vehicle = incident.vehicles[other]
            ends = [plan.ends_s(own) for own in plan.trips if own["vehicle"] == other]
            free_s = max(incident.at_s, vehicle["ready_s"], *ends)
            arrive_s = plan.would_arrive_s(other, free_s, trip["stops"], trip["facility"])
            until_s = inf if vehicle["until_s"] is None else vehicle["until_s"]
            if (
                incident.fits(other, plan.load(trip))
                and incident.has_tags(other, plan.persons(*trip["stops"]))
                and plan.ends_s(trip | {"arrive_s": arrive_s}) <= until_s
            ):
                yield f"{trip['vehicle']} is in overtime at {trip['depart_s']}, and {other} is not"


def one_door(plan, incident):
    """Under `gr`, a trip with places left takes the next in the queue at the same door."""
    if incident.data["method"] != "gr" or incident.revision:
        return
    for one, following in pairwise(incident.requests):
        ones, others = plan.trips_of({one}), plan.trips_of({following})
        if not (ones and others and incident.same_door(one, following)):
            continue
        trip, other = ones[-1], others[0]
        still_waiting = [
            s["id"] for t in plan.trips[plan.trips.index(trip) + 1 :] for s in t["stops"]
        ]
        passed_over = any(incident.queue[id_] < incident.queue[one] for id_ in still_waiting)
        theirs = set(plan.persons(*(stop for stop in other["stops"] if stop["id"] == following)))
        bundles = [bundle for bundle in plan.bundles(other) if theirs & set(bundle)]
        if (
            plan.trips.index(trip) < plan.trips.index(other)
            and incident.triage(one) == incident.triage(following)
            and not passed_over
            and trip["facility"] == other["facility"]
            and incident.vehicles[trip["vehicle"]]["until_s"] is None
            and bundles
            and all(
                trip["vehicle"] in incident.carriers(bundle)
                and incident.fits(trip["vehicle"], plan.load(trip) + count(bundle))
                and all(incident.called_s(person.id) <= trip["depart_s"] for person in bundle)
                and not any(plan.claims(trip, bundle))
                for bundle in bundles
            )
        ):
            yield f"{trip['vehicle']} takes {one} and leaves {following}"


def unserved(plan, incident):
    """Each cause is true. Those aboard a vehicle, or cut off by the roads, are not judged."""
    for entry in (entry for entry in plan.unserved if not entry["vehicle"]):
        id_, cause = entry["id"], entry["cause"]
        accepting = [facility for facility in incident.open if incident.accepts(facility, id_)]
        if not plan.persons(entry) and not any(
            other["id"] == id_ and plan.persons(other) for other in plan.unserved
        ):
            yield f"the companions of {id_} are left behind"
        for person in plan.persons(entry):
            has_vehicle = incident.carriers([person._replace(companions=0)])
            is_true = {
                "no_vehicle": not has_vehicle,
                "not_accepted": not accepting,
                "no_beds": not any(plan.has_room(facility, [person]) for facility in accepting),
            }
            if not is_true.get(cause, True):
                yield f"{person} is unserved for {cause}"


def warnings(plan, incident):
    codes = {message["code"] for message in incident.data["warning_messages"]}
    stops = [(trip, stop) for trip, stop in plan.stops if trip in plan.ahead]
    waiting = {stop["id"] for _, stop in stops}
    going = [(person, trip["facility"]) for trip, stop in stops for person in plan.persons(stop)]
    unmet = [incident.unmet(person, facility) for person, facility in going]
    # For each patient who goes to no hospital, whether that is where they were asked to go.
    as_asked = {
        facility in incident.destination(person.id)
        for (person, facility), lacks in zip(going, unmet, strict=True)
        if lacks[1] or lacks[3]
    }
    parties = {request["party"] for request in incident.requests.values()}
    split = Counter(guests.name for guests in plan.guests if not guests.has_left)
    offered = incident.vehicle_tags | incident.facility_tags
    due = {
        "places_are_assumed": any(
            not incident.vehicles[trip["vehicle"]]["layouts"]
            and {"wheelchair", "stretcher"} & set(plan.people(stop))
            for trip, stop in stops
        ),
        "companions_ride_apart": any(
            incident.with_those_who_fit(person) != person and not plan.persons(stop)
            for _, stop in stops
            for person in incident.persons(stop["id"])
        ),
        "parties_are_split": any(split[party] > 1 for party in parties),
        "destination_unknown": any(
            incident.requests[id_]["destination"] and not incident.destination(id_)
            for id_ in waiting
        ),
        "destination_not_reached": any(lacks[0] for lacks in unmet),
        "patients_go_elsewhere": False in as_asked,
        "destination_is_no_hospital": True in as_asked,
        "needs_not_met": any(lacks[2] for lacks in unmet),
        "nothing_offers": any(incident.needs(id_) - offered for id_ in waiting),
        "overtime": any(trip["overtime_s"] for trip in plan.ahead),
        "wait_for_opening": any(trip["wait_s"] for trip in plan.ahead),
        "beds_run_out": any(entry["cause"] == "no_beds" for entry in plan.unserved),
    }
    yield from (f"{code} is missing" for code in due if due[code] and code not in codes)


ALWAYS = (everyone_is_counted, places, vehicle_tags, beds, hours, lateness)
RULES = (
    *ALWAYS,
    companions,
    one_trip,
    one_facility,
    facility_needs,
    conflicting_needs,
    hospital_beds,
    scarce_vehicles,
    shifts,
    one_door,
    unserved,
    warnings,
)


def broken(data, matrix=None, rules=RULES):
    """Return what breaks each rule, by the rule's name. A good plan gives an empty dict."""
    incident = Incident(data, matrix)
    plan = Plan(incident, data["trips"], data["unserved"])
    return {rule.__name__: found for rule in rules if (found := list(rule(plan, incident)))}


def score(incident, trips):
    """The weight in overtime, the weight of the late, and the weighted sum of arrivals."""
    overtime = late = arrivals = 0
    for trip in trips:
        for stop in trip["stops"]:
            clock, deadline_s = stop["arrive_s"], incident.requests[stop["id"]]["deadline_s"]
            for kind, seconds in incident.boardings(stated(stop)):
                weight = incident.settings["weights"][incident.triage(stop["id"], kind)]
                overtime += weight if trip["overtime_s"] else 0
                late += weight if deadline_s is not None and clock > deadline_s else 0
                arrivals += weight * trip["arrive_s"]
                clock += seconds
    return overtime, late, arrivals
