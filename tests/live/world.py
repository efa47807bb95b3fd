"""What really happens in an incident. It reads a plan's JSON, and shares no code with the planner.

Places are (x, y) in metres, on a grid of streets.
"""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

# A little above what the planner takes a bus to do, so that a driver can keep to the sheet.
METRES_PER_SECOND = 9
LOAD_S = 20
# Reports are to the minute, so no reader could tell the order of things that are closer than this.
APART_S = 120


class Fact(NamedTuple):
    """Something that happened, as a row of reports with no cell left out."""

    time: int
    event: str
    request: str = ""
    vehicle: str = ""
    facility: str = ""
    people: int | None = None


class Task(NamedTuple):
    """A line of a driver's sheet: a request to fetch, or a facility to drive to."""

    due_s: int
    request: str = ""
    people: int = 0
    # The broken-down bus beside which they are said to wait.
    beside: str = ""
    facility: str = ""


@dataclass
class Household:
    place: tuple[int, int]
    at_home: int
    # "no_answer" or "refused", if that is what a driver would find.
    mood: str = ""
    # How many have left by their own means.
    gone: int = 0


@dataclass
class Bus:
    id: str
    seats: int
    place: tuple[int, int]
    # How many times as long as a punctual driver this one takes.
    pace: float
    # When it can drive on, and when it can next be anywhere.
    free_s: int = 0
    next_s: int = 0
    is_broken: bool = False
    # By request. While the bus is broken down, they wait beside it.
    riders: Counter = field(default_factory=Counter)
    sheet: list[Task] = field(default_factory=list)


