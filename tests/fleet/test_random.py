"""Made-up incidents with any mix of places, needs, parties and hours break no rule."""

import json
import os
import random

import pandas as pd
import pytest

import abrp_geo
from tests import rules
from tests.invariants import check

METHODS = ["gr", "ordered", "regroup"]
FEATURES = (
    *("places", "layouts", "mixed", "companions", "parties", "vehicle tags", "facility tags"),
    *("destination", "opens", "until", "deadline", "triage", "later calls", "beds", "accepts"),
)
# Each is the first layout of a kind of vehicle, and another.
KINDS = {
    "bus": ["14+0+0", "14+0+0"],
    "transit": ["10+1+0", "6+2+0"],
    "van": ["6+0+0", "2+2+0"],
    "lift": ["3+2+0", "2+0+1"],
    "ambulance": ["1+0+2", "3+0+1"],
}
# For a longer hunt, name more seeds.
SEEDS = int(os.environ.get("ABRP_GEO_FLEET_SEEDS", "12"))


class Incident:
    """The three tables of an incident, on a square of 800 m."""

    def __init__(self, seed):
        self.chance = chance = random.Random(seed)
        share = chance.choice([0.25, 0.5, 0.9])
        self.features = {feature for feature in FEATURES if chance.random() < share}
        self.spots, self.requests = {}, []
        self.facilities = [self.facility(id_) for id_ in ("hospital", "gym", "hall")]
        self.vehicles = [self.vehicle(number) for number in range(chance.randint(1, 5))]
        self.call(chance.randint(4, 18))
        self.options = {"start": "2026-03-14T09:00", "load_time": chance.choice([0, 20, 60])}
        self.options["unload_time"] = chance.choice([0, 10])

    def pick(self, feature, *values):
        """One of the values, or a blank if the incident lacks the feature."""
        return self.chance.choice(values) if feature in self.features else None

    def place(self, id_, beside=None):
        anywhere = self.chance.randrange(800), self.chance.randrange(800)
        self.spots[id_] = self.spots[beside] if beside else anywhere
        return {"id": id_}

    def facility(self, id_):
        return self.place(id_) | {
            "kind": "hospital" if id_ == "hospital" else "shelter",
            "beds": self.pick("beds", None, 3, 6, 12, 25),
            "accepts": self.pick("accepts", None, None, None, "red yellow", "green black"),
            "offers": self.pick("facility tags", None, "oxygen", "pets", "oxygen pets"),
            "opens": self.pick("opens", None, 900, 3000),
        }

    def vehicle(self, number):
        kind = self.chance.choice(list(KINDS))
        seats, wheelchairs, stretchers = map(int, KINDS[kind][0].split("+"))
        row = {"id": f"{kind}-{number}", "capacity": max(seats, 2)}
        if self.pick("layouts", False, True, True):
            row |= {"capacity": None, "layouts": "; ".join(KINDS[kind])}
        elif self.pick("places", False, *[True] * 5):
            row |= {"capacity": seats, "wheelchairs": wheelchairs, "stretchers": stretchers}
        return row | {
            "start": self.chance.choice(self.facilities)["id"],
            "ready": self.chance.choice([0, 0, 0, 400]),
            "offers": self.pick("vehicle tags", None, None, "oxygen", "nurse", "oxygen nurse"),
            "until": self.pick("until", None, 1200, 2500, 6000),
        }

    def call(self, count, at_s=0):
        """Add requests, some of them at the door and in the party of the one before."""
        chance = self.chance
        for _ in range(count):
            neighbour = self.requests[-1] if self.requests and chance.random() < 0.3 else {}
            row = self.place(f"r{len(self.requests)}", neighbour.get("id"))
            row["people"] = people = chance.choice([1, 1, 1, 1, 2, 3, 5, 11])
            if people > 1 and self.pick("mixed", False, True):
                row["stretchers"] = chance.randint(0, 1)
                row["wheelchairs"] = chance.randint(0, min(3, people - 1))
            elif people < 5:
                row["mobility"] = chance.choice(
                    ["walking"] * 4 + ["wheelchair"] * 2 + ["stretcher"]
                )
            tags = [
                self.pick("vehicle tags", *[None] * 6, "oxygen", "nurse"),
                self.pick("facility tags", *[None] * 6, "oxygen", "pets"),
            ]
            row |= {
                "companions": self.pick("companions", 0, 0, 0, 1, 1, 2, 4),
                "party": self.pick("parties", None, None, "A", "B", *[neighbour.get("party")] * 3),
                "needs": " ".join(sorted(set(filter(None, tags)))) or None,
                "destination": self.pick("destination", *[None] * 9, "gym", "hospital", "moon"),
                "deadline": self.pick("deadline", None, at_s + 600, at_s + 1500),
                "priority": self.pick("triage", "red", "yellow", "yellow", "black", *["green"] * 6),
                "time": at_s + (self.pick("later calls", 0, 0, 0, 700, 2000) or 0),
            }
            self.requests.append(row)
        return self.requests[len(self.requests) - count :]

    def table(self, rows, town=None):
        table = pd.DataFrame(rows).dropna(axis="columns", how="all")
        return town.table(*map(self.spots.get, table.id)).join(table) if town else table

    def solve(self, method):
        """Return the plan's JSON, and the matrix. Driving east takes longer than driving west."""
        matrix = {
            a: {b: abs(x - u) + abs(y - v) + max(0, u - x) // 4 for b, (u, v) in self.spots.items()}
            for a, (x, y) in self.spots.items()
        }
        plan = abrp_geo.solve_matrix(
            pd.DataFrame(matrix).T,
            requests=self.table(self.requests),
            facility=self.table(self.facilities),
            vehicles=self.table(self.vehicles),
            method=method,
            **self.options,
        )
        return json.loads(plan.to_json()), matrix

    def plan(self, town, method, **options):
        return town.grid().plan(
            self.table(self.requests, town),
            facility=self.table(self.facilities, town),
            capacity=None,
            vehicles=self.table(self.vehicles),
            method=method,
            slowdown=2,
            **self.options | options,
        )

    def news(self, town, plan, at_s):
        chance = self.chance
        vehicle, facility = chance.choice(plan.vehicles).id, chance.choice(plan.facilities).id
        events = [
            lambda: {"requests": self.table(self.call(chance.choice([1, 1, 3, 14]), at_s), town)},
            lambda: {"requests": self.table(self.call(1, at_s), town)},
            lambda: {"broken_down": [vehicle]},
            lambda: {"late": {vehicle: chance.choice([100, 900])}},
            # A new vehicle changes which are scarce. Trips that are kept do not heed that.
            lambda: {"vehicles": self.table([self.vehicle(len(plan.vehicles))]), "afresh": True},
            lambda: {"facility": self.table([{"id": facility, "status": "closed"}])},
            lambda: {"facility": self.table([{"id": facility, "status": "open"}])},
            lambda: {"afresh": True},
        ]
        return chance.choice(events)()


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(4 * SEEDS))
def test_on_a_matrix(seed, method):
    data, matrix = Incident(seed).solve(method)
    assert rules.broken(check(data), matrix) == {}
    plan = rules.Plan(rules.Incident(data, matrix), data["trips"])
    for trip in plan.trips:
        route = (trip[key] for key in ("vehicle", "depart_s", "stops", "facility"))
        assert trip["arrive_s"] == plan.would_arrive_s(*route)


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(SEEDS))
def test_on_roads_with_walks(town, seed, method):
    assert rules.broken(check(Incident(1000 + seed).plan(town, method, walk=250))) == {}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(SEEDS))
def test_through_a_chain_of_replans(town, seed):
    incident, at_s = Incident(2000 + seed), 0
    method = ("gr", "ordered", "gr", "ordered", "regroup")[seed % 5]
    plan = incident.plan(town, method, walk=incident.chance.choice([0, 0, 250]))
    for _ in range(6):
        at_s += incident.chance.choice([60, 250, 600])
        plan = abrp_geo.replan(plan, at_s, **incident.news(town, plan, at_s))
        assert rules.broken(check(plan)) == {}
