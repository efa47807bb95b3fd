"""Runs an incident in a `World`, and hears of it as a dispatcher would: late, twice or never."""

import json
import random

import pandas as pd
import shapely

import abrp_geo
from tests.live.world import LOAD_S, Fact, Task, World

BLOCK, BLOCKS = 500, 4
FACILITIES = {"west": (-500, 500), "east": (2500, 1500)}
# The probability of each way in which things go otherwise than planned.
WHIMS = {
    # Of drivers and households.
    "pace": 0.6,
    "skips": 0.1,
    "swaps": 0.2,
    "poaches": 0.1,
    "diverts": 0.1,
    "hails": 0.15,
    "stays": 0.2,
    "more": 0.15,
    "fewer": 0.2,
    "rings": 0.08,
    "names": 0.3,
    # Of reports.
    "lost": 0.2,
    "mistaken": 0.15,
    "held": 0.4,
    "twice": 0.1,
    "blank": 0.4,
    "rounded": 0.5,
    # Of other news.
    "calls": 0.3,
    "cancels": 0.1,
    "late": 0.2,
    "breaks": 0.12,
    "repairs": 0.4,
    "stage": 0.3,
    "needs": 0.3,
    "updates": 0.15,
    "fleet": 0.15,
}


class Dispatch:
    """Each seed has its own choice of the `WHIMS`. `told` holds the facts that were reported."""

    def __init__(self, seed, town, whims=None):
        self.chance = chance = random.Random(seed)
        self.town, self.told, self.rows, self._lost = town, [], {}, {}
        share = chance.choice([0.4, 0.7, 1])
        chosen = {whim: odds for whim, odds in WHIMS.items() if chance.random() < share}
        self.world = World(chance, FACILITIES, chosen if whims is None else whims)
        town.way(FACILITIES["west"], (0, 500))
        town.way(FACILITIES["east"], (2000, 1500))
        seats = chance.choice([3, 4, 6])
        self.plan = abrp_geo.plan(
            self._calls(6),
            town.table(
                *FACILITIES.values(), id=list(FACILITIES), beds=[chance.choice([7, 50]), 50]
            ),
            seats,
            vehicles=chance.choice([1, 2, 2]),
            method=("gr", "ordered", "gr", "regroup")[seed % 4],
            roads=town.grid(BLOCKS, BLOCK).save(),
            drive_on="right",
            load_time=LOAD_S,
            unload_time=chance.choice([0, 10]),
            walk=chance.choice([0, 0, 200]),
            stop_side=chance.choice(["kerb", "any"]),
            start="2026-03-14T09:00",
        )
        for vehicle in self.plan.vehicles:
            self.world.add_bus(vehicle.id, seats, FACILITIES[vehicle.start_facility or "west"])
        self.adopt(self.plan)

    def adopt(self, plan):
        """Have the drivers follow this plan."""
        self.plan, self.data = plan, json.loads(plan.to_json())
        self.world.hand_out(self.data)

    def news(self):
        """Let some time pass, and return what is heard of it, as the keywords of `replan`."""
        world = self.world
        news = {"requests": self._hail()} if world.happens("hails") else {}
        world.run(world.now_s + self.chance.choice([60, 180, 300, 600]))
        self._lost = {fact: world.happens("lost") for fact in world.facts} | self._lost
        heard = [
            fact
            for fact in world.facts
            if not self._lost[fact]
            if (world.happens("twice") if fact in self.told else not world.happens("held"))
        ]
        news |= self._reports(heard)
        kinds = {
            "updates": self._update,
            "fleet": self._fleet,
            "calls": lambda: {"requests": self._calls(self.chance.choice([1, 2]))},
            "cancels": self._cancellation,
            "late": self._delay,
            "repairs": self._repair,
            "breaks": self._breakdown,
            "stage": self._stage,
        }
        for whim, make in kinds.items():
            for key, value in make().items() if world.happens(whim) else ():
                news[key] = (
                    pd.concat([news[key], value], ignore_index=True) if key in news else value
                )
        return news

    def mistake(self):
        """Return a report of something that did not happen."""
        chance, world = self.chance, self.world
        event = chance.choice(["boarded", "no_answer", "refused", "waiting", "arrived"])
        request, vehicle = chance.choice(self.plan.requests).id, chance.choice(list(world.buses))
        row = Fact(world.now_s - chance.randrange(1, 60), event, request, vehicle)
        return {"reports": _table([row])}

    def nonsense(self):
        """Return a report with any cells at all, or the retraction of any report."""
        chance, plan = self.chance, self.plan
        ids = [event["id"] for event in self.data.get("events", ()) if event["type"] == "report"]
        if ids and chance.random() < 0.15:
            return {"retract": [chance.choice(ids)]}
        row = Fact(
            chance.choice([None, *(chance.randrange(self.world.now_s) for _ in range(3))]),
            chance.choice(
                ["boarded", "boarded", "no_answer", "refused", "waiting", *["arrived"] * 2]
            ),
            chance.choice(["", *(request.id for request in plan.requests)]),
            chance.choice(["", *(vehicle.id for vehicle in plan.vehicles)]),
            chance.choice(["", *FACILITIES]),
            chance.choice([None, None, 0, 1, 2, 4]),
        )
        return {"reports": _table([row])}

    def whole_truth(self):
        """Return all that is not yet reported, and every head count. Those who wait ring again."""
        world = self.world
        world.run(world.now_s + 120)
        for name, own in world.households.items():
            if own.at_home:
                world.ring(name)
        world.ring_from_the_roadside()
        self.rows |= {fact: fact for fact in world.facts if not fact.request}
        return self._reports([f for f in world.facts if f not in self.told or not f.request])

    def whole_log(self):
        """Return every row that has been given so far."""
        return {"reports": _table(self.rows.values())} if self.rows else {}

    def _reports(self, facts):
        self.chance.shuffle(facts)
        for fact in facts:
            if fact not in self.told:
                self.told.append(fact)
                self.rows.setdefault(fact, self._as_written(fact))
        return {"reports": _table(self.rows[fact] for fact in facts)} if facts else {}

    def _as_written(self, fact):
        """Leave out some of the cells that the plan has right."""
        world, cells = self.world, {}
        planned = [
            (trip, stop)
            for trip in self.data["trips"]
            for stop in trip["stops"]
            if stop["id"] == fact.request
        ]
        alike = [f for f in world.facts if (f.event, f.request) == (fact.event, fact.request)]
        if len(planned) == len(alike) == 1:
            trip, stop = planned[0]
            due_s = (trip if fact.event == "arrived" else stop)["arrive_s"]
            if stop["people"] == fact.people == world.everyone(fact.request):
                cells["people"] = None
            if trip["vehicle"] == fact.vehicle and abs(due_s - fact.time) < 120:
                cells |= {"vehicle": ""} | ({"time": None} if due_s == fact.time else {})
                cells |= {"facility": ""} if trip["facility"] == fact.facility else {}
        elif not fact.request:
            cells["people"] = None
        row = fact._replace(**{name: cells[name] for name in cells if world.happens("blank")})
        if row.time and fact.event != "waiting" and world.happens("rounded"):
            row = row._replace(time=row.time // 60 * 60)
        return row

    def _calls(self, count):
        chance, world, rows = self.chance, self.world, []
        for _ in range(count):
            name = f"c{len(world.households)}"
            along = BLOCK * chance.randrange(BLOCKS) + chance.choice([150, 350])
            place = (along, BLOCK * chance.randrange(BLOCKS + 1) + 5)[:: chance.choice([1, -1])]
            people = chance.choice([1, 1, 2, 2, 3, 5])
            world.add_household(name, place, people)
            priority = chance.choice(["red", "yellow", *["green"] * 5])
            wheelchairs = int(world.happens("needs"))
            companions = int(people > 1 and world.happens("needs"))
            counts = people - companions, wheelchairs, companions
            rows.append((name, *self.town.latlon(*place), *counts, priority))
        columns = ["id", "lat", "lon", "people", "wheelchairs", "companions", "priority"]
        return pd.DataFrame(rows, columns=columns)

    def _hail(self):
        """Someone waves a driver down, and is heard of only afterwards."""
        call, bus = self._calls(1), self.chance.choice(list(self.world.buses.values()))
        if bus.sheet:
            bus.sheet.insert(0, Task(self.world.now_s, call.id[0]))
        return call

    def _update(self):
        """A caller has become urgent or, if nobody has left yet, there is one more of them."""
        request = self.chance.choice(self.plan.requests)
        own, row = self.world.households[request.id], {"id": request.id, "priority": "red"}
        if own.at_home == self.world.everyone(request.id) and not own.mood:
            own.at_home += 1
            row = {"id": request.id, "people": own.at_home - request.companions}
        return {"requests": pd.DataFrame([row])}

    def _fleet(self):
        """A bus begins no further trip, or a van joins."""
        if self.chance.random() < 0.5:
            return {"out_of_service": [self.chance.choice(self.plan.vehicles).id]}
        name = f"van-{self.world.now_s}"
        self.world.add_bus(name, 4, FACILITIES["east"])
        return {"vehicles": self.town.table(FACILITIES["east"], id=name, capacity=4)}

    def _cancellation(self):
        name = self.chance.choice(self.plan.requests).id
        own = self.world.households[name]
        has_just_rung = any(f[:3] == (self.world.now_s, "waiting", name) for f in self.world.facts)
        # Of a request on several trips, cancelling means those who are taken to be still at home.
        is_split = sum(s.id == name for t in self.plan.trips for s in t.stops if s.people) > 1
        if own.at_home != self.world.everyone(name) or has_just_rung or is_split:
            return {}
        own.at_home, own.gone = 0, own.at_home
        return {"cancel": [name]}

    def _delay(self):
        bus = self.world.buses[self.chance.choice(self.plan.vehicles).id]
        if not bus.sheet or bus.sheet[0].due_s >= self.world.now_s:
            return {}
        return {"late": {bus.id: self.world.now_s - bus.sheet[0].due_s + 30}}

    def _breakdown(self):
        bus = self.world.buses[self.chance.choice(self.plan.vehicles).id]
        if bus.is_broken or bus.free_s >= self.world.now_s:
            return {}
        self.world.break_down(bus)
        return {"broken_down": [bus.id]}

    def _repair(self):
        broken = [bus for bus in self.world.buses.values() if bus.is_broken]
        for bus in broken:
            bus.is_broken, bus.free_s = False, self.world.now_s
        return {"vehicles": pd.DataFrame({"id": [bus.id for bus in broken]})} if broken else {}

    def _stage(self):
        """Return news of beds, roads or the method."""
        chance, facility = self.chance, self.chance.choice(list(FACILITIES))
        corner = shapely.Point(*(BLOCK * chance.randrange(1, BLOCKS) for _ in "xy"))
        choices = [
            {"facility": pd.DataFrame({"id": [facility], "beds": chance.choice([0, 6, 50])})},
            {
                "facility": pd.DataFrame(
                    {"id": [facility], "status": chance.choice(["open", "closed"])}
                )
            },
            {"closures": self.town.closures(corner.buffer(30))},
            {"reopen": [closure.id for closure in self.plan.closures]},
            {"afresh": self.plan.method != "regroup"},
        ]
        return chance.choice(choices)


def _table(rows):
    def cells(row):
        time = row.time and f"{9 + row.time // 3600:02}:{row.time // 60 % 60:02}:{row.time % 60:02}"
        row = row._replace(time="09:00:00" if time == 0 else time)
        return ["" if cell is None else str(cell) for cell in row]

    return pd.DataFrame(map(cells, rows), columns=Fact._fields)