class World:
    """Drivers follow their sheets, but for each of the `whims` with the probability that it has."""

    def __init__(self, chance, facilities, whims):
        self.chance, self.facilities, self.whims = chance, facilities, whims
        self.households, self.buses, self.facts, self.now_s = {}, {}, [], 0
        # The requests that have been in a breakdown.
        self.stranded = set()
        # By request and bus, and by request and facility.
        self.boarded, self.arrived = Counter(), Counter()

    def happens(self, whim):
        return self.chance.random() < self.whims.get(whim, 0)

    def add_household(self, name, place, people):
        mood = self.chance.choice(["no_answer", "refused"]) if self.happens("stays") else ""
        self.households[name] = Household(place, people, mood)

    def add_bus(self, name, seats, place):
        pace = self.chance.choice([0.8, 1.3, 1.6, 2.5]) if self.happens("pace") else 1
        self.buses[name] = Bus(name, seats, place, pace, self.now_s)

    def everyone(self, name):
        """Count a request's people, wherever they are."""
        own = self.households[name]
        return own.at_home + own.gone + self.count_riding(name) + self.count_arrived(name)

    def count_riding(self, name):
        return sum(bus.riders[name] for bus in self.buses.values())

    def count_arrived(self, name):
        return sum(self.arrived[name, facility] for facility in self.facilities)

    def hand_out(self, plan):
        """Give out new sheets. A driver who is behind still does what the plan has ticked off."""
        for bus in self.buses.values():
            ahead = [task for task in _tasks(plan, bus.id) if task.due_s >= self.now_s]
            listed = {task.request for task in ahead if task.request}
            behind = [t for t in bus.sheet if t.due_s < self.now_s and t.request not in listed]
            if not bus.sheet:
                bus.free_s = max(bus.free_s, self.now_s)
            bus.sheet = [] if bus.is_broken else behind + ahead
            self._depart_from_sheet(bus)

    def _depart_from_sheet(self, bus):
        sheet, chance = bus.sheet, self.chance
        if sheet and sheet[0].request and self.happens("skips"):
            del sheet[0]
        if len(sheet) > 1 and sheet[0].request and sheet[1].request and self.happens("swaps"):
            sheet[:2] = sheet[1]._replace(due_s=sheet[0].due_s), sheet[0]
        if sheet and self.happens("poaches"):
            name = chance.choice(list(self.households))
            sheet.insert(0, Task(self.now_s, name, self.households[name].at_home))
        ends = [number for number, task in enumerate(sheet) if task.facility]
        if ends and self.happens("diverts"):
            sheet[ends[0]] = sheet[ends[0]]._replace(facility=chance.choice(list(self.facilities)))

    def run(self, until_s):
        """Let time pass."""
        while busy := [(self._next_s(bus), bus.id) for bus in self.buses.values() if bus.sheet]:
            second, name = min(busy)
            if second >= until_s:
                break
            self.now_s, bus = second, self.buses[name]
            task = bus.sheet.pop(0)
            if task.facility:
                self._unload(bus, task)
            elif task.beside:
                self._relieve(bus, task)
            else:
                self._knock(bus, task)
        self.now_s = until_s
        for name, own in self.households.items():
            if own.at_home and self.happens("rings"):
                self.ring(name)

    def ring(self, name):
        """Those at home say that they are waiting."""
        self.households[name].mood = ""
        self.facts.append(Fact(self.now_s, "waiting", name, people=self.households[name].at_home))

    def break_down(self, bus):
        bus.is_broken, bus.sheet = True, []
        self.stranded.update(+bus.riders)

    def ring_from_the_roadside(self):
        for bus in (bus for bus in self.buses.values() if bus.is_broken):
            for name, people in (+bus.riders).items():
                self.facts.append(Fact(self.now_s, "waiting", name, bus.id, "", people))

    def _place(self, task):
        if task.facility:
            return self.facilities[task.facility]
        return (self.buses[task.beside] if task.beside else self.households[task.request]).place

    def _next_s(self, bus):
        task = bus.sheet[0]
        metres = sum(abs(a - b) for a, b in zip(bus.place, self._place(task), strict=True))
        second = max(
            self.now_s, bus.next_s, bus.free_s + round(bus.pace * metres / METRES_PER_SECOND)
        )
        return second if bus.pace < 1 else max(second, task.due_s)

    def _stop(self, bus, task, people=0):
        bus.place, bus.free_s = self._place(task), self.now_s + people * LOAD_S
        bus.next_s = self.now_s + APART_S

    def _knock(self, bus, task):
        own, free = self.households[task.request], bus.seats - bus.riders.total()
        # A second count at one door on one trip would read as a correction of the first.
        if not free or bus.riders[task.request]:
            return
        has_heard = self.boarded[task.request, bus.id] or task.request in self.stranded
        if not own.at_home and has_heard:
            return
        if own.mood or not own.at_home:
            self._stop(bus, task)
            kind = own.mood if own.at_home else "no_answer"
            self.facts.append(Fact(self.now_s, kind, task.request, bus.id, "", own.at_home or None))
            return
        people = min(own.at_home, free, task.people or own.at_home)
        if people == self.everyone(task.request) < free and self.happens("more"):
            own.at_home = people = people + 1
        elif people > 1 and self.happens("fewer"):
            people -= 1
        own.at_home -= people
        self._board(bus, task, people)

    def _relieve(self, bus, task):
        other = self.buses[task.beside]
        people = min(other.riders[task.request], task.people, bus.seats - bus.riders.total())
        if other.is_broken and people:
            other.riders[task.request] -= people
            self._board(bus, task, people)

    def _board(self, bus, task, people):
        self._stop(bus, task, people)
        bus.riders[task.request] += people
        self.boarded[task.request, bus.id] += people
        self.facts.append(Fact(self.now_s, "boarded", task.request, bus.id, "", people))

    def _unload(self, bus, task):
        if not bus.riders.total():
            return
        self._stop(bus, task)
        fact = Fact(self.now_s, "arrived", "", bus.id, task.facility, bus.riders.total())
        self.facts.append(fact)
        for name, people in (+bus.riders).items():
            self.arrived[name, task.facility] += people
            # After a breakdown, no count can tell which bus they came on.
            if name in self.stranded or self.happens("names"):
                self.facts.append(fact._replace(request=name, people=people))
        bus.riders.clear()


def _tasks(plan, vehicle):
    for trip in (trip for trip in plan["trips"] if trip["vehicle"] == vehicle):
        for stop in trip["stops"]:
            if stop["people"] and not stop["aboard"]:
                yield Task(stop["arrive_s"], stop["id"], stop["people"], stop["transfer_from"])
        yield Task(trip["arrive_s"], facility=trip["facility"])
