"""Incidents on the roads of Monaco, in which changes must count from what people were told."""

import csv
import io
from pathlib import Path

import pytest

import abrp_geo
from abrp_geo.write.notices import notices_csv
from tests.invariants import check

CASES = Path(__file__).parents[2] / "cases/live"


@pytest.fixture
def plan(demo):
    def run(name, capacity, **options):
        options |= {"roads": demo["roads"], "start": "09:00"}
        return abrp_geo.plan(CASES / name, (43.7304, 7.4114), capacity, **options)

    return run


@pytest.fixture
def replan(demo):
    def run(old, at, **news):
        new = abrp_geo.replan(old, at, roads=demo["roads"], **news)
        check(new)
        return new

    return run


def rows(content):
    return {row["id"]: row for row in csv.DictReader(io.StringIO(content.decode("utf-8-sig")))}


def test_a_walk_counts_from_when_the_walker_can_be_told(plan, replan):
    new = replan(plan("walker.csv", 4, walk=400), "09:10", vehicles=CASES / "bus2.csv")
    row = rows(notices_csv(new, "km"))["walker"]
    assert row["vehicle"] == "bus-2"
    assert int(row["pickup_s"]) >= 600 + int(row["walk_m"]) / 0.8
    assert "allow 7 min). Be there by 09:16." in row["message"]


def test_a_walker_who_has_set_off_does_not_begin_again(plan, replan):
    old = plan("walker.csv", 4, walk=400)
    told = rows(notices_csv(old, "km"))["walker"]
    assert rows(notices_csv(replan(old, "09:33"), "km"))["walker"] == told
