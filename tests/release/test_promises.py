"""What a release has promised. A later release may add to these tests, but not change them."""

import json
import math
import shutil
from pathlib import Path

import pytest

import abrp_geo

SAVED = Path(__file__).with_name("format-1")


def holds(whole, part):
    """Whether everything in `part` is still in `whole`, which may have gained keys."""
    if isinstance(part, dict):
        return all(key in whole and holds(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(holds, whole, part))
    return whole == part


def test_a_format_1_plan_opens_whole_renders_and_plans_again(tmp_path):
    saved = json.loads((SAVED / "plan.json").read_bytes())
    plan = abrp_geo.load_plan(SAVED / "plan.json")
    assert holds(json.loads(plan.to_json()), {key: saved[key] for key in saved if key != "format"})
    plan.save(tmp_path)
    assert "Row 200" in (tmp_path / "sheets/bus-1.html").read_text("utf-8")
    again = abrp_geo.replan(plan, "09:06", roads=SAVED / "town.osm")
    assert (again.trips[0], again.summary.people) == (plan.trips[0], plan.summary.people)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format": 1', '"format": 99', "Upgrade"),
        ('"trips"', '"tripe"', "not a whole plan"),
        ('"vehicle": "bus-1"', '"vehicle": "x"', "does not list x"),
    ],
)
def test_a_newer_or_damaged_plan_is_refused_clearly(tmp_path, old, new, message):
    (tmp_path / "plan.json").write_text(
        (SAVED / "plan.json").read_text("utf-8").replace(old, new), "utf-8"
    )
    with pytest.raises(abrp_geo.InputError, match=message):
        abrp_geo.load_plan(tmp_path)


def test_a_released_study_goes_on_from_its_runs(tmp_path):
    folder = shutil.copytree(SAVED / "study", tmp_path / "study")
    journal = (folder / ".abrp-geo-runs.jsonl").read_bytes()
    study = abrp_geo.study(
        6, (1.0, 10.0005), 2, vehicles=[1, 2], incidents=2, roads=SAVED / "town.osm", out=folder
    )
    assert [run.last_arrival_s for run in study.runs] == [1039, 922, 721, 625]
    assert (folder / ".abrp-geo-runs.jsonl").read_bytes() == journal


def test_a_script_against_the_public_api(tmp_path):
    roads = abrp_geo.load_roads(shutil.copy(SAVED / "town.osm", tmp_path))
    (requests := tmp_path / "calls.csv").write_text("Nr,N,E\na,1.0017,10.0027\nb,1.0055,10.0063\n")
    facility = (1.0, 10.0005)
    reading = {
        "columns": {"lat": "N", "lon": "E"},
        "crs": 4326,
        "encoding": "utf-8",
        "date_order": "dmy",
    }
    driving = {"roads": roads, "vehicle": "bus", "stop_side": "kerb", "drive_on": "right"}
    driving |= {"snap_limit": 350, "slowdown": 1, "emergency": False, "closures": None}
    timing = {"load_time": 10, "unload_time": 5, "seed": 1}

    plan = abrp_geo.plan(
        requests=requests,
        facility=facility,
        capacity=math.inf,
        method="regroup",
        vehicles=1,
        max_delay=600,
        time_limit=5,
        satisfaction=(1, 0.001),
        start="2026-03-14T09:00",
        weights={"red": 5},
        seats={"wheelchair": 3},
        extra_load_time={"stretcher": 60},
        **reading,
        **driving,
        **timing,
    )
    assert isinstance(plan, abrp_geo.Plan)
    assert (plan.summary.people, plan.proven_optimal, plan.unserved) == (2, True, ())
    assert set(plan.layers()) >= {"routes", "legs", "stops", "facilities", "unserved", "closures"}
    plan.save(folder=tmp_path / "out", units="miles", geojson=True, anonymous=True)
    revised = abrp_geo.replan(
        plan=abrp_geo.load_plan(path=tmp_path / "out"),
        at=0,
        cancel=["a"],
        out_of_service=[],
        requests=None,
        method="gr",
    )
    assert revised.summary.people == 1

    matrix = abrp_geo.travel_matrix(requests=requests, facility=facility, **reading, **driving)
    solved = abrp_geo.solve_matrix(
        matrix=matrix, capacity=2, method="regroup", vehicles=1, **timing
    )
    assert solved.summary.total_arrival_s == plan.summary.total_arrival_s
    comparison = abrp_geo.compare(requests, facility, 2, vehicles=1, **reading, **driving, **timing)
    comparison.save(folder=tmp_path / "out")
    assert comparison.outcomes[-1].summary.total_arrival_s == plan.summary.total_arrival_s

    assert abrp_geo.calibrate(facility=facility, capacity=3, requests=None, roads=roads).beta > 0
    question = {
        "people": 6,
        "facility": facility,
        "capacity": 2,
        "vehicles": [1],
        "deadline": 9000,
        "population": None,
    }
    assert abrp_geo.forecast_fleet(**question, **driving).fits[0].smallest_fleet == 1
    study = abrp_geo.study(
        **question, **driving, method="gr", incidents=2, out=None, executor=None, scheduler=None
    )
    assert (study.findings[0].smallest_fleet, len(study.table())) == (1, 2)

    assert abrp_geo.allocate(
        people=20, capacity=16, exact=True, satisfaction=(1, 0.01), kappa=1
    ).sizes == (16, 3, 1)
    theory = abrp_geo.theory
    assert (theory.gr_sizes(20, 16), theory.exact_sizes(20, 16)) == ((16, 4), (16, 3, 1))
    assert theory.satisfaction_of(theory.relaxed_sizes(people=20, trips=3, capacity=16)) > 19.12
    assert roads.to_networkx(vehicle="ambulance", emergency=True).number_of_nodes() == 25
    assert len(abrp_geo.find_facilities(roads=abrp_geo.demo_inputs()["roads"])) > 0
    abrp_geo.write_qgis_plugin(path=tmp_path / "plugin.zip")
    assert issubclass(abrp_geo.InputError, abrp_geo.AbrpError)
    assert issubclass(abrp_geo.AbrpWarning, Warning)


DRIVING = "roads place bbox vehicle stop-side drive-on snap-limit slowdown emergency "
DRIVING += "closures column crs layer encoding date-order facility"
SOLVING = (
    "capacity vehicles max-delay time-limit seed load-time unload-time start satisfaction json"
)
TRIAGE = "weights seats extra-load-time"
REGION = "people capacity vehicles deadline population seed load-time unload-time"
FLAGS = {
    "demo": "out",
    "plan": f"{DRIVING} {SOLVING} {TRIAGE} method units geojson anonymous out",
    "replan": "at requests cancel out-of-service roads closures method max-delay time-limit "
    "seed column units geojson anonymous json out",
    "compare": f"{DRIVING} {SOLVING} {TRIAGE} out",
    "render": "units geojson anonymous out",
    "facilities": "roads place bbox out",
    "forecast": f"{DRIVING} {REGION} json",
    "study": f"{DRIVING} {REGION} method incidents scheduler max-delay time-limit out",
    "calibrate": f"{DRIVING} capacity seed json",
    "solve": f"{SOLVING} method encoding",
    "matrix": f"{DRIVING} out",
    "allocate": "capacity exact satisfaction kappa json",
    "qgis-plugin": "out",
    "locate": "roads out",
    "serve": "port no-browser",
}


@pytest.mark.parametrize("command", FLAGS)
def test_every_flag_is_still_there(cli, command):
    assert {f"--{flag}" for flag in FLAGS[command].split()} <= set(
        cli(command, "--help")[1].split()
    )
