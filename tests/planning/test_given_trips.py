"""`--trips`: the user's own plan is timed as given, and each rule that it breaks is named."""

import pandas as pd
import pytest
import shapely

import abrp_geo
from tests.invariants import check
from tests.solve.small_cases import CLASSES, Case
from tests.solve.test_queues import with_queues

HOMES = [(100, 405), (700, 605), (300, 605), (500, 205)]
START = "2026-03-14T09:00"


@pytest.fixture(autouse=True)
def streets(town):
    town.grid()


def trips(*rows):
    """Make the table from rows such as "bus-1 1 a", which may end in a facility and a count."""
    columns = ["vehicle", "trip", "id", "facility", "people"]
    return pd.DataFrame([dict(zip(columns, row.split(), strict=False)) for row in rows])


def rows_of(plan):
    rows = [
        (trip.vehicle, number, stop.id, trip.facility, stop.people)
        for number, trip in enumerate(plan.trips)
        for stop in trip.stops
    ]
    return pd.DataFrame(rows, columns=["vehicle", "trip", "id", "facility", "people"])


def given(town, rows, requests=None, **options):
    people = town.table(*HOMES, id=list("abcd"), **requests or {})
    return town.plan(people, trips=trips(*rows), **options)


def broken(plan):
    return [line for line in plan.warnings if line.startswith("BROKEN RULE")]


def stops(plan):
    return [(t.vehicle, *(f"{s.id}{s.people}" for s in t.stops), t.facility) for t in plan.trips]


def test_the_trips_are_routed_and_printed_in_their_own_order(town, cli, tmp_path):
    town.table(*HOMES, id=list("abcd")).to_csv("calls.csv")
    trips("Red 1 b", "Blue 7 c", "Red 1 a", "Red 2 d").to_csv("trips.csv", index=False)
    facility = "{},{}".format(*town.latlon(50, -5))
    arguments = ["calls.csv", "--facility", facility, "--capacity", 2, "--roads", town.save()]
    status, out, _ = cli("plan", *arguments, "--trips", "trips.csv", "--out", "own")
    plan = abrp_geo.load_plan("own")
    assert (status, plan.method, broken(plan)) == (0, "given", [])
    assert [own[:-1] for own in stops(plan)] == [("Red", "b1", "a1"), ("Blue", "c1"), ("Red", "d1")]
    assert "Your trips break no rule" in out
    assert any("Blue" in path.name for path in (tmp_path / "own/sheets").iterdir())
    check(plan)
    assert stops(abrp_geo.replan(plan, 20)) == stops(plan)

    status, out, _ = cli("compare", *arguments, "--trips", "trips.csv", "--out", "gain")
    assert (status, "your own trips" in out) == (0, True)
    assert "With your own trips" in (tmp_path / "gain/compare.html").read_text("utf-8")


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("method", ["gr", "regroup"])
def test_a_methods_plan_gets_its_own_score_and_breaks_no_rule(method, seed):
    case = Case.random(seed, 12, 1 + seed % 3, 2, CLASSES)
    case = with_queues(case, seed, shared_doors=True) if seed % 2 else case
    plan = case.solve(method)
    again = case.solve(trips=rows_of(plan))
    assert case.trips_of(again) == case.trips_of(plan)
    assert again.summary.objective == plan.summary.objective
    assert (again.proven_optimal, again.summary.lower_bound, broken(again)) == (False, None, [])


def test_any_trips_on_a_matrix_are_timed_as_by_hand():
    case = Case.random(3, 4, 2, 2)
    for own in list(case.every_plan())[::301]:
        rows = [
            f"v{vehicle} {number} p{person} f{end}"
            for vehicle, series in enumerate(own)
            for number, (people, end) in enumerate(series)
            for person in people
        ]
        assert case.solve(trips=trips(*rows)).summary.objective == case.objective(own)


