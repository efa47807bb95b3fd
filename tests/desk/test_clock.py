"""The desk's clock and the incident's time zone."""

import json
import shutil
from datetime import datetime

import pytest

from abrp_geo import AbrpWarning, InputError
from abrp_geo.desk import clock
from abrp_geo.desk.store.forms import Setup
from tests.release.test_desk_folder import SAVED


@pytest.fixture
def it_is(monkeypatch):
    """Sets the machine's clock."""

    def set_to(text):
        monkeypatch.setattr(clock, "now", lambda: datetime.fromisoformat(text).astimezone())

    return set_to


@pytest.mark.slow
@pytest.mark.parametrize(
    ("day", "start", "now"),
    [("2026-03-29", "01:58", "03:01"), ("2026-10-25", "02:58", "02:01 CET")],
)
def test_the_night_on_which_the_clocks_change(
    open_desk, town, tmp_path, it_is, machine_in, day, start, now
):
    machine_in("Europe/Monaco")
    it_is(f"{day}T00:53Z")
    desk = open_desk().set_up(town, start=f"{day}T{start}:00")
    desk.put_in_force()
    desk.end()

    machine_in("America/Chicago")
    it_is(f"{day}T01:01Z")
    desk = open_desk()
    assert (desk.state()["nowS"], desk.state()["now"]) == (180, now)
    desk.change(calls=[{"id": "new", "at": town.latlon(300, 395), "deadline": "04:00"}])
    plan = desk.saved()
    call = next(request for request in plan.requests if request.id == "new")
    assert call.time == datetime.fromisoformat(f"{day}T01:01Z")
    assert call.deadline_s == (3720 if start == "01:58" else 7320)
    assert plan.revision.at_s == 180
    assert not any("clocks" in warning for warning in plan.warnings)
    assert desk.state()["history"][-1]["at"] == now[:5]


def test_the_named_zone_reads_the_files_and_outlasts_a_restart(open_desk, town, tmp_path, it_is):
    it_is("2026-03-14T16:25Z")
    desk = open_desk(tmp_path / "desk", "America/Los_Angeles").set_up(town, start=None)
    calls = town.table((100, 195), (300, 395), time=["09:00", "09:10"], deadline="10:00")
    desk.do("set", fields={"requests": desk.upload("calls.csv", calls.to_csv(index=False))})
    desk.end()

    desk = open_desk()
    assert desk.survey()["files"]["requests"]["warnings"] == []
    desk.put_in_force()
    assert desk.saved().settings.start.isoformat() == "2026-03-14T09:30:00-07:00"
    assert desk.saved().requests[0].deadline_s == 1800
    assert desk.state()["now"] == "09:25, start at 09:30"
    desk.end()

    with pytest.warns(AbrpWarning, match="keeps its time zone, America/Los_Angeles"):
        assert open_desk(tmp_path / "desk", "Asia/Tokyo").state()["now"].startswith("09:25")


def test_the_zone_can_be_changed_in_the_set_up(open_desk, town, tmp_path):
    desk = open_desk().set_up(town)
    status, reply = desk.attempt("set", fields={"timezone": "Tokyo"})
    assert status >= 400
    assert "Did you mean Asia/Tokyo?" in json.dumps(reply)
    desk.do("set", fields={"timezone": "asia/tokyo"})
    desk.do("compare")
    assert desk.state()["start"] == "2026-03-14T09:00:00+09:00"
    desk.end()
    assert open_desk(tmp_path / "desk", "Asia/Dubai").state()["setup"]["timezone"] == "Asia/Dubai"
    with pytest.raises(InputError, match="not a time zone"):
        open_desk(tmp_path / "other", "Nowhere")


def test_a_folder_with_no_zone_shows_the_same_times_elsewhere(open_desk, tmp_path, machine_in):
    machine_in("Asia/Tokyo")
    desk = open_desk(shutil.copytree(SAVED, tmp_path / "old"))
    state = desk.settled(lambda state: state["entered"]["plan"])
    assert (state["now"], state["history"][0]["at"]) == ("09:01", "17:42")
    desk.do("accept", plan=state["entered"]["plan"])
    assert desk.state()["now"] == "09:01"


@pytest.mark.parametrize(
    ("now", "offset"),
    [
        ("2026-10-25T00:20Z", "+02:00"),
        ("2026-10-25T01:20Z", "+01:00"),
        ("2026-12-01T12:00Z", "+02:00"),
    ],
)
def test_a_start_that_comes_twice_is_the_one_at_hand(it_is, now, offset):
    it_is(now)
    setup = Setup(start=datetime(2026, 10, 25, 2, 30), timezone="Europe/Monaco")
    assert clock.start_of(setup).isoformat() == f"2026-10-25T02:30:00{offset}"
