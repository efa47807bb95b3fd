"""`regroup` against brute force on small matrices, with each rule alone and with several at once.

The brute force lists every plan, best first, and takes the first that `tests.rules` lets pass.
"""

import json
import random
from collections import Counter
from itertools import groupby, permutations, product
from math import inf

import pandas as pd
import pytest

import abrp_geo
from tests import rules
from tests.invariants import check
from tests.support import seeds

HARD_RULES = (
    *(rules.beds, rules.one_trip, rules.one_facility, rules.facility_needs),
    *(rules.conflicting_needs, rules.hospital_beds, rules.scarce_vehicles),
)
# The cells that bring each rule in, by the row's id. The rows a to d wait; v and w are vehicles.
FEATURES = {
    "places": {
        "a": {"mobility": "wheelchair"},
        "b": {"mobility": "wheelchair"},
        "c": {"mobility": "wheelchair"},
        "v": {"capacity": 6, "wheelchairs": 1},
        "w": {"capacity": 6, "wheelchairs": 1},
    },
    "layouts": {
        "a": {"mobility": "wheelchair"},
        "b": {"mobility": "wheelchair"},
        "v": {"capacity": 6, "layouts": "6+0+0; 2+2+0"},
        "w": {"capacity": 6, "layouts": "6+0+0; 0+1+0"},
    },
    "scarce lift": {
        "a": {"mobility": "wheelchair"},
        "v": {"wheelchairs": 0},
        "w": {"wheelchairs": 1},
    },
    "scarce ambulance": {
        "c": {"mobility": "stretcher"},
        "d": {"mobility": "stretcher"},
        "v": {"wheelchairs": 1},
        "w": {"stretchers": 1},
    },
    "mixed row": {"b": {"people": 2, "wheelchairs": 1, "together": "no"}},
    "companions": {"a": {"companions": 2}, "c": {"companions": 1, "priority": "yellow"}},
    "party": {"a": {"party": "P"}, "d": {"party": "P"}},
    "party at one door": {"b": {"party": "Q", "door": "c"}, "c": {"party": "Q", "people": 2}},
    "vehicle tag": {"d": {"needs": "nurse"}, "w": {"offers": "nurse"}},
    "facility tag": {"b": {"needs": "pets"}, "gym": {"offers": "pets"}},
    "destination": {"a": {"destination": "hall"}},
    "hospital beds": {"hall": {"kind": "hospital", "beds": 6}, "c": {"priority": "yellow"}},
    "opens": {"gym": {"opens": 1500}, "hall": {"opens": 700}},
    "until": {"v": {"until": 900}},
    "every shift ends": {"v": {"until": 900}, "w": {"until": 1300}},
    "deadline": {"c": {"deadline": 450, "people": 2}, "d": {"deadline": 500}},
}
# Without these, the same people wait, but no rule applies to them.
RULE_COLUMNS = (
    *("wheelchairs", "stretchers", "layouts", "companions", "party", "needs", "destination"),
    *("beds", "opens", "until", "deadline"),
)
CASES_OF_A_RULE = 6


