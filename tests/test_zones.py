"""Finding the incident's time zone."""

import time
from datetime import datetime, timedelta

import pytest

import abrp_geo
from abrp_geo.zones import machine_zone

MATRIX = "id,f,a\nf,0,60\na,60,0\n"


@pytest.fixture
def matrix(tmp_path):
    (path := tmp_path / "matrix.csv").write_text(MATRIX)
    return path


def test_a_plan_keeps_the_named_zone_or_else_the_machines(matrix, machine_in):
    machine_in("Asia/Tokyo")
    assert abrp_geo.solve_matrix(matrix, 1).settings.timezone == "Asia/Tokyo"
    named = abrp_geo.solve_matrix(matrix, 1, timezone="america/los angeles")
    assert named.settings.timezone == "America/Los_Angeles"


@pytest.mark.parametrize(
    ("name", "remedy"),
    [
        ("Europe/Monako", "Did you mean Europe/Monaco?"),
        ("Chicago", "Did you mean America/Chicago?"),
        *((name, "Give an IANA name") for name in ("GMT+2", "PDT", "", "Europe", "../zone.tab")),
    ],
)
def test_a_name_that_is_no_zone_is_refused(matrix, cli, name, remedy):
    status, _, said = cli("solve", matrix, "--capacity", "1", "--timezone", name)
    assert status == 2
    assert remedy in said


@pytest.mark.parametrize(
    ("rule", "winter_h", "summer_h"),
    [("CET-1CEST,M3.5.0,M10.5.0/3", 1, 2), ("IST-5:30", 5.5, 5.5), ("", 0, 0)],
)
def test_a_machine_whose_zone_has_no_name_gets_one_with_its_times(
    machine_in, rule, winter_h, summer_h
):
    machine_in(rule)
    year = time.localtime().tm_year
    offsets = [machine_zone().utcoffset(datetime(year, month, 15)) for month in (1, 7)]
    assert offsets == [timedelta(hours=winter_h), timedelta(hours=summer_h)]
