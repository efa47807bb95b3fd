"""Promises and limits over a whole incident, however many revisions it takes."""

from pathlib import Path

import pandas as pd
import pytest

import abrp_geo
from tests.invariants import check

CASES = Path(__file__).parents[2] / "cases" / "live"
HOSPITAL = "43.7304,7.4114"


@pytest.fixture(scope="module")
def roads():
    return abrp_geo.load_roads(abrp_geo.demo_inputs()["roads"])


def booking(plan, request):
    """Return the request's stop and its trip."""
    return next((s, t) for t in plan.trips for s in t.stops if s.id == request and s.people)


def played(roads, first, calls, seats, minutes, *, afresh=False, **options):
    """Return the first plan and the last, with one call at each of the minutes."""
    start = plan = abrp_geo.plan(first, HOSPITAL, seats, roads=roads, load_time=30, **options)
    calls = pd.read_csv(CASES / calls)
    for row, minute in zip(range(len(calls)), minutes, strict=False):
        news = calls[row : row + 1]
        plan = abrp_geo.replan(plan, 60 * minute, requests=news, roads=roads, afresh=afresh)
    check(plan)
    return start, plan


@pytest.mark.parametrize("afresh", [False, True])
@pytest.mark.parametrize("method", ["gr", "ordered", "regroup"])
def test_calls_add_at_most_ten_minutes_in_all_to_a_reds_trip(roads, method, afresh):
    case = (CASES / "far-red.csv", "far-red-calls.csv", 50, range(17, 60, 5))
    first, last = played(roads, *case, method=method, afresh=afresh)
    assert booking(last, "red")[1].arrive_s <= booking(first, "red")[1].arrive_s + 600


@pytest.mark.slow
@pytest.mark.parametrize(
    ("priority", "max_delay", "latest_minute"),
    [("yellow", None, 60), ("green", None, 150), ("green", 1800, 17 + 30), ("yellow", 300, 17 + 5)],
)
def test_a_far_caller_is_not_put_off_for_as_long_as_others_call(
    roads, priority, max_delay, latest_minute
):
    far = pd.read_csv(CASES / "far-yellow.csv").assign(priority=priority)
    case = (far, "far-yellow-calls.csv", 16, range(1, 200, 12))
    _, last = played(roads, *case, method="regroup", max_delay=max_delay)
    assert booking(last, "far")[0].arrive_s < 60 * latest_minute


@pytest.fixture
def queue(town):
    """Two buses of two seats, and 24 people who live about as far away as one another."""
    homes = [(x, y) for x in range(500, 800, 25) for y in (590, 790)]
    return town.grid().plan(*homes, capacity=2, vehicles=2, load_time=30)


def test_those_of_a_very_late_bus_keep_their_place_in_the_queue(queue):
    new = abrp_geo.replan(queue, 0, late={"bus-1": 1800})
    check(new)
    leaves = [booking(new, request.id)[1].depart_s for request in new.requests]
    longest_s = max(trip.arrive_s - trip.depart_s for trip in queue.trips)
    assert all(mine <= min(leaves[n:]) + longest_s for n, mine in enumerate(leaves))


def test_someone_who_is_still_waiting_is_fetched_before_those_who_called_later(queue):
    missed, at_s = queue.trips[0].stops[0].id, queue.trips[3].arrive_s
    report = pd.DataFrame({"time": [at_s], "event": "waiting", "request": missed})
    new = abrp_geo.replan(queue, at_s, reports=report)
    check(new)
    later = [trip.depart_s for trip in new.trips if trip.depart_s >= at_s]
    assert booking(new, missed)[1].depart_s <= min(later)