def solve(seed, features, method="regroup", without=()):
    """Return the JSON of the plan for four requests with these features, and the matrix."""
    chance = random.Random(seed)
    rows = {id_: {"people": 1} for id_ in "abcd"} | {"gym": {}, "hall": {}}
    spots = {id_: (chance.randrange(500), chance.randrange(500)) for id_ in rows}
    rows |= {"v": {"capacity": 4, "start": "gym"}, "w": {"capacity": 3, "start": "hall"}}
    for feature in features:
        for id_, cells in FEATURES[feature].items():
            rows[id_] |= {key: cell for key, cell in cells.items() if key not in without}
    if any("kind" in row for row in rows.values()):
        rows["gym"]["kind"] = "shelter"
    for id_ in "abcd":
        spots[id_] = spots[rows[id_].pop("door", id_)]
    matrix = {
        a: {b: abs(x - u) + abs(y - v) + max(0, u - x) // 4 for b, (u, v) in spots.items()}
        for a, (x, y) in spots.items()
    }
    tables = {
        name: pd.DataFrame([{"id": id_} | rows[id_] for id_ in ids])
        for name, ids in {"requests": "abcd", "facility": ["gym", "hall"], "vehicles": "vw"}.items()
    }
    plan = abrp_geo.solve_matrix(
        pd.DataFrame(matrix).T, method=method, load_time=60, unload_time=20, **tables
    )
    return json.loads(plan.to_json()), matrix


def drive(incident, vehicle, here, depart_s, persons, facility):
    """Return the trip that fetches these people in this order."""
    clock, stops = depart_s, []
    for id_, boarding in groupby(persons, key=lambda person: person.id):
        people = rules.count(list(boarding))
        clock, here = clock + incident.matrix[here][id_], id_
        stops.append(
            {"id": id_, "arrive_s": clock, "people": people.total(), "transfer_from": ""}
            | {"wheelchairs": people["wheelchair"], "stretchers": people["stretcher"]}
            | {"companions": people["companions"]}
        )
        clock += incident.boarding_s(people)
    arrive_s = max(
        clock + incident.matrix[here][facility], incident.facilities[facility]["opens_s"]
    )
    people, until_s = rules.count(persons).total(), incident.vehicles[vehicle]["until_s"]
    ends_s = arrive_s + people * incident.settings["unload_time"]
    return {
        "vehicle": vehicle,
        "facility": facility,
        "stops": stops,
        "people": people,
        "depart_s": depart_s,
        "arrive_s": arrive_s,
        "ends_s": ends_s,
        "overtime_s": 0 if until_s is None else max(0, ends_s - until_s),
    }


def schedules(incident, vehicle, bundles, limit, trips=()):
    """Yield each way for the vehicle to bring in these bundles too, with its score."""
    score = rules.score(incident, trips)
    # A further trip can only add to each part of the score.
    if score > limit:
        return
    if not bundles:
        yield score, trips
    start = incident.vehicles[vehicle]["start_facility"], 0
    here, free_s = (trips[-1]["facility"], trips[-1]["ends_s"]) if trips else start
    for size in range(1, len(bundles) + 1):
        for order in permutations(range(len(bundles)), size):
            persons = [person for number in order for person in bundles[number]]
            others = [bundle for number, bundle in enumerate(bundles) if number not in order]
            for facility in incident.open if vehicle in incident.carriers(persons) else ():
                trip = drive(incident, vehicle, here, free_s, persons, facility)
                # A trip stops once for each request.
                if max(Counter(stop["id"] for stop in trip["stops"]).values()) == 1:
                    yield from schedules(incident, vehicle, others, limit, (*trips, trip))


def brute_force(data, matrix, hard_rules=HARD_RULES, limit=(inf,)):
    """Return the trips of the best plan that obeys the rules, and scores no more than `limit`."""
    incident, bundles, plans = rules.Incident(data, matrix), [], []
    for id_ in incident.requests:
        persons = incident.persons(id_)
        bundles += [persons] if incident.is_household(id_) else [[person] for person in persons]
    for owners in product(incident.fleet, repeat=len(bundles)):
        each = []
        for id_ in incident.fleet:
            own = [bundle for bundle, owner in zip(bundles, owners, strict=True) if owner == id_]
            each.append(schedules(incident, id_, own, limit))
        for (one, trips), (other, more) in product(*each):
            plans.append((tuple(map(sum, zip(one, other, strict=True))), trips + more))
    for _, trips in sorted(plans, key=lambda pair: pair[0]):
        plan = rules.Plan(incident, sorted(trips, key=lambda trip: trip["depart_s"]))
        if not any(any(rule(plan, incident)) for rule in hard_rules):
            return plan.trips
    raise AssertionError("no plan obeys the rules")


def best_score(data, matrix, **options):
    return rules.score(rules.Incident(data), brute_force(data, matrix, **options))


def check_regroup(seed, features):
    data, matrix = solve(seed, features)
    assert rules.broken(check(data), matrix) == {}
    score = rules.score(rules.Incident(data), data["trips"])
    assert score == best_score(data, matrix, limit=score)


@pytest.mark.parametrize("feature", FEATURES)
@pytest.mark.parametrize("seed", seeds(CASES_OF_A_RULE, quick=1))
def test_each_rule_alone(seed, feature):
    check_regroup(seed, [feature])


def several(seed):
    chance = random.Random(seed)
    fleets = list(FEATURES)[:4]
    others = [feature for feature in FEATURES if feature not in fleets]
    return [chance.choice(fleets), *chance.sample(others, chance.randint(2, 5))]


@pytest.mark.parametrize("seed", seeds(40, quick=3))
def test_several_rules_at_once(seed):
    check_regroup(seed, several(seed))


@pytest.mark.slow
@pytest.mark.parametrize("feature", FEATURES)
def test_each_rule_changes_the_best_plan_of_some_case(feature):
    def changes(seed):
        case = solve(seed, [feature], "gr")
        if feature.startswith("scarce"):
            free = best_score(*case, hard_rules=set(HARD_RULES) - {rules.scarce_vehicles})
        else:
            free = best_score(*solve(seed, [feature], "gr", without=RULE_COLUMNS))
        return best_score(*case) != free

    assert any(map(changes, range(CASES_OF_A_RULE)))
