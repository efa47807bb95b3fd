"""Real lists against their publishers' positions, and real maps against their own houses."""

import random

import numpy as np
import osmium
import pandas as pd
import pytest
from pyproj import Geod

import abrp_geo
from tests.support import real_data


def metres_off(found, truth):
    return Geod(ellps="WGS84").inv(
        *(np.array(own) for own in (found.lon, found.lat, truth.lon, truth.lat))
    )[2]


@pytest.mark.parametrize(
    ("city", "roads", "least"),
    [
        ("helsinki", "helsinki-centre", 0.92),
        ("baltimore", "baltimore", 0.88),
        ("milan", "milan", 0.15),
    ],
)
def test_published_lists(city, roads, least):
    found = abrp_geo.locate(
        real_data(f"addresses/{city}.csv"), roads=real_data(f"osm/{roads}.osm.pbf")
    )
    off = metres_off(found, pd.read_csv(real_data(f"addresses/{city}.truth.csv")))
    assert (off <= 100).mean() >= least
    assert (off > 250).mean() <= 0.01
    assert (found.lat.isna() == (found.problem != "")).all()


def test_a_list_with_names_of_buildings_needs_no_postcodes():
    listed = pd.read_csv(real_data("addresses/helsinki.csv"))[["address"]]
    found = abrp_geo.locate(listed, roads=real_data("osm/helsinki-centre.osm.pbf"))
    off = metres_off(found, pd.read_csv(real_data("addresses/helsinki.truth.csv")))
    assert (off <= 100).mean() >= 0.91


def test_a_regions_register_is_not_sent_to_namesakes_in_its_capital():
    listed = pd.read_csv(real_data("points/lombardy_hospitals.csv"), decimal=",").dropna()
    truth = pd.DataFrame({"lat": listed.iloc[:, 6], "lon": listed.iloc[:, 7]})
    typed = listed.INDIRIZZO + ", " + listed.CAP.astype(str) + " " + listed.LOCALITA
    found = abrp_geo.locate(typed.to_frame("address"), roads=real_data("osm/milan.osm.pbf"))
    off = metres_off(found, truth)
    assert (off <= 250).any()
    assert not (off > 2_000).any()


def test_houses_that_are_taken_off_the_map_are_estimated_or_refused(tmp_path):
    source, chance, hidden = real_data("osm/liechtenstein.osm.pbf"), random.Random(0), []
    with osmium.SimpleWriter(tmp_path / "fewer.osm.pbf") as writer:
        for item in osmium.FileProcessor(source).with_locations():
            parts = [item.tags.get(f"addr:{key}") for key in ("street", "housenumber", "city")]
            if all(parts) and not item.is_relation() and chance.random() < 0.15:
                point = item if item.is_node() else item.nodes[0]
                hidden.append(("{} {}, {}".format(*parts), point.lat, point.lon))
                writer.add(item.replace(tags={}))
            else:
                writer.add(item)
    truth = pd.DataFrame(hidden, columns=["address", "lat", "lon"])
    off = metres_off(abrp_geo.locate(truth[["address"]], roads=tmp_path / "fewer.osm.pbf"), truth)
    assert (off <= 100).mean() > 0.55
    assert (off > 250).mean() <= 0.01
