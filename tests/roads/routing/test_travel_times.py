"""Loaded roads remember spots, paths and tables. That must not change any answer."""

import random

import abrp_geo


def test_a_table_that_reuses_the_last_one_equals_a_new_one(town):
    chance = random.Random(0)
    homes = [
        (chance.randrange(800), 200 * chance.randrange(5) + chance.choice((-5, 5)))
        for _ in range(300)
    ]
    path, facility = town.grid().save(), town.latlon(50, -5)
    loaded = abrp_geo.load_roads(path)
    abrp_geo.travel_matrix(town.table(*homes[:250]), facility, roads=loaded, drive_on="right")
    others = town.table(*chance.sample(homes[20:], 280), (9000, 0))
    reused, new = (
        abrp_geo.travel_matrix(others, facility, roads=roads, drive_on="right")
        for roads in (loaded, path)
    )
    assert reused.equals(new)
    assert reused.nunique().max() > 20
