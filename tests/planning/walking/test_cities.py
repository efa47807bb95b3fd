import pytest

import abrp_geo
from tests.audit import Audit
from tests.invariants import check
from tests.planning.walking.audit import WalkAudit, check_walks
from tests.support import real_data

VADUZ, PORTLAND, MONACO = (47.134761, 9.522592), (45.498825, -122.685869), (43.7304, 7.4114)


def audited(plan, roads, facility):
    check(check_walks(plan))
    walks, routes = WalkAudit(roads, *facility), Audit(roads)
    walkers = [stop for trip in plan.trips for stop in trip.stops if stop.walk_m]
    assert len(walkers) > len(plan.requests) / 2
    assert [fault for stop in walkers for fault in walks.faults(stop)] == []
    assert [fault for trip in plan.trips for fault in routes.faults(trip.osm_nodes)] == []
    return plan


@pytest.mark.slow
def test_the_demo(demo, demo_plan):
    plan = audited(abrp_geo.plan(**demo, walk=300), abrp_geo.demo_inputs()["roads"], MONACO)
    assert plan.summary.turns_round < demo_plan.summary.turns_round / 2
    assert [{s.id for s in t.stops} for t in plan.trips] == [
        {s.id for s in t.stops} for t in demo_plan.trips
    ]


def test_portland():
    roads, calls = (
        real_data("osm/portland.osm.pbf"),
        real_data("scenarios/portland-100.requests.csv"),
    )
    audited(abrp_geo.plan(calls, PORTLAND, 20, roads=roads, vehicles=3, walk=300), roads, PORTLAND)


@pytest.mark.slow
def test_triesen_beats_the_crude_trial():
    roads, homes = (
        real_data("osm/liechtenstein.osm.pbf"),
        real_data("scenarios/triesen-homes.requests.csv"),
    )
    options = {"roads": roads, "vehicles": 3, "load_time": 30, "method": "regroup"}
    at_doors, plan = (abrp_geo.plan(homes, VADUZ, 20, walk=m, **options) for m in (0, 300))
    audited(plan, roads, VADUZ)
    assert plan.summary.mean_arrival_s <= 0.79 * at_doors.summary.mean_arrival_s
    assert plan.summary.turns_round <= 6
