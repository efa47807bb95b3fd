import json
import subprocess
import sys

import pandas as pd
import pytest

import abrp_geo
from abrp_geo.cli.commands import COMMANDS
from tests.invariants import check

DEMO = abrp_geo.demo_inputs()
ON_ROADS = ["--facility", DEMO["facility"], "--roads", DEMO["roads"]]
# Small enough to check by hand: b lies on the way to a, and c far off.
MATRIX = "id,facility,a,b,c\nfacility,0,10,5,50\na,10,0,5,55\nb,5,5,0,50\nc,50,55,50,0\n"


def loaded_after(*arguments):
    script = "import sys, abrp_geo.cli\ntry: abrp_geo.cli.main()\nfinally: print(*sys.modules)"
    return subprocess.run(
        [sys.executable, "-c", script, *map(str, arguments)],
        capture_output=True,
        text=True,
        check=True,
    ).stdout.split()


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example(cli, command):
    status, output, _ = cli(command, "--help")
    assert status == 0
    assert f"example:\n  abrp-geo {command}" in output


@pytest.mark.slow
def test_help_loads_nothing_heavy_and_only_regroup_loads_numba(tmp_path):
    assert "numpy" not in loaded_after("--help")
    loaded = loaded_after(
        "plan",
        DEMO["requests"],
        *ON_ROADS,
        "--capacity",
        5,
        "--method",
        "ordered",
        "--out",
        tmp_path,
    )
    assert ("ortools" in loaded, "numba" in loaded) == (True, False)


def test_allocate(cli):
    status, output, _ = cli("allocate", 40, "--capacity", 20, "--exact", "--json")
    assert (status, json.loads(output)) == (
        0,
        {"sizes": [20, 17, 3], "satisfaction": pytest.approx(37.3346, abs=1e-4)},
    )


@pytest.mark.parametrize(
    ("method", "total"), [("gr", 3 * 115), ("ordered", 2 * 20 + 120), ("regroup", 2 * 20 + 120)]
)
def test_solve_by_hand(cli, tmp_path, method, total):
    (tmp_path / "m.csv").write_text(MATRIX)
    _, output, _ = cli(
        "solve", "m.csv", "--capacity", 3, "--method", method, "--satisfaction", "2,0.01", "--json"
    )
    summary = check(json.loads(output))["summary"]
    assert (summary["total_arrival_s"], summary["satisfaction"]) == (
        total,
        pytest.approx(6 - total / 100),
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("a,10,0", "a,-1,0", "line 3"),
        (",0\n", "\n", "line 5"),
        ("b,5,5,0,50\n", "", "no row for b"),
        ("\nb,", "\na,", "repeated"),
    ],
)
def test_a_bad_matrix_is_named(cli, tmp_path, old, new, message):
    (tmp_path / "m.csv").write_text(MATRIX.replace(old, new))
    status, output, messages = cli("solve", "m.csv", "--capacity", 3, "--json")
    assert (status, output) == (2, "")
    assert "m.csv" in messages
    assert message in messages


def test_compare_counts_who_is_worse_off(cli, tmp_path):
    order = ["facility", "c", "a", "b"]
    (tmp_path / "m.csv").write_text(MATRIX)
    pd.read_csv(tmp_path / "m.csv", index_col=0).loc[order, order].to_csv(tmp_path / "m.csv")
    outcomes = json.loads(cli("compare", "m.csv", "--capacity", 3, "--json")[1])["outcomes"]
    assert [outcome["method"] for outcome in outcomes] == ["fill", "gr", "ordered", "regroup"]
    # In order c arrives after 100 s; regrouped, after 120 s.
    assert (outcomes[3]["worse_off"], outcomes[3]["worst_delay_s"], outcomes[3]["delivered"]) == (
        1,
        20,
        [[20, 2], [120, 3]],
    )


