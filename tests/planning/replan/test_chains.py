"""Long chains of random events on the roads of Monaco."""

import json
import os
import random

import geopandas as gpd
import pandas as pd
import pytest
import shapely

import abrp_geo
from abrp_geo.model import polyline
from tests.invariants import check
from tests.planning.replan.driving import check_the_driving, check_the_past
from tests.support import seeds

# For a longer hunt, name other seeds, such as 0-100.
FIRST, END = map(int, os.environ.get("ABRP_GEO_CHAINS", "3-7").split("-"))
SEEDS = seeds(END, quick=FIRST + 1)[FIRST:]
FACILITIES = pd.DataFrame(
    {
        "id": ["pg", "cardio", "east"],
        "lat": [43.730405, 43.73763, 43.7452],
        "lon": [7.411408, 7.424859, 7.4301],
    }
)


class Incident:
    """Makes the news up, and keeps its own list of who has called."""

    def __init__(self, seed, demo):
        self.chance = chance = random.Random(seed)
        self.homes = pd.read_csv(demo["requests"])[["lat", "lon"]].to_numpy().tolist()
        self.calls, self.at_s, self.ran_ahead = {}, 0, False
        self.plan = abrp_geo.plan(
            self.new_calls(24),
            FACILITIES[:2].assign(beds=[chance.choice([25, 90]) for _ in range(2)]),
            8,
            vehicles=3,
            method=("gr", "ordered", "gr", "ordered", "gr", "regroup")[seed % 6],
            roads=demo["roads"],
            load_time=20,
            unload_time=chance.choice([0, 10]),
            stop_side=chance.choice(["kerb", "any"]),
            start="2026-03-14T23:30",
        )

    def new_calls(self, count):
        rows = []
        for _ in range(count):
            lat, lon = self.chance.choice(self.homes)
            row = {"id": f"c{len(self.calls)}", "lat": lat, "lon": lon}
            row["people"] = self.chance.choice([1, 1, 1, 2, 4, 11])
            row["priority"] = self.chance.choice(["red", "yellow", *["green"] * 6])
            row["time"] = self.at_s + self.chance.choice([0, 0, 0, 0, 1500])
            self.calls[row["id"]] = row
            rows.append(row)
        return pd.DataFrame(rows)

    def news(self):
        chance, plan = self.chance, self.plan
        vehicle, request = chance.choice(plan.vehicles).id, chance.choice(plan.requests)
        out = plan.revision.out_of_service if plan.revision else ()
        adrift = [entry.id for entry in plan.unserved if entry.vehicle]
        lat, lon = chance.choice(self.homes)
        events = [
            lambda: {"requests": self.new_calls(chance.choice([1, 1, 3, 14]))},
            lambda: {"requests": self.update(request, priority=chance.choice(["red", "green"]))},
            lambda: {"requests": self.update(request, people=request.people + 2)},
            lambda: {"requests": self.update(request, lat=lat, lon=lon)},
            lambda: {"requests": pd.DataFrame(self.calls.values()).sample(frac=1, random_state=1)},
            lambda: {"cancel": [chance.choice(adrift or [request.id])]},
            lambda: {"late": {vehicle: chance.choice([-200, 100, 900])}},
            lambda: {"broken_down": [vehicle]},
            lambda: {"out_of_service": [vehicle]},
            lambda: {"vehicles": pd.DataFrame({"id": list(out or [vehicle])})},
            lambda: {"vehicles": pd.DataFrame({"id": list(out or [vehicle])})},
            lambda: {"vehicles": pd.DataFrame({"id": [f"van-{self.at_s}"], "capacity": 5})},
            lambda: {"facility": self.facility(beds=chance.choice([0, 12, 200]), status="open")},
            lambda: {"facility": self.facility(status=chance.choice(["open", "closed"]))},
            lambda: {"closures": self.closure()},
            lambda: {"reopen": [closure.id for closure in plan.closures]},
            lambda: {"afresh": plan.method != "regroup"},
        ]
        return chance.choice(events)() | chance.choice(events[5:])()

    def update(self, request, **changes):
        self.calls[request.id] |= changes
        return pd.DataFrame([{"id": request.id, **changes}])

    def facility(self, **changes):
        return FACILITIES.iloc[[self.chance.randrange(3)]].assign(**changes)

    def closure(self):
        """On some vehicle's way, if any is going anywhere."""
        legs = [
            leg for t in self.plan.trips for leg in t.legs if leg.depart_s + leg.drive_s > self.at_s
        ]
        points = polyline.decode(self.chance.choice(legs[:6]).path) if legs else [(7.42, 43.735)]
        slowdown = self.chance.choice([None, None, 3])
        shape = shapely.Point(self.chance.choice(points)).buffer(5e-3 if slowdown else 3e-4)
        return gpd.GeoDataFrame({"slowdown": [slowdown]}, geometry=[shape], crs=4326)


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
def test_nobody_is_lost_the_past_stands_and_no_vehicle_jumps(seed, demo, tmp_path):
    incident = Incident(seed, demo)
    for number in range(1, 16):
        incident.at_s += incident.chance.choice([0, 40, 200, 600])
        old, news = incident.plan, incident.news()
        new = abrp_geo.replan(old, incident.at_s, **news)
        (tmp_path / "plan.json").write_text(new.to_json(), "utf-8")
        incident.plan = new = abrp_geo.load_plan(tmp_path)
        incident.ran_ahead |= min(news.get("late", {}).values(), default=0) < 0
        check(json.loads(new.to_json()), ran_ahead=incident.ran_ahead)
        assert new.revision.number == number
        assert sorted(request.id for request in new.requests) == sorted(incident.calls)
        check_the_past(old, new, news)
        check_the_driving(new)
    new.save(tmp_path / "pack")
