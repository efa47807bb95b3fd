"""News that is taken back leaves nobody out."""

import pandas as pd
import pytest

import abrp_geo
from tests.invariants import check


@pytest.fixture
def cancelled(town):
    """A revision in which two people, who were stranded by a breakdown, have been cancelled."""
    plan = town.grid().plan(town.table((700, 795), id=["a"], people=[2]), vehicles=2)
    (trip,) = plan.trips
    stranded = abrp_geo.replan(plan, trip.stops[0].depart_s + 30, broken_down=[trip.vehicle])
    revised = abrp_geo.replan(stranded, stranded.revision.at_s + 5, cancel=["a"])
    assert (revised.summary.people, revised.revision.rescued) == (0, {"a": 2})
    return revised


@pytest.mark.parametrize("way", ["reports", "requests", "retract"])
def test_stranded_people_who_are_wanted_again_are_fetched(cancelled, way):
    news = {
        "reports": pd.DataFrame({"event": ["waiting"], "request": ["a"]}),
        "requests": pd.DataFrame({"id": ["a"], "status": ["open"]}),
        "retract": [e.id for e in cancelled.events if getattr(e, "status", "") == "out"],
    }
    check(again := abrp_geo.replan(cancelled, cancelled.revision.at_s + 5, **{way: news[way]}))
    assert (again.summary.people, again.revision.rescued, again.unserved) == (2, {}, ())


def test_a_vehicle_gets_back_a_profile_that_no_other_has(town):
    plan = town.grid().plan((100, 195), (700, 595))
    changed = abrp_geo.replan(
        plan, 5, vehicles=pd.DataFrame({"id": ["bus-1"], "profile": ["ambulance"]})
    )
    check(again := abrp_geo.replan(changed, 6, retract=["e1"]))
    assert (changed.vehicles[0].profile, again.vehicles[0].profile) == ("ambulance", "bus")
