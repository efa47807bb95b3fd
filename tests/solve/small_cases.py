"""Small incidents on a matrix, and every plan for them, timed without the package's own code."""

import heapq
import math
import random
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import combinations_with_replacement, permutations, product

import pandas as pd

import abrp_geo
from tests.solve.cases import random_times

CLASSES = ("red", "yellow", "green", "black")
WEIGHTS = {"red": 10, "yellow": 3, "green": 1, "black": 0.1}


@dataclass
class Case:
    """Single people. Rows of `times` are the facilities, then the doors. All start at row 0."""

    times: list
    # Each is (door, triage class).
    people: list
    # Each is (intake, bays), and either may be None.
    facilities: list
    vehicles: int
    capacity: int
    load_s: int = 0
    unload_s: int = 0
    door_bays: dict = field(default_factory=dict)

    @classmethod
    def random(cls, seed, people, vehicles=1, facilities=1, classes=("green",)):
        chance = random.Random(seed)
        drawn = sorted((chance.choice(classes) for _ in range(people)), key=CLASSES.index)
        return cls(
            random_times(seed, facilities + people, metric=seed % 3 > 0).tolist(),
            list(enumerate(drawn, facilities)),
            [(None, None)] * facilities,
            vehicles,
            chance.randint(2, 4),
            chance.choice([0, 60]),
            chance.choice([0, 40]),
        )

    def solve(self, method="gr", run=abrp_geo.solve_matrix, **options):
        ends = [f"f{n}" for n in range(len(self.facilities))]
        ids = [*ends, *(f"p{n}" for n in range(len(self.people)))]
        rows = [*range(len(ends)), *(door for door, _ in self.people)]
        requests = pd.DataFrame(
            [(f"p{n}", c, self.door_bays.get(door)) for n, (door, c) in enumerate(self.people)],
            columns=["id", "priority", "bays"],
        )
        facilities = pd.DataFrame(self.facilities, columns=["intake", "bays"]).assign(id=ends)
        vehicles = [(f"v{n}", self.capacity, "f0") for n in range(self.vehicles)]
        return run(
            pd.DataFrame([[self.times[a][b] for b in rows] for a in rows], ids, ids),
            requests=requests.dropna(axis=1, how="all"),
            facility=facilities.dropna(axis=1, how="all"),
            vehicles=pd.DataFrame(vehicles, columns=["id", "capacity", "start"]),
            load_time=self.load_s,
            unload_time=self.unload_s,
            **options | ({"method": method} if method else {}),
        )

    def trips_of(self, plan):
        """Return a plan in the form that `every_plan` gives."""
        return [
            [
                (tuple(int(stop.id[1:]) for stop in trip.stops), int(trip.facility[1:]))
                for trip in plan.trips
                if trip.vehicle == f"v{vehicle}"
            ]
            for vehicle in range(self.vehicles)
        ]

    def every_plan(self, *, in_order=False):
        """Yield, for each vehicle, its trips as (people, facility)."""
        count, ends = len(self.people), range(len(self.facilities))
        for order in permutations(range(count)):
            for cuts in combinations_with_replacement(range(count + 1), self.vehicles - 1):
                own = [order[a:b] for a, b in zip((0, *cuts), (*cuts, count), strict=True)]
                for plan in product(*(list(self._series(people, ends)) for people in own)):
                    queue = [person for people, _ in plan[0] for person in sorted(people)]
                    if not in_order or queue == list(range(count)):
                        yield plan

    def _series(self, people, ends):
        if not people:
            yield []
        for size, end in product(range(1, min(self.capacity, len(people)) + 1), ends):
            yield from ([(people[:size], end), *rest] for rest in self._series(people[size:], ends))

    def arrivals(self, plan):
        """Return, by person, their facility and when unloading begins. First come, first served."""
        places = {end: bays for end, (_, bays) in enumerate(self.facilities)} | self.door_bays
        free = {place: [0] * (bays or self.vehicles) for place, bays in places.items()}
        calls = [list(self._calls(trips)) for trips in plan]
        events = [(self.times[0][own[0][0]], n, 0) for n, own in enumerate(calls) if own]
        heapq.heapify(events)
        arrivals = {}
        while events:
            second, vehicle, step = heapq.heappop(events)
            place, stay_s, people = calls[vehicle][step]
            if place in free:
                second = max(second, free[place][0])
                heapq.heapreplace(free[place], second + stay_s)
            arrivals |= dict.fromkeys(people, (place, second))
            if step + 1 < len(calls[vehicle]):
                drive_s = self.times[place][calls[vehicle][step + 1][0]]
                heapq.heappush(events, (second + stay_s + drive_s, vehicle, step + 1))
        return arrivals

    def _calls(self, trips):
        """Yield where a vehicle stands, for how long, and who gets off."""
        for people, end in trips:
            doors = [self.people[person][0] for person in people]
            stay_s = 0
            for door, following in zip(doors, [*doors[1:], None], strict=True):
                stay_s += self.load_s
                if door != following:
                    yield door, stay_s, ()
                    stay_s = 0
            yield end, self.unload_s * len(people), people

    def admissions(self, plan):
        """Return, by person, when they are in."""
        lines, admitted = defaultdict(list), {}
        for person, (end, second) in self.arrivals(plan).items():
            lines[end].append((CLASSES.index(self.people[person][1]), second, person))
        for end, line in lines.items():
            intake, clock = self.facilities[end][0], 0
            while line:
                clock = max(clock, min(second for _, second, _ in line))
                line.remove(first := min(one for one in line if one[1] <= clock))
                admitted[first[2]] = math.ceil(round(clock, 6))
                clock += 3600 / intake if intake else 0
        return admitted

    def objective(self, plan):
        return sum(WEIGHTS[self.people[p][1]] * s for p, s in self.admissions(plan).items())

    def satisfaction(self, plan, curves):
        return sum(curves[self.people[p][1]](s) for p, s in self.admissions(plan).items())
