"""An undone change leaves the plan that would have been without it."""

import pytest
from shapely import box

import abrp_geo
from abrp_geo.api.revisions import undo
from tests.invariants import check


@pytest.fixture
def incident(town):
    roads = abrp_geo.load_roads(town.grid().save())
    people = [(100 + 90 * step, 195 + 200 * (step % 3)) for step in range(8)]
    return town.plan(*people, capacity=2, vehicles=2, load_time=30, roads=roads), roads


def bookings(plan):
    return sorted((s.id, t.vehicle, s.arrive_s, t.arrive_s) for t in plan.trips for s in t.stops)


@pytest.mark.parametrize("mistake", ["call", "cancel", "closure", "breakdown", "late", "vehicle"])
def test_everyone_is_back_on_their_old_trip_in_a_newer_revision(town, incident, mistake):
    first, roads = incident
    news = {
        "call": {"requests": town.table((700, 795), id=["new"], priority=["red"])},
        "cancel": {"cancel": [first.requests[-1].id]},
        "closure": {"closures": town.closures(box(150, -50, 250, 450))},
        "breakdown": {"broken_down": ["bus-1"]},
        "late": {"late": {"bus-1": 900}},
        "vehicle": {"vehicles": town.table((700, 595), id=["van"], capacity=[8])},
    }[mistake]
    mistaken = abrp_geo.replan(first, 60, roads=roads, **news)
    assert bookings(mistaken) != bookings(first)
    restored = undo(mistaken, first, 70, roads)
    check(restored)
    assert bookings(restored) == bookings(first)
    assert (restored.revision.number, restored.closures) == (2, ())
    assert abrp_geo.replan(restored, 80, roads=roads).revision.number == 3


def test_a_driver_who_was_given_other_orders_is_told_and_gets_a_new_sheet(incident):
    first, roads = incident
    restored = undo(
        abrp_geo.replan(first, 60, broken_down=["bus-1"], roads=roads), first, 70, roads
    )
    for state in restored.revision.vehicles:
        assert state.instruction.startswith("Disregard the last change.")
        assert (state.sheet_note, state.sheet_revision) == ("Reprint the sheet.", 2)


def test_pick_ups_on_which_the_two_plans_disagree_are_named(incident):
    first, roads = incident
    trip = next(trip for trip in first.trips if trip.vehicle == "bus-1")
    mistaken = abrp_geo.replan(first, 1, broken_down=["bus-1"], roads=roads)
    warning = undo(mistaken, first, trip.arrive_s, roads).warnings[0]
    assert "Ask whether these have been picked up" in warning
    assert all(stop.id in warning for stop in trip.stops)
