"""The line that says when request order is costly."""

import pytest

import abrp_geo

PEOPLE = [(x, 190) for x in (100, 300, 500, 700)]


def advice(plan):
    return [line for line in str(plan).splitlines() if "Request order is costly" in line]


def test_it_counts_those_who_wait_and_the_seats_in_service(town):
    plan = town.grid().plan(*PEOPLE, capacity=1, vehicles=3)
    (line,) = advice(plan)
    assert "4 people wait for 3 places: --method regroup" in line
    assert not any("regroup" in warning for warning in plan.warnings)
    assert not advice(abrp_geo.replan(plan, plan.trips[-1].depart_s))
    (line,) = advice(abrp_geo.replan(plan, 0, broken_down=["bus-3"]))
    assert "4 people wait for 2 places" in line


@pytest.mark.parametrize("options", [{"capacity": 4}, {"capacity": 1, "method": "ordered"}])
def test_enough_seats_or_another_method_need_none(town, options):
    assert not advice(town.grid().plan(*PEOPLE, **options))


def test_people_who_call_one_after_another_are_no_queue(town):
    calls = town.table(*PEOPLE, time=["09:00", "10:00", "11:00", "12:00"])
    assert not advice(town.grid().plan(calls, capacity=1, start="09:00"))