def test_those_who_are_left_out_are_listed(town):
    plan = given(town, ["v 1 a facility 2", "v 1 b"], {"people": [5, 1, 1, 2]})
    left = {entry.id: (entry.people, entry.cause) for entry in plan.unserved}
    assert left == {"a": (3, "left_out"), "c": (1, "left_out"), "d": (2, "left_out")}
    assert "Your trips leave out 6 people: a, c, d" in "".join(plan.warnings)
    check(plan)
    assert not abrp_geo.replan(plan, 10).unserved


def test_a_group_on_several_trips_gets_the_places_that_the_others_leave(town):
    rows = ["v 1 a", "v 1 b", "v 2 a", "v 3 c", "v 3 a", "v 3 d"]
    plan = given(town, rows, {"people": [10, 2, 1, 1]}, capacity=5)
    assert [own[1:-1] for own in stops(plan)] == [("a3", "b2"), ("a5",), ("c1", "a2", "d1")]
    assert not broken(plan)


def test_a_trip_with_no_facility_goes_to_the_nearest_that_suits(town):
    facility = town.table((100, 395), (700, 5), id=["school", "ward"], kind=["shelter", "hospital"])
    rows, classes = ["v 1 a", "v 2 b", "v 2 d", "w 1 c"], ["green", "green", "yellow", "yellow"]
    plan = given(town, rows, {"priority": classes}, facility=facility)
    ends = {trip.stops[0].id: trip.facility for trip in plan.trips}
    assert ends == {"a": "school", "b": "ward", "c": "ward"}
    assert any("name no facility" in line for line in plan.warnings)


ONE_TRIP = ["v 1 a F", "v 1 b F", "v 1 c F", "v 1 d F"]
ONE_BY_ONE = ["v 1 a F", "v 2 b F", "v 3 c F", "v 4 d F"]
LAST_IS = {"priority": ["green", "green", "green", "red"]}


@pytest.mark.parametrize(
    ("rows", "requests", "facility", "vehicle", "words"),
    [
        (ONE_TRIP, {}, {}, {"capacity": 3}, "seats or the places for these trips: v trip 1 (4"),
        (ONE_TRIP, {"wheelchairs": [0, 1, 0, 0]}, {}, {"wheelchairs": 0}, "or the places"),
        (ONE_TRIP, {"needs": [None, "oxygen", None, None]}, {}, {}, "offer what these need: b"),
        (ONE_TRIP, {"needs": [None, "pets", None, None]}, {}, {}, "b to F (no pets)"),
        (ONE_TRIP, {}, {"beds": [3, 9]}, {}, "F is sent more people than it has beds for: 4"),
        (
            ONE_BY_ONE,
            {},
            {"accepts": ["red", None]},
            {},
            "accept the triage class of these: a to F",
        ),
        (ONE_TRIP, {"priority": ["yellow"] * 4}, {"kind": ["shelter", "hospital"]}, {}, "no hosp"),
        (ONE_TRIP, {"destination": [None, None, "G", None]}, {}, {}, "destination: c to F"),
        (ONE_TRIP, {"deadline": [None, None, None, 100]}, {}, {}, "after their deadline: d"),
        (ONE_TRIP, {}, {}, {"until": 200}, "past the end of their shift: v"),
        (ONE_BY_ONE, LAST_IS, {}, {}, "reds are in over 10 min after all the reds could be: d"),
        (ONE_TRIP, {"time": ["09:00", "11:00", "09:00", "09:00"]}, {}, {}, "later call"),
        ([*ONE_TRIP, "v 2 b F"], {}, {}, {}, "than the trips would fetch at these: b"),
        (
            ["v 1 a F 1", "v 2 a F"],
            {"people": [3, 1, 1, 1]},
            {},
            {},
            "share one trip, and do not: a",
        ),
        (["v 1 a F", "v 2 b G"], {"party": ["x", "x", None, None]}, {}, {}, "parted from others"),
        (["v 1 a F 1", "v 2 a F"], {"companions": [1, 0, 0, 0]}, {}, {}, "companions of these"),
        (["w 1 a F", "w 2 b F"], {"needs": [None, "oxygen", None, None]}, {}, {}, "more: w trip 1"),
    ],
)
def test_each_broken_rule_is_named(town, rows, requests, facility, vehicle, words):
    facility = town.table((50, -5), (700, 5), id=["F", "G"], offers=[None, "pets"], **facility)
    fleet = [{"id": "v", "capacity": 9} | vehicle, {"id": "w", "capacity": 9, "offers": "oxygen"}]
    options = {"facility": facility, "vehicles": pd.DataFrame(fleet), "load_time": 200}
    plan = given(town, rows, requests, start=START, **options)
    assert words in "\n".join(broken(plan))
    assert f"Your trips break {len(broken(plan))} rule" in str(plan)
    everyone = sum(request.everyone.total for request in plan.requests)
    assert plan.summary.people + plan.summary.unserved_people == everyone


