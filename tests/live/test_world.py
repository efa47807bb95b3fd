"""Chains of re-plans in a world that departs from the plan, and reports it late."""

import os
from collections import Counter
from contextlib import suppress

import pandas as pd
import pytest

import abrp_geo
from abrp_geo.model.events import Report
from tests import invariants
from tests.live import checks
from tests.live.dispatch import Dispatch
from tests.planning.replan.driving import check_the_driving

# For a longer hunt, name other seeds, such as 0-500.
FIRST, END = map(int, os.environ.get("ABRP_GEO_WORLDS", "0-12").split("-"))


def replan(dispatch, news, folder, *, is_true=True):
    """Re-plan through JSON, check what must always hold, and hand out the new sheets."""
    world = dispatch.world
    new = abrp_geo.replan(dispatch.plan, world.now_s, **news)
    (folder / "plan.json").write_text(new.to_json(), "utf-8")
    dispatch.adopt(new := abrp_geo.load_plan(folder))
    invariants.check(dispatch.data)
    check_the_driving(new)
    checks.check_nobody_is_lost_or_doubled(new)
    if is_true:
        checks.check_the_requests_are_the_worlds(new, world)
        checks.check_what_is_confirmed(new, world, dispatch.told)
    return new


def make_and_retract_a_mistake(dispatch, folder):
    try:
        wrong = abrp_geo.replan(dispatch.plan, dispatch.world.now_s, **dispatch.mistake())
    except abrp_geo.InputError:
        return
    known, new = {event.id for event in dispatch.plan.events}, wrong.events
    dispatch.plan = wrong
    replan(
        dispatch,
        {
            "retract": [
                event.id for event in new if isinstance(event, Report) and event.id not in known
            ]
        },
        folder,
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(FIRST, END))
def test_the_state_comes_to_be_the_worlds_and_nothing_is_confirmed_unreported(seed, town, tmp_path):
    dispatch = Dispatch(seed, town)
    world = dispatch.world
    for _ in range(7):
        if world.now_s and world.happens("mistaken"):
            make_and_retract_a_mistake(dispatch, tmp_path)
        old, news = dispatch.plan, dispatch.news()
        plan = replan(dispatch, news, tmp_path)
    assert abrp_geo.replan(old, world.now_s, **news).to_json() == plan.to_json()
    assert checks.states(abrp_geo.replan(plan, world.now_s)) == checks.states(plan)

    plan = replan(dispatch, dispatch.whole_truth(), tmp_path)
    checks.check_the_state_is_the_worlds(plan, world)
    assert checks.states(replan(dispatch, dispatch.whole_log(), tmp_path)) == checks.states(plan)

    plan.save(tmp_path / "pack")
    listed = Counter()
    for row in pd.read_csv(tmp_path / "pack/people.csv").itertuples():
        listed[row.id, row.state, row.confirmed == "yes"] += row.people
    assert listed == checks.states(plan)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(FIRST, END))
def test_nonsense_is_refused_or_leaves_a_plan_that_can_be_driven(seed, town, tmp_path):
    dispatch = Dispatch(seed, town)
    for _ in range(4):
        replan(dispatch, dispatch.news() | {"reports": None}, tmp_path, is_true=False)
        for _ in range(5):
            with suppress(abrp_geo.InputError):
                replan(dispatch, dispatch.nonsense(), tmp_path, is_true=False)
    dispatch.plan.save(tmp_path / "pack")
