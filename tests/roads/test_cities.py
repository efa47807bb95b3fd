"""Real cities, against the raw OSM file and against OSRM."""

import numpy as np
import pandas as pd
import pytest
from pyproj import Geod

import abrp_geo
from abrp_geo.model import polyline
from tests.audit import Audit
from tests.invariants import check
from tests.support import real_data

CITIES = ["liechtenstein", "portland", pytest.param("milan", marks=pytest.mark.slow)]


def scenario(city, size=100):
    facility = pd.read_csv(real_data("scenarios/facilities.csv"), index_col=0).loc[city]
    return {
        "requests": real_data(f"scenarios/{city}-{size}.requests.csv"),
        "facility": tuple(facility),
        "roads": abrp_geo.load_roads(real_data(f"osm/{city}.osm.pbf")),
    }


@pytest.mark.parametrize("city", CITIES)
def test_routes_pass_the_audit_and_take_the_matrixs_time(city):
    inputs, audit = (
        scenario(city, 1000 if city == "milan" else 100),
        Audit(real_data(f"osm/{city}.osm.pbf")),
    )
    for stop_side in ("kerb", "any"):
        plan = abrp_geo.plan(**inputs, capacity=20, stop_side=stop_side)
        seconds = abrp_geo.travel_matrix(**inputs, stop_side=stop_side)
        assert not plan.unserved
        for trip in plan.trips:
            assert len(trip.osm_nodes) > 50
            assert audit.faults(trip.osm_nodes) == []
            ids = ["facility", *(stop.id for stop in trip.stops), "facility"]
            for leg, here, there in zip(trip.legs, ids, ids[1:], strict=False):
                assert leg.drive_s == seconds.loc[here, there]
                drawn_m = Geod(ellps="WGS84").line_length(*polyline.decode(leg.path).T)
                assert drawn_m == pytest.approx(leg.distance_m, rel=0.002, abs=2)
    check(plan)


def test_the_audit_catches_a_router_that_ignores_the_rules(monkeypatch):
    audit = Audit(real_data("osm/portland.osm.pbf"))
    monkeypatch.setattr("abrp_geo.roads.graph.network.banned_runs", lambda *_: set())
    trips = abrp_geo.plan(**scenario("portland"), capacity=5).trips
    assert any(
        "_turn" in fault or "only_" in fault
        for trip in trips
        for fault in audit.faults(trip.osm_nodes)
    )
    assert any("no legal way" in fault for fault in audit.faults(trips[0].osm_nodes[::-1]))


@pytest.mark.parametrize("city", CITIES)
def test_times_agree_with_osrm(city):
    ours = abrp_geo.travel_matrix(**scenario(city), stop_side="any").to_numpy()
    theirs = pd.read_csv(real_data(f"scenarios/{city}-100.matrix.csv"), index_col=0).to_numpy()
    apart = theirs > 0
    assert np.corrcoef(ours[apart], theirs[apart])[0, 1] >= 0.95
    assert 0.9 <= np.median(ours[apart] / theirs[apart]) <= 1.5


def test_portlands_calls_leave_oldest_first(cli, tmp_path):
    calls, roads = real_data("scenarios/portland-calls.csv"), real_data("osm/portland.osm.pbf")
    status, *_ = cli(
        "plan", calls, "--facility", "45.498825,-122.685869", "--capacity", 20, "--roads", roads
    )
    plan = check(abrp_geo.load_plan(tmp_path / "abrp-plan"))
    assert status == 3
    oldest_first = pd.read_csv(calls, dtype=str).sort_values("Received", kind="stable")
    assert [request["id"] for request in plan["requests"]] == oldest_first["Call ID"].tolist()
    assert 60 < len(plan["unserved"]) < 100
