"""Updates of places, needs and hours."""

import pandas as pd
import pytest

import abrp_geo

FLEET = {
    "id": ["bus", "van", "old"],
    "capacity": [20, None, 9],
    "wheelchairs": [2, None, None],
    "stretchers": [1, None, None],
    "layouts": [None, "12+0+0; 6+2+0", None],
    "offers": ["oxygen", None, None],
    "until": ["11:00", None, None],
}


@pytest.fixture
def lists(town):
    calls = {
        "id": ["a", "b"],
        "people": [3, 1],
        "mobility": ["wheelchair", None],
        "companions": [0, 2],
        "needs": ["oxygen", None],
        "party": "H1",
        "destination": "hall",
    }
    return {
        "requests": town.grid().table((700, 790), (700, 590), **calls),
        "facility": town.table((50, -5), id="hall", opens="07:00", offers="pets"),
        "vehicles": pd.DataFrame(FLEET),
    }


@pytest.fixture
def old(town, lists):
    return abrp_geo.plan(**lists, roads=town.save(), drive_on="right", start="2026-03-14 08:00")


def updated(old, subject, at=1, **cells):
    """Return the thing that one row has updated, and the new plan."""
    new = abrp_geo.replan(old, at, **{subject: pd.DataFrame([cells])})
    things = new.facilities if subject == "facility" else getattr(new, subject)
    return next(thing for thing in things if thing.id == cells["id"]), new


@pytest.mark.parametrize("at", ["08:01", "21:00"])
def test_lists_that_are_given_again_change_nothing(old, lists, at):
    new = abrp_geo.replan(old, at, **lists)
    assert new.requests == old.requests
    assert (new.facilities, new.vehicles) == (old.facilities, old.vehicles)


@pytest.mark.parametrize(
    ("cells", "capacity", "layouts"),
    [
        ({"id": "bus", "capacity": 30}, 30, [(30, 2, 1)]),
        ({"id": "bus", "capacity": 0}, 0, [(0, 2, 1)]),
        ({"id": "bus", "wheelchairs": 0}, 20, [(20, 0, 1)]),
        ({"id": "bus", "layouts": "5+0+2"}, 5, [(5, 0, 2)]),
        ({"id": "van", "capacity": 12}, 12, [(12, 0, 0), (6, 2, 0)]),
        ({"id": "van", "capacity": 14}, 14, [(14, 0, 0), (6, 2, 0)]),
        ({"id": "van", "capacity": 4}, 4, [(4, 0, 0), (4, 2, 0)]),
        ({"id": "old", "capacity": 7}, 7, []),
        ({"id": "old", "stretchers": 1}, 9, [(9, 0, 1)]),
    ],
)
def test_a_vehicles_places(old, cells, capacity, layouts):
    vehicle, new = updated(old, "vehicles", **cells)
    assert (vehicle.capacity, list(vehicle.layouts)) == (capacity, layouts)
    is_adjusted = vehicle.id == "van" and capacity != 12
    assert any("the layouts of van are now" in line for line in new.warnings) == is_adjusted


def test_a_vehicle_must_keep_some_place(old):
    with pytest.raises(abrp_geo.InputError, match="old would have no seat"):
        updated(old, "vehicles", id="old", capacity=0)


def test_offers_and_hours_are_changed_and_taken_away(old):
    bus, _ = updated(old, "vehicles", id="bus", until="12:00")
    assert (bus.offers, bus.until_s) == (("oxygen",), 4 * 3600)
    bus, _ = updated(old, "vehicles", id="bus", until="none", offers="none")
    assert (bus.offers, bus.until_s) == ((), None)
    hall, new = updated(old, "facility", id="hall", opens="09:00", offers="Oxygen")
    assert (hall.offers, hall.opens_s) == (("oxygen",), 3600)
    assert "Updated facilities: hall." in new.revision.changes


def test_labels_are_taken_away_by_none_but_not_by_a_blank(old):
    request, _ = updated(
        old, "requests", id="a", needs=None, party="n/a", destination="", notes="x"
    )
    assert (request.needs, request.party, request.destination) == (("oxygen",), "H1", "hall")
    request, _ = updated(old, "requests", id="a", needs="none", party="none", destination="any")
    assert (request.needs, request.party, request.destination) == ((), "", "")


@pytest.mark.parametrize(
    ("cells", "everyone"),
    [
        ({"stretchers": 1}, (0, 2, 1, 0)),
        ({"wheelchairs": 2}, (1, 2, 0, 0)),
        ({"mobility": "wheelchair", "stretchers": 2}, (0, 1, 2, 0)),
        ({"companions": "yes"}, (0, 3, 0, 1)),
    ],
)
def test_who_is_in_a_request(old, cells, everyone):
    assert updated(old, "requests", id="a", **cells)[0].everyone == everyone


def test_companions_who_have_left_home_stay_on_the_list(old):
    request, new = updated(old, "requests", at="12:00", id="b", companions=0)
    assert request.everyone == (1, 0, 0, 2)
    assert not any("Updated" in line for line in new.revision.changes)
