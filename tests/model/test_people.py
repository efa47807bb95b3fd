import random

import pytest

from abrp_geo.model.inputs import Request
from abrp_geo.model.people import People


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({}, People(5, 0, 0, 0)),
        ({"mobility": "stretcher", "companions": 2}, People(0, 0, 5, 2)),
        ({"mobility": "wheelchair", "wheelchairs": 2}, People(3, 2, 0, 0)),
        ({"mobility": "stretcher", "wheelchairs": 2, "stretchers": 1}, People(2, 2, 1, 0)),
        ({"mobility": "stretcher", "wheelchairs": 2}, People(0, 2, 3, 0)),
    ],
)
def test_a_row_can_mix_mobilities(fields, expected):
    assert Request(id="a", people=5, **fields).everyone == expected


def test_a_pick_has_the_number_asked_for_and_the_kinds_as_far_as_they_go():
    chance = random.Random(0)
    for _ in range(300):
        pool, like = (People(*(chance.randrange(4) for _ in range(4))) for _ in range(2))
        picked = pool.pick(like)
        assert picked.total == min(pool.total, like.total)
        assert all(min(p, want) <= n <= p for p, want, n in zip(pool, like, picked, strict=True))