def test_the_sheets_of_a_plan_that_breaks_a_rule_say_so(town, tmp_path):
    for capacity in (3, 4):
        given(town, [row[:-2] for row in ONE_TRIP], capacity=capacity).save(tmp_path / "pack")
        sheet = (tmp_path / "pack/sheets/v.html").read_text("utf-8")
        assert ("Ask dispatch before you leave" in sheet) == (capacity == 3)


def test_a_red_who_rides_round_the_town_is_named(town):
    plan = given(town, ["v 1 d", "v 1 a", "v 1 b", "v 1 c"], LAST_IS, load_time=200)
    assert "add over 10 min to these trips with reds: v trip 1" in "".join(broken(plan))


def test_a_stop_that_the_vehicle_cannot_reach_is_taken_off(town):
    town.way((800, 800), (1900, 800), maxweight="5")
    fleet = pd.DataFrame({"id": ["v", "w"], "capacity": 4, "profile": ["bus", "ambulance"]})
    people = town.table((100, 405), (1800, 805), id=["a", "b"])
    plan = town.plan(people, trips=trips("v 1 a", "v 1 b"), vehicles=fleet)
    assert stops(plan) == [("v", "a1", "facility")]
    assert "v was to fetch them" in plan.unserved[0].reason
    assert "cannot drive to these stops" in broken(plan)[0]


def test_no_trip_is_printed_that_a_later_closure_would_catch(town):
    flood = town.closures(shapely.box(610, 420, 900, 900), **{"from": ["2026-03-14 09:05"]})
    rows = ["v 1 a", "v 1 c", "v 2 d", "v 2 b"]
    plan = given(town, rows, closures=flood, start=START, capacity=1)
    assert [own[1:-1] for own in stops(plan)] == [("a1", "c1"), ("d1",)]
    assert [(entry.id, entry.cause) for entry in plan.unserved] == [("b", "in_closure")]
    assert "caught by a closure" in "".join(broken(plan))


def test_rows_that_go_against_the_trips_numbers_get_a_warning(town):
    with pytest.warns(match="order of the rows"):
        assert given(town, ["v 2 a", "v 1 b"]).trips[0].stops[0].id == "a"


@pytest.mark.parametrize(
    ("rows", "vehicles", "words"),
    [
        (["v 1 a", "v 1 x"], 1, r"no request that is in force has the id in row 2 \(.*x"),
        (["v 1 a", "v 1"], 1, "id is blank in row 2"),
        (["v 1"], 1, "no column for id"),
        (["v 1 a there"], 1, "facility is not known in row 1.*Use one of F, G"),
        (["v 1 a F", "v 1 b G"], 1, "another facility.*row 2"),
        (["v 1 a F many"], 1, "people is not a whole number"),
        (["u 1 a", "v 1 b", "w 1 c"], 2, "name 3 vehicles"),
        (["x 1 a"], pd.DataFrame({"id": ["v"]}), "not in the fleet in row 1.*Use one of v"),
    ],
)
def test_a_bad_file_is_refused_by_its_rows(town, rows, vehicles, words):
    facility = town.table((50, -5), (700, 5), id=["F", "G"])
    with pytest.raises(abrp_geo.InputError, match=words):
        given(town, rows, facility=facility, vehicles=vehicles)
