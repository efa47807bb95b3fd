"""Whole incidents, played one event at a time through `replan`.

python benchmarks/incidents.py [ROADS HOMES ...]

HOMES needs the columns lat and lon, and about 100 rows. Ten long incidents are shared among the
regions, and set against `dispatchers.py`. A region with 1,000 homes also shows how many people one
call moves. The 300 small incidents are in Monaco, and need no arguments.
"""

import random
import sys
import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict

import numpy as np
import pandas as pd
from dispatchers import CLASSES, LOAD_S, SEATS, UNLOAD_S, Call, Incident, Times, dispatch
from replanning import event, step

import abrp_geo

LONG, FIRST_CALLS, LATER_CALLS, SPAN_S = 10, 30, 60, 3 * 3600
SMALL, SOONER_S = 300, 300
METHODS = ("gr", "ordered", "regroup")
FACILITIES = ["f1", "f2"]


class Region:
    """Roads and homes. Two of the homes, drawn for each incident, serve as its facilities."""

    def __init__(self, roads: object, homes: object) -> None:
        self.roads, self.homes = abrp_geo.load_roads(roads), pd.read_csv(homes)[["lat", "lon"]]

    def draw(self, count: int, seed: int) -> tuple[pd.DataFrame, Times]:
        """Return two facilities and then so many homes, with the times between them."""
        places = self.homes.sample(min(len(self.homes), 2 * count + 2), random_state=seed)
        places["id"] = [*FACILITIES, *(f"c{n}" for n in range(len(places) - 2))]
        matrix = abrp_geo.travel_matrix(places[1:], places[:1], roads=self.roads)
        # A matrix has one facility. The other may be reached by another road than a stop there.
        second = abrp_geo.travel_matrix(places[2:], places[1:2], roads=self.roads)
        matrix.loc["f2", second.index] = second.loc["f2"]
        matrix.loc[second.index, "f2"] = second["f2"]
        usable = places[matrix.loc[FACILITIES, places.id].notna().all().to_numpy()]
        return usable[: count + 2], matrix.to_dict("index")

    def plan(self, places: pd.DataFrame, calls: Sequence[Call], buses: pd.DataFrame, method: str):
        options = {"load_time": LOAD_S, "unload_time": UNLOAD_S, "roads": self.roads}
        return abrp_geo.plan(rows(calls), places[:2], vehicles=buses, method=method, **options)


def rows(calls: Sequence[Call]) -> pd.DataFrame:
    return pd.DataFrame(map(asdict, calls)).drop(columns="at_s")


def fleet(names: Sequence[str], seats: int) -> pd.DataFrame:
    starts = [FACILITIES[number % 2] for number in range(len(names))]
    return pd.DataFrame({"id": names, "capacity": seats, "start": starts})


def calls_at(places: pd.DataFrame, seconds: Sequence[int], chance: random.Random) -> Iterator[Call]:
    for home, at_s in zip(places[2:].itertuples(), seconds, strict=False):
        priority = chance.choices(CLASSES, (8, 17, 75))[0]
        people = chance.choice((1, 1, 1, 2, 2, 3, 4, 6)) if priority == "green" else 1
        yield Call(home.id, home.lat, home.lon, people, priority, at_s)


def long_incident(region: Region, seed: int) -> list[float]:
    """Return the mean and the worst wait of `regroup` ÷ greedy's, and of `gr` ÷ in-order's."""
    chance, buses = random.Random(seed), fleet(["a", "b", "c"], SEATS)
    places, times = region.draw(FIRST_CALLS + LATER_CALLS, seed)
    seconds = [0] * FIRST_CALLS + sorted(chance.sample(range(60, SPAN_S), LATER_CALLS))
    calls = list(calls_at(places, seconds, chance))
    delays = [
        (chance.randrange(SPAN_S), bus, chance.randrange(180, 1200))
        for bus in (buses.id if seed % 2 else ())
    ]
    incident = Incident(
        calls, FACILITIES, dict(zip(buses.id, buses.start, strict=True)), delays, times
    )
    news = [(call.at_s, {"requests": rows([call])}) for call in calls if call.at_s]
    news += [(at_s, {"late": {bus: late_s}}) for at_s, bus, late_s in delays]
    called_s, ratios = {call.id: call.at_s for call in calls}, []
    for method in ("regroup", "gr"):
        plan = region.plan(places, calls[:FIRST_CALLS], buses, method)
        for at_s, keywords in sorted(news, key=lambda pair: pair[0]):
            plan = abrp_geo.replan(plan, at_s, roads=region.roads, **keywords)
        stops = ((stop, trip) for trip in plan.trips for stop in trip.stops)
        own = [t.arrive_s - called_s[s.id] for s, t in stops for _ in range(s.people)]
        arrivals = dispatch(incident, in_order=method == "gr")
        other = [arrivals[c.id] - c.at_s for c in calls for _ in range(c.people)]
        assert len(own) == len(other), "someone is unserved"
        ratios += [np.mean(own) / np.mean(other), max(own) / max(other)]
    return ratios


