"""Plans of releases 1 and 2 have no events. They still re-plan, and take reports."""

import pandas as pd
import pytest

import abrp_geo
from abrp_geo.incident.projection import whereabouts
from tests import invariants
from tests.live.checks import states
from tests.planning.replan.driving import check_the_driving
from tests.support import ROOT

TOWN = ROOT / "tests/release/format-1/town.osm"
PLANS = [
    "cases/release-1/waiting.json",
    "release/format-1/plan.json",
    "release/desk-format-1/003-revision-1/plan.json",
]


@pytest.mark.parametrize("name", PLANS)
@pytest.mark.parametrize("event", ["no_answer", "waiting", "boarded", "arrived"])
def test_a_report_overrules_or_confirms_what_an_old_plan_assumed(name, event, demo):
    plan = abrp_geo.load_plan(ROOT / "tests" / name)
    assert not plan.events
    roads = demo["roads"] if name.startswith("cases") else TOWN
    at_s = plan.revision.at_s + 60 if plan.revision else 60
    assumed = whereabouts(abrp_geo.replan(plan, at_s, roads=roads)).parts
    assert not any(part.is_confirmed for part in assumed if part.facility)
    trip, stop = next(
        (trip, stop)
        for trip in plan.trips
        for stop in trip.stops
        if stop.people and not stop.aboard
    )
    reports = pd.DataFrame({"event": [event], "request": stop.id, "vehicle": trip.vehicle})
    at_s = max(at_s, (trip if event == "arrived" else stop).arrive_s) + 1
    plan = abrp_geo.replan(plan, at_s, roads=roads, reports=reports)
    invariants.check(plan)
    check_the_driving(plan)
    assert states(plan)[stop.id, {"boarded": "aboard"}.get(event, event), True] >= stop.people
    assert states(plan).total() == sum(request.everyone.total for request in plan.requests)


def test_those_whom_release_1_left_aboard_with_no_stop_are_reported_in(demo):
    plan = abrp_geo.load_plan(ROOT / "tests/cases/release-1/trapped.json")
    plan = abrp_geo.replan(plan, 300, roads=demo["roads"])
    reports = pd.DataFrame({"event": ["arrived"], "request": "fam"})
    at_s = plan.trips[0].arrive_s + 60
    plan = abrp_geo.replan(plan, at_s, roads=demo["roads"], reports=reports)
    invariants.check(plan)
    assert states(plan)["fam", "arrived", True] == plan.trips[0].people
