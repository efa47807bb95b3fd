"""When a facility opens, and when a shift ends."""

from datetime import datetime
from zoneinfo import ZoneInfo

import pandas as pd
import pytest

from abrp_geo import InputError
from abrp_geo.model.profile import BUS
from abrp_geo.read.subjects.facilities import read_facilities
from abrp_geo.read.subjects.vehicles import read_fleet
from abrp_geo.read.table import ReadOptions

PARIS = ZoneInfo("Europe/Paris")


def at(hour, day="2026-03-14"):
    return hour and datetime.fromisoformat(f"{day} {hour}")


def until_h(start, **cells):
    frame = pd.DataFrame([{"id": "bus", **cells}])
    until_s = read_fleet(frame, 9, BUS, ReadOptions(zone=PARIS), start)[0][0].until_s
    return until_s and until_s / 3600


def opens_h(start, *cells, **options):
    frame = pd.DataFrame({"lat": 1.5, "lon": 2.5, "opens": cells})
    return read_facilities(frame, ReadOptions(zone=PARIS, **options), start=start)[0].opens_s / 3600


@pytest.mark.parametrize(
    ("start", "cells", "hours", "warning"),
    [
        ("08:00", {"until": "11:00"}, 3, ""),
        ("08:00", {"until": "22:00"}, 14, ""),
        ("08:00", {"until": "24:00"}, 16, ""),
        ("20:00", {"until": "06:00"}, 10, ""),
        ("09:00", {"until": "06:00", "ready": "18:00"}, 21, ""),
        ("08:00", {"until": "2026-03-15 07:00"}, 23, ""),
        ("08:00", {"until": "07:30"}, -0.5, "the shift has ended"),
        ("00:30", {"until": "23:30"}, -1, "the shift has ended"),
        ("15:00", {"until": "07:00"}, 16, "over 12 hours ahead"),
        ("08:00", {"until": 1800}, 0.5, "taken as seconds"),
        ("08:00", {"until (h)": 2}, 2, ""),
        (None, {"until": 1800}, 0.5, ""),
        (None, {"until": 1800, "ready": 3600}, 0.5, "the shift has ended"),
        (None, {"until": "none"}, None, ""),
        (None, {"until": "late"}, None, "'until' is not used"),
    ],
)
def test_the_end_of_a_shift(heard, start, cells, hours, warning):
    assert until_h(at(start), **cells) == hours
    assert warning in heard() if warning else heard() == ""


def test_a_night_shift_is_shorter_when_the_clocks_go_forward():
    assert until_h(at("22:00", "2026-03-28"), until="06:00") == 7


@pytest.mark.parametrize(
    ("start", "cell", "hours", "warning"),
    [
        ("08:00", "10:00", 2, ""),
        ("08:00", "07:00", -1, ""),
        ("18:00", "07:00", -11, ""),
        ("08:00", "Open", 0, ""),
        ("08:00", "2019-05-01 09:00", 0, ""),
        ("23:00", "01:00", 2, "on the next day"),
        ("01:00", "22:00", -3, "on the day before"),
        (None, 7200, 2, ""),
    ],
)
def test_when_a_facility_opens(heard, start, cell, hours, warning):
    assert opens_h(at(start), cell) == hours
    assert warning in heard() if warning else heard() == ""


def test_times_on_the_clock_need_a_start():
    with pytest.raises(InputError, match=r"opens is on the clock in row 1 .*--start"):
        opens_h(None, "10:00")
    with pytest.raises(InputError, match=r"until is on the clock in row 1 .*--start"):
        until_h(None, until="10:00")


@pytest.mark.parametrize("cell", ["soon", "no", -5, 1e8, "2027-01-01 10:00"])
def test_a_time_that_cannot_be_used(cell):
    with pytest.raises(InputError, match="opens cannot be used in row 2"):
        opens_h(at("08:00"), "10:00", cell)


def test_a_command_with_no_use_for_hours_says_so(heard):
    assert opens_h(None, "10:00", ignored=("opens",)) == 0
    assert "the column 'opens' is left out" in heard()
