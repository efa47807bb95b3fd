"""The places and the offers of vehicles."""

import math

import pandas as pd
import pytest

from abrp_geo import InputError
from abrp_geo.model.profile import BUS
from abrp_geo.read.subjects.vehicles import read_fleet
from abrp_geo.read.table import ReadOptions


def vehicle(default=None, **cells):
    frame = pd.DataFrame([{"id": "van", **cells}])
    return read_fleet(frame, default, BUS, ReadOptions(), None)[0][0]


@pytest.mark.parametrize(
    ("cells", "capacity", "layouts"),
    [
        ({"capacity": 8, "wheelchairs": None, "stretchers": None}, 8, []),
        ({"capacity": 8, "wheelchairs": 3}, 8, [(8, 3, 0)]),
        ({"capacity": 44, "wheelchairs": "no"}, 44, [(44, 0, 0)]),
        ({"capacity": 0, "stretchers": 2}, 0, [(0, 0, 2)]),
        ({"default": 9, "stretchers": 2}, 9, [(9, 0, 2)]),
        ({"seats": 3, "lift": "no", "wheelchair_spaces": 0, "stretchers": 2}, 3, [(3, 0, 2)]),
        ({"seats": 9, "wheelchair_lift": "yes", "wheelchair_capacity": 2}, 9, [(9, 2, 0)]),
        ({"layouts": "6 + 2 + 0; 12+0+0;"}, 12, [(6, 2, 0), (12, 0, 0)]),
        ({"layouts": "9+0+0 or 6+2+0", "seats": 9, "wheelchairs": 2}, 9, [(9, 0, 0), (6, 2, 0)]),
        ({"capacity": 50, "layout": "2+2"}, 50, []),
    ],
)
def test_places(heard, cells, capacity, layouts):
    read = vehicle(**cells)
    assert (read.capacity, list(read.layouts), heard()) == (capacity, layouts, "")


@pytest.mark.parametrize(
    ("cells", "layouts", "warning"),
    [
        ({"layouts": "6+2+0", "capacity": 12}, [(6, 2, 0)], "under capacity is that of none"),
        ({"layouts": "6+2+0", "stretchers": 1}, [(6, 2, 0)], "under stretchers is that of none"),
        ({"stretchers": 2}, [(0, 0, 2)], "No seats are assumed"),
        ({"capacity": 8, "wheelchairs": "yes"}, [(8, 1, 0)], "It is taken as 1"),
        ({"capacity": 8, "lift": "yes"}, [], "`--column wheelchairs=lift`"),
        ({"capacity": 8, "offers": "wheelchair"}, [], "That is no tag"),
    ],
)
def test_places_in_doubt(heard, cells, layouts, warning):
    assert list(vehicle(**cells).layouts) == layouts
    assert warning in heard()


@pytest.mark.parametrize(
    ("cells", "error"),
    [
        ({"capacity": 0}, "no capacity"),
        ({"capacity": 0, "wheelchairs": 0}, "no capacity"),
        ({"wheelchairs": 0}, "no capacity"),
        ({"default": math.inf, "wheelchairs": 2}, "no capacity"),
        ({"capacity": 8, "wheelchairs": 10**6}, "up to 500"),
        ({"capacity": 8, "wheelchairs": "some"}, "wheelchairs is not a whole number"),
        *(({"layouts": cell}, "all three numbers") for cell in ("6+2", "0+0+0", "1+2+3+4", "big")),
    ],
)
def test_places_that_cannot_be_used(cells, error):
    with pytest.raises(InputError, match=error):
        vehicle(**cells)


def test_offers():
    assert vehicle(capacity=8, offers="Pets, Oxygen").offers == ("oxygen", "pets")
