"""Orders say all that differs from a driver's sheet, and callers are rung when it matters."""

import random

import pandas as pd
import pytest
from shapely import box

import abrp_geo
from abrp_geo import messages
from abrp_geo.api.revisions import moves_worth_a_call, undo
from abrp_geo.incident.told import first_told, last_told
from abrp_geo.model.events import ToldDriver
from abrp_geo.model.halts import with_due_times


def order(plan):
    return plan.revision.vehicles[0].instruction


def is_routine(plan):
    return messages.is_routine(plan.revision.vehicles[0].instruction_message)


@pytest.fixture
def two_facilities(town):
    names = {"id": ["h", "g"], "name": ["Hospital", "Gym"], "beds": 10}
    facilities = town.grid().table((50, -5), (-5, 750), **names)
    plan = town.plan(town.table((700, -5), people=3), facility=facilities)
    assert plan.trips[0].facility == "h"
    return plan


@pytest.mark.parametrize(
    ("news", "why"),
    [
        ({"beds": 0}, "is full"),
        ({"beds": 1}, "would be too full"),
        ({"status": "closed"}, "is closed"),
    ],
)
def test_a_diverted_driver_hears_where_to_and_why(two_facilities, news, why):
    new = abrp_geo.replan(two_facilities, 10, facility=pd.DataFrame({"id": ["h"]} | news))
    assert f"This trip now ends at Gym, not at Hospital, which {why}." in order(new)
    assert not is_routine(new)
    assert is_routine(abrp_geo.replan(new, 20))


def test_undoing_tells_the_driver_and_the_caller_of_the_old_facility(two_facilities, town):
    roads, news = abrp_geo.load_roads(town.save()), pd.DataFrame({"id": ["h"], "beds": 0})
    mistaken = abrp_geo.replan(two_facilities, 10, facility=news)
    undone = undo(mistaken, two_facilities, 20, roads)
    assert "This trip now ends at Hospital, not at Gym." in order(undone)
    assert "Callers to ring again: r1." in undone.revision.changes
    assert last_told(undone)["r1"][0].facility == "h"
    assert len({event.id for event in undone.events}) == len(undone.events)


def test_a_closure_gives_the_road_and_the_next_turn(town):
    town.way((0, 0), (200, 0), (400, 0), (600, 0), (800, 0), name="Main Street")
    town.way((200, 0), (200, 300), (600, 300), (600, 0), name="Loop Road")
    old = town.plan((700, -5))
    new = abrp_geo.replan(old, 5, closures=town.closures(box(380, -9, 420, 9), name=["Slide"]))
    assert order(new).startswith("NEW ROUTE to r1")
    assert "Your old route is closed on Main Street (Slide)." in order(new)
    assert "Next turn, if you are on Main Street: Turn left onto Loop Road." in order(new)
    assert "The way to facility changes on Main Street: Turn right onto Loop Road." in order(new)
    assert is_routine(abrp_geo.replan(new, 6))


def test_a_closure_off_the_route_is_no_news(town):
    old = town.grid().plan((700, -5))
    new = abrp_geo.replan(old, 5, closures=town.closures(box(380, 690, 420, 710)))
    assert is_routine(new)
    assert "closed" not in order(new)


def test_where_a_cut_off_vehicle_is_is_only_assumed(town):
    town.way((0, 0), (200, 0), (400, 0), (800, 0), name="Main Street")
    old = town.plan((700, -5))
    closure = town.closures(box(280, -9, 320, 9))
    new = abrp_geo.replan(old, old.trips[0].stops[0].arrive_s + 5, closures=closure)
    assert order(new).startswith("CUT OFF: stay there, with 1 aboard. That is assumed: confirm")


def test_phones_are_for_the_call_backs_and_not_for_an_anonymous_pack(town, tmp_path):
    calls = town.grid().table((700, 795), id=["Ann"], name="Ann", phone="0612 345 678")
    new = abrp_geo.replan(town.plan(calls), 10, late={"bus-1": 1000})
    assert [move.id for move in moves_worth_a_call(new)] == ["Ann"]
    new.save(tmp_path / "own")
    row = pd.read_csv(tmp_path / "own/changes.csv").iloc[0]
    assert (row.ring, row.phone) == ("yes", "0612 345 678")
    new.save(tmp_path / "shared", anonymous=True)
    for name in ("changes.csv", "plan.json"):
        text = (tmp_path / "shared" / name).read_text("utf-8")
        assert "345 678" not in text
        assert "Ann" not in text


def ahead(plan, at_s):
    """Each waiting request's vehicle, and when it comes. Neighbours share that time."""
    return {
        stop.id: (trip.vehicle, due_s)
        for trip in plan.trips
        for stop, due_s in with_due_times(trip)
        if stop.people and not stop.aboard and stop.arrive_s > at_s
    }


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_what_people_have_been_told_is_never_far_from_the_plan(town, seed):
    """Callers and drivers here remember only what the revisions ask to have passed on."""
    rng, roads = random.Random(seed), abrp_geo.load_roads(town.grid().save())

    def home():
        return rng.randrange(20, 780), rng.choice((195, 395, 595, 795))

    homes, method = [home() for _ in range(12)], rng.choice(("gr", "regroup"))
    first = town.plan(*homes, capacity=3, vehicles=2, load_time=200, roads=roads, method=method)
    plan, heard, at_s = first, ahead(first, -1), 0
    printed = {vehicle.id: ahead(first, -1) for vehicle in first.vehicles}
    for step in range(8):
        at_s += rng.randrange(30, 300)
        news = rng.choice(
            [
                {"late": {rng.choice(("bus-1", "bus-2")): rng.randrange(200, 590)}},
                {"requests": town.table(home(), id=[f"new{step}"])},
                {"cancel": list(ahead(plan, at_s))[-1:]},
            ]
        )
        old, plan = plan, abrp_geo.replan(plan, at_s, roads=roads, **news)
        now, rung = ahead(plan, at_s), {move.id for move in plan.revision.call_backs}
        for request, (vehicle, second) in now.items():
            told = heard.setdefault(request, (vehicle, second))
            assert (request in rung) == (told[0] != vehicle or abs(told[1] - second) > 900)
            if request in rung:
                heard[request] = vehicle, second
        for state in plan.revision.vehicles:
            own = {request for request, (vehicle, _) in now.items() if vehicle == state.id}
            had = {r for r, (vehicle, _) in ahead(old, at_s).items() if vehicle == state.id}
            named = {
                item
                for part in state.instruction_message.walk()
                for name in part.params
                for item in part.items(name)
            }
            made = ahead(old, -1).keys() - ahead(old, at_s).keys()
            assert not had or (own ^ had) - made <= named
            if state.sheet_revision == plan.revision.number:
                printed[state.id] = now
            for request in own:
                vehicle, second = printed[state.id][request]
                assert vehicle == state.id
                assert abs(second - now[request][1]) < 600
        assert sum(isinstance(event, ToldDriver) for event in plan.events) <= 4
        assert len({event.id for event in plan.events}) == len(plan.events)
    assert first_told(first).items() <= first_told(plan).items()
