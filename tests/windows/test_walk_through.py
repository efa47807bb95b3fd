"""The demo, a plan, a re-plan and the desk, from a folder whose name no code page holds.

They run on every system. `.ci/windows` runs them on Windows' own Python and wheels.
"""

import os
import shutil
import socket
import struct
import subprocess
import sys

import pytest

import abrp_geo
from abrp_geo.roads.sources.files import as_plain_pbf, read_road_file
from tests.desk.served import Served
from tests.invariants import check

pytestmark = pytest.mark.slow
only_on_windows = pytest.mark.skipif(os.name != "nt", reason="only Windows locks an open file")
CALLS = "id,lat,lon,people,name\na,43.7384,7.4246,3,Zoé\nb,43.7347,7.4206,2,避難\n"
PLAN = ("plan", "appelés.csv", "--roads", "道路.osm.pbf", "--facility", "43.7304,7.4114")
PLAN += ("--capacity", "4", "--timezone", "Europe/Monaco", "--out", "計画")


@pytest.fixture
def home(tmp_path):
    folder = tmp_path / "José 避難"
    folder.mkdir()
    shutil.copyfile(abrp_geo.demo_inputs()["roads"], folder / "道路.osm.pbf")
    (folder / "appelés.csv").write_text(CALLS, "utf-8")
    return folder


def run(home, *arguments, status=0):
    """Run the command with its cache in `home`, and return all that it printed."""
    done = subprocess.run(
        [sys.executable, "-m", "abrp_geo", *arguments],
        cwd=home,
        env=os.environ | {"ABRP_GEO_CACHE": str(home / "cache")},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == status, done.stderr
    return done.stdout + done.stderr


def test_the_demo_gives_the_plan_that_the_library_gives(home, demo_plan):
    run(home, "demo")
    assert abrp_geo.load_plan(home / "abrp-demo").summary == demo_plan.summary
    assert (home / "abrp-demo/compare.html").stat().st_size


@pytest.mark.parametrize("day", ["2026-03-14", "1926-03-14"])
def test_a_plan_and_a_replan(home, day):
    run(home, *PLAN, "--method", "regroup", "--start", f"{day} 09:00", "--geojson")
    (home / "追加.csv").write_text("id,lat,lon\nc,43.7405,7.4280\n", "utf-8")
    run(home, "replan", "計画", "--at", "09:02", "--requests", "追加.csv")
    check(revised := abrp_geo.load_plan(home / "計画-replan-1"))
    assert (revised.summary.people, revised.unserved) == (6, ())
    assert revised.trips[0].arrive_time.date().isoformat() == day
    assert "Zoé" in "".join(page.read_text("utf-8") for page in home.glob("計画/sheets/*.html"))


def test_a_road_file_is_converted_there(home):
    as_plain_pbf(home / "道路.osm.pbf", copy := home / "cache/é.pbf")
    assert len(read_road_file(copy).ways) == len(read_road_file(home / "道路.osm.pbf").ways) > 0


@pytest.mark.parametrize("start", ["2026-03-14T09:00:00", "1926-03-14T09:00:00"])
def test_the_desk_runs_an_incident_through_resets_and_held_files(home, start):
    desk = Served(home / "机")
    try:
        desk.do("begin", origin="new")
        fields = {
            "roads": desk.upload("道路.osm.pbf", (home / "道路.osm.pbf").read_bytes()),
            "requests": desk.upload("appelés.csv", CALLS.encode()),
            "places": [{"id": "Hôpital", "at": [43.7304, 7.4114]}],
        }
        desk.do("set", fields=fields | {"buses": 2, "seats": 4, "start": start})
        desk.put_in_force()
        for _ in range(50):
            with socket.create_connection(("127.0.0.1", desk.port)) as client:
                # Closing with no time to linger is a reset.
                linger = struct.pack("hh" if os.name == "nt" else "ii", 1, 0)
                client.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, linger)
        first = desk.saved()
        with (desk.folder / "001-revision-0/people.csv").open():
            desk.change(broken_down=[first.vehicles[0].id])
        check(revised := desk.saved())
        assert revised.revision.broken_down == (first.vehicles[0].id,)
        assert desk.raw("GET", f"{desk.path}pack.zip")[0] == 200
        busy = run(home, "serve", "other", "--port", str(desk.port), "--no-browser", status=2)
        assert f"Port {desk.port} is in use" in busy
        assert "Unknown error" not in busy
    finally:
        assert "Traceback" not in desk.end()


@only_on_windows
def test_a_file_that_is_really_held_open_is_named(home):
    run(home, *PLAN)
    before = (home / "計画/plan.json").read_bytes()
    with (home / "計画/people.csv").open():
        for _ in range(2):
            said = run(home, *PLAN, "--load-time", "60", status=1)
            assert "people.csv could not be replaced" in said
    assert (home / "計画/plan.json").read_bytes() == before