@pytest.mark.slow
def test_the_demo(cli, tmp_path):
    status, output, _ = cli("demo")
    assert status == 0
    assert all(
        word in output for word in ("60 people", "β =", "Predicted", "regroup", "fill every bus")
    )
    check(json.loads((tmp_path / "abrp-demo/plan.json").read_bytes()))


def test_negative_coordinates_and_bad_input_writes_nothing(cli, tmp_path):
    status, _, messages = cli(
        "plan",
        DEMO["requests"],
        "--facility",
        "-30.03,-51.23",
        "--capacity",
        5,
        "--roads",
        DEMO["roads"],
    )
    assert status == 2
    assert "No facility can be used" in messages
    assert list(tmp_path.iterdir()) == []


@pytest.mark.slow
def test_replan_writes_beside_the_old_plan_and_render_needs_no_roads(cli, tmp_path, monkeypatch):
    cli("plan", DEMO["requests"], *ON_ROADS, "--capacity", 10, "--vehicles", 2, "--start", "09:00")
    before = (tmp_path / "abrp-plan/plan.json").read_bytes()
    status, output, _ = cli(
        "replan",
        "abrp-plan",
        "--at",
        "09:30",
        "--out-of-service",
        "bus-2",
        "--cancel",
        "r60",
        "r59",
    )
    assert (status, "Cancelled: r60, r59." in output) == (0, True)
    assert (tmp_path / "abrp-plan/plan.json").read_bytes() == before
    assert cli("replan", "abrp-plan", "--at", 5, "--out", "abrp-plan")[0] == 2

    monkeypatch.delattr("abrp_geo.roads.map.cache.fetch")
    (tmp_path / "alone").mkdir()
    (tmp_path / "abrp-plan-replan-1/plan.json").rename(tmp_path / "alone/plan.json")
    assert cli("render", "alone/plan.json", "--units", "miles")[0] == 0
    assert " mi<" in (tmp_path / "alone/sheets/bus-1.html").read_text("utf-8")


@pytest.mark.slow
def test_facilities_makes_a_file_that_plan_reads(cli):
    assert cli("facilities", "--roads", DEMO["roads"], "--out", "sites.csv")[0] == 0
    assert cli("facilities", "--roads", DEMO["roads"], "--out", "sites.csv")[0] == 2
    _, output, _ = cli(
        "plan",
        DEMO["requests"],
        "--facility",
        "sites.csv",
        "--roads",
        DEMO["roads"],
        "--capacity",
        5,
        "--json",
    )
    assert "Centre Cardio Thoracique de Monaco" in [
        facility["name"] for facility in json.loads(output)["facilities"]
    ]


@pytest.mark.slow
def test_calibrate_repeats_with_its_seed(cli):
    fits = [
        json.loads(
            cli(
                "calibrate", DEMO["requests"], *ON_ROADS, "--capacity", 4, "--seed", seed, "--json"
            )[1]
        )
        for seed in (1, 1, 2)
    ]
    assert fits[0] == fits[1] != fits[2]


def test_users_text_cannot_steer_the_terminal(cli, tmp_path):
    (tmp_path / "calls.csv").write_text("id,lat,lon\n\x1b[2Jx,,\n")
    status, output, _ = cli("plan", "calls.csv", *ON_ROADS, "--capacity", 5)
    assert (status, "\x1b" in output, "[2Jx" in output) == (3, False, True)


def test_a_matrix_replaces_no_input_and_says_that_it_has_no_roads_to_close(cli, tmp_path):
    arguments = ("calls.xlsx|layername=A", "--facility", "1,10", "--closures", "flood.csv")
    for out in ("calls.xlsx", "flood.csv"):
        status, _, said = cli("matrix", *arguments, "--out", out)
        assert (status, "--out" in said) == (2, True)
    (tmp_path / "times.csv").write_text("id,h,a\nh,0,60\na,60,0\n")
    said = cli("compare", "times.csv", "--capacity", 2, "--closures", "flood.csv")[2]
    assert "--closures and --slowdown are not applied" in said
