"""Roads that stay loaded remember legs and backgrounds. That must never show in a plan."""

import random

import pandas as pd
import pytest

import abrp_geo


@pytest.mark.slow
def test_a_chain_of_replans_is_the_same_on_kept_roads_as_on_fresh_ones(demo, demo_plan):
    chance, plan = random.Random(4), demo_plan
    for step in range(1, 5):
        near = chance.choice(demo_plan.requests)
        call = pd.DataFrame([{"id": f"new-{step}", "lat": near.lat + 2e-4, "lon": near.lon}])
        news = {"requests": call, "late": {plan.vehicles[0].id: 60 * step}}
        fresh = abrp_geo.replan(plan, 600 * step, roads=abrp_geo.demo_inputs()["roads"], **news)
        plan = abrp_geo.replan(plan, 600 * step, roads=demo["roads"], **news)
        assert (plan.trips, plan.background) == (fresh.trips, fresh.background)