def idle_gain_s(plan: abrp_geo.Plan, times: Times, starts: Mapping[str, str]) -> float:
    """Return how much sooner a bus that has finished could bring in anyone who is at home."""
    gains, now_s = [0.0], plan.revision.at_s
    for bus in plan.revision.vehicles:
        if bus.id in plan.revision.out_of_service:
            continue
        here, free_s = starts[bus.id], bus.ready_s
        for trip in (trip for trip in plan.trips if trip.vehicle == bus.id):
            here, free_s = trip.facility, max(free_s, trip.arrive_s + UNLOAD_S * trip.people)
        for trip in plan.trips:
            for stop in trip.stops:
                if stop.people and not stop.transfer_from and max(now_s, free_s) < stop.arrive_s:
                    drive_s = times[here][stop.id] + min(times[stop.id][f] for f in FACILITIES)
                    gains.append(trip.arrive_s - free_s - drive_s - LOAD_S * stop.people)
    return max(gains)


def small_incident(region: Region, seed: int) -> float:
    """Play three events of any kind, and return the most that an idle bus could have gained."""
    chance = random.Random(seed)
    count, seats = chance.randint(3, 9), chance.choice((6, 8, 12))
    places, times = region.draw(count + 3, seed)
    calls, names = list(calls_at(places, [0] * (count + 3), chance)), list("abc"[: 2 + seed % 2])
    plan = region.plan(places, calls[:count], fleet(names, seats), METHODS[seed % 3])
    at_s, gains, starts = 0, [], defaultdict(lambda: "f1", b="f2")
    for call in calls[count:]:
        at_s += chance.randrange(30, 400)
        at_home = [s.id for t in plan.trips for s in t.stops if s.people and s.arrive_s > at_s]
        going = [
            name for name in names if not plan.revision or name not in plan.revision.out_of_service
        ]
        events = [
            {"requests": rows([call])},
            {"requests": rows([call])},
            {"late": {chance.choice(going): chance.randrange(300, 1800)}},
            {"vehicles": fleet([f"new-{at_s}"], seats)},
            *([{"cancel": [chance.choice(at_home)]}] if at_home else []),
            *([{"broken_down": [going[-1]]}] if len(going) > 1 else []),
        ]
        plan = abrp_geo.replan(plan, at_s, roads=region.roads, **chance.choice(events))
        gains.append(idle_gain_s(plan, times, starts))
    return max(gains)


def moved_by_one_call(region: Region, method: str) -> float:
    """Return the largest share of those waiting who change vehicle, over six separate calls."""
    chance, homes = random.Random(0), region.homes[:1000]
    facility = tuple(homes.iloc[0])
    plan = abrp_geo.plan(homes, facility, 20, vehicles=10, method=method, roads=region.roads)
    shares = []
    for kind in ("call", "call", "red") * 2:
        at_s = chance.randrange(plan.summary.last_arrival_s // 3)
        shares.append(step(plan, at_s, event(plan, at_s, kind, chance), region.roads)[1])
    return max(shares)


def main(paths: Sequence[str]) -> None:
    warnings.simplefilter("ignore", abrp_geo.AbrpWarning)
    demo = abrp_geo.demo_inputs()
    monaco = Region(demo["roads"], demo["requests"])
    gains = [small_incident(monaco, seed) for seed in range(SMALL)]
    print(
        f"An idle bus could bring someone in {SOONER_S // 60} minutes sooner: "
        f"{sum(gain_s >= SOONER_S for gain_s in gains)} of {SMALL} (at most {max(gains):.0f} s)"
    )
    regions = [Region(*pair) for pair in zip(paths[::2], paths[1::2], strict=True)]
    if regions:
        ratios = [long_incident(regions[seed % len(regions)], seed) for seed in range(LONG)]
        names = ("regroup's mean", "regroup's worst", "gr's mean", "gr's worst")
        for name, own in zip(names, np.transpose(ratios), strict=True):
            print(
                f"{name} wait ÷ its peer's: {own.mean():.2f} ({own.min():.2f} to {own.max():.2f})"
            )
    for region in (region for region in regions if len(region.homes) >= 1000):
        for method in METHODS:
            print(f"One call among 1,000, {method}: {moved_by_one_call(region, method):.1%} moved")


if __name__ == "__main__":
    if len(sys.argv) % 2 == 0:
        raise SystemExit(__doc__)
    main(sys.argv[1:])
