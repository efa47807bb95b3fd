"""What drivers and dispatchers hear when who boards has changed. The people are made up."""

from dataclasses import replace

import pandas as pd
import pytest

import abrp_geo
from abrp_geo.planning.replan.changes import moves_between
from abrp_geo.write.anonymity import anonymised


@pytest.fixture
def van_plan(town):
    van = pd.DataFrame({"id": ["van"], "layouts": "12+0+0; 6+2+0", "offers": "oxygen"})
    calls = town.grid().table((700, 795), id=["a"], people=2)
    return town.plan(calls, vehicles=van, start="2026-03-14T09:00")


def state_after(plan, **cells):
    revised = abrp_geo.replan(plan, 10, requests=pd.DataFrame({"id": ["a"]} | cells))
    (state,) = revised.revision.vehicles
    return state, revised


def test_a_driver_under_way_hears_of_a_wheelchair_and_its_layout(van_plan):
    state, _ = state_after(van_plan, wheelchairs=1)
    assert state.sheet_note == "Reprint the sheet."
    assert state.instruction.endswith(
        "Set up 6 seats + 2 wheelchair places. Now to board: a (1 walking, 1 wheelchair)."
    )


def test_a_new_need_is_told_once_and_stays_out_of_an_anonymous_pack(van_plan):
    state, revised = state_after(van_plan, needs="oxygen")
    assert state.sheet_note == "Reprint the sheet."
    assert state.instruction.endswith("Now to board: a (2 walking; needs oxygen).")
    assert "Set up" not in state.instruction
    assert "oxygen" not in anonymised(revised).revision.vehicles[0].instruction
    (later,) = abrp_geo.replan(revised, 20).revision.vehicles
    assert (later.sheet_note, "board" in later.instruction) == ("No reprint.", False)


def test_a_new_party_or_shift_needs_a_reprint_and_no_more_words(van_plan):
    state, _ = state_after(van_plan, party="Home")
    shift = pd.DataFrame({"id": ["van"], "until": "17:00"})
    (other,) = abrp_geo.replan(van_plan, 10, vehicles=shift).revision.vehicles
    assert state.sheet_note == other.sheet_note == "Reprint the sheet."
    assert "board" not in state.instruction + other.instruction


def test_a_stretcher_with_no_place_is_news_only_once(van_plan):
    _, revised = state_after(van_plan, stretchers=1)
    assert "Now unserved: a." in revised.revision.changes
    delayed = abrp_geo.replan(revised, 20, late={"van": 120})
    assert delayed.revision.moves
    assert "Now unserved: a." not in delayed.revision.changes


def test_two_of_a_row_who_swap_vehicles_have_both_moved(van_plan):
    (trip,) = van_plan.trips

    def part(vehicle, wheelchairs):
        stop = replace(trip.stops[0], people=1, wheelchairs=wheelchairs)
        return replace(trip, vehicle=vehicle, stops=(stop,))

    old = [part("one", 1), part("other", 0)]
    moves = moves_between(old, [part("one", 0), part("other", 1)])
    assert {(move.old.vehicle, move.new.vehicle) for move in moves} == {
        ("one", "other"),
        ("other", "one"),
    }
    assert moves_between(old, [part("one", 0), part("other", 0)]) == ()
